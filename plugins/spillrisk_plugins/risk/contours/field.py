"""Individual risk at any point of the plan, fast enough for the millions of points of a contour map.

The chance of death is integrated along each straight leg of pipe in one look-up, in place of a sum over
hundreds of sections. A table holds the integral by offset from the leg and by distance along it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from spillrisk.arrays import Array
from spillrisk.hookspecs import Effect
from spillrisk_plugins.geometry.circles import runs_from
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.geometry.sections import Indices
from spillrisk_plugins.risk.events import DEATH, LineEvent

_STRAIGHT_WITHIN_M = 0.1
_SMALLEST_SQUARE_M = 50.0
_PIECES_AT_ONCE = 20_000
_POINTS_AT_ONCE = 10_000
# An event has a table for each different stretch. With many of them, the tables are smaller.
_TABLE_ENTRIES, _FEWEST_ROWS, _MOST_ROWS = 10_000_000, 64, 512

Keys = NDArray[np.int64]


@dataclass(frozen=True)
class Legs:
    """The straight pieces of a route. Each lies in one stretch."""

    starts: Array
    directions: Array
    lengths: Array
    stretch: Indices

    @classmethod
    def of(cls, route: Route, stretch_edges: Array) -> "Legs":
        starts, ends, stretches = [], [], []
        for stretch, (from_m, to_m) in enumerate(pairwise(stretch_edges)):
            for points in route.between(from_m, to_m):
                line = shapely.simplify(
                    shapely.LineString(points), _STRAIGHT_WITHIN_M, preserve_topology=False
                )
                bends = shapely.get_coordinates(line)
                starts.append(bends[:-1])
                ends.append(bends[1:])
                stretches.append(np.full(len(bends) - 1, stretch))
        start, stretch_of_leg = np.vstack(starts), np.concatenate(stretches)
        vectors = np.vstack(ends) - start
        lengths = np.hypot(*vectors.T)
        kept = lengths > 0
        return cls(start[kept], vectors[kept] / lengths[kept, None], lengths[kept], stretch_of_leg[kept])

    def squares_near(self, reach_m: float, side_m: float) -> tuple[NDArray[np.int64], Indices]:
        """Return pairs of a square of a grid (its column and row) and a leg that may be in reach of it."""
        piece_counts = np.ceil(self.lengths / side_m).astype(np.intp)
        leg = np.arange(len(self.lengths)).repeat(piece_counts)
        piece_lengths = (self.lengths / piece_counts)[leg]
        along = (runs_from(0, piece_counts) + 0.5) * piece_lengths
        # From here on, distances are in sides of a square.
        middles = (self.starts[leg] + self.directions[leg] * along[:, None]) / side_m
        radii = (reach_m + piece_lengths / 2) / side_m
        span = int(np.ceil(radii.max()))
        around = np.mgrid[-span : span + 1, -span : span + 1].reshape(2, -1).T
        found_squares, found_legs = [], []
        for first in range(0, len(leg), _PIECES_AT_ONCE):
            some = slice(first, first + _PIECES_AT_ONCE)
            squares = np.floor(middles[some, None]).astype(np.int64) + around
            gaps = np.maximum(np.abs(squares + 0.5 - middles[some, None]) - 0.5, 0)
            piece, neighbour = np.nonzero(gaps[..., 0] ** 2 + gaps[..., 1] ** 2 <= radii[some, None] ** 2)
            found_squares.append(squares[piece, neighbour])
            found_legs.append(leg[some][piece])
        return np.vstack(found_squares), np.concatenate(found_legs)


class RiskField:
    """The yearly chance of death for a person who is always outdoors."""

    def __init__(self, legs: Legs, events: Sequence[LineEvent]) -> None:
        self._events = [_EventField(legs, event) for event in events]
        self.reach_m = max(float(each.reach_m.max()) for each in self._events)

    def at(self, points: Array) -> Array:
        """Return a row for each column of the frequencies, and a column for each point."""
        batches = (
            points[first : first + _POINTS_AT_ONCE] for first in range(0, len(points), _POINTS_AT_ONCE)
        )
        return np.hstack([np.sum([each.at(batch) for each in self._events], axis=0) for batch in batches])

    def beside_straight_line(self, offsets: Array, column: int) -> Array:
        """Return a row for each stretch: the risk at the offsets if it were long, straight and alone."""
        return np.asarray(
            np.sum([each.beside_straight_line(offsets, column) for each in self._events], axis=0)
        )


class _EventField:
    def __init__(self, legs: Legs, event: LineEvent) -> None:
        self._legs, self._frequency = legs, event.frequency
        self.reach_m = event.reach_of(DEATH, indoors=False)
        effects = event.stretches_by_effect
        self._rows = int(np.clip(np.sqrt(_TABLE_ENTRIES / len(effects)), _FEWEST_ROWS, _MOST_ROWS))
        self._tables = np.empty((len(effects), self._rows + 2, self._rows + 2), np.float32)
        self._table_of_stretch = np.empty(len(self.reach_m), np.intp)
        for number, (effect, stretches) in enumerate(effects):
            self._tables[number] = _integrals(effect, self.reach_m[stretches[0]], self._rows)
            self._table_of_stretch[stretches] = number

        # To find the legs near a point, the plan is cut into squares, each with its list of legs.
        self._side_m = max(self.reach_m.max() / 2, _SMALLEST_SQUARE_M)
        squares, leg = legs.squares_near(self.reach_m.max(), self._side_m)
        keys = square_keys(squares)
        order = np.argsort(keys, kind="stable")
        keys, leg = keys[order], leg[order]
        distinct = np.append(True, (np.diff(keys) != 0) | (np.diff(leg) != 0))
        self._listed_legs = leg[distinct]
        self._keys, self._list_starts, self._list_sizes = np.unique(
            keys[distinct], return_index=True, return_counts=True
        )

    def at(self, points: Array) -> Array:
        point, leg = self._pairs(points)
        legs, stretch = self._legs, self._legs.stretch.take(leg)
        east, north = (points.take(point, axis=0) - legs.starts.take(leg, axis=0)).T
        cos, sin = legs.directions.take(leg, axis=0).T
        along, offset = east * cos + north * sin, np.abs(north * cos - east * sin)
        to_end = legs.lengths.take(leg) - along
        lethal_km = self._lethal_km(stretch, offset, along) + self._lethal_km(stretch, offset, to_end)
        return np.array(
            [np.bincount(point, lethal_km * each.take(stretch), len(points)) for each in self._frequency.T]
        )

    def beside_straight_line(self, offsets: Array, column: int) -> Array:
        stretch = np.arange(len(self.reach_m))[:, None]
        each_way_km = self._lethal_km(stretch, offsets, self.reach_m[stretch])
        return np.asarray(2 * each_way_km * self._frequency[stretch, column])

    def _pairs(self, points: Array) -> tuple[Indices, Indices]:
        """Return each point with each leg that is listed for its square."""
        keys = square_keys(np.floor(points / self._side_m).astype(np.int64))
        square = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
        point = np.flatnonzero(self._keys.take(square) == keys)
        sizes, starts = self._list_sizes.take(square[point]), self._list_starts.take(square[point])
        return point.repeat(sizes), self._listed_legs.take(runs_from(starts, sizes))

    def _lethal_km(self, stretch: Indices, offset: Array, along: Array) -> Array:
        """Look up the integral from the foot of the perpendicular to `along`, which has its sign."""
        per_metre, width = self._rows / self.reach_m.take(stretch), self._rows + 2
        row, column = (np.minimum(each * per_metre, self._rows) for each in (offset, np.abs(along)))
        whole_row, whole_column = row.astype(np.intp), column.astype(np.intp)
        corner = (self._table_of_stretch.take(stretch) * width + whole_row) * width + whole_column
        entries = self._tables.ravel()
        nearer = _between(entries.take(corner), entries.take(corner + 1), column - whole_column)
        further = _between(
            entries.take(corner + width), entries.take(corner + width + 1), column - whole_column
        )
        return np.asarray(np.copysign(_between(nearer, further, row - whole_row), along))


def square_keys(squares: NDArray[np.int64]) -> Keys:
    """Return one number for each column and row of a grid."""
    return np.asarray(squares[:, 0] * 2**32 + squares[:, 1])


def _integrals(effect: Effect, reach_m: float, rows: int) -> Array:
    """Return the lethal km of pipe: a row for each offset, a column for each length from its foot.

    Both run from 0 to the reach in `rows` steps, and one step more so that every entry has a neighbour.
    """
    step = reach_m / rows
    offsets, middles = step * np.arange(rows + 2), step * (np.arange(rows + 1) + 0.5)
    distance = np.sqrt(offsets[:, None] ** 2 + middles**2)
    death = np.where(distance <= reach_m, effect.harm(distance, False)[DEATH], 0)
    return np.pad(death.cumsum(axis=1) * step / 1000, ((0, 0), (1, 0)))


def _between(first: NDArray[np.floating], second: NDArray[np.floating], share: Array) -> Array:
    return np.asarray(first + (second - first) * share)
