"""Drive Excel through a formula, a spill, an error and a button, in a workbook made for the purpose."""

import math
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from spillrisk.actions import files
from spillrisk.addresses import Area
from spillrisk.excel import controls
from spillrisk.excel.checks.findings import BUTTON, Finding
from spillrisk.excel.checks.windows import excel_program
from spillrisk.excel.machine import Machine
from spillrisk.excel.native import native
from spillrisk.excel.open_book import OpenBook
from spillrisk.excel.relink import formula_property
from spillrisk.excel.xlwings_guard import load_xlwings
from spillrisk.registry import registry
from spillrisk.workbook import names
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.record import value_of

_MOST_SECONDS = 120
_MAC_PROGRAM = Path("/Applications/Microsoft Excel.app")
# With no event in one unit of exposure, the upper limit of the rate is -ln(0.025).
_FORMULAS = {
    "Formula": ('={}(0,1,,,"upper")', [[-math.log(0.025)]]),
    "Spill": ("={}(0,1)", [["rate", "lower", "upper"], [0, 0, -math.log(0.025)]]),
    "Error": ('=IFERROR({0}(-1,1),"caught ")&LEFT({0}(-1,1,,,"why"),7)', [["caught SR_RATE"]]),
}


def drive_excel(machine: Machine) -> Iterator[Finding]:
    """Run the self-test from outside Excel, if Excel and the add-in are here."""
    has_excel = excel_program() if machine.is_windows else machine.is_mac and _MAC_PROGRAM.exists()
    if not (has_excel and machine.addin.is_file()):
        yield Finding("note", "Self-test", "it was not run: it needs Excel and the installed add-in.")
        return
    try:
        # Not in a `with`, which would end Excel by force, whatever had been opened in it meanwhile.
        app = load_xlwings().App(visible=True)
        at_start = {book.name for book in app.books}
        try:
            # An Excel that a program starts does not open its start-up folder on Windows.
            if machine.is_windows:
                app.books.open(machine.addin)
            findings = list(self_test(app, machine.addin.name, machine))
        finally:
            is_in_use = _holds_users_work(app, at_start)
            if not is_in_use:
                app.quit()
        yield from findings
        if is_in_use:
            yield Finding("note", "Self-test", "its Excel was left open, because it holds a file of yours.")
    except Exception as error:  # Whatever it is, it belongs in the report.
        yield Finding("FAULT", "Self-test", f"Excel could not be driven ({type(error).__name__}: {error}).")


def _holds_users_work(app: Any, at_start: set[str]) -> bool:
    """A file that the user opens during the test may open in the Excel that we started."""
    books = [book for book in app.books if book.name not in at_start or not native().is_saved(book)]
    return bool(books or native().protected_views(app))


def self_test(app: Any, host: str, machine: Machine) -> Iterator[Finding]:
    """`host` names the open file that holds the VBA."""
    yield Finding("ok", "Excel version", str(app.version))
    if machine.is_windows:
        function = "SR_RATE" if host.lower().endswith(".xlam") else controls.qualified(host, "SR_RATE")
        for topic, (formula, expected) in _FORMULAS.items():
            yield _tried(topic, _formula_fault, app, formula.format(function), expected)
    yield _tried(BUTTON, _button_fault, app, controls.qualified(host, controls.RUN.macro), machine)


def _tried(topic: str, test: Callable[..., str | None], *arguments: object) -> Finding:
    try:
        fault = test(*arguments)
    except Exception as error:  # Whatever it is, it belongs in the report.
        fault = f"{type(error).__name__}: {error}"
    return Finding("FAULT", topic, fault) if fault else Finding("ok", topic, "it works in Excel.")


@contextmanager
def _discarded(book: Any) -> Iterator[Any]:
    try:
        yield book
    finally:
        book.close()


def _formula_fault(app: Any, formula: str, expected: list[list[Any]]) -> str | None:
    with _discarded(app.books.add()) as book:
        sheet = book.sheets[0]
        area = Area(sheet.name, 1, 1, len(expected), len(expected[0]))
        if area.height == 1:
            sheet.range("A1").formula = formula
        elif formula_property(sheet) == "formula2":
            sheet.range("A1").formula2 = formula
        else:
            sheet.range(area.block()).formula_array = formula
        app.calculate()
        found = OpenBook(book).read(area)
    if _rounded(found) == _rounded(expected):
        return None
    return f"{formula} gave {found}, not {expected}. Enter it in a cell and press Explain formula."


def _rounded(rows: Any) -> list[object]:
    return [round(cell, 9) if isinstance(cell, float) else cell for row in rows for cell in row]


def _button_fault(app: Any, macro: str, machine: Machine) -> str | None:
    """Empty a cell that a new study's run writes at its end, press Run study, and see it filled again."""
    study = min(registry().studies, key=lambda each: len(each.results))
    beside = machine.settings.parent if machine.is_mac else None
    with tempfile.TemporaryDirectory(dir=beside, ignore_cleanup_errors=True) as folder:
        path = Path(folder, "spillrisk_self_test.xlsx")
        files.new(study.name, path, Changes())
        with _discarded(app.books.open(path)) as opened:
            book = OpenBook(opened)
            before = value_of(book, names.DIGEST)
            opened.names[names.DIGEST].refers_to_range.clear_contents()
            native().go_to_sheet(opened.sheets[0])
            app.macro(macro)()
            # On a Mac the macro returns at once, and the status bar is in use until Python has ended.
            deadline = time.monotonic() + _MOST_SECONDS
            while machine.is_mac and isinstance(app.status_bar, str) and time.monotonic() < deadline:
                time.sleep(1)
            after = value_of(book, names.DIGEST)
    if after == before:
        return None
    return f"Run study left {after!r} as the digest of the {study.name} study's inputs, not {before!r}."
