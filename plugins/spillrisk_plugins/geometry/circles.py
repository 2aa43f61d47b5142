"""List the points that lie in each of many circles.

The points are sorted into strips that run west to east, and within a strip by x. The points near a circle
are then a few runs of that order, one for each strip that it touches. This is several times as fast as a
KD-tree, which is slower to build and answers in Python lists.
"""

import numpy as np

from spillrisk.arrays import Array
from spillrisk_plugins.geometry.sections import Indices

_STRIPS_IN_RADIUS = 2
_MARGIN_M = 0.01


class Circles:
    def __init__(self, centres: Array, radii: Array, points: Array) -> None:
        self._centres, self._radii, self._points = centres, radii + _MARGIN_M, points
        widest = self._radii.max()
        corner = centres.min(axis=0) - widest
        width, height = centres.max(axis=0) + widest - corner
        strip_height = widest / _STRIPS_IN_RADIUS

        # A point's key is its distance along the strips, as if they were laid end to end.
        x, y = points[:, 0] - corner[0], points[:, 1] - corner[1]
        on_plan = np.flatnonzero((x >= 0) & (x < width) & (y >= 0) & (y < height))
        keys = np.floor(y[on_plan] / strip_height) * width + x[on_plan]
        order = np.argsort(keys)
        self._sorted_rows, keys = on_plan[order], keys[order]

        # These have a row for each circle, and a column for each strip that it could touch.
        centre_x, centre_y = (centres - corner).T[..., None]
        strips = np.floor(centre_y / strip_height) + np.arange(-_STRIPS_IN_RADIUS, _STRIPS_IN_RADIUS + 1)
        gaps = np.maximum(np.abs((strips + 0.5) * strip_height - centre_y) - strip_height / 2, 0)
        half_chords = np.sqrt(np.maximum(self._radii[:, None] ** 2 - gaps**2, 0))
        middles = strips * width + centre_x
        self._run_starts = np.searchsorted(keys, middles - half_chords)
        self._run_lengths = np.searchsorted(keys, middles + half_chords) - self._run_starts

    @property
    def most_points(self) -> Indices:
        """For each circle, a count that is a little above that of its points. It costs no search."""
        return np.asarray(self._run_lengths.sum(axis=1))

    def points_in(self, some: slice) -> tuple[Indices, Indices]:
        """Return pairs of a circle and a point in it or within 1 cm of it, the circles in rising order."""
        starts, lengths = self._run_starts[some], self._run_lengths[some]
        circles = np.arange(some.start, some.stop).repeat(lengths.sum(axis=1))
        rows = self._sorted_rows.take(runs_from(starts.ravel(), lengths.ravel()))
        east, north = (self._points.take(rows, axis=0) - self._centres.take(circles, axis=0)).T
        inside = east**2 + north**2 <= self._radii.take(circles) ** 2
        return circles[inside], rows[inside]


def runs_from(starts: Indices | int, lengths: Indices) -> Indices:
    """Return runs of whole numbers, one after another.

    >>> runs_from(np.array([10, 0]), np.array([2, 3])).tolist()
    [10, 11, 0, 1, 2]
    """
    firsts = lengths.cumsum() - lengths
    return np.asarray(np.arange(lengths.sum()) + (starts - firsts).repeat(lengths))
