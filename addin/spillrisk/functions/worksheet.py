"""Cells in, cells out: what a formula does, in Excel and in the headless run alike."""

import datetime
import math
from collections.abc import Sequence

import numpy as np

from spillrisk import notes
from spillrisk.errors import CellError, InputError, listing
from spillrisk.functions.arguments import as_cells
from spillrisk.functions.dispatch import evaluate
from spillrisk.functions.signature import PICK, signature_of
from spillrisk.hookspecs import Function
from spillrisk.tables.values.cells import is_blank

WHY = "why"
"""As `pick`, it gives the reason for a failure, or the warnings, in place of the result."""


def call_from_cells(function: Function, arguments: Sequence[object]) -> list[list[object]]:
    """Return the rows that a formula spills. Raises InputError where the cell must show an error.

    Each argument is None if omitted, or else one cell or rows of cells.
    """
    names = [argument.name for argument in signature_of(function).arguments]
    if len(arguments) > len(names):
        raise InputError(f"{function.name} takes at most {len(names)} arguments: {', '.join(names)}.")
    given = dict(zip(names, arguments, strict=False))
    pick = [cell for cell in as_cells(given.get(PICK.name), PICK.name) if not is_blank(cell)]
    if [str(cell).strip().lower() for cell in pick] == [WHY]:
        return [[_why(function, given | {PICK.name: None})]]
    columns = evaluate(function, given)
    rows = [[result_cell(value) for value in row] for row in zip(*columns.values(), strict=True)]
    if pick:
        return rows or [[CellError("#N/A")]]
    return [list(columns), *rows]


def result_cell(value: object) -> object:
    """Return a value as a cell can hold it. A missing number is #N/A, so that no sum takes it for zero."""
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if is_blank(value) and not isinstance(value, str):
        return CellError("#N/A")
    if isinstance(value, np.datetime64):
        return value.astype("datetime64[D]").item()
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and math.isinf(value):
        return CellError("#NUM!")
    return value if isinstance(value, bool | int | float | datetime.date) else str(value)


def _why(function: Function, given: dict[str, object]) -> str:
    with notes.collect() as noted:
        try:
            columns = evaluate(function, given)
        except InputError as error:
            return str(error)
    # "why" stands where a column's name stood, and that name may have been the fault.
    return " ".join(noted.warnings) or f"No error and no warning. The columns are: {listing(columns)}."
