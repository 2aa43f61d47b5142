"""The values that a workbook's cells were saved with."""

import io
import re
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property
from typing import Any

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from spillrisk.addresses import column_number
from spillrisk.errors import CellError, check_limit
from spillrisk.xlsx.package import Package
from spillrisk.xlsx.sheet import SheetXml

MOST_CELLS = 60_000_000
_LARGE_BYTES = 1_000_000
NOT_SAVED = CellError(
    "#N/A", "its formula has no saved value. Open the file in a spreadsheet program and save it."
)
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>/]*>(?:(?!</c>).)*?<v>([^<]+)</v>', re.DOTALL)
_HAS_VALUE = re.compile(rb'<v[^>/]*>[^<]|<is>|^<c [^>]*t="str"')
_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*><[^/]')
_BEYOND_COLUMN_AZ = re.compile(rb'<c r="(?:[B-Z][A-Z]|A[A-Z]{2})')


class SheetValues:
    def __init__(self, package: Package) -> None:
        self._package = package
        self.sheets: dict[str, SheetXml] = {}
        """Those that were asked for so far."""
        self._ahead: dict[str, Future[CalamineSheet]] = {}

    def xml(self, sheet: str) -> SheetXml:
        if sheet not in self.sheets:
            self.sheets.setdefault(sheet, SheetXml(self._package, self._package.sheet_parts[sheet]))
        return self.sheets[sheet]

    def _open(self) -> CalamineWorkbook:
        return CalamineWorkbook.from_filelike(io.BytesIO(self._package.original))

    @cached_property
    def _workbook(self) -> CalamineWorkbook:
        return self._open()

    def read_ahead(self, sheet: str) -> None:
        """Start on a large sheet now. Unpacking and calamine leave Python free for other work."""
        if sheet not in self._ahead and self._package.size(self._package.sheet_parts[sheet]) > _LARGE_BYTES:
            self._ahead[sheet] = ThreadPoolExecutor(1).submit(lambda: self._parse(sheet, self._open()))

    def _parse(self, sheet: str, workbook: CalamineWorkbook) -> CalamineSheet:
        self._check_extent(sheet, self.xml(sheet).body)
        return workbook.get_sheet_by_name(sheet)

    def rows(self, sheet: str) -> list[list[Any]]:
        """Return the sheet from A1, in rows of one length. A blank is None.

        calamine reads an error, and a formula with no saved value, as a blank: here they are CellErrors.
        """
        xml = self.xml(sheet)
        try:
            ahead = self._ahead.pop(sheet, None)
            parsed = ahead.result() if ahead else self._parse(sheet, self._workbook)
            read = parsed.to_python(skip_empty_area=False)
        except CalamineError as error:
            raise self._package.damaged(f"sheet {sheet}: {error}") from None
        rows: list[list[Any]] = [[None if cell == "" else cell for cell in row] for row in read]
        if b' t="e"' in xml.body:
            for column, row, code in _ERROR.findall(xml.body):
                put(rows, int(row), column_number(column.decode()), CellError(code.decode()))
        for number, at, cell in xml.formula_cells():
            if not _HAS_VALUE.search(cell):
                put(rows, number, at, NOT_SAVED)
        return rows

    def _check_extent(self, sheet: str, body: bytes) -> None:
        """calamine holds the whole rectangle in memory, however few of its cells are filled."""
        if not _BEYOND_COLUMN_AZ.search(body):
            return
        bottom, columns = 0, set()
        for cell in _FILLED.finditer(body):
            bottom = cell.start()
            columns.add(cell[1])
        last = _FILLED.match(body, bottom)
        extent = int(last[2]) * max(column_number(each.decode()) for each in columns) if last else 0
        what = f"{self._package.name}, sheet {sheet}, rows times columns"
        check_limit(what, extent, MOST_CELLS, "Delete any stray cell far from the data.")


def put(rows: list[list[Any]], row: int, column: int, value: object) -> None:
    """Set one cell, and grow the rows to hold it."""
    width = len(rows[0]) if rows else 0
    if column > width:
        for each in rows:
            each.extend([None] * (column - width))
        width = column
    rows.extend([None] * width for _ in range(row - len(rows)))
    rows[row - 1][column - 1] = value
