"""Lookups, as a position and then a reference, so that only the keys and the cell found are read."""

from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from spillrisk.addresses import Area, overlap
from spillrisk.errors import CellError
from spillrisk.workbook.formulas.evaluation import Scope
from spillrisk.workbook.formulas.locating import at_each, block_of, part_of
from spillrisk.workbook.formulas.syntax import OMITTED, Node
from spillrisk.workbook.formulas.values import (
    NA,
    VALUE,
    Block,
    Failed,
    Grid,
    NotComputed,
    Scalar,
    Value,
    flag,
    number,
    shape,
    unfailed,
)

_ONE = Node("constant", constant=1.0)


class _Numbers(NamedTuple):
    values: list[float]
    positions: list[int]
    in_order: bool
    largest: float


def _numbers_in(grid: Grid, sign: int) -> _Numbers:
    cells = [cell for row in grid for cell in row]
    positions = [at for at, cell in enumerate(cells, 1) if isinstance(cell, float)]
    values = [sign * cells[at - 1] for at in positions]
    return _Numbers(values, positions, values == sorted(values), max(values, default=0))


def _nearest(scope: Scope, key: Scalar, keys: Block, sign: int) -> int:
    """Excel bisects, whatever the order. Only where the order cannot mislead it is the answer certain."""
    if not isinstance(key, float):
        raise NotComputed("looks for the nearest match to something other than a number")
    cells = scope.evaluation.cells
    if isinstance(keys, list):
        numbers = _numbers_in(keys, sign)
    else:
        if (keys, sign) not in cells.derived:
            filled = overlap(keys, cells.used(keys.sheet))
            cells.derived[keys, sign] = _numbers_in(cells.values(filled) if filled else [], sign)
        numbers = cells.derived[keys, sign]
    if not numbers.in_order and sign * key <= numbers.largest:
        raise NotComputed("looks for the nearest match among numbers that are not in order")
    if not (found := bisect_right(numbers.values, sign * key)):
        raise Failed(NA)
    return numbers.positions[found - 1]


def _position(scope: Scope, key: Scalar, keys: Block, kind: float) -> int:
    unfailed(key)
    if min(shape(keys)) > 1:
        raise Failed(NA)
    if isinstance(keys, Area):
        scope.evaluation.cells.require(keys)
    if kind:
        return _nearest(scope, key, keys, 1 if kind > 0 else -1)
    found = scope.evaluation.engine.call("MATCH", [key, keys, 0.0])
    if key is None and not isinstance(found, CellError):
        raise NotComputed("looks up a blank cell")
    return int(number(found[0][0] if isinstance(found, list) else found))


def _along(block: Block, position: int) -> Value:
    return part_of(block, 1, position) if shape(block)[0] == 1 else part_of(block, position, 1)


def _edge(block: Block, across: bool, line: int) -> Block:
    return part_of(block, line, 0) if across else part_of(block, 0, line)


def _match(scope: Scope, wanted: Node, among: Node, kind: Node = _ONE) -> Value:
    keys = block_of(scope, among)
    return at_each(scope, lambda key, how: float(_position(scope, key, keys, number(how))), wanted, kind)


def _in_table(
    across: bool, scope: Scope, wanted: Node, table: Node, line: Node, nearest: Node = _ONE
) -> Value:
    block = block_of(scope, table)
    keys = _edge(block, across, 1)

    def find(key: Scalar, which: Scalar, how: Scalar) -> Value:
        index, position = int(number(which)), _position(scope, key, keys, flag(how))
        if index < 1:
            return VALUE
        return scope.contents(part_of(block, index, position) if across else part_of(block, position, index))

    return at_each(scope, find, wanted, line, nearest)


def _lookup(scope: Scope, wanted: Node, among: Node, results: Node | None = None) -> Value:
    block = block_of(scope.with_arrays(), among)
    height, width = shape(block)
    keys = _edge(block, width > height, 1)
    found = (
        block_of(scope.with_arrays(), results)
        if results
        else _edge(block, width > height, min(height, width))
    )

    def find(key: Scalar) -> Value:
        if min(shape(found)) > 1 or max(shape(found)) < max(height, width):
            raise NotComputed("uses LOOKUP with ranges of different sizes")
        return scope.contents(_along(found, _position(scope, key, keys, 1)))

    return at_each(scope, find, wanted)


def _xlookup(
    scope: Scope, wanted: Node, among: Node, results: Node, fallback: Node = OMITTED, *how: Node
) -> Value:
    keys, block = block_of(scope.with_arrays(), among), block_of(scope.with_arrays(), results)
    if isinstance(keys, list) and isinstance(block, Area):
        block = scope.cut(block)
    across = shape(keys)[1] > 1
    if min(shape(keys)) > 1 or shape(keys)[across] != shape(block)[across]:
        return VALUE

    def find(key: Scalar, position: Scalar) -> Value:
        unfailed(key)
        if position == NA and fallback is not OMITTED:
            return scope.value(fallback)
        return _edge(block, not across, int(number(position)))

    return at_each(scope, find, wanted, Node("function", "XMATCH", (wanted, among, *how)))


LOOKUPS: dict[str, Callable[..., Value]] = {
    "HLOOKUP": partial(_in_table, True),
    "LOOKUP": _lookup,
    "MATCH": _match,
    "VLOOKUP": partial(_in_table, False),
    "XLOOKUP": _xlookup,
}
