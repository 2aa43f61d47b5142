"""Gather the columns that are needed from the rows under a header."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice
from operator import itemgetter
from typing import Any

from spillrisk import notes, progress
from spillrisk.errors import InputError, check_limit, listing
from spillrisk.tables.detect.layout import Layout
from spillrisk.tables.detect.total_rows import is_total_label
from spillrisk.tables.formats.grids import MOST_ROWS, Row, Run, is_empty
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.raw import RawTable
from spillrisk.tables.values.cells import is_blank
from spillrisk.tables.values.coded import CodedColumn, Coder

_ROWS_AT_ONCE = 500
_BEYOND_SIGNS = re.compile(r"[^\0-\x7f°²³–—‘’“”€£]")
_GUARDED = re.compile(r"""'([=+\-@\t\r].*)|="([^"]*)\"""", re.DOTALL)


def gather(layout: Layout, positions: Collection[int], options: ReadOptions) -> RawTable:
    """Return the columns at these positions, less the rows that are wholly blank."""
    grid = layout.grid
    coders = {position: Coder(only_text=bool(grid.delimiter)) for position in sorted(positions)}
    numbers: list[int] = []
    for is_run, pieces in groupby(_picked(layout, list(coders), numbers), lambda piece: type(piece) is Run):
        while some := list(islice(pieces, 1 if is_run else _ROWS_AT_ONCE)):
            check_limit(f"{grid.name}: rows", len(numbers), MOST_ROWS, "Split the table, or filter it first.")
            progress.report(f"Reading {grid.name}: {len(numbers):,} rows")
            if isinstance(some[0], Run):
                for coder, texts in zip(coders.values(), some[0].columns, strict=True):
                    coder.add_texts(texts)
            else:
                for coder, cells in zip(coders.values(), zip(*some, strict=True), strict=False):
                    coder.add(cells)
    columns = {position: coder.column() for position, coder in coders.items()}
    if grid.delimiter:
        columns = {position: _unguarded(column) for position, column in columns.items()}
    raw = RawTable(
        grid.origin,
        layout.headers,
        columns,
        numbers,
        options,
        grid.sheet,
        grid.first_column,
        grid.row_word,
        grid.date1904,
        point_is_usual=grid.delimiter == "," or grid.row_word == "feature" or layout.source is not None,
        known_layout=layout.source is not None,
    )
    if grid.encoding_is_guess:
        _warn_of_code_page(raw)
    return raw


def _picked(layout: Layout, positions: Sequence[int], numbers: list[int]) -> Iterator[Any]:
    """Yield runs, and the other rows' cells at the positions. Add the rows' numbers to `numbers`."""
    grid = layout.grid
    # The extra position makes itemgetter return a tuple even for one column.
    pick = itemgetter(*positions, 0)
    width = len(layout.headers)
    named = max((at + 1 for at, header in enumerate(layout.headers) if not is_blank(header)), default=0)
    short: list[int] = []
    whole = 0
    rows: Iterator[Row | Run]
    if grid.rows_in_runs:
        rows = grid.rows_in_runs(layout.header_row, width, positions)
    else:
        rows = (row for row in grid.rows() if row[0] > layout.header_row)
    for row in rows:
        if isinstance(row, Run):
            whole += len(row.numbers)
            numbers += row.numbers
            yield row
            continue
        number, cells = row
        if is_empty(cells):
            continue
        if grid.delimiter and len(cells) > width and not is_empty(cells[named:]):
            raise InputError(
                f"{grid.name}, line {number} has {len(cells)} cells, but the header has {width}. "
                f"Put quotation marks around any value that holds a {grid.delimiter!r}, or head every column."
            )
        if len(cells) >= named:
            whole += 1
        elif len(cells) > 1 and not is_total_label(cells[0]):
            short.append(number)
        numbers.append(number)
        yield pick(cells if len(cells) >= width else [*cells, *[""] * (width - len(cells))])
    # Some programs leave out the blanks at the end of every line, and that is no sign of damage.
    if grid.delimiter and 0 < len(short) <= whole:
        notes.warn(
            f"{grid.name}, line {listing(short, 4)}: there are fewer cells than in the header, so the last "
            "ones are read as blank. Check that none is missing in the middle, and that the file is whole.",
            2,
        )


def _unguarded(column: CodedColumn) -> CodedColumn:
    """Undo the guards that keep a spreadsheet from taking text for a formula or a number."""
    if not {"'", "="} & set(map(itemgetter(0), column.texts)):
        return column
    matches = (_GUARDED.fullmatch(str(cell)) for cell in column.values)
    bare = [
        (match[1] or match[2] or None) if match else cell
        for match, cell in zip(matches, column.values, strict=True)
    ]
    return replace(column, values=bare)


def _warn_of_code_page(raw: RawTable) -> None:
    for position, column in raw.columns.items():
        for text in (str(raw.headers[position]), *column.texts):
            if not text.isascii() and _BEYOND_SIGNS.search(text):
                notes.note(
                    f"{raw.name} is not UTF-8, so its code page is a guess. If {text[:60]!r} looks wrong, "
                    "save it as UTF-8, or give --encoding, such as cp1250 or cp1251."
                )
                return
