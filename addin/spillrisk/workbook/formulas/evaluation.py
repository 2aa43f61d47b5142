"""Work out the value of a formula's tree."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from spillrisk.addresses import MOST_ROWS, Area, overlap
from spillrisk.workbook.formulas import operators
from spillrisk.workbook.formulas.cells import MANY_BLANKS, Cells
from spillrisk.workbook.formulas.engine import Engine
from spillrisk.workbook.formulas.references import References, Shift
from spillrisk.workbook.formulas.stored import Formula
from spillrisk.workbook.formulas.syntax import Node
from spillrisk.workbook.formulas.values import (
    REF,
    VALUE,
    Failed,
    Grid,
    NotComputed,
    Scalar,
    Value,
    each,
    simplest,
    unfailed,
)


@dataclass
class Evaluation:
    """One attempt at one formula."""

    formula: Formula
    cells: Cells
    references: References
    engine: Engine
    call: Callable[["Scope", Node], Value]
    padded: bool = False
    """Whole columns are cut off after one empty row; if padded, after more empty rows than filled ones."""
    cut_at: set[tuple[int, int]] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    """Why the plugins' functions that it called gave errors."""


class Scope(NamedTuple):
    """How a part of a formula is evaluated."""

    evaluation: Evaluation
    shift: Shift
    arrays: bool
    """Whether a range where one value belongs stands for all its cells, or for the one in line with us."""
    variables: Mapping[str, Value]

    @property
    def cell(self) -> Area:
        return self.evaluation.formula.cell

    def result(self, root: Node) -> Scalar | Grid:
        if root.kind == "operator" and len(root.parts) == 2 and root.name in operators.AS_LAST_STEP:
            return each(operators.AS_LAST_STEP[root.name], *map(self.operand, root.parts))
        return self.operand(root)

    def value(self, node: Node) -> Value:
        """Evaluate a node. A reference stays one, and none of its cells is read yet."""
        try:
            if node.kind in ("constant", "omitted"):
                return node.constant
            if node.kind == "reference":
                return self._reference(node.name)
            if node.kind == "operator":
                return self._operator(node.name, node.parts)
            return self.evaluation.call(self, node)
        except Failed as failure:
            return failure.error

    def operand(self, node: Node) -> Scalar | Grid:
        """Evaluate a node where single values belong."""
        return self.contents(self.value(node))

    def contents(self, value: Value) -> Scalar | Grid:
        if isinstance(value, Area):
            area = self.cut(value) if self.arrays else self._in_line(value)
            if area is None:
                return VALUE
            self.evaluation.cells.require(value if self.arrays else area)
            value = self.evaluation.cells.values(area)
        return simplest(value) if isinstance(value, list) else value

    def scalar(self, node: Node) -> Scalar:
        value = self.operand(node)
        if isinstance(value, list):
            raise NotComputed("gives an array where a reference is worked out from one value")
        return value

    def area(self, node: Node) -> Area:
        value = self.value(node)
        if isinstance(value, Area):
            return value
        unfailed(None if isinstance(value, list) else value)
        raise NotComputed("gives a value where a reference belongs")

    def with_arrays(self) -> "Scope":
        return self if self.arrays else self._replace(arrays=True)

    def cut(self, area: Area) -> Area:
        """Leave off most of the empty rows of a whole column, or of a range that is nearly one."""
        cells = self.evaluation.cells
        if area.height * area.width > MANY_BLANKS or area.bottom == MOST_ROWS:
            filled = cells.used(area.sheet).bottom
            if area.bottom == MOST_ROWS or (area.bottom - max(filled, area.top)) * area.width > MANY_BLANKS:
                self.evaluation.cut_at.add((filled, area.bottom))
                if len(self.evaluation.cut_at) > 1:
                    raise NotComputed("combines whole columns of several sheets in an array")
                bottom = max(filled, area.top) + 1 + self.evaluation.padded * (filled + 1)
                area = area._replace(bottom=min(bottom, area.bottom))
            cells.check_filled(area)
        return area

    def single(self, node: Node) -> Value:
        """Excel's @."""
        value = self.with_arrays().value(node)
        if isinstance(value, Area):
            return self._in_line(value) or VALUE
        return value[0][0] if isinstance(value, list) else value

    def spill(self, node: Node) -> Value:
        """Excel's #."""
        anchor, cells = self.area(node), self.evaluation.cells
        cells.require(anchor)
        formula = cells.owner(anchor[:3])
        return cells.extents[formula] if formula and formula.cell == anchor else REF

    def _in_line(self, area: Area) -> Area | None:
        row = area.top if area.height == 1 else self.cell.top
        column = area.left if area.width == 1 else self.cell.left
        return Area(area.sheet, row, column, row, column) if area.holds(row, column) else None

    def _reference(self, reference: str) -> Value:
        if self.variables and reference.lower() in self.variables:
            return self.variables[reference.lower()]
        meaning = self.evaluation.references.resolve(reference, self.cell, self.shift)
        if isinstance(meaning, Area):
            return meaning
        # A name's formula is saved as seen from A1, and always works with arrays.
        return Scope(self.evaluation, (self.cell.top - 1, self.cell.left - 1), True, {}).value(meaning)

    def _operator(self, sign: str, parts: tuple[Node, ...]) -> Value:
        if len(parts) == 1:
            if sign in operators.UNARY:
                return each(operators.UNARY[sign], self.operand(parts[0]))
            return {"@": self.single, "#": self.spill}.get(sign, self.value)(parts[0])
        if sign in operators.BINARY:
            return each(operators.BINARY[sign], self.operand(parts[0]), self.operand(parts[1]))
        first, second = map(self.area, parts)
        if sign == ":" and first.sheet == second.sheet:
            top, left = min(first.top, second.top), min(first.left, second.left)
            return Area(
                first.sheet, top, left, max(first.bottom, second.bottom), max(first.right, second.right)
            )
        if sign == " " and (shared := overlap(first, second)):
            return shared
        raise NotComputed("joins ranges that do not make one block")
