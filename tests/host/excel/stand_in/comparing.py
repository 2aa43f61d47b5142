"""Compare a workbook that is open in the stand-in with one on disk."""

import datetime

from host.excel.stand_in.charts import charts_of, shown_by
from host.excel.stand_in.excel import hidden_in
from spillrisk.addresses import Area
from spillrisk.excel.open_book import OpenBook
from spillrisk.workbook.audit_cells import is_audit
from spillrisk.workbook.file_book import FileBook


def cells_of(book, area):
    def plain(cell):
        return cell.date() if isinstance(cell, datetime.datetime) else cell

    rows = enumerate(book.read(area), 1)
    return {
        (row, at): plain(cell) for row, cells in rows for at, cell in enumerate(cells, 1) if cell is not None
    }


def assert_alike(excel, opened, path):
    """The open workbook has the values, names, tables, hidden sheets and charts of the file."""
    on_disk, in_excel = FileBook(path.read_bytes(), path.name), OpenBook(opened)
    for sheet in on_disk.sheet_names:
        shown, saved = (cells_of(book, book.used(sheet)) for book in (in_excel, on_disk))
        # A file holds no values for the audit's formulas: Excel computes them on opening.
        for row, column, _ in on_disk.sheet(sheet).formula_cells():
            if is_audit(on_disk, Area(sheet, row, column, row, column)):
                shown.pop((row, column), None)
                saved.pop((row, column), None)
        assert shown == saved, sheet
    for name in on_disk.defined_names():
        assert name.sheet or in_excel.named(name.name) == on_disk.named(name.name)
    assert all(in_excel.table(name) == on_disk.table(name) for name in on_disk.tables)
    assert [sheet.name for sheet in opened.sheets if not sheet.visible] == hidden_in(path)
    assert shown_by(excel.charts()) == shown_by(charts_of(path))
