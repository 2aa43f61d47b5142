"""Fit the generalised Pareto distribution to the excesses over a threshold, and draw its parameters.

P(excess > x) = (1 + shape × x / scale)^(−1 / shape). With ratio = shape / scale, ln(1 + ratio × x) is
exponential with mean `shape`, so the search and the draws need a grid in the ratio alone.
"""

import numpy as np
from scipy import special

from spillrisk.arrays import Array, Mask
from spillrisk_plugins.rates.roots import bisect

# Values of ln(1 + ratio × the largest excess). Zero, the exponential distribution, falls between two.
_GRID = np.arange(-6, 30, 0.02) + 0.01


def fit_tail(excess: Array) -> tuple[float, float]:
    """Return the shape and scale of greatest likelihood. The shape is at least 0: no size is impossible."""
    ratios = _ratios(excess)[_GRID > 0]
    shapes = _mean_logs(ratios, excess)
    best = int(np.argmax(np.log(ratios / shapes) - shapes))
    if best == 0:
        return 0.0, float(excess.mean())

    def is_rising(ratio: Array) -> Mask:
        return np.asarray((1 + _mean_logs(ratio, excess)) * np.mean(1 / (1 + ratio * excess)) > 1)

    ratio = bisect(is_rising, ratios[[best - 1]], ratios[[min(best + 1, len(ratios) - 1)]])
    shape = _mean_logs(ratio, excess).item()
    return shape, shape / ratio.item()


def draw_tails(excess: Array, uniforms: Array) -> tuple[Array, Array]:
    """Return a shape and a scale for each row of two `uniforms`.

    They follow the likelihood, with no preference among shapes or among values of ln(scale). A shape under
    0, which has a largest size, is drawn as often as the excesses support it.
    """
    count, ratios = len(excess), _ratios(excess)
    mean_logs = _mean_logs(ratios, excess)
    log_density = (count - 1) * np.log(ratios / mean_logs) - count * mean_logs + _GRID
    cumulative = np.cumsum(np.exp(log_density - log_density.max()))
    drawn = np.searchsorted(cumulative, uniforms[:, 0] * cumulative[-1])
    shape = count * mean_logs[drawn] / special.gammaincinv(count - 1, uniforms[:, 1])
    return shape, shape / ratios[drawn]


def _ratios(excess: Array) -> Array:
    return np.asarray(np.expm1(_GRID) / excess.max())


def _mean_logs(ratios: Array, excess: Array) -> Array:
    return np.asarray(np.log1p(ratios[:, None] * excess).mean(axis=1))
