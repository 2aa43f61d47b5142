"""What a report is about: the stored run, and its study's outline."""

from dataclasses import dataclass

import pandas as pd

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.study.alternatives import COMPARISON
from spillrisk.study.inputs import Inputs
from spillrisk.study.outline import Exhibit, Outline
from spillrisk.study.results import Result
from spillrisk.study.spec import Study
from spillrisk.workbook.stored import Stored


@dataclass(frozen=True)
class Subject:
    stored: Stored
    inputs: Inputs
    outline: Outline

    @property
    def study(self) -> Study:
        return self.stored.study

    def rows(self, exhibit: Exhibit) -> pd.DataFrame:
        """Return an exhibit's rows. An older workbook may lack the result, or some of its columns."""
        table = self.stored.results.get(exhibit.result, pd.DataFrame())
        for column, value in exhibit.where.items():
            table = table[table[column] == value] if column in table else table
        return table

    @property
    def headline(self) -> Exhibit:
        """The first of the study's headlines that the workbook has."""
        own = [Exhibit(name) for name in (self.study.headline, self.study.legacy_headline) if name]
        choices = [self.outline.headline, *own] if self.outline.headline else own
        return next((each for each in choices if len(self.rows(each))), own[0])


def is_tornado(result: Result) -> bool:
    return any(chart.kind == "tornado" for chart in result.charts)


def subject_of(stored: Stored) -> Subject:
    inputs, study = stored.inputs, stored.study
    if inputs is None:
        raise InputError("its inputs have changed since its results were made. Run it again first.")
    if not stored.is_complete:
        raise InputError("its results were made by another version of spillrisk. Run it again first.")
    if not stored.sentences:
        raise InputError("its Summary holds no answer. Run it again first.")
    if study.outline is None:
        return Subject(stored, inputs, _plain_outline(study))
    with notes.collect():  # The run has reported these.
        return Subject(stored, inputs, study.outline(inputs, stored.results))


def _plain_outline(study: Study) -> Outline:
    first = (study.main_chart, study.headline)
    results = [each for each in study.all_results if each.name != COMPARISON and not is_tornado(each)]
    results.sort(key=lambda each: each.name not in first)
    return Outline(tuple(Exhibit(each.name) for each in results))
