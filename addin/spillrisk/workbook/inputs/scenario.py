"""Gather a study's inputs from its workbook, with what the user asks to change."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path

import pandas as pd

from spillrisk import progress
from spillrisk.addresses import Area
from spillrisk.errors import InputError, listing, located
from spillrisk.study.calculation import example_tables
from spillrisk.study.inputs import ACCEPTED, Inputs
from spillrisk.study.settings import Setting
from spillrisk.study.spec import Study
from spillrisk.tables.typed import assemble
from spillrisk.tables.words import WORDS
from spillrisk.workbook.book import Book
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.edits import Edits
from spillrisk.workbook.growth import no_place, places_of
from spillrisk.workbook.inputs.tables import plan_replacement, read_input_table
from spillrisk.workbook.inputs.words import with_words, words_table
from spillrisk.workbook.record import Places, read_record


def refuse_changes_with_no_place(places: Places, changes: Changes) -> None:
    """Such a change would hold for one run, and then be lost."""
    for name in changes.settings:
        if name not in places.settings:
            raise no_place(f"the setting {name}")
    filled = {ACCEPTED.name: changes.accepted, WORDS.name: changes.options.words}
    for name in [*changes.files, *(name for name, rows in filled.items() if rows)]:
        if name not in places.tables:
            raise no_place(f"the table {name}")


def plan_changes(edits: Edits, study: Study, changes: Changes, imported: Mapping[str, pd.DataFrame]) -> None:
    for setting in study.settings:
        if setting.name in changes.settings:
            with located(f"--set {setting.name}"):
                value = setting.as_cell(changes.settings[setting.name])
            edits.write(_cell_of(edits.book, setting), [[value]])
    for table in study.input_tables:
        if table.name in imported:
            plan_replacement(edits, table, imported[table.name])


def read_settings(book: Book, study: Study, changed: Mapping[str, object]) -> dict[str, object]:
    values, placed = {}, places_of(book, study).settings
    for setting in study.settings:
        if setting.name not in placed:
            values[setting.name] = setting.read(setting.legacy_cell)
            continue
        cell = _cell_of(book, setting)
        with located(f"{cell.corner} ({setting.name})"):
            typed = changed[setting.name] if setting.name in changed else book.read(cell)[0][0]
            values[setting.name] = setting.read(typed)
    return values


def typed_settings(book: Book, study: Study) -> dict[str, object]:
    """Return each setting as it was typed, with its unit."""
    placed = places_of(book, study).settings
    return {
        setting.name: book.read(_cell_of(book, setting))[0][0]
        if setting.name in placed
        else setting.legacy_cell
        for setting in study.settings
    }


def gather(book: Book, study: Study, changes: Changes, imported: Mapping[str, pd.DataFrame]) -> Inputs:
    """Return the inputs as they are once the changed settings and the `imported` tables are in place."""
    values = read_settings(book, study, changes.settings)
    places = places_of(book, study)
    setting_cells = {
        setting.name: "--set" if setting.name in changes.settings else _cell_of(book, setting).corner
        for setting in study.settings
        if setting.name in places.settings
    }
    options = with_words(changes.options, study, words_table(book, study, changes, imported))
    tables: dict[str, pd.DataFrame] = {}
    namers: dict[str, Callable[[int, str], str]] = {}
    for table in study.input_tables:
        progress.report(f"Reading {table.title}")
        if table.name in imported:
            rows = imported[table.name]
            tables[table.name] = rows.set_axis(pd.RangeIndex(1, len(rows) + 1, name="row"))
            namers[table.name] = partial(_in_files, changes.files.get(table.name, [Path(table.title)]))
        elif table.name in places.tables:
            tables[table.name], namers[table.name] = read_input_table(book, table, options)
        else:
            tables[table.name] = assemble({}, table.fields, ())
    declared = {setting.name: setting for setting in study.settings}
    still_given = {name for name, value in read_record(book).given.items() if repr(values.get(name)) == value}
    return Inputs(
        declared,
        values,
        tables,
        cache(lambda: example_tables(study)),
        setting_cells,
        namers,
        absent=frozenset(declared) - set(places.settings),
        absent_tables=frozenset(tables) - set(places.tables),
        given=frozenset(changes.settings) | still_given,
    )


def _in_files(paths: Sequence[Path], row: int, column: str) -> str:
    return f"{listing(path.name for path in paths)}, data row {row} ({column})"


def _cell_of(book: Book, setting: Setting) -> Area:
    area = book.named(setting.defined_name)
    if area is None or (area.height, area.width) != (1, 1):
        raise InputError(
            f"The cell of the setting {setting.name} ({setting.label}) is gone. Type its value in a cell on "
            f"Scenario, and give that one cell the name {setting.defined_name} (Formulas > Name Manager)."
        )
    return area
