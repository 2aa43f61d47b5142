"""Tell a GIS file by what it holds, and hand it to its reader.

Only the formats named here are read. GDAL's other drivers follow links to files and to the network, so no
file is left to GDAL to recognise.
"""

import io
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from spillrisk import notes
from spillrisk.errors import InputError, check_limit
from spillrisk.saving import read_file
from spillrisk.tables.columns import InputTable
from spillrisk.tables.formats.encodings import find_encoding
from spillrisk.tables.formats.gis.other_formats import FILE_GEODATABASE, not_read, refuse_other_formats
from spillrisk.tables.formats.grids import MOST_BYTES, Grid
from spillrisk.tables.options import ReadOptions
from spillrisk.xlsx.package import CONTENT_TYPES, OLD_EXCEL, ZIP

if TYPE_CHECKING:
    from spillrisk.tables.formats.gis.layers import Layer

ENDINGS = (".geojson", ".geojsonl", ".geojsons", ".json")
"""Of the members of a zip that are offered to `gis_grids`."""
_MAP_ENDINGS = (".shp", ".kml", ".kmz", ".gpkg")
_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_SIDE_FILES = (".shx", ".dbf", ".prj", ".cpg")
_SHAPEFILE, _SQLITE = b"\x00\x00\x27\x0a\x00\x00\x00\x00", b"SQLite format 3\x00"
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{])')
_JAVASCRIPT = re.compile(r"\s*(?://.*\s*)*((?:var|let|const)\s+[\w$]+\s*=|export\s+default)\s*[{\[]")
_KML = re.compile(
    r"\s*(<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^\[>]*(\[.*?\])?\s*>\s*)*+<(\w+:)?kml\b", re.DOTALL
)
_START_BYTES = 4000
_ADVICE = "Export only the features that are needed."


def gis_grids(
    data: bytes, name: str, options: ReadOptions, table: InputTable | None, path: Path | None
) -> list[Grid]:
    """Return no grids if it is not a GIS file. A member of a zip has no `path`."""
    if data.startswith(ZIP):
        on_a_map = table is not None and any(field.name == "longitude" for field in table.fields)
        layers = _zipped_layers(data, name, options, on_a_map)
    else:
        layers = _layers(data, name, options, path)
    if layers is None:
        return []
    from spillrisk.tables.formats.gis.rows import feature_grid

    return [feature_grid(layers, name, options, table)]


def _layers(data: bytes, name: str, options: ReadOptions, path: Path | None) -> "list[Layer] | None":
    if data.startswith(OLD_EXCEL):
        return None
    if path and path.suffix.lower() in _SIDE_FILES and _files_beside(path).get(".shp"):
        raise InputError(f"{name} is only one piece of a shapefile. Give {path.stem}.shp instead.")
    if data.startswith(_SHAPEFILE):
        from spillrisk.tables.formats.gis.gdal import shapefile_layer

        beside = _files_beside(path) if path else {}
        files = {end: read_file(beside[end], MOST_BYTES, _ADVICE) for end in _SIDE_FILES if end in beside}
        return [shapefile_layer({**files, ".shp": data}, name, options.encoding)]
    if data.startswith(_SQLITE):
        from spillrisk.tables.formats.gis.gdal import geopackage_layers

        if path and (edits := Path(f"{path}-wal")).is_file() and edits.stat().st_size:
            raise InputError(f"{name} has edits that are not yet in the file. Close it in your GIS first.")
        return geopackage_layers(data, name)
    refuse_other_formats(data[:_START_BYTES], name)
    return _text_layers(data, name, options.encoding)


def _text_layers(data: bytes, name: str, encoding: str | None) -> "list[Layer] | None":
    head = data[:_START_BYTES]
    if not re.search(rb"[{\[<]", head):
        return None
    start = head.decode(find_encoding(data, name, encoding)[0], "ignore").lstrip("\ufeff")
    if script := _JAVASCRIPT.match(start):
        raise InputError(
            f"{name} is JavaScript, not GeoJSON: it starts with `{script[1]}`. Delete everything before the "
            "first { and after the last }, or export it as GeoJSON."
        )
    if _KML.match(start):
        from spillrisk.tables.formats.gis.kml import kml_layer

        return [kml_layer(data, name)]
    if _JSON.match(start):
        from spillrisk.tables.formats.gis.geojson import geojson_layer

        text = data.decode(find_encoding(data, name, encoding)[0], "replace").lstrip("\ufeff")
        return [geojson_layer(text, name)]
    if name.lower().endswith(ENDINGS) and re.search(r'"type"\s*:', start):
        raise InputError(f"{name} is not valid GeoJSON: it must start with {{. Delete the text before that.")
    return None


def _files_beside(path: Path) -> dict[str, Path]:
    """Return the files that share a name with this one, by their ending."""
    found = (path.with_suffix(case(end)) for end in (".shp", *_SIDE_FILES) for case in (str.upper, str.lower))
    return {each.suffix.lower(): each for each in found if each.is_file()}


def _zipped_layers(
    data: bytes, name: str, options: ReadOptions, on_a_map: bool, nested: bool = False
) -> "list[Layer] | None":
    """Return None for a zip that is better read for its plain tables, or that is a spreadsheet."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, EOFError, RuntimeError, OSError, ValueError):
        return None
    members = {
        path: member
        for member in archive.infolist()
        if not (path := PurePosixPath(member.filename.lower())).name.startswith(".")
    }
    maps = [
        path for path in members if path.suffix in _MAP_ENDINGS and not (nested and path.suffix == ".kmz")
    ]
    has_tables = any(path.suffix in _TABLE_ENDINGS for path in members)
    if not maps and on_a_map and any(path.suffix == ".gdbtable" for path in members):
        raise not_read(name, FILE_GEODATABASE)
    if not maps or (has_tables and not on_a_map) or CONTENT_TYPES in archive.namelist():
        return None
    maps += [path for path in members if path.suffix == ".geojson"]
    needed = [member for path, member in members.items() if path in maps or path.suffix in _SIDE_FILES]
    check_limit(f"{name}: unpacked bytes", sum(member.file_size for member in needed), MOST_BYTES, _ADVICE)
    if unread := [members[path].filename for path in members if path.suffix in _TABLE_ENDINGS]:
        notes.note(f"{name}: its map files are read, and {', '.join(unread[:5])} is not.")

    def unpacked(path: PurePosixPath) -> bytes:
        try:
            with archive.open(members[path]) as file:
                return file.read(members[path].file_size)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError):
            raise InputError(f"{name} is damaged or has a password. Download or save it again.") from None

    layers: list[Layer] = []
    for path in maps:
        inner, content = f"{name}/{members[path].filename}", unpacked(path)
        found: list[Layer] | None
        if path.suffix == ".shp" and content.startswith(_SHAPEFILE):
            from spillrisk.tables.formats.gis.gdal import shapefile_layer

            files = {end: unpacked(each) for end in _SIDE_FILES if (each := path.with_suffix(end)) in members}
            found = [shapefile_layer({**files, ".shp": content}, inner, options.encoding)]
        elif path.suffix == ".kmz":
            found = _zipped_layers(content, inner, options, on_a_map, nested=True)
        else:
            found = _layers(content, inner, options, None)
        if found is None:
            raise InputError(f"{inner} is not what its name says. Export it again.")
        layers += found
    return layers
