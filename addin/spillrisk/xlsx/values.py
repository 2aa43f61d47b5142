"""The values that a workbook's cells were saved with."""

import io
import re
from concurrent.futures import Future, wait
from functools import cached_property
from itertools import chain
from threading import Thread
from typing import Any, NamedTuple

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from spillrisk.addresses import MOST_COLUMNS, Area, column_number, letters
from spillrisk.errors import CellError, check_limit
from spillrisk.xlsx.grid import SparseGrid
from spillrisk.xlsx.package import MAIN, Package, relationship_id
from spillrisk.xlsx.sheet import SheetXml

MOST_CELLS = 60_000_000
_LARGE_BYTES = 1_000_000
_SMALL_EXTENT, _MOST_BLANKS_PER_CELL, _PACKED_COLUMNS = 500_000, 20, 100
NOT_SAVED = CellError(
    "#N/A", "its formula has no saved value. Open the file in a spreadsheet program and save it."
)
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>/]*>(?:(?!</c>).)*?<v>([^<]+)</v>', re.DOTALL)
_HAS_VALUE = re.compile(rb'<v[^>/]*>[^<]|<is>|^<c [^>]*t="str"')
_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"([^>/]*><[^/].*?</c>)', re.DOTALL)
_BEYOND_AZ = re.compile(rb'<c r="(?:[B-Z][A-Z]|A[A-Z]{2})')


class _Parsed(NamedTuple):
    sheet: CalamineSheet
    places: list[tuple[int, int]] | None = None
    """If the cells were packed together: the row and column that each came from."""


class SheetValues:
    def __init__(self, package: Package) -> None:
        self._package = package
        self.sheets: dict[str, SheetXml] = {}
        """Those that were asked for so far."""
        self._ahead: dict[str, Future[_Parsed]] = {}

    def xml(self, sheet: str) -> SheetXml:
        if sheet not in self.sheets:
            self.sheets.setdefault(sheet, SheetXml(self._package, self._package.sheet_parts[sheet]))
        return self.sheets[sheet]

    def _open(self, sheet: str | None = None, xml: bytes = b"") -> CalamineWorkbook:
        """Open the file as it was read, but with `xml` in place of the sheet, if one is named."""
        copy = Package(self._package.original, self._package.name)
        if sheet:
            copy.write(copy.sheet_parts[sheet], xml)
        workbook = copy.xml(copy.workbook_part)
        for entry in workbook.findall("{*}sheets/{*}sheet"):
            # Excel lists an old macro module as a sheet with no part, which calamine takes for damage.
            if not relationship_id(entry) and (sheets := entry.getparent()) is not None:
                sheets.remove(entry)
                copy.write(copy.workbook_part, workbook)
        return CalamineWorkbook.from_filelike(io.BytesIO(copy.to_bytes()))

    @cached_property
    def _workbook(self) -> CalamineWorkbook:
        return self._open()

    def read_ahead(self, sheet: str) -> None:
        """Start on a large sheet now. Unpacking and calamine leave Python free for other work."""
        if sheet in self._ahead or self._package.size(self._package.sheet_parts[sheet]) <= _LARGE_BYTES:
            return
        future = self._ahead[sheet] = Future()

        def parse() -> None:
            try:
                future.set_result(self._parse(sheet, self._open()))
            except BaseException as error:
                future.set_exception(error)

        # Python would wait for an executor's thread after Ctrl+C.
        Thread(target=parse, daemon=True).start()

    def _parse(self, sheet: str, workbook: CalamineWorkbook) -> _Parsed:
        body = self.xml(sheet).body
        if not _is_mostly_empty(body):
            return _Parsed(workbook.get_sheet_by_name(sheet))
        # calamine holds the whole rectangle in memory, however few of its cells are filled.
        cells = _FILLED.findall(body)
        places = [(int(row), column_number(column.decode())) for column, row, _ in cells]
        return _Parsed(
            self._open(sheet, _packed([cell[2] for cell in cells])).get_sheet_by_name(sheet), places
        )

    def _parsed(self, sheet: str) -> _Parsed:
        self.read_ahead(sheet)  # On another thread, a long parse does not hold up Ctrl+C.
        future = self._ahead.pop(sheet, None)
        if future is None:
            return self._parse(sheet, self._workbook)
        while not future.done():
            wait([future], timeout=0.1)  # On Windows, Ctrl+C does not end a wait.
        return future.result()

    def grid(self, sheet: str) -> SparseGrid:
        """Return the sheet's values. A blank is None.

        calamine reads an error, and a formula with no saved value, as a blank: here they are CellErrors.
        """
        xml = self.xml(sheet)
        try:
            parsed, places = self._parsed(sheet)
            read: list[list[Any]] = parsed.to_python(skip_empty_area=False)
        except CalamineError as error:
            raise self._package.damaged(f"sheet {sheet}: {error}") from None
        del parsed  # A large sheet must not be in memory three times over.
        if places is None:
            for at, cells in enumerate(read):
                read[at] = [None if cell == "" else cell for cell in cells]
            grid = SparseGrid(read)
        else:
            grid = SparseGrid()
            values = chain.from_iterable(row + [""] * (_PACKED_COLUMNS - len(row)) for row in read)
            for place, value in zip(places, values, strict=False):
                if value != "":
                    grid.put(*place, [value])
        if b' t="e"' in xml.body:
            for column, row, code in _ERROR.findall(xml.body):
                grid.put(int(row), column_number(column.decode()), [CellError(code.decode())])
        for number, at, cell in xml.formula_cells():
            if not _HAS_VALUE.search(cell):
                grid.put(number, at, [NOT_SAVED])
        return grid

    def rows(self, sheet: str) -> list[list[Any]]:
        """Return the whole rectangle of `grid` from A1, in rows of one length."""
        grid = self.grid(sheet)
        what = f"{self._package.name}, sheet {sheet}, rows times columns"
        check_limit(what, grid.bottom * grid.right, MOST_CELLS, "Delete any stray cell far from the data.")
        return grid.read(Area(sheet, 1, 1, grid.bottom, grid.right))


def _is_mostly_empty(body: bytes) -> bool:
    last_row = re.match(rb'<row r="(\d+)', body[(start := body.rfind(b'<row r="')) : start + 20])
    bottom = int(last_row[1]) if last_row else 0
    most = _SMALL_EXTENT + _MOST_BLANKS_PER_CELL * body.count(b"</c>")
    # Finding the last column is slow, so first try what is quicker to rule out.
    if bottom * MOST_COLUMNS <= most or (
        bottom * column_number("AZ") <= most and not _BEYOND_AZ.search(body)
    ):
        return False
    columns = set(re.findall(rb'<c r="([A-Z]+)', body))
    return bottom * max((column_number(each.decode()) for each in columns), default=0) > most


def _packed(cells: list[bytes]) -> bytes:
    """Return a sheet that holds these cells side by side. Each is its XML after the address."""
    rows = []
    for row, start in enumerate(range(0, len(cells), _PACKED_COLUMNS), 1):
        line = enumerate(cells[start : start + _PACKED_COLUMNS], 1)
        xml = b"".join(b'<c r="%b%d"%b' % (letters(column).encode(), row, cell) for column, cell in line)
        rows.append(b'<row r="%d">%b</row>' % (row, xml))
    return b'<worksheet xmlns="%b"><sheetData>%b</sheetData></worksheet>' % (MAIN.encode(), b"".join(rows))


def put(rows: list[list[Any]], row: int, column: int, value: object) -> None:
    """Set one cell, and grow the rows to hold it."""
    width = len(rows[0]) if rows else 0
    if column > width:
        for each in rows:
            each.extend([None] * (column - width))
        width = column
    rows.extend([None] * width for _ in range(row - len(rows)))
    rows[row - 1][column - 1] = value
