"""Test a forecast on the past: predict counts that are known, from the years before them."""

from dataclasses import dataclass

import numpy as np

from spillrisk.arrays import Array, Mask, Numbers, numbers
from spillrisk_plugins.checks import event_counts
from spillrisk_plugins.rates.series import distinct_years, one_each, require_several
from spillrisk_plugins.rates.yearly import predict

YEARS_TO_PREDICT_FROM = 5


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
    plain = predict(counts, km_years, future, level, "poisson")
    wide = predict(counts, km_years, future, level) if len(counts) > 1 else plain
    return {
        "expected": wide.expected[0],
        "lower": wide.lower[0],
        "upper": wide.upper[0],
        "poisson_lower": plain.lower[0],
        "poisson_upper": plain.upper[0],
    }
