"""Say which columns of a table are not read, since one of them may be a field under another name."""

from collections.abc import Sequence
from difflib import get_close_matches

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk.tables.columns import Field
from spillrisk.tables.detect.headers import match_headers, stem, unit_column
from spillrisk.tables.raw import RawTable, header_key

_NEARLY_THE_SAME = 0.85


def report_unused(raw: RawTable, fields: Sequence[Field]) -> list[notes.RowCount]:
    """Warn of a column that is likely to be wanted, and return a remark that names them all."""
    matches = match_headers(raw.headers, fields, raw.options.columns)
    taken = {
        header
        for field in fields
        for match in matches.get(field.name, ())
        for header in (match.header, unit_column(raw.headers, field, match.header, raw.options.columns))
    }
    spare = {
        header_key(each): text
        for each in raw.headers
        if header_key(each) and (text := str(each).strip()) not in taken
    }
    if not spare or not len(raw):
        return []
    named = listing(map(repr, spare.values()), 8)
    for field in fields:
        if field.name in matches or field.gas_field in matches:
            continue
        advice = f'or give --column {stem(field)}="HEADER".'
        if field.gas_field:
            notes.warn(
                f"{raw.name} has no column for {stem(field)}, so it is unknown in every row. If it is one "
                f"of {named}, rename that, {advice}"
            )
        elif {field.name, stem(field)}.isdisjoint(raw.options.columns):
            for key in get_close_matches(header_key(field.name), spare, 1, _NEARLY_THE_SAME):
                unread = f"{raw.name}: the column {spare[key]!r} is not read."
                notes.warn(f"{unread} If it is {field.name}, rename it, {advice}")
    return [notes.RowCount(raw.name, len(raw), f"read without the columns {named}")]
