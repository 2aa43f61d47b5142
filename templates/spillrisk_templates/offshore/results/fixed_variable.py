"""Pipeline spills as a fixed part for each platform and a variable part for each mile."""

import numpy as np
import pandas as pd

from spillrisk.arrays import Array
from spillrisk.study.results import GENERAL, TEXT, Column, Result
from spillrisk_plugins.extension import combine
from spillrisk_templates.common.frames import from_rows
from spillrisk_templates.offshore.inputs.tables import BOTH, FACILITIES, PIPELINE, PLATFORM
from spillrisk_templates.offshore.model.exposure import DRIVER, PLATFORMS, total_of
from spillrisk_templates.offshore.model.forecast import Basis, Forecast
from spillrisk_templates.offshore.results.columns import EXPECTED, EXPOSURE, PER, RATE_LIMITS, THRESHOLD

NAME = "fixed-and-variable"
FIXED_VARIABLE = Result(
    "fixed_and_variable",
    "Fixed and variable",
    "Applicable pipeline spills, split into those that come with a line's length and those that come with a "
    "platform at its end. This matters where the plan's lines are much longer or shorter than the record's.",
    (
        Column("linked_to", "Linked to", TEXT, 10),
        THRESHOLD,
        Column("spills", "Applicable spills", GENERAL, 11),
        *EXPOSURE,
        RATE_LIMITS[0],
        Column("rate_lower", "Lower limit of the rate", RATE_LIMITS[1].format, 10),
        Column("rate_upper", "Upper limit of the rate", RATE_LIMITS[2].format, 10),
        PER,
        *EXPECTED[:3],
    ),
    "Eschenbach and Harper (2006), section 5.4, with exact limits. A spill linked to both counts half in "
    "each part. Overrides do not apply. The sum is on Life of field.",
)


def obstacle(forecast: Forecast) -> str:
    """Say why the model cannot be computed, if it cannot."""
    basis = forecast.pipeline
    if basis is None:
        return "The plan has no pipeline."
    used = basis.record.used
    if unlinked := int(used.spills["linked_to"].isna()[basis.spill_factors > 0].sum()):
        return f"It needs linked_to on Incidents for every applicable pipeline spill; {unlinked:,} have none."
    if not total_of(used.yearly, PLATFORMS):
        return f"It needs platforms on Exposure for every year of {used.years}."
    if not total_of(forecast.plan, PLATFORMS):
        return "It needs platforms on Plan."
    return ""


def expected(basis: Basis, plan: pd.DataFrame, level: float) -> Array:
    """Return the expected spills of both parts together, and their limits, at each threshold."""
    ratios = {link: _ratio(basis, plan, link) for link in FACILITIES}
    weights = ratios | {BOTH: (ratios[PIPELINE] + ratios[PLATFORM]) / 2}
    return np.array([_weighted(basis, threshold, weights, level) for threshold in basis.thresholds])


def parts(basis: Basis, plan: pd.DataFrame, level: float) -> pd.DataFrame:
    rows = []
    for link in FACILITIES:
        variable, weights = DRIVER[link], {link: 1, BOTH: 0.5}
        past = basis.record.used.yearly[variable.column].sum()
        for threshold in basis.thresholds:
            count = sum(weight * _counts(basis, threshold, each).sum() for each, weight in weights.items())
            limits = _weighted(basis, threshold, weights, level)
            rates = (*limits / past * variable.per, variable.per_unit)
            rows.append(
                (link, threshold, count, past, variable.unit, *rates, *limits * _ratio(basis, plan, link))
            )
    return from_rows(FIXED_VARIABLE, rows)


def _ratio(basis: Basis, plan: pd.DataFrame, link: str) -> float:
    column = DRIVER[link].column
    return float(plan[column].sum() / basis.record.used.yearly[column].sum())


def _counts(basis: Basis, threshold: float, link: str) -> Array:
    used = basis.record.used
    chosen = basis.spill_factors[used.reaching(threshold) & (used.spills["linked_to"] == link).to_numpy()]
    return np.asarray((chosen == basis.distinct_factors[:, None]).sum(axis=1))


def _weighted(basis: Basis, threshold: float, weights: dict[str, float], level: float) -> Array:
    counts = np.concatenate([_counts(basis, threshold, link) for link in weights])
    future = np.repeat(list(weights.values()), len(basis.distinct_factors))
    total = combine(counts, 1, future, np.tile(basis.distinct_factors, len(weights)), level)
    return np.array([total.expected, total.lower, total.upper])
