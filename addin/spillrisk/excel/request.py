"""One press of a button: what the VBA asked for, and the dialogs that answer it."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spillrisk import saving
from spillrisk.errors import InputError
from spillrisk.excel.native import native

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

    def output(self, suffixes: Sequence[str]) -> Path | None:
        """Return the file to write; None if it exists and is to stay. The first suffix is the default."""
        (path,) = self.paths
        if path.parts[0].lower() in ("http:", "https:"):
            raise InputError(
                "Choose a folder on this computer, not a web address. Its OneDrive folder will do."
            )
        if path.suffix.lower() == ".xlsx" and ".xlsx" not in suffixes:  # A Mac's dialog adds it.
            path = path.with_suffix("")
        if path.suffix.lower() not in suffixes:
            path = path.with_name(path.name.rstrip(".") + suffixes[0])
        if any(book.name.lower() == path.name.lower() for book in self.book.app.books):
            raise InputError(f"A workbook named {path.name} is open. Close it, or choose another name.")
        is_free = not saving.exists(path) or self.agrees(f"{path} exists already. Replace it?")
        return path if is_free else None

    @contextmanager
    def book_on_disk(self) -> Iterator[Path]:
        """Yield a file that holds the workbook as it stands. The user's own file is not saved."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = native().file_of(self.book, Path(folder))
            try:
                yield path
            except InputError as error:
                raise InputError(str(error).replace(str(path), self.book.name)) from None


def fields_of(encoded: str) -> list[str]:
    """Undo the VBA's Encoded. A request that is too long for a command line comes in a file."""
    units = re.sub("_([0-9A-F]{4})", lambda match: chr(int(match[1], 16)), encoded)
    fields = units.encode("utf-16", "surrogatepass").decode("utf-16").split("\n")
    return fields_of(Path(fields[1]).read_text(encoding="ascii")) if fields[0] == "file" else fields
