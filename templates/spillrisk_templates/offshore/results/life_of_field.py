"""The expected spills over the life of the plan: by method, in total, and year by year."""

import numpy as np
import pandas as pd

from spillrisk.arrays import Array
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import SMALL_NUMBER, TEXT, YEAR, Chart, Column, Result, Series
from spillrisk_plugins.extension.methods import METHODS
from spillrisk_templates.common.frames import from_rows
from spillrisk_templates.offshore.inputs.tables import FACILITIES, PIPELINE
from spillrisk_templates.offshore.model.exposure import PRODUCTION, total_of
from spillrisk_templates.offshore.model.forecast import Forecast
from spillrisk_templates.offshore.results import fixed_variable
from spillrisk_templates.offshore.results.columns import EXPECTED, FACILITY, METHOD, THRESHOLD

SOURCES = (
    Column("pipeline", "From pipelines", SMALL_NUMBER, 10),
    Column("platform", "From platforms", SMALL_NUMBER, 10),
    Column("local_hazards", "From local hazards", SMALL_NUMBER, 10),
)
TOTALS = Result(
    "totals",
    "Totals",
    "Expected spills over the life of the plan, by the {method} method. The limits are those of the expected "
    "number, and leave out the doubt in the factors, the local hazards and the plan.",
    (THRESHOLD, *SOURCES, *EXPECTED),
    "Life of field plus Local hazards, whose spills are sized by the pipeline size model. The facilities' "
    "limits are added, which errs wide. The chance is 1 − exp(−expected).",
)
LIFE_OF_FIELD = Result(
    "life_of_field",
    "Life of field",
    "Expected spills from the causes that carry over, on the plan's mile-years and platform-years, by each "
    "method. Local hazards are not in these figures.",
    (FACILITY, METHOD, THRESHOLD, *EXPECTED),
    "The rates of Extended rates times the plan's exposure, as in Tables 4.18 and 5.5 of Eschenbach and "
    "Harper (2006). fixed-and-variable adds up the two parts on Fixed and variable, as SR_COMBINE does.",
)
BY_PRODUCTION = Result(
    "by_production",
    "By production",
    "For comparison only: the same spills, carried over per barrel produced. This misleads where the plan "
    "has much more or much less oil for each platform and mile than the record had.",
    (FACILITY, METHOD, THRESHOLD, *EXPECTED, Column("ratio", "Times Life of field", "#,##0.0", 10)),
    "As Life of field, with production as the exposure: Eschenbach and Harper (2006), Table 4.18.",
)
CUMULATIVE = Result(
    "cumulative_risk",
    "Cumulative risk",
    "The totals as they build up, from the start of the plan to the end of each year.",
    (
        Column("size", "Spills", TEXT, 20),
        Column("year", "Year", YEAR, 7),
        Column("in_year", "Expected in the year", SMALL_NUMBER, 10),
        *EXPECTED,
    ),
    "Totals, shared out by each year's exposure.",
    (
        Chart(
            "scatter",
            "Chance of a spill by the end of each year",
            "year",
            (Series("probability"),),
            "Year",
            "Chance of one or more spills",
            by="size",
        ),
    ),
)


def with_chance(limits: Array) -> Array:
    """Add the chance of at least one spill to rows of expected, lower and upper."""
    return np.column_stack([limits, -np.expm1(-limits[:, 0])])


def methods_of(inputs: Inputs) -> list[str]:
    return list(dict.fromkeys([*(method.name for method in METHODS), inputs["method"]]))


def totals(forecast: Forecast) -> pd.DataFrame:
    none = np.full((len(forecast.thresholds), 3), np.nan)
    parts = [forecast.expected.get(facility, none)[:, 0] for facility in FACILITIES]
    columns = [forecast.thresholds, *parts, forecast.from_hazards, *with_chance(forecast.total).T]
    return from_rows(TOTALS, zip(*columns, strict=True))


def life_of_field(inputs: Inputs, forecast: Forecast) -> pd.DataFrame:
    rows: list[tuple[object, ...]] = []
    for basis in forecast.bases:
        found = {method: basis.expected(method, inputs["level"]) for method in methods_of(inputs)}
        if basis.facility == PIPELINE and not fixed_variable.obstacle(forecast):
            found[fixed_variable.NAME] = fixed_variable.expected(basis, forecast.plan, inputs["level"])
        for method, limits in found.items():
            sized = zip(forecast.thresholds, with_chance(limits), strict=True)
            rows += [(basis.facility, method, threshold, *values) for threshold, values in sized]
    return from_rows(LIFE_OF_FIELD, rows)


def by_production(inputs: Inputs, forecast: Forecast) -> pd.DataFrame:
    rows: list[tuple[object, ...]] = []
    future = total_of(forecast.plan, PRODUCTION)
    for basis in forecast.bases:
        past = total_of(basis.record.used.yearly, PRODUCTION)
        if not (past and future):
            continue
        ratio = future / past / (basis.future_exposure / basis.record.used.exposure)
        for method in methods_of(inputs):
            limits = with_chance(basis.rates(method, inputs["level"], past) * future)
            sized = zip(forecast.thresholds, limits, strict=True)
            rows += [(basis.facility, method, threshold, *values, ratio) for threshold, values in sized]
    return from_rows(BY_PRODUCTION, rows)


def cumulative(inputs: Inputs, forecast: Forecast) -> pd.DataFrame:
    plan = forecast.plan
    rows: list[tuple[object, ...]] = []
    for at, threshold in enumerate(forecast.thresholds):
        yearly = np.zeros((len(plan), 3))
        for basis in forecast.bases:
            shares = plan[basis.record.used.driver.column] / basis.future_exposure
            yearly += np.outer(shares, forecast.expected[basis.facility][at])
        for hazard in forecast.hazards:
            yearly += hazard.rate * hazard.exposure[:, None] * forecast.hazard_shares[at]
        size = f"At least {threshold:,.10g} {inputs['unit']}"
        years = zip(plan.index, yearly[:, 0], with_chance(yearly.cumsum(axis=0)), strict=True)
        rows += [(size, year, in_year, *values) for year, in_year, values in years]
    return from_rows(CUMULATIVE, rows)
