"""Argument types for estimators, and checks whose errors name the argument."""

from typing import Annotated, Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from spillrisk.errors import InputError

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Days = NDArray[np.datetime64]

# The annotation tells the host what to make of the cells before it calls the estimator.
Numbers = Annotated[ArrayLike, "numbers"]
"""A number or a range. Arrives as a 1-D float array, in the unit that ends the argument's name."""
NumbersOrBlanks = Annotated[ArrayLike, "numbers or blanks"]
"""As `Numbers`, but a blank arrives as NaN, at the end of the range too."""
Dates = Annotated[ArrayLike, "dates"]
"""Arrives as a 1-D datetime64[D] array."""
Flags = Annotated[ArrayLike, "flags"]
"""Y/N, yes/no, 1/0 or TRUE/FALSE. Arrives as a 1-D bool array."""
Table = Annotated[pd.DataFrame, "table"]
"""A range with a header row. Arrives as a DataFrame of raw cells: see `tables.typed.read_frame`."""

Value = TypeVar("Value", float, Array)


class Estimate(NamedTuple, Generic[Value]):
    """A best estimate with its confidence limits: three numbers, or three arrays of one shape."""

    value: Value
    lower: Value
    upper: Value


def numbers(
    values: ArrayLike,
    name: str,
    *,
    at_least: float | None = None,
    above: float | None = None,
    at_most: float | None = None,
    below: float | None = None,
    whole: bool = False,
) -> Array:
    """Return `values` as a 1-D array of finite floats within the given bounds."""
    try:
        array = np.atleast_1d(np.asarray(values, dtype=np.float64))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers.") from None
    if array.ndim > 1 or array.size == 0:
        raise InputError(f"{name} must be a number, or one row or column of numbers.")
    require(np.isfinite(array), array, name, "a number")
    for bound, holds, words in (
        (at_least, np.greater_equal, "at least"),
        (above, np.greater, "more than"),
        (at_most, np.less_equal, "at most"),
        (below, np.less, "less than"),
    ):
        if bound is not None:
            require(holds(array, bound), array, name, f"{words} {bound:,.10g}")
    if whole:
        require(array == np.rint(array), array, name, "a whole number")
    return array


def require(holds: NDArray[np.bool_], values: Array, name: str, must_be: str) -> None:
    """Raise for the first element of `values` where `holds` is false."""
    if np.count_nonzero(holds) < holds.size:  # For one value, several times as fast as all().
        first = int(np.argmin(holds))
        position = f" (item {first + 1})" if values.size > 1 else ""
        raise InputError(f"{name} must be {must_be}, not {values[first]:,.10g}{position}.")


def broadcast(**arrays: Array) -> tuple[Array, ...]:
    """Repeat single values to the length that the other arguments share."""
    lengths = {name: len(array) for name, array in arrays.items() if len(array) != 1}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise InputError(f"The ranges must have the same number of values, or just one: {found}.")
    return tuple(np.broadcast_arrays(*arrays.values()))


def tail_of(level: float) -> float:
    """Return the probability in each tail of a two-sided interval."""
    if not 0 < level < 1:
        raise InputError(f"level must be between 0 and 1 (0.95 for 95%), not {level:g}.")
    return (1 - level) / 2
