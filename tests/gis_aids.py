"""Invented GIS files, and the tables that read them."""

import json

import numpy as np
import pandas as pd
import shapely

from spillrisk.tables.columns import InputTable
from spillrisk_plugins.geometry.places import ROUTE_FIELDS
from spillrisk_plugins.risk.receptors import RECEPTOR_FIELDS

ROUTE = InputTable("route", "Route", "", ROUTE_FIELDS)
RECEPTORS = InputTable("receptors", "Receptors", "", RECEPTOR_FIELDS)


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def collection(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


def box(x, y, width, height):
    """Return the coordinates of a polygon about x and y."""
    return [
        shapely.get_coordinates(
            shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)
        ).tolist()
    ]


def write_with_gdal(path, shapes, crs="EPSG:4326", layer=None, **properties):
    from pyogrio import raw

    driver = "KML" if path.suffix == ".kml" else None
    kind = shapes[0].geom_type + (" Z" if shapes[0].has_z else "")
    columns = [
        np.array(each, dtype=object if isinstance(each[0], str) else None) for each in properties.values()
    ]
    raw.write(path, shapely.to_wkb(shapes), columns, list(properties), None, layer, driver, kind, crs)
    return path


def read_with_gdal(path):
    """Return the features of all layers, with their geometry as `shape`."""
    import pyogrio

    tables = []
    for layer in range(len(pyogrio.list_layers(path))):
        meta, _, wkb, columns = pyogrio.raw.read(path, layer)
        assert meta["crs"] in ("EPSG:4326", "OGC:CRS84")
        table = pd.DataFrame(dict(zip(meta["fields"], columns, strict=True)))
        tables.append(table.rename(columns={"Name": "name"}).assign(shape=shapely.from_wkb(wkb)))
    return pd.concat(tables, ignore_index=True)
