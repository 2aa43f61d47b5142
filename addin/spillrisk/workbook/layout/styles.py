"""The look that all workbooks share."""

from dataclasses import dataclass, field, replace
from typing import Literal

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.styleable import StyleableObject
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from spillrisk.addresses import Area
from spillrisk.workbook.sizes import height_of

NAVY, GREY, RULE = "1F3A5F", "595959", "BFC5CE"
INPUT_TAB, RESULT_TAB = "E0B341", NAVY


def _font(size: int = 11, colour: str = "000000", bold: bool = False) -> Font:
    return Font(name="Calibri", size=size, color=colour, bold=bold)


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour)


@dataclass(frozen=True)
class Style:
    font: Font = field(default_factory=_font)
    fill: PatternFill = field(default_factory=PatternFill)
    border: Border = field(default_factory=Border)
    horizontal: Literal["general", "left", "right", "center"] = "general"
    vertical: Literal["top", "center", "bottom"] = "top"
    wrap: bool = False
    indent: int = 0
    number_format: str = "General"

    def apply(self, target: StyleableObject) -> None:
        """Style a cell or a whole column."""
        target.font, target.fill, target.border = self.font, self.fill, self.border
        target.alignment = Alignment(self.horizontal, self.vertical, wrap_text=self.wrap, indent=self.indent)
        target.number_format = self.number_format


_THIN = Side("thin", color=RULE)
PLAIN = Style()
PARAGRAPH = Style(wrap=True, horizontal="left")
TITLE = Style(_font(16, NAVY, bold=True), vertical="center")
SECTION = Style(_font(12, NAVY, bold=True), vertical="bottom")
ANSWER = Style(_font(11, NAVY, bold=True), _fill("E8EEF6"), horizontal="left", vertical="center", wrap=True)
NOTE = Style(_font(10, GREY), wrap=True, horizontal="left")
WARNING = Style(_font(11, "9C3A00"), wrap=True, horizontal="left")
BLOCKED = DifferentialStyle(Font(color="9C0006"), fill=PatternFill(bgColor="FFC7CE"))
LINK = Style(Font(name="Calibri", size=11, color="0563C1", underline="single"))
HEADER = Style(_font(11, "FFFFFF", bold=True), _fill(NAVY), horizontal="left", vertical="center", wrap=True)
INPUT_COLUMN = Style(_font(colour="0033B3"))
INPUT = replace(
    INPUT_COLUMN, fill=_fill("FFF8DC"), border=Border(_THIN, _THIN, _THIN, _THIN), horizontal="left"
)


def blank_workbook() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "spillrisk"
    # A full calculation on opening would turn SR_ cells to #NAME? for a reader with no add-in.
    book.calculation.fullCalcOnLoad = False
    book.calculation.calcId = 191029
    return book


def put(sheet: Worksheet, row: int, column: int, value: str | float | None, style: Style = PLAIN) -> None:
    """Write a value. Text stays text, whatever it starts with."""
    cell = sheet.cell(row, column, value)
    if isinstance(value, str):
        cell.data_type = "s"
    style.apply(cell)


def title(sheet: Worksheet, words: str) -> None:
    """Its row is tall enough for the buttons of an .xlsm."""
    put(sheet, 1, 1, words, TITLE)
    sheet.row_dimensions[1].height = 28


def section(sheet: Worksheet, row: int, heading: str) -> None:
    put(sheet, row, 1, heading, SECTION)
    sheet.row_dimensions[row].height = 26


def print_only(sheet: Worksheet, rows: int, columns: int) -> None:
    """Print one page, so that a long table does not bury the answer. Its foot says so."""
    sheet.print_area = Area(sheet.title, 1, 1, rows, columns).block()
    sheet.page_setup.fitToHeight = 1
    if (footer := sheet.oddFooter) is not None:
        footer.center.text = f"Rows after {rows} are not printed."


def paragraph(sheet: Worksheet, row: int, columns: int, text: str, style: Style = PARAGRAPH) -> None:
    """Write wrapped text across the first columns, whose widths are set, in a row tall enough for it."""
    put(sheet, row, 1, text or None, style)
    if columns > 1:
        sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=columns)
    width = sum(dimension.width for dimension in list(sheet.column_dimensions.values())[:columns])
    sheet.row_dimensions[row].height = height_of(text, width)


def set_up(sheet: Worksheet, tab_colour: str, *, landscape: bool = True, one_page: bool = False) -> None:
    """Print one page wide, with the sheet's name and the page number at the foot."""
    sheet.sheet_properties.tabColor = tab_colour
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, int(one_page)
    sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.5
    sheet.page_margins.bottom, sheet.page_margins.footer = 0.7, 0.3
    if (footer := sheet.oddFooter) is not None:
        footer.left.text, footer.right.text = "&F: &A", "Page &P of &N"
    sheet.sheet_view.showGridLines = False
