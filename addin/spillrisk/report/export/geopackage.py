"""A map as a GeoPackage, with a table for each name of layer."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from spillrisk.report.export.earth import EarthMap

_GEOMETRY_TYPES = {(0,): "Point", (1,): "MultiLineString", (5,): "MultiLineString", (1, 5): "MultiLineString"}
_GEOMETRY_TYPES |= dict.fromkeys([(3,), (6,), (3, 6)], "MultiPolygon")


def write(earth_map: EarthMap) -> bytes:
    from pyogrio import raw

    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder, "map.gpkg")
        for name in dict.fromkeys(layer.name for layer in earth_map.layers):
            layers = [layer for layer in earth_map.layers if layer.name == name]
            shapes = np.array([shape for layer in layers for shape in layer.shapes], dtype=object)
            attributes = pd.concat([layer.attributes for layer in layers], ignore_index=True)
            kind = _GEOMETRY_TYPES.get(tuple(np.unique(shapely.get_type_id(shapes))), "Unknown")
            raw.write(
                path,
                shapely.to_wkb(shapes),
                [_column(column) for _, column in attributes.items()],
                list(attributes),
                layer=name,
                driver="GPKG",
                geometry_type=kind,
                crs="EPSG:4326",
                promote_to_multi=kind.startswith("Multi"),
                # Later versions draw a warning from the GDAL in most installed GIS.
                dataset_options={"VERSION": "1.2"},
                layer_options={"DESCRIPTION": earth_map.description},
            )
        return path.read_bytes()


def _column(column: pd.Series) -> NDArray[Any]:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "bif":
        return column.to_numpy()
    return np.where(column.isna(), np.array(None), column.astype("str").to_numpy(dtype=object))
