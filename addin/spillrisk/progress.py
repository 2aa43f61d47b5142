"""Long work says how far it has come; a terminal or Excel's status bar may listen."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("progress", default=None)


def report(step: str, share_done: float | None = None) -> None:
    """Name the step under way, with the share of it that is done if that is known."""
    if listener := _listener.get():
        listener(step, share_done)


def in_words(step: str, share_done: float | None) -> str:
    return step if share_done is None else f"{step} ({share_done:.0%})"


@contextmanager
def listen(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
