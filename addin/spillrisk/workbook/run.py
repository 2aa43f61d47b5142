"""Run a study in its workbook. The Excel button and the command line both come here."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass

from spillrisk import notes, progress
from spillrisk.errors import InputError, listing
from spillrisk.study.calculation import compute_after
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk.study.spec import Study
from spillrisk.workbook.book import Book
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.edits import Edits
from spillrisk.workbook.growth import block_unknown_inputs, note_growth, places_of
from spillrisk.workbook.inputs.imports import carry_imports, read_imports
from spillrisk.workbook.inputs.scenario import (
    gather,
    plan_changes,
    read_settings,
    refuse_changes_with_no_place,
)
from spillrisk.workbook.inputs.words import warn_of_unused_words
from spillrisk.workbook.outputs.results import Outputs
from spillrisk.workbook.record import read_record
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
    record = read_record(book)
    record.places = places_of(book, study)
    refuse_changes_with_no_place(record.places, changes)
    imports = read_imports(book, study, changes)
    edits = Edits(book)
    plan_changes(edits, study, changes, imports.tables)
    of_formulas = []
    if recalculate:
        edits.apply()
        of_formulas = _findings_of(recalculate)
    with notes.collect() as of_inputs:
        inputs = gather(book, study, changes, imports.tables)
        log = carry_imports(book, record, imports, inputs.tables)
        _warn_of_inputs(study, inputs, changes)
        block_unknown_inputs(record.places, inputs)
        note_growth(study, record.places, inputs)
    record.given = {name: repr(inputs[name]) for name in sorted(inputs.given)}
    progress.report(f"Computing the {study.name} study")
    outcome, noted = compute_after(of_inputs, study, inputs)
    outputs = Outputs(edits, study, inputs, outcome, record)
    with notes.collect() as of_outputs:
        outputs.plan_results()
    noted = _with(noted, of_outputs.findings)
    outputs.plan_notes(_with(noted, of_formulas), log)
    progress.report("Writing the results")
    edits.apply()
    if recalculate:
        expected, of_formulas = of_formulas, _findings_of(recalculate)
        if of_formulas != expected:  # Some formula reads a result.
            outputs.plan_notes(_with(noted, of_formulas), log)
            edits.apply()
            _findings_of(recalculate)
    with notes.collect():
        after = gather(book, study, changes, imports.tables).tables if recalculate else None
    moved = [name for name, table in inputs.tables.items() if after and not table.equals(after[name])]
    moved += [
        name for name, now in read_settings(book, study, changes.settings).items() if now != inputs[name]
    ]
    if moved:
        raise InputError(
            f"{listing(moved)} changed as the run wrote its cells, so the results do not match the inputs. "
            "If a formula there reads a result or is random, replace it with its value. Then run again."
        )
    noted.row_counts[:0] = [count for each in imports.noted.values() for count in each.row_counts]
    return Report(study, outcome, _with(noted, of_formulas))


def _warn_of_inputs(study: Study, inputs: Inputs, changes: Changes) -> None:
    if changes.options.unit and not changes.files:
        notes.warn(
            "--unit is only for a file's column that names no unit. It does not change the unit of the "
            "results; where a study lets you choose that, give --set unit=UNIT.",
            rank=2,
        )
    warn_of_unused_words(changes.options.words, study, inputs.tables)
    for table in study.tables:
        if len(left := inputs.example_rows(table.name)):
            notes.warn(
                f"{table.title} still has {len(left):,} of the example's rows among its "
                f"{len(inputs.tables[table.name]):,} (row {listing(map(str, left), 5)}). They count in the "
                "results: delete any that do not apply.",
                rank=2,
            )


def _findings_of(recalculate: Callable[[], None]) -> list[notes.Finding]:
    """The user's own formulas may be cautioned, but they do not block the study."""
    with notes.collect() as noted:
        recalculate()
    return [
        notes.Finding("caution", each.text) if each.weight == "blocker" else each for each in noted.findings
    ]


def _with(noted: notes.Notes, findings: list[notes.Finding]) -> notes.Notes:
    joined = deepcopy(noted)
    for finding in findings:
        joined.add(finding)
    return joined
