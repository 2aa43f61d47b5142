"""Changes are planned first and made last, so that a run that must stop has changed nothing."""

import datetime
import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from spillrisk.addresses import MOST_ROWS, Area, cell_name
from spillrisk.errors import InputError, check_limit
from spillrisk.functions.worksheet import result_cell
from spillrisk.workbook.book import Book, Rows
from spillrisk.workbook.sizes import height_of

_PLAIN = {type(None), str, bool, datetime.date}


class Edits:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._steps: list[Callable[[], None]] = []

    def later(self, step: Callable[..., None], *arguments: object) -> None:
        self._steps.append(partial(step, *arguments))

    def write(self, area: Area, rows: Rows) -> None:
        self.later(self.book.write, area, rows)

    def write_columns(self, sheet: str, top: int, height: int, columns: dict[int, list[Any]]) -> None:
        """Fill sheet columns, by number, from `top` down, and empty them down to `height` cells."""
        for run in _runs(sorted(columns)) if height else ():
            padded = [columns[number] + [None] * (height - len(columns[number])) for number in run]
            self.write(Area(sheet, top, run[0], top + height - 1, run[-1]), list(zip(*padded, strict=True)))

    def write_text(self, name: str, text: str, width: float | None = None) -> None:
        """Put text in a named cell, if it is still there. With `width`, fit the row to the text."""
        if (area := self.book.named(name)) is None:
            return
        cell = area._replace(bottom=area.top, right=area.left)
        if (self.book.read(cell)[0][0] or "") != text:
            self.write(cell, [[text or None]])
            if width:
                self.later(self.book.set_height, cell.sheet, cell.top, height_of(text, width))

    def need_room(self, area: Area, columns: Iterable[int], what: str) -> None:
        """Stop if any of these columns of the area holds something of the user's."""
        check_limit(f"Rows of {what}", area.bottom, MOST_ROWS, "A sheet holds no more.")
        if area.height < 1 or area.width < 1:
            return
        wanted = set(columns)
        taken = [cell for cell in self.book.formula_cells(area) if cell[1] in wanted]
        taken += [(row, column) for row, column, _ in self.book.filled(area) if column in wanted]
        if taken:
            raise in_the_way(area.sheet, *min(taken), what)

    def apply(self) -> None:
        while self._steps:
            self._steps.pop(0)()


def in_the_way(sheet: str, row: int, column: int, what: str) -> InputError:
    return InputError(
        f"{cell_name(sheet, row, column)} holds something of yours, and {what} needs that cell. "
        "Move it beside the table or to another sheet. Nothing was changed."
    )


def cells_of(column: "pd.Series[Any]") -> list[Any]:
    """Return a column as cell values. What is missing is an empty cell, which a chart leaves as a gap."""
    is_missing = column.isna().to_numpy()
    if is_missing.all():
        return [None] * len(column)
    if pd.api.types.is_datetime64_any_dtype(column):
        column = column.dt.date
    values = np.where(is_missing, np.array(None), column.to_numpy(dtype=object)).tolist()
    if column.dtype == "str" or (column.dtype == np.float64 and not np.isinf(column.to_numpy()).any()):
        return list(values)
    return [value if type(value) in _PLAIN else _cell_of(value) for value in values]


def _cell_of(value: object) -> object:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else "infinite" if value > 0 else "-infinite"
    return result_cell(value)


def _runs(numbers: list[int]) -> list[list[int]]:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return runs
