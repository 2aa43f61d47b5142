"""Read GeoJSON. GDAL is not used: it fetches a coordinate system that a file links to."""

import json
import re
from array import array
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
import shapely

from spillrisk.errors import InputError, located
from spillrisk.tables.formats.gis.layers import Layer, Properties, Shapes, layer_name
from spillrisk.tables.formats.gis.rows import feature_grid
from spillrisk.tables.formats.grids import Grid
from spillrisk.tables.options import ReadOptions

_KINDS = {multi + kind for multi in ("", "Multi") for kind in ("Point", "LineString", "Polygon")}
_CODE = re.compile(r"\b(EPSG|ESRI)\b.*?(\d+)\s*$", re.IGNORECASE)
_TAKEN = {"type": "Feature", "taken": True}
_MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


def geojson_grid(text: str, name: str) -> Grid:
    """Return a row for each vertex of a line, or for each point or polygon."""
    return feature_grid([geojson_layer(text, name)], name, ReadOptions(), None)


def geojson_layer(text: str, name: str) -> Layer:
    features = _Features()
    with located(name):
        try:
            document = json.loads(text, parse_int=float, object_hook=features.take)
            crs = _crs(document)
            if "spatialReference" in document:
                raise InputError("it is Esri JSON, not GeoJSON. Export it as GeoJSON, or ask for f=geojson.")
            if document["type"] == "FeatureCollection":
                features.complete(document["features"])
            else:
                features.complete([document])
            return Layer(layer_name(name), features.shapes(), features.properties.columns(), crs, True)
        except InputError:
            raise
        except json.JSONDecodeError as error:
            raise InputError(
                f"line {error.lineno} is not valid JSON ({error.msg}). Export it again."
            ) from None
        except _MALFORMED:
            raise InputError("it is JSON, but not valid GeoJSON. Export it as GeoJSON or CSV.") from None


def _crs(document: dict[str, Any]) -> str | None:
    """Only a code is taken: other text could name a file or an address to fetch."""
    if not (member := document.get("crs")):
        return None
    properties = member.get("properties") or {}
    if isinstance(code := properties.get("code"), float):
        return f"EPSG:{code:.0f}"
    text = str(properties.get("name") or properties.get("href") or member)
    if found := re.search(r"CRS\d+\s*$", text[:200].upper()):
        return f"OGC:{found[0].strip()}"
    found = _CODE.search(text[:200]) if "name" in properties else None
    return f"{found[1]}:{found[2]}".upper() if found else f"not a code: {text[:80]}"


class _Features:
    """Takes each feature as the parser finishes it, so that a large file's lists are never all in memory.

    Points and plain outlines, which come by the million, are kept as bare numbers and built together.
    """

    def __init__(self) -> None:
        self.properties = Properties()
        self._count = 0
        self._others: dict[int, shapely.Geometry] = {}
        self._points, self._point_at = array("d"), array("q")
        self._rings, self._ring_at, self._ring_sizes = array("d"), array("q"), array("q")

    def take(self, item: dict[str, Any]) -> dict[str, Any]:
        has_geometry, has_properties = "geometry" in item, "properties" in item
        is_named = item.get("type") == "Feature"
        if has_geometry + has_properties + is_named < 2:
            return item
        try:
            if geometry := item.get("geometry"):
                self._add(geometry)
            self.properties.add(self._count, (item.get("properties") or {}).items())
        except (*_MALFORMED, shapely.errors.ShapelyError):
            raise InputError(f"feature {self._count + 1} is not valid GeoJSON. Export it again.") from None
        self._count += 1
        return {**_TAKEN, "crs": item["crs"]} if "crs" in item else _TAKEN

    def complete(self, items: list[Any]) -> None:
        """Take bare geometries that stand in the place of features, and check that none was passed over."""
        if not self._count:
            items = [
                self.take({"type": "Feature", "geometry": {"type": each["type"], **each}}) for each in items
            ]
        for number, item in enumerate(items, 1):
            if item is not _TAKEN and "taken" not in item:
                raise InputError(f"feature {number} is not a GeoJSON Feature. Export it again.")
        if len(items) != self._count:
            raise InputError("it has features inside other features. Export it again.")

    def shapes(self) -> Shapes:
        shapes = np.full(self._count, None, dtype=object)
        shapes[np.array(self._point_at)] = shapely.points(np.frombuffer(self._points).reshape(-1, 2))
        if self._ring_at:
            offsets = np.append(0, np.cumsum(self._ring_sizes)), np.arange(len(self._ring_at) + 1)
            corners = np.frombuffer(self._rings).reshape(-1, 2)
            polygons = shapely.from_ragged_array(shapely.GeometryType.POLYGON, corners, offsets)
            shapes[np.array(self._ring_at)] = polygons
        for position, shape in self._others.items():
            shapes[position] = shape
        return shapes

    def _add(self, geometry: dict[str, Any]) -> None:
        kind = geometry["type"]
        coordinates: Any = geometry.get("coordinates") or []
        if kind == "Point" and len(coordinates) == 2 and isinstance(coordinates[0], float):
            self._points.extend(coordinates)
            self._point_at.append(self._count)
        elif kind == "Polygon" and len(coordinates) == 1 and _is_plain(ring := coordinates[0]):
            self._rings.extend(chain.from_iterable(ring))
            self._ring_at.append(self._count)
            self._ring_sizes.append(len(ring))
        else:
            self._others[self._count] = _shape(geometry)


def _is_plain(ring: Sequence[Sequence[float]]) -> bool:
    return (
        len(ring) > 3 and ring[0] == ring[-1] and set(map(len, ring)) == {2} and isinstance(ring[0][0], float)
    )


def _shape(geometry: dict[str, Any]) -> shapely.Geometry:
    kind = geometry["type"]
    if kind == "GeometryCollection":
        return shapely.GeometryCollection([_shape(each) for each in geometry["geometries"] if each])
    if kind not in _KINDS:
        raise ValueError(kind)
    members = geometry["coordinates"] if kind.startswith("Multi") else [geometry["coordinates"]]
    members = [member for member in members or () if member]
    if kind.endswith("Point"):
        return shapely.MultiPoint(_positions(members, 0))
    if kind.endswith("LineString"):
        return shapely.MultiLineString([_positions(member, 2) for member in members])
    rings = [[_positions(ring, 4)[:, :2] for ring in member if ring] for member in members]
    return shapely.MultiPolygon([(outer, holes) for outer, *holes in filter(None, rings)])


def _positions(positions: Sequence[Sequence[Any]], fewest: int) -> np.ndarray[Any, Any]:
    """Heights may be given for only some. Too few positions are repeated, which leaves no length or area."""
    rows = [(each[0], each[1], each[2] if len(each) > 2 else None) for each in positions]
    return np.array(rows + rows[-1:] * (fewest - len(rows)), dtype=np.float64)
