"""The spills of each kind of facility that count, with the exposure of the same years."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes, units
from spillrisk.arrays import Array
from spillrisk.errors import InputError
from spillrisk.study.inputs import Inputs
from spillrisk_templates.common.record import gaps, weights, years
from spillrisk_templates.common.settings import distinct_numbers
from spillrisk_templates.offshore.model.exposure import DRIVER, Variable, by_year

_MOST_THRESHOLDS = 12
_ENOUGH_TO_SHOW_THE_START = 8


@dataclass(frozen=True)
class Period:
    """One facility's record over a run of years."""

    facility: str
    spills: pd.DataFrame
    """In order of date, with `year`, and `size` in the study's unit."""
    yearly: pd.DataFrame

    @cached_property
    def years(self) -> str:
        return f"{self.yearly.index[0]}-{self.yearly.index[-1]}"

    @property
    def driver(self) -> Variable:
        return DRIVER[self.facility]

    @cached_property
    def exposure(self) -> float:
        return float(self.yearly[self.driver.column].sum())

    @cached_property
    def sizes(self) -> Array:
        return self.spills["size"].to_numpy(dtype=np.float64)

    def reaching(self, size: float) -> NDArray[np.bool_]:
        return units.at_least(self.sizes, size)

    def between(self, first: int, last: int) -> Self:
        inside = self.spills["year"].between(first, last)
        return replace(self, spills=self.spills[inside], yearly=self.yearly.loc[first:last])


@dataclass(frozen=True)
class Record:
    used: Period
    whole: Period
    """With the years on either side that also have data: they show whether the rate has changed."""

    @property
    def periods(self) -> list[Period]:
        return [self.used] if self.used.years == self.whole.years else [self.used, self.whole]


def sizes_of(inputs: Inputs, setting: str) -> list[float]:
    """Return a setting's list of spill sizes, smallest first."""
    return distinct_numbers(inputs, setting, _MOST_THRESHOLDS)


def read_records(inputs: Inputs, facilities: list[str]) -> dict[str, Record]:
    spills, yearly = inputs.tables["incidents"], by_year(inputs, "exposure")
    if spills.empty:
        raise InputError("The Incidents table is empty. Paste in the spills, or give --incidents FILE.")
    wanted = spills["facility"].isin(facilities)
    notes.leave_out("incidents", int((~wanted).sum()), "not of a kind of facility that the plan has")
    spills = spills[wanted].sort_values(["date", "volume_bbl"])
    if repeats := int(spills.duplicated().sum()):
        weights.report(
            "repeated_incidents",
            f"{repeats:,} rows of Incidents repeat another row, and they all count.",
            "Delete any copies.",
            blocks=weights.is_material(len(spills) - repeats, repeats),
        )
    _check_same_region(inputs)
    size = units.convert(spills["volume_bbl"].to_numpy(dtype=np.float64), "bbl", inputs["unit"])
    spills = spills.assign(year=spills["date"].dt.year, size=size)
    return {
        facility: _record(inputs, Period(facility, spills[spills["facility"] == facility], yearly))
        for facility in facilities
    }


def _check_same_region(inputs: Inputs) -> None:
    """One region's spills over another's exposure give a rate of nothing."""
    example_dates = inputs.example_tables()["incidents"]["date"]
    from_the_gulf = inputs.tables["incidents"]["date"].isin(example_dates).mean() > 0.5
    if inputs.is_example("exposure") and not from_the_gulf:
        notes.block(
            "example_exposure",
            "The spills are yours, but the exposure is still the example's, from the Gulf of Mexico.",
            "Fill in Exposure for the region of your spills.",
        )


def _record(inputs: Inputs, given: Period) -> Record:
    facility, smallest = given.facility, min(inputs["thresholds"])
    first, last, earliest, latest = _years(inputs, given)
    _weigh_gaps(given, first, last)
    in_years = given.between(first, last)
    unsized, counted = int(np.isnan(in_years.sizes).sum()), int(in_years.reaching(smallest).sum())
    notes.leave_out(
        "incidents", len(given.spills) - len(in_years.spills), f"{facility}, not in {first}-{last}"
    )
    notes.leave_out("incidents", unsized, f"{facility}, no volume given")
    notes.leave_out(
        "incidents",
        len(in_years.spills) - unsized - counted,
        f"{facility}, under {smallest:g} {inputs['unit']}",
    )
    _weigh_missing_spills(inputs, given, in_years, counted, unsized)
    whole = replace(given, spills=given.spills[given.reaching(smallest)]).between(earliest, latest)
    used = whole.between(first, last)
    _refuse_unexposed(inputs, used)
    return Record(used, whole)


def _weigh_gaps(given: Period, first: int, last: int) -> None:
    with notes.collect() as noted:
        gaps.warn_of_gaps(given.spills["date"], first, last)
    for finding in noted.findings:
        text = re.sub(r"(first|last)_year", rf"{given.facility}_\g<0>", finding.text)
        notes.record(replace(finding, text=f"{given.facility.title()} spills: {text}"))


def _weigh_missing_spills(
    inputs: Inputs, given: Period, in_years: Period, counted: int, unsized: int
) -> None:
    facility, smallest = given.facility, min(inputs["thresholds"])
    if unsized:
        # They are taken to reach the smallest size as often as the others do.
        likely_missed = unsized * (counted + 1) / (len(in_years.spills) - unsized + 1)
        weights.report(
            "missing_volumes",
            f"{unsized:,} {facility} spills give no volume and are left out. The rates are too low if any of "
            "them reached the smallest size.",
            "Estimate their volumes on Incidents.",
            blocks=weights.is_material(counted, likely_missed),
        )
    if given.spills.empty:
        notes.block(
            f"no_{facility}_spills",
            f"Incidents lists no {facility} spill at all.",
            f"If they were not collected, clear {given.driver.column} on Plan. If there truly was none, "
            "accept this blocker.",
        )
    reaching = in_years.sizes[in_years.reaching(smallest)]
    if counted >= _ENOUGH_TO_SHOW_THE_START and reaching.min() >= 2 * smallest:
        notes.block(
            "record_starts_larger",
            f"No {facility} spill on record is near {smallest:g} {inputs['unit']}, so the record seems to "
            "start at a larger size. The rates below that size would be too low.",
            "Make that size the smallest of the thresholds.",
        )


def _years(inputs: Inputs, given: Period) -> tuple[int, int, int, int]:
    """Return the first and last year to use, and then the widest run of years around them with data."""
    column, settings = given.driver.column, (f"{given.facility}_first_year", f"{given.facility}_last_year")
    known = given.yearly[column].dropna()
    active = known.index[known > 0]
    if active.empty:
        raise InputError(
            f"The Exposure table has no {column}, but the Plan has. Fill in that column on Exposure, "
            "or clear it on Plan."
        )
    first, last = years.chosen(inputs, (active[0], active[-1]), settings)
    years.refuse_missing(inputs, known.index, first, last, column, settings)
    earliest, latest = first, last
    covered = gaps.whole_years(given.spills["date"], active[0], active[-1])
    while earliest > covered[0] and earliest - 1 in active:
        earliest -= 1
    while latest < covered[1] and latest + 1 in active:
        latest += 1
    return first, last, earliest, latest


def _refuse_unexposed(inputs: Inputs, used: Period) -> None:
    column = used.driver.column
    idle = used.yearly[used.yearly[column] == 0]
    wrong = idle if used.exposure == 0 else idle[idle.index.isin(used.spills["year"])]
    if len(wrong):
        raise InputError(
            f"{inputs.where_in('exposure', wrong['row'].iloc[0], column)}: it is 0, so the {used.facility} "
            f"spills of {wrong.index[0]} have no rate. Correct it, or change the years."
        )
