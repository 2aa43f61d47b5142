"""The rate in a region where only some of the recorded causes apply."""

import numpy as np

from spillrisk import notes
from spillrisk.arrays import Array, Numbers, broadcast, numbers, require, tail_of
from spillrisk.hookspecs import ExtensionMethod
from spillrisk.registry import registry
from spillrisk_plugins.checks import event_counts
from spillrisk_plugins.extension.thresholds import RateLimits, threshold_rate
from spillrisk_plugins.extension.weighted_counts import combine
from spillrisk_plugins.rates.intervals import exact_limits
from spillrisk_plugins.rates.proportions import clopper_pearson


def _conservative(
    count: Array, exposure: Array, count_above: Array, applicable: Array, share: Array, level: float
) -> tuple[Array, Array, Array]:
    large = threshold_rate(count, exposure, share, "both", level)
    lower, upper = clopper_pearson(applicable, count_above, tail_of(level))
    return large.rate * applicable / np.maximum(count_above, 1), large.lower * lower, large.upper * upper


def _counted(
    count: Array, exposure: Array, count_above: Array, applicable: Array, share: Array, level: float
) -> tuple[Array, Array, Array]:
    lower, upper = exact_limits(applicable, tail_of(level))
    return applicable / exposure, lower / exposure, upper / exposure


CONSERVATIVE = ExtensionMethod(
    "conservative",
    "Method 1 of Eschenbach and Harper (2006): three lower and three upper limits multiplied.",
    _conservative,
)
COUNTED = ExtensionMethod(
    "counted", "Method 2 of Eschenbach and Harper (2006): exact limits on the applicable count.", _counted
)
METHODS = (CONSERVATIVE, COUNTED)


def extend(
    count: Numbers,
    exposure: Numbers,
    count_above: Numbers,
    applicable_above: Numbers,
    share_above: Numbers | None = None,
    method: str = "conservative",
    level: float = 0.95,
) -> RateLimits:
    """The rate of spills above a size in a new region, where only some of the recorded causes apply.

    `conservative` is count / exposure × share_above × applicable_above / count_above. It multiplies the three
    lower and the three upper limits, which makes them wider than the confidence needs. `counted` is
    applicable_above / exposure, with exact limits. Both assume that a cause which applies is as likely in
    the new region as in the old. With no applicable spill the rate is 0: quote the upper limit. Source:
    Eschenbach and Harper (2006), section 4.3.

    Args:
        count: The number of all spills in the record.
        exposure: What they were observed over, such as mile-years. The rate is per unit of it.
        count_above: How many of them reach the size.
        applicable_above: How many of those had a cause that applies in the new region.
        share_above: The share of spills that a size model puts above the size; count_above / count if blank.
        method: conservative, counted, or a plugin's method.
        level: The two-sided confidence.

    >>> extend(36, 161.796, 16, 5, 0.4293).upper.round(4)
    array([0.1071])
    """
    checked = _checked(count, exposure, count_above, applicable_above, share_above, level)
    found = RateLimits(*registry().extension_methods.get(method, "method").extend(*checked, level))
    if np.any(checked[3] == 0):
        notes.warn(
            "Where applicable_above is 0, a rate of 0 does not mean no risk. Quote the upper limit.", rank=3
        )
    return found


def extend_by_factor(
    count: int,
    exposure: float,
    count_above: int,
    applicable_above: Numbers,
    factors: Numbers,
    share_above: float | None = None,
    method: str = "conservative",
    level: float = 0.95,
) -> tuple[float, float, float]:
    """Return one rate and its limits, where each group of applicable spills has its own factor.

    The counted method gives a weighted sum of counts, so it takes the limits of `combine`. Any other method
    is applied in layers: with factors 1 and 1.5, once to all the applicable spills, and half again to those
    with 1.5. The layers' limits are added, which errs wide. With one factor both are `extend` times it.

    >>> [round(value, 3) for value in extend_by_factor(36, 161.796, 36, [17, 4], [1, 1.5])]
    [0.142, 0.066, 0.27]
    """
    counts, factors = broadcast(
        applicable_above=event_counts(applicable_above, "applicable_above"),
        factors=numbers(factors, "factors", above=0),
    )
    steps = np.unique(factors)
    reaching = (factors >= steps[:, None]) @ counts
    checked = _checked(count, exposure, count_above, reaching, share_above, level)
    chosen = registry().extension_methods.get(method, "method")
    if chosen is COUNTED:
        total = combine(counts, exposure, 1, factors, level)
        return total.expected, total.lower, total.upper
    rate, lower, upper = np.array(chosen.extend(*checked, level)) @ np.diff(steps, prepend=0)
    return float(rate), float(lower), float(upper)


def _checked(
    count: Numbers,
    exposure: Numbers,
    above: Numbers,
    applicable: Numbers,
    share: Numbers | None,
    level: float,
) -> tuple[Array, Array, Array, Array, Array]:
    tail_of(level)
    count, exposure, above, applicable, given = broadcast(
        count=event_counts(count, "count"),
        exposure=numbers(exposure, "exposure", above=0),
        count_above=event_counts(above, "count_above"),
        applicable_above=event_counts(applicable, "applicable_above"),
        share_above=numbers(0 if share is None else share, "share_above", at_least=0, at_most=1),
    )
    require(above <= count, above, "count_above", "at most count")
    require(applicable <= above, applicable, "applicable_above", "at most count_above")
    return count, exposure, above, applicable, above / np.maximum(count, 1) if share is None else given
