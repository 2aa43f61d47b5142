"""What each button does. Each reaches the same function as its command."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from spillrisk.actions import files
from spillrisk.addresses import Area
from spillrisk.errors import InputError
from spillrisk.excel import controls
from spillrisk.excel.checks.findings import report
from spillrisk.excel.checks.installation import diagnose
from spillrisk.excel.checks.self_test import self_test
from spillrisk.excel.machine import Machine
from spillrisk.excel.native import native
from spillrisk.excel.open_book import OpenBook
from spillrisk.excel.relink import relink
from spillrisk.excel.request import Request
from spillrisk.workbook import names
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.run import Report, run_study
from spillrisk.workbook.stored import results_are_current, study_of, value_of


@contextmanager
def _at_rest(app: Any) -> Iterator[None]:
    """Keep Excel from recalculating and repainting after every write."""
    with app.properties(calculation="manual", screen_updating=False, enable_events=False):
        yield


def _compute(request: Request, changes: Changes) -> Report:
    app, book = request.book.app, OpenBook(request.book)
    app.calculate()  # With calculation on manual, an input's formula may be out of date.
    with _at_rest(app):
        done = run_study(book, changes)
    app.calculate()
    if value_of(book, names.DIGEST) is not None and not results_are_current(book, done.study):
        book.problems.append(
            "An input changed as the run wrote its cells, so the results do not match the inputs. Run "
            "again. If this comes back, a formula reads a result or is random: put its value in its place."
        )
    if answer := book.named(names.ANSWER):
        with suppress(Exception):  # The sheet may be hidden. The run is whole, and its problems must be told.
            native().go_to_sheet(request.book.sheets[answer.sheet])
    if book.problems:
        request.tell(book.problems, "critical")
    return done


def _run(request: Request) -> None:
    _compute(request, Changes())


def _import(request: Request) -> None:
    study = study_of(OpenBook(request.book))
    if study is None:
        raise InputError("This is not a study workbook. Press New study first, and import into that.")
    table = next((table for table in study.input_tables if table.name == request.subject), None)
    if table is None:
        raise InputError(f"The {study.name} study has no table of {request.subject}.")
    if request.agrees(f"Replace every row of {table.title}, and run the study? This cannot be undone."):
        try:
            done = _compute(request, Changes(files={table.name: request.paths}))
        except InputError as error:
            if " --" not in str(error):
                raise
            raise InputError(
                f"{error}\n\nA button takes no options. In a terminal, give that one to "
                "'spillrisk import FILE -o clean.csv', and import clean.csv here."
            ) from None
        request.tell([f"{table.title} was replaced.", *map(str, done.notes.row_counts)])


def _new(request: Request) -> None:
    if path := request.output(controls.NEW.suffixes):
        files.new(request.subject, path, Changes(), overwrite=True)
        opened = request.book.app.books.open(path)
        # A formula that Excel did not write may not bind to the add-in until it is entered again.
        if path.suffix.lower() == ".xlsx" and not Machine.here().is_mac:
            _enter_again(opened)


def _enter_again(book: Any) -> int:
    with _at_rest(book.app):
        count = relink(book)
    book.app.calculate()
    return count


def _relink(request: Request) -> None:
    if Machine.here().is_mac:
        raise InputError(
            "These formulas need Excel for Windows. Here, entering them again would lose their values."
        )
    count = _enter_again(request.book)
    request.tell([f"Formulas entered again: {count:,}." if count else "No formula here calls spillrisk."])


def _check(request: Request) -> None:
    machine, app = Machine.here(), request.book.app
    lines = report([*diagnose(machine), *self_test(app, request.host, machine)]).splitlines()
    page = app.books.add()
    OpenBook(page).write(Area(page.sheets[0].name, 1, 1, len(lines), 1), [[line] for line in lines])


ACTIONS: dict[str, Callable[[Request], None]] = {
    "run": _run,
    "import": _import,
    "new": _new,
    "relink": _relink,
    "check": _check,
}
"""By the first word of a `Control`'s action."""
