"""Functions that give or describe a reference. Only the cells that they arrive at are read."""

import re
from collections.abc import Callable
from functools import partial

from spillrisk.addresses import MOST_COLUMNS, MOST_ROWS, Area, overlap
from spillrisk.workbook.formulas.evaluation import Scope
from spillrisk.workbook.formulas.syntax import OMITTED, Node
from spillrisk.workbook.formulas.values import (
    REF,
    VALUE,
    Block,
    Failed,
    NotComputed,
    Value,
    as_grid,
    each,
    flag,
    number,
    shape,
    text,
    unfailed,
)

_SUBTOTALS = ("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV", "STDEVP", "SUM", "VAR", "VARP")
_HIDDEN_ROW = re.compile(rb'<row [^>]*hidden="(?:1|true)"')


def block_of(scope: Scope, node: Node) -> Block:
    value = scope.value(node)
    return value if isinstance(value, Area | list) else as_grid(unfailed(value))


def part_of(block: Block, row: int, column: int) -> Block:
    """Return one cell; or, where the row or column is 0, all of them."""
    height, width = shape(block)
    if not (0 <= row <= height and 0 <= column <= width):
        raise Failed(VALUE if min(row, column) < 0 else REF)
    top, left, bottom, right = row or 1, column or 1, row or height, column or width
    if isinstance(block, list):
        return [cells[left - 1 : right] for cells in block[top - 1 : bottom]]
    down, across = block.top - 1, block.left - 1
    return Area(block.sheet, top + down, left + across, bottom + down, right + across)


def at_each(scope: Scope, find: Callable[..., Value], *nodes: Node, only_spilled: bool = False) -> Value:
    """Return what `find` refers to; or, if it is given arrays, the value that it finds for each cell.

    Some functions take arrays only in a formula that spills. In an older kind they use the first cell.
    """
    given = [scope.operand(node) for node in nodes]
    if any(isinstance(value, list) for value in given):
        if only_spilled and scope.evaluation.formula.kind != "spill":
            raise NotComputed("gives INDEX or VLOOKUP an array to look for, but is not a formula that spills")
        return each(lambda *cells: scope.with_arrays().contents(find(*cells)), *given)
    return find(*given)


def _index(scope: Scope, source: Node, first: Node, second: Node | None = None) -> Value:
    block = block_of(scope.with_arrays(), source)
    if second is None and min(shape(block)) > 1:
        raise NotComputed("gives INDEX one position in a block of several rows and columns")
    positions = (OMITTED, first) if second is None and shape(block)[0] == 1 else (first, second or OMITTED)
    return at_each(
        scope,
        lambda row, column: part_of(block, int(number(row)), int(number(column))),
        *positions,
        only_spilled=True,
    )


def _offset(scope: Scope, start: Node, down: Node, across: Node, *size: Node) -> Value:
    area = scope.area(start)
    top, left = area.top + int(number(scope.scalar(down))), area.left + int(number(scope.scalar(across)))
    height, width = (
        own if node is OMITTED else int(number(scope.scalar(node)))
        for own, node in zip(shape(area), (*size, OMITTED, OMITTED), strict=False)
    )
    if min(height, width) < 1:
        raise NotComputed("gives OFFSET a size of less than 1")
    moved = Area(area.sheet, top, left, top + height - 1, left + width - 1)
    return moved if overlap(moved, Area(area.sheet, 1, 1, MOST_ROWS, MOST_COLUMNS)) == moved else REF


def _indirect(scope: Scope, address: Node, a1_style: Node | None = None) -> Value:
    if a1_style and not flag(scope.scalar(a1_style)):
        raise NotComputed("gives INDIRECT an address in R1C1 style")
    written = text(scope.scalar(address))
    if not written:
        return REF
    meaning = scope.evaluation.references.resolve(written, scope.cell, (0, 0))
    if isinstance(meaning, Node) and meaning.kind != "reference":
        raise NotComputed("gives INDIRECT a name that stands for a formula")
    return meaning if isinstance(meaning, Area) else scope.value(Node("reference", written))


def _numbers(across: bool, scope: Scope, source: Node | None = None) -> Value:
    formula = scope.evaluation.formula
    area = scope.area(source) if source else formula.extent if formula.kind == "fixed array" else formula.cell
    if not scope.arrays:
        return float(area.left if across else area.top)
    if across:
        return [[float(column) for column in range(area.left, area.right + 1)]]
    area = scope.cut(area._replace(right=area.left))
    return [[float(row)] for row in range(area.top, area.bottom + 1)]


def _subtotal(scope: Scope, code: Node, *ranges: Node) -> Value:
    which, cells = int(number(scope.scalar(code))), scope.evaluation.cells
    if which // 100 not in (0, 1) or not 1 <= which % 100 <= len(_SUBTOTALS):
        return VALUE
    for area in map(scope.area, ranges):
        cells.require(area)
        formulas = filter(None, (cells.owner((area.sheet, *cell[:2])) for cell in cells.filled(area)))
        if _HIDDEN_ROW.search(cells.book.sheet(area.sheet).body) or any(
            "SUBTOTAL(" in formula.text.upper() for formula in formulas
        ):
            raise NotComputed("uses SUBTOTAL over other subtotals, or on a sheet with hidden rows")
    return scope.value(Node("function", _SUBTOTALS[which % 100 - 1], ranges))


LOCATING: dict[str, Callable[..., Value]] = {
    "ANCHORARRAY": Scope.spill,
    "COLUMN": partial(_numbers, True),
    "COLUMNS": lambda scope, source: float(shape(block_of(scope.with_arrays(), source))[1]),
    "INDEX": _index,
    "INDIRECT": _indirect,
    "OFFSET": _offset,
    "ROW": partial(_numbers, False),
    "ROWS": lambda scope, source: float(shape(block_of(scope.with_arrays(), source))[0]),
    "SINGLE": Scope.single,
    "SUBTOTAL": _subtotal,
}
