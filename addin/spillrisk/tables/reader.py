"""Import files, or cells that were pasted into a workbook, as typed tables."""

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from spillrisk import notes
from spillrisk.addresses import Area
from spillrisk.errors import InputError, check_limit, not_a_choice
from spillrisk.tables.columns import InputTable
from spillrisk.tables.detect.headers import UNIT_COLUMN, field_named, stem
from spillrisk.tables.detect.layout import Layout, find_layout, find_layouts, has_known_layout
from spillrisk.tables.duplicates import Part, join
from spillrisk.tables.formats.files import open_file
from spillrisk.tables.formats.grids import MOST_ROWS, Grid
from spillrisk.tables.options import ReadOptions, Word
from spillrisk.tables.parts import read_part, read_untyped, refuse_near_miss, unread_form_of
from spillrisk.tables.raw import header_key
from spillrisk.tables.schema import EXPOSURE, INCIDENTS
from spillrisk.tables.words import WORDS, check, unknown, warn_of_unused, without_mapped

_LARGEST_LIQUID_M3 = 10_000
"""No spill in the US record of 2004 to 2018 is this large."""

Paths = str | Path | Sequence[str | Path]


def read_table(paths: Paths, table: InputTable, options: ReadOptions | None = None) -> pd.DataFrame:
    """Read files into the table's fields, and record what became of their rows."""
    return _read(paths, [table], options or ReadOptions(), shared_options=True)[1]


def read_any(paths: Paths, options: ReadOptions | None = None) -> tuple[InputTable, pd.DataFrame]:
    """Read incident files or mileage files, whichever they are."""
    return _read(paths, [INCIDENTS, EXPOSURE], options or ReadOptions())


def read_incidents(
    paths: Paths,
    *,
    columns: Mapping[str, str] | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    words: Mapping[str, Mapping[str, str]] | None = None,
) -> pd.DataFrame:
    """Read incident files into the one incident table.

    Rows that are left out raise an InputWarning. `attrs["rows"]` of the result lists, as (file, number of
    rows, outcome), what became of every row.

    Args:
        paths: A file or several: CSV, text, xlsx, xls, ods or zip.
        columns: The header that holds each field, such as {"date": "Day", "volume": "Lost"}.
        unit: The unit of a column that names none.
        decimal: "point" or "comma", where the numbers do not tell.
        date_order: "dmy", "mdy" or "ymd", where the dates do not tell.
        encoding: The code page of a text file that is not Unicode or Western European.
        sheet: The sheet to read, where several fit.
        words: What your own words mean, by field, such as {"commodity": {"Dilbit": "crude oil"}}.
    """
    own = [Word(name, *pair) for name, meanings in (words or {}).items() for pair in meanings.items()]
    options = ReadOptions(columns or {}, unit, decimal, date_order, encoding, sheet, words=own)
    with notes.collect() as made:
        _, frame = _read(paths, [INCIDENTS], options)
    notes.replay(made)
    for count in made.row_counts:
        if count.outcome.startswith("left out"):
            notes.warn(f"{count.input}: {count.rows:,} of the rows {count.outcome}.")
    frame.attrs["rows"] = [tuple(count) for count in made.row_counts]
    return frame


def check_options(options: ReadOptions, tables: Sequence[InputTable]) -> None:
    """Refuse a --column or a --map that names no field of any of the tables."""
    check(options.words, tables)
    fields = [field for table in tables for field in table.fields]
    for name in options.columns:
        if header_key(name) != UNIT_COLUMN and field_named(name, fields) is None:
            raise not_a_choice("--column", name, dict.fromkeys([*map(stem, fields), UNIT_COLUMN]))


def read_cells(
    rows: Sequence[Sequence[object]],
    table: InputTable,
    area: Area,
    date1904: bool,
    options: ReadOptions | None = None,
) -> tuple[pd.DataFrame, Callable[[int, str], str]]:
    """Read a table of a study workbook. Return its rows by sheet row, and a function that names a cell."""
    grid = Grid("", lambda: enumerate(rows, area.top), area.sheet, area.left, "row", date1904)
    options = _for_sheet(options or ReadOptions(), grid, table)
    part, name_cell = read_part(find_layout([grid], table, options), table, options)
    frame = join([part], table.name)
    for reason, count in part.left_out.items():
        notes.leave_out(table.name, count, reason)
    for remark in part.remarks:
        notes.count_rows(table.name, remark.rows, remark.outcome)
    return frame, name_cell


def _for_sheet(options: ReadOptions, grid: Grid, table: InputTable) -> ReadOptions:
    """Options are for the user's files, and for the user's headers where such a file was pasted."""
    names = {field.name for field in table.fields}
    foreign = (
        {header_key(cell) for cell in grid.head[0][1] if cell not in names} - {""} if grid.head else set()
    )
    words = () if table.name == WORDS.name else options.words
    if not foreign:
        return ReadOptions(words=words, date_order=options.date_order)

    def applies(name: str, header: str) -> bool:
        field = field_named(name, table.fields)
        if not header.strip():
            return not (field and (field.required or field.filled))
        return header.strip() not in names

    columns = {name: header for name, header in options.columns.items() if applies(name, header)}
    return replace(options, columns=columns, words=words)


def read_cells_frame(path: str | Path, options: ReadOptions | None = None) -> pd.DataFrame:
    """Return a file's cells under their headers. Columns of numerals are numbers; a blank is None."""
    return read_untyped(path, None, options or ReadOptions())


def read_column(path: str | Path, header: str, options: ReadOptions | None = None) -> list[object]:
    """Return the cells of one column, as `read_cells_frame` gives them."""
    return list(read_untyped(path, header, options or ReadOptions()).iloc[:, 0])


def _read(
    paths: Paths, tables: Sequence[InputTable], options: ReadOptions, shared_options: bool = False
) -> tuple[InputTable, pd.DataFrame]:
    """`shared_options` says that the options also serve other tables' files."""
    if not shared_options:
        check_options(options, tables)
    parts: list[Part] = []
    headers: dict[str, str] = {}
    matched: set[str] = set()
    first: InputTable | None = None
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        for table, layout in _layouts(path, tables, options):
            first = first or table
            if table is not first:
                raise InputError(
                    f"{layout.grid.name} holds {table.name}, but {parts[0].name} holds {first.name}. "
                    "Import them one at a time."
                )
            headers |= {header_key(header): str(header) for header in layout.headers if header_key(header)}
            matched |= layout.matched
            parts.append(read_part(layout, table, options)[0])
            check_limit("rows of all files", sum(len(part.frame) for part in parts), MOST_ROWS, "Give fewer.")
    if first is None:
        raise InputError("No file is given. Name at least one.")
    for name, header in options.columns.items():
        field = field_named(name, first.fields)
        if header.strip() and header_key(header) not in headers and (field or not shared_options):
            fault = not_a_choice(f"--column {name}", header, headers.values())
            if not shared_options or (field and field.kind != "text" and field.name not in matched):
                raise fault
            notes.warn(f"--column {name} is not used for {first.name}: no file has a column {header!r}.", 1)
    frame = join(parts, first.name).reset_index(drop=True)
    if frame.empty and first.name == "exposure" and all(part.source and part.rows_read for part in parts):
        raise InputError(f"{parts[0].name} gives no length of pipe. Give the part that holds the mileage.")
    _report(parts, frame, first)
    if shared_options:
        return first, frame
    # A study checks these itself, since it also sees the rows that were typed or pasted.
    if first is INCIDENTS:
        _check_phase(frame)
    warn_of_unused(options.words, frame, first)
    return first, without_mapped(frame)


def _layouts(
    path: str | Path, tables: Sequence[InputTable], options: ReadOptions
) -> list[tuple[InputTable, Layout]]:
    """Return the table in a file, or those of a zip's files that fit. With no fit, the nearest miss."""
    found = []
    for grids in open_file(path, options.encoding, options, tables[0]):
        # A known layout is quick to tell, and spares the search for a header in the other tables.
        known = [table for table in tables if len(tables) > 1 and has_known_layout(grids, table, options)]
        fits = [(table, find_layouts(grids, table, options)) for table in known[:1] or tables]
        table, layouts = max(fits, key=lambda pair: pair[1][0].fit)
        _warn_of_log_as_mileage(fits[0][1][0], layouts[0])
        found += [(table, layout) for layout in layouts]
    fitting = [pair for pair in found if pair[1].complete and not unread_form_of(pair[1])]
    for _, layout in found if fitting else ():
        if form := unread_form_of(layout):
            notes.warn(
                f"{layout.grid.origin} is left out: it holds {form.description}, which has no reader.", 1
            )
        elif not layout.complete:
            refuse_near_miss(layout, only_if_sure=True)
            notes.warn(f"{layout.grid.origin} is not read: it has no table of {fitting[0][0].name}.", 1)
    return fitting or [max(found, key=lambda pair: pair[1].fit)]


def _warn_of_log_as_mileage(as_first_table: Layout, chosen: Layout) -> None:
    """A log that gives a year and a kilometre post, but no known header for its date, fits exposure."""
    if chosen is not as_first_table and not chosen.source and "volume_m3" in as_first_table.matched:
        notes.warn(
            f"{chosen.grid.name} is read as mileage, although it has a column of volumes. If it lists "
            'incidents, head their dates "date", or give --column date="HEADER".',
            3,
        )


def _check_phase(frame: pd.DataFrame) -> None:
    """A log with one column of volumes for all substances makes a small gas leak read as a huge spill."""
    if not (is_huge := frame["volume_m3"] > _LARGEST_LIQUID_M3).any():
        return
    huge = frame[is_huge]
    words = unknown(huge, "commodity")
    if len(huge := huge[huge["system"].isna() & (huge["commodity"].isna() | words.notna())]):
        word = words[huge.index].dropna()
        notes.block(
            "implausible_volumes",
            f"{len(huge):,} of the volumes may be gas. They reach {huge['volume_m3'].max():,.0f} m3, which "
            "is very large for a liquid, and the substance is not given or not known.",
            f'If it is gas, give --map "commodity:{word.iloc[0]}=natural gas".'
            if len(word)
            else 'Name the column of substances with --column commodity="HEADER", or check the unit.',
        )


def _report(parts: Sequence[Part], frame: pd.DataFrame, table: InputTable) -> None:
    seen: Counter[str] = Counter()
    for part in parts:
        seen[part.name] += 1
        name = part.name if seen[part.name] == 1 else f"{part.name} ({seen[part.name]})"
        notes.count_rows(name, part.rows_read, "read")
        notes.count_rows(name, part.rows_read - part.left_out.total(), "used")
        for reason, count in part.left_out.items():
            notes.leave_out(name, count, reason)
        for remark in part.remarks:
            notes.count_rows(name, remark.rows, remark.outcome)
    for field in table.fields:
        if field.kind == "date" and field.required and (undated := frame[field.name].isna().sum()):
            notes.count_rows(table.name, undated, f"kept, with no {field.name}")
        if field.gas_field in frame:
            blank = frame[[field.name, field.gas_field]].isna().all(axis=1)
            if "product_released" in frame:
                blank &= frame["product_released"].fillna(True)
            if blank.any():
                notes.count_rows(table.name, blank.sum(), f"kept, with unknown {stem(field)}")
