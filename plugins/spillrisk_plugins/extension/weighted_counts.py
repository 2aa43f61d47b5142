"""A forecast that adds up several Poisson counts, each with its own weight."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from spillrisk.arrays import Numbers, broadcast, numbers, tail_of
from spillrisk.errors import InputError
from spillrisk_plugins.checks import event_counts


@dataclass(frozen=True)
class Combined:
    expected: float
    lower: float
    upper: float
    probability: float


def combine(
    counts: Numbers, exposures: Numbers, future_exposures: Numbers, factors: Numbers = 1, level: float = 0.95
) -> Combined:
    """The expected number of events from several independent sources together, with confidence limits.

    expected = Σ factor × count × future_exposure / exposure, and probability = 1 − exp(−expected) is that of
    at least one. The limits, which are those of the expected number, are the gamma interval of Fay and Feuer
    (1997); for one source they are the exact limits. List a source that has had no event too, since it
    widens the upper limit. This replaces the added limits of Eschenbach and Harper (2006), Table 5.4.

    Args:
        counts: The number of events seen from each source. No event may be in two of them.
        exposures: What each count was observed over.
        future_exposures: Each source's future exposure, in the unit of its own exposure.
        factors: How likely each source is in future against the past: 0 not at all, 1 the same.
        level: The two-sided confidence.

    >>> round(combine([14, 7], [161.796, 100.087], [2.035, 0.148]).upper, 4)
    0.3056
    """
    counts = event_counts(counts, "counts")
    each, exposures, future, factors = broadcast(
        counts=counts,
        exposures=numbers(exposures, "exposures", above=0),
        future_exposures=numbers(future_exposures, "future_exposures", at_least=0),
        factors=numbers(factors, "factors", at_least=0),
    )
    if len(each) != len(counts):
        raise InputError(
            f"counts has one value, but there are {len(each)} sources. Give each its own count; "
            "if they share one record, add up their future exposures instead."
        )
    tail = tail_of(level)
    weights = factors * future / exposures
    heaviest = float(weights.max())
    if heaviest == 0:
        return Combined(0.0, 0.0, 0.0, 0.0)
    # In units of the heaviest weight, whose square could otherwise underflow.
    mean, variance = counts @ (weights / heaviest), counts @ (weights / heaviest) ** 2
    lower = special.gammaincinv(mean**2 / variance, tail) * variance / mean if variance else 0.0
    upper = special.gammainccinv((mean + 1) ** 2 / (variance + 1), tail) * (variance + 1) / (mean + 1)
    expected = float(mean * heaviest)
    return Combined(expected, float(lower * heaviest), float(upper * heaviest), float(-np.expm1(-expected)))
