"""Send each call in a formula to whoever computes it: a plugin, the engine, or this package."""

from typing import NamedTuple

from spillrisk import notes
from spillrisk.addresses import MOST_COLUMNS, Area
from spillrisk.errors import CellError, InputError
from spillrisk.functions.signature import signature_of
from spillrisk.functions.worksheet import call_from_cells
from spillrisk.hookspecs import Function
from spillrisk.registry import registry
from spillrisk.workbook.formulas.cells import MANY_BLANKS
from spillrisk.workbook.formulas.evaluation import Scope
from spillrisk.workbook.formulas.functions.built_in import ARGUMENTS, call_built_in
from spillrisk.workbook.formulas.functions.choices import CHOICES
from spillrisk.workbook.formulas.functions.lookups import LOOKUPS
from spillrisk.workbook.formulas.functions.ranges import LOCATING
from spillrisk.workbook.formulas.syntax import Node
from spillrisk.workbook.formulas.values import VALUE, Grid, NotComputed, Value, as_grid, scalar_of
from spillrisk.xlsx.serials import DAYS_TO_1904

_OWN = CHOICES | LOCATING | LOOKUPS
BUILT_IN = sorted({*ARGUMENTS, *_OWN} - {"ANCHORARRAY", "SINGLE"})
"""The functions of Excel that are computed."""
_SERIALS = range(10_000, 100_000)


class _Answer(NamedTuple):
    rows: Grid
    warnings: list[str]
    failure: str = ""


def plugin_function(node: Node) -> Function | None:
    """Return the registered function that a node calls, if it calls one."""
    built_in = node.name in ARGUMENTS or node.name in _OWN
    if (
        node.kind == "add-in" or (node.kind == "function" and not built_in)
    ) and node.name in registry().functions:
        return registry().functions.get(node.name, "function")
    return None


class Calls:
    def __init__(self) -> None:
        # A formula is evaluated again whenever it had to wait for another, and a bootstrap takes a while.
        self._answers: dict[str, _Answer] = {}

    def __call__(self, scope: Scope, node: Node) -> Value:
        if node.kind == "function" and node.name in ARGUMENTS:
            return call_built_in(scope, node.name, node.parts)
        if node.kind == "function" and node.name in _OWN:
            return _OWN[node.name](scope, *node.parts)
        if function := plugin_function(node):
            return self._call_plugin(scope.with_arrays(), function, node.parts)
        raise NotComputed(f"uses {node.name}, which is not computed without Excel")

    def _call_plugin(self, scope: Scope, function: Function, parts: tuple[Node, ...]) -> Grid:
        date1904 = scope.evaluation.cells.book.date1904
        arguments = _arguments(scope, parts)
        for declared, rows in zip(signature_of(function).arguments, arguments, strict=False):
            if date1904 and declared.kind == "dates":
                rows[:] = [list(map(_counted_from_1900, row)) for row in rows]
        key = repr((function.name, arguments))
        if key not in self._answers:
            self._answers[key] = _ask(function, arguments)
        rows, warnings, failure = self._answers[key]
        scope.evaluation.warnings += warnings
        scope.evaluation.failures += [failure] if failure else []
        return [[scalar_of(cell, date1904) for cell in row] for row in rows]


def _arguments(scope: Scope, parts: tuple[Node, ...]) -> list[Grid]:
    """Return the arguments as Excel hands them over: dates as dates, and errors with no reason attached."""
    cells = scope.evaluation.cells
    given = [scope.value(part) for part in parts]
    areas = [value for value in given if isinstance(value, Area)]
    for area in areas:
        cells.require(area)
    # Large ranges end one cell beyond the last that any of them fills, so that they stay of one length.
    large = [area for area in areas if area.height * area.width > MANY_BLANKS or area.right == MOST_COLUMNS]
    filled = [(row - area.top, column - area.left) for area in large for row, column, _ in cells.filled(area)]
    down, across = (max(offsets) + 1 for offsets in zip((0, 0), *filled, strict=True))

    def rows_of(value: Value) -> Grid:
        if not isinstance(value, Area):
            return as_grid(value)
        if value in large:
            bottom, right = min(value.bottom, value.top + down), min(value.right, value.left + across)
            value = value._replace(bottom=bottom, right=right)
            cells.check_filled(value)
        return cells.as_typed(value)

    return [
        [[CellError(cell.code) if isinstance(cell, CellError) else cell for cell in row] for row in rows]
        for rows in map(rows_of, given)
    ]


def _counted_from_1900(cell: object) -> object:
    return cell + DAYS_TO_1904 if isinstance(cell, float) and int(cell) in _SERIALS else cell


def _ask(function: Function, arguments: list[Grid]) -> _Answer:
    with notes.collect() as noted:
        try:
            return _Answer(call_from_cells(function, arguments), noted.warnings)
        except InputError as error:
            failure = str(error)
        except Exception as error:  # As in Excel, a plugin's fault spoils its own cell and no other.
            failure = f"{function.name} failed ({type(error).__name__}: {error})."
    return _Answer([[CellError(VALUE.code, failure)]], [], failure)
