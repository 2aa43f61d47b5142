"""Recalculate a workbook file, and say what could not be."""

from collections import defaultdict
from collections.abc import Mapping

from spillrisk import notes
from spillrisk.errors import check_limit, listing
from spillrisk.workbook.audit_cells import is_audit
from spillrisk.workbook.file_book import FileBook
from spillrisk.workbook.formulas.calculation import Calculation, Computed
from spillrisk.workbook.formulas.cells import Kept, Place, places
from spillrisk.workbook.formulas.store import Store
from spillrisk.workbook.formulas.stored import Formula, formulas_of
from spillrisk.workbook.formulas.values import Scalar

MOST_FORMULA_CELLS = 2_000_000
_MOST_MESSAGES, _MOST_NAMED = 20, 5


def recalculate(book: FileBook) -> None:
    """Compute the formulas and store their values. Warn of errors, and of saved values that were kept."""
    formulas = [formula for sheet in book.sheet_names for formula in formulas_of(book, sheet)]
    filled = sum(formula.extent.height * formula.extent.width for formula in formulas)
    check_limit("Cells that formulas fill", filled, MOST_FORMULA_CELLS, "Paste some of them as values.")
    store = Store(book, formulas)
    calculation = Calculation(book, formulas)
    outcomes = calculation.run()
    values: dict[Place, Scalar] = {}
    for formula, outcome in outcomes.items():
        if isinstance(outcome, Computed):
            for place in (*places(formula.extent), *places(outcome.area)):
                owner = calculation.cells.owner(place)
                if owner is None:
                    values[place] = None
                elif owner is formula:
                    values[place] = outcome.rows[place[1] - formula.cell.top][place[2] - formula.cell.left]
    store.write(values, calculation.cells.extents)
    store.mark_outdated(formula for formula, outcome in outcomes.items() if isinstance(outcome, Kept))
    _report({formula: outcomes[formula] for formula in formulas if not is_audit(book, formula.cell)})


def _report(outcomes: Mapping[Formula, Computed | Kept]) -> None:
    cells_by_message: dict[str, list[str]] = defaultdict(list)
    origins: dict[str, list[str]] = defaultdict(list)
    dependents: dict[str, list[str]] = defaultdict(list)
    for formula, outcome in outcomes.items():
        if isinstance(outcome, Kept):
            is_origin = outcome.origin is formula or outcome.origin not in outcomes
            (origins if is_origin else dependents)[outcome.reason].append(formula.cell.corner)
        else:
            for message in dict.fromkeys(outcome.messages):
                cells_by_message[message].append(formula.cell.corner)
    _warn(
        {_not_computed(reason, cells, dependents[reason]): cells for reason, cells in origins.items()},
        "that were not computed",
    )
    _warn(
        {f"{_named(cells)}: {message}": cells for message, cells in cells_by_message.items()},
        "with an error or a warning",
    )


def _named(cells: list[str]) -> str:
    return listing(cells, _MOST_NAMED)


def _not_computed(reason: str, cells: list[str], dependents: list[str]) -> str:
    also = f" Nor was what depends on it: {_named(dependents)}." if dependents else ""
    return (
        f"{_named(cells)}: not computed, because the formula {reason}.{also} "
        "Any saved value was kept, and may be out of date."
    )


def _warn(messages: Mapping[str, list[str]], which: str) -> None:
    for message in list(messages)[:_MOST_MESSAGES]:
        notes.warn(message)
    if rest := [cell for cells in list(messages.values())[_MOST_MESSAGES:] for cell in cells]:
        notes.warn(f"More formulas {which}: {_named(rest)}.")
