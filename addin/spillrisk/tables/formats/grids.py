"""Rows of cells from any kind of file, before anything is known of their meaning."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from spillrisk.addresses import table_name
from spillrisk.tables.values.cells import is_blank

MOST_ROWS = 1_000_000
MOST_BYTES = 500_000_000
HEADER_WITHIN_ROWS = 50

Row = tuple[int, Sequence[object]]
"""A row's number in the file or on the sheet, and its cells."""


@dataclass(frozen=True)
class Run:
    """Rows that follow one another, none of them blank and each as wide as the header."""

    numbers: Sequence[int]
    columns: list[NDArray[np.object_]]
    """One for each position that was asked for."""


@dataclass
class Grid:
    """A sheet, a GeoJSON file, or a text file cut at one delimiter."""

    origin: str
    rows: Callable[[], Iterator[Row]]
    sheet: str | None = None
    first_column: int = 1
    row_word: str = "line"
    date1904: bool = False
    delimiter: str | None = None
    encoding_is_guess: bool = False
    rows_in_runs: Callable[[int, int, Sequence[int]], Iterator[Row | Run]] | None = None
    """(header row, its width, positions needed) -> the rows below it, with regular ones read together."""

    @property
    def name(self) -> str:
        return table_name(self.origin, self.sheet)

    @cached_property
    def head(self) -> list[Row]:
        """The first rows that hold anything. The header is among them."""
        return list(islice((row for row in self.rows() if not is_empty(row[1])), HEADER_WITHIN_ROWS))


def is_empty(cells: Sequence[object]) -> bool:
    return (not cells or is_blank(cells[0])) and all(map(is_blank, cells))
