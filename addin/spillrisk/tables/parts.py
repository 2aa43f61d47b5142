"""Read the table that was found in one file or on one sheet."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.errors import InputError, listing, not_a_choice
from spillrisk.hookspecs import Source
from spillrisk.tables.columns import Field, InputTable, listed
from spillrisk.tables.detect.ambiguous_columns import check_paste, choose_columns
from spillrisk.tables.detect.body import gather
from spillrisk.tables.detect.headers import match_headers, stem, unit_column
from spillrisk.tables.detect.layout import Layout, find_layout, warn_of_rows_above
from spillrisk.tables.detect.signatures import UnreadForm, near_miss, recognise, recognise_unread
from spillrisk.tables.detect.total_rows import drop_total_rows, is_total_label, without
from spillrisk.tables.detect.unused_columns import likely_headers, report_unused
from spillrisk.tables.duplicates import Part
from spillrisk.tables.formats.files import open_file
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.raw import RawTable, header_key, positions_by_key, positions_of
from spillrisk.tables.sources import read_source
from spillrisk.tables.texts import UNKNOWN
from spillrisk.tables.typed import assemble, cell_namer, missing_column, read_fields
from spillrisk.tables.values import cells, numerals
from spillrisk.tables.values.cells import NO_VALUE

_SAYS_SOMETHING = re.compile(r"[^\W_]")
_HEADER_WITHIN = 10
_LABEL_COLUMNS, _AGENCY_LABEL_COLUMNS = 12, 2
"""A totals row's label may stand this far in, under a header that is not read."""


def read_part(
    layout: Layout, table: InputTable, options: ReadOptions
) -> tuple[Part, Callable[[int, str], str]]:
    """Return the typed rows, and a function that names the cell of a row number and a field."""
    grid, source = layout.grid, layout.source
    if not grid.head:
        if grid.origin:
            raise _empty(layout)
        raw = RawTable("", (), {}, (), sheet=grid.sheet, row_word="row")
        return Part(raw.name, assemble({}, table.fields, ()), None, 0, Counter()), raw.where_in_row
    if not source:
        if form := unread_form_of(layout):
            _refuse_unread(layout, form)
        else:
            refuse_near_miss(layout)
        options = layout.with_inferred(options)
        if not grid.origin:
            check_paste(layout, table, options)
        layout = choose_columns(layout, table, options)
    warn_of_rows_above(layout)
    raw, left_out = _data_rows(layout, table.fields, options)
    with notes.collect() as made:
        if source:
            _warn_of_idle_columns(raw, source)
            frame = read_source(raw, source, table)
        else:
            if not layout.complete and (grid.origin or len(raw) or left_out or not layout.matched):
                raise _misfit(layout, raw, table)
            frame = read_fields(raw, table.fields)
            _note_inferred(layout, raw, table)
            made.row_counts += report_unused(raw, table.fields, layout.rows_below)
    notes.replay(replace(made, row_counts=[]))
    read = len(raw) + left_out.total()
    if source and source.table == "exposure":
        left_out["no length of pipe"] = max(len(raw) - frame.index.nunique(), 0)
    part = Part(raw.name, frame, source.name if source else None, read, left_out, made.row_counts)
    return part, raw.where_in_row if source else cell_namer(raw, table.fields)


def unread_form_of(layout: Layout) -> UnreadForm | None:
    forms = (recognise_unread(row) for _, row in layout.grid.head[:_HEADER_WITHIN])
    return None if layout.source or _is_ours(layout) else next(filter(None, forms), None)


def _refuse_unread(layout: Layout, form: UnreadForm) -> None:
    what = f"{layout.grid.name} holds {form.description}, which spillrisk has no reader for."
    if not layout.is_plain_table:
        raise InputError(f"{what} Leave it out, or copy the columns that you need under plain headers.")
    notes.warn(f"{what} It is read as a plain table, so most of its columns are lost.", 3)


def refuse_near_miss(layout: Layout, only_if_sure: bool = False) -> None:
    """Read as a plain table, an agency's file would lose most of its columns, and give a wrong answer."""
    if _is_ours(layout):
        return
    for _, row in layout.grid.head[:_HEADER_WITHIN]:
        miss = near_miss(row)
        if miss and (miss.is_sure or not (only_if_sure or layout.is_plain_table)):
            raise miss.fault(layout.grid.name)


def _is_ours(layout: Layout) -> bool:
    """Tell whether most headers are the table's own, which spares loading the agencies' layouts."""
    filled = sum(bool(header_key(header)) for header in layout.headers)
    return layout.complete and not layout.inferred and len(layout.matched) > filled / 2


def _note_inferred(layout: Layout, raw: RawTable, table: InputTable) -> None:
    taken = {
        stem(field): layout.inferred[field.name] for field in table.fields if field.name in layout.inferred
    }
    if taken and len(raw):
        advice = "rename the column" if raw.row_word == "row" else "give --column FIELD=HEADER"
        pairs = listing(f"{header!r} as {name}" for name, header in taken.items())
        notes.note(f"{raw.name}: going by their headers, it reads {pairs}. If one is wrong, {advice}.")


def read_untyped(path: str | Path, header: str | None, options: ReadOptions) -> pd.DataFrame:
    """Return one column of a file, or all of them, with no fields to say what they hold."""
    members = list(open_file(path, options.encoding, options))
    if len(members) > 1:
        raise InputError(f"{Path(path).name} holds several files. Unpack the one that is needed.")
    wanted = InputTable("", "", "", (Field(header, "text", required=True),) if header else ())
    layout = find_layout(members[0], wanted, options)
    names = {at: str(name).strip() for at, name in enumerate(layout.headers) if header_key(name)}
    if not names:
        raise _empty(layout)
    raw = gather(layout, names, options)
    raw, left_out = drop_total_rows(raw, names, list(names)[:1])
    for reason, count in left_out.items():
        notes.warn(f"{raw.name}: {count:,} of the rows left out: {reason}.", 1)
    if header:
        found = match_headers(layout.headers, wanted.fields, {header: header}).get(header)
        if not found:
            raise not_a_choice(f"{raw.name}: column", header, names.values())
        names = {0: found[0].header}
    return pd.DataFrame({name: _resolved(raw, name) for name in names.values()}, dtype=object)


def _empty(layout: Layout) -> InputError:
    return InputError(f"{layout.grid.name} is empty. Give a file with a header row and the rows under it.")


def _resolved(raw: RawTable, header: str) -> list[object]:
    column = raw.column(header).cells()
    texts = set(raw.column(header).texts)
    numeric = {text for text in texts if numerals.readings(text) != (None, None)}
    if numeric and all(text.upper() in NO_VALUE for text in texts - numeric):
        column = raw.with_missing(NO_VALUE).numbers(header).tolist()
    return [None if cells.is_blank(cell) else cell for cell in column]


def _data_rows(
    layout: Layout, fields: Sequence[Field], options: ReadOptions
) -> tuple[RawTable, Counter[str]]:
    positions = positions_by_key(layout.headers)

    def at(*headers: str | None) -> set[int]:
        return {position for header in headers if header for position in positions_of(header, positions)}

    used: set[int] = set()
    sure: set[int] = set()  # Where "Total" can only be a label.
    needed: set[int] = set()
    numeric: set[int] = set()
    worded: set[int] = set()
    if source := layout.source:
        used = at(*(name for names in (*source.signature, *source.columns) for name in names.split("|")))
        used |= at(*(options.columns.get(name) for name in source.open_fields))
        needed = at(*source.signature[0].split("|"))
        sure, worded = needed | {0}, used - needed
    else:
        matches = match_headers(layout.headers, fields, options.columns)
        for field in fields:
            for match in matches.get(field.name, ()):
                used |= at(match.header, unit_column(layout.headers, field, match.header, options.columns))
                used |= at(UNKNOWN + field.name)
                if _holds_no_names(field):
                    sure |= at(match.header)
                if field.choices:
                    worded |= at(match.header)
                if field.kind in ("number", "integer"):
                    numeric |= at(match.header)
                if field.filled or (field.required and field.kind == "date"):
                    needed |= at(match.header)
    labelled = _AGENCY_LABEL_COLUMNS if source else _LABEL_COLUMNS
    gathered = used | set(range(min(labelled, len(layout.headers))))
    raw, left_out = drop_total_rows(gather(layout, gathered, options), gathered - sure, needed, worded)
    empty = np.full(len(raw), True)
    for column in (raw.columns[position] for position in sorted(used, key=lambda each: each not in needed)):
        if empty.any():
            empty &= column.holds({None, *filter(_is_placeholder, column.words)})
    left_out["nothing in the columns that are read"] += int(empty.sum())
    raw.numeric_columns = numeric
    return without(raw, set(np.flatnonzero(empty).tolist())), +left_out


def _holds_no_names(field: Field) -> bool:
    choices = listed(field.choices)
    free_text = field.kind == "text" and not choices and field.name not in ("id", "state")
    return not free_text and not any(map(is_total_label, choices))


def _is_placeholder(text: str) -> bool:
    return text.upper() in NO_VALUE or not _SAYS_SOMETHING.search(text)


def _misfit(layout: Layout, raw: RawTable, table: InputTable) -> InputError:
    for _, row in layout.grid.head:
        if other := recognise(row):
            return InputError(
                f"{raw.name} holds {other.table} ({other.description}), not {table.name}. "
                f"Use it for {other.table}."
            )
    absent = [field for field in table.fields if field.name not in layout.matched]
    field = next((field for field in absent if field.required or field.filled), absent[0])
    return missing_column(raw, field, likely_headers(raw, field, table.fields, layout.rows_below))


def _warn_of_idle_columns(raw: RawTable, source: Source) -> None:
    read = {header_key(name) for names in (*source.signature, *source.columns) for name in names.split("|")}
    for name, header in raw.options.columns.items():
        if header_key(header) in map(header_key, raw.headers) and header and name not in source.open_fields:
            message = (
                f"--column {name} is not used for {raw.name}, whose layout is known: {source.description}."
            )
            if header_key(header) in read:
                notes.note(message)
            else:
                notes.warn(message, 2)
