"""The incidents that count, and the rupture rate that the risk is computed with."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array, Mask
from spillrisk.errors import InputError, listing
from spillrisk.study.inputs import Inputs
from spillrisk.study.wording import amount
from spillrisk.tables import words
from spillrisk_plugins.extension import combine
from spillrisk_templates.common import record
from spillrisk_templates.gas.inputs.settings import WIDER
from spillrisk_templates.gas.model.hazard import Hazard

UNKNOWN = "unknown"
RECORD_SETTINGS = (
    "failures",
    "first_year",
    "last_year",
    "system",
    "onshore",
    "line_kind",
    "item",
    "state",
    "operator",
    "explosion_ignites",
)
"""The settings that choose the incidents."""
_MATERIAL_SHARE = 0.1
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
    is_wider: bool = False

    @property
    def ruptures(self) -> pd.DataFrame:
        """The failures that count. The wider count takes a fire of mode "other" on the pipe for a rupture."""
        rows = self.incidents
        counts = rows["mode"] == "rupture"
        if self.is_wider:
            on_pipe = rows["item"].isin(["pipe", "weld"]) | rows["item"].isna()
            counts |= (rows["mode"] == "other") & rows["ignited"].fillna(False) & on_pipe
        return rows[counts]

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
    if not (hazard := Hazard.of(inputs)).uses_record:
        reason = (
            f"the fluid is {hazard.fluid}" if hazard.uses_rate else "the Effects table has the frequencies"
        )
        notes.warn(f"Incidents and Exposure are not used, since {reason}.", rank=1)
        notes.leave_out("incidents", len(incidents), reason)
        return History(incidents[:0], None)
    inputs = _without_blind_filters(inputs, incidents)
    is_wider = inputs["failures"] == WIDER
    if is_wider and "pipe" in inputs["item"] and "weld" not in inputs["item"]:
        inputs = inputs.changed(item=(*inputs["item"], "weld"))
    chosen = None if exposure.empty else record.select(inputs, inputs["system"], matters=_may_be_ruptures)
    kept = (
        chosen.incidents
        if chosen
        else record.filtered(inputs, record.of_system(incidents, inputs["system"]), matters=_may_be_ruptures)
    )
    _check_modes(kept, sets_rate=chosen is not None and inputs["rupture_rate"] is None)
    if inputs["explosion_ignites"]:
        unlit = kept["exploded"].fillna(False) & ~kept["ignited"].fillna(False)
        if unlit.any():
            notes.count_rows("incidents", unlit.sum(), "counted as ignited, since they exploded")
        kept = kept.assign(ignited=kept["ignited"].mask(unlit, True))
    return History(kept, chosen, is_wider)


def _may_be_ruptures(incidents: pd.DataFrame) -> Mask:
    return ~incidents["mode"].isin(["leak", "puncture"]).to_numpy(dtype=bool)


def _check_modes(incidents: pd.DataFrame, sets_rate: bool) -> None:
    """An incident whose mode is blank, or a word that is not known, may have been a rupture."""
    strange = words.unknown(incidents, "mode").dropna()
    blank = int(incidents["mode"].isna().sum())
    if not (unclear := blank + len(strange)):
        return
    what = f"no mode that is known ({listing(strange.unique(), 5)})" if len(strange) else "no mode"
    cause = f"{unclear:,} of {len(incidents):,} incidents give {what}, so they do not count as ruptures."
    cure = "Fill in the mode column of Incidents, or say on Words what each word means."
    ruptures = (incidents["mode"] == "rupture").sum()
    # Blanks are taken to be like the rest. An unknown word may well be the log's own word for a rupture.
    missed = len(strange) + blank * ruptures / max(len(incidents) - unclear, 1)
    if not sets_rate:
        notes.note(cause)
    elif missed > _MATERIAL_SHARE * ruptures or unclear > len(incidents) / 2:
        notes.block("unknown_modes", f"{cause} The rate may be much too low.", cure)
    elif len(strange):
        notes.warn(f"{cause} {cure}", rank=2)
    else:
        notes.note(f"{cause} The rate is a little too low if any of them were.")


def _without_blind_filters(inputs: Inputs, incidents: pd.DataFrame) -> Inputs:
    """A company's own log seldom has the columns that Lam's filters test; they must not empty it."""
    ours = incidents[incidents["system"].fillna(inputs["system"]) == inputs["system"]]
    unset = {"onshore": None, "line_kind": (), "item": ()}
    blind = {name: none for name, none in unset.items() if inputs[name] != none and ours[name].isna().all()}
    if blind and len(ours):
        notes.warn(
            f"No incident says its {listing(blind)}, so all pass these filters. Clear them on Scenario.",
            rank=1,
        )
    return inputs.changed(**blind)


def line_rate(inputs: Inputs, history: History) -> Array:
    """Return the rate, with the factor on a cause, and its limits. Limits that are not known are NaN."""
    if not Hazard.of(inputs).uses_rate:
        return np.full(3, np.nan)
    if inputs["rupture_rate"] is not None:
        if history.record:
            notes.warn(
                f"The risk uses the typed rupture rate, {amount(inputs['rupture_rate'])} per km-year, and "
                f"not the record's {amount(len(history.ruptures) / history.record.km_years)}. "
                f"Clear {inputs.where('rupture_rate')} to use the record.",
                rank=3,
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
            "The record has no rupture, so the estimated risk is 0. Judge the line by the upper limits.",
            rank=3,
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
            f"No rupture in the record is due to {listing(absent)}, so a factor on it changes nothing.",
            rank=1,
        )
    if not Hazard.of(inputs).uses_record:
        notes.warn(
            f"The factor on a cause takes that cause's share from natural gas lines, not {inputs['fluid']} "
            "lines. Use rate_factor with a share of your own.",
            rank=2,
        )
    return float(1 + (factor - 1) * shares[shares.index.isin(causes)].sum())
