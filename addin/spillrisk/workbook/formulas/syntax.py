"""A formula's text as a tree."""

import re
from functools import lru_cache
from typing import NamedTuple

import formualizer

from spillrisk.errors import CellError
from spillrisk.workbook.formulas.values import Grid, NotComputed, Scalar

_ADD_IN = re.compile(r".*!|_xludf\.|_xll\.", re.IGNORECASE)
_PREFIXES = re.compile(r"(.*!)?(_xl[a-z]+\.)*", re.IGNORECASE)


class Node(NamedTuple):
    kind: str
    """constant, omitted, reference, operator, function, or add-in for a function saved with that prefix."""
    name: str = ""
    """A reference as written, an operator's sign, or a function's bare name in capitals."""
    parts: tuple["Node", ...] = ()
    constant: Scalar | Grid = None


OMITTED = Node("omitted")


@lru_cache(maxsize=4096)
def parse(formula: str) -> Node:
    """Read a formula as a file holds it.

    >>> parse("[1]!sr_rate(A1,,2)")[:2]
    ('add-in', 'SR_RATE')
    """
    try:
        return _node(formualizer.parse("=" + formula.removeprefix("=")))
    except (formualizer.ParserError, formualizer.TokenizerError):
        raise NotComputed("is written in a way that could not be read") from None


def _node(tree: formualizer.ASTNode) -> Node:
    parts = tuple(map(_node, tree.children()))
    match tree.node_type():
        case "Literal":
            value = tree.get_literal_value()
            is_error = isinstance(value, str) and not tree.to_formula().startswith('="')
            return Node("constant", constant=CellError(str(value)) if is_error else value)
        case "Array":
            cells = [_signed(part) for part in parts]
            width = len(tree.to_dict()["rows"][0])
            return Node("constant", constant=[cells[at : at + width] for at in range(0, len(cells), width)])
        case "Omitted":
            return OMITTED
        case "Reference":
            return Node("reference", tree.get_reference_string() or "")
        case "UnaryOp" | "BinaryOp":
            return Node("operator", tree.get_operator() or "", parts)
        case "Function":
            name = tree.get_function_name() or ""
            kind = "add-in" if _ADD_IN.match(name) else "function"
            return Node(kind, _PREFIXES.sub("", name, count=1).upper(), parts)
    raise NotComputed("calls a LAMBDA")


def _signed(cell: Node) -> Scalar | Grid:
    if cell.kind == "constant":
        return cell.constant
    if cell.name in ("+", "-") and len(cell.parts) == 1 and isinstance(size := cell.parts[0].constant, float):
        return -size if cell.name == "-" else size
    raise NotComputed("has something other than constants between braces")
