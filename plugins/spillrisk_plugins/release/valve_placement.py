"""The places for more valves that leave the least mean drain-down.

The mean over all breaks is a sum over the segments between valves, so dynamic programming finds the true
optimum. A piece of pipe adds its volume times the length of line that it drains to within its own segment.
"""

import math
from collections.abc import Iterator

import numpy as np

from spillrisk import progress
from spillrisk.arrays import Array
from spillrisk.errors import check_limit
from spillrisk_plugins.release.drainage import Drainage, Indices, Reaches, Valves
from spillrisk_plugins.release.profile import Profile, rounded

MOST_VALVES = 100
_MOST_CANDIDATES = 20_000
_MOST_STEPS = 5e9


def candidates(profile: Profile, step_m: float, count: int, name: str = "step_m") -> Array:
    """Return the multiples of a step that lie inside the profile, if `count` can be chosen from so many."""
    most = min(_MOST_CANDIDATES, int(math.sqrt(_MOST_STEPS / max(count, 1))))
    check_limit(f"{name}: places to try", int(profile.length_m / step_m), most, "Give a longer step.")
    steps = np.arange(math.floor(profile.start_m / step_m), math.ceil(profile.end_m / step_m) + 1)
    places = rounded(steps * step_m)
    return places[(places > profile.start_m) & (places < profile.end_m)]


def leg_weights(profile: Profile, from_m: Array, to_m: Array, weight: Array) -> Array:
    """Return each leg's weight: 1, or the greatest of the stretches that hold it. They end at points."""
    weights = np.full(len(profile.chainage_m) - 1, np.nan)
    first, last = (np.searchsorted(profile.chainage_m, rounded(ends)) for ends in (from_m, to_m))
    for start, end, value in zip(first, last, weight, strict=True):
        weights[start:end] = np.fmax(weights[start:end], value)
    return np.where(np.isnan(weights), 1.0, weights)


def mean_drained(drainage: Drainage, valves: Valves, weights: Array | float = 1.0) -> float:
    """Return the mean m³ over all places of a break, each leg counting by its length times its weight."""
    reaches = drainage.reaches(valves)
    points, shares = drainage.profile.chainage_m, _shares(drainage.profile, weights)
    covered = np.interp(reaches.to_m, points, shares) - np.interp(reaches.from_m, points, shares)
    return float(reaches.volume_m3 @ covered)


def best_places(
    drainage: Drainage, valves: Valves, places_m: Array, most: int, weights: Array | float = 1.0
) -> list[Array]:
    """Return the best 1, 2, ... `most` of the rising `places_m` to add to the valves."""
    points, shares = drainage.profile.chainage_m, _shares(drainage.profile, weights)
    nodes = np.concatenate([[0], drainage.index(places_m), [len(points) - 1]])
    reaches = drainage.reaches(valves)
    in_shares = reaches._replace(
        from_m=np.interp(reaches.from_m, points, shares), to_m=np.interp(reaches.to_m, points, shares)
    )
    # Row k, column b: the least cost of the line up to node b in k segments, and where the last one starts.
    least = np.full((most + 2, len(nodes)), np.inf)
    least[0, 0] = 0
    start = np.zeros(least.shape, dtype=np.intp)
    for end, costs in enumerate(_segment_costs(in_shares, nodes, shares[nodes]), 1):
        if end % 500 == 0:
            progress.report("Placing valves", (end / len(nodes)) ** 2)
        totals = least[:-1, :end] + costs
        start[1:, end] = totals.argmin(axis=1)
        least[1:, end] = totals[np.arange(most + 1), start[1:, end]]
    plans = []
    for count in range(1, most + 1):
        chosen = [len(nodes) - 1]
        for segments in range(count + 1, 1, -1):
            chosen.append(start[segments, chosen[-1]])
        plans.append(points[nodes[chosen[:0:-1]]])
    return plans


def _shares(profile: Profile, weights: Array | float) -> Array:
    """Return the share of all breaks that lie before each point."""
    so_far = np.append(0, np.cumsum(np.diff(profile.chainage_m) * weights))
    return np.asarray(so_far / so_far[-1])


def _segment_costs(reaches: Reaches, nodes: Indices, at: Array) -> Iterator[Array]:
    """Yield, for each node after the first, the cost of the segment to it from every node before it.

    From a to b, the cost is the sum over the pieces between them of volume × (min(high, b) − max(low, a)).
    Both sums are kept up to date as b moves on, so no table of all segments is ever held.
    """
    leg, volume, low, high = reaches
    cell = np.searchsorted(nodes, leg, side="right") - 1
    first_after_low = np.searchsorted(at, low)
    first_after_high = np.searchsorted(at, high).clip(cell + 1, len(at) - 1)
    lows, ended = np.zeros((2, len(at)))
    still_going = np.bincount(cell, volume, len(at))
    entering, ending = _grouped(cell, len(at)), _grouped(first_after_high, len(at))
    for end in range(1, len(at)):
        new = entering[end - 1]
        volume_under, low_under = (
            np.cumsum(np.bincount(first_after_low[new], values, end))[:end]
            for values in (volume[new], volume[new] * low[new])
        )
        lows[:end] += volume_under * at[:end] + volume[new] @ low[new] - low_under
        done = ending[end]
        np.add.at(ended, cell[done], volume[done] * high[done])
        np.subtract.at(still_going, cell[done], volume[done])
        highs = np.cumsum((ended[:end] + still_going[:end] * at[end])[::-1])[::-1]
        yield highs - lows[:end]


def _grouped(keys: Indices, count: int) -> list[Indices]:
    """Return the rows that have each key from 0 to count − 1."""
    return np.split(np.argsort(keys, kind="stable"), np.cumsum(np.bincount(keys, minlength=count))[:-1])
