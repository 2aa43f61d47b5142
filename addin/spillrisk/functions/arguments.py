"""Turn what a caller gave (cells, lists, arrays, text) into what an estimator expects."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from spillrisk.errors import InputError, located
from spillrisk.functions.signature import Argument
from spillrisk.tables.values import cells
from spillrisk.tables.values.dates import to_dates

_SEQUENCES = (list, tuple, range, np.ndarray, pd.Series, pd.Index)


def as_rows(value: object) -> list[list[Any]]:
    """View a scalar, a list or a block of cells as rows."""
    if isinstance(value, pd.DataFrame):
        return [list(row) for row in value.itertuples(index=False)]
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return [[value[()]]]
    if not isinstance(value, _SEQUENCES):
        return [[value]]
    return [list(row) if isinstance(row, _SEQUENCES) else [row] for row in value]


def as_cells(value: object, name: str) -> list[Any]:
    """View a scalar, a row or a column as a flat list."""
    rows = as_rows(value)
    if len(rows) > 1 and any(len(row) > 1 for row in rows):
        raise InputError(f"{name} must be one row or one column, not a block of cells.")
    return [cell for row in rows for cell in row]


def without_trailing_blanks(values: list[Any]) -> list[Any]:
    end = len(values)
    while end and cells.is_blank(values[end - 1]):
        end -= 1
    return values[:end]


def convert_cells(values: list[Any], argument: Argument) -> list[Any]:
    """Convert each cell to the argument's kind. A blank among them is an error."""
    if argument.kind == "dates":
        return list(to_dates(values, lambda at: f"{argument.name} (item {at + 1})", blank_ok=False))
    convert: Callable[[object], object]
    unit = argument.unit
    if argument.kind in ("number", "numbers"):
        convert = lambda cell: cells.to_number(cell, unit)  # noqa: E731
    elif argument.kind == "numbers or blanks":
        convert = lambda cell: np.nan if cells.is_blank(cell) else cells.to_number(cell, unit)  # noqa: E731
    else:
        convert = {"integer": cells.to_integer, "text": cells.to_text}.get(argument.kind, cells.to_flag)
    converted: list[Any] = []
    try:
        converted.extend(convert(value) for value in values)
    except InputError as error:
        position = f" (item {len(converted) + 1})" if len(values) > 1 else ""
        raise InputError(f"{argument.name}{position}: {error}") from None
    return converted


def as_table(value: object, name: str) -> pd.DataFrame | None:
    """View a DataFrame, a dict of columns, row objects or a range with a header row as a DataFrame."""
    if isinstance(value, pd.DataFrame):
        return value
    if isinstance(value, Mapping) or (isinstance(value, list) and value and isinstance(value[0], Mapping)):
        with located(name):
            try:
                return pd.DataFrame(value)
            except ValueError:
                raise InputError("each column must be a list, and all of one length.") from None
    rows = as_rows(value)
    while rows and all(cells.is_blank(cell) for cell in rows[-1]):
        rows.pop()
    if not rows:
        return None
    if len(rows) < 2 or len({len(row) for row in rows}) > 1:
        raise InputError(f"{name} must be a table: a header row, and at least one row under it.")
    return pd.DataFrame(rows[1:], columns=rows[0], dtype=object)
