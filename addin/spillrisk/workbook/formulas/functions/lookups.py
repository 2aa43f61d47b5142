"""Lookups, as a position and then a reference, so that only the keys and the cell found are read."""

from collections.abc import Callable
from functools import partial

from spillrisk.addresses import Area
from spillrisk.workbook.formulas.evaluation import Scope
from spillrisk.workbook.formulas.functions.domains import unknown
from spillrisk.workbook.formulas.functions.index import Index, index_of
from spillrisk.workbook.formulas.functions.ranges import at_each, block_of, part_of
from spillrisk.workbook.formulas.syntax import OMITTED, Node
from spillrisk.workbook.formulas.values import (
    NA,
    VALUE,
    Block,
    Failed,
    NotComputed,
    Scalar,
    Value,
    flag,
    number,
    shape,
    unfailed,
)

_ZERO, _ONE = Node("constant", constant=0.0), Node("constant", constant=1.0)


def _nearest(index: Index, key: Scalar, sign: int) -> int:
    """Excel bisects, whatever the order. Only where the order cannot mislead it is the answer certain."""
    if type(key) is not float:
        raise NotComputed("looks for the nearest match to something other than a number")
    numbers, positions = index.numbers
    start, stop = index.span(key)
    if numbers and (start == len(numbers) if sign > 0 else stop == 0):
        return index.last_number
    if index.order != sign and len(numbers) > 1:
        raise NotComputed("looks for the nearest match among numbers that are not in order")
    if not numbers or (stop == 0 if sign > 0 else start == len(numbers)):
        raise Failed(NA)
    return positions[stop - 1 if sign > 0 else start]


def _position(scope: Scope, key: Scalar, keys: Block, kind: float) -> int:
    wanted = unfailed(key)
    if min(shape(keys)) > 1:
        raise Failed(NA)
    index = index_of(scope.evaluation.cells, keys)
    if kind:
        return _nearest(index, wanted, 1 if kind > 0 else -1) + 1
    if wanted is None and (index.equal_to(0.0, wildcards=False) or "" in index.texts):
        raise NotComputed("looks up a blank cell")
    if wanted is None or not (found := index.equal_to(wanted, wildcards=True)):
        raise Failed(NA)
    return found[0] + 1


def _x_position(index: Index, size: int, key: Scalar, mode: Scalar, search: Scalar) -> float:
    """XMATCH. It searches in a line, so the keys may be in any order."""
    wanted, (numbers, positions) = unfailed(key), index.numbers
    sorted_as_told = len(numbers) == size == len(set(numbers)) and index.order == (1 if search == 2 else -1)
    known_search = search in (1, -1) or (search in (2, -2) and sorted_as_told and mode != 2)
    if (
        wanted in (None, "")
        or mode not in (0, 1, -1, 2)
        or not known_search
        or bool in (type(mode), type(search))
    ):
        raise unknown("XMATCH or XLOOKUP")
    assert wanted is not None
    if found := index.equal_to(wanted, wildcards=mode == 2):
        return found[-1 if search == -1 else 0] + 1.0
    if mode in (0, 2):
        raise Failed(NA)
    if type(wanted) is not float:
        raise unknown("XMATCH or XLOOKUP")
    at = index.span(wanted)[0] - (mode == -1)
    if 0 <= at < len(numbers) and len(index.equal_to(numbers[at], wildcards=False)) == 1:
        return positions[at] + 1.0
    if 0 <= at < len(numbers) or len(numbers) < size:
        raise unknown("XMATCH or XLOOKUP")
    raise Failed(NA)


def _xmatch(scope: Scope, wanted: Node, among: Node, mode: Node = OMITTED, search: Node = OMITTED) -> Value:
    keys = block_of(scope.with_arrays(), among)
    if min(shape(keys)) > 1:
        return VALUE
    find = partial(_x_position, index_of(scope.evaluation.cells, keys), max(shape(keys)))
    return at_each(
        scope, find, wanted, _ZERO if mode is OMITTED else mode, _ONE if search is OMITTED else search
    )


def _along(block: Block, position: int) -> Value:
    return part_of(block, 1, position) if shape(block)[0] == 1 else part_of(block, position, 1)


def _edge(block: Block, across: bool, line: int) -> Block:
    return part_of(block, line, 0) if across else part_of(block, 0, line)


def _match(scope: Scope, wanted: Node, among: Node, kind: Node = _ONE) -> Value:
    keys = block_of(scope, among)
    if not isinstance(keys, Area) and shape(keys) == (1, 1):
        raise unknown("MATCH")
    return at_each(scope, lambda key, how: float(_position(scope, key, keys, number(how))), wanted, kind)


def _in_table(
    across: bool, scope: Scope, wanted: Node, table: Node, line: Node, nearest: Node = _ONE
) -> Value:
    block = block_of(scope, table)
    keys = _edge(block, across, 1)

    def find(key: Scalar, which: Scalar, how: Scalar) -> Value:
        unfailed(key)
        index = int(number(which))
        if isinstance(how, str) or not 1 <= index <= shape(block)[not across]:
            raise unknown("VLOOKUP or HLOOKUP")
        position = _position(scope, key, keys, flag(how))
        return scope.contents(part_of(block, index, position) if across else part_of(block, position, index))

    return at_each(scope, find, wanted, line, nearest, only_spilled=True)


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
    "XMATCH": _xmatch,
}
