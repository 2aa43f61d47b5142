"""The share of events that are of one kind."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from spillrisk import notes
from spillrisk.arrays import Array, Numbers, broadcast, require, tail_of
from spillrisk.errors import InputError
from spillrisk_plugins.checks import chosen_method, event_counts
from spillrisk_plugins.rates.intervals import normal_probability_limits, warn_if_few_for_wald

_FEW_FOR_GOODMAN = 5


@dataclass(frozen=True)
class Proportion:
    proportion: Array
    lower: Array
    upper: Array
    se: Array


@dataclass(frozen=True)
class Shares:
    share: Array
    lower: Array
    upper: Array


def clopper_pearson(count: Array, total: Array, tail: float) -> tuple[Array, Array]:
    """Return exact binomial limits, with probability `tail` in each tail."""
    rest = total - count
    lower = special.betaincinv(np.where(count > 0, count, 1), rest + 1, tail)
    upper = special.betainccinv(count + 1, np.where(rest > 0, rest, 1), tail)
    return np.where(count > 0, lower, 0.0), np.where(rest > 0, upper, 1.0)


def proportion(count: Numbers, total: Numbers, method: str = "exact", level: float = 0.95) -> Proportion:
    """The share of events that are of one kind, with confidence limits.

    proportion = count / total, and se = √(p(1 − p) / total). The exact limits are Clopper-Pearson's, as in
    Eschenbach and Harper (2006), Table 2.29; the normal ones are those of Sheldon (2013), Table 3.

    Args:
        count: The number of events of that kind.
        total: The number of all events.
        method: exact or wald.
        level: The two-sided confidence.

    >>> proportion(21, 36).lower.round(3)
    array([0.408])
    """
    count, total = broadcast(
        count=event_counts(count, "count"),
        total=event_counts(total, "total", at_least=1),
    )
    require(count <= total, count, "count", "at most total")
    share = count / total
    se = np.sqrt(share * (1 - share) / total)
    if chosen_method(method, ("exact", "wald")) == "exact":
        return Proportion(share, *clopper_pearson(count, total, tail_of(level)), se)
    warn_if_few_for_wald(np.minimum(count, total - count))
    return Proportion(share, *normal_probability_limits(share, se, tail_of(level)), se)


def shares(counts: Numbers, method: str = "goodman", level: float = 0.95) -> Shares:
    """Each category's share of all events, with limits that hold for all the categories at once.

    share = count / total. For k categories and α = 1 − level, goodman (Goodman, 1965) gives Wilson's limits
    with z = Φ⁻¹(1 − α/2k), and exact gives Clopper-Pearson's with α/2k in each tail, which never fall below
    the stated confidence. eschenbach-harper gives share ± z·se with z = Φ⁻¹(1 − α/k), as in Eschenbach and
    Harper (2006), Tables 2.23-2.27. Those are too narrow, as goodman's can be for a count under 5: both warn.

    Args:
        counts: The number of events in each category, such as each cause. No event is in two.
        method: goodman, exact or eschenbach-harper.
        level: The confidence that all the limits hold.

    >>> shares([9, 6, 14, 4, 2, 1]).upper.round(3)
    array([0.469, 0.38 , 0.604, 0.315, 0.245, 0.205])
    """
    counts = event_counts(counts, "counts")
    total = counts.sum()
    if total == 0:
        raise InputError("counts are all 0, so there is nothing to share out. Give at least one event.")
    share, tail = counts / total, tail_of(level) / len(counts)
    method = chosen_method(method, ("goodman", "exact", "eschenbach-harper"))
    if method == "goodman":
        if counts.min() < _FEW_FOR_GOODMAN:
            notes.warn(
                f"Goodman's limits can be too narrow where a category has under {_FEW_FOR_GOODMAN} events. "
                "Use the exact method."
            )
        square = special.ndtri(tail) ** 2
        margin = np.sqrt(square * (square + 4 * counts * (1 - share)))
        lower, upper = ((square + 2 * counts + side * margin) / (2 * (total + square)) for side in (-1, 1))
        return Shares(share, np.clip(lower, 0, share), np.clip(upper, share, 1))
    if method == "exact":
        return Shares(share, *clopper_pearson(counts, np.full_like(counts, total), tail))
    notes.warn(
        "Eschenbach and Harper's limits for shares are too narrow, most of all for small counts. Use the "
        "exact method unless you are reproducing their report."
    )
    se = np.sqrt(share * (1 - share) / total)
    return Shares(share, *normal_probability_limits(share, se, min(2 * tail, 0.5)))
