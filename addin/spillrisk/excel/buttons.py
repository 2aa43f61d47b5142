"""What each button does. The VBA starts Python for one press, and `press` takes over."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xlwings

from spillrisk import notes, progress
from spillrisk.addresses import Area
from spillrisk.errors import InputError
from spillrisk.excel import checks
from spillrisk.excel.machine import Machine
from spillrisk.excel.open_book import OpenBook
from spillrisk.excel.relink import relink
from spillrisk.excel.self_test import self_test
from spillrisk.workbook import files, names
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.running import Report, run_study
from spillrisk.workbook.stored import results_are_current, study_of, value_of

_MOST_LINES = 12


@dataclass(frozen=True)
class Request:
    book: Any
    """The `xlwings.Book` that was active."""
    host: str
    """The name of the file whose VBA was run: the add-in, or a self-contained workbook."""
    subject: str
    """The study to make, or the table to import."""
    paths: list[Path]

    def tell(self, lines: Sequence[str], mode: str = "info") -> None:
        more = [f"… and {len(lines) - _MOST_LINES} more."] if len(lines) > _MOST_LINES else []
        self.book.app.alert("\n".join([*lines[:_MOST_LINES], *more]), "spillrisk", mode=mode)

    def agrees(self, question: str) -> bool:
        return bool(self.book.app.alert(question, "spillrisk", buttons="yes_no") == "yes")


def press(encoded: str) -> None:
    """Answer the VBA. Any exception but an InputError ends Python, and xlwings shows its traceback."""
    action, book_name, host, *paths = _decoded(encoded).split("\n")
    verb, _, subject = action.partition(" ")
    app = _calling_excel()
    request = Request(app.books[book_name], host, subject, [Path(path) for path in paths])

    def show(step: str, share_done: float | None) -> None:
        app.status_bar = f"spillrisk: {progress.in_words(step, share_done)}"

    try:
        with progress.listen(show), notes.collect():
            _ACTIONS[verb](request)
    except InputError as error:
        request.tell([str(error)], "critical")
    finally:
        app.status_bar = False


def _decoded(encoded: str) -> str:
    units = re.sub("_([0-9A-F]{4})", lambda match: chr(int(match[1], 16)), encoded)
    return units.encode("utf-16", "surrogatepass").decode("utf-16")


def _calling_excel() -> Any:
    """As `xlwings.Book.caller` finds it, which cannot be used: it takes the workbook's name from a shell."""
    for argument in sys.argv:
        if argument.startswith("--hwnd="):
            return xlwings.App(impl=xlwings._xlwindows.App(xl=int(argument.removeprefix("--hwnd="))))
    return xlwings.apps.active


@contextmanager
def _at_rest(app: Any) -> Iterator[None]:
    """Keep Excel from recalculating and repainting after every write."""
    with app.properties(calculation="manual", screen_updating=False, enable_events=False):
        yield


def _run(request: Request, changes: Changes | None = None) -> Report:
    app, book = request.book.app, OpenBook(request.book)
    app.calculate()  # With calculation on manual, an input's formula may be out of date.
    with _at_rest(app):
        report = run_study(book, changes or Changes())
    app.calculate()
    if value_of(book, names.DIGEST) is not None and not results_are_current(book, report.study):
        book.problems.append(
            "An input changed as the run wrote its cells, so the results do not match the inputs. Run "
            "again. If this comes back, a formula reads a result or is random: put its value in its place."
        )
    if (answer := book.named(names.ANSWER)) and (summary := request.book.sheets[answer.sheet]).visible:
        summary.activate()
    if book.problems:
        request.tell(book.problems, "critical")
    return report


def _import(request: Request) -> None:
    study = study_of(OpenBook(request.book))
    if study is None:
        raise InputError("This is not a study workbook. Press New study first, and import into that.")
    table = next((table for table in study.input_tables if table.name == request.subject), None)
    if table is None:
        raise InputError(f"The {study.name} study has no table of {request.subject}.")
    if request.agrees(f"Replace every row of {table.title}, and run the study? This cannot be undone."):
        try:
            report = _run(request, Changes(files={table.name: request.paths}))
        except InputError as error:
            if " --" not in str(error):
                raise
            raise InputError(
                f"{error}\n\nA button takes no options. In a terminal, give that one to "
                "'spillrisk import FILE -o clean.csv', and import clean.csv here."
            ) from None
        request.tell([f"{table.title} was replaced.", *map(str, report.notes.row_counts)])


def _new(request: Request) -> None:
    (path,) = request.paths
    if path.parts[0].lower() in ("http:", "https:"):
        raise InputError("Choose a folder on this computer, not a web address. Its OneDrive folder will do.")
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        path = path.with_name(f"{path.name.rstrip('.')}.xlsx")
    if any(book.name.lower() == path.name.lower() for book in request.book.app.books):
        raise InputError(f"A workbook named {path.name} is open. Close it, or choose another name.")
    if not path.exists() or request.agrees(f"{path} exists already. Replace it?"):
        files.new(request.subject, path, Changes(), overwrite=True)
        request.book.app.books.open(path)


def _relink(request: Request) -> None:
    if Machine.here().is_mac:
        raise InputError(
            "These formulas need Excel for Windows. Here, entering them again would lose their values."
        )
    with _at_rest(request.book.app):
        count = relink(request.book)
    request.book.app.calculate()
    request.tell([f"Formulas entered again: {count:,}." if count else "No formula here calls spillrisk."])


def _check(request: Request) -> None:
    machine, app = Machine.here(), request.book.app
    findings = [*checks.diagnose(machine), *self_test(app, request.host, machine)]
    lines = checks.report(findings).splitlines()
    page = app.books.add()
    OpenBook(page).write(Area(page.sheets[0].name, 1, 1, len(lines), 1), [[line] for line in lines])


_ACTIONS: dict[str, Callable[[Request], object]] = {
    "run": _run,
    "import": _import,
    "new": _new,
    "relink": _relink,
    "check": _check,
}
