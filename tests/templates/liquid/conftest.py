from types import SimpleNamespace

import pandas as pd
import pytest

from spillrisk import notes
from spillrisk.study.calculation import compute, make_inputs
from spillrisk_templates.liquid import STUDY


@pytest.fixture(scope="session")
def run():
    """Compute the study. DataFrames are its tables, and the other arguments its settings."""

    def run_study(typed=None, **given):
        tables = {name: value for name, value in given.items() if isinstance(value, pd.DataFrame)}
        inputs = make_inputs(STUDY, {name: given[name] for name in given.keys() - tables.keys()}, tables)
        with notes.collect() as noted:
            outcome = compute(STUDY, inputs.changed(typed))
        return SimpleNamespace(
            **outcome.results,
            answer=" ".join(outcome.answer),
            remarks=outcome.remarks,
            warnings=" ".join(noted.warnings),
            sentences=outcome.answer,
            blockers=[finding.name for finding in noted.blockers],
            cautions=[finding.text for finding in noted.cautions],
            row_counts=noted.row_counts,
        )

    return run_study
