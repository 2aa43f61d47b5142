"""Compute every result of the liquid study."""

import pandas as pd

from spillrisk import progress
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk_templates.common.wording import percent
from spillrisk_templates.liquid import breakdowns, choices, groups, outlook, sensitivity, stability, summary
from spillrisk_templates.liquid.history import (
    Listed,
    read_history,
)
from spillrisk_templates.liquid.record_results import OF_INCIDENTS
from spillrisk_templates.liquid.sizes import Size
from spillrisk_templates.liquid.thresholds import key_of, thresholds_of, warn_of_undercounts


def compute(inputs: Inputs) -> Outcome:
    history = read_history(inputs)
    sizes = thresholds_of(inputs, history)
    key = key_of(inputs, history, sizes)
    results = {
        "forecast": outlook.forecast(inputs, history, sizes),
        "probability_by_year": outlook.over_time(inputs, history, sizes),
        "prediction": outlook.prediction(inputs, history, sizes),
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
    results["comparison"] = choices.comparison(inputs, history, results["forecast"])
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
