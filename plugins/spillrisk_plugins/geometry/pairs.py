"""Find the distance from each point to the sections of pipe near it.

A long route has millions of sections, and nearly all are out of reach of any one point. The work is
therefore done in three steps:

1. Neighbouring sections are grouped into blocks, each with a circle that covers all that is in its reach.
2. The points in each circle are listed. A point and a block near it are a pair.
3. For a batch of pairs at a time, the distance is found from the point to every section of the block.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from spillrisk import progress
from spillrisk.arrays import Array
from spillrisk.errors import check_limit
from spillrisk_plugins.geometry.circles import Circles
from spillrisk_plugins.geometry.sections import Indices, Sections

MOST_PAIRS = 3_000_000_000
# A longer block needs fewer searches, but takes in more points that are out of reach.
_BLOCKS_IN_REACH = 2
_FEWEST_SECTIONS, _MOST_SECTIONS = 10, 256
_PAIRS_PER_SEARCH = 200_000
# A batch of this size stays in the processor's cache.
_DISTANCES_PER_BATCH = 60_000


@dataclass(frozen=True)
class Pairs:
    """A batch of pairs, each of a point and a block. Its blocks are of one size and in one stretch."""

    stretch: int
    part: slice
    """The sections that the blocks cover."""
    rows: Indices
    """Each pair's point. A point can come more than once."""
    blocks: Indices
    """Each pair's block, counted from the start of `part`. They are in rising order."""
    distance: Array
    """A row for each pair, a column for each section of its block."""

    def by_section(self, values: Array, weights: Array) -> Array:
        """Add up values × weights over the points. Return a row for each section of `part`.

        `values` is shaped as `distance`: the chance of death, say. `weights` has a row for each pair and
        any number of columns: the people in each period, say. The result has the same columns.
        """
        from scipy.sparse import csc_array

        pair_count, column_count = weights.shape
        block_count = self.blocks[-1] + 1
        # One sparse product does all the sums. It sends each pair to one row for each column of its block.
        target_rows = self.blocks[:, None] * column_count + np.arange(column_count)
        first_entries = np.arange(pair_count + 1) * column_count
        shape = (block_count * column_count, pair_count)
        sums = csc_array((weights.ravel(), target_rows.ravel(), first_entries), shape=shape) @ values
        by_block_column_section = np.asarray(sums).reshape(block_count, column_count, -1)
        return by_block_column_section.swapaxes(1, 2).reshape(-1, column_count)

    def by_pair(self, values: Array, by_section: Array) -> Array:
        """Add up each row of `values`, weighted by a number for every section of the route."""
        by_block = by_section[self.part].reshape(-1, values.shape[1])
        return np.asarray(np.einsum("ij,ij->i", values, by_block.take(self.blocks, axis=0)))


@dataclass(frozen=True)
class _Blocks:
    first_sections: Indices
    sizes: Indices
    stretch: Indices
    centres: Array
    radii: Array


def near(sections: Sections, points: Array, reach_m: Array) -> Iterator[Pairs]:
    """Meet every point exactly once with each section that has it in reach. `reach_m` is by stretch.

    A point also meets some sections that are a little out of reach.
    """
    if not len(points):
        return
    blocks = _blocks(sections, reach_m)
    circles = Circles(blocks.centres, blocks.radii, points)
    point_counts = circles.most_points
    check_limit(
        "Pairs of a receptor and a section near it",
        float(point_counts @ blocks.sizes),
        MOST_PAIRS,
        "Raise step_m, or merge receptors that are close together.",
    )
    for group in _search_groups(blocks, point_counts):
        if point_counts[group].any():
            progress.report("Along the route", group.start / len(point_counts))
            block, rows = circles.points_in(group)
            yield from _batches(
                sections, points, rows, blocks.first_sections[block], blocks.sizes[group.start]
            )


def _blocks(sections: Sections, reach_m: Array) -> _Blocks:
    """Group the sections. No block crosses from one stretch or one part of the route into another."""
    sections_in_reach = reach_m / sections.step_m
    size_by_stretch = (
        (sections_in_reach / _BLOCKS_IN_REACH).clip(_FEWEST_SECTIONS, _MOST_SECTIONS).astype(int)
    )
    firsts = np.concatenate(
        [
            np.arange(run.start, run.stop, size_by_stretch[sections.stretch[run.start]])
            for run in sections.runs
        ]
    )
    sizes = np.diff(firsts, append=len(sections.stretch))
    stretch = sections.stretch[firsts]
    south_west = np.minimum.reduceat(sections.middles, firsts)
    north_east = np.maximum.reduceat(sections.middles, firsts)
    half_diagonals = np.hypot(*(north_east - south_west).T) / 2
    return _Blocks(firsts, sizes, stretch, (south_west + north_east) / 2, reach_m[stretch] + half_diagonals)


def _search_groups(blocks: _Blocks, point_counts: Indices) -> Iterator[slice]:
    """Yield runs of blocks that share a stretch and a size, and that one search can answer."""
    search = point_counts.cumsum() // _PAIRS_PER_SEARCH
    changes = (np.diff(blocks.stretch) != 0) | (np.diff(blocks.sizes) != 0) | (np.diff(search) != 0)
    bounds = [0, *(np.flatnonzero(changes) + 1), len(search)]
    return (slice(first, end) for first, end in pairwise(bounds))


def _batches(
    sections: Sections, points: Array, rows: Indices, first_sections: Indices, block_size: int
) -> Iterator[Pairs]:
    """`rows` has each pair's point, and `first_sections` the first section of its block."""
    pairs_per_batch = _DISTANCES_PER_BATCH // block_size
    for start in range(0, len(rows), pairs_per_batch):
        batch = slice(start, start + pairs_per_batch)
        firsts = first_sections[batch]
        part = slice(firsts[0], firsts[-1] + block_size)
        blocks = (firsts - part.start) // block_size
        middles = sections.middles[part].reshape(-1, block_size, 2)
        distance = _distances(points.take(rows[batch], axis=0), middles, blocks)
        yield Pairs(int(sections.stretch[part.start]), part, rows[batch], blocks, distance)


def _distances(points: Array, middles_by_block: Array, blocks: Indices) -> Array:
    """This is where the time goes, so it works in place and avoids the slower np.hypot."""
    east = middles_by_block[..., 0].take(blocks, axis=0)
    north = middles_by_block[..., 1].take(blocks, axis=0)
    east -= points[:, :1]
    north -= points[:, 1:]
    east *= east
    north *= north
    east += north
    return np.sqrt(east, out=east)
