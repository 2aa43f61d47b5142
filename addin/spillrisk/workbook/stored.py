"""What a workbook says of itself: its study, its format, and the results of its last run."""

import json

import pandas as pd

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.registry import registry
from spillrisk.study.spec import Study
from spillrisk.tables import cells
from spillrisk.workbook import names
from spillrisk.workbook.blocks import Block
from spillrisk.workbook.book import Book
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.inputs import gather


def value_of(book: Book, name: str) -> object:
    area = book.named(name)
    return book.read(area)[0][0] if area else None


def study_of(book: Book) -> Study | None:
    """Return the workbook's study, or None if it is not a study workbook."""
    if not any(book.named(name) for name in (names.STUDY, names.ANSWER, names.HEADLINE)):
        return None
    name, version = value_of(book, names.STUDY), value_of(book, names.FORMAT)
    if not isinstance(name, str) or not isinstance(version, int | float | str) or not _is_version(version):
        raise InputError(
            "The About sheet no longer says which study and format this is. Restore that sheet, or copy "
            "your inputs into a new workbook."
        )
    if cells.to_integer(version) > names.FORMAT_VERSION:
        raise InputError(
            f"It has workbook format {cells.to_text(version)}, from a newer spillrisk; this one reads up to "
            f"format {names.FORMAT_VERSION}. Upgrade spillrisk."
        )
    return registry().studies.get(name, "The workbook's study (is its plugin installed?)")


def _is_version(cell: object) -> bool:
    return not cells.is_blank(cell) and cells.to_text(cell).isdecimal()


def rows_written(book: Book) -> dict[str, int]:
    """Return how many rows the last run wrote into each block, as far as that is still known."""
    try:
        return {str(name): int(rows) for name, rows in json.loads(str(value_of(book, names.ROWS))).items()}
    except (ValueError, TypeError, AttributeError):
        return {}


def results_are_current(book: Book, study: Study) -> bool:
    """Tell whether the inputs are still those of the last run."""
    try:
        with notes.collect():
            return gather(book, study, Changes(), {}).digest() == value_of(book, names.DIGEST)
    except InputError:
        return False


def stored_results(book: Book, study: Study) -> dict[str, pd.DataFrame]:
    results = {}
    for result in study.results:
        if found := Block.find(book, result.name):
            block = found.only([column.name for column in result.columns])
            rows = list(block.filled_rows(book).values())
            results[result.name] = pd.DataFrame(rows, columns=list(block.columns))
    return results
