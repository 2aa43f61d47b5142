"""The values that formulas work with, and Excel's rules for turning one kind into another."""

import datetime
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import Any

from spillrisk.addresses import Area
from spillrisk.errors import CellError
from spillrisk.xlsx.cells import serial_of
from spillrisk.xlsx.serials import FIRST_OF_MARCH_1900

Scalar = float | str | bool | CellError | None
Grid = list[list[Any]]
Block = Grid | Area
Value = Scalar | Block

MOST_ARRAY_CELLS = 2_000_000
DIV0, NA, NUM, REF, VALUE = map(CellError, ("#DIV/0!", "#N/A", "#NUM!", "#REF!", "#VALUE!"))
CALC, SPILL = CellError("#CALC!"), CellError("#SPILL!")
NUMERAL = re.compile(r" *([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)(%?) *", re.ASCII)
_AS_THEY_ARE = (float, str, bool, CellError)
_LONGEST_PLAIN_NUMERAL = 20


@dataclass(frozen=True)
class BlockedSpill(CellError):
    needed: Area | None = None


class NotComputed(Exception):
    """The formula keeps its saved value. No formula can catch this. The message follows "It ..."."""


class Failed(Exception):
    """The step under way gives an error value."""

    def __init__(self, error: CellError) -> None:
        self.error = error


def scalar_of(cell: Any, date1904: bool) -> Scalar:
    """Return what a formula sees in a cell: dates and times are numbers."""
    if cell is None or isinstance(cell, _AS_THEY_ARE):
        return cell
    if isinstance(cell, datetime.date):
        serial = float(serial_of(cell, date1904))
        return serial - (serial < FIRST_OF_MARCH_1900 and not date1904)
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    return cell / datetime.timedelta(days=1) if isinstance(cell, datetime.timedelta) else float(cell)


def unfailed(value: Scalar) -> float | str | bool | None:
    if isinstance(value, CellError):
        raise Failed(value)
    return value


def number(value: Scalar) -> float:
    if type(value) is float or type(value) is bool:
        return float(value)
    plain = unfailed(value)
    if not isinstance(plain, str):
        return 0.0
    if match := NUMERAL.fullmatch(plain):
        return float(match[1]) / (100 if match[2] else 1)
    if re.search(r"\d", plain) and not re.fullmatch(r"[A-Za-z]{1,2}-?\d+", plain):
        raise NotComputed("takes text for a number or a date, which depends on regional settings")
    raise Failed(VALUE)


def text(value: Scalar) -> str:
    """Return a value as `&` joins it.

    >>> text(0.1 + 0.2), text(1.2e-5), text(1e21), text(True)
    ('0.3', '0.000012', '1E+21', 'TRUE')
    """
    plain = unfailed(value)
    if isinstance(plain, bool):
        return str(plain).upper()
    if not isinstance(plain, float):
        return plain or ""
    shortest = f"{plain + 0.0:.15G}"
    written_out = f"{Decimal(shortest):f}"
    return written_out if len(written_out.lstrip("-")) <= _LONGEST_PLAIN_NUMERAL else shortest


def flag(value: Scalar) -> bool:
    plain = unfailed(value)
    if not isinstance(plain, str):
        return bool(plain)
    if plain.upper() not in ("TRUE", "FALSE"):
        raise Failed(VALUE)
    return plain.upper() == "TRUE"


def same_number(first: float, second: float) -> bool:
    """Excel compares numbers to 15 digits."""
    return first == second or (math.isclose(first, second) and f"{first:.15g}" == f"{second:.15g}")


def check_size(cells: float) -> None:
    if cells > MOST_ARRAY_CELLS:
        raise NotComputed(f"needs an array of more than {MOST_ARRAY_CELLS:,} cells")


def shape(block: Block) -> tuple[int, int]:
    return (block.height, block.width) if isinstance(block, Area) else (len(block), len(block[0]))


def as_grid(value: Scalar | Grid) -> Grid:
    return value if isinstance(value, list) else [[value]]


def simplest(grid: Grid) -> Scalar | Grid:
    return grid if len(grid) > 1 or len(grid[0]) > 1 else grid[0][0]


def each(step: Callable[..., Scalar | Grid], *values: Any) -> Scalar | Grid:
    """Apply `step` to single values, or cell by cell to arrays, of which a lone row or column is repeated."""

    def attempt(*cells: object) -> Scalar | Grid:
        try:
            return step(*cells)
        except Failed as failure:
            return failure.error

    if not (grids := [value for value in values if isinstance(value, list)]):
        return attempt(*values)
    height, width = max(len(grid) for grid in grids), max(len(grid[0]) for grid in grids)
    check_size(height * width)
    columns = [_cells(value, height, width) for value in values]
    results = list(map(attempt, *columns))
    if {list, Area} & set(map(type, results)):
        raise NotComputed("makes an array of arrays")
    return [results[start : start + width] for start in range(0, height * width, width)]


def _cells(value: Any, height: int, width: int) -> Sequence[Any]:
    if not isinstance(value, list):
        return [value] * (height * width)
    if len(value) not in (1, height) or len(value[0]) not in (1, width):
        raise NotComputed("combines ranges of different sizes")
    rows = value if len(value[0]) == width else (row * width for row in value)
    return list(chain.from_iterable(rows)) * (height // len(value))
