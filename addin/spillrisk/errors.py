"""Faults that the user can fix, and the wording that they share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches


class InputError(ValueError):
    """A fault in a file, cell, setting or argument. The message names it and says what to do."""


class InputWarning(UserWarning):
    """A result was given, but there is something about it that the user should know."""


class InputNote(InputWarning):
    """The lightest kind of warning: it is for the record, and hardly affects the result."""


@dataclass(frozen=True)
class CellError:
    """An error value such as #N/A, or a formula whose value cannot be trusted."""

    code: str
    reason: str = ""

    def fault(self) -> InputError:
        return InputError(self.reason or f"the cell holds the error {self.code}. Fix it or clear it.")


def listing(items: Iterable[object], most: int = 30) -> str:
    """Join items with commas, and cut a long list short."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def not_a_choice(what: str, value: object, choices: Iterable[str]) -> InputError:
    """Make the error for a value that is not among `choices`."""
    names = list(choices)
    by_lower = {name.lower(): name for name in names}
    close = get_close_matches(str(value).lower(), by_lower, n=1)
    hint = f" Did you mean {by_lower[close[0]]!r}?" if close else ""
    return InputError(f"{what}: {value!r} is not known.{hint} Choose from: {listing(names)}.")


def missing_library(error: ModuleNotFoundError) -> InputError:
    """Make the error for a library that the installation lacks."""
    return InputError(
        f"This needs the library {error.name}, which is not installed. Install spillrisk again, as "
        "setup_excel.md shows."
    )


def check_limit(what: str, amount: float, most: float, advice: str) -> None:
    """Refuse work beyond a stated limit before it starts."""
    if amount > most:
        shown = f"{amount:,.0f}" if amount < 1e15 else f"{amount:.3g}"
        raise InputError(f"{what}: {shown} is more than the limit of {most:,.0f}. {advice}")


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put `where` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
