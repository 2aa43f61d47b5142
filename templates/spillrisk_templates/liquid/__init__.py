"""The chance of a spill of each size on a planned liquid pipeline, after Sheldon (2013)."""

import pandas as pd

from spillrisk import hookimpl, progress
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk.study.spec import Study
from spillrisk_templates.common.wording import percent
from spillrisk_templates.liquid import example, summary
from spillrisk_templates.liquid.inputs import SETTINGS, TABLES
from spillrisk_templates.liquid.model import breakdowns, comparison, groups, network, sensitivity, stability
from spillrisk_templates.liquid.model.history import (
    Listed,
    read_history,
)
from spillrisk_templates.liquid.model.sizes import Size
from spillrisk_templates.liquid.model.thresholds import key_of, thresholds_of, warn_of_undercounts
from spillrisk_templates.liquid.results.line import OF_THE_LINE
from spillrisk_templates.liquid.results.record import OF_INCIDENTS


def compute(inputs: Inputs) -> Outcome:
    history = read_history(inputs)
    sizes = thresholds_of(inputs, history)
    key = key_of(inputs, history, sizes)
    results = {
        "forecast": network.forecast(inputs, history, sizes),
        "probability_by_year": network.over_time(inputs, history, sizes),
        "prediction": network.prediction(inputs, history, sizes),
        "sensitivity": sensitivity.sensitivity(inputs, history, key),
    }
    if isinstance(history, Listed):
        progress.report("Checking the record")
        found, remarks = _examine(inputs, history, sizes, key)
        results |= {name: table for name, table in found.items() if len(table)}
    else:
        remarks = {
            result.name: "This needs a list of incidents: see the Incidents sheet." for result in OF_INCIDENTS
        }
        remarks["prediction"] = (
            "Counts alone cannot show how much the years vary, so both ranges are Poisson."
        )
    results["comparison"] = comparison.comparison(inputs, history, results["forecast"])
    if inputs.tables["alternatives"].empty:
        remarks["comparison"] = "Add rows to the Alternatives sheet to compare other cases with this one."
    answer = summary.answer(inputs, history, key, results)
    if "backtest" in results:
        answer.append(remarks["backtest"])
    labels = {"key": key.words, "limits": percent(inputs["level"])}
    return Outcome(answer, results, remarks, labels)


def _examine(
    inputs: Inputs, history: Listed, sizes: list[Size], key: Size
) -> tuple[dict[str, pd.DataFrame], dict[str, str]]:
    """Return the results that need a list of incidents, and their remarks."""
    warn_of_undercounts(inputs, history.record, sizes)
    incidents, yearly = history.record.incidents, {size: history.yearly(size) for size in sizes}
    results = {
        "yearly_rates": stability.yearly_rates(inputs, yearly),
        "trends": stability.trends(inputs, yearly),
    }
    remarks = {}
    results["backtest"], remarks["backtest"] = stability.backtest(inputs, yearly)
    results["group_rates"], remarks["group_rates"] = groups.group_rates(inputs, history.record)
    if incidents.empty:
        names = ["size_histogram", *(f"by_{kind}" for kind in breakdowns.KINDS)]
        return results, remarks | dict.fromkeys(names, "No incident passes the filters.")
    results["size_histogram"] = breakdowns.histogram(incidents, inputs["unit"])
    results |= {f"by_{kind}": breakdowns.by_kind(inputs, incidents, kind, key) for kind in breakdowns.KINDS}
    return results, remarks


STUDY = Study(
    "liquid",
    "Spill forecast for a liquid pipeline",
    "The chance of a spill of each size on a planned line, from past incidents or published counts.",
    SETTINGS,
    TABLES,
    (*OF_THE_LINE, *OF_INCIDENTS),
    compute,
    example.example,
    headline="forecast",
    main_chart="probability_by_year",
)


@hookimpl
def spillrisk_studies() -> list[Study]:
    return [STUDY]
