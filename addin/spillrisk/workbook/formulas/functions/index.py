"""The filled cells of a range, arranged for searching. Positions count from 0, row by row."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from fnmatch import fnmatchcase
from functools import cached_property

from spillrisk.addresses import Area
from spillrisk.workbook.formulas.cells import Cells
from spillrisk.workbook.formulas.values import Block, NotComputed, Scalar, same_number

_LONGEST_PATTERN = 255
_WILDCARD = re.compile(r"~[*?~]|[*?]")
_EQUAL_TO_TWO_LETTERS = re.compile("[ßæœĳǉǌþİıςﬀ-ﬆ]", re.IGNORECASE)


class Index:
    def __init__(self, cells: dict[int, Scalar]) -> None:
        self.cells = cells

    @cached_property
    def numbers(self) -> tuple[list[float], list[int]]:
        """In rising order, and their positions."""
        pairs = sorted((cell, at) for at, cell in self.cells.items() if type(cell) is float)
        return [number for number, _ in pairs], [at for _, at in pairs]

    @cached_property
    def order(self) -> int:
        """1 if the numbers rise, -1 if they fall with no two the same, and else 0."""
        numbers, positions = self.numbers
        if positions == sorted(positions):
            return 1
        return -1 if positions == sorted(positions, reverse=True) and len(set(numbers)) == len(numbers) else 0

    @cached_property
    def last_number(self) -> int:
        return max(self.numbers[1])

    @cached_property
    def texts(self) -> dict[str, list[int]]:
        """The positions of each text, in lower case."""
        found = defaultdict(list)
        for at, cell in self.cells.items():
            if isinstance(cell, str):
                found[cell.lower()].append(at)
        return dict(found)

    @cached_property
    def _has_ligatures(self) -> bool:
        return any(map(_has_ligature, self.texts))

    def span(self, number: float) -> tuple[int, int]:
        """Return where the cells equal to a number start and stop in `numbers`."""
        numbers = self.numbers[0]
        start, stop = bisect_left(numbers, number), bisect_right(numbers, number)
        if any(
            same_number(near, number)
            for near in (*numbers[max(start - 1, 0) : start], *numbers[stop : stop + 1])
        ):
            raise NotComputed("compares numbers that differ only in their 16th digit")
        return start, stop

    def equal_to(self, key: float | str | bool, wildcards: bool) -> list[int]:
        if isinstance(key, bool):
            return [at for at, cell in self.cells.items() if cell is key]
        if not isinstance(key, str):
            return self.numbers[1][slice(*self.span(key))]
        if len(key) > _LONGEST_PATTERN:
            raise NotComputed(f"looks for a text of more than {_LONGEST_PATTERN} characters")
        if wildcards and set(key) & set("*?~"):
            found = [at for text, places in self.texts.items() if _fits(text, key.lower()) for at in places]
        else:
            found = self.texts.get(key.lower(), [])
        if not found and (self._has_ligatures or _has_ligature(key)):
            raise NotComputed("compares letters such as ß, which depends on regional settings")
        return sorted(found)


def index_of(cells: Cells, block: Block) -> Index:
    if isinstance(block, Area):
        cells.require(block)
        return cells.once(("index", block), lambda: Index(_by_position(cells, block)))
    flat = (cell for row in block for cell in row)
    return Index({at: cell for at, cell in enumerate(flat) if cell is not None})


def _by_position(cells: Cells, area: Area) -> dict[int, Scalar]:
    width = area.width
    return {(row - area.top) * width + column - area.left: cell for row, column, cell in cells.filled(area)}


def _has_ligature(text: str) -> bool:
    return not text.isascii() and any(not each.isascii() for each in _EQUAL_TO_TWO_LETTERS.findall(text))


def _fits(text: str, pattern: str) -> bool:
    """Match Excel's wildcards. fnmatch does so without the backtracking that can take hours."""
    if "~" in _WILDCARD.sub("", pattern) or not set(pattern) & set("*?"):
        raise NotComputed("looks for a text with a ~ that marks no wildcard")
    escaped = re.sub(r"~([*?~])|(\[)", lambda match: f"[{match[1] or match[2]}]", pattern)
    return fnmatchcase(text, escaped)
