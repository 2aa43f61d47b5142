"""Compute a study from its inputs, with no workbook in sight."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import pandas as pd

from spillrisk import notes
from spillrisk.errors import located, not_a_choice
from spillrisk.study.alternatives import warn_of_unused_alternatives
from spillrisk.study.assumptions import unchanged_drivers
from spillrisk.study.calculation.added_results import table_of, with_added_results
from spillrisk.study.findings import accepted_blockers, accepted_table, judged
from spillrisk.study.inputs import ACCEPTED, Inputs
from spillrisk.study.results import Outcome
from spillrisk.study.spec import Study
from spillrisk.tables import words
from spillrisk.tables.options import Word
from spillrisk.tables.typed import assemble, read_frame


def starting_cells(study: Study, own_tables: frozenset[str]) -> dict[str, object]:
    """Return what each setting's cell holds in a new workbook."""
    defaults = {setting.name: setting.default for setting in study.settings}
    return defaults | dict(study.example(own_tables).settings)


def example_tables(study: Study, own_tables: frozenset[str] = frozenset()) -> dict[str, pd.DataFrame]:
    """Return the typed rows of the tables that the example fills."""
    made = study.example(own_tables)
    example = {ACCEPTED.name: accepted_table(made.accepted), **made.tables}
    return _typed(study, example)


def starting_tables(study: Study, own_tables: frozenset[str] = frozenset()) -> dict[str, pd.DataFrame]:
    """Return the typed rows that each input table holds in a new workbook."""
    empty = {table.name: assemble({}, table.fields, ()) for table in study.input_tables}
    return empty | example_tables(study, own_tables)


def make_inputs(
    study: Study,
    settings: Mapping[str, object] | None = None,
    tables: Mapping[str, pd.DataFrame] | None = None,
) -> Inputs:
    """Return the inputs that `spillrisk new` would give with these settings and tables."""
    declared = {setting.name: setting for setting in study.settings}
    table_names = dict.fromkeys(table.name for table in study.input_tables)
    for what, given, known in (("setting", settings, declared), ("table", tables, table_names)):
        for name in given or ():
            if name not in known:
                raise not_a_choice(what, name, known)
    own = _typed(study, tables or {})
    values = {}
    for name, cell in (starting_cells(study, frozenset(own)) | dict(settings or {})).items():
        with located(name):
            values[name] = declared[name].read(cell)
    all_tables = starting_tables(study, frozenset(own)) | own
    return Inputs(
        declared, values, all_tables, cache(lambda: example_tables(study)), given=frozenset(settings or ())
    )


def _typed(study: Study, frames: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    meanings: tuple[Word, ...] = ()
    if study.is_given(words.WORDS) and words.WORDS.name in frames:
        meanings = words.of_table(read_frame(frames[words.WORDS.name], words.WORDS.fields, words.WORDS.name))
        words.check(meanings, study.input_tables)
    return {
        table.name: read_frame(frames[table.name], table.fields, table.name, words=meanings)
        for table in study.input_tables
        if table.name in frames
    }


def compute(study: Study, inputs: Inputs) -> Outcome:
    """Run the study. Every result comes back, with exactly its declared columns.

    Its findings go to the caller's collector. Under a blocker, the answer says only that it cannot be judged.
    """
    outcome, noted = compute_after(notes.Notes(), study, inputs)
    notes.replay(noted)
    return outcome


def compute_after(earlier: notes.Notes, study: Study, inputs: Inputs) -> tuple[Outcome, notes.Notes]:
    """Run the study, given what was found as its inputs were read. Return all the findings too."""
    with notes.collect() as noted:
        noted.accepted = accepted_blockers(study, inputs)
        notes.replay(earlier)
        outcome = study.compute(inputs)
        if undeclared := set(outcome.results) - {result.name for result in study.results}:
            raise KeyError(
                f"The study {study.name!r} returned results that it does not declare: {undeclared}"
            )
        outcome = with_added_results(study, inputs, outcome)
        results = {result.name: table_of(result, outcome) for result in study.all_results}
        warn_of_unused_alternatives(inputs, results)
        answer = [*outcome.answer, *unchanged_drivers(study, inputs, outcome.drivers)]
        return judged(study, inputs, replace(outcome, answer=answer, results=results), noted), noted
