"""The chance of a spill of each size on a planned liquid pipeline, after Sheldon (2013)."""

import pandas as pd

from spillrisk import hookimpl, progress
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk.study.spec import Study
from spillrisk.study.wording import percent
from spillrisk_templates.liquid import audit, example, summary
from spillrisk_templates.liquid.inputs import SETTINGS, TABLES
from spillrisk_templates.liquid.model import (
    attributes,
    breakdowns,
    comparison,
    groups,
    network,
    operators,
    sensitivity,
    stability,
)
from spillrisk_templates.liquid.model.history import (
    Listed,
    read_history,
)
from spillrisk_templates.liquid.model.line import Lines, line_forecast
from spillrisk_templates.liquid.model.sizes import Size
from spillrisk_templates.liquid.model.thresholds import key_of, thresholds_of, warn_of_undercounts
from spillrisk_templates.liquid.report import outline
from spillrisk_templates.liquid.results.line import OF_THE_LINE
from spillrisk_templates.liquid.results.record import OF_INCIDENTS

_DRIVERS = ("length", "years")


def compute(inputs: Inputs) -> Outcome:
    history = read_history(inputs)
    sizes = thresholds_of(inputs, history)
    key, lines = key_of(inputs, history, sizes), Lines.of(history)
    factors = attributes.rate_factors(inputs, history, sizes, key)
    results = {
        "forecast": network.forecast(inputs, history, sizes),
        "probability_by_year": network.over_time(inputs, history, sizes),
        "prediction": network.prediction(inputs, history, sizes),
        "sensitivity": sensitivity.sensitivity(inputs, history, key),
        "line_forecast": line_forecast(inputs, lines, sizes, factors),
        "rate_factors": factors,
    }
    if isinstance(history, Listed):
        progress.report("Checking the record")
        found, remarks = _examine(inputs, history, sizes, key)
        tested = sorted({sizes[0], key}, key=lambda size: size.value)
        found["operator_backtest"], remarks["operator_backtest"] = operators.backtest(
            lines.operators, tested, inputs["level"]
        )
        results |= found
    else:
        names = ["parts", *(result.name for result in OF_INCIDENTS)]
        remarks = dict.fromkeys(names, "This needs a list of incidents: see the Incidents sheet.")
        remarks["prediction"] = (
            "Counts alone cannot show how much the years vary, so both ranges are Poisson."
        )
    base = comparison.beside_line(results["forecast"], results["line_forecast"])
    results["comparison"] = comparison.comparison(inputs, history, base, lines)
    if inputs.tables["alternatives"].empty:
        remarks["comparison"] = "Add rows to the Alternatives sheet to compare other cases with this one."
    if not attributes.given_attributes(inputs):
        remarks["rate_factors"] = "Give the line's diameter or year of construction on Scenario to fill this."
    results = {name: table for name, table in results.items() if len(table)}
    return Outcome(
        summary.answer(inputs, history, key, results),
        results,
        remarks,
        {"key": key.words, "limits": percent(inputs["level"])},
        drivers=_DRIVERS,
        audit=audit.values(inputs, lines, key, results),
    )


def _examine(
    inputs: Inputs, history: Listed, sizes: list[Size], key: Size
) -> tuple[dict[str, pd.DataFrame], dict[str, str]]:
    """Return the results that need a list of incidents, and their remarks."""
    warn_of_undercounts(inputs, history.record, sizes, key)
    incidents, yearly = history.record.incidents, {size: history.yearly(size) for size in sizes}
    results = {
        "yearly_rates": stability.yearly_rates(inputs, yearly),
        "trends": stability.trends(inputs, yearly),
    }
    remarks = {}
    if history.record.follows_filters:
        results["backtest"], remarks["backtest"] = stability.backtest(inputs, yearly)
    else:
        remarks["backtest"] = "There is no back-test, because the exposure cannot follow the filters."
    results["group_rates"], remarks["group_rates"] = groups.group_rates(inputs, history.record)
    if incidents.empty:
        names = ["parts", "size_histogram", *(f"by_{kind}" for kind in breakdowns.KINDS)]
        return results, remarks | dict.fromkeys(names, "No incident passes the filters.")
    results["parts"] = breakdowns.parts(inputs, history.record, key)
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
    headline="line_forecast",
    main_chart="line_forecast",
    legacy_headline="forecast",
    legacy_main_chart="probability_by_year",
    audit=audit.AUDIT,
    outline=outline,
)


@hookimpl
def spillrisk_studies() -> list[Study]:
    return [STUDY]
