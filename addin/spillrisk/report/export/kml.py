"""A map as styled KML, with a folder for each layer.

A viewer reads a balloon as HTML, and by default puts the name and the data in it. So every style shows the
description alone, which is escaped once for HTML and again for XML.
"""

import re
from collections.abc import Iterator, Mapping
from html import escape
from itertools import groupby

import shapely

from spillrisk import notes
from spillrisk.report.export.earth import EarthMap, records
from spillrisk.study.maps import MapLayer, MapStyle

_NOT_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_DOT = "https://maps.google.com/mapfiles/kml/shapes/placemark_circle.png"
_DOT_PIXELS = 10
_BALLOON = '<div style="white-space: pre-line">$[description]</div>'
_SLOW_FROM = 50_000


def write(earth_map: EarthMap) -> bytes:
    if (count := sum(len(layer.shapes) for layer in earth_map.layers)) > _SLOW_FROM:
        notes.warn(
            f"The map has {count:,} features, so a KML viewer will be slow. A .gpkg file suits it better.",
            rank=1,
        )
    return b"\n".join(line.encode() for line in _document(earth_map))


def _document(earth_map: EarthMap) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n<Document>'
    yield f"<name>{_text(earth_map.title)}</name><open>1</open>{_description(earth_map.description)}"
    yield "<styleUrl>#text</styleUrl>"
    yield f'<Style id="text"><BalloonStyle><text>{_text(_BALLOON)}</text></BalloonStyle></Style>'
    yield from (_style(layer.style, number) for number, layer in enumerate(earth_map.layers))
    yield from (_schema(layer, number) for number, layer in enumerate(earth_map.layers))
    for title, layers in groupby(enumerate(earth_map.layers), lambda pair: pair[1].title):
        yield f"<Folder><name>{_text(title)}</name>"
        for number, layer in layers:
            for values, shape in zip(records(layer.attributes), layer.shapes, strict=True):
                yield _placemark(values, shape, layer.title, number)
        yield "</Folder>"
    yield "</Document>\n</kml>\n"


def _text(value: object) -> str:
    return escape(_NOT_IN_XML.sub(" ", str(value)))


def _description(text: str) -> str:
    return f"<description>{_text(escape(text, quote=False))}</description>"


def _style(style: MapStyle, number: int) -> str:
    red, green, blue = (style.colour[at : at + 2] for at in (1, 3, 5))
    colour = _text(blue + green + red)
    return (
        f'<Style id="style{number}"><IconStyle><color>ff{colour}</color>'
        f"<scale>{style.width / _DOT_PIXELS:g}</scale><Icon><href>{_DOT}</href></Icon></IconStyle>"
        "<LabelStyle><scale>0</scale></LabelStyle>"
        f"<LineStyle><color>ff{colour}</color><width>{style.width:g}</width></LineStyle>"
        f"<PolyStyle><color>{round(style.fill * 255):02x}{colour}</color></PolyStyle>"
        f"<BalloonStyle><text>{_text(_BALLOON)}</text></BalloonStyle></Style>"
    )


def _schema(layer: MapLayer, number: int) -> str:
    kinds = {"f": "double", "i": "int"}
    fields = (
        f'<SimpleField type="{kinds.get(column.dtype.kind, "string")}" name="{_text(name)}"/>'
        for name, column in layer.attributes.items()
        if name != "name"
    )
    return f'<Schema name="{_text(layer.title)}" id="schema{number}">{"".join(fields)}</Schema>'


def _placemark(values: Mapping[str, object], shape: shapely.Geometry, title: str, number: int) -> str:
    name = values.get("name", title)
    data = {key: value for key, value in values.items() if key != "name"}
    lines = (f"{key.replace('_', ' ')}: {_shown(value)}" for key, value in data.items() if key != "layer")
    cells = (f'<SimpleData name="{_text(key)}">{_text(value)}</SimpleData>' for key, value in data.items())
    description = _description("\n".join([str(name), *lines]))
    return (
        f'<Placemark><name>{_text(name)}</name><Snippet maxLines="0"/>{description}'
        f'<styleUrl>#style{number}</styleUrl><ExtendedData><SchemaData schemaUrl="#schema{number}">'
        f"{''.join(cells)}</SchemaData></ExtendedData>{_geometry(shape)}</Placemark>"
    )


def _shown(value: object) -> object:
    if not isinstance(value, float):
        return value
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _geometry(shape: shapely.Geometry) -> str:
    if isinstance(shape, shapely.Point):
        return f"<Point>{_coordinates(shape)}</Point>"
    if isinstance(shape, shapely.LineString):
        return f"<LineString><tessellate>1</tessellate>{_coordinates(shape)}</LineString>"
    if isinstance(shape, shapely.Polygon):
        rings = [("outer", shape.exterior), *(("inner", ring) for ring in shape.interiors)]
        edges = (
            f"<{side}BoundaryIs><LinearRing>{_coordinates(ring)}</LinearRing></{side}BoundaryIs>"
            for side, ring in rings
        )
        return f"<Polygon><tessellate>1</tessellate>{''.join(edges)}</Polygon>"
    return f"<MultiGeometry>{''.join(_geometry(part) for part in shapely.get_parts(shape))}</MultiGeometry>"


def _coordinates(shape: shapely.Geometry) -> str:
    corners = shapely.get_coordinates(shape).tolist()
    return f"<coordinates>{' '.join(f'{x:.7f},{y:.7f}' for x, y in corners)}</coordinates>"
