"""Move receptors away from a route, as a set-back rule would."""

import numpy as np

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk_plugins.geometry.route import Route

_MOST_MOVES = 30
_NEAR_ENOUGH_M = 0.05


def set_back(route: Route, points: Array, further_m: float, at_least_m: float) -> Array:
    """Return the points moved `further_m` away from the route, and to `at_least_m` from it or more.

    Inside a bend, a move away from one leg can be a move towards another, so it is repeated.
    """
    points, near = points.copy(), np.arange(len(points))
    chainage, distance = route.nearest(points)
    wanted = np.maximum(distance + further_m, at_least_m)
    for _ in range(_MOST_MOVES):
        short = distance < wanted[near] - _NEAR_ENOUGH_M
        near = near[short]
        if not near.size:
            return points
        points[near] = route.moved_out(points[near], chainage[short], wanted[near] - distance[short])
        chainage, distance = route.nearest(points[near])
    notes.warn(
        f"Receptors between legs of the route ({near.size:,} in all) may be nearer to it than setback_m or "
        "extra_offset_m asks.",
        rank=1,
    )
    return points
