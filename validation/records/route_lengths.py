"""The lengths of real routes on our plan, beside their lengths on the ellipsoid."""

import json
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pandas as pd
import shapely
from pyproj import Geod

from spillrisk import notes
from spillrisk.tables.columns import InputTable
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.reader import read_table
from spillrisk_plugins.geometry.places import ROUTE_FIELDS, read_route
from validation.rows import table

TITLE = "Lengths of real routes"
_FILES = Path(__file__).resolve().parents[3] / "shared" / "data" / "gis"
_ROUTE = InputTable("route", "Route", "", ROUTE_FIELDS)
_AGREES_WITHIN = 0.01
_METHOD = """\
Each route is read, joined and laid on the plan as a study does it. The reference is the geodesic length of
all its lines on the WGS 84 ellipsoid. Geoscience Australia's file gives one route for each name.
"""


class Measured(NamedTuple):
    name: str
    reference_km: float
    km: float
    parts: int
    findings: str


def _measure(name, path, reference_km):
    with notes.collect() as made:
        route = read_route(read_table([path], _ROUTE, ReadOptions()))
    return Measured(name, reference_km, route.length_m / 1000, len(route.parts), " ".join(made.warnings))


def measured(folder):
    """Yield Global Energy Monitor's routes."""
    for name, km in pd.read_csv(folder / "routes" / "lengths.csv").to_numpy():
        yield _measure(name, folder / "routes" / name, km)


def _australian(folder):
    by_name = defaultdict(list)
    for feature in json.loads((folder / "australia_gas_pipelines.geojson").read_bytes())["features"]:
        if feature["geometry"]:
            by_name[feature["properties"]["NAME"]].append(feature["geometry"])
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "route.geojson")
        for name, lines in by_name.items():
            path.write_text(json.dumps({"type": "GeometryCollection", "geometries": lines}))
            metres = Geod(ellps="WGS84").geometry_length(shapely.from_geojson(path.read_text()))
            yield _measure(name, path, metres / 1000)


def _row(source, routes):
    errors = [route.km / route.reference_km - 1 for route in routes]
    apart = [
        (route, error) for route, error in zip(routes, errors, strict=True) if abs(error) > _AGREES_WITHIN
    ]
    doubled = sum(error < 0 and "drawn twice" in route.findings for route, error in apart)
    bridged = sum(error > 0 and "bridged with" in route.findings for route, error in apart)
    networks = sum(route.parts > 1 for route in routes)
    counts = [
        len(routes),
        networks,
        len(routes) - len(apart),
        doubled,
        bridged,
        len(apart) - doubled - bridged,
    ]
    return [source, *(f"{count:,}" for count in counts)]


def section():
    monitor = list(measured(_FILES))
    rows = [_row("Global Energy Monitor", monitor), _row("Geoscience Australia", list(_australian(_FILES)))]
    headers = [
        *("Source", "Routes", "In several parts", f"Within {_AGREES_WITHIN:.0%}"),
        *("Shorter: pipe is drawn twice", "Longer: gaps are bridged", "Not explained"),
    ]
    worst = max(abs(route.km / route.reference_km - 1) for route in monitor)
    reading = f"The largest difference among Global Energy Monitor's routes is {worst:.2%}."
    return f"{_METHOD}\n{table(headers, rows)}\n\n{reading}"
