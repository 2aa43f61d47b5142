"""Say which columns of a table are not read, since one of them may be a field under another name."""

from collections.abc import Sequence
from difflib import get_close_matches

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk.tables.columns import Field
from spillrisk.tables.detect.header_parts import Rows, column_sample, looks_like
from spillrisk.tables.detect.headers import field_named, is_another_quantity, match_headers, stem, unit_column
from spillrisk.tables.raw import RawTable, header_key
from spillrisk.tables.texts import UNKNOWN, choice_of
from spillrisk.tables.typed import column_options
from spillrisk.tables.values.phrases import words_of
from spillrisk.tables.values.vocabulary import LINKS, SAME_IN_HEADERS, SUBSTANCES_IN_HEADERS

_NEARLY_THE_SAME = 0.85


def _spare(raw: RawTable, fields: Sequence[Field]) -> dict[int, str]:
    matches = match_headers(raw.headers, fields, raw.options.columns)
    taken = {
        header
        for field in fields
        for match in matches.get(field.name, ())
        for header in (
            match.header,
            UNKNOWN + field.name,
            unit_column(raw.headers, field, match.header, raw.options.columns),
        )
    }
    texts = {at: str(header).strip() for at, header in enumerate(raw.headers) if header_key(header)}
    return {at: text for at, text in texts.items() if text not in taken}


def likely_headers(raw: RawTable, field: Field, fields: Sequence[Field], below: Rows) -> list[str]:
    """Return the spare columns whose cells would suit the field. The likeliest header comes first."""
    hints = {word for name in (field.name, *field.aliases, *field.hints) for word in words_of(name)} - {
        *LINKS
    }
    scores = {}
    for at, header in _spare(raw, fields).items():
        sample = column_sample(below, at)
        if sample and looks_like(field, sample) and not is_another_quantity(header):
            is_plain_date = field.kind == "date" and not str(sample[0]).replace(".", "", 1).isdigit()
            scores[header] = len(hints & {*words_of(header)}) + is_plain_date
    return sorted(filter(scores.get, scores), key=lambda header: -scores[header]) or list(scores)


def report_unused(raw: RawTable, fields: Sequence[Field], below: Rows = ()) -> list[notes.RowCount]:
    """Warn of a column that is likely to be wanted, and return a remark that names them all.

    `below` are the first rows under the header.
    """
    matches = match_headers(raw.headers, fields, raw.options.columns)
    spare = _spare(raw, fields)
    if not spare or not len(raw):
        return []
    named = listing(map(repr, dict.fromkeys(spare.values())), 8)
    by_key = {header_key(header): header for header in spare.values()}
    for field in fields:
        if field.gas_field and field.name in matches:
            _warn_of_other_volumes(raw, field, matches[field.name][0].header, spare, below)
        if field.name in matches or field.gas_field in matches:
            continue
        if field.gas_field:
            likely = likely_headers(raw, field, fields, below)
            notes.warn(
                f"{raw.name} has no column for {stem(field)}, so it is unknown in every row. If it is one "
                f"of {named}, rename that, or give {column_options(field, likely)}.",
                3,
            )
        elif {field.name, stem(field)}.isdisjoint(raw.options.columns):
            close = [
                by_key[key] for key in get_close_matches(header_key(field.name), by_key, 1, _NEARLY_THE_SAME)
            ]
            for header in close or _known_words(field, spare, below):
                notes.warn(
                    f"{raw.name}: the column {header!r} is not read. If it is {field.name}, rename it, "
                    f"or give {column_options(field, [header])}.",
                    1,
                )
    return [notes.RowCount(raw.name, len(raw), f"read without the columns {named}")]


def _warn_of_other_volumes(
    raw: RawTable, field: Field, read: str, spare: dict[int, str], below: Rows
) -> None:
    """Some logs have a column for each substance. Then one of them misses spills, and a total mixes them."""

    def is_volume(at: int, header: str) -> bool:
        words = {SAME_IN_HEADERS.get(word, word) for word in words_of(header)}
        if "spill" not in words or words.isdisjoint(SUBSTANCES_IN_HEADERS) or is_another_quantity(header):
            return False
        return bool(sample := column_sample(below, at)) and looks_like(field, sample)

    is_chosen = any(field_named(name, [field]) for name in raw.options.columns if name != field.name)
    if others := [header for at, header in spare.items() if is_volume(at, header)]:
        message = (
            f"{raw.name} gives volumes by substance. Only {read!r} is read, and not "
            f"{listing(map(repr, others), 4)}. Check that it holds the line's product, and nothing else."
        )
        notes.warn(message, 1 if is_chosen else 3)


def _known_words(field: Field, spare: dict[int, str], below: Rows) -> list[str]:
    """Return a column that mostly holds words for a field on which the phase of the volumes depends."""
    if field.name != "commodity":
        return []
    choose = choice_of(field)
    for at, header in spare.items():
        sample = column_sample(below, at)
        if sum(choose(str(cell)) not in (None, field.fallback) for cell in sample) > len(sample) / 2:
            return [header]
    return []
