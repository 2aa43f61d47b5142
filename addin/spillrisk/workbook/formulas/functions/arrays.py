"""Functions that filter, sort and stack arrays. The engine's skip errors, and tell "a" from "A"."""

from collections import Counter
from collections.abc import Callable
from functools import cmp_to_key
from typing import Any

from spillrisk.errors import CellError
from spillrisk.workbook.formulas.functions.domains import unknown
from spillrisk.workbook.formulas.operators import BINARY
from spillrisk.workbook.formulas.values import CALC, NA, Grid, NotComputed, Scalar, flag, shape


def _turned(grid: Grid, turn: bool = True) -> Grid:
    return [list(line) for line in zip(*grid, strict=True)] if turn else grid


def _filter(grid: Grid, wanted: Grid, if_empty: Grid | None = None) -> Scalar | Grid:
    across = shape(wanted)[1] > 1
    lines, tests = _turned(grid, across), _turned(wanted, across)
    if shape(tests) != (len(lines), 1):
        raise unknown("FILTER")
    if any(isinstance(test, str) for (test,) in tests):
        raise unknown("FILTER")
    kept = [line for line, (test,) in zip(lines, tests, strict=True) if flag(test)]
    return _turned(kept, across) if kept else if_empty or CALC


def _unique(grid: Grid, across: bool = False, only_once: bool = False) -> Scalar | Grid:
    lines = _turned(grid, across)
    if any(isinstance(cell, CellError) for line in lines for cell in line):
        raise unknown("UNIQUE")
    keys = [tuple((type(c), c.lower() if isinstance(c, str) else c) for c in line) for line in lines]
    firsts = dict(zip(reversed(keys), reversed(lines), strict=True))
    kept = [firsts[key] for key, count in Counter(keys).items() if count == 1 or not only_once]
    return _turned(kept, across) if kept else CALC


def _compare(first: Scalar, second: Scalar) -> int:
    return -1 if BINARY["<"](first, second) else int(bool(BINARY[">"](first, second)))


def _sort_by(grid: Grid, *keys_and_orders: Any) -> Scalar | Grid:
    across = shape(keys_and_orders[0])[1] > 1
    lines = _turned(grid, across)
    order = list(range(len(lines)))
    for block, direction in reversed(
        list(zip(keys_and_orders[::2], (*keys_and_orders[1::2], 1), strict=False))
    ):
        if shape(_turned(block, across)) != (len(lines), 1) or direction not in (1, -1):
            raise unknown("SORT")
        cells = [cell for line in block for cell in line]
        if any(isinstance(cell, CellError) for cell in cells):
            raise NotComputed("sorts error values")
        keys = list(map(cmp_to_key(_compare), cells))
        filled = sorted(
            (at for at in order if cells[at] is not None), key=keys.__getitem__, reverse=direction < 0
        )
        order = filled + [at for at in order if cells[at] is None]
    return _turned([lines[at] for at in order], across)


def _sort(grid: Grid, by: float = 1, direction: float = 1, across: bool = False) -> Scalar | Grid:
    lines, at = _turned(grid, across), int(by) - 1
    if not 0 <= at < len(lines[0]):
        raise unknown("SORT")
    result = _sort_by(lines, [[line[at]] for line in lines], direction)
    return _turned(result, across) if isinstance(result, list) else result


def _stack(*grids: Grid) -> Grid:
    width = max(len(grid[0]) for grid in grids)
    return [row + [NA] * (width - len(row)) for grid in grids for row in grid]


RESHAPING: dict[str, Callable[..., Scalar | Grid]] = {
    "FILTER": _filter,
    "HSTACK": lambda *grids: _turned(_stack(*map(_turned, grids))),
    "SORT": _sort,
    "SORTBY": _sort_by,
    "TRANSPOSE": _turned,
    "UNIQUE": _unique,
    "VSTACK": _stack,
}
