"""Read shapefiles and GeoPackages with GDAL.

GDAL gets a copy, alone in a new folder under a name of ours, whose first bytes have shown its format. So it
has no choice of driver, and no other file is at hand.
"""

import re
import sqlite3
import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import pyogrio
import shapely

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.tables.formats.gis.layers import Layer, layer_name

_UNDEFINED = re.compile(r'\w+\["Undefined', re.IGNORECASE)
_INDEX = re.compile(r"""CREATE VIRTUAL TABLE ("[^"]*"|'[^']*'|\w+) USING (rtree|fts\d)\s*\(""", re.IGNORECASE)


def shapefile_layer(files: Mapping[str, bytes], name: str, encoding: str | None) -> Layer:
    """`files` has the content of each piece, by its ending."""
    for ending, holds in ((".shx", "index"), (".dbf", "attributes")):
        if ending not in files:
            raise InputError(
                f"{name}: its {ending} file, which holds its {holds}, is missing. Keep a shapefile's .shp, "
                ".shx, .dbf and .prj files together."
            )
    if len(files[".shp"]) < 2 * int.from_bytes(files[".shp"][24:28]):
        raise InputError(f"{name} is cut short. Download or export it again.")
    with _copy(files, name) as folder:
        # A code page that the file declares comes first: the option may be meant for another file.
        fallback = None if ".cpg" in files else encoding or _plain_encoding(files[".dbf"])
        return _read(folder / "layer.shp", None, layer_name(name), name, fallback)


def geopackage_layers(data: bytes, name: str) -> list[Layer]:
    with _copy({".gpkg": data}, name) as folder:
        path = folder / "layer.gpkg"
        return [_read(path, layer, layer, name, None) for layer in _feature_tables(path, name)]


def _plain_encoding(dbf: bytes) -> str | None:
    """Many programs write UTF-8 and do not say so."""
    try:
        dbf[int.from_bytes(dbf[8:10], "little") :].decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


@contextmanager
def _copy(files: Mapping[str, bytes], name: str) -> Iterator[Path]:
    errors = pyogrio.errors
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for ending, data in files.items():
            Path(folder, f"layer{ending}").write_bytes(data)
        try:
            yield Path(folder)
        except (errors.DataSourceError, errors.DataLayerError, sqlite3.Error, UnicodeError) as error:
            reason = str(error).replace(folder, "").split(";")[0][:200]
            raise InputError(f"{name} cannot be read ({reason}). Export it again.") from None


def _feature_tables(path: Path, name: str) -> list[str]:
    """Return the layers. A virtual table can stand for another file, and a view can call for one."""
    with closing(sqlite3.connect(path)) as database:
        schema = database.execute("SELECT name, type, rootpage, sql FROM sqlite_master").fetchall()
        for table, kind, page, sql in schema:
            virtual = kind.lower() == "table" and not page and not _INDEX.match(sql or "")
            if virtual or (kind.lower() == "view" and table.lower().startswith("gpkg_")):
                raise InputError(
                    f"{name}: {table!r} may link to another file, and links are not followed. Export the "
                    "layers to a new GeoPackage."
                )
        stored = {table.lower() for table, kind, _, _ in schema if kind == "table"}
        if "gpkg_contents" not in stored:
            raise InputError(f"{name} is a database, but not a GeoPackage. Export it as one.")
        rows = database.execute("SELECT table_name FROM gpkg_contents WHERE data_type = 'features'")
        tables = [str(table) for (table,) in rows]
        for view in (table for table in tables if table.lower() not in stored):
            notes.warn(f"{name}: the layer {view!r} is a view, and is not read. Export it if you need it.", 2)
        for view in (table for table, kind, _, _ in schema if kind.lower() == "view"):
            database.execute('DROP VIEW "{}"'.format(view.replace('"', '""')))
        database.commit()
    return [table for table in tables if table.lower() in stored]


def _read(path: Path, table: str | None, title: str, name: str, encoding: str | None) -> Layer:
    with warnings.catch_warnings():
        # They are of measures that are dropped, and of slips in the format that GDAL gets over.
        warnings.simplefilter("ignore")
        meta, _, wkb, columns = pyogrio.raw.read(path, table, encoding, datetime_as_string=True)
    try:
        shapes = shapely.from_wkb(wkb, on_invalid="fix")
    except (shapely.errors.ShapelyError, NotImplementedError):
        raise InputError(f"{name}: {title!r} has solids or surfaces. Export it as plain polygons.") from None
    properties = {key: pd.Series(each).dropna() for key, each in zip(meta["fields"], columns, strict=True)}
    crs = meta["crs"]
    return Layer(title, shapes, properties, None if not crs or _UNDEFINED.match(crs) else crs)
