"""Confidence limits for the mean of a Poisson count. `tail` is the probability in each tail."""

import numpy as np
from scipy import special

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.hookspecs import RateMethod
from spillrisk_plugins.rates.roots import bisect

_FEW = 30
"""Below this count, limits that are not exact hold the true value under 93% of the time."""


def exact_limits(count: Array, tail: float | Array) -> tuple[Array, Array]:
    """Garwood's limits, which invert the two one-sided tests."""
    lower = np.where(count > 0, special.gammaincinv(np.where(count > 0, count, 1), tail), 0.0)
    return lower, np.asarray(special.gammainccinv(count + 1, tail))


def jeffreys_limits(count: Array, tail: float) -> tuple[Array, Array]:
    """Quantiles of the posterior gamma(count + 1/2). With no event the lower limit is 0."""
    _warn_if_few("Jeffreys", count)
    lower = np.where(count > 0, special.gammaincinv(count + 0.5, tail), 0.0)
    return lower, np.asarray(special.gammainccinv(count + 0.5, tail))


def mid_p_limits(count: Array, tail: float) -> tuple[Array, Array]:
    """Invert the exact tests with the observed count given half its probability."""
    _warn_if_few("Mid-p", count)
    low, high = exact_limits(count, tail)

    def mid_tail(mean: Array) -> Array:
        fewer = np.where(count > 0, special.gammaincc(np.maximum(count, 1), mean), 0.0)
        return np.asarray((fewer + special.gammaincc(count + 1, mean)) / 2)

    # The exact limits bracket both roots.
    lower = bisect(lambda mean: mid_tail(mean) > 1 - tail, low, high)
    return np.where(count > 0, lower, 0.0), bisect(lambda mean: mid_tail(mean) > tail, low, high)


def _warn_if_few(method: str, count: Array) -> None:
    if count.min() < _FEW:
        notes.warn(
            f"{method} limits can be a little too narrow for counts under {_FEW}. The exact method's are not."
        )


def warn_if_few_for_wald(count: Array) -> None:
    if count.min() < _FEW:
        notes.warn(
            f"Wald limits are too narrow for counts under {_FEW}, and have no width at 0. "
            "Use the exact method unless you are reproducing a paper."
        )


def wald_limits(count: Array, tail: float) -> tuple[Array, Array]:
    warn_if_few_for_wald(count)
    margin = -special.ndtri(tail) * np.sqrt(count)
    return np.maximum(count - margin, 0), count + margin


def normal_probability_limits(probability: Array, se: Array, tail: float) -> tuple[Array, Array]:
    margin = -special.ndtri(tail) * se
    return np.maximum(probability - margin, 0), np.minimum(probability + margin, 1)


METHODS = (
    RateMethod("exact", "Garwood's exact limits: never below the stated confidence.", exact_limits),
    RateMethod(
        "wald",
        "The normal approximation of Sheldon (2013): too narrow for small counts.",
        wald_limits,
        normal_probability_limits,
    ),
    RateMethod("jeffreys", "Bayesian limits from Jeffreys' prior.", jeffreys_limits),
    RateMethod("mid-p", "Exact limits with half weight on the observed count.", mid_p_limits),
)
