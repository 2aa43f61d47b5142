"""Spill risk for a region with no history, from another region's record (Eschenbach and Harper, 2006)."""

from spillrisk import hookimpl, progress
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk.study.spec import Study
from spillrisk.study.wording import percent
from spillrisk_templates.offshore.example import example
from spillrisk_templates.offshore.inputs.settings import SETTINGS
from spillrisk_templates.offshore.inputs.tables import TABLES
from spillrisk_templates.offshore.model.forecast import make_forecast
from spillrisk_templates.offshore.report import outline
from spillrisk_templates.offshore.results import RESULTS, remarks_on, tables_of
from spillrisk_templates.offshore.summary import answer, drivers


def compute(inputs: Inputs) -> Outcome:
    progress.report("Carrying the rates over")
    forecast = make_forecast(inputs)
    tables = tables_of(inputs, forecast)
    labels = {
        "smallest": f"{forecast.thresholds[0]:,.10g} {inputs['unit']}",
        "confidence": percent(inputs["level"]),
    }
    sentences = answer(inputs, forecast, tables["sensitivity"])
    return Outcome(sentences, tables, remarks_on(tables, forecast), labels, drivers(inputs))


STUDY = Study(
    "offshore",
    "Spill risk in a region with no history",
    "Test another region's spill record, keep the causes that apply, add local hazards, and apply the rates "
    "to a development plan.",
    SETTINGS,
    TABLES,
    RESULTS,
    compute,
    example,
    headline="totals",
    main_chart="cumulative_risk",
    outline=outline,
)


@hookimpl
def spillrisk_studies() -> list[Study]:
    return [STUDY]
