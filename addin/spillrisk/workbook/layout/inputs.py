"""The sheets that the user fills: Scenario and the input tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import pandas as pd
from openpyxl import Workbook
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.table import Table, TableStyleInfo
from openpyxl.worksheet.worksheet import Worksheet

from spillrisk.addresses import MOST_ROWS, Area, letters
from spillrisk.study.results import DATE, GENERAL, TEXT
from spillrisk.study.settings import Setting
from spillrisk.study.spec import Study
from spillrisk.tables.columns import Field, InputTable, listed
from spillrisk.workbook.layout import styles
from spillrisk.workbook.layout.banners import HEADER_POINTS, banner_points, boxes_for, help_of
from spillrisk.workbook.layout.results import name_cells, start_sheet
from spillrisk.workbook.sizes import height_of

SCENARIO_WIDTHS = {"Setting": 36, "Value": 30, "Unit": 16, "Help": 66, "Name": 26}
TABLES_SECTION = "Input tables, each on its own sheet"
_YES_OR_NO = ("yes", "no")
LISTS_SHEET = "Lists"
# With no format of their own, LibreOffice shows some columns of flags as 1 and 0.
_COLUMN_FORMATS = {"date": DATE, "flag": '"TRUE";"TRUE";"FALSE"'}
# Excel calls a file damaged if a typed list or a prompt is longer.
_MOST_CHARACTERS, _MOST_TITLE_CHARACTERS = 255, 32
_WIDEST_TEXT = 48
_PRINTED_ROWS, _PRINTED_BOXES = 30, 2


def add_scenario(book: Workbook, study: Study, cells: Mapping[str, object]) -> None:
    widths = list(SCENARIO_WIDTHS.values())
    sheet = start_sheet(book, "Scenario", "Scenario", widths)
    styles.set_up(sheet, styles.INPUT_TAB)
    how = "Change the shaded cells. Then press Run study, or save, close and type: spillrisk run FILE"
    styles.paragraph(sheet, 2, len(widths), how, styles.NOTE)
    for number, heading in enumerate(SCENARIO_WIDTHS, 1):
        styles.put(sheet, 3, number, heading, styles.HEADER)
    sheet.freeze_panes = "A4"
    sheet.print_title_rows = "3:3"
    row = 3
    for setting in study.settings:
        if setting.section:
            styles.section(sheet, row := row + 1, setting.section)
        _add_setting(book, sheet, row := row + 1, setting, cells[setting.name])
    styles.section(sheet, row := row + 1, TABLES_SECTION)
    for row, table in enumerate(study.input_tables, row + 1):  # noqa: B020
        styles.put(sheet, row, 1, table.title)
        styles.put(sheet, row, 2, table.help, styles.NOTE)
        styles.put(sheet, row, 5, table.name, styles.NOTE)
        sheet.merge_cells(start_row=row, end_row=row, start_column=2, end_column=4)
        sheet.row_dimensions[row].height = height_of(table.help, sum(widths[1:4]))


def _add_setting(book: Workbook, sheet: Worksheet, row: int, setting: Setting, typed: object) -> None:
    value: Any = setting.as_cell(typed)
    texts = (setting.label, value, setting.unit or None, setting.help, setting.name)
    # Unless the cell is text, Excel takes the list 10,100 for one number.
    entry = replace(styles.INPUT, wrap=True, number_format=TEXT if setting.kind == "numbers" else GENERAL)
    looks = (styles.PARAGRAPH, entry, styles.NOTE, styles.NOTE, styles.NOTE)
    for number, (text, style) in enumerate(zip(texts, looks, strict=True), 1):
        styles.put(sheet, row, number, text, style)
    heights = (
        height_of(str(text), width) for text, width in zip(texts, SCENARIO_WIDTHS.values(), strict=True)
    )
    sheet.row_dimensions[row].height = max(heights)
    cell = Area(sheet.title, row, 2, row, 2)
    name_cells(book, setting.defined_name, cell)
    choices = _YES_OR_NO if setting.kind == "flag" else listed(setting.choices)
    _add_drop_down(book, sheet, cell, choices)


def _add_drop_down(book: Workbook, sheet: Worksheet, cells: Area, choices: Sequence[str]) -> None:
    """Offer the choices. Others may be typed: several at once, or those of a plugin installed later."""
    if not choices:
        return
    source = '"' + ",".join(choices) + '"'
    if len(source) > _MOST_CHARACTERS or any("," in choice or '"' in choice for choice in choices):
        lists = book[LISTS_SHEET] if LISTS_SHEET in book.sheetnames else book.create_sheet(LISTS_SHEET)
        lists.sheet_state = "hidden"
        column = lists.max_column + 1
        for row, choice in enumerate(choices, 1):
            styles.put(lists, row, column, choice)
        source = Area(LISTS_SHEET, 1, column, len(choices), column).reference()
    sheet.add_data_validation(DataValidation("list", source, allow_blank=True, sqref=cells.block()))


def add_input_table(book: Workbook, table: InputTable, sample: pd.DataFrame) -> None:
    """Add an empty table, with columns wide enough for `sample`. It starts in A1, where people paste."""
    sheet: Worksheet = book.create_sheet(table.title)
    styles.set_up(sheet, styles.INPUT_TAB)
    sheet.sheet_view.showGridLines = True
    for number, field in enumerate(table.fields, 1):
        column = sheet.column_dimensions[letters(number)]
        column.width = _width(field, sample[field.name])
        side: Literal["left", "right"] = "left" if field.kind in ("text", "flag") else "right"
        # On the right, the indent keeps a header clear of its filter button.
        indent = 2 if side == "right" else 1
        number_format = _COLUMN_FORMATS.get(field.kind, GENERAL)
        replace(styles.INPUT_COLUMN, horizontal=side, indent=indent, number_format=number_format).apply(
            column
        )
        styles.put(
            sheet,
            1,
            number,
            field.name,
            replace(styles.HEADER, wrap=False, vertical="bottom", horizontal=side, indent=indent),
        )
        _add_prompt(sheet, number, field, table.help if number == 1 else "")
        choices = _YES_OR_NO if field.kind == "flag" else listed(field.choices)
        _add_drop_down(book, sheet, Area(sheet.title, 2, number, MOST_ROWS, number), choices)
    boxes = boxes_for(table, column_widths(sheet))
    sheet.row_dimensions[1].height = banner_points(boxes) + HEADER_POINTS
    styles.print_only(sheet, _PRINTED_ROWS, boxes[:_PRINTED_BOXES][-1].columns.stop)
    if len(boxes) > _PRINTED_BOXES and (footer := sheet.oddFooter) is not None:
        footer.center.text = "Only the first rows and columns are printed."
    excel_table = Table(displayName=table.name, ref=Area(sheet.title, 1, 1, 2, len(table.fields)).block())
    excel_table.tableStyleInfo = TableStyleInfo("TableStyleLight15", showRowStripes=False)
    sheet.add_table(excel_table)
    sheet.freeze_panes = "A2"


def column_widths(sheet: Worksheet) -> list[float]:
    return [sheet.column_dimensions[letters(number)].width for number in range(1, sheet.max_column + 1)]


def _width(field: Field, sample: "pd.Series[Any]") -> float:
    texts = [*listed(field.choices), *set(sample.dropna().tolist())] if field.kind == "text" else []
    longest = max([field.width, *map(len, texts)])
    return max(len(field.name) + 5, min(longest, _WIDEST_TEXT) + 4)


def _add_prompt(sheet: Worksheet, column: int, field: Field, table_help: str) -> None:
    if prompt := " ".join(filter(None, (help_of(field), table_help))):
        shown = prompt if len(prompt) <= _MOST_CHARACTERS else f"{prompt[: _MOST_CHARACTERS - 1]}…"
        title = field.name[:_MOST_TITLE_CHARACTERS]
        sheet.add_data_validation(
            DataValidation(
                prompt=shown, promptTitle=title, showInputMessage=True, sqref=f"{letters(column)}1"
            )
        )
