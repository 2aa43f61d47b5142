"""Tell a GIS file by what it holds, and hand it to its reader."""

import re
from pathlib import Path

from spillrisk.tables.columns import InputTable
from spillrisk.tables.formats.encodings import find_encoding
from spillrisk.tables.formats.geojson import geojson_grid
from spillrisk.tables.formats.grids import Grid
from spillrisk.tables.options import ReadOptions
from spillrisk.xlsx.package import OLD_EXCEL, ZIP

ENDINGS = (".geojson", ".json")
"""Of the members of a zip that are offered to `gis_grids`."""
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{])')


def gis_grids(
    data: bytes, name: str, options: ReadOptions, table: InputTable | None, path: Path | None
) -> list[Grid]:
    """Return no grids if it is not a GIS file. A member of a zip has no `path`."""
    if data.startswith((ZIP, OLD_EXCEL)) or (b"{" not in data[:400] and b"[" not in data[:400]):
        return []
    codec, _ = find_encoding(data, name, options.encoding)
    if not _JSON.match(data[:400].decode(codec, "ignore").lstrip("\ufeff")):
        return []
    return [geojson_grid(data.decode(codec, "replace").lstrip("\ufeff"), name)]
