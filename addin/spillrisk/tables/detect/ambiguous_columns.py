"""Columns that compete for one field, above all those that a paste leaves behind."""

from dataclasses import replace

from spillrisk import notes
from spillrisk.errors import InputError, listing
from spillrisk.tables.columns import InputTable
from spillrisk.tables.detect.headers import match_headers, ranked_headers
from spillrisk.tables.detect.layout import Layout
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.values import cells


def choose_columns(layout: Layout, table: InputTable, options: ReadOptions) -> Layout:
    """Where several columns fit a field, pass over the empty ones: a paste leaves old headers behind."""
    headers = list(layout.headers)
    ranked = ranked_headers(headers, table.fields, options.columns)
    for field in table.fields:
        candidates = [match.header for rank in ranked.get(field.name, ()) for match in rank]
        if len(candidates) < 2:
            continue
        positions = [at for at, header in enumerate(headers) if str(header).strip() in candidates]
        filled = [at for at in positions if _holds_values(layout, at)] or positions[:1]
        headers = [None if at in positions and at not in filled else each for at, each in enumerate(headers)]
        left = [
            candidate for candidate in candidates if candidate in (str(headers[at]).strip() for at in filled)
        ]
        tied = len(match_headers(headers, table.fields, options.columns)[field.name]) > 1
        if len(left) > 1 and not tied and field.kind != "text":
            notes.warn(
                f"{layout.grid.name}: {left[0]!r} is read as {field.name}, and {left[1]!r} is not. "
                "If that is wrong, rename or remove the first.",
                2,
            )
    return replace(layout, headers=headers)


def check_paste(layout: Layout, table: InputTable, options: ReadOptions) -> None:
    """A narrow table that is pasted over a study's filled one must not be joined to what is left of that."""
    names = [field.name for field in table.fields]
    headers = [str(header).strip() for header in layout.headers[: len(names)]]
    width = max((at + 1 for at, header in enumerate(headers) if header != names[at]), default=0)
    pasted = match_headers(headers[:width], table.fields, options.columns)
    only_renamed = all(headers.index(found[0].header) == names.index(name) for name, found in pasted.items())
    if only_renamed or set(headers) <= set(names):
        return
    old = [names[at] for at in range(width, len(headers)) if _holds_values(layout, at)]
    advice = "If you pasted over older rows, clear the table and paste again."
    if twice := next((name for name in old if name in pasted), None):
        raise InputError(
            f"{layout.grid.name}: both {pasted[twice][0].header!r} and {twice!r} hold {twice}. {advice} "
            "Otherwise clear one of the two."
        )
    if old:
        notes.warn(f"{layout.grid.name}: the values under {listing(old, 6)} are used too. {advice}", 3)


def _holds_values(layout: Layout, position: int) -> bool:
    below = (row for number, row in layout.grid.rows() if number > layout.header_row)
    return any(position < len(row) and not cells.is_blank(row[position]) for row in below)
