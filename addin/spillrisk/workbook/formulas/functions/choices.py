"""Functions that evaluate only some of their arguments, so that an unused one cannot hold a formula up."""

from collections.abc import Callable, Sequence
from functools import partial

from spillrisk.addresses import Area
from spillrisk.errors import CellError
from spillrisk.workbook.formulas.evaluation import Scope
from spillrisk.workbook.formulas.functions.domains import unknown
from spillrisk.workbook.formulas.operators import equal
from spillrisk.workbook.formulas.syntax import Node
from spillrisk.workbook.formulas.values import (
    NA,
    VALUE,
    Failed,
    Grid,
    NotComputed,
    Scalar,
    Value,
    each,
    flag,
    number,
)

_FALSE, _NO_MATCH = Node("constant", constant=False), Node("constant", constant=NA)


def _pick(scope: Scope, test: Scalar | Grid, position: Callable[[Scalar], int], *options: Node) -> Value:
    """Return the option that the test points at; for an array of tests, cell by cell."""
    if not isinstance(test, list):
        return scope.value(options[position(test)])
    if scope.evaluation.formula.kind in ("single", "shared"):
        raise NotComputed("chooses cell by cell, but was not entered as an array formula")

    def chosen(cell: Scalar, *values: Scalar) -> Scalar:
        value = values[position(cell)]
        return 0.0 if value is None else value

    return each(chosen, test, *map(scope.operand, options))


def _if(scope: Scope, test: Node, then: Node, otherwise: Node = _FALSE) -> Value:
    return _pick(scope, scope.operand(test), flag, otherwise, then)


def _ifs(scope: Scope, test: Node, then: Node, *rest: Node) -> Value:
    # One array among the tests makes an array of the whole, whichever test holds.
    if (
        scope.arrays
        and not isinstance(scope.operand(test), list)
        and any(isinstance(scope.operand(later), list) for later in rest[::2])
    ):
        raise unknown("IFS")
    return _if(scope, test, then, Node("function", "IFS", rest) if rest else _NO_MATCH)


def _switch(scope: Scope, subject: Node, *cases: Node) -> Value:
    value = scope.operand(subject)
    if isinstance(value, CellError):
        return value
    candidates = [scope.operand(case) for case in cases[:-1:2]]
    if not all(isinstance(cell, float | str | bool) for cell in (value, *candidates)):
        raise unknown("SWITCH")
    for candidate, result in zip(candidates, cases[1::2], strict=True):
        if each(equal, value, candidate):
            return scope.value(result)
    return scope.value(cases[-1]) if len(cases) % 2 else NA


def _choose(scope: Scope, index: Node, *options: Node) -> Value:
    def position(cell: Scalar) -> int:
        if not 1 <= number(cell) < len(options) + 1:
            raise Failed(VALUE)
        return int(number(cell)) - 1

    return _pick(scope, scope.operand(index), position, *options)


def _if_error(codes: Sequence[str], scope: Scope, attempt: Node, fallback: Node) -> Value:
    def caught(cell: Scalar) -> bool:
        return isinstance(cell, CellError) and (not codes or cell.code in codes)

    value = scope.operand(attempt)
    if isinstance(value, list) and not any(caught(cell) for row in value for cell in row):
        return value
    result = _pick(scope, value, caught, Node("constant", constant=value), fallback)
    return scope.contents(result) if isinstance(result, Area) else result


def _let(scope: Scope, first: Node, *rest: Node) -> Value:
    parts = (first, *rest)
    for name, meaning in zip(parts[:-1:2], parts[1::2], strict=False):
        value = scope.with_arrays().value(meaning)
        scope = scope._replace(variables={**scope.variables, name.name.lower(): value})
    return scope.with_arrays().value(parts[-1])


CHOICES: dict[str, Callable[..., Value]] = {
    "CHOOSE": _choose,
    "IF": _if,
    "IFERROR": partial(_if_error, ()),
    "IFNA": partial(_if_error, (NA.code,)),
    "IFS": _ifs,
    "LET": _let,
    "SWITCH": _switch,
}
