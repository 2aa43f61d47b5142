"""The Contents sheet: a link to every sheet, and a line on what it holds."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.worksheet.hyperlink import Hyperlink

from spillrisk.addresses import Area
from spillrisk.workbook import names
from spillrisk.workbook.layout import styles
from spillrisk.workbook.layout.results import name_cell, name_cells, start_sheet
from spillrisk.workbook.sizes import CONTENTS_WIDTHS, height_of


class Entry(NamedTuple):
    part: str
    """The name of the table or result, by which a run finds the line."""
    sheet: str
    line: str


def add_contents(book: Workbook, title: str, sections: dict[str, Sequence[Entry]]) -> None:
    sheet = start_sheet(book, title, "Contents", CONTENTS_WIDTHS)
    styles.set_up(sheet, styles.GREY, landscape=False, one_page=True)
    how = "Click a name to go to its sheet. You fill in the yellow tabs, and a run fills in the blue ones."
    styles.paragraph(sheet, 2, len(CONTENTS_WIDTHS), how, styles.NOTE)
    row = 2
    for heading, entries in sections.items():
        styles.section(sheet, row := row + 1, heading)
        for entry in entries:
            styles.put(sheet, row := row + 1, 1, entry.sheet, styles.LINK)
            name_cells(book, names.top_of(entry.part), Area(entry.sheet, 1, 1, 1, 1))
            sheet.cell(row, 1).hyperlink = Hyperlink(f"A{row}", location=names.top_of(entry.part))
            styles.put(sheet, row, 2, entry.line, styles.PARAGRAPH)
            styles.put(sheet, row, 3, None, replace(styles.NOTE, indent=1))
            name_cell(book, names.line_of(entry.part), sheet, row, 2)
            name_cell(book, names.status_of(entry.part), sheet, row, 3)
            sheet.row_dimensions[row].height = height_of(entry.line, CONTENTS_WIDTHS[1])
    name_cells(book, names.CONTENTS, Area(title, 1, 1, row, len(CONTENTS_WIDTHS)))
