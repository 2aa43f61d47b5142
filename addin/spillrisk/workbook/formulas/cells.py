"""Cells during a calculation: which are final, which still wait, and which cannot be trusted."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeVar, cast

from spillrisk.addresses import MOST_COLUMNS, MOST_ROWS, Area, overlap
from spillrisk.errors import CellError
from spillrisk.workbook.file_book import FileBook
from spillrisk.workbook.formulas.stored import Formula, empty_texts
from spillrisk.workbook.formulas.values import Grid, NotComputed, Scalar, check_size, scalar_of

Place = tuple[str, int, int]
Derived = TypeVar("Derived")
MANY_BLANKS = 50_000
"""An array with more than this is cut short, or not computed."""
_MOST_DERIVED, _BLANKS_PER_CELL = 200, 10


class Waiting(Exception):
    """These formulas must be computed first."""

    def __init__(self, formulas: list[Formula]) -> None:
        self.formulas = formulas


class Kept(NamedTuple):
    """Why a formula keeps its saved value. The reason lies in `origin`: itself, or one that it reads."""

    origin: Formula
    reason: str


class Inherited(Exception):
    """A cell that the formula reads was not computed."""

    def __init__(self, kept: Kept) -> None:
        self.kept = kept


def places(area: Area) -> Iterator[Place]:
    return product([area.sheet], range(area.top, area.bottom + 1), range(area.left, area.right + 1))


class Cells:
    """Values live in the book, which loads a sheet only when it is first read."""

    def __init__(self, book: FileBook, formulas: Sequence[Formula]) -> None:
        self.book = book
        self.extents = {formula: formula.extent for formula in formulas}
        self._owners = {place: formula for formula in formulas for place in places(formula.extent)}
        self._owners |= {(f.cell.sheet, f.cell.top, f.cell.left): f for f in formulas}
        self._merged: dict[str, list[Area]] = {}
        self.start_over()

    def start_over(self) -> None:
        """Make every formula wait to be computed, in the cells that it filled last."""
        self.read_too_early = False
        """Whether a spill has since grown into cells that a formula read."""
        self.derived: dict[object, Any] = {}
        self._kept: dict[Formula, Kept] = {}
        self._read: dict[Area, set[tuple[int, int]]] = defaultdict(set)
        self._unsettled: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for sheet, row, column in sorted(self._owners):
            self._unsettled[sheet][column].append(row)

    def require(self, area: Area) -> None:
        """Raise unless every cell of the area has its final value."""
        columns = self._unsettled[area.sheet]
        waiting: dict[Formula, None] = {}
        for column in range(area.left, area.right + 1) if area.width < len(columns) else columns:
            if area.left <= column <= area.right and (rows := columns.get(column)):
                for at in range(bisect_left(rows, area.top), bisect_right(rows, area.bottom)):
                    owner = self._owners[area.sheet, rows[at], column]
                    if owner in self._kept:
                        raise Inherited(self._kept[owner])
                    waiting[owner] = None
        if waiting:
            raise Waiting(list(waiting))
        self._read[Area(area.sheet, 1, area.left, MOST_ROWS, area.right)].add((area.top, area.bottom))

    def as_typed(self, area: Area) -> Grid:
        """Return the values, final or not, with dates as dates."""
        check_size(area.height * area.width)
        self._open(area.sheet)
        return cast(Grid, self.book.read(area))

    def values(self, area: Area) -> Grid:
        date1904 = self.book.date1904
        return [[scalar_of(cell, date1904) for cell in row] for row in self.as_typed(area)]

    def filled(self, area: Area) -> list[tuple[int, int, Scalar]]:
        """Return the row, column and value of each cell that is not blank."""
        self._open(area.sheet)
        date1904 = self.book.date1904
        return [(row, column, scalar_of(cell, date1904)) for row, column, cell in self.book.filled(area)]

    def filled_values(self, area: Area) -> list[Scalar]:
        self._open(area.sheet)
        date1904, cells = self.book.date1904, self.book.grid(area.sheet).values(area)
        return [cell if type(cell) is float else scalar_of(cell, date1904) for cell in cells]

    def check_filled(self, area: Area) -> None:
        """Refuse to make an array of a large range on a sheet that is nearly empty."""
        size = area.height * area.width
        check_size(size)
        if size > MANY_BLANKS:
            filled = self.once(("filled", area.sheet), lambda: len(self.filled_values(self.used(area.sheet))))
            if size > MANY_BLANKS + _BLANKS_PER_CELL * filled:
                raise NotComputed(f"makes an array of {area.block()}, which is nearly empty")

    def once(self, key: object, work_out: Callable[[], Derived]) -> Derived:
        """Keep what was worked out from final values, for the formulas that ask next."""
        result: Derived = self.derived.pop(key) if key in self.derived else work_out()
        self.derived[key] = result
        if len(self.derived) > _MOST_DERIVED:
            del self.derived[next(iter(self.derived))]
        return result

    def used(self, sheet: str) -> Area:
        self._open(sheet)
        return self.book.used(sheet)

    def owner(self, place: Place) -> Formula | None:
        """Return the formula that fills a cell."""
        return self._owners.get(place)

    def is_free(self, area: Area, formula: Formula) -> bool:
        """Tell whether a formula may spill over an area."""
        if area.bottom > MOST_ROWS or area.right > MOST_COLUMNS:
            return False
        values = (cell for row in self.as_typed(area) for cell in row)
        return not any(overlap(area, block) for block in self._merged[area.sheet]) and all(
            self._owners.get(place, formula if value is None else None) is formula
            for place, value in zip(places(area), values, strict=True)
        )

    def settle(self, formula: Formula, area: Area, rows: Grid) -> None:
        """Take a formula's result as final."""
        before = self.extents[formula]
        for sheet, row, column in self._owned(formula, before):
            unsettled = self._unsettled[sheet][column]
            del unsettled[bisect_left(unsettled, row)]
        if area.bottom > before.bottom or area.right > before.right:
            self.read_too_early |= any(
                top <= area.bottom and area.top <= bottom
                for columns, spans in self._read.items()
                if overlap(columns, area)
                for top, bottom in spans
            )
        self._fill(formula, area, rows)

    def distrust(self, formula: Formula, kept: Kept, error: CellError) -> None:
        """Leave a formula unsettled, so that whatever reads its cells is not computed either."""
        self._kept[formula] = kept
        for place in self._owned(formula, self.extents[formula]):
            self.book.remember(*place, error)

    def _owned(self, formula: Formula, area: Area) -> list[Place]:
        return [place for place in places(area) if self._owners.get(place) is formula]

    def _fill(self, formula: Formula, area: Area, rows: Grid) -> None:
        changes: dict[Place, object] = dict.fromkeys(self._owned(formula, self.extents[formula]))
        for place in changes:
            del self._owners[place]
        for place, value in zip(places(area), (cell for row in rows for cell in row), strict=True):
            if self._owners.setdefault(place, formula) is formula:
                changes[place] = value
        self.extents[formula] = area
        for place, value in changes.items():
            self.book.remember(*place, value)

    def _open(self, sheet: str) -> None:
        if sheet not in self._merged:
            self._merged[sheet] = self.book.sheet(sheet).merged(sheet)
            for cell in empty_texts(self.book, sheet):
                self.book.remember(sheet, cell.top, cell.left, "")
