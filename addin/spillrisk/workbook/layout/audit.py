"""The Audit sheet: each step in Excel's formulas, beside the value that the last run stored."""

import re
from dataclasses import replace

from openpyxl import Workbook
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Border, Font, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.worksheet.worksheet import Worksheet

from spillrisk.addresses import Area, letters
from spillrisk.notes import CANNOT_BE_JUDGED
from spillrisk.study.audit import STEP_PREFIX, Audit, Step, WorkTable, quoted, stored
from spillrisk.workbook import audit_cells, names
from spillrisk.workbook.layout import styles
from spillrisk.workbook.layout.results import name_cells, start_sheet
from spillrisk.workbook.sizes import LINE_POINTS, height_of

SHEET = "Audit"
_WIDTHS = {
    "Step": 32,
    "Excel's value": 15,
    "spillrisk's value": 16,
    "Agree?": 13,
    "How": 52,
    "Why no figure": 38,
}
_EXCEL, _OURS, _CHECK, _HOW, _WHY = range(2, 7)
_NO_FIGURE = '"n/a"'
_HEADER_ROW = 4
_LONGEST_FORMULA = 8192
_RULED = Border(bottom=Side("thin", color=styles.RULE))
_TEXT = replace(styles.PARAGRAPH, border=_RULED)
_REMARK = replace(styles.NOTE, border=_RULED)
_INTRODUCTION = (
    "The answer, worked out again with Excel's own formulas from the Scenario sheet and the input tables. It "
    "needs no add-in. Change a setting and Excel's values follow; spillrisk's are those of the last run."
)
_AGREE = "Excel and spillrisk agree at every step."
_DIFFER = (
    "Excel and spillrisk differ. If you changed an input, Excel's values follow it and spillrisk's do not: "
    "run the study again to compare them."
)


def add_audit(book: Workbook, audit: Audit) -> None:
    sheet = start_sheet(book, SHEET, "Audit: check the answer step by step", list(_WIDTHS.values()))
    styles.set_up(sheet, styles.RESULT_TAB)
    styles.paragraph(sheet, 2, len(_WIDTHS), _INTRODUCTION, styles.NOTE)
    _put_headings(sheet, _HEADER_ROW, list(_WIDTHS), numbers=range(_EXCEL, _CHECK + 1))
    row, earlier = _HEADER_ROW, set[str]()
    for step in audit.steps:
        if step.section:
            _put_section(sheet, row := row + 1, step.section)
        _add_step(book, sheet, row := row + 1, step, earlier)
        earlier.add(step.name)
    _add_verdict(book, sheet, Area(SHEET, _HEADER_ROW + 1, _CHECK, row, _CHECK))
    sheet.print_area = Area(SHEET, 1, 1, row, len(_WIDTHS)).block()
    if audit.table:
        row = _add_table(book, sheet, row + 2, audit.table)
    name_cells(book, audit_cells.FORMULAS, Area(SHEET, 1, 1, row, len(_WIDTHS)))


def _add_step(book: Workbook, sheet: Worksheet, row: int, step: Step, earlier: set[str]) -> None:
    excel, ours, why = STEP_PREFIX + step.name, stored(step.name), f"{letters(_WHY)}{row}"
    figure = replace(_TEXT, horizontal="right", indent=1, number_format=step.format)
    styles.put(sheet, row, 1, step.label, _TEXT)
    styles.put(sheet, row, _OURS, None, figure)
    styles.put(sheet, row, _HOW, step.how, _REMARK)
    formula = step.formula or f'IF({ours}="",NA(),{ours})'
    _put_formula(sheet, row, _EXCEL, f'IF({why}="",IFERROR({formula},{_NO_FIGURE}),{_NO_FIGURE})', figure)
    close = f"IFERROR(ABS({excel}-{ours})<={step.tolerance:G}*ABS({ours}),{excel}={ours})"
    verdict = f'IF({ours}="","NO",IF({close},"yes","NO"))' if step.formula else '"not checked"'
    _put_formula(sheet, row, _CHECK, f'IF({excel}={_NO_FIGURE},"not covered",{verdict})', figure)
    _put_formula(sheet, row, _WHY, _reason(step, earlier), _REMARK)
    name_cells(book, excel, Area(SHEET, row, _EXCEL, row, _EXCEL))
    name_cells(book, ours, Area(SHEET, row, _OURS, row, _OURS))
    label_width, *_, how_width, why_width = _WIDTHS.values()
    texts = [
        (step.label, label_width),
        (step.how, how_width),
        *((each.text, why_width) for each in step.limitations),
    ]
    sheet.row_dimensions[row].height = max(height_of(*each) for each in texts)


def _reason(step: Step, earlier: set[str]) -> str:
    """Return a formula for why the step has no figure, which is "" if it has one."""
    reason = '""'
    for limitation in reversed(step.limitations):
        reason = f"IF(IFERROR({limitation.condition},TRUE),{quoted(limitation.text)},{reason})"
    formulas = " ".join([step.formula, *(each.condition for each in step.limitations)])
    # Excel would take "n/a" for a large number in a comparison, and for 0 in a sum.
    if used := sorted(earlier.intersection(re.findall(rf"\b{STEP_PREFIX}(\w+)", formulas))):
        missing = ",".join(f"{STEP_PREFIX}{name}={_NO_FIGURE}" for name in used)
        reason = f'IF(OR({missing}),"It needs a step above.",{reason})'
    return reason


def _add_verdict(book: Workbook, sheet: Worksheet, checks: Area) -> None:
    differ, uncovered = (f'COUNTIF({checks.block()},"{word}")' for word in ("NO", "not covered"))
    partly = (
        f'"The formulas do not cover "&{uncovered}&" of the steps for these inputs. The other steps agree."'
    )
    verdict = f"IF({differ}>0,{quoted(_DIFFER)},IF({uncovered}>0,{partly},{quoted(_AGREE)}))"
    blocked = f"IFERROR(LEFT({names.ANSWER},{len(CANNOT_BE_JUDGED)})={quoted(CANNOT_BE_JUDGED)},FALSE)"
    caveat = '" This checks the arithmetic only: the Summary says that the answer cannot be judged."'
    styles.paragraph(sheet, _HEADER_ROW - 1, len(_WIDTHS), "", styles.ANSWER)
    # T(NOW()) is empty. It makes LibreOffice calculate this cell on opening, in place of its saved text.
    _put_formula(sheet, _HEADER_ROW - 1, 1, f'{verdict}&IF({blocked},{caveat},"")&T(NOW())', styles.ANSWER)
    sheet.row_dimensions[_HEADER_ROW - 1].height = 2.4 * LINE_POINTS
    name_cells(book, audit_cells.VERDICT, Area(SHEET, _HEADER_ROW - 1, 1, _HEADER_ROW - 1, 1))
    red = DifferentialStyle(font=Font(color="C00000", bold=True))
    sheet.conditional_formatting.add(
        checks.block(), Rule("cellIs", operator="equal", formula=['"NO"'], dxf=red)
    )


def _add_table(book: Workbook, sheet: Worksheet, top: int, table: WorkTable) -> int:
    """Return its last row."""
    _put_section(sheet, top, table.title)
    styles.paragraph(sheet, top + 1, len(_WIDTHS), table.description, styles.NOTE)
    numbers = {column.name: number for number, column in enumerate(table.columns, 1)}
    _put_headings(sheet, top + 2, [column.label for column in table.columns], range(1, len(numbers) + 1))
    first, last = top + 3, top + 2 + table.rows
    for number, column in enumerate(table.columns, 1):
        style = replace(styles.PLAIN, horizontal="right", indent=1, number_format=column.format)
        formula = re.sub(r"@(\w+)", lambda name: f"{letters(numbers[name[1]])}@", column.formula)
        for row in range(first, last + 1):
            if formula:
                in_row = f'IF(A@="","",IFERROR({formula},{_NO_FIGURE}))'.replace("@", str(row))
                _put_formula(sheet, row, number, in_row, style)
            else:
                styles.put(sheet, row, number, None, style)
        cells = Area(SHEET, first, number, last, number)
        name_cells(book, STEP_PREFIX + column.name, cells)
        if not formula:
            name_cells(book, stored(column.name), cells)
    return last


def _put_section(sheet: Worksheet, row: int, heading: str) -> None:
    styles.put(sheet, row, 1, heading, styles.SECTION)
    sheet.row_dimensions[row].height = 24


def _put_headings(sheet: Worksheet, row: int, headings: list[str], numbers: range) -> None:
    right = replace(styles.HEADER, horizontal="right", indent=1)
    for column, heading in enumerate(headings, 1):
        styles.put(sheet, row, column, heading, right if column in numbers else styles.HEADER)
    sheet.row_dimensions[row].height = max(
        map(height_of, headings, (width - 1 for width in _WIDTHS.values()))
    )


def _put_formula(sheet: Worksheet, row: int, column: int, formula: str, style: styles.Style) -> None:
    if len(formula) >= _LONGEST_FORMULA:
        raise ValueError(f"Excel cannot open an Audit formula of {len(formula):,} characters (row {row}).")
    style.apply(sheet.cell(row, column, f"={formula}"))
