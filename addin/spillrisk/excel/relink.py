"""Enter formulas again, so that they call this computer's add-in. Windows only."""

import re
from contextlib import suppress
from typing import Any

from spillrisk import progress
from spillrisk.errors import InputError
from spillrisk.excel.values import formulas_in
from spillrisk.registry import registry

# Text and quoted sheet names are matched first, so that nothing inside them is taken for a call.
_CALL_OR_QUOTED = re.compile(
    r"""(?:'(?:[^']|'')*'!|[\w.\[\]]+!)?(?:_xludf\.)?(?P<name>[\w.]+)\(|"[^"]*"|'(?:[^']|'')*'""",
    re.IGNORECASE,
)


def unlinked(formula: str) -> str | None:
    r"""Return the formula with no file named before our functions, or None if it calls none of them.

    >>> unlinked(r"=2*'C:\Old\spillrisk.xlam'!SR_RATE(Data!A1,B1)")
    '=2*SR_RATE(Data!A1,B1)'
    """
    ours = [
        call for call in _CALL_OR_QUOTED.finditer(formula) if (call["name"] or "") in registry().functions
    ]
    for call in reversed(ours):
        formula = formula[: call.start()] + formula[call.start("name") :]
    return formula if ours else None


def relink(book: Any) -> int:
    """Enter again each cell and name of an `xlwings.Book` that calls our functions. Return how many."""
    spelling = formula_property(book.sheets[0])
    cells = [found for sheet in book.sheets for found in _calls_on(sheet, spelling)]
    names = [(name, formula) for name in book.names if (formula := unlinked(name.refers_to))]
    for name, formula in names:
        name.refers_to = formula
    for done, (cell, formula) in enumerate(cells):
        progress.report("Relinking formulas", done / len(cells))
        _enter(cell, formula, spelling)
    return len(names) + len(cells)


def formula_property(sheet: Any) -> str:
    """Only through Formula2 does a formula spill, and only an Excel that can spill has it."""
    with suppress(Exception):
        if sheet.range("A1").formula2 is not None:
            return "formula2"
    return "formula"


def _calls_on(sheet: Any, spelling: str) -> list[tuple[Any, str]]:
    used = sheet.used_range
    found = formulas_in(getattr(used, spelling), used.raw_value)
    calls = [(used[row, column], new) for row, column, formula in found if (new := unlinked(formula))]
    if calls and sheet.api.ProtectContents:
        raise InputError(f"The sheet {sheet.name} is protected. Unprotect it, and try again.")
    return calls


def _enter(cell: Any, formula: str, spelling: str) -> None:
    if cell.has_array:
        cell.api.CurrentArray.FormulaArray = formula
    elif cell.number_format == "@":  # There a formula would be entered as text.
        cell.number_format = "0"  # The same in every language, as "General" is not.
        setattr(cell, spelling, formula)
        cell.number_format = "@"
    else:
        setattr(cell, spelling, formula)
