"""The geometry of a route: straight legs between points, in metres. Points are rows of x and y."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from spillrisk.arrays import Array
from spillrisk_plugins.geometry.projection import Projection

_FEW_CORNERS, _FEW_POINTS = 50, 5000
_SAMPLE_EVERY_M = 20.0
_MOST_SAMPLES = 200_000
_JUST_BEFORE_M = 1e-6


@dataclass(frozen=True)
class Route:
    """One line, or a network of several parts.

    One chainage runs through all the parts: each starts at the chainage where the one before it ends. That
    chainage belongs to the later part.
    """

    points: Array
    """Within a part, no two in a row are the same."""
    start_m: float = 0.0
    """The chainage of the first point."""
    breaks: tuple[int, ...] = ()
    """The position in `points` at which each part after the first starts."""
    projection: Projection | None = None
    """The way between the plan and the earth. A route in plain metres has none."""
    elevations: Array | None = None
    """The height of each point; NaN where it is not known."""
    names: tuple[str, ...] = ()
    """What the user calls each part, where that is known."""

    @cached_property
    def chainages(self) -> Array:
        steps = np.append(self.start_m, np.hypot(*np.diff(self.points, axis=0).T))
        steps[list(self.breaks)] = 0
        return steps.cumsum()

    @cached_property
    def part_edges(self) -> Array:
        """The chainages at which the parts start, and the route's end."""
        return self.chainages[[0, *self.breaks, -1]]

    @cached_property
    def parts(self) -> list["Route"]:
        """Each part as a route of its own, with the network's chainage."""
        return [
            Route(
                self.points[first:end],
                float(self.chainages[first]),
                projection=self.projection,
                elevations=None if self.elevations is None else self.elevations[first:end],
                names=self.names[number : number + 1],
            )
            for number, (first, end) in enumerate(pairwise([0, *self.breaks, len(self.points)]))
        ]

    @cached_property
    def directions(self) -> Array:
        """Each leg's unit vector. That of a jump from one part to the next means nothing."""
        legs = np.diff(self.points, axis=0)
        legs[self._jumps] = [1, 0]
        return np.asarray(legs / np.hypot(*legs.T)[:, None])

    @property
    def end_m(self) -> float:
        return float(self.chainages[-1])

    @property
    def length_m(self) -> float:
        return self.end_m - self.start_m

    def part_at(self, chainage: Array) -> NDArray[np.intp]:
        """Return the position in `parts` of the part that holds each chainage."""
        return np.searchsorted(self.part_edges[1:-1], chainage, side="right")

    def between(self, from_m: float, to_m: float) -> list[Array]:
        """Return the points of the pipe between two chainages: one line for each part that it touches."""
        lines = []
        first, last = self.part_at(np.array([from_m, to_m]))
        for part in self.parts[first : last + 1]:
            start, end = max(from_m, part.start_m), min(to_m, part.end_m)
            if end - start > _JUST_BEFORE_M:
                bends = part.chainages[(part.chainages > start) & (part.chainages < end)]
                lines.append(part.at(np.concatenate([[start], bends, [end]])))
        return lines

    def at(self, chainage: Array, offset: Array | None = None) -> Array:
        """Return the points at these chainages and offsets, positive to the left. The end legs run on."""
        leg = self._leg(chainage)
        along = self.directions.take(leg, axis=0)
        points = self.points.take(leg, axis=0) + along * (chainage - self.chainages[leg])[:, None]
        return points if offset is None else points + along[:, ::-1] * [-1, 1] * offset[:, None]

    def nearest(self, points: Array) -> tuple[Array, Array]:
        """Return the chainage of the nearest place on the route to each point, and the distance to it."""
        legs = self._likely_legs(points)
        best, least = np.zeros(len(points)), np.full(len(points), np.inf)
        for leg, untried in zip(legs.T, np.diff(legs, prepend=-1).T > 0, strict=True):
            rows = np.flatnonzero(untried)
            chainage, distance = self._nearest_on(leg[rows], points[rows])
            nearer = distance < least[rows]
            best[rows[nearer]], least[rows[nearer]] = chainage[nearer], distance[nearer]
        return best, least

    def _likely_legs(self, points: Array) -> NDArray[np.intp]:
        """Return a row for each point: the legs that may be nearest to it, in rising order."""
        if len(self.points) <= _FEW_CORNERS and len(points) <= _FEW_POINTS:
            # Trying every leg is quicker than importing the KD-tree.
            return np.tile(np.delete(np.arange(len(self.points) - 1), self._jumps), (len(points), 1))
        from scipy.spatial import KDTree

        every = max(_SAMPLE_EVERY_M, self.length_m / _MOST_SAMPLES)
        corners = np.append(self.chainages, self.part_edges[1:-1] - _JUST_BEFORE_M)
        samples = np.union1d(np.arange(self.start_m, self.end_m, every), corners)
        found = KDTree(self.at(samples), balanced_tree=False).query(points, k=min(3, len(samples)))[1]
        # A sample at a bend belongs to both legs.
        return np.sort(np.hstack([self._leg(samples)[found], self._leg(samples - _JUST_BEFORE_M)[found]]))

    def moved_out(self, points: Array, chainage: Array, by_m: Array | float) -> Array:
        """Move points straight away from their nearest places, at `chainage`. One on the route goes left."""
        away = points - self.at(chainage)
        distance = np.hypot(*away.T)
        on_route = distance <= 1e-6
        away[on_route], distance[on_route] = self.directions[self._leg(chainage[on_route]), ::-1] * [-1, 1], 1
        return np.asarray(points + away * (by_m / distance)[:, None])

    @cached_property
    def _jumps(self) -> NDArray[np.intp]:
        return np.array(self.breaks, dtype=np.intp) - 1

    @cached_property
    def _leg_lengths(self) -> Array:
        """A part's last leg stops just short, since the chainage of its end belongs to the next part."""
        lengths = np.diff(self.chainages)
        lengths[self._jumps - 1] -= _JUST_BEFORE_M
        return lengths

    def _nearest_on(self, leg: NDArray[np.intp], points: Array) -> tuple[Array, Array]:
        start, direction = self.chainages[leg], self.directions.take(leg, axis=0)
        from_start = points - self.points.take(leg, axis=0)
        along = np.einsum("ij,ij->i", from_start, direction).clip(0, self._leg_lengths[leg])
        return start + along, np.hypot(*(from_start - direction * along[:, None]).T)

    def _leg(self, chainage: Array) -> NDArray[np.intp]:
        return (np.searchsorted(self.chainages, chainage, side="right") - 1).clip(0, len(self.points) - 2)
