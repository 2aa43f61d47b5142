"""GeoJSON as a table: a row for each vertex of a line, or for each point or polygon."""

import json
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from spillrisk.errors import InputError, check_limit, located
from spillrisk.tables.formats.grids import MOST_ROWS, Grid, Row
from spillrisk.tables.raw import header_key

_COORDINATES = ("longitude", "latitude")
_JOIN_DEGREES = 1e-5  # About a metre.
_MOST_BYTES = 100_000_000

Point = tuple[float, float]
Part = tuple[int, list[Point], dict[str, Any]]
"""A feature's number, some of its points, and its properties."""


def geojson_grid(text: str, name: str) -> Grid:
    check_limit(f"{name}: bytes of GeoJSON", len(text), _MOST_BYTES, "Export only the features needed.")
    with located(name):
        try:
            parts = _parts(json.loads(text, parse_int=float))
        except InputError:
            raise
        except json.JSONDecodeError as error:
            raise InputError(
                f"line {error.lineno} is not valid JSON ({error.msg}). Export it again."
            ) from None
        except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
            raise InputError("it is JSON, but not sound GeoJSON. Export it as GeoJSON or CSV.") from None
    keys = dict.fromkeys(key for _, _, properties in parts for key in properties)
    # The geometry is what counts where a property repeats it.
    names = [key for key in keys if header_key(key) not in _COORDINATES]

    def rows() -> Iterator[Row]:
        yield 0, [*_COORDINATES, *names]
        for number, points, properties in parts:
            values = [properties.get(key) for key in names]
            cells = [json.dumps(value) if isinstance(value, list | dict) else value for value in values]
            for point in points:
                yield number, [*point, *cells]

    return Grid(name, rows, row_word="feature")


def _parts(document: Any) -> list[Part]:
    system = str((document.get("crs") or {}).get("properties", {}).get("name", "CRS84"))
    if not system.upper().endswith(("CRS84", ":4326", ":4269", ":4258", ":4283", ":4617")):
        raise InputError(f"its coordinates are in {system}. Export it as longitude and latitude (WGS 84).")
    features = document["features"] if document["type"] == "FeatureCollection" else [document]
    lines: list[Part] = []
    places: list[Part] = []
    for number, feature in enumerate(features, 1):
        with located(f"feature {number}"):
            geometry = feature["geometry"] if feature["type"] == "Feature" else feature
            if not geometry or geometry.get("coordinates") == []:
                raise InputError("it has no position. Give it one, or delete it.")
            into = lines if geometry["type"].endswith("LineString") else places
            into += [(number, points, dict(feature.get("properties") or {})) for points in _points(geometry)]
    if lines and places:
        raise InputError("it holds both lines and points or polygons. Export each to a file of its own.")
    count = sum(len(points) for _, points, _ in lines or places)
    check_limit("points", count, MOST_ROWS, "Simplify it, or export a part.")
    return _joined(lines) if lines else places


def _points(geometry: Any) -> list[list[Point]]:
    kind = geometry["type"]
    if kind.removeprefix("Multi") not in ("Point", "LineString", "Polygon"):
        raise InputError(f"a {kind} cannot be read. Export lines, points or polygons.")
    members = geometry["coordinates"] if kind.startswith("Multi") else [geometry["coordinates"]]
    if kind.endswith("Point"):
        return [[_point(member) for member in members]]
    if kind.endswith("LineString"):
        return [[_point(position) for position in member] for member in members]
    return [[_centroid(members)]]


def _point(position: Any) -> Point:
    longitude, latitude = float(position[0]), float(position[1])
    if not (abs(longitude) <= 180 and abs(latitude) <= 90):
        raise InputError(
            f"({longitude:g}, {latitude:g}) is not a longitude followed by a latitude. Export it in WGS 84."
        )
    return longitude, latitude


def _centroid(polygons: Any) -> Point:
    # Measured from a corner: a building is tiny beside its coordinates.
    corner = np.array(_point(polygons[0][0][0]))
    area, moment = 0.0, np.zeros(2)
    for polygon in polygons:
        for at, ring in enumerate(polygon):
            start = np.array([_point(position) for position in ring]) - corner
            end = np.roll(start, -1, axis=0)
            cross = start[:, 0] * end[:, 1] - end[:, 0] * start[:, 1]
            cross *= np.sign(cross.sum()) * (-1 if at else 1)  # Later rings are holes.
            area += cross.sum()
            moment += cross @ (start + end) / 3
    longitude, latitude = corner + (moment / area if area else 0)
    return float(longitude), float(latitude)


def _joined(lines: list[Part]) -> list[Part]:
    """Run the lines end to end. A shared vertex takes the properties of the line that leaves it."""

    def meets(point: Point, points: list[Point]) -> bool:
        return any(math.dist(point, end) <= _JOIN_DEGREES for end in (points[0], points[-1]))

    if len(lines) > 1 and not meets(lines[0][1][-1], lines[1][1]):
        lines[0][1].reverse()
    for (_, before, _), (number, points, _) in pairwise(lines):
        joint = before.pop()
        if not meets(joint, points):
            raise InputError(
                f"a line of feature {number} does not start where the one before it ends. "
                "Merge the parts into one line, or give each a file of its own."
            )
        if math.dist(joint, points[0]) > _JOIN_DEGREES:
            points.reverse()
    return lines
