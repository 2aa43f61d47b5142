"""The one way in to a registered function, for formulas, the command line and Python."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk.errors import InputError, located, not_a_choice
from spillrisk.functions import arguments
from spillrisk.functions.signature import PICK, RANGE_KINDS, signature_of
from spillrisk.hookspecs import Function
from spillrisk.registry import registry

Columns = dict[str, NDArray[Any]]


def call(function: str, /, **given: object) -> pd.DataFrame:
    """Call a worksheet function by name and return its table.

    >>> call("SR_RATE", count=36, exposure=161.796).round(3).to_dict("records")
    [{'rate': 0.223, 'lower': 0.156, 'upper': 0.308, 'se': 0.037}]
    """
    return pd.DataFrame(evaluate(registry().functions.get(function, "function"), given))


def evaluate(function: Function, given: Mapping[str, object]) -> Columns:
    """Convert the arguments, run the estimator, and return its columns. A blank argument is omitted."""
    with located(function.name):
        fixed, repeated = _bind(function, given)
        pick = fixed.pop(PICK.name, None)
        if repeated:
            columns = _one_row_each(function, fixed, repeated)
        else:
            columns = columns_of(function.compute(**fixed))
        if pick is None:
            return columns
        picked = {name: column for name, column in columns.items() if name.lower() == pick.lower()}
        if not picked:
            raise not_a_choice(PICK.name, pick, columns)
        return picked


def columns_of(result: object) -> Columns:
    """Return the columns of what an estimator returned, with single values repeated."""
    if isinstance(result, pd.DataFrame):
        return {str(name): column.to_numpy() for name, column in result.items()}
    if dataclasses.is_dataclass(result):
        result = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
    if not isinstance(result, Mapping):
        raise TypeError(f"A function returns a dataclass, dict or DataFrame, not {type(result).__name__}.")
    columns = [np.array(column, ndmin=1) for column in result.values()]
    is_even = len({column.shape for column in columns}) == 1
    return dict(zip(result, columns if is_even else np.broadcast_arrays(*columns), strict=True))


def _bind(function: Function, given: Mapping[str, object]) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """Return the converted arguments; apart, those that take one value but were given several."""
    declared = {argument.name: argument for argument in signature_of(function).arguments}
    for name in given:
        if name not in declared:
            raise not_a_choice("argument", name, declared)
    fixed: dict[str, Any] = {}
    repeated: dict[str, list[Any]] = {}
    sizes: dict[str, tuple[int, int]] = {}
    for name, argument in declared.items():
        if argument.kind == "table":
            if (table := arguments.as_table(given.get(name), name)) is not None:
                fixed[name] = table
        elif name in given:
            cells = arguments.as_cells(given[name], name)
            if filled := arguments.without_trailing_blanks(cells):
                filled = cells if argument.kind == "numbers or blanks" else filled
                sizes[name] = (len(cells), len(filled))
                values = arguments.convert_cells(filled, argument)
                if argument.kind in RANGE_KINDS:
                    fixed[name] = np.array(values)
                elif len(values) == 1:
                    fixed[name] = values[0]
                elif argument is PICK:
                    raise InputError("pick takes the name of one column.")
                else:
                    repeated[name] = values
        if argument.required and name not in fixed and name not in repeated:
            raise InputError(f"{name} is blank or missing. Give it a value. {argument.help}".strip())
    _refuse_lone_values(sizes)
    return fixed, repeated


def _refuse_lone_values(sizes: dict[str, tuple[int, int]]) -> None:
    """A column with only its first cell filled in must not stand in for the rows below it."""
    for name, (length, filled) in sizes.items():
        for other, (other_length, other_filled) in sizes.items():
            if filled == 1 and other_length == length and other_filled > 1:
                raise InputError(
                    f"{name} (item 2) is blank, but {other} has {other_filled} values. "
                    f"Fill it in, or give {name} as a single cell."
                )


def _one_row_each(function: Function, fixed: dict[str, Any], repeated: dict[str, list[Any]]) -> Columns:
    names = " and ".join(repeated)
    if len({len(values) for values in repeated.values()}) > 1:
        raise InputError(f"{names} must have the same number of values.")
    rows = []
    for values in zip(*repeated.values(), strict=True):
        row = columns_of(function.compute(**fixed, **dict(zip(repeated, values, strict=True))))
        if any(len(column) != 1 for column in row.values()):
            raise InputError(f"Give one value for {names}: the result already has several rows.")
        rows.append(row)
    return {name: np.concatenate([row[name] for row in rows]) for name in rows[0]}
