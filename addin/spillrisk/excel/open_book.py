"""The open-book back end: a workbook as it stands in Excel, unsaved edits included."""

import datetime
import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

from spillrisk.addresses import Area, cell_name
from spillrisk.errors import CellError, InputError
from spillrisk.excel.native import native
from spillrisk.excel.open_charts import find_chart, mark_stale, redraw
from spillrisk.excel.values import as_grid, formulas_in
from spillrisk.tables.values.cells import is_number
from spillrisk.workbook.book import Drawing, Rows
from spillrisk.workbook.sizes import MOST_POINTS
from spillrisk.xlsx.cells import stored_date

_MOST_CELLS_AT_ONCE = 100_000


class OpenBook:
    """A `Book` on an `xlwings.Book`."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._native = native()
        self._sheets = {sheet.name: sheet for sheet in book.sheets}
        self._unfiltered: set[str] = set()
        self.problems: list[str] = []
        """What Excel did not do as it was asked. The user must be told."""

    @cached_property
    def date1904(self) -> bool:
        return self._native.date1904(self._book)

    @cached_property
    def _names(self) -> dict[str, Any]:
        # Asked for one name, Excel prefers the active sheet's, such as a copy of Scenario has.
        return {name.name.lower(): name for name in self._book.names}

    @cached_property
    def _tables(self) -> dict[str, Any]:
        return {table.name.lower(): table for sheet in self._sheets.values() for table in sheet.tables}

    def _range(self, area: Area) -> Any:
        return self._sheets[area.sheet].range(area.block())

    def named(self, name: str) -> Area | None:
        found = self._names.get(name.lower())
        area = None if found is None else Area.parse(found.refers_to)
        return area if area and area.sheet in self._sheets else None

    def has_name(self, name: str) -> bool:
        return name.lower() in self._names

    def rename(self, name: str, area: Area) -> None:
        if self.named(name) != area:
            self._names[name.lower()].refers_to = f"={area.reference()}"
            if self.named(name) != area:
                self.problems.append(f"Excel did not point the name {name} at {area.reference()}.")

    def table(self, name: str) -> Area | None:
        table = self._tables.get(name.lower())
        if table is None:
            return None
        if not table.show_headers:
            raise InputError(f"Turn the header row of the table {name} on (Table Design > Header Row).")
        area = _area_of(table.parent.name, table.range)
        return area._replace(bottom=area.bottom - self.has_totals_row(name))

    def has_totals_row(self, name: str) -> bool:
        return bool(self._tables[name.lower()].show_totals)

    def resize_table(self, name: str, area: Area) -> None:
        if self.table(name) != area:
            self._tables[name.lower()].resize(self._range(area))

    def used(self, sheet: str) -> Area:
        return _area_of(sheet, self._sheets[sheet].used_range)._replace(top=1, left=1)

    def read(self, area: Area) -> Rows:
        cells = self._range(area)
        rows = [[self._native.cell(raw) for raw in row] for row in as_grid(cells.raw_value)]
        if not any(is_number(cell) for row in rows for cell in row):
            return rows
        # The first reading tells dates from numbers, but rounds those shown as currency to four places.
        stored = as_grid(self._native.stored_values(cells))
        return [
            [exact if is_number(cell) else cell for cell, exact in zip(*pair, strict=True)]
            for pair in zip(rows, stored, strict=True)
        ]

    def filled(self, area: Area) -> Iterator[tuple[int, int, Any]]:
        """Halve a large block, and skip the halves that are empty: one stray cell then costs little."""
        if area.height < 1 or area.width < 1:
            return
        if area.height * area.width <= _MOST_CELLS_AT_ONCE:
            for row, cells in enumerate(self.read(area), area.top):
                yield from ((row, at, cell) for at, cell in enumerate(cells, area.left) if cell is not None)
            return
        for half in _halves(area):
            if not self._native.is_empty(self._range(half)):
                yield from self.filled(half)

    def release(self, sheet: str) -> None:
        """Excel holds the cells, so there is nothing to free."""

    def formula_cells(self, area: Area) -> list[tuple[int, int]]:
        # A run asks this before it writes anything, so here it can still stop with nothing changed.
        self._refuse_protected(area.sheet)
        cells = self._range(area)
        found = formulas_in(cells.formula, cells.raw_value)
        return sorted({(area.top + row, area.left + at) for row, at, _ in found} | self._merged_cells(area))

    def _merged_cells(self, area: Area) -> set[tuple[int, int]]:
        """Excel says only whether a block has none, so halve any other."""
        if self._range(area).merge_cells is False:
            return set()
        if area.height == area.width == 1:
            return {(area.top, area.left)}
        first, second = _halves(area)
        return self._merged_cells(first) | self._merged_cells(second)

    def _refuse_protected(self, sheet: str) -> None:
        if self._native.is_protected(self._sheets[sheet]):
            raise InputError(
                f"The sheet {sheet} is protected. Choose Review > Unprotect Sheet, and try again."
            )

    def write(self, area: Area, rows: Rows) -> None:
        self._refuse_protected(area.sheet)
        self._clear_filters(area.sheet)
        wanted = [[self._stored(cell) for cell in row] for row in rows]
        self._range(area).value = [[_typed(cell) for cell in row] for row in wanted]
        self._verify(area, wanted)

    def _clear_filters(self, sheet: str) -> None:
        """Excel puts a block's values in the wrong rows if a filter hides some."""
        if sheet in self._unfiltered:
            return
        self._unfiltered.add(sheet)
        for table in self._sheets[sheet].tables:
            if table.show_autofilter:
                table.show_autofilter = False
                table.show_autofilter = True
        self._native.show_all_rows(self._sheets[sheet])

    def _stored(self, cell: object) -> object:
        """A date goes as its serial number, which no time zone, language or cell format can change."""
        if isinstance(cell, datetime.date):
            return stored_date(cell, self.date1904)
        return None if cell == "" else cell

    def _verify(self, area: Area, wanted: Rows) -> None:
        stored = as_grid(self._native.stored_values(self._range(area)))
        for row, pair in enumerate(zip(wanted, stored, strict=True), area.top):
            for column, (cell, raw) in enumerate(zip(*pair, strict=True), area.left):
                if not _same(cell, found := self._native.cell(raw)):
                    where = cell_name(area.sheet, row, column)
                    self.problems.append(f"{where} should hold {cell!r}, but Excel has {found!r} there.")
                    return

    def set_height(self, sheet: str, row: int, points: float) -> None:
        self._range(Area(sheet, row, 1, row, 1)).row_height = min(points, MOST_POINTS)

    def show_sheet(self, sheet: str, visible: bool) -> None:
        tab = self._sheets[sheet]
        if bool(tab.visible) == visible:
            return
        with suppress(Exception):  # Excel refuses if the workbook's structure is protected.
            tab.visible = visible
        if visible and not tab.visible:
            self.problems.append(
                f"The sheet {sheet} has results now, but Excel kept it hidden. Turn Review > Protect "
                "Workbook off, and run again."
            )

    def draw(self, drawing: Drawing) -> None:
        chart = None
        try:
            if (chart := find_chart(self._sheets[drawing.sheet], drawing)) is not None:
                redraw(chart, drawing, self._range, self._native)
        except Exception as error:  # COM and AppleScript share no kind of error, and the numbers must go on.
            mark_stale(chart, drawing)
            self.problems.append(
                f"The chart {drawing.title!r} on {drawing.sheet} could not be updated and is out of date "
                f"({error}). Save and close the workbook, and use 'spillrisk run' on it."
            )


def _halves(area: Area) -> tuple[Area, Area]:
    if area.height > 1:
        middle = (area.top + area.bottom) // 2
        return area._replace(bottom=middle), area._replace(top=middle + 1)
    middle = (area.left + area.right) // 2
    return area._replace(right=middle), area._replace(left=middle + 1)


def _area_of(sheet: str, cells: Any) -> Area:
    height, width = cells.shape
    return Area(sheet, cells.row, cells.column, cells.row + height - 1, cells.column + width - 1)


def _typed(cell: object) -> object:
    """Excel reads text as if it were typed: after an apostrophe, never as a formula, number or date."""
    if isinstance(cell, CellError):
        return cell.code
    return f"'{cell}" if isinstance(cell, str) else cell


def _same(wanted: Any, found: Any) -> bool:
    if is_number(wanted) and is_number(found):
        return math.isclose(wanted, found, rel_tol=1e-14, abs_tol=1e-307)
    if isinstance(wanted, str) and isinstance(found, str):
        return wanted.split() == found.split()  # A Mac has line ends of its own.
    return type(wanted) is type(found) and (isinstance(wanted, CellError) or wanted == found)
