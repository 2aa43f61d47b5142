"""Contours of individual risk: the ground on which a person who is always outdoors runs more than a level."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from spillrisk.arrays import Array, Estimate, Mask, numbers
from spillrisk.errors import check_limit
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.risk.contours.field import Legs, RiskField
from spillrisk_plugins.risk.contours.grid import Level, trace
from spillrisk_plugins.risk.criteria import exceeds
from spillrisk_plugins.risk.events import LineEvent

LEVELS = (1e-5, 1e-6, 1e-7)
MOST_LEVELS = 20
_ESTIMATE, _UPPER = 0, 2
_POINTS_IN_SMALLEST_RING = 8


@dataclass(frozen=True)
class Contour:
    level: float
    """The chance of death a year."""
    upper: bool
    """Whether it is drawn for the upper confidence limit of the risk."""
    shape: shapely.MultiPolygon
    """In the plan's metres. It is empty if the risk is nowhere above the level."""

    @property
    def area_m2(self) -> float:
        return float(self.shape.area)

    def inside(self, outdoor_risk: Estimate[Array]) -> Mask:
        """Tell which receptors are inside. Their own risk decides, as it does for the verdict."""
        return exceeds((outdoor_risk.upper if self.upper else outdoor_risk.value) / self.level)

    def outline(self, most_points: int = 400) -> list[Array]:
        """Return closed rings with at most this many points in all, for a sheet or a chart.

        The rings are simplified no more than is needed. If there are too many, the longest are kept.
        """
        most_points = max(most_points, _POINTS_IN_SMALLEST_RING)
        rings = shapely.get_rings(shapely.get_parts(self.shape))
        longest = np.argsort(-shapely.length(rings), kind="stable")[: most_points // _POINTS_IN_SMALLEST_RING]
        lines = np.array([shapely.LineString(ring) for ring in rings[longest]], dtype=object)
        simpler, tolerance = lines, 0.25
        while shapely.get_num_coordinates(simpler).sum() > most_points:
            simpler = shapely.simplify(lines, tolerance, preserve_topology=False)
            tolerance *= 2
        return [shapely.get_coordinates(line) for line in simpler]


def risk_contours(
    route: Route,
    stretch_edges: Array,
    events: Sequence[LineEvent],
    levels: Sequence[float] = LEVELS,
    upper_levels: Sequence[float] = (),
) -> list[Contour]:
    """Return a contour of the estimate for each of `levels`, then of the upper limit for `upper_levels`.

    The time and memory follow the length of pipe, however far apart its parts lie.
    """
    wanted = [Level(float(each), _ESTIMATE) for each in levels]
    wanted += [Level(float(each), _UPPER) for each in upper_levels]
    if not wanted:
        return []
    numbers([each.risk for each in wanted], "A contour's level", above=0, below=1)
    check_limit("Contour levels", len(wanted), MOST_LEVELS, "Choose fewer.")
    legs = Legs.of(route, stretch_edges)
    shapes = trace(legs, RiskField(legs, events), wanted)
    return [
        Contour(each.risk, each.column == _UPPER, shape) for each, shape in zip(wanted, shapes, strict=True)
    ]
