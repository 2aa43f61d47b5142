"""The sheets of an Excel or OpenDocument workbook."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial

from python_calamine import CalamineWorkbook

from spillrisk import progress
from spillrisk.addresses import Area
from spillrisk.errors import CellError, InputError, check_limit
from spillrisk.tables.formats.grids import Grid, Row
from spillrisk.xlsx.package import CONTENT_TYPES, OLD_EXCEL, Package
from spillrisk.xlsx.values import MOST_CELLS, SheetValues

# calamine tells neither the date system nor which cells hold errors, so the files are searched for these.
_XLS_DATE_SYSTEM = re.compile(rb"\x22\x00\x02\x00([\x00\x01])\x00")
_XLS_ERROR_CODE = rb"[\x00\x07\x0f\x17\x1d\x24\x2a]"
_XLS_TYPED_ERROR = re.compile(rb"(\x05\x02\x08\x00.{6}%s)\x01" % _XLS_ERROR_CODE, re.DOTALL)
_XLS_FORMULA_ERROR = re.compile(rb"(\x06\x00.{8})\x02(?=.%s.{3}\xff\xff)" % _XLS_ERROR_CODE, re.DOTALL)
_AN_ERROR = CellError("#ERROR!", "the cell holds an error, such as #N/A. Fix it or clear it.")
_ODS_CELLS = "content.xml"
_ODS_1904 = b'<table:null-date table:date-value="1904-01-01"'
_ODS_ERROR = b'office:string-value="" calcext:value-type="error"'

Loader = Callable[[str], Sequence[Row]]
Opened = tuple[Sequence[str], Loader, bool]
"""The sheets' names, a function that returns a sheet's rows, and whether dates count from 1904."""


def sheet_grids(data: bytes, name: str) -> list[Grid]:
    with _faults_named(name):
        sheets, load, date1904 = (
            _open_xls(data, name) if data.startswith(OLD_EXCEL) else _open_zip(data, name)
        )
    if not sheets:
        raise InputError(f"{name} has no sheet of cells. Give a workbook that holds the table.")
    loaded = cache(load)

    def rows(sheet: str) -> Iterator[Row]:
        progress.report(f"Reading {name}, sheet {sheet}")
        with _faults_named(name):
            return iter(loaded(sheet))

    return [Grid(name, partial(rows, sheet), sheet, date1904=date1904) for sheet in sheets]


@contextmanager
def _faults_named(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust is not an Exception.
        raise InputError(
            f"{name} is damaged, has a password or is not a workbook ({error}). "
            "Open it in a spreadsheet program and save it as .xlsx."
        ) from None


def _open_zip(data: bytes, name: str) -> Opened:
    package = Package(data, name)
    if CONTENT_TYPES in package:
        return list(package.sheet_parts), partial(_xlsx_rows, package, SheetValues(package)), package.date1904
    content = package.read(_ODS_CELLS)
    if _ODS_ERROR in content:
        package.write(_ODS_CELLS, content.replace(_ODS_ERROR, b'office:string-value="#ERROR!"'))
    return *_through_calamine(package.to_bytes(), name), _ODS_1904 in content


def _xlsx_rows(package: Package, values: SheetValues, sheet: str) -> Sequence[Row]:
    grid = values.grid(sheet)
    area, extent = Area(sheet, 1, 1, grid.bottom, grid.right), grid.bottom * grid.right
    if extent <= min(package.size(package.sheet_parts[sheet]), MOST_CELLS):
        return list(enumerate(grid.read(area), 1))
    # The sheet spans more cells than it has bytes: a stray cell must not cost all the blanks before it.
    ends = {number: column for number, column, _ in grid.filled(area)}
    _check_extent(package.name, sheet, sum(ends.values()))
    return [(number, grid.read(Area(sheet, number, 1, number, end))[0]) for number, end in ends.items()]


def _check_extent(name: str, sheet: str, cells: int) -> None:
    what = f"{name}, sheet {sheet}, rows times columns"
    check_limit(what, cells, MOST_CELLS, "Delete any stray cell far from the data.")


def _open_xls(data: bytes, name: str) -> Opened:
    system = _XLS_DATE_SYSTEM.search(data)
    sheets, load = _through_calamine(data, name)
    # One byte tells an error from a truth value. In a copy with that byte changed, the errors show.
    marked = _XLS_FORMULA_ERROR.sub(b"\\1\x01", _XLS_TYPED_ERROR.sub(b"\\1\x00", data))
    if marked != data:
        load = _with_errors(load, _through_calamine(marked, name)[1])
    return sheets, load, system is not None and system[1] == b"\x01"


def _with_errors(load: Loader, load_marked: Loader) -> Loader:
    """calamine reads an error as a blank. Put errors where the copy has a truth value for a blank."""

    def with_errors(row: Sequence[object], marked: Sequence[object]) -> list[object]:
        pairs = zip(row, marked, strict=True)
        return [_AN_ERROR if cell == "" and isinstance(other, bool) else cell for cell, other in pairs]

    return lambda sheet: [
        (number, with_errors(row, marked))
        for (number, row), (_, marked) in zip(load(sheet), load_marked(sheet), strict=True)
    ]


def _through_calamine(data: bytes, name: str) -> tuple[Sequence[str], Loader]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def load(sheet: str) -> Sequence[Row]:
        cells = book.get_sheet_by_name(sheet)
        bottom, right = cells.end or (0, 0)
        _check_extent(name, sheet, (bottom + 1) * (right + 1))
        return list(enumerate(cells.to_python(skip_empty_area=False), 1))

    return book.sheet_names, load
