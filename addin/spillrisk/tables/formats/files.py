"""Open a file by what it holds, whatever its name ends in."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from spillrisk.errors import InputError, check_limit
from spillrisk.saving import read_file
from spillrisk.tables.columns import InputTable
from spillrisk.tables.formats import gis
from spillrisk.tables.formats.delimited import text_grids
from spillrisk.tables.formats.encodings import find_encoding
from spillrisk.tables.formats.grids import MOST_BYTES, Grid
from spillrisk.tables.formats.sheets import sheet_grids
from spillrisk.tables.options import ReadOptions
from spillrisk.xlsx.package import CONTENT_TYPES, OLD_EXCEL, ZIP

_TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", *gis.ENDINGS)
_MOST_MEMBERS = 200
_MARKUP = re.compile(r"\s*(%PDF|<(\?xml|!doctype|html|table|kml)|\{\\rtf)", re.IGNORECASE)


def open_file(
    path: str | Path,
    encoding: str | None,
    options: ReadOptions | None = None,
    table: InputTable | None = None,
) -> Iterator[list[Grid]]:
    """Yield the grids of the file, or those of each file inside a zip.

    `options` and `table` tell a GIS reader which features are wanted.
    """
    options = options or ReadOptions(encoding=encoding)
    name = Path(path).name or str(path)
    data = read_file(Path(path), MOST_BYTES, "Split it, or remove the columns that are not needed.")
    if features := gis.gis_grids(data, name, options, table, Path(path)):
        yield features
        return
    if not data.startswith(ZIP):
        yield _grids(data, name, encoding)
        return
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = archive.infolist()
        if {CONTENT_TYPES, "mimetype"} & set(archive.namelist()):
            yield _grids(data, name, encoding)
            return
        tables = [member for member in members if _is_table(PurePosixPath(member.filename))]
        check_limit(f"{name}: tables inside", len(tables), _MOST_MEMBERS, "Unpack it, and give those needed.")
        unpacked = sum(member.file_size for member in tables)
        check_limit(f"{name}: unpacked bytes", unpacked, MOST_BYTES, "Unpack it, and give the files needed.")
        if not tables:
            raise InputError(f"{name} holds no CSV, text, Excel, ods or GIS file.")
        for member in tables:
            with archive.open(member) as file:
                inner = file.read(member.file_size)
            inner_name = f"{name}/{member.filename}"
            yield gis.gis_grids(inner, inner_name, options, table, None) or _grids(
                inner, inner_name, encoding
            )
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError):
        raise InputError(f"{name} is damaged or has a password. Download or save it again.") from None


def _is_table(member: PurePosixPath) -> bool:
    return member.suffix.lower() in _TABLE_ENDINGS and not member.name.startswith((".", "~$"))


def _grids(data: bytes, name: str, encoding: str | None) -> list[Grid]:
    if data.startswith((ZIP, OLD_EXCEL)):
        return sheet_grids(data, name)
    codec, guessed = find_encoding(data, name, encoding)
    start = data[:400].decode(codec, "ignore").lstrip("\ufeff")
    if _MARKUP.match(start):
        raise InputError(f"{name} is a document or a web page, not a table. Save its table as CSV or xlsx.")
    return text_grids(data, name, codec, guessed)
