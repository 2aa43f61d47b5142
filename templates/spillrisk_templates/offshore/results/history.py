"""The record as it stands: its rates by each measure of exposure, and the gaps between its spills."""

from itertools import combinations

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import AMOUNT, COUNT, DATE, DECIMAL, TEXT, Chart, Column, Result, Series
from spillrisk_plugins import rates
from spillrisk_templates.common.frames import from_rows, stacked
from spillrisk_templates.offshore.model.exposure import TIME, VARIABLES, Variable, by_year, total_of
from spillrisk_templates.offshore.model.record import Period, Record
from spillrisk_templates.offshore.results.columns import EXPOSURE, FACILITY, PER, RATE_LIMITS, SPILLS, YEARS

RECORD_RATES = Result(
    "record_rates",
    "Record rates",
    "Spills of at least {smallest} from all causes in the region that has the record, by each measure of "
    "exposure. A rate per year belongs to that region alone.",
    (FACILITY, YEARS, SPILLS, *EXPOSURE, *RATE_LIMITS, PER, Column("carried_over", "Carried over", TEXT, 9)),
    "As SR_RATE, with exact limits: Eschenbach and Harper (2006), Tables 3.3 and 3.14.",
)
CORRELATIONS = Result(
    "correlations",
    "Correlations",
    "How closely the measures of exposure moved together from year to year. Near 1, the record cannot tell "
    "which of the two drives the spills, so the choice between them is a judgement.",
    (
        Column("variable", "Measure", TEXT, 24),
        Column("other", "Other measure", TEXT, 24),
        Column("years", "Years with both", COUNT, 9),
        Column("correlation", "Correlation", DECIMAL, 12),
    ),
    "Pearson's correlation of the yearly values: Eschenbach and Harper (2006), Table 2.16.",
)
GAPS = Result(
    "spill_gaps",
    "Gaps",
    "The wait from each spill to the next. At a constant rate the points follow the line in the first chart, "
    "and show no drift in the second.",
    (
        Column("record", "Record", TEXT, 20),
        Column("date", "From the spill of", DATE, 12),
        Column("year", "Year", "0.0", 8),
        Column("days", "Gap (days)", COUNT, 8),
        Column("gap", "Gap in exposure", COUNT, 10),
        EXPOSURE[1],
        Column("observed", "Gap over mean gap", AMOUNT, 10),
        Column("expected", "At a constant rate", AMOUNT, 10),
    ),
    "As SR_GAPS. The last column is the exponential quantile at the gap's rank, (rank − 0.5)/n.",
    (
        Chart(
            "scatter",
            "Gaps against a constant rate",
            "expected",
            (Series("observed", "gaps", "points"), Series("expected", style="dashed")),
            "Expected at a constant rate (mean gaps)",
            "Observed in exposure (mean gaps)",
            by="record",
        ),
        Chart(
            "scatter",
            "Gaps over time",
            "year",
            (Series("days", style="points"),),
            "Year in which the gap starts",
            "Days to the next spill",
            by="record",
        ),
    ),
)


def variables_of(period: Period) -> list[Variable]:
    """Return the measures of exposure that every year of the period has."""
    return [variable for variable in VARIABLES[period.facility] if total_of(period.yearly, variable)]


def gaps_in(period: Period, variable: Variable) -> Array:
    if variable is TIME:
        return rates.gaps(period.spills["date"]).gap
    return rates.gaps(period.spills["date"], period.yearly.index, period.yearly[variable.column]).gap


def record_rates(inputs: Inputs, records: list[Record]) -> pd.DataFrame:
    rows = []
    for period, is_used in (
        (period, period is record.used) for record in records for period in record.periods
    ):
        count = len(period.spills)
        for variable in VARIABLES[period.facility]:
            if total := total_of(period.yearly, variable):
                found = rates.rate(count, total / variable.per, level=inputs["level"])
                limits = (found.rate[0], found.lower[0], found.upper[0], variable.per_unit)
                carried = "yes" if is_used and variable is period.driver else "no"
                rows.append((period.facility, period.years, count, total, variable.unit, *limits, carried))
            elif is_used and period.yearly[variable.column].any():
                notes.note(f"Exposure lacks {variable.column} in some of {period.years}, so it has no rate.")
    return from_rows(RECORD_RATES, rows)


def correlations(inputs: Inputs) -> pd.DataFrame:
    yearly = by_year(inputs, "exposure").drop(columns=["row", TIME.column]).reset_index()
    matrix, known = yearly.corr(min_periods=3), yearly.notna()
    rows = [
        (one, other, (known[one] & known[other]).sum(), matrix.loc[one, other])
        for one, other in combinations(yearly.columns, 2)
    ]
    return from_rows(CORRELATIONS, rows).dropna()


def gap_table(periods: list[Period]) -> pd.DataFrame:
    tables = []
    for period in periods:
        if period.spills["date"].nunique() < 2:
            continue
        starts, gaps = period.spills["date"].iloc[:-1], gaps_in(period, period.driver)
        position = (np.argsort(np.argsort(gaps, kind="stable")) + 0.5) / len(gaps)
        columns = {
            "record": f"{period.facility.title()} {period.years}",
            "date": starts,
            "year": starts.dt.year + (starts.dt.day_of_year - 1) / 366,
            "days": gaps_in(period, TIME),
            "gap": gaps,
            "exposure_unit": period.driver.unit,
            "observed": gaps / gaps.mean(),
            "expected": -np.log1p(-position),
        }
        tables.append(pd.DataFrame(columns))
    return stacked(GAPS, tables)
