"""The comparison and the tornado of a study that has none of its own. Both run the whole study again."""

import math
from dataclasses import replace
from functools import cache, partial

import pandas as pd

from spillrisk import notes, progress
from spillrisk.errors import InputError
from spillrisk.study.alternatives import BASE_CASE, CASE, COMPARISON, compare, unjudged_cases
from spillrisk.study.inputs import ALTERNATIVES, Inputs
from spillrisk.study.placeholders import Filler
from spillrisk.study.results import PERCENT, PROBABILITY, Column, Outcome, Result
from spillrisk.study.sensitivity import MEASURE_LABEL, Swing, sensitivity, swing_of
from spillrisk.study.settings import Setting
from spillrisk.study.spec import Study
from spillrisk.study.wording import amount, chance
from spillrisk.tables.values import cells

_NOT_VARIED = ("level", "seed")
_CALENDAR_YEARS = range(1850, 2201)
_MOST_SENTENCES = 5
_MOST_DRIVERS = 5


def table_of(result: Result, outcome: Outcome) -> pd.DataFrame:
    """Return a result with exactly its declared columns."""
    columns = [column.name for column in result.columns]
    return outcome.results.get(result.name, pd.DataFrame(columns=columns))[columns].reset_index(drop=True)


def with_added_results(study: Study, inputs: Inputs, outcome: Outcome) -> Outcome:
    added = {result.name for result in study.added_results}
    if not added:
        return outcome
    base = table_of(study.result(study.headline), outcome)
    results, answer, drivers = dict(outcome.results), list(outcome.answer), outcome.drivers
    column, swings = _swings(study, inputs, base, varies="sensitivity" in added)
    label = Filler({**inputs.settings, **outcome.labels})(column.label) if column else "The result"
    if column and swings:
        results["sensitivity"] = table = sensitivity(_first(base, column), swings.values())
        drivers = drivers or [list(swings)[at] for at in table.index[:_MOST_DRIVERS]]
    if COMPARISON in added and len(inputs.tables[ALTERNATIVES.name]):
        without_case = base.drop(columns=CASE.name, errors="ignore")
        results[COMPARISON] = compare(inputs, partial(_headline, study), without_case)
        answer += _sentences(results[COMPARISON], column, label) if column else []
    labels = {**outcome.labels, MEASURE_LABEL: label}
    return replace(outcome, answer=answer, results=results, labels=labels, drivers=drivers)


def _headline(study: Study, inputs: Inputs) -> pd.DataFrame:
    alone = inputs.changed({ALTERNATIVES.name: inputs.tables[ALTERNATIVES.name].iloc[:0]})
    return table_of(study.result(study.headline), study.compute(alone))


def _first(table: pd.DataFrame, column: Column) -> float:
    cell = table[column.name].iloc[0] if len(table) and column.name in table else None
    return float(cell) if cell is not None and cells.is_number(cell) else math.nan


def _is_varied(study: Study, setting: Setting, value: object) -> bool:
    if setting.kind not in ("number", "integer") or not value:
        return False
    if study.varied is not None:
        return setting.name in study.varied
    return setting.name not in _NOT_VARIED and not ("year" in setting.name and value in _CALENDAR_YEARS)


def _swings(
    study: Study, inputs: Inputs, base: pd.DataFrame, varies: bool
) -> tuple[Column | None, dict[str, Swing]]:
    """Return the column to follow, and its swing with each setting that moves it."""
    columns = [
        column
        for column in study.result(study.headline).columns
        if study.measure in ("", column.name) and math.isfinite(_first(base, column))
    ]
    varied = [each for each in study.settings if varies and _is_varied(study, each, inputs[each.name])]

    @cache
    def headline(setting: str, value: float) -> pd.DataFrame:
        progress.report(f"Sensitivity: {setting}")
        return _headline(study, inputs.changed(**{setting: value}))

    def measure(setting: str, column: Column, other: Inputs) -> float:
        return _first(headline(setting, other[setting]), column)

    moved: dict[Column, dict[str, Swing]] = {column: {} for column in columns}
    for setting in varied:
        try:
            for column in columns:
                swing = swing_of(inputs, setting.name, partial(measure, setting.name, column))
                if not swing.low == swing.high == _first(base, column):
                    moved[column][setting.name] = swing
        except Exception as error:  # The user did not ask for this value, so it must not stop the run.
            reason = error if isinstance(error, InputError) else repr(error)
            notes.note(f"The Sensitivity table leaves out {setting.name}, which could not be moved: {reason}")
    # A column that one setting alone moves may only repeat that setting.
    best = max(columns, key=lambda each: min(len(moved[each]), 2), default=None)
    return best, moved[best] if best else {}


def _sentences(comparison: pd.DataFrame, column: Column, label: str) -> list[str]:
    words = chance if column.format in (PROBABILITY, PERCENT) else amount
    values = {str(case): _first(rows, column) for case, rows in comparison.groupby(CASE.name, sort=False)}
    base, unjudged = values.pop(BASE_CASE), unjudged_cases()
    return [
        f"{label} with the alternative {case!r}: {words(value)}, against {words(base)} in the base case."
        for case, value in values.items()
        if case not in unjudged and math.isfinite(value)
    ][:_MOST_SENTENCES]
