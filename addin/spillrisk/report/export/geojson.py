"""A map as one GeoJSON collection (RFC 7946), with a feature on each line."""

import json

import shapely

from spillrisk.report.export.earth import EarthMap, records


def write(earth_map: EarthMap) -> bytes:
    text = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    features = (
        f'{{"type": "Feature", "properties": {text(properties)}, "geometry": {geometry}}}'.encode()
        for layer in earth_map.layers
        for properties, geometry in zip(
            records(layer.attributes), shapely.to_geojson(layer.shapes), strict=True
        )
    )
    title, description = text(earth_map.title), text(earth_map.description)
    head = f'"type": "FeatureCollection", "name": {title}, "description": {description}'
    return b"".join([f'{{{head}, "features": [\n'.encode(), b",\n".join(features), b"\n]}\n"])
