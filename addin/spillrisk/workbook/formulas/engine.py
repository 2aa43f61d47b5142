"""formualizer, asked for one call of a built-in function at a time."""

import math
from collections.abc import Sequence
from typing import Any

import formualizer

from spillrisk.addresses import Area
from spillrisk.errors import CellError
from spillrisk.workbook.formulas.cells import Cells
from spillrisk.workbook.formulas.syntax import OMITTED, Node
from spillrisk.workbook.formulas.values import (
    CALC,
    NUM,
    Grid,
    NotComputed,
    Scalar,
    Value,
    scalar_of,
    simplest,
)

_CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
}
_KINDS = {code: kind for kind, code in _CODES.items()}


class Engine:
    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False
        settings.date_system = "1904" if cells.book.date1904 else "1900"
        mode = formualizer.WorkbookMode.Ephemeral
        self._workbook = formualizer.Workbook(
            config=formualizer.WorkbookConfig(mode=mode, eval_config=settings)
        )
        self._workbook.set_temporal_egress("serial")
        # As a function's argument an array arrives whole, with its blanks, and spills nowhere.
        self._results: list[Any] = []
        self._workbook.register_function("KEEP", self._results.append, volatile=True, deterministic=False)
        self._workbook.add_sheet("Call")
        self._arrays: dict[int, Grid] = {}
        self._known: dict[str, Scalar | Grid] = {}

    def call(self, function: str, arguments: Sequence[Value | Node]) -> Scalar | Grid:
        formula = f"=KEEP({function}({','.join(self._text(*each) for each in enumerate(arguments))}))"
        if "!" in formula:
            return self._evaluate(formula, function)
        if formula not in self._known:
            self._known[formula] = self._evaluate(formula, function)
        return self._known[formula]

    def reach(self, area: Area) -> None:
        """Wait until the area has its final values."""
        self._cells.require(area)

    def _evaluate(self, formula: str, function: str) -> Scalar | Grid:
        self._results.clear()
        try:
            self._workbook.set_formula("Call", 1, 1, formula)
            error = self._workbook.evaluate_cell("Call", 1, 1)
        except Exception:  # Its exceptions have no common base.
            raise NotComputed(f"uses {function} in a way that the engine refuses") from None
        result = self._results[0] if self._results else error
        if result in ([], [[]]):
            return CALC
        if not isinstance(result, list):
            return self._from_engine(result, function)
        return simplest([[self._from_engine(cell, function) for cell in row] for row in result])

    def _text(self, position: int, argument: Value | Node) -> str:
        if argument is OMITTED:
            return ""
        if isinstance(argument, Area):
            self.reach(argument)
            argument = self._cells.values(argument)
        if isinstance(argument, str):
            return '"' + argument.replace('"', '""') + '"'
        if isinstance(argument, float | bool):
            return repr(argument).upper()
        grid, sheet = argument if isinstance(argument, list) else [[argument]], f"Array_{position}"
        if self._arrays.get(position) is not grid:
            self._workbook.add_sheet(sheet)
            self._workbook.set_values_batch(sheet, 1, 1, [list(map(_to_engine, row)) for row in grid])
            self._arrays[position] = grid
        return f"{sheet}!{Area(sheet, 1, 1, len(grid), len(grid[0])).block()}"

    def _from_engine(self, cell: Any, function: str) -> Scalar:
        if isinstance(cell, dict):
            if cell.get("kind") not in _CODES or cell["kind"] == "Name":
                raise NotComputed(f"uses {function} in a way that the engine does not compute")
            return CellError(_CODES[cell["kind"]])
        value = scalar_of(cell, self._cells.book.date1904)
        return NUM if isinstance(value, float) and not math.isfinite(value) else value


def _to_engine(cell: object) -> object:
    return {"type": "Error", "kind": _KINDS.get(cell.code, "Value")} if isinstance(cell, CellError) else cell
