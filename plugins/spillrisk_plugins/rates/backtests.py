"""Test a forecast on the past: predict counts that are known, from the years before them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array, Mask, Numbers, numbers, tail_of
from spillrisk_plugins.checks import event_counts
from spillrisk_plugins.rates.lines import Network
from spillrisk_plugins.rates.series import distinct_years, one_each, require_several
from spillrisk_plugins.rates.spread import Panel, fit_spread
from spillrisk_plugins.rates.yearly import predict

YEARS_TO_PREDICT_FROM = 5
RANGES = ("network", "unseen", "own")
"""What `backtest_groups` tests: the network's range, and a line's without and with its own record."""


@dataclass(frozen=True)
class Backtest:
    year: Array
    count: Array
    expected: Array
    lower: Array
    upper: Array
    held: Mask
    poisson_lower: Array
    poisson_upper: Array
    poisson_held: Mask


def backtest(years: Numbers, counts: Numbers, exposures: Numbers, level: float = 0.9) -> Backtest:
    """Each year's count beside the range that SR_PREDICT gives for it from the years before.

    The first 5 years only serve to predict the rest. held says whether the range holds the count. The
    poisson columns are the same for a plain Poisson range, which does not allow for uneven years.

    Args:
        years: At least 6 years, each once.
        counts: The number of events in each year.
        exposures: Each year's exposure, such as km-years.
        level: The share of years that the ranges should hold.

    >>> backtest(range(2001, 2008), [40, 44, 37, 41, 38, 46, 200], 1000).held
    array([ True, False])
    """
    years = distinct_years(years)
    require_several(years, "years", YEARS_TO_PREDICT_FROM + 1)
    order = np.argsort(years)
    counts = one_each(event_counts(counts, "counts"), "counts", years, "years")[order]
    exposures = one_each(numbers(exposures, "exposures", above=0), "exposures", years, "years")[order]
    tested = np.arange(YEARS_TO_PREDICT_FROM, len(years))
    rows = [count_ranges(counts[:at], exposures[:at], exposures[at], level) for at in tested]
    ranges = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    seen = counts[tested]
    return Backtest(
        year=years[order][tested],
        count=seen,
        held=(ranges["lower"] <= seen) & (seen <= ranges["upper"]),
        poisson_held=(ranges["poisson_lower"] <= seen) & (seen <= ranges["poisson_upper"]),
        **ranges,
    )


def count_ranges(counts: Array, km_years: Array, future: float, level: float) -> dict[str, float]:
    """Return the range of a future count, with the plain Poisson range beside it."""
    with notes.collect():  # It is shown for comparison, so it may well be too narrow.
        plain = predict(counts, km_years, future, level, "poisson")
    wide = predict(counts, km_years, future, level) if len(counts) > 1 else plain
    return {
        "expected": wide.expected[0],
        "lower": wide.lower[0],
        "upper": wide.upper[0],
        "poisson_lower": plain.lower[0],
        "poisson_upper": plain.upper[0],
    }


def backtest_groups(
    panel: Panel,
    network_counts: Array,
    fitted_years: int,
    least_exposure: float,
    level: float,
    refit: bool = False,
) -> pd.DataFrame:
    """Predict each group's count in the later years from the earlier ones, with each of `RANGES`.

    The network's range is SR_PREDICT's, from `network_counts`: each year's events, with those of no group.
    A group is tested if it averages `least_exposure` a year in the later period. The unseen range leaves
    the group out of the average rate and, with `refit`, out of the spread too.
    """
    past, later = panel.split(fitted_years)
    tested = np.flatnonzero(later.exposures.mean(axis=1) >= least_exposure)
    if not len(tested) or np.count_nonzero(past.exposures.any(axis=1)) < 2:
        return pd.DataFrame()
    futures, network = later.exposures[tested].sum(axis=1), Network.of(past)
    served = np.flatnonzero(past.exposures.any(axis=0))
    average = predict(network_counts[served], past.exposures.sum(axis=0)[served], futures, level)
    rows = []
    for at, future in zip(tested, futures[:, None], strict=True):
        others = past.only(np.arange(len(past.groups)) != at)
        unseen = Network.of(others, fit_spread(others) if refit else network.spread).line(later.years)
        own = network.line(later.years, past.counts[at], past.exposures[at])
        rows.append(np.ravel([line.count_range(future, level) for line in (unseen, own)]))
    parts = ("expected", "lower", "upper")
    columns = [f"{name}_{part}" for name in RANGES for part in parts]
    ranges = np.column_stack([average.expected, average.lower, average.upper, rows])
    table = pd.DataFrame(ranges, columns=columns).assign(
        group=panel.groups[tested], count=later.counts[tested].sum(axis=1), exposure=futures
    )
    for name in RANGES:
        count, lower, upper = table[["count", f"{name}_lower", f"{name}_upper"]].to_numpy().T
        table[f"{name}_held"] = (lower <= count) & (count <= upper)
        table[f"{name}_score"] = interval_score(count, lower, upper, level)
    return table


def interval_score(count: Array, lower: Array, upper: Array, level: float) -> Array:
    """Return the width of a range plus a penalty for a miss: 40 times the miss at 95%. Lower is better."""
    miss = np.maximum(lower - count, 0) + np.maximum(count - upper, 0)
    return np.asarray(upper - lower + miss / tail_of(level))
