"""A column held as its distinct cells, so that each is converted once however often it occurs."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk.tables.values.cells import is_blank

_FLAG_WORDS: dict[object, object] = {True: "TRUE", False: "FALSE"}


@dataclass(frozen=True)
class CodedColumn:
    values: list[object]
    """In order of first appearance. Texts are trimmed, a blank is None, and True is "TRUE"."""
    codes: NDArray[np.int32]
    """Which of the values each row holds."""

    @classmethod
    def of(cls, cells: Sequence[object]) -> "CodedColumn":
        coder = Coder()
        coder.add(cells)
        return coder.column()

    def __getitem__(self, at: int) -> object:
        return self.values[int(self.codes[at])]

    def cells(self) -> list[object]:
        return [self.values[code] for code in self.codes.tolist()]

    @cached_property
    def texts(self) -> list[str]:
        return [value for value in self.values if type(value) is str]

    @cached_property
    def words(self) -> list[str]:
        """The texts that do not end in a figure."""
        return [text for text in self.texts if not text[-1].isdigit()]

    def holds(self, wanted: Collection[object]) -> NDArray[np.bool_]:
        """Tell for each row whether its cell is one of these."""
        return np.array([cell in wanted for cell in self.values], dtype=bool)[self.codes]

    def where(self, keep: NDArray[np.bool_]) -> "CodedColumn":
        """Return these rows, and forget the values that only the others hold."""
        kept, codes = np.unique(self.codes[keep], return_inverse=True)
        return CodedColumn([self.values[code] for code in kept.tolist()], codes.astype(np.int32))


class Coder:
    """Takes a column in pieces, so that a long file's cells are never all in memory."""

    def __init__(self, only_text: bool = False) -> None:
        self._only_text = only_text
        self._codes: dict[object, int] = defaultdict(count().__next__)
        self._pieces = [np.zeros(0, np.int32)]

    def add(self, cells: Sequence[object]) -> None:
        # True equals 1 as a key, and must not be read as the number.
        if not self._only_text and bool in set(map(type, cells)):
            cells = [_FLAG_WORDS[cell] if type(cell) is bool else cell for cell in cells]
        self._pieces.append(np.fromiter(map(self._codes.__getitem__, cells), np.int32, len(cells)))

    def add_texts(self, texts: NDArray[np.object_]) -> None:
        codes, distinct = pd.factorize(texts)
        self.add(distinct.tolist())
        self._pieces[-1] = self._pieces[-1][codes]

    def column(self) -> CodedColumn:
        values = [cell if type(cell) is float and cell == cell else _tidied(cell) for cell in self._codes]
        return CodedColumn(values, np.concatenate(self._pieces))


def _tidied(cell: object) -> object:
    if isinstance(cell, str):
        return cell.strip().replace("\xa0", " ") or None
    return None if is_blank(cell) else cell
