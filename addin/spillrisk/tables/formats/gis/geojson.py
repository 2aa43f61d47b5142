"""Read GeoJSON. GDAL is not used: it fetches a coordinate system that a file links to."""

import json
import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, product
from typing import Any

import numpy as np
import shapely

from spillrisk import notes
from spillrisk.errors import InputError, located
from spillrisk.tables.formats.gis.layers import Layer, Properties, Shapes, layer_name
from spillrisk.tables.formats.gis.other_formats import BY_JSON_KEY, not_read
from spillrisk.tables.formats.gis.rows import feature_grid
from spillrisk.tables.formats.grids import Grid
from spillrisk.tables.options import ReadOptions

_KINDS = {multi + kind for multi in ("", "Multi") for kind in ("Point", "LineString", "Polygon")}
_CODE = re.compile(r"\b(EPSG|ESRI)\b.*?(\d+)\s*$", re.IGNORECASE)
_NEXT_DOCUMENT = re.compile(r"[^\s,\x1e]")
_LIMIT_REACHED = "exceededTransferLimit"
_TAKEN = {"type": "Feature", "taken": True}
_MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


def geojson_grid(text: str, name: str) -> Grid:
    """Return a row for each vertex of a line, or for each point or polygon."""
    return feature_grid([geojson_layer(text, name)], name, ReadOptions(), None)


def geojson_layer(text: str, name: str) -> Layer:
    """Read a collection, a feature or a geometry; or several, in a list or one to a line."""
    features = _Features()
    try:
        with located(name), np.errstate(invalid="ignore"):
            documents = list(_documents(text, features))
        for document, key in product(documents, BY_JSON_KEY):
            if key in document:
                raise not_read(name, BY_JSON_KEY[key])
        with located(name), np.errstate(invalid="ignore"):
            collections: list[dict[str, Any]] = []
            items = list(_items(documents, collections))
            features.complete(items)
            crs = _one_crs(collections or items[:1])
            shapes = features.shapes()
        _block_if_partial(collections, name)
        return Layer(layer_name(name), shapes, features.properties.columns(), crs, True)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}: line {error.lineno} is not valid JSON ({error.msg}). Export it again."
        ) from None
    except _MALFORMED:
        raise InputError(f"{name}: it is JSON, but not valid GeoJSON. Export it as GeoJSON or CSV.") from None


def _documents(text: str, features: "_Features") -> Iterator[Any]:
    decoder, end = json.JSONDecoder(parse_int=float, object_hook=features.take), 0
    while start := _NEXT_DOCUMENT.search(text, end):
        document, end = decoder.raw_decode(text, start.start())
        yield from document if isinstance(document, list) else [document]


def _items(members: list[Any], collections: list[dict[str, Any]]) -> Iterator[Any]:
    """Yield the features, and gather the collections that hold them."""
    for member in members:
        if member is not _TAKEN and member["type"] == "FeatureCollection":
            collections.append(member)
            yield from _items(member["features"], collections)
        else:
            yield member


def _block_if_partial(collections: list[dict[str, Any]], name: str) -> None:
    """A map server sends only so many features at once, and says so where nobody looks."""
    for each in collections:
        about = each.get("properties")
        cut = each.get(_LIMIT_REACHED) or (isinstance(about, dict) and about.get(_LIMIT_REACHED))
        total = each.get("numberMatched", each.get("totalFeatures"))
        if cut or (isinstance(total, float) and total > len(each["features"])):
            notes.block(
                "partial_download",
                f"{name} says that its server sent only some of the features that were asked for.",
                "Download the rest, or accept this if you have given them in other files.",
            )


def _one_crs(documents: list[dict[str, Any]]) -> str | None:
    declared = {crs for document in documents if (crs := _crs(document))}
    if len(declared) > 1:
        raise InputError("its collections are in different coordinate systems. Export each to its own file.")
    return declared.pop() if declared else None


def _crs(document: dict[str, Any]) -> str | None:
    """Only a code is taken: other text could name a file or an address to fetch."""
    if not (member := document.get("crs")):
        return None
    properties = {"name": member} if isinstance(member, str) else member.get("properties") or {}
    if isinstance(code := properties.get("code"), float):
        return f"EPSG:{code:.0f}"
    text = str(properties.get("name") or properties.get("href") or member)
    if found := re.search(r"(CRS\d+)H?\s*$", text[:200].upper()):
        return f"OGC:{found[1]}"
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
