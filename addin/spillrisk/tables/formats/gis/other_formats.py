"""Name the map formats that are not read, so that the user hears what to do with one."""

import re

from spillrisk.errors import InputError

_BY_START = {
    "GPX": rb"<gpx\b",
    "OpenStreetMap's own XML": rb"<osm\b",
    "GML": rb"""xmlns(:\w+)?=["']http://www\.opengis\.net/gml""",
    "OpenStreetMap's own PBF": rb"\A.{6}OSMHeader",
    "FlatGeobuf": rb"\Afgb.fgb",
    "a CAD drawing": rb"\A(AC10\d\d\x00|(999\r?\n[^\n]*\n)? *0\r?\nSECTION\r?\n)",
    "a MapInfo table": rb"\A!table\b",
}
BY_JSON_KEY = {"spatialReference": "Esri JSON", "arcs": "TopoJSON", "elements": "Overpass JSON"}
FILE_GEODATABASE = "an Esri file geodatabase"


def not_read(name: str, kind: str) -> InputError:
    return InputError(
        f"{name} is {kind}, which is not read. Export it as GeoPackage, GeoJSON, KML or a shapefile. "
        "A GIS such as QGIS can convert most formats."
    )


def refuse_other_formats(start: bytes, name: str) -> None:
    is_markup = start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and b"opengis.net/kml" not in start
    for kind, pattern in _BY_START.items():
        if (is_markup or pattern.startswith(rb"\A")) and re.search(pattern, start, re.DOTALL):
            raise not_read(name, kind)
