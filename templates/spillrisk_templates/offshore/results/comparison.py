"""The alternatives side by side."""

from dataclasses import replace

import pandas as pd

from spillrisk.study.alternatives import CASE, compare
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import SMALL_NUMBER, Chart, Column, Result, Series
from spillrisk_templates.offshore.model.forecast import Forecast, make_forecast
from spillrisk_templates.offshore.results.columns import EXPECTED, THRESHOLD
from spillrisk_templates.offshore.results.life_of_field import SOURCES, totals

COMPARISON = Result(
    "comparison",
    "Comparison",
    "The base case beside each alternative: expected spills over the life of the plan, from the smallest "
    "size up, and from the largest.",
    (
        CASE,
        THRESHOLD,
        *SOURCES,
        *EXPECTED,
        replace(THRESHOLD, name="large_threshold", label="Large spills: at least ({unit})"),
        Column("large_expected", "Expected large spills", SMALL_NUMBER, 10),
        Column("large_upper", "Upper limit, large spills", SMALL_NUMBER, 10),
    ),
    "Totals, computed again with each alternative's settings.",
    (
        Chart(
            "bar",
            "The base case and the alternatives",
            "case",
            (Series("expected", "From the smallest size"), Series("large_expected", "Large spills")),
            "Case",
            "Expected spills over the life of the plan",
        ),
    ),
)


def comparison(inputs: Inputs, forecast: Forecast) -> pd.DataFrame:
    def measure(case: Inputs) -> pd.DataFrame:
        if case["unit"] != inputs["unit"]:
            raise case.fault("unit", "an alternative cannot change the unit. Change it on Scenario.")
        return _first_and_last(make_forecast(case))

    return compare(inputs, measure, _first_and_last(forecast))


def _first_and_last(forecast: Forecast) -> pd.DataFrame:
    table = totals(forecast)
    large = table.iloc[-1]
    return table.iloc[:1].assign(
        **{f"large_{name}": large[name] for name in ("threshold", "expected", "upper")}
    )
