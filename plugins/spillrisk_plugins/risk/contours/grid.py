"""Trace contours on a grid that covers only the ground near the pipe.

The grid is worked through in square tiles. contourpy finds the sides of cells that a contour
crosses. The crossing is then placed by bisection on the risk itself, so it is far more exact than the cell.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np
import shapely
from contourpy import LineType, contour_generator

from spillrisk import notes, progress
from spillrisk.arrays import Array
from spillrisk_plugins.geometry.sections import Indices
from spillrisk_plugins.risk.contours.field import Legs, RiskField, square_keys

if TYPE_CHECKING:
    from contourpy._contourpy import LineReturn_ChunkCombinedOffset

_CELLS_IN_TILE, _TILES_AT_ONCE = 16, 400
_FEWEST_CELLS_IN_REACH, _USUAL_CELLS_IN_REACH, _MOST_CELLS_IN_REACH = 8, 32, 200
_USUAL_NODES, _MOST_NODES = 50_000, 3_000_000
_BISECT_TO_M = 1.5
_FEWEST_BISECTIONS = 2
_SIMPLIFY_M = 0.2
# A crossing stays off the nodes, so that no two contour lines touch.
_OFF_NODE = 1e-4


class Level(NamedTuple):
    risk: float
    column: int
    """Of the events' frequencies: the estimate, or a limit."""


@dataclass(frozen=True)
class _Crossings:
    """Lines of a contour, as the sides of cells that they cross. Each side has two ends."""

    ends: Array
    """Shaped as (end, side, x and y). The first end is inside the contour."""
    risks: Array
    """Shaped as (end, side)."""
    line_numbers: Indices
    """By side."""


def trace(legs: Legs, field: RiskField, levels: Sequence[Level]) -> list[shapely.MultiPolygon]:
    """Return, for each level, the ground on which the risk is above it."""
    cell_m = _cell_size(legs, field, levels)
    lines: list[list[shapely.LineString]] = [[] for _ in levels]
    for nodes in _tiles(legs, field.reach_m, cell_m):
        risks = field.at(nodes.reshape(-1, 2)).reshape(-1, *nodes.shape[:-1])
        for level, found in zip(levels, lines, strict=True):
            if sides := _crossings(nodes, risks[level.column], level.risk):
                points = _bisected(field, level, sides, cell_m)
                found.extend(np.asarray(shapely.linestrings(points, indices=sides.line_numbers)))
    return [_enclosed(found, min(_SIMPLIFY_M, cell_m / 50)) for found in lines]


def _cell_size(legs: Legs, field: RiskField, levels: Sequence[Level]) -> float:
    """A short route gets a fine grid, since it is cheap. So does a narrow contour, which could break up."""
    reach = field.reach_m
    area = legs.lengths.sum() * 2 * reach
    coarsest = reach / _FEWEST_CELLS_IN_REACH
    usual = np.clip(np.sqrt(area / _USUAL_NODES), reach / _USUAL_CELLS_IN_REACH, coarsest)
    finest = np.clip(np.sqrt(area / _MOST_NODES), reach / _MOST_CELLS_IN_REACH, coarsest / 2)
    offsets = np.geomspace(reach / 1000, reach, 100)
    narrowest = np.inf
    for level in levels:
        half_widths = (offsets * (field.beside_straight_line(offsets, level.column) > level.risk)).max(axis=1)
        half_width = half_widths[half_widths > 0].min(initial=np.inf)
        if half_width < finest:
            notes.note(
                f"In places the contour of {level.risk:g} a year lies within {finest:.2g} m of the pipe. "
                "The map may show it with gaps there; the risk at receptors is not affected."
            )
        narrowest = min(narrowest, half_width)
    return float(min(usual, max(narrowest, finest)))


def _tiles(legs: Legs, reach_m: float, cell_m: float) -> Iterator[Array]:
    """Yield the nodes of a batch of tiles, shaped as (tile, row, column, x and y).

    The nodes on the border of two tiles are in both.
    """
    squares = legs.squares_near(reach_m + cell_m, _CELLS_IN_TILE * cell_m)[0]
    tiles = squares[np.unique(square_keys(squares), return_index=True)[1]]
    steps = np.arange(_CELLS_IN_TILE + 1)
    within_tile = np.stack(np.meshgrid(steps, steps), axis=-1)
    for first in range(0, len(tiles), _TILES_AT_ONCE):
        progress.report("Contours", first / len(tiles))
        yield (tiles[first : first + _TILES_AT_ONCE, None, None] * _CELLS_IN_TILE + within_tile) * cell_m


def _crossings(nodes: Array, risks: Array, level: float) -> _Crossings | None:
    inside = risks > level
    if not inside.any():
        return None
    # The tiles are stacked into one tall grid. A row of NaN after each ends the lines there.
    stacked = np.pad(inside.astype(float), ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    generator = contour_generator(
        z=stacked.reshape(-1, stacked.shape[2]), corner_mask=False, line_type=LineType.ChunkCombinedOffset
    )
    # Between a 1 and a 0, the line for one half passes through the very middle of a cell's side.
    (middles,), (line_starts,) = cast("LineReturn_ChunkCombinedOffset", generator.lines(0.5))
    if middles is None or line_starts is None:
        return None
    columns, stacked_rows = np.array([np.floor(middles.T), np.ceil(middles.T)], np.intp).swapaxes(0, 1)
    tiles, rows = np.divmod(stacked_rows, stacked.shape[1])
    ends = np.ravel_multi_index((tiles, rows, columns), inside.shape)
    ends = np.where(inside.take(ends[0]), ends, ends[::-1])
    line_numbers = np.arange(len(line_starts) - 1).repeat(np.diff(line_starts))
    return _Crossings(nodes.reshape(-1, 2).take(ends, axis=0), risks.take(ends), line_numbers)


def _enclosed(lines: list[shapely.LineString], tolerance_m: float) -> shapely.MultiPolygon:
    """A side on the border of two tiles gets the same point in both, so the lines join into rings."""
    if not lines:
        return shapely.MultiPolygon()
    rings = shapely.line_merge(shapely.multilinestrings(lines))
    simpler = shapely.simplify(rings, tolerance_m, preserve_topology=False)
    area = shapely.build_area(simpler if shapely.is_simple(simpler) else rings)
    return shapely.MultiPolygon([each for each in shapely.get_parts(area) if not each.is_empty])


def _bisected(field: RiskField, level: Level, sides: _Crossings, cell_m: float) -> Array:
    """Return the point on each side at which the risk equals the level."""
    ends, risks, each = sides.ends, sides.risks, np.arange(sides.risks.shape[1])
    for _ in range(max(int(np.ceil(np.log2(cell_m / _BISECT_TO_M))), _FEWEST_BISECTIONS)):
        middles = (ends[0] + ends[1]) / 2
        risk = field.at(middles)[level.column]
        replaced = (risk <= level.risk).astype(np.intp)
        ends[replaced, each], risks[replaced, each] = middles, risk
    share = ((risks[0] - level.risk) / (risks[0] - risks[1])).clip(_OFF_NODE, 1 - _OFF_NODE)
    return np.asarray(ends[0] + (ends[1] - ends[0]) * share[:, None])
