"""A sheet's values, held so that empty rows and columns cost nothing."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import Any

from spillrisk.addresses import Area

_NEAR_COLUMNS = 64


class SparseGrid:
    """Each row is a list that ends where its cells do. Cells far to the right are kept one by one."""

    def __init__(self, rows: Sequence[list[Any]] = ()) -> None:
        """`rows` start at A1, and are of one length."""
        self._rows = dict(enumerate(rows, 1))
        self._numbers = list(self._rows)
        self._far: dict[int, dict[int, Any]] = {}
        self.right = len(rows[0]) if rows else 0
        self._near = max(self.right, _NEAR_COLUMNS)

    @property
    def bottom(self) -> int:
        return self._numbers[-1] if self._numbers else 0

    def put(self, row: int, left: int, values: Sequence[object]) -> None:
        """Set the cells of a row, from the column `left` on."""
        cells = self._rows.get(row)
        if cells is None:
            cells = self._rows[row] = []
            self._numbers.insert(bisect_left(self._numbers, row), row)
        right = left + len(values) - 1
        self.right = max(self.right, right)
        if right > self._near:
            near = max(self._near + 1 - left, 0)
            self._far.setdefault(row, {}).update(enumerate(values[near:], left + near))
            values = values[:near]
        if values:
            cells.extend([None] * (left - 1 - len(cells)))
            cells[left - 1 : left - 1 + len(values)] = values

    def read(self, area: Area) -> list[list[Any]]:
        none: list[Any] = []
        width, start, row_of = area.width, area.left - 1, self._rows.get
        rows = [row_of(number, none)[start : area.right] for number in range(area.top, area.bottom + 1)]
        for row in rows:
            if len(row) < width:
                row.extend([None] * (width - len(row)))
        if area.right > self._near:
            for number, column, value in self.filled(area._replace(left=max(area.left, self._near + 1))):
                rows[number - area.top][column - area.left] = value
        return rows

    def filled(self, area: Area) -> Iterator[tuple[int, int, Any]]:
        """Yield the row, column and value of each cell that is not blank, row by row."""
        first, last = bisect_left(self._numbers, area.top), bisect_right(self._numbers, area.bottom)
        left, right = area.left, area.right
        for number in self._numbers[first:last]:
            for column, value in enumerate(self._rows[number][left - 1 : right], left):
                if value is not None:
                    yield number, column, value
            if number in self._far:
                for column, value in sorted(self._far[number].items()):
                    if value is not None and left <= column <= right:
                        yield number, column, value

    def values(self, area: Area) -> list[Any]:
        """Return only the values that `filled` yields. For long ranges this is several times as fast."""
        if area.right > self._near:
            return [value for _, _, value in self.filled(area)]
        first, last = bisect_left(self._numbers, area.top), bisect_right(self._numbers, area.bottom)
        start, stop, rows = area.left - 1, area.right, map(self._rows.__getitem__, self._numbers[first:last])
        return [value for row in rows for value in row[start:stop] if value is not None]
