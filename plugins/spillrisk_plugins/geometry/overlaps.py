"""Find the pipe that is drawn twice, and keep it once. A line's rows are x, y and height."""

import numpy as np
import shapely
from numpy.typing import NDArray

from spillrisk.arrays import Array

SAME_PLACE_M = 1.0
"""Two real pipes lie further apart than this."""
_SHORTEST_OVERLAP_M = 5.0
_PARALLEL = np.cos(np.radians(20))


def along(line: Array) -> Array:
    """Return each point's distance from the start of the line."""
    return np.append(0, np.hypot(*np.diff(line[:, :2], axis=0).T)).cumsum()


def joined_spans(spans: Array, within: float) -> list[list[float]]:
    """Join rows of start and end that overlap, or lie `within` this of each other."""
    runs: list[list[float]] = []
    for start, end in sorted(spans.tolist()):
        if runs and start <= runs[-1][1] + within:
            runs[-1][1] = max(runs[-1][1], end)
        else:
            runs.append([start, end])
    return runs


def without_overlaps(lines: list[Array]) -> list[list[Array]]:
    """Return what is left of each line. Where two overlap, the longer keeps its pipe."""
    distances = [along(line) for line in lines]
    order = np.argsort([-each[-1].round(3) for each in distances], kind="stable")
    legs = np.vstack([np.stack([lines[at][:-1, :2], lines[at][1:, :2]], axis=1) for at in order])
    line_of = np.repeat(order, [len(lines[at]) - 1 for at in order])
    leg_starts = np.concatenate([distances[at][:-1] for at in order])
    leg, spans = _covered_spans(legs)
    spans += leg_starts[leg, None]
    left = [[line] for line in lines]
    for rows in np.split(np.arange(len(leg)), np.flatnonzero(np.diff(line_of[leg])) + 1) if len(leg) else ():
        at = line_of[leg[rows[0]]]
        left[at] = [_cut(lines[at], distances[at], *span) for span in _free(spans[rows], distances[at][-1])]
    return left


def _covered_spans(legs: Array) -> tuple[NDArray[np.intp], Array]:
    """Return the legs that run along an earlier leg, in order, and from where to where on them they do."""
    low, high = legs.min(axis=1) - SAME_PLACE_M / 2, legs.max(axis=1) + SAME_PLACE_M / 2
    boxes = shapely.box(*low.T, *high.T)
    later, earlier = shapely.STRtree(boxes).query(boxes)
    later, earlier = later[earlier < later], earlier[earlier < later]
    vectors = legs[:, 1] - legs[:, 0]
    lengths = np.hypot(*vectors.T)
    directions = vectors / lengths[:, None]
    start, direction, other = legs[later, 0], directions[later], directions[earlier]
    spans = np.einsum("ijk,ik->ij", legs[earlier] - start[:, None], direction)
    spans = np.sort(spans).clip(0, lengths[later, None])
    ends = start[:, None] + spans[..., None] * direction[:, None] - legs[earlier, :1]
    apart = np.abs(np.einsum("ijk,ik->ij", ends, other[:, ::-1] * [-1, 1])).max(axis=1)
    parallel = np.abs(np.einsum("ij,ij->i", direction, other)) > _PARALLEL
    covered = np.flatnonzero(parallel & (apart <= SAME_PLACE_M) & (spans[:, 1] - spans[:, 0] > 1e-6))
    covered = covered[np.argsort(later[covered], kind="stable")]
    return later[covered], spans[covered]


def _free(covered: Array, length: float) -> list[tuple[float, float]]:
    """Return the spans of a line that are not covered. A short overlap is only a junction or a crossing."""
    runs = joined_spans(covered, 2 * SAME_PLACE_M)
    long = [run for run in runs if run[1] - run[0] >= min(_SHORTEST_OVERLAP_M, 0.9 * length)]
    if not long:
        return [(0, length)]
    edges = np.concatenate([[0], *long, [length]]).reshape(-1, 2)
    return [(start, end) for start, end in edges if end - start > SAME_PLACE_M]


def _cut(line: Array, distances: Array, start: float, end: float) -> Array:
    inner = distances[(distances > start + 1e-3) & (distances < end - 1e-3)]
    at = np.concatenate([[start], inner, [end]])
    return np.column_stack([np.interp(at, distances, each) for each in line.T])
