"""What a run of yearly counts says: its trend, its scatter, and the range of a future count."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from spillrisk import notes
from spillrisk.arrays import Array, Numbers, numbers, require, tail_of
from spillrisk.errors import InputError, check_limit
from spillrisk_plugins.checks import chosen_method, event_counts
from spillrisk_plugins.rates.roots import bisect
from spillrisk_plugins.rates.series import distinct_years, one_each, require_several

_METHODS = ("poisson", "quasi-poisson")
_DISPERSION_POINTS = 64
_MOST_PREDICTIONS = 2000
_MORE_THAN_CHANCE = 0.05


@dataclass(frozen=True)
class Trend:
    yearly_ratio: float
    lower: float
    upper: float
    p_value: float
    dispersion: float
    dispersion_p: float


@dataclass(frozen=True)
class Prediction:
    expected: Array
    lower: Array
    upper: Array
    dispersion: float
    dispersion_p: float


def trend(
    years: Numbers, counts: Numbers, exposure: Numbers, level: float = 0.95, method: str = "poisson"
) -> Trend:
    """The factor by which the rate changes each year, and whether the years vary more than chance.

    Poisson regression: mean count = exposure × exp(a + b × year), and yearly_ratio = exp(b), with Wald
    limits and the Wald test of no trend. dispersion is Pearson's χ² about the trend over its n − 2 degrees
    of freedom: 1 for Poisson counts. If dispersion_p is under 0.05, use quasi-poisson, which widens the
    limits and the test by √dispersion with Student's t, and never narrows them.

    Args:
        years: At least 3 years, each once.
        counts: The number of events in each year.
        exposure: Each year's exposure, in any one unit.
        level: The two-sided confidence.
        method: poisson or quasi-poisson.

    >>> round(trend([2001, 2002, 2003], [40, 20, 10], 1000).yearly_ratio, 6)
    0.5
    """
    years = distinct_years(years)
    require_several(years, "years", 3)
    counts = one_each(event_counts(counts, "counts"), "counts", years, "years")
    exposure = one_each(numbers(exposure, "exposure", above=0), "exposure", years, "years")
    tail, widen = tail_of(level), _allows_dispersion(method)
    total = counts.sum()
    if total in (counts[years.argmin()], counts[years.argmax()]):
        raise InputError(
            "counts has no event, or has them all in the first or the last year, so no trend can be fitted."
        )
    # At the maximum of the likelihood the fitted counts have the same mean year as the observed ones.
    centred = years - years @ counts / total

    def fitted(slope: Array) -> Array:
        logs = slope * centred
        weights = exposure * np.exp(logs - logs.max())
        return np.asarray(total * weights / weights.sum())

    slope = bisect(lambda slope: np.asarray(fitted(slope) @ centred < 0), -60, 60)
    means, freedom = fitted(slope), len(years) - 2
    se, scatter = 1 / np.sqrt(means @ centred**2), _pearson(counts, means) / freedom
    margin, p_value = -special.ndtri(tail) * se, 2 * special.ndtr(-abs(slope) / se)
    if widen and scatter > 0:
        se *= np.sqrt(scatter)
        margin = max(margin, -special.stdtrit(freedom, tail) * se)
        p_value = max(p_value, 2 * special.stdtr(freedom, -abs(slope) / se))
    if not widen:
        _warn_if_uneven(scatter, freedom)
    with np.errstate(over="ignore"):
        ratio, lower, upper = np.exp([slope, slope - margin, slope + margin]).tolist()
    return Trend(ratio, lower, upper, float(p_value), scatter, _dispersion_p(scatter, freedom))


def predict(
    counts: Numbers,
    exposures: Numbers,
    future_exposure: Numbers,
    level: float = 0.95,
    method: str = "quasi-poisson",
) -> Prediction:
    """A range for the number of future events, allowing for the uncertain rate and for uneven years.

    With N events over a total exposure T, expected = N × f / T in a future exposure f. The future count is
    taken as negative binomial, with mean m = (N + ½) × f / T and variance φ × m × (1 + f / T). At φ = 1
    (method poisson) that is the Poisson prediction under Jeffreys' prior. quasi-poisson estimates φ as the
    dispersion of the years about one rate (Pearson's χ² over n − 1), averages over its χ² uncertainty, and
    never takes it below 1. dispersion_p under 0.05 says that the years vary more than Poisson counts; it is
    a χ² approximation, and is small too often where some years expect well under one event. A trend is
    not carried forward: it only widens the range. φ is that of years like the past ones: if the rate
    itself swings, the range is too narrow for a much larger yearly exposure, and wide for a smaller.

    Args:
        counts: The number of events in each past year.
        exposures: Each year's exposure, such as km-years.
        future_exposure: The exposure to predict for, in the same unit.
        level: The probability that the range holds the future count.
        method: quasi-poisson or poisson.

    >>> found = predict([12, 30, 9, 25, 14], 1000, 1000, level=0.9)
    >>> found.expected, found.lower, found.upper
    (array([18.]), array([2.]), array([40.]))
    """
    counts = event_counts(counts, "counts")
    exposures = one_each(numbers(exposures, "exposures", above=0), "exposures", counts, "counts")
    future = numbers(future_exposure, "future_exposure", at_least=0)
    check_limit("future_exposure", len(future), _MOST_PREDICTIONS, "Give fewer values at a time.")
    tail, scale, freedom = tail_of(level), future / exposures.sum(), len(counts) - 1
    mean = (counts.sum() + 0.5) * scale
    require(mean < 1e9, future, "future_exposure", "small enough to expect fewer than a billion events")
    scatter, dispersions = np.nan, np.ones(1)
    if freedom and counts.any():
        scatter = _pearson(counts, exposures * counts.sum() / exposures.sum()) / freedom
    if _allows_dispersion(method) and counts.any():
        if freedom:
            points = (np.arange(_DISPERSION_POINTS) + 0.5) / _DISPERSION_POINTS
            dispersions = np.maximum(scatter * freedom / special.chdtri(freedom, points), 1)
        else:
            notes.warn("One count cannot show how much the years vary, so the range is a Poisson one.")
    else:
        _warn_if_uneven(scatter, freedom)
    lower, upper = _count_limits(mean, np.outer(1 + scale, dispersions), tail)
    return Prediction(counts.sum() * scale, lower, upper, scatter, _dispersion_p(scatter, freedom))


def _count_limits(mean: Array, inflation: Array, tail: float) -> tuple[Array, Array]:
    """Return quantiles of an even mixture of negative binomials. `inflation` is variance over mean."""
    excess = np.maximum(inflation - 1, 1e-12)
    size, failure = np.maximum(mean, 1e-300)[:, None] / excess, excess / (1 + excess)

    def beyond(count: Array) -> Array:
        return np.asarray(special.betainc(count[..., None] + 1, size, failure).mean(axis=-1))

    # By Chebyshev's inequality both quantiles lie below this.
    most = mean + np.sqrt(mean * inflation.mean(axis=1) / tail) + 2
    targets = np.array([[1 - tail], [tail]])
    halvings = int(np.ceil(np.log2(most.max())))
    # From -1 over a power of two, every point tried is a whole number.
    lower, upper = bisect(lambda count: beyond(count) > targets, -1, 2.0**halvings - 1, halvings)
    return lower, upper


def _pearson(counts: Array, means: Array) -> float:
    return float(((counts - means) ** 2 / np.maximum(means, 1e-300)).sum())


def _dispersion_p(dispersion: float, freedom: int) -> float:
    return float(special.chdtrc(freedom, dispersion * freedom))


def _warn_if_uneven(dispersion: float, freedom: int) -> None:
    if _dispersion_p(dispersion, freedom) < _MORE_THAN_CHANCE:
        notes.warn(
            f"The years vary {dispersion:.1f} times as much as Poisson counts would, so Poisson limits are "
            "too narrow. Use the method quasi-poisson."
        )


def _allows_dispersion(method: str) -> bool:
    return chosen_method(method, _METHODS) == "quasi-poisson"
