"""What a workbook keeps for the next run and for a report, as JSON in one hidden cell."""

import json
from dataclasses import asdict, dataclass, field

from spillrisk.workbook import names
from spillrisk.workbook.book import Book

_MOST_CHARACTERS = 32_767


@dataclass
class Places:
    """What a workbook was laid out with. Anything else is newer than it; anything of this that is gone, the
    user has removed."""

    settings: list[str]
    tables: list[str]
    columns: dict[str, list[str]]
    """By result."""
    headline: str
    main_chart: str


@dataclass
class Record:
    rows: dict[str, int] = field(default_factory=dict)
    """How many rows the last run wrote into each block. Any more are the user's."""
    places: Places | None = None
    given: dict[str, str] = field(default_factory=dict)
    """The value of each setting that `--set` gave, while it lasts."""
    imported: dict[str, list[int]] = field(default_factory=dict)
    """By table: fingerprints of some of the rows that were imported."""
    labels: dict[str, str] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)

    def as_text(self) -> str:
        text = json.dumps(asdict(self), ensure_ascii=False)
        if len(text) > _MOST_CHARACTERS:  # A cell holds no more, and the remarks stand on their sheets too.
            return json.dumps(asdict(self) | {"remarks": {}, "labels": {}})
        return text


def value_of(book: Book, name: str) -> object:
    area = book.named(name)
    return book.read(area)[0][0] if area else None


def read_record(book: Book) -> Record:
    """Return the record, or an empty one if the cell is damaged."""
    try:
        stored = json.loads(str(value_of(book, names.ROWS)))
        if all(isinstance(rows, int) for rows in stored.values()):  # Format 1 kept only these.
            return Record(stored)
        return Record(**stored | {"places": stored["places"] and Places(**stored["places"])})
    except (ValueError, TypeError, AttributeError, KeyError):
        return Record()


def rows_written(book: Book) -> dict[str, int]:
    """Return how many rows the last run wrote into each block, as far as that is still known."""
    return read_record(book).rows
