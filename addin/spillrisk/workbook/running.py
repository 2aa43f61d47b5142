"""Run a study in its workbook. The Excel button and the command line both come here."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import pandas as pd

from spillrisk import notes, progress
from spillrisk.errors import InputError, listing
from spillrisk.study.computing import compute
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk.study.spec import Study
from spillrisk.tables.importing import read_table
from spillrisk.workbook import names
from spillrisk.workbook.blocks import Block
from spillrisk.workbook.book import Book
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.edits import Edits
from spillrisk.workbook.inputs import gather, plan_changes, read_settings
from spillrisk.workbook.outputs import IMPORT_TOPIC, LogRow, Outputs, import_log
from spillrisk.workbook.stored import study_of


@dataclass(frozen=True)
class Report:
    study: Study
    outcome: Outcome
    notes: notes.Notes


def run_study(book: Book, changes: Changes, recalculate: Callable[[], None] | None = None) -> Report:
    """Make the changes, compute, and write the results. All is checked before the first write.

    `recalculate` is for a book that does not do so by itself. The changes are then written first, for its
    formulas to see, so the caller must discard the book after an error.
    """
    study = study_of(book)
    if study is None:
        raise InputError("This is not a study workbook. Make one with New study, or `spillrisk new`.")
    changes.check(study)
    imported, import_notes = _import(study, changes)
    log = _earlier_imports(book, changes)
    edits = Edits(book)
    plan_changes(edits, study, changes, imported)
    of_formulas = []
    if recalculate:
        edits.apply()
        of_formulas = _warnings_of(recalculate)
    with notes.collect() as noted:
        for name, each in import_notes.items():
            log += import_log(name, each)
            noted.warnings.extend(each.warnings)
        if changes.options.unit and not changes.files:
            notes.warn(
                "--unit is only for an input column that names no unit. It does not change the unit of the "
                "results; where a study lets you choose that, give --set unit=UNIT."
            )
        inputs = gather(book, study, changes, imported)
        _warn_of_example_rows(study, inputs)
        progress.report(f"Computing the {study.name} study")
        outcome = compute(study, inputs)
        outputs = Outputs(edits, study, inputs, outcome)
        outputs.plan_results()
    outputs.plan_notes(replace(noted, warnings=noted.warnings + of_formulas), log)
    progress.report("Writing the results")
    edits.apply()
    moved = []
    if recalculate:
        expected, of_formulas = of_formulas, _warnings_of(recalculate)
        if of_formulas != expected:  # Some formula reads a result.
            outputs.plan_notes(replace(noted, warnings=noted.warnings + of_formulas), log)
            edits.apply()
            _warnings_of(recalculate)
        with notes.collect():
            after = gather(book, study, changes, imported).tables
        moved = [name for name, table in inputs.tables.items() if not table.equals(after[name])]
    moved += [
        name for name, now in read_settings(book, study, changes.settings).items() if now != inputs[name]
    ]
    if moved:
        raise InputError(
            f"{listing(moved)} changed as the run wrote its cells, so the results do not match the inputs. "
            "If a formula there reads a result or is random, replace it with its value. Then run again."
        )
    counts = [count for each in import_notes.values() for count in each.row_counts]
    return Report(study, outcome, notes.Notes(noted.warnings + of_formulas, counts + noted.row_counts))


def _warn_of_example_rows(study: Study, inputs: Inputs) -> None:
    for table in study.tables:
        if len(left := inputs.example_rows(table.name)):
            notes.warn(
                f"{table.title} still has {len(left):,} of the example's rows among its "
                f"{len(inputs.tables[table.name]):,} (row {listing(map(str, left), 5)}). They count in the "
                "results: delete any that do not apply."
            )


def _warnings_of(recalculate: Callable[[], None]) -> list[str]:
    with notes.collect() as noted:
        recalculate()
    return noted.warnings


def _import(study: Study, changes: Changes) -> tuple[dict[str, pd.DataFrame], dict[str, notes.Notes]]:
    tables, noted = {}, {}
    for table in study.input_tables:
        if table.name in changes.files:
            with notes.collect() as noted[table.name]:
                tables[table.name] = read_table(changes.files[table.name], table, changes.options)
    return tables, noted


def _earlier_imports(book: Book, changes: Changes) -> list[LogRow]:
    """Where a table's rows came from stays on the About sheet until the table is imported again."""
    block = Block.find(book, names.LOG)
    return [
        (IMPORT_TOPIC, str(row.get("item")), str(row.get("detail")))
        for row in (block.filled_rows(book).values() if block else ())
        if row.get("topic") == IMPORT_TOPIC and row.get("item") not in changes.files
    ]
