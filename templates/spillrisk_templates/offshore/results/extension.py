"""The workings of the extension: the causes' shares, and the rates by both methods."""

import numpy as np
import pandas as pd

from spillrisk.study.inputs import Inputs
from spillrisk.study.results import COUNT, PERCENT, SMALL_NUMBER, TEXT, Column, Result
from spillrisk_plugins.extension.methods import METHODS
from spillrisk_plugins.rates import shares
from spillrisk_templates.common.frames import from_rows
from spillrisk_templates.offshore.model.causes import key_of
from spillrisk_templates.offshore.model.forecast import Forecast
from spillrisk_templates.offshore.results.columns import FACILITY, PER, SPILLS, THRESHOLD, YEARS

_METHODS = [method.name for method in METHODS]

EXTENDED_RATES = Result(
    "extended_rates",
    "Extended rates",
    "Spill rates for the new region from the causes that carry over, by both methods. The counted limits "
    "are exact; the conservative ones are wider than their confidence needs.",
    (
        FACILITY,
        THRESHOLD,
        SPILLS,
        Column("share_above", "Share by size model", PERCENT, 9),
        Column("counted_applicable", "Applicable on record", COUNT, 11),
        Column("applicable", "Applicable as used", COUNT, 11),
        Column("mean_factor", "Mean factor", "0.00", 8),
        *(
            Column(
                f"{method}_{name}",
                f"{method.title()} {name}",
                SMALL_NUMBER,
                13 if method == _METHODS[0] else 9,
            )
            for method in _METHODS
            for name in ("rate", "lower", "upper")
        ),
        PER,
        Column("note", "Note", TEXT, 56),
    ),
    "As SR_EXTEND: methods 1 and 2 of Eschenbach and Harper (2006), section 4.3. With several factors, "
    "counted takes the limits of SR_COMBINE, and conservative adds up its limits over the steps in factor.",
)
CAUSE_SHARES = Result(
    "cause_shares",
    "Cause shares",
    "Each cause's share of the spills in the years used. The limits hold for all the causes at once.",
    (
        FACILITY,
        YEARS,
        Column("cause", "Cause", TEXT, 28),
        SPILLS,
        Column("share", "Share", PERCENT, 8),
        Column("lower", "Lower limit", PERCENT, 8),
        Column("upper", "Upper limit", PERCENT, 8),
        Column("factor", "Factor", "0.00", 8),
        Column("reason", "Reason for the factor", TEXT, 44),
    ),
    "As SR_SHARES, by the method chosen on Scenario.",
)


def extended_rates(inputs: Inputs, forecast: Forecast) -> pd.DataFrame:
    rows = []
    for basis in forecast.bases:
        used = basis.record.used
        rates = np.hstack([basis.rates(method, inputs["level"]) for method in _METHODS]) * used.driver.per
        for size, share, limits in zip(forecast.thresholds, basis.size.shares, rates, strict=True):
            counts, factors = basis.applicable(size)
            remarks = [f"Overridden: {basis.overrides[size].reason}"] if size in basis.overrides else []
            remarks += [] if counts.any() else ["No applicable spill: quote the upper limit."]
            seen = (used.reaching(size).sum(), share, basis.counted(size).sum(), counts.sum())
            factor = counts @ factors / counts.sum() if counts.any() else np.nan
            rows.append(
                (used.facility, size, *seen, factor, *limits, used.driver.per_unit, " ".join(remarks))
            )
    return from_rows(EXTENDED_RATES, rows)


def cause_shares(inputs: Inputs, forecast: Forecast) -> pd.DataFrame:
    rows = []
    for basis in forecast.bases:
        used = basis.record.used
        if used.spills.empty:
            continue
        counts = used.spills["cause"].map(key_of).value_counts().sort_index()
        counts = counts.sort_values(ascending=False, kind="stable")
        found = shares(counts.to_numpy(), inputs["share_method"], inputs["level"])
        for key, *values in zip(counts.index, counts, found.share, found.lower, found.upper, strict=True):
            cause, factor, reason = basis.factors[key]
            rows.append((used.facility, used.years, cause, *values, factor, reason))
    return from_rows(CAUSE_SHARES, rows)
