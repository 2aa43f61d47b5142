"""Read KML. GDAL is not used: its builds differ in what they read, and none tells how heights are meant."""

import re
from collections.abc import Iterator
from html import unescape

import numpy as np
import pandas as pd
import shapely
from lxml import etree

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError
from spillrisk.tables.formats.gis.layers import WGS_84, Layer, Properties, layer_name, object_array

Element = etree._Element
_SHAPES = ("{*}Point", "{*}LineString", "{*}LinearRing", "{*}Polygon", "{*}Track", "{*}Model")
_TABLE_ROW = re.compile(r"<t[dh][^<>]*>([^<>]+)</t[dh]>\s*<td[^<>]*>([^<>]*)</td>", re.IGNORECASE)


def kml_layer(data: bytes, name: str) -> Layer:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True, remove_comments=True)
    try:
        root = etree.fromstring(data.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(
            f"{name}: line {error.lineno} is not valid KML ({error.msg}). Export it again."
        ) from None
    shapes: list[object] = []
    folders, properties = [], Properties()
    for position, placemark in enumerate(root.iter("{*}Placemark")):
        try:
            own = list(_shapes(placemark))
            shapes.append(own[0] if len(own) == 1 else shapely.GeometryCollection(own))
        except (ValueError, IndexError, shapely.errors.ShapelyError):
            raise InputError(
                f"{name}: the coordinates of feature {position + 1} (line {placemark.sourceline}) are not "
                "valid. Export it again."
            ) from None
        properties.add(position, _properties(placemark).items())
        names = (each.findtext("{*}name") for each in placemark.iterancestors("{*}Folder"))
        folders.append(next(filter(None, names), layer_name(name)).strip())
    if links := sum(1 for _ in root.iter("{*}NetworkLink")):
        notes.warn(
            f"{name} links to other files ({links:,} in all), and links are not followed. If they hold "
            "features that you need, save those in the file itself.",
            rank=2,
        )
    return Layer(
        layer_name(name), object_array(shapes), properties.columns(), WGS_84, True, pd.Series(folders)
    )


def _properties(placemark: Element) -> dict[str, str | None]:
    """ArcGIS puts a feature's attributes only in a table in its description."""
    rows = _TABLE_ROW.findall(placemark.findtext("{*}description") or "")
    found = {unescape(key).strip(): unescape(value).replace("<Null>", "") for key, value in rows}
    for data in placemark.iter("{*}Data", "{*}SimpleData"):
        found[data.get("name", "")] = data.findtext("{*}value") or data.text or ""
    if title := placemark.findtext("{*}name"):
        found["placemark" if "name" in map(str.lower, found) else "name"] = title
    return {key: value.strip() or None for key, value in found.items() if key}


def _shapes(placemark: Element) -> Iterator[shapely.Geometry]:
    for element in placemark.iter(*_SHAPES):
        kind = etree.QName(element).localname
        if kind == "Polygon":
            outer, holes = (element.findall(f"{{*}}{side}BoundaryIs/*") for side in ("outer", "inner"))
            rings = [ring[:, :2] for ring in map(_positions, outer[:1] + holes) if len(ring) > 2]
            yield shapely.Polygon(rings[0], rings[1:]) if rings else shapely.Polygon()
        elif next(element.iterancestors("{*}Polygon"), None) is None and len(points := _positions(element)):
            if kind in ("Point", "Model"):
                yield shapely.Point(points[0])
            elif kind == "LinearRing":
                yield shapely.Polygon(points[:, :2])
            else:
                yield shapely.LineString(points.repeat(2 if len(points) == 1 else 1, axis=0))


def _positions(element: Element) -> Array:
    """Return rows of longitude, latitude and height. A height above the ground is no elevation."""
    text = re.sub(r"\s*,\s*", ",", element.findtext("{*}coordinates") or "")
    rows = [each.rstrip(",").split(",") for each in text.split()]
    rows += [(each.text or "").split() for each in element.findall("{*}coord")]
    for place in element.findall("{*}Location"):
        rows.append([place.findtext(f"{{*}}{axis}", "") for axis in ("longitude", "latitude")])
    above_ground = (element.findtext("{*}altitudeMode") or "").strip().startswith("relative")
    if any(len(row) > 3 for row in rows):
        raise ValueError(text)
    positions = [(row[0], row[1], row[2] if len(row) > 2 and not above_ground else "nan") for row in rows]
    return np.array(positions, dtype=np.float64).reshape(-1, 3)
