"""Notes and progress go to standard error, so that standard output holds only the result."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from spillrisk import notes, progress

if TYPE_CHECKING:
    from rich.status import Status

REFUSED = 2
"""The exit status after an InputError."""
_PATIENCE_SECONDS = 1.5


def printable(text: str) -> str:
    """Keep control characters from a user's file away from the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def say(message: str) -> None:
    click.echo(printable(message), file=sys.stderr)


def tell(noted: notes.Notes) -> None:
    """Print every row count and finding."""
    for line in (*noted.row_counts, *noted.findings):
        say(str(line))


@contextmanager
def session() -> Iterator[None]:
    """Show the notes of a command that succeeds, and any plugin that failed, whatever happens."""
    try:
        with notes.collect() as noted:
            try:
                yield
            except click.exceptions.Exit:  # As after --strict: the work was done.
                tell(noted)
                raise
        tell(noted)
    finally:
        if "spillrisk.registry" in sys.modules:
            for problem in sys.modules["spillrisk.registry"].registry().problems:
                say(f"Warning: {problem}")


class _Spinner:
    """Starts only once the work has proved long."""

    def __init__(self, step: str) -> None:
        self._step = step
        self._status: Status | None = None

    def update(self, step: str, share_done: float | None) -> None:
        self._step = printable(progress.in_words(step, share_done))
        if self._status:
            self._status.update(self._text())

    def _text(self) -> str:
        from rich.markup import escape

        return escape(self._step)

    def start(self) -> None:
        from rich.console import Console

        status = Console(stderr=True).status(self._text())
        status.start()
        self._status = status

    def stop(self) -> None:
        if self._status:
            self._status.stop()


@contextmanager
def working(step: str) -> Iterator[None]:
    """Show progress on a terminal, if the work inside takes long."""
    if not sys.stderr.isatty():
        yield
        return
    spinner = _Spinner(step)
    timer = threading.Timer(_PATIENCE_SECONDS, spinner.start)
    timer.start()
    try:
        with progress.listen(spinner.update):
            yield
    finally:
        timer.cancel()
        timer.join()
        spinner.stop()
