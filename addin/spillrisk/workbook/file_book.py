"""The file back end: a workbook on disk, of which only the parts that must change are rewritten."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from lxml import etree

from spillrisk.addresses import Area, cell_name, overlap
from spillrisk.errors import InputError
from spillrisk.workbook.book import Drawing, Rows
from spillrisk.workbook.names import KEPT_PRINT_AREA
from spillrisk.xlsx.grid import SparseGrid
from spillrisk.xlsx.overwriting import release_formulas
from spillrisk.xlsx.package import MAIN, Element, Package
from spillrisk.xlsx.sheet import SheetXml, attributes
from spillrisk.xlsx.tables import ExcelTable, tables_of
from spillrisk.xlsx.values import SheetValues
from spillrisk.xlsx.writing import write_values

_PRINT_AREA = "_xlnm.Print_Area"
_WIDEST_STUDY_TABLE = 52
"""A wider table is likely the user's own, and may never be needed."""
_WORTH_RELEASING_BYTES = 100_000_000


class DefinedName(NamedTuple):
    name: str
    formula: str
    sheet: str | None
    """The sheet that it belongs to, or None for the whole workbook."""


class FileBook:
    """A `Book`. Changes are held in memory until `to_bytes`."""

    def __init__(self, data: bytes, name: str) -> None:
        self.package = Package(data, name)
        self._workbook = self.package.xml(self.package.workbook_part)
        if etree.QName(self._workbook).namespace != MAIN:
            raise InputError(f"{name} is not in Excel's usual format. Save it as 'Excel Workbook (.xlsx)'.")
        self._saved = SheetValues(self.package)
        self._values: dict[str, SparseGrid] = {}

    @property
    def date1904(self) -> bool:
        return self.package.date1904

    @property
    def sheet_names(self) -> list[str]:
        return list(self.package.sheet_parts)

    def sheet(self, name: str) -> SheetXml:
        return self._saved.xml(name)

    def read_tables_ahead(self) -> None:
        """Start on the large ones now, on another core. This module imports no pandas, so that can wait."""
        for table in self.tables.values():
            if table.area.right <= _WIDEST_STUDY_TABLE:
                self._saved.read_ahead(table.area.sheet)

    def has_formulas(self) -> bool:
        return any(self.sheet(name).had_formulas for name in self.sheet_names)

    def defined_names(self) -> Iterator[DefinedName]:
        tabs = [sheet.get("name") for sheet in self._workbook.iterfind("{*}sheets/{*}sheet")]
        for element in self._workbook.iterfind("{*}definedNames/{*}definedName"):
            tab = element.get("localSheetId")
            yield DefinedName(element.get("name", ""), element.text or "", tabs[int(tab)] if tab else None)

    @cached_property
    def _names(self) -> dict[str, Element]:
        """The workbook-wide names, in lower case."""
        elements = reversed(self._workbook.findall("{*}definedNames/{*}definedName"))
        return {each.get("name", "").lower(): each for each in elements if each.get("localSheetId") is None}

    def has_name(self, name: str) -> bool:
        return name.lower() in self._names

    def named(self, name: str) -> Area | None:
        element = self._names.get(name.lower())
        area = None if element is None else Area.parse(element.text or "")
        return area if area and area.sheet in self.package.sheet_parts else None

    def rename(self, name: str, area: Area) -> None:
        element = self._names.get(name.lower())
        if element is not None and self.named(name) != area:
            element.text = area.reference()
            self.package.write(self.package.workbook_part, self._workbook)

    @cached_property
    def tables(self) -> dict[str, ExcelTable]:
        """By lower-case name."""
        return {table.name.lower(): table for table in tables_of(self.package)}

    def table(self, name: str) -> Area | None:
        return self.tables[name.lower()].area if name.lower() in self.tables else None

    def has_totals_row(self, name: str) -> bool:
        return self.tables[name.lower()].totals_rows > 0

    def resize_table(self, name: str, area: Area) -> None:
        self.tables[name.lower()].resize(area, self.read(area._replace(bottom=area.top))[0])

    def grid(self, sheet: str) -> SparseGrid:
        if sheet not in self._values:
            self._values[sheet] = self._saved.grid(sheet)
        return self._values[sheet]

    def used(self, sheet: str) -> Area:
        grid = self.grid(sheet)
        return Area(sheet, 1, 1, max(grid.bottom, 1), max(grid.right, 1))

    def read(self, area: Area) -> Rows:
        return self.grid(area.sheet).read(area)

    def filled(self, area: Area) -> Iterator[tuple[int, int, Any]]:
        return self.grid(area.sheet).filled(area)

    def release(self, sheet: str) -> None:
        xml = self.sheet(sheet)
        if not (xml.is_edited or xml.had_formulas) and len(xml.body) > _WORTH_RELEASING_BYTES:
            xml.flush()
            self._values.pop(sheet, None)
            del self._saved.sheets[sheet]

    def remember(self, sheet: str, row: int, column: int, value: object) -> None:
        """Make `read` give this value for a cell whose XML was changed directly, or cannot be trusted."""
        self.grid(sheet).put(row, column, [value])

    def formula_cells(self, area: Area) -> list[tuple[int, int]]:
        sheet = self.sheet(area.sheet)
        blocks = sheet.merged(area.sheet)
        for row, column, cell in sheet.formula_cells():
            formula = attributes(cell[cell.index(b"<f") :])
            spill = Area.on(area.sheet, formula.get("ref", "")) if formula.get("t") != "shared" else None
            blocks.append(spill or Area(area.sheet, row, column, row, column))
        return sorted(
            (row, column)
            for block in blocks
            for row in range(max(block.top, area.top), min(block.bottom, area.bottom) + 1)
            for column in range(max(block.left, area.left), min(block.right, area.right) + 1)
        )

    def write(self, area: Area, rows: Rows) -> None:
        sheet, grid = self.sheet(area.sheet), self.grid(area.sheet)
        self._refuse_new_headers(area, rows)
        if release_formulas(sheet, area):
            # The chain lists formula cells, and Excel calls the file damaged if one is gone.
            self.package.remove(self.package.workbook_part, "calcChain")
        write_values(sheet, area, rows, self.date1904)
        for number, row in enumerate(rows, area.top):
            grid.put(number, area.left, row)

    def _refuse_new_headers(self, area: Area, rows: Rows) -> None:
        """Excel calls a file damaged if a table's header cells differ from the names of its columns."""
        for table in self.tables.values():
            cells = overlap(table.area._replace(bottom=table.area.top), area) if table.has_header else None
            if cells is None:
                continue
            new = rows[cells.top - area.top][cells.left - area.left :]
            for column, (old, value) in enumerate(zip(self.read(cells)[0], new, strict=False), cells.left):
                if old != value:
                    raise InputError(
                        f"{cell_name(area.sheet, cells.top, column)} is a header of your table {table.name}, "
                        "and the run must change it. Choose Table Design > Convert to Range. "
                        "Nothing was changed."
                    )

    def show_sheet(self, sheet: str, visible: bool) -> None:
        views = self._workbook.iterfind("{*}bookViews/{*}workbookView")
        active = {int(view.get("activeTab", "0")) for view in views}
        state = "visible" if visible else "hidden"
        for at, tab in enumerate(self._workbook.iterfind("{*}sheets/{*}sheet")):
            # Excel shows the active sheet even if it is hidden, and groups it with the next that is chosen.
            is_allowed = visible or at not in active
            if tab.get("name") == sheet and is_allowed:
                tab.set("state", state)
                self._set_printed(at, visible)
                self.package.write(self.package.workbook_part, self._workbook)

    def _set_printed(self, tab: int, printed: bool) -> None:
        """LibreOffice prints even a hidden sheet if it has a print area, so that gets another name."""
        old, new = (KEPT_PRINT_AREA, _PRINT_AREA) if printed else (_PRINT_AREA, KEPT_PRINT_AREA)
        own = self._workbook.iterfind(f"{{*}}definedNames/{{*}}definedName[@localSheetId='{tab}']")
        by_name = {each.get("name"): each for each in own}
        if old in by_name and new not in by_name:
            by_name[old].set("name", new)

    def set_height(self, sheet: str, row: int, points: float) -> None:
        self.sheet(sheet).set_height(row, points)

    def draw(self, drawing: Drawing) -> None:
        from spillrisk.workbook.file_charts import redraw

        redraw(self.package, drawing, self.read)

    def to_bytes(self) -> bytes:
        for sheet in self._saved.sheets.values():
            sheet.flush()
        return self.package.to_bytes()
