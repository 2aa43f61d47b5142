"""Gather a study's inputs from its workbook, with what the user asks to change."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path

import pandas as pd

from spillrisk import progress
from spillrisk.addresses import Area
from spillrisk.errors import InputError, listing, located
from spillrisk.study.computing import example_tables
from spillrisk.study.inputs import Inputs
from spillrisk.study.settings import Setting
from spillrisk.study.spec import Study
from spillrisk.workbook.book import Book
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.edits import Edits
from spillrisk.workbook.input_tables import plan_replacement, read_input_table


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
    values = {}
    for setting in study.settings:
        cell = _cell_of(book, setting)
        with located(f"{cell.corner} ({setting.name})"):
            typed = changed[setting.name] if setting.name in changed else book.read(cell)[0][0]
            values[setting.name] = setting.read(typed)
    return values


def gather(book: Book, study: Study, changes: Changes, imported: Mapping[str, pd.DataFrame]) -> Inputs:
    """Return the inputs as they are once the changed settings and the `imported` tables are in place."""
    values = read_settings(book, study, changes.settings)
    setting_cells = {
        setting.name: "--set" if setting.name in changes.settings else _cell_of(book, setting).corner
        for setting in study.settings
    }
    tables: dict[str, pd.DataFrame] = {}
    namers: dict[str, Callable[[int, str], str]] = {}
    for table in study.input_tables:
        progress.report(f"Reading {table.title}")
        if table.name in imported:
            rows = imported[table.name]
            tables[table.name] = rows.set_axis(pd.RangeIndex(1, len(rows) + 1, name="row"))
            namers[table.name] = partial(_in_files, changes.files[table.name])
        else:
            tables[table.name], namers[table.name] = read_input_table(book, table, changes.options)
    declared = {setting.name: setting for setting in study.settings}
    return Inputs(declared, values, tables, cache(lambda: example_tables(study)), setting_cells, namers)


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
