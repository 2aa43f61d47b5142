"""Compute every formula, each after those that it reads."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from spillrisk import progress
from spillrisk.addresses import Area, overlap
from spillrisk.errors import CellError, InputError, check_limit
from spillrisk.workbook.audit_cells import is_audit
from spillrisk.workbook.file_book import FileBook
from spillrisk.workbook.formulas.calls import Calls, plugin_function
from spillrisk.workbook.formulas.cells import Cells, Inherited, Kept, Waiting
from spillrisk.workbook.formulas.engine import Engine
from spillrisk.workbook.formulas.evaluation import Evaluation, Scope
from spillrisk.workbook.formulas.references import References
from spillrisk.workbook.formulas.stored import Formula
from spillrisk.workbook.formulas.syntax import parse
from spillrisk.workbook.formulas.values import NA, SPILL, BlockedSpill, Grid, NotComputed, as_grid, check_size

MOST_PASSES = 50
_MADE_TO_SPILL = ("FILTER", "SEQUENCE", "SORT", "SORTBY", "UNIQUE")
_BLOCKED = (
    "the result needs {}, which is not empty, or is merged or in a table. "
    "Clear those cells, or move the formula."
)
_CUT_SHORT = (
    "the result needs {}, but this array formula is fixed to {}, so the rest is cut off. "
    "Enter it again over enough cells, or as a plain formula."
)


@dataclass
class Computed:
    area: Area
    rows: Grid
    messages: list[str] = field(default_factory=list)


class Calculation:
    def __init__(self, book: FileBook, formulas: Sequence[Formula]) -> None:
        self.cells = Cells(book, formulas)
        self._references = References(book)
        self._helpers = (self.cells, self._references, Engine(self.cells), Calls())
        settings = book.package.xml(book.package.workbook_part).find("{*}calcPr")
        self._rounds = settings is not None and settings.get("fullPrecision") in ("0", "false")
        for formula in formulas:
            if _meant_to_spill(formula):
                formula.kind = "spill"
        self._formulas = sorted(formulas, key=lambda formula: formula.kind != "spill")
        self._outcomes: dict[Formula, Computed | Kept] = {}

    def run(self) -> dict[Formula, Computed | Kept]:
        """How far a formula spills is known only afterwards. If its new cells were read, start over."""
        passes = 0
        while not passes or self.cells.read_too_early:
            passes += 1
            check_limit("Rounds of calculation", passes, MOST_PASSES, "Refer to a spill as A1#.")
            self.cells.start_over()
            self._outcomes = {}
            for at, formula in enumerate(self._formulas):
                if at % 100 == 0:
                    progress.report("Calculating formulas", len(self._outcomes) / len(self._formulas))
                self._finish(formula)
        return self._outcomes

    def _finish(self, first: Formula) -> None:
        """Chains of formulas are longer than Python's stack, so this keeps its own."""
        stack, started = [first], set()
        while stack:
            formula = stack[-1]
            if formula in self._outcomes:
                started.discard(stack.pop())
                continue
            started.add(formula)
            try:
                self._outcomes[formula] = computed = self._compute(formula)
                self.cells.settle(formula, computed.area, computed.rows)
            except Waiting as waiting:
                if started.isdisjoint(waiting.formulas):
                    stack.extend(reversed(waiting.formulas))
                else:
                    self._keep(formula, Kept(formula, "is part of a circular reference"))
            except Inherited as inherited:
                self._keep(formula, inherited.kept)
            except NotComputed as reason:
                self._keep(formula, Kept(formula, str(reason)))
            except RecursionError:
                self._keep(
                    formula, Kept(formula, "is too deeply nested, or uses a name that refers to itself")
                )
            except InputError:
                raise
            except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as fault:
                self._keep(formula, Kept(formula, f"has arguments that do not fit ({type(fault).__name__})"))

    def _keep(self, formula: Formula, kept: Kept) -> None:
        self._outcomes[formula] = kept
        culprit = "it" if kept.origin is formula else f"it depends on {kept.origin.cell.corner}, which"
        reason = (
            f"its formula was not computed, so its saved value may be out of date: {culprit} {kept.reason}. "
            "Type the value in, or run the study from Excel."
        )
        self.cells.distrust(formula, kept, CellError(NA.code, reason))

    def _compute(self, formula: Formula) -> Computed:
        if is_audit(self.cells.book, formula.cell):
            raise NotComputed("needs a value of the Audit sheet, which is left for Excel to calculate")
        if formula.kind == "data table":
            raise NotComputed("is a what-if data table")
        if self._rounds:
            raise NotComputed("is in a workbook that is set to 'precision as displayed'")
        evaluation = Evaluation(formula, *self._helpers)
        rows = _evaluate(evaluation)
        if evaluation.cut_at and rows != _evaluate(Evaluation(formula, *self._helpers, padded=True)):
            raise NotComputed("depends on how many empty rows a whole column has")
        computed = self._place(formula, rows)
        computed.messages += evaluation.warnings
        if any(isinstance(cell, CellError) for row in rows for cell in row):
            computed.messages += evaluation.failures
        return computed

    def _place(self, formula: Formula, rows: Grid) -> Computed:
        cell = formula.cell
        needed = cell._replace(bottom=cell.top + len(rows) - 1, right=cell.left + len(rows[0]) - 1)
        if formula.kind == "fixed array":
            computed = _fitted(formula.extent, rows)
            if overlap(needed, formula.extent) != needed and _gives_a_table(formula):
                computed.messages.append(_CUT_SHORT.format(needed.block(), formula.extent.block()))
            return computed
        if formula.kind != "spill" or needed == cell:
            return Computed(cell, [rows[0][:1]])
        if self.cells.is_free(needed, formula) and not self._references.table_at(needed):
            return Computed(needed, rows)
        reason = f"{SPILL.code}: {_BLOCKED.format(needed.block())}"
        return Computed(cell, [[BlockedSpill(SPILL.code, reason, needed)]], [reason])


def _evaluate(evaluation: Evaluation) -> Grid:
    formula = evaluation.formula
    scope = Scope(evaluation, formula.shift, formula.kind in ("spill", "fixed array"), {})
    rows = as_grid(scope.result(parse(formula.text)))
    return [[0.0 if cell is None else cell for cell in row] for row in rows]


def _meant_to_spill(formula: Formula) -> bool:
    """openpyxl and LibreOffice cannot mark a formula as spilling, and drop the mark when they save."""
    if formula.kind != "single" and (formula.kind != "fixed array" or formula.has_saved_value):
        return False
    return _gives_a_table(formula)


def _gives_a_table(formula: Formula) -> bool:
    try:
        root = parse(formula.text)
    except NotComputed:
        return False
    return bool(plugin_function(root)) or (root.kind == "function" and root.name in _MADE_TO_SPILL)


def _fitted(area: Area, rows: Grid) -> Computed:
    """Fill a Ctrl+Shift+Enter array: a lone row or column is repeated, and other spare cells are #N/A."""
    check_size(area.height * area.width)
    wide = [(row * area.width if len(row) == 1 else row + [NA] * area.width)[: area.width] for row in rows]
    spare = wide if len(rows) == 1 else [[NA] * area.width]
    return Computed(area, (wide + spare * area.height)[: area.height])
