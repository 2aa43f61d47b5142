"""Tests of the Poisson model on the gaps between events: exponential, with no drift and no step."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from spillrisk import notes
from spillrisk.arrays import Array, Dates, Numbers, numbers
from spillrisk.errors import InputError
from spillrisk.registry import registry
from spillrisk_plugins.rates.event_gaps import sorted_days, year_of
from spillrisk_plugins.rates.series import require_several

_MOST_SAME_DAY = 0.2


@dataclass(frozen=True)
class PoissonCheck:
    mean_gap: float
    anderson_darling: float
    p_value: float
    weibull_shape: float


@dataclass(frozen=True)
class GapTrend:
    slope: float
    p_value: float


@dataclass(frozen=True)
class GapComparison:
    welch_t: float
    welch_p: float
    kruskal_h: float
    kruskal_p: float


def poisson_check(gaps: Numbers) -> PoissonCheck:
    """Test whether the gaps between events are exponential, as they are at a constant rate.

    A p-value under 0.05 speaks against the Poisson model. It is that of the Anderson-Darling statistic with
    the mean fitted (D'Agostino and Stephens' approximation). The Weibull shape, by maximum likelihood, is 1
    for a Poisson process, less if events cluster or the rate changes, and more if they are regular. Where
    events share a day, tied gaps are first spread over the day that rounding hid, since a gap of 0
    has no logarithm. Source: Eschenbach and Harper (2006), sections 3.3.1 and 3.6.1.

    Args:
        gaps: At least 3 gaps, in days or in exposure, as from SR_GAPS.

    >>> round(poisson_check([17, 145, 171, 214, 59, 27, 54, 25, 86, 187, 394, 421]).weibull_shape, 2)
    1.12
    """
    gaps = np.sort(numbers(gaps, "gaps", at_least=0))
    require_several(gaps, "gaps", 3)
    if gaps[-1] - gaps[0] <= 1e-6 * gaps[-1]:
        raise InputError("gaps are all equal, so no distribution can be fitted to them.")
    untied = gaps if gaps[0] > 0 else _spread_ties(gaps)
    scaled, n = untied / untied.mean(), len(gaps)
    log_tails = np.log(-np.expm1(-scaled)) - scaled[::-1]
    statistic = float(-n - np.arange(1, 2 * n, 2) @ log_tails / n)
    return PoissonCheck(float(gaps.mean()), statistic, _exponential_p(statistic, n), _weibull_shape(scaled))


def _spread_ties(gaps: Array) -> Array:
    """Spread each run of equal gaps over the range that rounds to it. `gaps` is sorted."""
    same_day = int((gaps == 0).sum())
    in_days = (gaps == gaps.round()).all()
    # In exposure, days differ in size, and the error of taking the shortest grows as zeros² over gaps.
    advice = (
        "With so many, the dates are too coarse for this check: judge by the dispersion of SR_TREND."
        if same_day > _MOST_SAME_DAY * len(gaps) or (not in_days and same_day**2 > len(gaps))
        else "Count spills that one storm or accident caused as one."
    )
    notes.warn(
        f"{same_day:,} of {len(gaps):,} gaps are 0 (events on the same day). The Poisson check takes them "
        f"as part of a day. {advice}"
    )
    # In exposure the size of a day is not known, but it is no more than the shortest gap.
    day = 1.0 if in_days else gaps[same_day]
    _, first, run, length = np.unique(
        (gaps / day).round(6), return_index=True, return_inverse=True, return_counts=True
    )
    place = (np.arange(len(gaps)) - first[run] + 0.5) / length[run]
    # At a constant rate, a gap is a day or more as often as an unrounded one is over `half` days, and
    # each further day is as likely as a whole day more.
    rate = max(day / gaps.mean(), 1e-6)
    half = -np.log(-np.expm1(-rate) / rate) / rate
    low, width = np.where(gaps == 0, 0, gaps / day - 1 + half), np.where(gaps == 0, half, 1)
    return np.sort(day * (low - np.log1p(place * np.expm1(-rate * width)) / rate))


def _exponential_p(statistic: float, n: int) -> float:
    # The last parabola turns upward at 10, where the p-value is already under one in a million.
    a = min(statistic * (1 + 0.6 / n), 10)
    if a <= 0.26:
        return float(-np.expm1(-12.2204 + 67.459 * a - 110.3 * a**2))
    if a <= 0.51:
        return float(-np.expm1(-6.1327 + 20.218 * a - 18.663 * a**2))
    if a <= 0.95:
        return float(np.exp(0.9209 - 3.353 * a + 0.3 * a**2))
    return float(np.exp(0.731 - 3.009 * a + 0.15 * a**2))


def _weibull_shape(gaps: Array) -> float:
    from spillrisk_plugins.sizes.estimation.likelihood import Points, estimate

    weibull = registry().size_models.get("weibull", "family")
    return float(estimate(weibull, Points(np.log(gaps)[None], -np.inf)).shape.item())


def gap_trend(dates: Dates) -> GapTrend:
    """The change in the gap between events, in days per year, and whether chance explains it.

    A least-squares line of each gap against the year in which it starts, with the two-sided t-test of its
    slope. A positive slope means that events are getting rarer. It takes no account of exposure, and with a
    dozen events or fewer its p-value is under 0.05 up to one time in ten by chance: prefer SR_TREND. Source:
    Eschenbach and Harper (2006), Figure 3.30.

    Args:
        dates: The day of each event: at least 4.

    >>> gap_trend(["2001-01-01", "2002-01-01", "2003-01-11", "2004-01-31"]).slope
    10.0
    """
    days = sorted_days(dates, 4)
    gaps, years = np.diff(days).astype(np.float64), year_of(days[:-1])
    if years[0] == years[-1]:
        raise InputError(f"dates: every gap starts in {years[0]}, and a trend needs at least two years.")
    centred = years - years.mean()
    slope = centred @ (gaps - gaps.mean()) / (centred @ centred)
    residuals, freedom = gaps - gaps.mean() - slope * centred, len(gaps) - 2
    se = np.sqrt(residuals @ residuals / freedom / (centred @ centred))
    p_value = 2 * special.stdtr(freedom, -abs(slope) / se) if se else slope == 0
    return GapTrend(float(slope), float(p_value))


def compare_gaps(gaps: Numbers, later_gaps: Numbers) -> GapComparison:
    """Test whether the gaps between events differ between two periods.

    Welch's t-test compares the means; t is negative if the later gaps are longer. The Kruskal-Wallis test
    compares the ranks, allowing for ties, and is the safer one for a few skewed gaps. Both p-values are
    two-sided. Source: Eschenbach and Harper (2006), Table 3.13.

    Args:
        gaps: At least 2 gaps of the earlier period.
        later_gaps: At least 2 gaps of the later period, in the same unit.

    >>> round(compare_gaps([17, 145, 59, 27], [440, 697, 163]).kruskal_h, 2)
    4.5
    """
    early, late = numbers(gaps, "gaps", at_least=0), numbers(later_gaps, "later_gaps", at_least=0)
    require_several(early, "gaps", 2)
    require_several(late, "later_gaps", 2)
    if np.ptp(early) == 0 and np.ptp(late) == 0:
        raise InputError("gaps and later_gaps each repeat one value, so there is no spread to judge by.")
    sizes = np.array([len(early), len(late)])
    variances = np.array([early.var(ddof=1), late.var(ddof=1)]) / sizes
    t = (early.mean() - late.mean()) / np.sqrt(variances.sum())
    freedom = variances.sum() ** 2 / (variances**2 / (sizes - 1)).sum()
    ranks = pd.Series(np.concatenate([early, late])).rank().to_numpy()
    mean_ranks = np.array([ranks[: len(early)].mean(), ranks[len(early) :].mean()])
    h = sizes @ (mean_ranks - ranks.mean()) ** 2 / ranks.var(ddof=1)
    return GapComparison(
        float(t), float(2 * special.stdtr(freedom, -abs(t))), float(h), float(special.chdtrc(1, h))
    )
