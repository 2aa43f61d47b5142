"""The yearly tables: the exposure behind the record, and the development plan."""

from typing import NamedTuple

import pandas as pd

from spillrisk import notes
from spillrisk.errors import InputError, listing
from spillrisk.study.inputs import Inputs
from spillrisk_templates.offshore.inputs.tables import FACILITIES, PIPELINE, PLATFORM


class Variable(NamedTuple):
    """A measure of exposure."""

    column: str
    unit: str
    per: float
    per_unit: str
    """Rates are shown for `per` units, which this names."""


MILES = Variable("pipeline_miles", "mile-years", 1000, "1000 mile-years")
SEGMENTS = Variable("pipeline_segments", "segment-years", 1000, "1000 segment-years")
PLATFORMS = Variable("platforms", "platform-years", 1000, "1000 platform-years")
PRODUCTION = Variable("production_million_bbl", "million bbl", 1000, "billion bbl")
TIME = Variable("time", "years", 1, "year")
DRIVER = {PIPELINE: MILES, PLATFORM: PLATFORMS}
"""The exposure on which each facility's rate is carried over."""
VARIABLES = {PIPELINE: (MILES, SEGMENTS, PRODUCTION, TIME), PLATFORM: (PLATFORMS, PRODUCTION, TIME)}


def by_year(inputs: Inputs, name: str) -> pd.DataFrame:
    """Return a yearly table indexed by year, in order, with its sheet rows in a column `row`."""
    table = inputs.tables[name]
    if table.empty:
        raise InputError(f"The {name.title()} table is empty. Fill it in, or give --table {name}=FILE.")
    if (twice := table["year"].duplicated()).any():
        raise InputError(
            f"{inputs.where_in(name, twice.idxmax(), 'year')}: {table.loc[twice, 'year'].iloc[0]:.0f} is "
            "there twice. Give each year one row, with the total of the whole region."
        )
    rows = table.reset_index(names="row").astype({"year": int})
    return rows.set_index("year").sort_index().assign(time=1.0)


def total_of(table: pd.DataFrame, variable: Variable) -> float | None:
    """Return a variable's sum over the table's years; None if a year lacks it, or there is none of it."""
    total = float(table[variable.column].sum(skipna=False))
    return total if total > 0 else None


def read_plan(inputs: Inputs) -> pd.DataFrame:
    """Return the plan by year, scaled. A facility whose column is blank throughout is not planned."""
    plan = by_year(inputs, "plan")
    if missing := sorted(set(range(plan.index[0], plan.index[-1])) - set(plan.index)):
        raise InputError(
            f"The Plan table has no row for {listing(missing, 8)}. "
            "Give every year a row, with 0 where nothing is in service."
        )
    for facility in FACILITIES:
        column = DRIVER[facility].column
        blank = plan[column].isna()
        if blank.all():
            notes.warn(f"The Plan table gives no {column}, so {facility} spills are not estimated.", rank=3)
        elif blank.any():
            where = inputs.where_in("plan", plan.loc[blank, "row"].iloc[0], column)
            raise InputError(f"{where}: it is blank. Type 0 if nothing is in service in that year.")
        plan[column] = plan[column].fillna(0) * inputs[f"{facility}_scale"]
    if not planned(plan):
        raise InputError("The Plan table has no pipeline_miles and no platforms. Fill in at least one.")
    return plan


def planned(plan: pd.DataFrame) -> list[str]:
    return [facility for facility in FACILITIES if plan[DRIVER[facility].column].any()]
