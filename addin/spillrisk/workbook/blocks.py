"""A block is a table that a run owns. Its defined name covers a hidden row of column names and its rows."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from spillrisk import notes
from spillrisk.addresses import Area
from spillrisk.errors import InputError, listing
from spillrisk.workbook import names
from spillrisk.workbook.book import Book
from spillrisk.workbook.edits import Edits, cells_of, in_the_way

_LEFT = "Any figures left from an earlier run are out of date."


@dataclass(frozen=True)
class Block:
    name: str
    area: Area
    columns: Mapping[str, int]
    """Each column's number on the sheet. Columns that the user inserted are not among them."""

    @classmethod
    def find(cls, book: Book, name: str) -> "Block | None":
        if (area := book.named(name)) is None:
            return None
        columns: dict[str, int] = {}
        for number, header in enumerate(book.read(area._replace(bottom=area.top))[0], area.left):
            if isinstance(header, str):
                columns.setdefault(header, number)
        return cls(name, area, columns)

    def only(self, wanted: list[str]) -> "Block":
        return Block(
            self.name, self.area, {name: self.columns[name] for name in wanted if name in self.columns}
        )

    def cells(self, column: str, first: int, last: int) -> Area:
        """Return part of a column, by the positions of its first and last rows."""
        number, top = self.columns[column], self.area.top + 1
        return Area(self.area.sheet, top + first, number, top + last, number)

    def filled_rows(self, book: Book) -> dict[int, dict[str, object]]:
        """Return the rows that are not empty, by their number on the sheet."""
        rows = {
            number: {name: cells[at - self.area.left] for name, at in self.columns.items()}
            for number, cells in enumerate(book.read(self.area)[1:], self.area.top + 1)
        }
        return {number: row for number, row in rows.items() if any(cell is not None for cell in row.values())}


def plan_block(edits: Edits, name: str, table: pd.DataFrame, own_rows: int | None, what: str) -> Block | None:
    """Plan to replace a block's rows. `own_rows` is how many the last run wrote, if that is known."""
    found = Block.find(edits.book, name)
    if found is None:
        notes.warn(f"There is no place for {what} in this workbook any more, so it is not shown. {_LEFT}", 1)
        return None
    block = found.only(list(table.columns))
    if not block.columns and any(cell is not None for row in edits.book.read(block.area) for cell in row):
        raise InputError(
            f"{block.area.corner}: the hidden row of column names of {what} is gone, so its figures cannot "
            "be brought up to date. Undo that change, or clear the table. Nothing was changed."
        )
    if absent := [column for column in table if column not in block.columns]:
        notes.warn(
            f"In {what} these columns were removed, so they are not shown: {listing(absent)}. {_LEFT}", 1
        )
    old = block.area
    new = old._replace(bottom=old.top + max(len(table), 1))
    _refuse_users_cells(edits.book, block, own_rows, what)
    edits.need_room(new._replace(top=old.bottom + 1), block.columns.values(), what)
    columns = {number: cells_of(table[column]) for column, number in block.columns.items()}
    edits.write_columns(old.sheet, old.top + 1, max(old.height, new.height) - 1, columns)
    edits.later(edits.book.rename, name, new)
    return block


def _refuse_users_cells(book: Book, block: Block, own_rows: int | None, what: str) -> None:
    for row, column in book.formula_cells(block.area):
        if column in block.columns.values():
            raise in_the_way(block.area.sheet, row, column, what)
    rows = block.filled_rows(book)
    if own_rows is not None and len(rows) > own_rows:
        # A row that the user put in is most likely the emptiest.
        filled = {
            number: [block.columns[name] for name, cell in row.items() if cell is not None]
            for number, row in rows.items()
        }
        emptiest = min(filled, key=lambda number: len(filled[number]))
        raise in_the_way(block.area.sheet, emptiest, min(filled[emptiest]), what)


def plan_labels(edits: Edits, block: Block, labels: Mapping[str, str], height: float) -> None:
    """Plan to rewrite headings, such as those that name a unit. They follow their columns."""
    area = edits.book.named(names.labels_of(block.name))
    if area is None:
        return
    shown = edits.book.read(block.area._replace(top=area.top, bottom=area.top))[0]
    changed = {
        number: [labels[name]]
        for name, number in block.columns.items()
        if name in labels and shown[number - block.area.left] != labels[name]
    }
    if changed:
        edits.write_columns(area.sheet, area.top, 1, changed)
        edits.later(edits.book.set_height, area.sheet, area.top, height)
