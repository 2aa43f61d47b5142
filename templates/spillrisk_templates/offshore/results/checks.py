"""Does the record behave as a Poisson process at a constant rate? Each test has a verdict in words."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import DECIMAL, SMALL_NUMBER, TEXT, Column, Result
from spillrisk.study.wording import SIGNIFICANT
from spillrisk_plugins import rates
from spillrisk_templates.common.frames import from_rows
from spillrisk_templates.offshore.model.exposure import TIME, Variable
from spillrisk_templates.offshore.model.record import Period, Record
from spillrisk_templates.offshore.results.columns import FACILITY, SPILLS, YEARS
from spillrisk_templates.offshore.results.history import gaps_in, variables_of

_FEW_SPILLS = 15

CHECKS = Result(
    "checks",
    "Checks",
    "The forecast assumes that spills come independently, at a constant rate. These tests of spills from all "
    "causes can show that they did not; passing them does not prove that they did.",
    (
        FACILITY,
        YEARS,
        SPILLS,
        Column("check", "Check", TEXT, 22),
        Column("measured_in", "Measured in", TEXT, 15),
        Column("verdict", "Verdict", TEXT, 66),
        Column("p_value", "p-value", SMALL_NUMBER, 9),
        Column("statistic", "Statistic", TEXT, 24),
        Column("value", "Value", DECIMAL, 9),
        Column("lower", "Lower limit", DECIMAL, 8),
        Column("upper", "Upper limit", DECIMAL, 8),
    ),
    "As SR_POISSON_CHECK, SR_TREND (quasi-poisson), SR_GAP_TREND, SR_RATE_RATIO and SR_COMPARE_GAPS: "
    "Eschenbach and Harper (2006), sections 3.5 and 3.6. A gap belongs to the period in which it starts. "
    "A test fails if its p-value is under 0.05.",
)


class Finding(NamedTuple):
    if_failed: str
    if_passed: str
    p_value: float
    statistic: str
    value: float
    lower: float = np.nan
    upper: float = np.nan


def _poisson(period: Period, variable: Variable) -> Finding:
    found = rates.poisson_check(gaps_in(period, variable))
    how = "spills cluster, or the rate changed" if found.weibull_shape < 1 else "spills are too regular"
    shape = f"(Weibull shape {found.weibull_shape:.2f})"
    verdicts = f"Not Poisson: {how} {shape}.", f"The gaps fit a Poisson process {shape}."
    return Finding(*verdicts, found.p_value, "Anderson-Darling", found.anderson_darling)


def _yearly_trend(period: Period, level: float) -> Finding:
    exposure = period.yearly[period.driver.column]
    exposure = exposure[exposure > 0]
    counts = period.spills["year"].value_counts().reindex(exposure.index, fill_value=0)
    found = rates.trend(exposure.index, counts, exposure, level, "quasi-poisson")
    change = f"{'fell' if found.yearly_ratio < 1 else 'rose'} by about {abs(found.yearly_ratio - 1):.1%}"
    verdicts = f"The rate {change} a year.", "No trend in the rate beyond chance."
    return Finding(
        *verdicts, found.p_value, "Ratio to the year before", found.yearly_ratio, found.lower, found.upper
    )


def _gap_trend(period: Period) -> Finding:
    found = rates.gap_trend(period.spills["date"])
    change = f"{'grew' if found.slope > 0 else 'shrank'} by about {abs(found.slope):.2g} days"
    verdicts = f"The wait between spills {change} each year.", "No trend in the wait beyond chance."
    return Finding(*verdicts, found.p_value, "Slope (days per year)", found.slope)


def _rate_ratio(period: Period, split: int, variable: Variable, level: float) -> Finding:
    later, exposure = period.spills["year"] >= split, period.yearly[variable.column]
    after, before = exposure.loc[split:].sum(), exposure.loc[: split - 1].sum()
    found = rates.rate_ratio(later.sum(), after, (~later).sum(), before, level)
    ratio = found.ratio[0]
    verdicts = f"From {split} the rate was {ratio:.2f} times that before.", "No change in rate beyond chance."
    return Finding(*verdicts, found.p_value[0], "Rate ratio", ratio, found.lower[0], found.upper[0])


def _gap_change(period: Period, split: int, by_rank: bool) -> Finding:
    gaps, later = gaps_in(period, TIME), period.spills["year"].to_numpy()[:-1] >= split
    found = rates.compare_gaps(gaps[~later], gaps[later])
    name, middle = ("median", np.median) if by_rank else ("mean", np.mean)
    change = f"The {name} wait went from {middle(gaps[~later]):,.0f} to {middle(gaps[later]):,.0f} days"
    verdicts = f"{change}: a real change.", f"{change}: within chance."
    if by_rank:
        return Finding(*verdicts, found.kruskal_p, "Kruskal-Wallis H", found.kruskal_h)
    return Finding(*verdicts, found.welch_p, "Welch's t", found.welch_t)


def _tests(
    inputs: Inputs, record: Record, period: Period
) -> Iterator[tuple[str, Variable, Callable[[], Finding]]]:
    level, years = inputs["level"], period.yearly.index
    for variable in variables_of(period):
        yield "Poisson gaps", variable, partial(_poisson, period, variable)
    yield "Trend in the rate", period.driver, partial(_yearly_trend, period, level)
    yield "Trend in the gaps", TIME, partial(_gap_trend, period)
    if period.years != record.whole.years:
        return
    split = inputs["split_year"] or years[len(years) // 2]
    if not years[0] < split <= years[-1]:
        if inputs["split_year"]:
            notes.note(
                f"split_year is not inside the {period.facility} record, {period.years}: no comparison."
            )
        return
    name = f"Before and from {split}"
    for variable in variables_of(period):
        yield name, variable, partial(_rate_ratio, period, split, variable, level)
    for by_rank in (False, True):
        yield name, TIME, partial(_gap_change, period, split, by_rank)


def checks(inputs: Inputs, records: list[Record]) -> pd.DataFrame:
    rows = []
    for record in records:
        against = []
        for period in record.periods:
            for name, variable, test in _tests(inputs, record, period):
                found = _attempt(test, len(period.spills))
                failed = found.p_value < SIGNIFICANT
                head = (period.facility, period.years, len(period.spills), name, variable.unit)
                rows.append((*head, found.if_failed if failed else found.if_passed, *found[2:]))
                if failed and period is record.used and variable is period.driver:
                    against.append(found.if_failed)
        _warn(record.used, against)
    return from_rows(CHECKS, rows).replace([np.inf, -np.inf], np.nan)


def _attempt(test: Callable[[], Finding], spills: int) -> Finding:
    """A record too thin for one test still gets its forecast."""
    try:
        with notes.collect():
            found = test()
    except InputError:
        return Finding(
            "", "Not tested: too few spills, or too little variety among them.", np.nan, "", np.nan
        )
    return found._replace(if_passed=f"{found.if_passed} Weak: few spills.") if spills < _FEW_SPILLS else found


def _warn(used: Period, against: list[str]) -> None:
    if against:
        notes.warn(
            f"The forecast takes one {used.facility} rate in {used.driver.unit} for all of {used.years}, "
            f"but the Checks speak against that. {' '.join(against)} Consider using fewer years.",
            rank=3,
        )
    if same_day := int(used.spills["date"].duplicated().sum()):
        notes.warn(
            f"Some {used.facility} spills fall on the day of another ({same_day:,} in all). If one storm or "
            "accident caused them, the limits are too narrow: count them as one spill.",
            rank=1,
        )
