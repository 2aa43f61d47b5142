"""The incidents that count, and the rupture rate that the risk is computed with."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError, listing
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.extension import combine
from spillrisk_templates.common import record
from spillrisk_templates.common.wording import amount

UNKNOWN = "unknown"
# Lam (2015), section 2.4.2: ruptures per million km-years, of 31 in all.
_LAM_CAUSES = {
    "external corrosion": 10.0,
    "material failure": 4.7,
    "third-party excavation": 4.6,
    "internal corrosion": 3.5,
    "all other causes": 8.2,
}


@dataclass(frozen=True)
class History:
    incidents: pd.DataFrame
    """Those that pass the filters; perhaps none."""
    record: record.Record | None
    """None unless there are both incidents and mileage."""

    @property
    def ruptures(self) -> pd.DataFrame:
        return self.incidents[self.incidents["mode"] == "rupture"]

    def by_cause(self) -> "pd.Series[int]":
        return self.ruptures["cause"].fillna(UNKNOWN).value_counts()

    def cause_shares(self) -> "pd.Series[float]":
        """Each cause's share of these ruptures, or of Lam's if none of them has a cause."""
        weights = self.by_cause() if self.knows_causes else pd.Series(_LAM_CAUSES)
        return weights / weights.sum()

    @property
    def knows_causes(self) -> bool:
        return bool(self.ruptures["cause"].notna().any())


def history_of(inputs: Inputs) -> History:
    incidents, exposure = inputs.tables["incidents"], inputs.tables["exposure"]
    if incidents.empty:
        notes.leave_out("exposure", len(exposure), "there are no incidents")
        return History(incidents, None)
    inputs = _without_blind_filters(inputs, incidents)
    chosen = None if exposure.empty else record.select(inputs, inputs["system"])
    kept = (
        chosen.incidents if chosen else record.filtered(inputs, record.of_system(incidents, inputs["system"]))
    )
    if no_mode := kept["mode"].isna().sum():
        notes.warn(
            f"{no_mode:,} of {len(kept):,} incidents give no mode, so they do not count as ruptures. "
            "The estimated rate is too low if any of them were."
        )
    if inputs["explosion_ignites"]:
        unlit = kept["exploded"].fillna(False) & ~kept["ignited"].fillna(False)
        if unlit.any():
            notes.count_rows("incidents", unlit.sum(), "counted as ignited, since they exploded")
        kept = kept.assign(ignited=kept["ignited"].mask(unlit, True))
    return History(kept, chosen)


def _without_blind_filters(inputs: Inputs, incidents: pd.DataFrame) -> Inputs:
    """A company's own log seldom has the columns that Lam's filters test; they must not empty it."""
    ours = incidents[incidents["system"].fillna(inputs["system"]) == inputs["system"]]
    unset = {"onshore": None, "line_kind": (), "item": ()}
    blind = {name: none for name, none in unset.items() if inputs[name] != none and ours[name].isna().all()}
    if blind and len(ours):
        notes.warn(
            f"No incident says its {listing(blind)}, so all pass these filters. Clear them on Scenario."
        )
    return inputs.changed(**blind)


def line_rate(inputs: Inputs, history: History) -> Array:
    """Return the rate, with the factor on a cause, and its limits. Limits that are not known are NaN."""
    if inputs["rupture_rate"] is not None:
        if history.record:
            notes.warn(
                f"The risk uses the typed rupture rate, {amount(inputs['rupture_rate'])} per km-year, and "
                f"not the record's {amount(len(history.ruptures) / history.record.km_years)}. "
                f"Clear {inputs.where('rupture_rate')} to use the record."
            )
        return typed_rate(inputs) * cause_multiplier(inputs, history)
    if history.record is None:
        raise inputs.fault(
            "rupture_rate", "it is blank. Type a rate, or fill in both Incidents and Exposure."
        )
    if history.incidents["mode"].isna().all():
        raise InputError(
            "No incident that passes the filters has a mode, so ruptures cannot be counted. Write 'rupture' "
            "in the mode column of Incidents, widen the filters on Scenario, or type a rupture_rate."
        )
    for name in ("rupture_rate_lower", "rupture_rate_upper"):
        if inputs[name] is not None:
            raise inputs.fault(name, "it belongs to a typed rupture_rate, which is blank. Clear it.")
    ruptures = history.ruptures
    if ruptures.empty:
        notes.warn(
            "The record has no rupture, so the estimated risk is 0. Judge the line by the upper limits."
        )
    # With ruptures of no known cause, the factor goes by Lam's shares and scales the whole rate.
    factor, scale = inputs["cause_factor"], cause_multiplier(inputs, history)
    if history.knows_causes:
        changed = int(ruptures["cause"].isin(inputs["factor_cause"]).sum())
        counts, factors = [len(ruptures) - changed, changed], [1, factor]
    else:
        counts, factors = [len(ruptures)], [scale]
    rate = combine(counts, history.record.km_years, 1, factors, inputs["level"])
    return np.array([rate.expected, rate.lower, rate.upper])


def typed_rate(inputs: Inputs) -> Array:
    rate = np.array([inputs[f"rupture_rate{end}"] for end in ("", "_lower", "_upper")], dtype=float)
    if np.isnan(rate[1]) != np.isnan(rate[2]) or rate[1] > rate[0] or rate[2] < rate[0]:
        raise inputs.fault(
            "rupture_rate_lower",
            "give both limits, one on each side of rupture_rate, or neither. To scale all three, use "
            "rate_factor.",
        )
    return rate


def cause_multiplier(inputs: Inputs, history: History) -> float:
    """Return what the factor on some causes does to the rate of all causes."""
    causes, factor = inputs["factor_cause"], inputs["cause_factor"]
    if factor == 1:
        return 1.0
    if not causes:
        raise inputs.fault("cause_factor", "no cause is chosen for it. Set factor_cause.")
    shares = history.cause_shares()
    if absent := [cause for cause in causes if cause not in shares]:
        if not history.knows_causes:
            raise inputs.fault(
                "factor_cause",
                f"Lam gives no share for {absent[0]}. Choose from {listing(list(_LAM_CAUSES)[:-1])}, "
                "or give ruptures with their causes on Incidents.",
            )
        notes.warn(
            f"No rupture in the record is due to {listing(absent)}, so a factor on it changes nothing."
        )
    return float(1 + (factor - 1) * shares[shares.index.isin(causes)].sum())
