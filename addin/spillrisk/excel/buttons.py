"""Where a button enters Python. Saved workbooks call `press` by this module's name."""

import atexit
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from spillrisk import notes, progress
from spillrisk.errors import InputError, missing_library
from spillrisk.excel.controls import qualified
from spillrisk.excel.machine import Machine
from spillrisk.excel.request import Request, fields_of
from spillrisk.excel.xlwings_guard import load_xlwings

xlwings = load_xlwings()


def press(encoded: str) -> None:
    """Answer the VBA. A fault that the user cannot fix ends Python, and the VBA shows its traceback."""
    action, book_name, host, *paths = fields_of(encoded)
    verb, _, subject = action.partition(" ")
    app = _calling_excel()
    if Machine.here().is_mac:
        # There the VBA does not wait for Python. This macro shows any traceback and clears the status bar.
        atexit.register(app.macro(qualified(host, "CleanUp")))
    request = Request(app.books[book_name], host, subject, [Path(path) for path in paths])

    def show(step: str, share_done: float | None) -> None:
        app.status_bar = f"spillrisk: {progress.in_words(step, share_done)}"

    try:
        # Imported late, so that a library that is absent gets its message.
        from spillrisk.excel.actions import ACTIONS
        from spillrisk.registry import registry

        with progress.listen(show), notes.collect() as noted:
            lines = ACTIONS[verb](request)
        # As a command does, end with the findings that arose outside a study's run.
        lines += [*map(str, noted.findings), *(f"Warning: {problem}" for problem in registry().problems)]
        if lines:
            is_blocked = any(line.startswith(notes.CANNOT_BE_JUDGED) for line in lines)
            request.tell(lines, "critical" if is_blocked else "info")
    except InputError as error:
        request.tell([str(error)], "critical")
    except ModuleNotFoundError as error:
        request.tell([str(missing_library(error))], "critical")
    finally:
        with suppress(Exception):  # If Excel has gone, the fault to report is the one before this.
            app.status_bar = False


def _calling_excel() -> Any:
    """As `xlwings.Book.caller` finds it, which cannot be used: it takes the workbook's name from a shell."""
    for argument in sys.argv:
        if argument.startswith("--hwnd="):
            return xlwings.App(impl=xlwings._xlwindows.App(xl=int(argument.removeprefix("--hwnd="))))
    return xlwings.apps.active
