"""The largest spill and the total volume, when the number of spills is a Poisson count."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from spillrisk.arrays import Array, Numbers, broadcast, numbers, require
from spillrisk.errors import InputError, check_limit
from spillrisk_plugins.checks import chosen_method
from spillrisk_plugins.sizes.estimation.optimiser import Rows
from spillrisk_plugins.sizes.models import Distribution, SizeModel
from spillrisk_plugins.sizes.text import Model, as_model
from spillrisk_plugins.sizes.totals.budget import Budget
from spillrisk_plugins.sizes.totals.compound import exceedance, exceedance_of_count

TOTAL_METHODS = ("fft", "fox-1976")
MOST_EXPECTED = 1_000_000
MOST_TOTALS = 1_000
"""Different expected counts, quantiles, or sizes by Fox's series, in one call."""
# A quantile's bracket is cut into this many steps at a time, until its ends are this close, relatively.
_STEPS = 32
_CLOSEST_ON_A_CURVE = 1e-13
_CLOSEST_AT_A_STEP = 2e-6


@dataclass(frozen=True)
class Chance:
    at_most: Array
    exceed: Array


@dataclass(frozen=True)
class Size:
    size: Array


def largest(expected_count: Numbers, model: Model, size: Numbers, *, sizes: Numbers | None = None) -> Chance:
    """The chance that the largest spill of a period is at most a size, and that it exceeds it.

    at_most = exp(−expected_count × P(one spill > size)), which counts a period with no spill. Spills come
    independently at a constant rate. Source: Fox et al. (1976), equation 9, in closed form.

    Args:
        expected_count: The expected number of spills in the period, of the sizes that the model describes.
        model: The size of one spill, as text: lognormal(mu=3.6, sigma=1.4), or observed with tail.
        size: In the model's unit.
        sizes: The observed sizes, if model is observed or observed with tail.

    >>> largest(1.49989, "lognormal(mu=3.607921, sigma=1.436813)", 499.5).at_most.round(4)
    array([0.949])
    """
    expected, size = broadcast(
        expected_count=numbers(expected_count, "expected_count", at_least=0),
        size=numbers(size, "size", at_least=0),
    )
    larger = expected * as_model(model, sizes).sf(size)
    return Chance(np.exp(-larger), -np.expm1(-larger))


def largest_quantile(expected_count: Numbers, model: Model, probability: Numbers) -> Array:
    """Return the size that the largest spill stays within with each probability: 0 if no spill does it."""
    expected, probability = broadcast(
        expected_count=numbers(expected_count, "expected_count", at_least=0),
        probability=numbers(probability, "probability", at_least=0, below=1),
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        share = -np.log(probability) / expected
    some = share < 1
    return np.where(some, as_model(model).quantile(1 - np.where(some, np.maximum(share, 2e-16), 1)), 0.0)


def total(
    expected_count: Numbers,
    model: Model,
    size: Numbers,
    method: str = "fft",
    mean_size: float | None = None,
    *,
    sizes: Numbers | None = None,
) -> Chance:
    """The chance that all the spills of a period add up to at most a size, and that they exceed it.

    The total is compound Poisson. `fft` works it out on finer and finer grids until they agree: it is right
    to 0.0001, and a small chance of exceeding keeps two digits, or it refuses. `fox-1976` is equation 6 of
    Fox et al. (1976), which takes sizes as exponential when there are two spills or more. That understates
    large totals badly, so use it only to reproduce the report.

    Args:
        expected_count: The expected number of spills in the period, of the sizes that the model describes.
        model: The size of one spill, as text: lognormal(mu=3.6, sigma=1.4), or observed with tail.
        size: The total, in the model's unit.
        method: fft or fox-1976.
        mean_size: For fox-1976 only: the mean of the exponential sizes. The model's mean unless given.
        sizes: The observed sizes, if model is observed or observed with tail.

    >>> total(11.790272, "lognormal(mu=3.607921, sigma=1.436813)", 5000).exceed.round(4)
    array([0.0086])
    """
    expected, size = broadcast(
        expected_count=_expected(expected_count), size=numbers(size, "size", at_least=0)
    )
    one_spill = as_model(model, sizes)
    if chosen_method(method, TOTAL_METHODS) == "fox-1976":
        exceed = _fox(expected, one_spill, size, mean_size)
    elif mean_size is not None:
        raise InputError(
            "mean_size is used only by the method fox-1976. Leave it out, or choose that method."
        )
    else:
        exceed = exceedance(one_spill.batch, expected, size, Budget())
    return Chance(1 - exceed, exceed)


def total_quantile(expected_count: Numbers, model: Model, probability: Numbers) -> Array:
    """Return the size that the total stays within with each probability."""
    expected, probability = broadcast(
        expected_count=_expected(expected_count),
        probability=numbers(probability, "probability", at_least=0, below=1),
    )
    check_limit("probability", len(probability), MOST_TOTALS, "Ask for fewer values at a time.")
    sizes, budget, result = as_model(model), Budget(), np.zeros(len(expected))
    for count, rows in budget.each_count(expected):
        # The other quantiles are 0: having no spill is that likely already.
        if len(some := rows[-np.expm1(-count * sizes.sf(0)) > 1 - probability[rows]]):
            result[some] = _total_quantiles(count, sizes, probability[some], budget)
    return result


def total_size(
    expected_count: Numbers, model: Model, probability: Numbers, *, sizes: Numbers | None = None
) -> Size:
    """The total volume that the spills of a period stay within, with a given probability.

    It is the inverse of SR_TOTAL's at_most, by the same checked grids. It is 0 where having no spill at all
    is that likely already.

    Args:
        expected_count: The expected number of spills in the period, of the sizes that the model describes.
        model: The size of one spill, as text: lognormal(mu=3.6, sigma=1.4), or observed with tail.
        probability: The probability of not exceeding the total: 0.99 for one period in a hundred.
        sizes: The observed sizes, if model is observed or observed with tail.

    >>> total_size(11.790272, "lognormal(mu=3.607921, sigma=1.436813)", 0.5).size.round()
    array([986.])
    """
    return Size(total_quantile(expected_count, as_model(model, sizes), probability))


def _expected(expected_count: Numbers) -> Array:
    expected = numbers(expected_count, "expected_count", at_least=0)
    check_limit("expected_count", expected.max(), MOST_EXPECTED, "Take a shorter period or line.")
    check_limit("different expected_count values", len(np.unique(expected)), MOST_TOTALS, "Ask for fewer.")
    return expected


def _total_quantiles(expected: float, model: Distribution, probability: Array, budget: Budget) -> Array:
    """Close in on all the quantiles together, so that they share their grids."""
    target = 1 - probability

    def exceed(size: Array, rows: Rows) -> Array:
        found = exceedance_of_count(model.batch, expected, size.ravel(), budget, target[rows].min())
        return found.reshape(size.shape)

    # The total is at least the largest spill.
    low = np.maximum(largest_quantile(expected, model, probability), 1e-290)
    high, rows = low.copy(), np.arange(len(target))
    while len(rows):
        require(high < 1e300, probability, "probability", "low enough for the total to fit in a number")
        rows = rows[exceed(high[rows], rows) > target[rows]]
        low[rows], high[rows] = high[rows], high[rows] * 4
    rows = np.flatnonzero(high > low)
    while len(rows):
        size, each = np.geomspace(low[rows], high[rows], _STEPS + 1, axis=1), np.arange(len(rows))
        chances = exceed(size, rows)
        after = np.clip((chances > target[rows, None]).sum(axis=1), 1, _STEPS)
        low[rows], high[rows] = size[each, after - 1], size[each, after]
        before, fall = chances[each, after - 1], chances[each, after - 1] - chances[each, after]
        # Observed sizes give steps, which are found by narrowing alone.
        straight = (fall > 0) & (fall < 0.01 * np.minimum(target, probability)[rows])
        straight &= isinstance(model, SizeModel)
        share = np.clip((before - target[rows])[straight] / fall[straight], 0, 1)
        done = rows[straight]
        high[done] = low[done] + share * (high[done] - low[done])
        closest = _CLOSEST_ON_A_CURVE if isinstance(model, SizeModel) else _CLOSEST_AT_A_STEP
        rows = rows[~straight & (high[rows] > low[rows] * (1 + closest))]
    return high


def _fox(expected: Array, model: Distribution, size: Array, mean_size: float | None) -> Array:
    mean = model.mean() if mean_size is None else numbers(mean_size, "mean_size", above=0).item()
    if not 0 < mean < np.inf:
        raise InputError("mean_size must be given, since this model has no finite mean above zero.")
    check_limit("size", len(size), MOST_TOTALS, "With fox-1976, ask for fewer values at a time.")
    several = []
    for count, scaled in zip(expected, size / mean, strict=True):
        reach = 40 * (np.sqrt(count) + 10)
        spills = np.arange(max(2, int(count - reach)), count + reach)
        chances = np.exp(special.xlogy(spills, count) - count - special.gammaln(spills + 1))
        several.append(chances @ special.gammaincc(spills, scaled))
    return np.asarray(np.minimum(expected * np.exp(-expected) * model.sf(size) + several, 1))
