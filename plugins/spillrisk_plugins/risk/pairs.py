"""Pair the receptors with the sections near them, a batch at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from spillrisk import progress
from spillrisk.arrays import Array
from spillrisk.errors import check_limit
from spillrisk_plugins.risk.sections import Indices, Sections

MOST_PAIRS = 3_000_000_000
# A longer block needs fewer searches, but takes in more points that are out of reach.
_BLOCKS_IN_REACH, _SHORTEST_BLOCK, _LONGEST_BLOCK = 2, 10, 256
_FOUND_AT_ONCE = 200_000
# A batch of this size stays in the processor's cache.
_DISTANCES_AT_ONCE = 60_000


@dataclass(frozen=True)
class Pairs:
    """Each pair is of a point and a block. The blocks cut `part` into equal numbers of sections."""

    stretch: int
    part: slice
    rows: Indices
    """Each pair's point. A point can come more than once."""
    blocks: Indices
    """Each pair's block, counted from the start of `part`."""
    distance: Array
    """A row for each pair, a column for each section of its block."""

    def by_section(self, values: Array, weights: Array) -> Array:
        """Add up `values`, shaped as `distance`, once for each column of `weights`, which is by pair."""
        from scipy.sparse import csc_array

        (count, columns), blocks = weights.shape, self.blocks[-1] + 1
        targets = (self.blocks[:, None] * columns + np.arange(columns)).ravel()
        adder = csc_array(
            (weights.ravel(), targets, np.arange(count + 1) * columns), shape=(blocks * columns, count)
        )
        return np.asarray(adder @ values).reshape(blocks, columns, -1).swapaxes(1, 2).reshape(-1, columns)

    def by_pair(self, values: Array, by_section: Array) -> Array:
        """Add up each row of `values`, weighted by a number for every section of the route."""
        weights = by_section[self.part].reshape(-1, values.shape[1]).take(self.blocks, axis=0)
        return np.asarray(np.einsum("ij,ij->i", values, weights))


def near(sections: Sections, points: Array, reach_m: Array) -> Iterator[Pairs]:
    """Meet every point exactly once with each section that has it in reach. `reach_m` is by stretch."""
    from scipy.spatial import KDTree

    starts = _block_starts(sections, reach_m)
    sizes, stretch = np.diff(starts, append=len(sections.stretch)), sections.stretch[starts]
    low, high = (extreme.reduceat(sections.middles, starts) for extreme in (np.minimum, np.maximum))
    centres, radii = (low + high) / 2, reach_m[stretch] + np.hypot(*(high - low).T) / 2
    tree = KDTree(points, leafsize=32, balanced_tree=False, compact_nodes=False)
    counts = tree.query_ball_point(centres, radii, workers=-1, return_length=True)
    advice = "Raise step_m, or merge receptors that are close together."
    check_limit("Pairs of a receptor and a section near it", float(counts @ sizes), MOST_PAIRS, advice)
    likeness = np.array([stretch, sizes, counts.cumsum() // _FOUND_AT_ONCE])
    for first, end in pairwise(np.flatnonzero(np.diff(likeness, prepend=-1, append=-1).any(axis=0))):
        if total := counts[first:end].sum():
            progress.report("Along the route", first / len(starts))
            found = tree.query_ball_point(centres[first:end], radii[first:end], return_sorted=False)
            rows = np.fromiter(chain.from_iterable(found), np.intp, total)
            yield from _batches(
                sections, points, rows, starts[first:end].repeat(counts[first:end]), sizes[first]
            )


def _block_starts(sections: Sections, reach_m: Array) -> Indices:
    firsts = np.flatnonzero(np.diff(sections.stretch, prepend=-1, append=-1))
    steps_in_reach = reach_m / (sections.lengths_km.max() * 1000)
    sizes = (steps_in_reach / _BLOCKS_IN_REACH).clip(_SHORTEST_BLOCK, _LONGEST_BLOCK).astype(int)
    return np.concatenate(
        [np.arange(first, end, sizes[sections.stretch[first]]) for first, end in pairwise(firsts)]
    )


def _batches(sections: Sections, points: Array, rows: Indices, starts: Indices, size: int) -> Iterator[Pairs]:
    """`rows` and `starts` have each pair's point, and the first of the `size` sections of its block."""
    at_once = _DISTANCES_AT_ONCE // size
    for first in range(0, len(rows), at_once):
        some, their_starts = rows[first : first + at_once], starts[first : first + at_once]
        part = slice(their_starts[0], their_starts[-1] + size)
        blocks = (their_starts - part.start) // size
        east, north = (each.reshape(-1, size).take(blocks, axis=0) for each in sections.middles[part].T)
        for gap, place in zip((east, north), points.take(some, axis=0).T, strict=True):
            gap -= place[:, None]
            gap *= gap
        east += north
        yield Pairs(int(sections.stretch[part.start]), part, some, blocks, np.sqrt(east, out=east))
