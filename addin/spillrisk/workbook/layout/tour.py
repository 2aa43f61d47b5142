"""The tour: a workbook with a live example of each registered function, one to a sheet."""

import datetime
import io
from collections.abc import Mapping
from dataclasses import replace

from openpyxl.styles import Font
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from spillrisk import notes, progress
from spillrisk.addresses import Area, letters
from spillrisk.functions.arguments import as_cells, as_table
from spillrisk.functions.signature import PICK, Argument, signature_of
from spillrisk.functions.worksheet import WHY, call_from_cells, result_cell
from spillrisk.hookspecs import Function
from spillrisk.registry import registry
from spillrisk.study.results import DATE, GENERAL
from spillrisk.tables.values.cells import is_blank
from spillrisk.workbook.formulas.values import Grid
from spillrisk.workbook.layout import styles
from spillrisk.workbook.sizes import height_of

CONTENTS = "Formulas"
_INTRODUCTION = (
    "Each sheet holds one working formula. Change its yellow cells, and the result follows: at once in Excel "
    "with the spillrisk add-in, or else when you save this file and give it to the command spillrisk run.",
    "A result spills over the cells below the formula and to its right, so keep them empty. The "
    f'argument pick takes the name of one column; "{WHY}" gives the reason for an error, or any warning.',
    "If Excel shows #NAME?, install the add-in and click Relink formulas on its tab. LibreOffice "
    "always shows it in place of a result that spills.",
)
_LONGEST_SHEET_NAME = 31
_LEAST_COLUMNS, _NARROWEST, _WIDEST = 8, 14, 56
_LINK = replace(styles.PLAIN, font=Font(name="Calibri", size=11, color="0563C1", underline="single"))
_HEADER = replace(styles.HEADER, wrap=False)
_DAY = replace(styles.INPUT, number_format=DATE)
_FIGURE = "[>=0.01]#,##0.0000;[<=-0.01]-#,##0.0000;0.00E+00"


def lay_out_tour() -> bytes:
    """Return the workbook. Its formulas get their values, and spill, when it is recalculated."""
    book = styles.blank_workbook()
    contents = book.create_sheet(CONTENTS)
    styles.set_up(contents, styles.RESULT_TAB, landscape=False)
    contents.column_dimensions["A"].width, contents.column_dimensions["B"].width = 30, 90
    styles.title(contents, "A tour of the spillrisk formulas")
    for row, words in enumerate(_INTRODUCTION, 2):
        styles.paragraph(contents, row, 2, words)
    top = len(_INTRODUCTION) + 3
    for column, header in enumerate(("Function", "What it gives"), 1):
        styles.put(contents, top, column, header, styles.HEADER)
    functions = sorted(registry().functions, key=lambda function: function.name)
    for at, function in enumerate(functions):
        progress.report("Laying out the tour", at / len(functions))
        title = function.name[:_LONGEST_SHEET_NAME]
        if title.lower() in map(str.lower, book.sheetnames):
            title = f"Function {at + 1}"
        _lay_out(book.create_sheet(title), function)
        summary = signature_of(function).summary
        _link(contents, top + 1 + at, function.name, title)
        styles.put(contents, top + 1 + at, 2, summary, styles.PARAGRAPH)
        contents.row_dimensions[top + 1 + at].height = height_of(summary, 90)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _link(sheet: Worksheet, row: int, words: str, to_sheet: str) -> None:
    styles.put(sheet, row, 1, words, _LINK)
    sheet.cell(row, 1).hyperlink = Hyperlink(ref=f"A{row}", location=f"'{to_sheet}'!A1")


def _example_cells(function: Function, argument: Argument) -> Grid:
    value = function.example.get(argument.name)
    if argument.kind == "table" and (table := as_table(value, argument.name)) is not None:
        rows = [list(table.columns), *map(list, table.itertuples(index=False))]
    else:
        rows = [[cell] for cell in as_cells(value, argument.name)] or [[None]]
    return [[None if is_blank(cell) else result_cell(cell) for cell in row] for row in rows]


def _result(function: Function, inputs: Mapping[Argument, Grid]) -> Grid:
    """Return the example's result, for its size alone. A failure shows when the tour is recalculated."""
    with notes.collect():
        try:
            return call_from_cells(function, list(inputs.values()))
        except Exception:
            return [[None]]


def _lay_out(sheet: Worksheet, function: Function) -> None:
    """From the top: help, arguments, the result; and to the right of them, ranges, which may be long."""
    signature = signature_of(function)
    inputs = {argument: _example_cells(function, argument) for argument in signature.arguments}
    result = _result(function, inputs)
    columns = _set_widths(sheet, inputs, result)
    styles.set_up(sheet, styles.INPUT_TAB)
    styles.title(sheet, function.name)
    _link(sheet, 2, "All functions", CONTENTS)
    row = 3
    for words in filter(None, (signature.summary, *signature.details.split("\n\n"))):
        flowing = words if words.startswith(" ") else " ".join(words.split())
        styles.paragraph(
            sheet, row, columns, flowing.replace("`", ""), styles.PARAGRAPH if row == 3 else styles.NOTE
        )
        row += 1
    addresses = _put_arguments(sheet, row + 1, columns, inputs)
    row += len(inputs) + 3
    formula = f"={function.name}({','.join(addresses)})"
    asking_why = (
        f'"{WHY}"' if each.name == PICK.name else at for each, at in zip(inputs, addresses, strict=True)
    )
    why = f"={function.name}({','.join(asking_why)})"
    styles.put(sheet, row, 1, "Errors and warnings", styles.SECTION)
    styles.paragraph(sheet, row + 1, columns, "\n", styles.NOTE)
    sheet.cell(row + 1, 1, why)
    styles.put(sheet, row + 3, 1, f"Result of {formula}", styles.SECTION)
    _style_result(sheet, row + 4, result)
    sheet.cell(row + 4, 1, formula)


def _style_result(sheet: Worksheet, top: int, result: Grid) -> None:
    for column, (_, *cells) in enumerate(zip(*result, strict=True), 1):
        _HEADER.apply(sheet.cell(top, column))
        code = _FIGURE if any(isinstance(cell, float) and cell % 1 for cell in cells) else GENERAL
        code = DATE if any(isinstance(cell, datetime.date) for cell in cells) else code
        for row in range(top + 1, top + len(result)):
            replace(styles.PARAGRAPH, number_format=code).apply(sheet.cell(row, column))
    for row, cells in enumerate(result, top):
        sheet.row_dimensions[row].height = max(height_of(str(cell), _WIDEST) for cell in cells)


def _set_widths(sheet: Worksheet, inputs: Mapping[Argument, Grid], result: Grid) -> int:
    """Return how many columns the text runs across."""
    texts: list[list[object]] = [list(column) for column in zip(*result, strict=True)]
    texts += [[] for _ in range(_LEAST_COLUMNS - len(texts))]
    texts[0] += [argument.name for argument in inputs]
    texts[1] += [rows[0][0] for rows in inputs.values() if len(rows) == 1]
    for column, cells in enumerate(texts, 1):
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        sheet.column_dimensions[letters(column)].width = min(max(longest + 3, _NARROWEST), _WIDEST)
    return len(texts)


def _put_arguments(sheet: Worksheet, top: int, columns: int, inputs: Mapping[Argument, Grid]) -> list[str]:
    """Return the address of each argument's cells."""
    for column in range(1, columns + 1):
        styles.put(sheet, top, column, {1: "Argument", 2: "Value", 3: "Meaning"}.get(column), _HEADER)
    width = sum(sheet.column_dimensions[letters(column)].width for column in range(3, columns + 1))
    addresses, free_column = [], columns + 2
    for row, (argument, rows) in enumerate(inputs.items(), top + 1):
        area = Area(sheet.title, row, 2, row, 2)
        if len(rows) > 1:
            area = Area(sheet.title, top + 1, free_column, top + len(rows), free_column + len(rows[0]) - 1)
            free_column = area.right + 2
            styles.put(sheet, row, 2, f"in {area.block()}", styles.NOTE)
            for column in range(area.left, area.right + 1):
                styles.put(sheet, top, column, argument.name if column == area.left else None, _HEADER)
                sheet.column_dimensions[letters(column)].width = max(_NARROWEST, len(argument.name) + 3)
            sheet.column_dimensions[letters(area.left - 1)].width = 2
        _put_inputs(sheet, area, rows)
        addresses.append(area.block())
        styles.put(sheet, row, 1, argument.name)
        styles.put(sheet, row, 3, argument.explanation, styles.NOTE)
        sheet.merge_cells(start_row=row, end_row=row, start_column=3, end_column=columns)
        sheet.row_dimensions[row].height = height_of(argument.explanation, width)
    return addresses


def _put_inputs(sheet: Worksheet, area: Area, rows: Grid) -> None:
    for row, cells in enumerate(rows, area.top):
        for column, value in enumerate(cells, area.left):
            if isinstance(value, str):
                styles.put(sheet, row, column, value, styles.INPUT)
            else:
                (_DAY if isinstance(value, datetime.date) else styles.INPUT).apply(
                    sheet.cell(row, column, value)
                )
