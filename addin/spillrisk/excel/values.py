"""Cell values as xlwings hands them over."""

import datetime
from collections.abc import Iterator
from typing import Any

from spillrisk.errors import CellError

ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
}
"""As VBA's CVErr counts them."""
UNNAMED_ERROR = CellError("#VALUE!", "the cell holds an error. Fix it or clear it.")
_ERRORS = {number: CellError(code) for code, number in ERROR_NUMBERS.items()}
_COM_ERROR_ZERO = -2146828288


def from_excel(cell: object) -> object:
    """Return a cell as the rest of spillrisk knows it. Through COM, an error is a negative integer.

    >>> from_excel(-2146826246).code
    '#N/A'
    """
    if isinstance(cell, str):
        return cell or None
    if isinstance(cell, int) and 2000 <= cell - _COM_ERROR_ZERO < 3000:
        return _ERRORS.get(cell - _COM_ERROR_ZERO, UNNAMED_ERROR)
    if isinstance(cell, datetime.datetime):
        return datetime.datetime.combine(cell.date(), cell.time())
    return cell


def as_grid(raw: Any) -> list[list[Any]]:
    """Return a range's values as rows. One cell comes bare, and on a Mac one row comes as a flat list."""
    if not isinstance(raw, list | tuple):
        return [[raw]]
    return [list(row) for row in raw] if isinstance(raw[0], list | tuple) else [list(raw)]


def formulas_in(formulas: Any, values: Any) -> Iterator[tuple[int, int, str]]:
    """Yield a range's formulas, with row and column from 0. Text that looks like one equals its value."""
    for row, pairs in enumerate(zip(as_grid(formulas), as_grid(values), strict=True)):
        for column, (formula, value) in enumerate(zip(*pairs, strict=True)):
            if isinstance(formula, str) and formula.startswith("=") and formula != value:
                yield row, column, formula
