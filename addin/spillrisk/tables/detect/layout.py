"""Find the table in a file: its sheet or delimiter, its header row, and the source that knows it."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from spillrisk import notes, units
from spillrisk.errors import InputError, listing, located, not_a_choice
from spillrisk.hookspecs import Source
from spillrisk.registry import registry
from spillrisk.tables.columns import InputTable
from spillrisk.tables.detect.header_parts import infer_columns
from spillrisk.tables.detect.headers import match_headers, told_apart
from spillrisk.tables.detect.signatures import recognise
from spillrisk.tables.formats.grids import Grid
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.raw import header_key
from spillrisk.tables.schema import TABLES
from spillrisk.tables.values import cells, numerals

_WORDS_IN_A_HEADER = 0.75
_FIELDS_TO_BE_CLEAR = 4
_ALSO_WORDS = (*"cdfghkst", "min")
"""Units that more likely stand for something else in a row of words, such as F for false."""
_DICTIONARY_NAMES = re.compile(r"(data )?(field|column|variable|attribute|element)( ?name| label)?s?")
_DICTIONARY_FACTS = re.compile(r"(data |field )?(type|format|description|definition|meaning)s?")
_BRACKETS = re.compile(r"^[(\[]|[)\]]$")


@dataclass(frozen=True)
class Layout:
    grid: Grid
    header_row: int
    """The last row that belongs to the header."""
    headers: Sequence[object]
    source: Source | None = None
    matched: frozenset[str] = frozenset()
    """The fields that have a column, if there is no source."""
    complete: bool = False
    """Whether all that the table needs is there."""
    inferred: Mapping[str, str] = field(default_factory=dict)
    """The headers that were found by their parts, by field. They are among `matched`."""
    is_plain_table: bool = False
    """Whether all that the table needs is named outright, by a header or by the user."""

    def with_inferred(self, options: ReadOptions) -> ReadOptions:
        """Return the options, as if the user had also named the inferred columns."""
        return replace(options, columns={**options.columns, **self.inferred}) if self.inferred else options

    @property
    def rows_below(self) -> list[Sequence[object]]:
        """The first few."""
        return [row for number, row in self.grid.head if number > self.header_row]

    @property
    def has_rows(self) -> bool:
        return bool(self.grid.head) and self.grid.head[-1][0] > self.header_row

    @property
    def fit(self) -> tuple[bool, bool, int, int]:
        return self.source is not None, self.complete, len(self.matched), sum(map(_is_word, self.headers))


def find_layout(grids: Sequence[Grid], table: InputTable, options: ReadOptions) -> Layout:
    """Return the best fit, however poor. It is an error if two sheets fit and nothing tells them apart."""
    candidates = _chosen_sheet(grids, options.sheet)
    if grids[0].delimiter:
        return _best_delimiter(grids, table, options)
    for grid in candidates:
        named = header_key(grid.sheet) in map(header_key, (table.name, table.title))
        if named and (layout := _layout(grid, table, options)).complete:
            return layout
    known = [found for grid in candidates if (found := _known_layout(grid, table))]
    layouts = known or _without_dictionaries([_layout(grid, table, options) for grid in candidates])
    # Of sheets in different known layouts, the one whose source was declared first is read.
    first = next(
        (source for source in registry().sources if any(each.source is source for each in known)), None
    )
    fitting = [layout for layout in layouts if layout.complete and layout.source is first and layout.has_rows]
    most = max((len(each.matched) for each in fitting), default=0)
    # A sheet of notes may have a cell that says "Date".
    fitting = [each for each in fitting if len(each.matched) >= min(most, 2)]
    if len(fitting) > 1:
        raise InputError(
            f"{grids[0].origin}: the sheets {listing(repr(each.grid.sheet) for each in fitting)} could each "
            "be the table. Choose one with --sheet, or copy their rows onto one sheet."
        )
    return max(fitting or layouts, key=lambda layout: layout.fit)


def find_layouts(grids: Sequence[Grid], table: InputTable, options: ReadOptions) -> list[Layout]:
    """Return the best fit, and with it the other sheets that describe the same pipe."""
    sheets = _chosen_sheet(grids, options.sheet) if len(grids) > 1 and not grids[0].delimiter else []
    known = [found for grid in sheets if table.name == "exposure" and (found := _known_layout(grid, table))]
    if known and all(each.source and each.source.same_pipe for each in known):
        return known
    return [find_layout(grids, table, options)]


def _without_dictionaries(layouts: list[Layout]) -> list[Layout]:
    """A sheet that lists the fields has cells such as "DATE", which pass for headers."""

    def is_dictionary(layout: Layout) -> bool:
        last = layout.header_row - layout.complete
        rows = (list(map(header_key, row)) for number, row in layout.grid.head if number <= last)
        return any(
            any(map(_DICTIONARY_NAMES.fullmatch, keys)) and any(map(_DICTIONARY_FACTS.fullmatch, keys))
            for keys in rows
        )

    data = [layout for layout in layouts if not is_dictionary(layout)]
    return data or [_first_wide_row(layout.grid) for layout in layouts]


def _best_delimiter(grids: Sequence[Grid], table: InputTable, options: ReadOptions) -> Layout:
    layouts, faults = [], []
    for grid in grids:
        try:
            layouts.append(_layout(grid, table, options))
        except InputError as fault:  # Cut at a wrong delimiter, sound quotes look stray.
            faults.append((grid, fault))
        if layouts and (layouts[-1].source or not table.fields):
            break
    if (
        faults
        and faults[0][0] is grids[0]
        and not any(each.complete and len(each.matched) > 1 for each in layouts)
    ):
        raise faults[0][1]
    return max(layouts, key=lambda layout: layout.fit[:3])


def _chosen_sheet(grids: Sequence[Grid], sheet: str | None) -> Sequence[Grid]:
    names = [grid.sheet for grid in grids if grid.sheet and grid.origin]
    if sheet is None or not names:
        return grids
    if chosen := [grid for grid in grids if (grid.sheet or "").strip().lower() == sheet.strip().lower()]:
        return chosen
    if len(names) > 1:
        raise not_a_choice(f"{grids[0].origin}: --sheet", sheet, names)
    notes.warn(f"{grids[0].origin} has no sheet {sheet!r}, so its only sheet, {names[0]!r}, is read.", 1)
    return grids


def has_known_layout(grids: Sequence[Grid], table: InputTable, options: ReadOptions) -> bool:
    """Look at the sheets, or at the likeliest delimiter."""
    with notes.collect(), suppress(InputError):  # `find_layout` reports these.
        likely = grids[:1] if grids[0].delimiter else _chosen_sheet(grids, options.sheet)
        return any(_known_layout(grid, table) for grid in likely)
    return False


def _known_layout(grid: Grid, table: InputTable) -> Layout | None:
    for number, row in grid.head if table.name in TABLES else ():
        if source := recognise(row, table.name):
            return Layout(grid, number, row, source, complete=True)
    return None


def _layout(grid: Grid, table: InputTable, options: ReadOptions) -> Layout:
    if not options.columns and _is_as_laid_out(grid, table):
        every_field = frozenset(field.name for field in table.fields)
        return _with_unit_row(Layout(grid, *grid.head[0], None, every_field, complete=True), table)
    if known := _known_layout(grid, table):
        return known
    if not grid.head:
        return Layout(grid, 0, ())
    best = None
    for at, (number, row) in enumerate(grid.head):
        # Under a clear header, a row with a number in it is data.
        is_clear = best is not None and best.complete and len(best.matched) >= _FIELDS_TO_BE_CLEAR
        if is_clear and sum(map(_is_word, row)) < _filled(row):
            continue
        below = [cells for _, cells in grid.head[at + 1 :]]
        layout = _with_header(Layout(grid, number, row), below, table, options)
        if layout.matched and (best is None or layout.fit > best.fit or _is_pasted_under(layout, best)):
            best = layout
    # With too few fields to go by, a cell such as "Gas" must not make a row of data the header.
    first = _first_wide_row(grid)
    is_all_words = first.fit[3] == _filled(first.headers)
    if best is None or (
        not best.complete and is_all_words and first.header_row < best.header_row and len(best.matched) < 2
    ):
        best = _with_header(first, first.rows_below, table, options)
    return _with_unit_row(best, table)


def _with_header(
    layout: Layout, below: Sequence[Sequence[object]], table: InputTable, options: ReadOptions
) -> Layout:
    layout = replace(layout, headers=told_apart(layout.headers))
    matches = match_headers(layout.headers, table.fields, options.columns)
    inferred: dict[str, str] = {}
    # A row that is mostly numbers is no header, and most rows are such.
    if sum(map(_is_word, layout.headers)) >= _filled(layout.headers) * _WORDS_IN_A_HEADER:
        taken = {match.header for found in matches.values() for match in found}
        open_fields = [field for field in table.fields if field.name not in matches]
        inferred = infer_columns(layout.headers, below, open_fields, taken, options)
    matched = frozenset({*matches, *inferred})
    needed = {field.name for field in table.fields if field.required or field.filled}
    complete = needed <= matched and bool(matched or not table.fields)
    is_plain = complete and needed.isdisjoint(inferred)
    return replace(layout, matched=matched, complete=complete, inferred=inferred, is_plain_table=is_plain)


def _first_wide_row(grid: Grid) -> Layout:
    """With no field to go by, the header is the first row that is about as wide as the table."""
    widest = max(_filled(row) for _, row in grid.head)
    return Layout(grid, *next(row for row in grid.head if _filled(row[1]) > widest / 2))


def _is_as_laid_out(grid: Grid, table: InputTable) -> bool:
    """Tell whether the header is the table's own, with no row under it that could be another."""
    if not grid.head or list(grid.head[0][1]) != [field.name for field in table.fields]:
        return False
    return not any(all(cell is None or isinstance(cell, str) for cell in row) for _, row in grid.head[1:])


def _is_pasted_under(layout: Layout, above: Layout) -> bool:
    """Tell whether a table was pasted, with a header of its own, under a study table's header."""
    next_row = not layout.grid.origin and layout.header_row == above.header_row + 1
    return (
        next_row and layout.complete and len(layout.matched) > 1 and layout.fit[3] == _filled(layout.headers)
    )


def warn_of_rows_above(layout: Layout) -> None:
    """Titles are passed over in silence, but sorting can move a header down among the data."""
    wide = max(min(_filled(layout.headers), 3), 2)
    above = [(number, row) for number, row in layout.grid.head if number < layout.header_row]
    like_data = [number for number, row in above if wide <= _filled(row) > sum(map(_is_plain_word, row))]
    if like_data and layout.complete:
        notes.warn(
            f"{layout.grid.name}: {layout.grid.row_word} {listing(like_data, 4)} is above the header, "
            "and is not read. If it is data, move the header to the top.",
            2,
        )


def _is_plain_word(cell: object) -> bool:
    return isinstance(cell, str) and cell.strip()[:1].isalpha()


def _with_unit_row(layout: Layout, table: InputTable) -> Layout:
    """Join a row of units under the header to it."""
    below = next((row for row in layout.grid.head if row[0] > layout.header_row), None)
    only_words = table.fields and all(field.kind == "text" for field in table.fields)
    if below is None or only_words or not all(_is_word(cell) or cells.is_blank(cell) for cell in below[1]):
        return layout
    texts = {at: _BRACKETS.sub("", cell.strip()) for at, cell in enumerate(below[1]) if isinstance(cell, str)}
    measures = {at for at, header in enumerate(layout.headers) if "unit" not in header_key(header)}
    with located(f"{layout.grid.name}, {layout.grid.row_word} {below[0]}"):
        known = {
            at: text
            for at, text in texts.items()
            if units.find(text) and at in measures and text.lower() not in _ALSO_WORDS
        }
    if not known or any(character.isdigit() for at in texts.keys() - known for character in texts[at]):
        return layout
    headers = [
        f"{header} ({known[at]})" if at in known and f"({known[at]})" not in str(header) else header
        for at, header in enumerate(layout.headers)
    ]
    return replace(layout, header_row=below[0], headers=headers)


def _filled(row: Sequence[object]) -> int:
    return sum(not cells.is_blank(cell) for cell in row)


def _is_word(cell: object) -> bool:
    return isinstance(cell, str) and bool(cell.strip()) and numerals.readings(cell) == (None, None)
