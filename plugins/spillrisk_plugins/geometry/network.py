"""Join lines, drawn in any order and direction, into the parts of one route.

A line's rows are x, y and height. The ends of line i are numbered 2i (its start) and 2i + 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError, listing
from spillrisk_plugins.geometry.overlaps import SAME_PLACE_M, along, without_overlaps
from spillrisk_plugins.geometry.projection import Projection
from spillrisk_plugins.geometry.route import Route

WIDEST_GAP_M = 100.0
_WIDEST_OPEN_GAP_M = 1000.0
_FACING = np.cos(np.radians(45))
_HEADING_OVER_M = 50.0
_TURNING_BACK = np.cos(np.radians(135))
_SLIGHT_OVERLAP_M = 25.0
_GAPS_LISTED = 20


def join_lines(
    lines: list[Array], names: list[str], start_m: float = 0.0, projection: Projection | None = None
) -> Route:
    """Return one route, with its longest part first. Pipe that is drawn twice counts once.

    >>> lines = [np.array([[0, 0, 0], [500, 0, 0]]), np.array([[900, 0, 0], [500, 0, 0]])]
    >>> join_lines(lines, ["", ""]).part_edges.tolist()
    [0.0, 900.0]
    """
    lines, names = _distinct(lines, names)
    lengths = np.array([along(line)[-1] for line in lines])
    ends = _Ends.of(lines, lengths)
    joined_to = _joints(ends)
    _warn_of_open_gaps(ends, joined_to, projection)
    chains = [_directed(chain, lengths) for chain in _chains(joined_to)]
    chains.sort(key=lambda chain: -lengths[chain // 2].sum())
    parts, gaps = zip(*(_end_to_end(lines, chain) for chain in chains), strict=True)
    points, firsts = np.vstack(parts), np.cumsum([0, *map(len, parts[:-1])])
    route = Route(
        points[:, :2].copy(),
        start_m,
        tuple(firsts[1:].tolist()),
        projection,
        points[:, 2],
        tuple(names[max(chain // 2, key=lambda line: lengths[line])] for chain in chains),
    )
    _note_gaps(route, [first + leg for first, legs in zip(firsts, gaps, strict=True) for leg in legs])
    if len(named := list(dict.fromkeys(filter(None, route.names)))) > 1:
        notes.warn(
            f"The route holds {len(named):,} pipelines, which are studied together: {listing(named, 4)}. "
            f'To study one of a GIS file, give --where name="{named[0]}".',
            rank=1,
        )
    return route


def _distinct(lines: list[Array], names: list[str]) -> tuple[list[Array], list[str]]:
    moving = [line[np.append(True, np.diff(line[:, :2], axis=0).any(axis=1))] for line in lines]
    drawn = [at for at, line in enumerate(moving) if len(line) > 1]
    if not drawn:
        raise InputError("route has no length: the rows of each part are all at one place.")
    if no_length := len(lines) - len(drawn):
        notes.note(f"Lines of the route that have no length are left out ({no_length:,} in all).")
    left = without_overlaps([moving[at].astype(np.float64) for at in drawn])
    kept = [(line, names[at]) for at, pieces in zip(drawn, left, strict=True) for line in pieces]
    twice = sum(along(moving[at])[-1] for at in drawn) - sum(along(line)[-1] for line, _ in kept)
    drawn_twice = f"{twice:,.0f} m of the route is drawn twice, and counts once."
    if twice > _SLIGHT_OVERLAP_M:
        advice = "If two pipes share that route, draw them apart, or give it a rate_factor of 2 on Stretches."
        notes.warn(f"{drawn_twice} {advice}", rank=2)
    elif twice > SAME_PLACE_M:
        notes.note(drawn_twice)
    return [line for line, _ in kept], [name for _, name in kept]


@dataclass(frozen=True)
class _Ends:
    points: Array
    headings: Array
    """The unit vector in which each line would run on."""
    connected: NDArray[np.bool_]
    """Whether it touches another line, anywhere."""

    @classmethod
    def of(cls, lines: list[Array], lengths: Array) -> "_Ends":
        points = np.array([line[at, :2] for line in lines for at in (0, -1)])
        shapes = np.array([shapely.linestrings(line[:, :2]) for line in lines], dtype=object)
        inward = np.minimum(_HEADING_OVER_M, lengths / 2)
        inner = shapely.line_interpolate_point(shapes.repeat(2), np.column_stack([inward, -inward]).ravel())
        headings = points - shapely.get_coordinates(inner)
        headings /= np.maximum(np.hypot(*headings.T), 1e-9)[:, None]
        end, line = shapely.STRtree(shapes).query(shapely.points(points), "dwithin", SAME_PLACE_M)
        return cls(points, headings, np.isin(np.arange(len(points)), end[end // 2 != line]))

    def pairs(self, within_m: float) -> tuple[NDArray[np.intp], NDArray[np.intp], Array]:
        """Return the ends that lie near each other, and the gap between them."""
        from scipy.spatial import KDTree

        one, other = KDTree(self.points).query_pairs(within_m, output_type="ndarray").T
        return one, other, np.hypot(*(self.points[one] - self.points[other]).T)


def _joints(ends: _Ends) -> NDArray[np.intp]:
    """Return the end that each end is joined to, or -1. Nearer ends go first, and then the straightest."""
    one, other, gap = ends.pairs(WIDEST_GAP_M + 0.05)
    straightness = -np.einsum("ij,ij->i", ends.headings[one], ends.headings[other])
    touching = gap <= SAME_PLACE_M
    # No pipe is missing between the ends of twin lines, nor between two branches that both reach their main.
    possible = touching | ((straightness > _TURNING_BACK) & ~(ends.connected[one] & ends.connected[other]))
    order = np.lexsort([other, one, -straightness, np.where(touching, 0, gap)])
    joined_to = np.full(len(ends.points), -1, dtype=np.intp)
    far_end = np.arange(len(ends.points)) ^ 1  # Of the run that each free end belongs to. No run may close.
    for a, b in np.column_stack([one, other])[order[possible[order]]].tolist():
        if joined_to[a] < 0 and joined_to[b] < 0 and far_end[a] != b:
            joined_to[a], joined_to[b] = b, a
            first, last = far_end[a], far_end[b]
            far_end[first], far_end[last] = last, first
    return joined_to


def _warn_of_open_gaps(ends: _Ends, joined_to: NDArray[np.intp], projection: Projection | None) -> None:
    """Two loose ends that point at each other are likely to lack the pipe between them."""
    one, other, gap = ends.pairs(_WIDEST_OPEN_GAP_M)
    across, loose = ends.points[other] - ends.points[one], (joined_to < 0) & ~ends.connected
    facing = np.minimum(
        (ends.headings[one] * across).sum(axis=1), -(ends.headings[other] * across).sum(axis=1)
    )
    if (found := loose[one] & loose[other] & (facing > _FACING * gap) & (gap > SAME_PLACE_M)).any():
        places = _places(ends.points[one[found]], projection)
        each = (f"{width:,.0f} m at {place}" for width, place in zip(gap[found], places, strict=True))
        notes.warn(
            f"The route has gaps that are not bridged: {listing(each, 3)}. If there is pipe in them, draw "
            "it, or its risk is missed.",
            rank=2,
        )


def _chains(joined_to: NDArray[np.intp]) -> Iterator[NDArray[np.intp]]:
    """Yield each run of joined lines, as the ends at which they are entered."""
    exits = set()
    for start in np.flatnonzero(joined_to < 0).tolist():
        if start not in exits:
            chain = [start]
            while (following := int(joined_to[chain[-1] ^ 1])) >= 0:
                chain.append(following)
            exits.add(chain[-1] ^ 1)
            yield np.array(chain, dtype=np.intp)


def _directed(chain: NDArray[np.intp], lengths: Array) -> NDArray[np.intp]:
    """Lines that are listed in order are followed in that order; others the way most of them are drawn."""
    steps = np.diff(chain // 2)
    if len(steps) and ((steps > 0).all() or (steps < 0).all()):
        forward = steps[0] > 0
    else:
        forward = lengths[chain // 2] @ np.where(chain % 2, -1, 1) >= 0
    return chain if forward else chain[::-1] ^ 1


def _end_to_end(lines: list[Array], chain: NDArray[np.intp]) -> tuple[Array, list[int]]:
    """Return the points of a chain, and the legs among them that bridge a gap."""
    pieces = [lines[entry // 2][:: -1 if entry % 2 else 1] for entry in chain]
    points, joints = np.vstack(pieces), np.cumsum([len(piece) for piece in pieces])[:-1] - 1
    steps = np.hypot(*np.diff(points[:, :2], axis=0).T)
    kept = np.append(steps > 1e-3, True) | ~np.isin(np.arange(len(points)), joints)
    return points[kept], (kept.cumsum() - 1)[joints[steps[joints] > SAME_PLACE_M]].tolist()


def _note_gaps(route: Route, legs: list[int]) -> None:
    if not legs:
        return
    starts, widths = route.chainages[legs], np.diff(route.chainages)[legs]
    places = _places(route.points[legs], route.projection)
    each = (
        f"{widths[at]:.0f} m at chainage {starts[at]:,.0f} m ({places[at]})" for at in np.argsort(-widths)
    )
    what = "A gap in the route is" if len(legs) == 1 else f"{len(legs):,} gaps in the route are"
    notes.note(f"{what} bridged with straight pipe: {listing(each, _GAPS_LISTED)}.")


def _places(points: Array, projection: Projection | None) -> list[str]:
    if projection:
        return [f"longitude {x:.5f} and latitude {y:.5f}" for x, y in projection.to_degrees(points)]
    return [f"x {x:,.0f} and y {y:,.0f}" for x, y in points]
