"""The Audit sheet: the chance at the network's rate and for the line, in Excel's own formulas."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from spillrisk import units
from spillrisk.study.audit import (
    Audit,
    Limitation,
    Step,
    WorkTable,
    number,
    plain_columns,
    quantity,
    stored,
    unit_factor,
)
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import AMOUNT, COUNT, PROBABILITY, RATE
from spillrisk_plugins.rates.spread import MOST_POINTS
from spillrisk_templates.common.record import audit as record
from spillrisk_templates.liquid.inputs import BY_AGE, FILTERS
from spillrisk_templates.liquid.model.history import Listed
from spillrisk_templates.liquid.model.line import Lines
from spillrisk_templates.liquid.model.network import line_km_years
from spillrisk_templates.liquid.model.sizes import Size

_LIQUID = '"liquid"'
_NOT_USED = "not used"
_BY_COUNTS = "COUNTA(incidents[date],incidents[volume_m3])=0"
_FIGURE = "0.0000"


def _or_counts(step: Step, formula: str, *limitations: Limitation) -> Step:
    """Give a step another formula for a workbook that has counts in place of incidents."""
    own = [replace(each, condition=f"IF({_BY_COUNTS},FALSE,{each.condition})") for each in step.limitations]
    own += [replace(each, condition=f"IF({_BY_COUNTS},{each.condition},FALSE)") for each in limitations]
    return replace(step, formula=f"IF({_BY_COUNTS},{formula},{step.formula})", limitations=tuple(own))


def _positive(name: str, label: str, formula: str, how: str) -> Step:
    return Step(name, label, f"IF({formula}>0,{formula},NA())", how)


_IN_COUNTS = "(ABS(counts[threshold_m3]-audit_size)<=0.00001*audit_size)*ISNUMBER(counts[threshold_m3])"
_OF_COUNTS = (
    plain_columns("counts", ["threshold_m3", "count", "km_years"]),
    Limitation(f"SUMPRODUCT({_IN_COUNTS})<>1", "The Counts table has no row for this size."),
    Limitation(
        "&".join(["first_year", "last_year", *(each.name for each in FILTERS)]) + '<>""',
        "Counts cannot be filtered, or cut to other years.",
    ),
)
_OTHER_RULES = Limitation(
    f"{record.is_no('intentional')}*{record.is_no('pre_2002_rule')}=0",
    "The formulas do not add intentional releases, or apply the pre-2002 rule.",
)
_IS_GAS = '((incidents[gas_m3]<>"")+(incidents[commodity]="natural gas")>0)*(incidents[volume_m3]="")'
_NO_PRODUCT = record.is_no("incidents[product_released]")
_COUNTED = f"{record.incident_test(_LIQUID, FILTERS)}*(1-{_IS_GAS})*(1-{_NO_PRODUCT})"
_LARGE_ENOUGH = f"((audit_size=0)+(incidents[volume_m3]>=audit_size*(1-{units.SAME_SIZE:G}))>0)"
_OF_INCIDENTS = (
    *record.incident_limitations(FILTERS, ["volume_m3", "gas_m3"], ["commodity", "product_released"]),
    Limitation(
        f"OR({record.unknown_flags('incidents[product_released]')},"
        'SUMPRODUCT(ISNUMBER(FIND("gas ",LOWER(incidents[commodity])&" "))*(incidents[volume_m3]<>""))>0)',
        "The incidents table gives a liquid volume for a gas, or an unusual product_released.",
    ),
)
_FIRST_YEAR, _LAST_YEAR = (_or_counts(step, f'"{_NOT_USED}"') for step in record.year_steps())
_KM_YEARS = record.km_years_step(_LIQUID, FILTERS)
_BY_AGE = Limitation(f'exposure_method="{BY_AGE}"', "The formulas do not work out miles by age.")

_RECORD = (
    replace(_FIRST_YEAR, section="The record"),
    _LAST_YEAR,
    Step(
        "size",
        "Spill size (m3), at least",
        f'IF(AND(key_threshold="",{stored("size")}<>""),{stored("size")},'
        f"{number('key_threshold')}*{unit_factor('unit', 'm3')})",
        "The size that matters most, from Scenario. If that is blank, the size that the last run chose.",
    ),
    _or_counts(
        Step(
            "incidents",
            "Incidents of any size",
            f"SUMPRODUCT({_COUNTED})",
            "The rows of Incidents that are releases of liquid, are in those years, and pass the filters.",
            COUNT,
            (_OTHER_RULES, *_OF_INCIDENTS),
        ),
        f'"{_NOT_USED}"',
    ),
    _or_counts(
        Step(
            "count",
            "Spills of that size",
            f"IF(audit_incidents>0,SUMPRODUCT({_COUNTED}*{_LARGE_ENOUGH}),0)",
            "Those of them whose volume_m3 is at least that size. With no incidents, the row of Counts.",
            COUNT,
        ),
        f"SUMPRODUCT({_IN_COUNTS}*counts[count])",
        *_OF_COUNTS,
        _OTHER_RULES,
    ),
    _or_counts(
        replace(_KM_YEARS, limitations=(_BY_AGE, *_KM_YEARS.limitations)),
        f"SUMPRODUCT({_IN_COUNTS}*counts[km_years])",
        *_OF_COUNTS,
    ),
    Step("rate", "Average rate per km-year", "audit_count/audit_km_years", "Spills ÷ km-years.", RATE),
)

_OTHER_LIMITS = (Limitation('method<>"exact"', "The formulas give only the exact limits."),)
_TAIL = f"(1-{number('level')})/2"
_NETWORK = (
    replace(
        _positive("length", "Length of the line (km)", quantity("length", "km"), "From Scenario."),
        section="At the network's average rate",
    ),
    _positive("years", "Years in service", quantity("years", "year"), "From Scenario."),
    _positive("factor", "Factor on the rate", number("factor"), "From Scenario."),
    Step(
        "future",
        "Exposure of the line (km-years)",
        "audit_length*audit_years*audit_factor",
        "Length × years × factor.",
        COUNT,
    ),
    Step("expected", "Expected spills", "audit_rate*audit_future", "Rate × exposure of the line.", AMOUNT),
    Step(
        "probability",
        "Chance of at least one",
        "1-EXP(-audit_expected)",
        "1 − exp(−expected spills).",
        PROBABILITY,
    ),
    Step(
        "lower",
        "Its lower confidence limit",
        f"IF(audit_count=0,0,1-EXP(-GAMMAINV({_TAIL},audit_count,1)*audit_future/audit_km_years))",
        "The same, with the exact lower limit of the count: GAMMAINV((1 − level) ÷ 2, spills, 1).",
        PROBABILITY,
        _OTHER_LIMITS,
    ),
    Step(
        "upper",
        "Its upper confidence limit",
        f"1-EXP(-GAMMAINV(1-{_TAIL},audit_count+1,1)*audit_future/audit_km_years)",
        "The same, with the exact upper limit: GAMMAINV((1 + level) ÷ 2, spills + 1, 1).",
        PROBABILITY,
        _OTHER_LIMITS,
    ),
)


def _changed(*steps: str) -> str:
    return (
        "OR(" + ",".join(f"ABS(audit_{step}-{stored(step)})>0.000001*{stored(step)}" for step in steps) + ")"
    )


_LINE = (
    Step(
        "span",
        "Years that the spread rests on",
        how="Excel cannot fit the spread between lines. This figure, the next, and the first three columns "
        "of the table below are from the last run.",
        limitations=(
            Limitation(
                f"OR({_changed('size')},AND({stored('concentration')}>0,{_changed('count', 'km_years')}))",
                "The spread was fitted to another record or size. Run the study again.",
            ),
        ),
        section="For a line like yours",
    ),
    Step(
        "concentration",
        "Concentration of the mileage",
        how="The sum of the operators' squared shares of the mileage. It is 0 if the US spread is used.",
        format=_FIGURE,
    ),
    Step(
        "line_expected",
        "Expected spills",
        "(audit_count+0.5)/audit_km_years*audit_future",
        "(Spills + ½) ÷ km-years × exposure of the line. The half allows for the uncertain rate.",
        AMOUNT,
        (
            Limitation(
                'own_operator&own_count&diameter&install_year<>""',
                "The formulas do not cover your own record, diameter or year of construction.",
            ),
        ),
    ),
    Step(
        "line_probability",
        "Chance of at least one",
        "SUMPRODUCT(audit_weight,audit_chance)",
        "The sum of weight × chance over the table below. This is the Summary's first figure.",
        PROBABILITY,
        (
            Limitation(
                "OR(audit_span*audit_line_expected*(1+audit_concentration)<=0,COUNT(audit_weight)=0,"
                "COUNT(audit_chance)<>COUNT(audit_weight))",
                "The table below is not complete. Run the study again.",
            ),
        ),
    ),
)

_LIFE = "ROUNDUP(audit_years,0)"
_LAG = f'ROW(INDIRECT("1:"&{_LIFE}))'
_LAG_WITHIN_SPAN = f"({_LAG}+audit_span-1-ABS({_LAG}-audit_span+1))/2"
_OF_AVERAGE = "(1/(audit_count+0.5)+@cv^2*audit_concentration)"
_SPREADS = WorkTable(
    "The spreads that the record allows",
    "A line's rate is gamma-distributed about the average, so its count is negative binomial: chance = 1 − "
    "(1 + expected × variance) ^ (−1 ÷ variance). Variance = a + kept × cv² × (1 + a), where a = 1 ÷ (spills "
    "+ ½) + cv² × concentration. Kept is the mean, over all pairs of years in the line's life, of "
    "persistence ^ (years apart ÷ 10). Years further apart than the record is long count as its first and "
    "last.",
    (
        Step("cv", "Spread between lines (cv)", format=_FIGURE),
        Step("persistence", "Persistence over 10 years", format=_FIGURE),
        Step("weight", "Weight", format=_FIGURE),
        Step(
            "kept",
            "Kept",
            f"({_LIFE}+2*SUMPRODUCT(({_LIFE}-{_LAG})*@persistence^({_LAG_WITHIN_SPAN}/10)))/{_LIFE}^2",
            format=_FIGURE,
        ),
        Step("variance", "Variance", f"{_OF_AVERAGE}+@kept*@cv^2*(1+{_OF_AVERAGE})", format=_FIGURE),
        Step("chance", "Chance", "1-(1+audit_line_expected*@variance)^(-1/@variance)", format=PROBABILITY),
    ),
    MOST_POINTS,
)

AUDIT = Audit((*_RECORD, *_NETWORK, *_LINE), _SPREADS)


def values(inputs: Inputs, lines: Lines, key: Size, results: Mapping[str, pd.DataFrame]) -> dict[str, object]:
    """Return the study's own value of each step."""
    average, line = (results[name].set_index("size").loc[key.label] for name in ("forecast", "line_forecast"))
    network, history = lines.network(key), lines.history
    found: dict[str, object] = dict.fromkeys(("first_year", "last_year", "incidents"), _NOT_USED)
    if isinstance(history, Listed):
        chosen = history.record
        found = {
            "first_year": chosen.first_year,
            "last_year": chosen.last_year,
            "incidents": len(chosen.incidents),
        }
    return found | {
        "size": key.m3,
        "count": network.count,
        "km_years": network.exposure,
        "rate": average["rate"] / inputs["factor"],
        **{name: inputs[name] for name in ("length", "years", "factor")},
        "future": line_km_years(inputs),
        **{name: average[name] for name in ("expected", "probability", "lower", "upper")},
        "span": network.spread.years,
        "concentration": network.concentration,
        "line_expected": line["expected"],
        "line_probability": line["probability"],
        "cv": network.spread.cv,
        "persistence": network.spread.persistence,
        "weight": network.spread.weight,
    }
