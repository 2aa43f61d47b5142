"""Read a study's input table from its Excel table, or plan to replace its rows."""

from collections.abc import Callable

import pandas as pd

from spillrisk import notes
from spillrisk.addresses import Area, cell_name
from spillrisk.errors import InputError
from spillrisk.tables.columns import InputTable
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.raw import header_key
from spillrisk.tables.reader import read_cells
from spillrisk.tables.values.cells import is_blank
from spillrisk.tables.words import as_written
from spillrisk.workbook.book import Book
from spillrisk.workbook.edits import Edits, cells_of


def area_of(book: Book, table: InputTable) -> Area:
    """Return the table with the rows and columns that touch it: only Excel grows a table as people type."""
    area = book.table(table.name)
    if area is None:
        raise InputError(
            f"The Excel table {table.name!r} (on the sheet {table.title}) is gone. Select its cells, choose "
            f"Insert > Table, and name the table {table.name}; or copy your inputs into a new workbook."
        )
    used = book.used(area.sheet)
    if used.right > area.right:
        beside = book.read(Area(area.sheet, area.top, area.right + 1, area.top, used.right))[0]
        area = area._replace(right=area.right + _until([is_blank(cell) for cell in beside]))
    if used.bottom > area.bottom and not book.has_totals_row(table.name):
        for row, _, cell in book.filled(area._replace(top=area.bottom + 1, bottom=used.bottom)):
            if row > area.bottom + 1:
                break
            if not is_blank(cell):
                area = area._replace(bottom=row)
    return area


def _until(stops: list[bool]) -> int:
    return [*stops, True].index(True)


def read_input_table(
    book: Book, table: InputTable, options: ReadOptions
) -> tuple[pd.DataFrame, Callable[[int, str], str]]:
    area = area_of(book, table)
    _warn_of_cells_below(book, area._replace(bottom=area.bottom + book.has_totals_row(table.name)), table)
    rows = book.read(area)
    book.release(area.sheet)
    return read_cells(rows, table, area, book.date1904, options)


def _warn_of_cells_below(book: Book, area: Area, table: InputTable) -> None:
    below = area._replace(top=area.bottom + 1, bottom=book.used(area.sheet).bottom)
    for row, column, cell in book.filled(below) if below.height > 0 else ():
        if not is_blank(cell):
            notes.warn(
                f"{cell_name(area.sheet, row, column)} and what follows lie below the {table.title} "
                "table, apart from it, and are not used. If they are data, move them up against it.",
                rank=2,
            )
            return


def plan_replacement(edits: Edits, table: InputTable, rows: pd.DataFrame) -> None:
    book, what = edits.book, f"the {table.title} table"
    rows = as_written(rows)
    old = area_of(book, table)
    if book.has_totals_row(table.name):
        raise InputError(f"To replace {what}, first turn off its totals row (Table Design > Total Row).")
    headers, *old_rows = book.read(old)
    names = {header_key(field.name): field.name for field in table.fields}
    numbers: dict[str, int] = {}
    for at, header in enumerate(headers):
        if name := names.pop(header_key(header), None):
            numbers[name] = old.left + at
        elif any(row[at] is not None for row in old_rows):
            raise InputError(
                f"{cell_name(old.sheet, old.top, old.left + at)}: the column {header!r} is your own, and "
                f"would not match the new rows of {what}. Move it away or clear it. Nothing was changed."
            )
    lacking = [name for name in names.values() if rows[name].notna().any()]
    added = {name: number for number, name in enumerate(lacking, old.right + 1)}
    new = old._replace(bottom=old.top + max(len(rows), 1), right=old.right + len(added))
    edits.need_room(new._replace(left=old.right + 1), added.values(), what)
    # One row more, or whatever lay there would touch the table and be read as part of it.
    if new.bottom > old.bottom:
        below = old._replace(top=old.bottom + 1, bottom=new.bottom + 1)
        edits.need_room(below, range(old.left, old.right + 1), what)
    edits.write_columns(old.sheet, old.top, 1, {number: [name] for name, number in added.items()})
    columns = {number: cells_of(rows[name]) for name, number in (numbers | added).items()}
    edits.write_columns(old.sheet, old.top + 1, max(old.height, new.height) - 1, columns)
    edits.later(book.resize_table, table.name, new)
