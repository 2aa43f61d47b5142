"""The built-in families, in terms of z = ln(size / scale), with their quick batched fits.

In each fit, `logs` holds one sample of ln sizes a row, and `cut` is the ln threshold or -inf.
"""

import numpy as np
from scipy import special

from spillrisk.arrays import Array, Mask
from spillrisk.hookspecs import SizeFamily
from spillrisk_plugins.rates.roots import bisect
from spillrisk_plugins.sizes.estimation.optimiser import Rows, climb, maximise

_SIGMAS = (1e-6, 50.0)
_WEIBULL_SHAPES = (0.02, 1e6)
_GAMMA_SHAPES = (1e-3, 1e7)
# A resample can hold one value only. This much spread keeps its arithmetic finite, at the edge.
_LEAST_SPREAD = 1e-7
# With the threshold this many sigmas above mu, rounding hides how a lognormal differs from a Pareto.
_FARTHEST_CUT = 200.0


def _lognormal_log_pdf(z: Array, sigma: Array) -> Array:
    return np.asarray(z * z * (-0.5 / sigma**2) - np.log(sigma * np.sqrt(2 * np.pi)))


def _solve_lognormal(logs: Array, cut: float) -> tuple[Array, Array]:
    mean, sd = logs.mean(axis=1), np.maximum(logs.std(axis=1), _LEAST_SPREAD)
    if cut == -np.inf:
        return mean, sd
    # The fit matches the mean and variance of ln(size / threshold). Their ratio fixes how many sigmas the
    # threshold is above mu, and no lognormal has a standard deviation as large as that mean.
    excess = np.maximum(mean - cut, 10 * _LEAST_SPREAD)

    def mean_beyond(point: Array) -> Array:
        return np.asarray(np.sqrt(2 / np.pi) / special.erfcx(point / np.sqrt(2)) - point)

    def too_low(point: Array) -> Mask:
        beyond = mean_beyond(point)
        return np.asarray((1 - beyond * (beyond + point)) / beyond**2 < (sd / excess) ** 2)

    point = bisect(too_low, -excess / sd - 1, np.full_like(sd, _FARTHEST_CUT))
    sigma, widest = excess / mean_beyond(point), _SIGMAS[1]
    at_edge = (sigma >= widest) | (point > _FARTHEST_CUT - 1)
    mu = cut - np.where(at_edge, widest**2 / excess - 2 * excess, point * sigma)
    return mu, np.where(at_edge, widest, sigma)


def _weibull_log_pdf(z: Array, shape: Array) -> Array:
    power = shape * z
    return np.log(shape) + power - np.exp(power)


def _solve_weibull(logs: Array, cut: float) -> tuple[Array, Array]:
    # Sizes are taken over the largest, so that no power of them overflows.
    top = logs.max(axis=1)
    relative = logs - top[:, None]
    squares, work = relative**2, np.empty_like(logs)
    mean, n = relative.mean(axis=1), logs.shape[1]
    relative_cut = np.minimum(cut - top, -_LEAST_SPREAD)

    def derivatives(log_shape: Array, rows: Rows) -> tuple[Array, Array]:
        shape = np.exp(log_shape)
        part = slice(None) if len(rows) == len(logs) else rows
        values = relative[part]
        powers = np.multiply(values, shape[:, None], out=work[: len(rows)])
        np.exp(powers, out=powers)
        total = np.einsum("ij->i", powers)
        first, second = np.einsum("ij,ij->i", powers, values), np.einsum("ij,ij->i", powers, squares[part])
        if cut > -np.inf:
            start = relative_cut[part]
            lost = n * np.exp(shape * start)
            total, first, second = total - lost, first - lost * start, second - lost * start**2
        first /= total
        slope = 1 + shape * (mean[part] - first)
        return slope, slope - 1 - shape**2 * (second / total - first**2)

    sd = np.sqrt(np.maximum(squares.mean(axis=1) - mean**2, _LEAST_SPREAD**2))
    low, high = np.log(_WEIBULL_SHAPES)
    shape = np.exp(climb(derivatives, np.log(np.pi / np.sqrt(6) / sd), (low, high), last_step=1e-4)[0])
    np.exp(np.multiply(relative, shape[:, None], out=work), out=work)
    power = work.mean(axis=1) - np.exp(shape * relative_cut) * (cut > -np.inf)
    return top + np.log(power) / shape, shape


def _solve_exponential(logs: Array, cut: float) -> tuple[Array, Array]:
    mean = np.exp(logs).mean(axis=1)
    return np.log(np.maximum(mean - np.exp(cut), mean * _LEAST_SPREAD)), np.ones_like(mean)


def _gamma_log_sf(z: Array, shape: Array) -> Array:
    x, shape = np.broadcast_arrays(np.exp(z), shape)
    result = np.empty(x.shape)
    near = x < shape + 1
    result[near] = np.log1p(-special.gammainc(shape[near], x[near]))
    result[~near] = np.log(special.gammaincc(shape[~near], x[~near]))
    # Where the probability underflows, two terms of its continued fraction are enough.
    far = (result < -600) & np.isfinite(x)
    x, shape = x[far], shape[far]
    fraction = x + 1 - shape + (shape - 1) / (x + 3 - shape)
    result[far] = shape * np.log(x) - x - special.gammaln(shape) - np.log(fraction)
    return result


def _gamma_inverse(log_sf: Array, shape: Array) -> Array:
    log_sf, shape = np.broadcast_arrays(log_sf, shape)
    x = np.empty(log_sf.shape)
    near = log_sf > -1
    x[near] = special.gammaincinv(shape[near], -np.expm1(log_sf[near]))
    x[~near] = special.gammainccinv(shape[~near], np.exp(log_sf[~near]))
    return np.log(x)


def _solve_gamma(logs: Array, cut: float) -> tuple[Array, Array]:
    mean_log = logs.mean(axis=1)
    gap = np.maximum(np.log(np.exp(logs - mean_log[:, None]).mean(axis=1)), _LEAST_SPREAD**2)
    log_mean = mean_log + gap

    def truncated(log_scale: Array, shape: Array, rows: Rows) -> Array:
        whole = shape * (mean_log[rows] - log_scale) - np.exp(log_mean[rows] - log_scale)
        return np.asarray(whole - special.gammaln(shape) - _gamma_log_sf(cut - log_scale, shape))

    def derivatives(log_shape: Array, rows: Rows) -> tuple[Array, Array]:
        shape = np.exp(log_shape)
        return log_shape - special.digamma(shape) - gap[rows], 1 - shape * special.zeta(2, shape)

    if cut > -np.inf:
        found = maximise(truncated, log_mean, np.sqrt(2 * gap), _GAMMA_SHAPES)
        # Where the search stalled short of the edge, the curve there is all but an exponential.
        stalled = found.at_edge & (found.shape > 0.1)
        log_scale = np.where(stalled, _solve_exponential(logs, cut)[0], found.log_scale)
        return log_scale, np.where(found.at_edge, _GAMMA_SHAPES[0], found.shape)
    low, high = np.log(_GAMMA_SHAPES)
    log_shape, _ = climb(derivatives, np.log((1 + np.sqrt(1 + 4 * gap / 3)) / (4 * gap)), (low, high))
    return log_mean - log_shape, np.exp(log_shape)


def _solve_pareto(logs: Array, cut: float) -> tuple[Array, Array]:
    least = logs.min(axis=1) if cut == -np.inf else np.full(len(logs), cut)
    return least, 1 / np.maximum(logs.mean(axis=1) - least, _LEAST_SPREAD)


FAMILIES = (
    SizeFamily(
        "lognormal",
        "ln(size) is normal, with mean mu and standard deviation sigma.",
        ("mu", "sigma"),
        _lognormal_log_pdf,
        lambda z, sigma: special.log_ndtr(-z / sigma),
        _SIGMAS,
        inverse_log_sf=lambda log_sf, sigma: -sigma * special.ndtri_exp(log_sf),
        solve=_solve_lognormal,
    ),
    SizeFamily(
        "weibull",
        "P(size > x) = exp(−(x / scale)^shape).",
        ("shape", "scale"),
        _weibull_log_pdf,
        lambda z, shape: -np.exp(shape * z),
        _WEIBULL_SHAPES,
        inverse_log_sf=lambda log_sf, shape: np.log(-log_sf) / shape,
        solve=_solve_weibull,
    ),
    SizeFamily(
        "exponential",
        "P(size > x) = exp(−x / scale). The scale is the mean.",
        ("scale",),
        lambda z, _: z - np.exp(z),
        lambda z, _: -np.exp(z),
        inverse_log_sf=lambda log_sf, _: np.log(-log_sf),
        solve=_solve_exponential,
    ),
    SizeFamily(
        "gamma",
        "The density is proportional to x^(shape − 1) × exp(−x / scale).",
        ("shape", "scale"),
        lambda z, shape: shape * z - np.exp(z) - special.gammaln(shape),
        _gamma_log_sf,
        _GAMMA_SHAPES,
        inverse_log_sf=_gamma_inverse,
        solve=_solve_gamma,
    ),
    SizeFamily(
        "pareto",
        "P(size > x) = (scale / x)^shape, from the scale up: a power law (Pareto type I).",
        ("shape", "scale"),
        lambda z, shape: np.where(z >= 0, np.log(shape) - shape * z, -np.inf),
        lambda z, shape: -shape * np.maximum(z, 0),
        (1e-3, 1e6),
        starts_at_scale=True,
        inverse_log_sf=lambda log_sf, shape: -log_sf / shape,
        solve=_solve_pareto,
    ),
)
