"""The rate of large spills, from the rate of all spills and the share that are large."""

from dataclasses import dataclass

import numpy as np

from spillrisk import notes
from spillrisk.arrays import Array, Numbers, broadcast, numbers, require, tail_of
from spillrisk_plugins.checks import chosen_method, event_counts
from spillrisk_plugins.rates.intervals import exact_limits
from spillrisk_plugins.rates.proportions import clopper_pearson

_METHODS = ("share", "both", "rate")


@dataclass(frozen=True)
class RateLimits:
    rate: Array
    lower: Array
    upper: Array


def share_limits(share: Array, count: Array, tail: float) -> tuple[Array, Array]:
    """Return binomial limits on a modelled share, as if round(share × count) of count had been seen.

    A share of exactly 1 belongs to the record's own threshold, so it is certain.
    """
    lower, upper = clopper_pearson(np.floor(share * count + 0.5), count, tail)
    # At a low confidence the rounding can move a limit past the share itself.
    return np.where(share == 1, 1.0, np.minimum(lower, share)), np.maximum(upper, share)


def threshold_rate(
    count: Numbers, exposure: Numbers, share_above: Numbers, method: str = "share", level: float = 0.95
) -> RateLimits:
    """The rate of spills above a size, from all the spills and the share that a size model puts above it.

    rate = share_above × count / exposure. The method says whose uncertainty the limits carry: `share` the
    binomial limits of round(share_above × count) of count, `rate` the exact limits of the count, and `both`
    their product. Only `both` reaches the stated confidence; the others take one factor as known, and warn.
    Source: Eschenbach and Harper (2006), Tables 3.9 (share), 3.10 (both) and 3.11 (rate).

    Args:
        count: The number of all spills in the record.
        exposure: What they were observed over. The rate is per unit of it.
        share_above: The share of them that reach the size, from SR_EXCEED.
        method: share, both or rate.
        level: The two-sided confidence.

    >>> threshold_rate(36, 13.235, 0.4293, "both").upper.round(3)
    array([2.231])
    """
    count, exposure, share = broadcast(
        count=event_counts(count, "count"),
        exposure=numbers(exposure, "exposure", above=0),
        share_above=numbers(share_above, "share_above", at_least=0, at_most=1),
    )
    chosen, tail = chosen_method(method, _METHODS), tail_of(level)
    if chosen == "share":
        require(count > 0, count, "count", "at least 1 for the method share (both gives an upper limit)")
    if chosen == "share" or (chosen == "rate" and (share < 1).any()):
        known = "the rate of all spills" if chosen == "share" else "share_above"
        notes.warn(
            f"The method {chosen} takes {known} as known, so its confidence interval is too narrow. "
            "Use the method both, unless you are reproducing Eschenbach and Harper's table.",
            rank=2,
        )
    counts = (count, count) if chosen == "share" else exact_limits(count, tail)
    shares = (share, share) if chosen == "rate" else share_limits(share, count, tail)
    return RateLimits(
        count * share / exposure, counts[0] * shares[0] / exposure, counts[1] * shares[1] / exposure
    )
