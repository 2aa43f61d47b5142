"""Rates of several groups, where groups with little data are pulled toward the average."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

from spillrisk.arrays import Array, Numbers, numbers, tail_of
from spillrisk.errors import InputError, check_limit
from spillrisk_plugins.checks import event_counts
from spillrisk_plugins.rates.roots import bisect
from spillrisk_plugins.rates.series import one_each, require_several

_MOST_GROUPS = 10_000
# The spread is the coefficient of variation of the groups' true rates: 1/√shape of their gamma distribution.
_SPREADS = np.geomspace(0.002, 10, 100)
_NEGLIGIBLE = 30
_STANDARD_ERRORS = np.linspace(-4.5, 4.5, 13)
_THIRDS = np.digitize(_STANDARD_ERRORS, [-1, 1]) == np.arange(3)[:, None]
_MERGED_SPREADS = 4
# A limit under this share of the overall rate is given as 0.
_LEAST_LIMIT = 1e-12


@dataclass(frozen=True)
class Pool:
    rate: Array
    lower: Array
    upper: Array
    raw_rate: Array
    weight: Array
    likelihood_ratio: float
    p_value: float


def pool(counts: Numbers, exposures: Numbers, level: float = 0.95) -> Pool:
    """Each group's rate, drawn toward the others', with a test of whether the groups differ at all.

    The groups' true rates are taken to come from one gamma distribution with mean μ and shape α, so a
    group's rate is (count + α) / (exposure + α/μ); weight is the part of it that is the group's own
    raw_rate. It is averaged over the uncertain α, each with its likeliest μ. The limits are quantiles of the
    posterior, with both uncertain (priors: flat in ln μ and in α/(1 + α)). They hold over the groups as a
    whole: a small group that is truly extreme is drawn too far in. likelihood_ratio and p_value, the same
    in every row, test this model against one rate for all (half a χ² with 1 degree of freedom); with few
    groups the p-value errs high. Sheldon (2013), section 7, leaves rates by state and operator as future
    work.

    Args:
        counts: The number of events of each group, such as each state or operator: at least 2 groups.
        exposures: Each group's exposure, such as km-years. The rates are per unit of it.
        level: The two-sided confidence.

    >>> found = pool([2, 95, 130, 41], [0.2, 100, 110, 50])
    >>> bool(found.rate[0] < found.raw_rate[0] / 4)
    True
    """
    counts = event_counts(counts, "counts")
    require_several(counts, "counts", 2)
    check_limit("counts", len(counts), _MOST_GROUPS, "Merge the smallest groups.")
    exposures = one_each(numbers(exposures, "exposures", above=0), "exposures", counts, "counts")
    tail = tail_of(level)
    if not counts.any():
        raise InputError(
            "counts are all 0, so there is no rate to draw toward. Use SR_RATE for upper limits."
        )
    # Work in multiples of the overall rate, so that the unit of exposure does not matter.
    overall = counts.sum() / exposures.sum()
    expected = exposures * overall
    centres, profile = _profile(counts, expected, _SPREADS)
    likely = profile > profile.max() - _NEGLIGIBLE
    spreads, centres = _SPREADS[likely], centres[likely]
    masses, moments = _posterior(counts, expected, spreads, centres)
    lower, upper = overall * _mixture_limits(masses, moments, tail)
    # The mean over μ would not do: a thin record leaves its tail so long that a group with no event
    # could come out above every raw rate.
    weights = expected / (expected + (spreads**-2.0 / centres)[:, None])
    chances = masses.sum(axis=1)
    mean = chances @ (weights * counts / expected + (1 - weights) * centres[:, None])
    ratio = _likelihood_ratio(counts, expected, profile)
    p_value = float(special.chdtrc(1, ratio) / 2) if ratio > 0 else 1.0
    return Pool(mean * overall, lower, upper, counts / exposures, chances @ weights, ratio, p_value)


def _log_likelihood(counts: Array, means: Array, shape: Array) -> Array:
    """Return the negative binomial's, summed over the groups (the last axis), less the factorials."""
    ways = special.gammaln(counts + shape) - special.gammaln(shape) - counts * np.log(shape)
    return np.asarray((ways + counts * np.log(means) - (counts + shape) * np.log1p(means / shape)).sum(-1))


def _profile(counts: Array, expected: Array, spreads: Array) -> tuple[Array, Array]:
    """Return, for each spread, the likeliest mean rate and the log-likelihood there."""
    shapes = spreads[:, None] ** -2.0

    def score(log_centres: Array) -> Array:
        means = np.exp(log_centres)[:, None] * expected
        return np.asarray(((counts - means) / (shapes + means)).sum(axis=1))

    centres = np.exp(bisect(lambda logs: score(logs) > 0, np.full(len(spreads), -50), 50, 32))
    return centres, _log_likelihood(counts, centres[:, None] * expected, shapes)


def _likelihood_ratio(counts: Array, expected: Array, profile: Array) -> float:
    best = int(profile.argmax())
    near = np.geomspace(_SPREADS[max(best - 1, 0)], _SPREADS[min(best + 1, len(_SPREADS) - 1)], 41)
    one_rate = (counts * np.log(expected) - expected).sum()
    return max(float(2 * (_profile(counts, expected, near)[1].max() - one_rate)), 0.0)


def _posterior(counts: Array, expected: Array, spreads: Array, centres: Array) -> tuple[Array, Array]:
    """Return the mass of each spread with a low, middle and high mean rate, and the groups' moments.

    The moments are the mean and the mean square, each times the mass.
    """
    log_peaks, masses, moments = [], [], []
    for spread, centre in zip(spreads, centres, strict=True):
        shape = spread**-2.0
        se = (1 / (1 / shape + 1 / (centre * expected))).sum() ** -0.5
        rates = centre * np.exp(se * _STANDARD_ERRORS)[:, None]
        log_likelihoods = _log_likelihood(counts, rates * expected, shape)
        parts = _THIRDS * np.exp(log_likelihoods - log_likelihoods.max())
        # The prior has no mass at a spread of 0, where a thin record would otherwise give limits too narrow.
        prior = shape / (1 + shape) ** 2
        log_peaks.append(log_likelihoods.max() + np.log(se * prior))
        scale = 1 / (expected + shape / rates)
        mean = (counts + shape) * scale
        masses.append(parts.sum(axis=1))
        moments.append(np.stack([parts @ mean, parts @ (mean * (mean + scale))], axis=-1))
    factors = special.softmax(log_peaks)
    factors /= factors @ np.sum(masses, axis=1)
    return factors[:, None] * masses, factors[:, None, None, None] * moments


def _mixture_limits(masses: Array, moments: Array, tail: float) -> Array:
    """Return each group's two quantiles. Neighbouring spreads are merged into one gamma distribution.

    One gamma for them all would take its variance from the widest spreads, however unlikely they are.
    """
    starts = np.arange(0, len(masses), _MERGED_SPREADS)
    masses, moments = np.add.reduceat(masses, starts), np.add.reduceat(moments, starts)
    kept = masses > tail / 500
    mean, square = moments[kept].T / masses[kept]
    scale = np.maximum(square / mean - mean, 1e-15 * mean)
    shape, masses = mean / scale, masses[kept] / masses[kept].sum()
    targets = np.array([[tail], [1 - tail]])

    def too_small(logs: Array) -> NDArray[np.bool_]:
        return np.asarray(special.gammainc(shape, np.exp(logs)[..., None] / scale) @ masses < targets)

    own = np.log(np.maximum(special.gammaincinv(shape, targets[..., None]) * scale, _LEAST_LIMIT))
    limits = np.exp(bisect(too_small, own.min(axis=-1), own.max(axis=-1), 16))
    return np.where(limits < 2 * _LEAST_LIMIT, 0.0, limits)
