"""What each button does. Each reaches the same function as its command, and returns the lines to show."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from spillrisk.actions import files
from spillrisk.actions.upgrade import upgrade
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
from spillrisk.study.findings import shown_with_answer
from spillrisk.workbook import names
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.record import value_of
from spillrisk.workbook.run import Report, run_study
from spillrisk.workbook.stored import results_are_current, study_of

_Writer = Callable[[Path, Path, bool], object]
"""It takes the workbook, the output, and whether to overwrite."""


@contextmanager
def _at_rest(app: Any) -> Iterator[None]:
    """Keep Excel from recalculating and repainting after every write."""
    with app.properties(calculation="manual", screen_updating=False, enable_events=False):
        yield


def _conclusion(done: Report) -> list[str]:
    """Return the headline, or all that a blocker says, and the findings that the terminal prints with it."""
    answer = done.outcome.answer if done.notes.blockers else done.outcome.answer[:1]
    return [*answer, *shown_with_answer(done.notes.findings)]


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
    if book.problems:
        request.tell(book.problems, "critical")
    return done


def _go_to_summary(book: Any) -> bool:
    """Tell whether that worked. The user may have hidden or deleted the sheet."""
    with suppress(Exception):
        if answer := OpenBook(book).named(names.ANSWER):
            native().go_to_sheet(book.sheets[answer.sheet])
            return bool(book.sheets[answer.sheet].visible)
    return False


def _run(request: Request) -> list[str]:
    done = _compute(request, Changes())
    # The Summary shows the same lines, so only a blocker is worth a message that must be clicked away.
    return [] if _go_to_summary(request.book) and not done.notes.blockers else _conclusion(done)


def _import(request: Request) -> list[str]:
    study = study_of(OpenBook(request.book))
    if study is None:
        raise InputError("This is not a study workbook. Press New study first, and import into that.")
    table = next((table for table in study.input_tables if table.name == request.subject), None)
    if table is None:
        raise InputError(f"The {study.name} study has no table of {request.subject}.")
    if not request.agrees(f"Replace every row of {table.title}, and run the study? This cannot be undone."):
        return []
    try:
        done = _compute(request, Changes(files={table.name: request.paths}))
    except InputError as error:
        if " --" not in str(error):
            raise
        raise InputError(f"{error}\n\n{_how_to_give_options(request, table.name)}") from None
    _go_to_summary(request.book)
    return [f"The sheet {table.title} now holds your data.", *_conclusion(done)]


def _how_to_give_options(request: Request, table: str) -> str:
    first, *others = request.paths
    more = ", with one --table for each file" if others else ""
    return (
        f"A button takes no options. Save and close the workbook. Then type this in a terminal{more}, and "
        f'add the option:\nspillrisk run "{request.book.fullname}" --table "{table}={first}"'
    )


def _new(request: Request) -> list[str]:
    if path := request.output(controls.NEW.suffixes):
        files.new(request.subject, path, Changes(), overwrite=True)
        _open(request.book.app, path)
    return []


def _upgrade(request: Request) -> list[str]:
    if not (path := request.output(controls.UPGRADE.suffixes)):
        return []
    with request.book_on_disk() as source:
        done = upgrade(source, path, overwrite=True)
    _open(request.book.app, path)
    request.tell(done.lines(request.book.name))
    return [f"Saved {path}", *_conclusion(done.report)]


def _export_map(request: Request) -> list[str]:
    from spillrisk.report.export import export_map

    return _hand_in(request, controls.EXPORT_MAP, export_map)


def _report(request: Request) -> list[str]:
    from spillrisk.report import write_report

    return _hand_in(request, controls.REPORT, write_report)


def _hand_in(request: Request, control: controls.Control, write: _Writer) -> list[str]:
    """Write a file from the results that the open workbook holds."""
    if not (path := request.output(control.suffixes)):
        return []
    with request.book_on_disk() as source:
        write(source, path, True)
    return [f"Saved {path}"]


def _open(app: Any, path: Path) -> None:
    opened = app.books.open(path)
    # A formula that Excel did not write may not bind to the add-in until it is entered again.
    if path.suffix.lower() == ".xlsx" and not Machine.here().is_mac:
        _enter_again(opened)


def _enter_again(book: Any) -> int:
    with _at_rest(book.app):
        count = relink(book)
    book.app.calculate()
    return count


def _relink(request: Request) -> list[str]:
    if Machine.here().is_mac:
        raise InputError(
            "These formulas need Excel for Windows. Here, entering them again would lose their values."
        )
    count = _enter_again(request.book)
    return [f"Formulas entered again: {count:,}." if count else "No formula here calls spillrisk."]


def _check(request: Request) -> list[str]:
    machine, app = Machine.here(), request.book.app
    lines = report([*diagnose(machine), *self_test(app, request.host, machine)]).splitlines()
    page = app.books.add()
    OpenBook(page).write(Area(page.sheets[0].name, 1, 1, len(lines), 1), [[line] for line in lines])
    return []


ACTIONS: dict[str, Callable[[Request], list[str]]] = {
    "run": _run,
    "import": _import,
    "new": _new,
    "upgrade": _upgrade,
    "report": _report,
    "map": _export_map,
    "relink": _relink,
    "check": _check,
}
"""By the first word of a `Control`'s action."""
