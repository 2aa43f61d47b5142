"""From a map in plan metres to valid shapes in longitude and latitude."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError
from spillrisk.study.maps import Map, MapLayer
from spillrisk.tables.formats.gis.shapes import repaired

# A viewer joins points straight in degrees. Over this length that strays by centimetres.
_LONGEST_EDGE_M = 1000.0
_DECIMALS = 7

Shapes = NDArray[np.object_]


@dataclass(frozen=True)
class EarthMap:
    title: str
    description: str
    """The study's conclusion, as plain text."""
    layers: Sequence[MapLayer]
    """In degrees. The attributes start with `layer`."""


def on_the_earth(plan: Map, is_blocked: bool = False) -> list[MapLayer]:
    """Under a blocker every feature says so, since a GIS shows nothing of a file but its features."""
    if plan.to_degrees is None:
        raise InputError(
            "its route is in plain metres, so it has no place on the earth. Give the route as a GIS file, or "
            "as longitude and latitude with no x_m and y_m, and run it again."
        )
    layers = []
    for layer in plan.layers:
        shapes = _in_degrees(np.array(layer.shapes, dtype=object), plan.to_degrees)
        attributes = layer.attributes.reset_index(drop=True)
        attributes.insert(0, "layer", layer.name)
        if is_blocked:
            attributes["blocker"] = f"{notes.CANNOT_BE_JUDGED} see the workbook's Summary."
        if (drawn := ~shapely.is_empty(shapes)).any():
            layers.append(replace(layer, shapes=list(shapes[drawn]), attributes=attributes[drawn]))
    return layers


def records(attributes: pd.DataFrame) -> Iterator[dict[str, object]]:
    """Yield each row's filled cells as plain Python values."""
    filled = attributes.replace([np.inf, -np.inf], np.nan)
    columns = [column.astype(object).where(column.notna(), None).tolist() for _, column in filled.items()]
    names = list(map(str, attributes))
    for row in zip(*columns, strict=True):
        yield {name: value for name, value in zip(names, row, strict=True) if value is not None}


def _in_degrees(shapes: Shapes, to_degrees: Callable[[Array], Array]) -> Shapes:
    if not shapely.get_type_id(shapes).any():
        return np.asarray(shapely.points(to_degrees(shapely.get_coordinates(shapes)).round(_DECIMALS)))
    shapes = shapely.segmentize(shapes, _LONGEST_EDGE_M)
    corners, of = shapely.get_coordinates(shapes, return_index=True)
    degrees = to_degrees(corners)
    first = degrees[np.searchsorted(of, of), 0]
    degrees[:, 0] -= 360 * np.round((degrees[:, 0] - first) / 360)
    shapes = repaired(shapely.set_coordinates(shapes, degrees))
    for at in np.unique(of[np.abs(degrees[:, 0]) > 180]):
        shapes[at] = _cut_at_the_antimeridian(shapes[at])
    return np.asarray(shapely.orient_polygons(shapely.set_precision(shapes, 10.0**-_DECIMALS)))


def _cut_at_the_antimeridian(shape: shapely.Geometry) -> shapely.Geometry:
    from shapely.affinity import translate

    world, dimension = shapely.box(-180, -90, 180, 90), shapely.get_dimensions(shape)
    pieces = shapely.get_parts(
        [shapely.intersection(translate(shape, turn), world) for turn in (-360, 0, 360)]
    )
    pieces = pieces[(shapely.get_dimensions(pieces) == dimension) & ~shapely.is_empty(pieces)]
    return (shapely.MultiPoint, shapely.MultiLineString, shapely.MultiPolygon)[dimension](list(pieces))
