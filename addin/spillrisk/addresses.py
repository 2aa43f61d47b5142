"""Cell addresses. Rows and columns count from 1."""

import re
from functools import cache
from typing import NamedTuple

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384
_CELL = r"\$?([A-Z]{1,3})\$?(\d+)"
_BLOCK = re.compile(rf"{_CELL}(?::{_CELL})?")
_ON_SHEET = re.compile(r"=?(?:'((?:[^']|'')+)'|([^'!]+))!([^!]+)")


@cache
def letters(column: int) -> str:
    """Return a column's letters.

    >>> letters(28)
    'AB'
    """
    before, last = divmod(column - 1, 26)
    return (letters(before) if before else "") + chr(ord("A") + last)


@cache
def column_number(column_letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(column_letters)))


def cell_name(sheet: str, row: int, column: int) -> str:
    """Name a cell for a message."""
    return f"{sheet}!{letters(column)}{row}"


def row_name(table: str, row: object, column: str) -> str:
    """Name a cell of a table that is on no sheet."""
    return f"{table}, row {row} ({column})"


def table_name(file: str, sheet: str | None) -> str:
    return ", ".join(filter(None, (file, sheet and f"sheet {sheet}")))


class Area(NamedTuple):
    """A block of cells, both corners included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def on(cls, sheet: str, block: str) -> "Area | None":
        """Read "A1:B2" or "A1"."""
        match = _BLOCK.fullmatch(block)
        if not match:
            return None
        top, left = int(match[2]), column_number(match[1])
        return cls(sheet, top, left, int(match[4] or top), column_number(match[3]) if match[3] else left)

    @classmethod
    def parse(cls, reference: str) -> "Area | None":
        """Read "'My sheet'!$A$1:$B$2". Anything else, such as #REF! or a formula, gives None."""
        match = _ON_SHEET.fullmatch(reference.strip())
        return cls.on(match[2] or match[1].replace("''", "'"), match[3]) if match else None

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def corner(self) -> str:
        return cell_name(self.sheet, self.top, self.left)

    def block(self, fixed: str = "") -> str:
        """Return "A1:B2", or "$A$1:$B$2" if `fixed` is "$"."""
        first = f"{fixed}{letters(self.left)}{fixed}{self.top}"
        last = f"{fixed}{letters(self.right)}{fixed}{self.bottom}"
        return first if first == last else f"{first}:{last}"

    def reference(self) -> str:
        return "'" + self.sheet.replace("'", "''") + "'!" + self.block("$")

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right


def overlap(first: Area, second: Area) -> Area | None:
    top, left = max(first.top, second.top), max(first.left, second.left)
    bottom, right = min(first.bottom, second.bottom), min(first.right, second.right)
    meet = first.sheet == second.sheet and top <= bottom and left <= right
    return Area(first.sheet, top, left, bottom, right) if meet else None
