"""The outlines of large buildings, and points that stand for their pieces."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from spillrisk.addresses import row_name
from spillrisk.arrays import Array
from spillrisk.errors import InputError
from spillrisk.tables.formats.gis.shapes import repaired
from spillrisk_plugins.geometry.places import Where
from spillrisk_plugins.geometry.route import Route

_SMALLEST_PIECE_M = 15.0
_PIECES_IN_DISTANCE = 8
_WIDEST_M = 20_000

Shapes = NDArray[np.object_]


@dataclass(frozen=True)
class Pieces:
    """In the order of their outlines. The first of each outline is the one nearest the route."""

    outline: NDArray[np.intp]
    points: Array
    shares: Array
    """Of the outline's area."""


def outlines_on_plan(texts: pd.Series, places: Array, route: Route, where: Where = row_name) -> Shapes:
    """Return polygons on the plan, from WKT in metres east and north of each place."""
    shapes = shapely.from_wkt(texts.to_numpy(dtype=object), on_invalid="ignore")
    with np.errstate(invalid="ignore"):
        sound = (shapely.get_dimensions(shapes) == 2) & (
            np.abs(shapely.bounds(shapes)).max(axis=1) < _WIDEST_M
        )
    shapes[sound] = repaired(shapes[sound])
    if not (sound := sound & (shapely.area(shapes) > 0)).all():
        raise InputError(
            f"{where('receptors', texts.index[~sound][0], 'outline')}: it is not an outline. Clear it, or "
            "give metres from the receptor's place: POLYGON ((-40 -10, 40 -10, 40 10, -40 10, -40 -10))."
        )
    corners, of = shapely.get_coordinates(shapes, return_index=True)
    north = route.projection.north(places)[of] if route.projection else np.array([[0.0, 1.0]])
    east = north[:, ::-1] * [1, -1]
    return np.asarray(
        shapely.set_coordinates(shapes, places[of] + corners[:, :1] * east + corners[:, 1:] * north)
    )


def split_outlines(outlines: Shapes, route: Route) -> Pieces:
    """Halve each outline until its pieces are at most 15 m across, or an eighth of their distance away.

    An outline that is small enough already is left out.
    """
    shapes, of = outlines, np.arange(len(outlines))
    done: list[Array] = []
    while len(shapes):
        bounds, centres = shapely.bounds(shapes), shapely.get_coordinates(shapely.centroid(shapes))
        distance = route.nearest(centres)[1]
        across = (bounds[:, 2:] - bounds[:, :2]).max(axis=1)
        small = across <= np.maximum(_SMALLEST_PIECE_M, distance / _PIECES_IN_DISTANCE)
        kept = small & (shapes is not outlines)
        done.append(np.column_stack([of, centres, shapely.area(shapes), distance])[kept])
        halves = shapely.intersection(np.tile(shapes[~small], 2), shapely.box(*_halves(bounds[~small]).T))
        filled = shapely.area(halves) > 0
        shapes, of = halves[filled], np.tile(of[~small], 2)[filled]
    return _in_order(np.vstack(done), outlines)


def _halves(bounds: Array) -> Array:
    """Return the lower halves of the boxes, cut across their longer side, and then the upper halves."""
    rows, axis = np.arange(len(bounds)), (bounds[:, 2:] - bounds[:, :2]).argmax(axis=1)
    lower, upper = bounds.copy(), bounds.copy()
    lower[rows, axis + 2] = upper[rows, axis] = (bounds[rows, axis] + bounds[rows, axis + 2]) / 2
    return np.vstack([lower, upper])


def _in_order(pieces: Array, outlines: Shapes) -> Pieces:
    of, points, area, distance = pieces[:, 0].astype(np.intp), pieces[:, 1:3], pieces[:, 3], pieces[:, 4]
    # Along a wall that runs beside the route, the middle piece is taken for the nearest.
    from_centre = np.hypot(*(points - shapely.get_coordinates(shapely.centroid(outlines))[of]).T)
    order = np.lexsort([distance + from_centre / 100, of])
    return Pieces(of[order], points[order], (area / np.bincount(of, area)[of])[order])
