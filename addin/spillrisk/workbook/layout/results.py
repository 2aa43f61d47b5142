"""The sheets that a run fills: one for each result, the Summary, Findings and About."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from openpyxl import Workbook
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Border, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from spillrisk.addresses import Area, letters
from spillrisk.notes import CANNOT_BE_JUDGED
from spillrisk.study.results import GENERAL, PROBABILITY, TEXT, Chart, Column, Result
from spillrisk.study.spec import Study
from spillrisk.workbook import names, sizes
from spillrisk.workbook.growth import all_places
from spillrisk.workbook.layout import styles
from spillrisk.workbook.layout.charts import chart_for
from spillrisk.workbook.record import Record

_ROWS_PER_CM = 72 / 2.54 / sizes.LINE_POINTS
_MAIN_CHART_SCALE = 1.14
_RULED_ROWS = 5000
_NARROWEST_TEXT = 16
_WIDEST_PORTRAIT = 150
_PORTRAIT_ROWS, _LANDSCAPE_ROWS, _ROWS_UNDER_CHARTS = 65, 50, 25
_SMALLEST_PERCENTAGE = 1e-6


def name_cells(book: Workbook, name: str, area: Area) -> None:
    book.defined_names[name] = DefinedName(name, attr_text=area.reference())


def name_cell(book: Workbook, name: str, sheet: Worksheet, row: int, column: int = 1) -> None:
    name_cells(book, name, Area(sheet.title, row, column, row, column))


def start_sheet(book: Workbook, name: str, title: str, widths: Sequence[float]) -> Worksheet:
    sheet: Worksheet = book.create_sheet(name)
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[letters(number)].width = width
    styles.title(sheet, title)
    return sheet


def _add_block(
    book: Workbook, sheet: Worksheet, name: str, columns: Sequence[Column], top: int, wrap: bool = False
) -> None:
    """Put the headings in row `top`, and the hidden column names under them."""
    for number, column in enumerate(columns, 1):
        is_text = column.format == TEXT or (column.format == GENERAL and column.width >= _NARROWEST_TEXT)
        side: Literal["left", "right"] = "left" if is_text else "right"
        indent = int(number > 1 or not is_text)
        number_format = GENERAL if column.format == TEXT else column.format
        # Rows that a run adds take the column's format.
        body = styles.Style(horizontal=side, indent=indent, wrap=wrap, number_format=number_format)
        body.apply(sheet.column_dimensions[letters(number)])
        styles.put(sheet, top, number, column.label, replace(styles.HEADER, horizontal=side, indent=indent))
        styles.put(sheet, top + 1, number, column.name)
    sheet.row_dimensions[top].height = max(sizes.height_of(each.label, each.width - 1) for each in columns)
    sheet.row_dimensions[top + 1].hidden = True
    rows = Area(sheet.title, top + 2, 1, top + _RULED_ROWS, len(columns))
    filled = f"COUNTA($A{rows.top}:${letters(rows.right)}{rows.top})>0"
    rule = DifferentialStyle(border=Border(bottom=Side("thin", color=styles.RULE)))
    sheet.conditional_formatting.add(rows.block(), Rule("expression", formula=[filled], dxf=rule))
    for number, column in enumerate(columns, 1):
        if column.format == PROBABILITY:
            _show_tiny_chances(sheet, rows._replace(left=number, right=number))
    name_cell(book, names.labels_of(name), sheet, top)
    name_cells(book, name, rows._replace(top=top + 1, bottom=top + 2))


def _show_tiny_chances(sheet: Worksheet, cells: Area) -> None:
    """A number format has room for no more cases, and a chance must not round to 0%."""
    style = DifferentialStyle(numFmt=NumberFormat(300, '"<0.0001%"'))
    first = f"{letters(cells.left)}{cells.top}"
    is_tiny = f"AND({first}>0,{first}<{_SMALLEST_PERCENTAGE:f})"
    sheet.conditional_formatting.add(cells.block(), Rule("expression", formula=[is_tiny], dxf=style))


def add_result(book: Workbook, result: Result) -> None:
    widths = sizes.sheet_widths(result)
    sheet = start_sheet(book, result.title, result.title, widths)
    styles.paragraph(sheet, 2, len(widths), "", styles.NOTE)
    name_cell(book, names.note_of(result.name), sheet, 2)
    is_beside, row = sizes.has_charts_beside(result), 3
    for chart in result.charts:
        sheet.add_chart(
            chart_for(chart, result, sheet),
            f"{letters(len(widths) if is_beside else 1)}{row + 2 * is_beside}",
        )
        row += _rows_under(chart)
    top = 3 if is_beside else row
    _add_block(book, sheet, result.name, result.columns, top)
    if top == 3:
        sheet.freeze_panes = "A5"
    styles.set_up(sheet, styles.RESULT_TAB, landscape=sum(widths) > _WIDEST_PORTRAIT)
    on_a_page = _LANDSCAPE_ROWS if sum(widths) > _WIDEST_PORTRAIT else _PORTRAIT_ROWS
    styles.print_only(sheet, max(on_a_page, row + _ROWS_UNDER_CHARTS), len(widths))


def _rows_under(chart: Chart, scale: float = 1) -> int:
    return round(sizes.chart_cm(chart)[1] * scale * _ROWS_PER_CM) + 1


def add_summary(book: Workbook, study: Study) -> None:
    headline, charted = study.result(study.headline), study.result(study.main_chart)
    widths = sizes.page_widths(headline.columns)
    sheet = start_sheet(book, "Summary", study.title, widths)
    styles.set_up(sheet, styles.RESULT_TAB, landscape=False, one_page=True)
    as_of = "These are the results of the last run. After changing an input, run the study again."
    styles.paragraph(sheet, 2, len(widths), as_of, styles.NOTE)
    texts = {names.ANSWER: styles.ANSWER, names.REASONS: styles.PARAGRAPH, names.WARNINGS: styles.WARNING}
    for row, (name, style) in enumerate(texts.items(), 3):
        styles.paragraph(sheet, row, len(widths), "", style)
        name_cell(book, name, sheet, row)
    is_blocked = f'LEFT(A3,{len(CANNOT_BE_JUDGED)})="{CANNOT_BE_JUDGED}"'
    sheet.conditional_formatting.add("A3", Rule("expression", formula=[is_blocked], dxf=styles.BLOCKED))
    sheet.add_chart(chart_for(charted.charts[0], charted, sheet, _MAIN_CHART_SCALE), "A6")
    # The table comes last, so that it can grow.
    top = 6 + _rows_under(charted.charts[0], _MAIN_CHART_SCALE)
    styles.put(sheet, top, 1, headline.title, styles.SECTION)
    styles.paragraph(sheet, top + 1, len(widths), "", styles.NOTE)
    name_cell(book, names.note_of(names.HEADLINE), sheet, top + 1)
    _add_block(book, sheet, names.HEADLINE, headline.columns, top + 2)


def add_findings(book: Workbook, title: str) -> None:
    sheet = start_sheet(
        book, title, "Findings", [each.width + sizes.PADDING for each in sizes.FINDINGS_COLUMNS]
    )
    styles.set_up(sheet, styles.RESULT_TAB)
    weights = (
        "A blocker means that the inputs cannot support an answer: fix its cause, or accept it by name on "
        "the sheet Accepted blockers. Read each caution with the answer. A note is for the record."
    )
    styles.paragraph(sheet, 2, len(sizes.FINDINGS_COLUMNS), weights, styles.NOTE)
    _add_block(book, sheet, names.FINDINGS, sizes.FINDINGS_COLUMNS, 3, wrap=True)
    sheet.freeze_panes = "A5"
    sheet.print_title_rows = "3:3"


def add_about(book: Workbook, study: Study) -> None:
    sheet = start_sheet(
        book, "About", "About this workbook", [each.width + sizes.PADDING for each in sizes.LOG_COLUMNS]
    )
    styles.set_up(sheet, styles.GREY)
    styles.paragraph(sheet, 2, len(sizes.LOG_COLUMNS), study.description, styles.NOTE)
    facts: tuple[tuple[str, str, str | int | None], ...] = (
        ("Study", names.STUDY, study.name),
        ("Workbook format", names.FORMAT, names.FORMAT_VERSION),
        ("Digest of inputs", names.DIGEST, None),
        ("For the next run", names.ROWS, Record(places=all_places(study)).as_text()),
    )
    for row, (label, name, value) in enumerate(facts, 3):
        styles.put(sheet, row, 1, label)
        styles.put(sheet, row, 2, value, replace(styles.PLAIN, horizontal="left"))
        name_cell(book, name, sheet, row, 2)
    sheet.row_dimensions[2 + len(facts)].hidden = True
    sheet.print_title_rows = f"{4 + len(facts)}:{4 + len(facts)}"
    _add_block(book, sheet, names.LOG, sizes.LOG_COLUMNS, 4 + len(facts), wrap=True)
