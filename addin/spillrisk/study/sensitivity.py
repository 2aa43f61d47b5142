"""Which inputs move the headline number most."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import pandas as pd

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import (
    GENERAL,
    PERCENT,
    PROBABILITY,
    PROBABILITY_CHANGE,
    TEXT,
    Chart,
    Column,
    Result,
    Series,
)
from spillrisk.study.settings import Setting
from spillrisk.study.wording import amount

SWING = 0.2
"""How far an input with no limits of its own is moved each way."""
MEASURE_LABEL = "spillrisk_measure"
"""The placeholder for the number that an automatic tornado follows."""


class Swing(NamedTuple):
    """The headline number with one input low, then high, and the rest as in the base case."""

    input: str
    low_input: str
    high_input: str
    low: float
    high: float


def swing_of(inputs: Inputs, setting: str, headline: Callable[[Inputs], float]) -> Swing:
    """Move a numeric setting down and up by a fifth, within its bounds."""
    declared = inputs.declared[setting]
    low, high = inputs[setting] * (1 - SWING), inputs[setting] * (1 + SWING)
    low = low if declared.minimum is None else max(low, declared.minimum)
    high = high if declared.maximum is None else min(high, declared.maximum)
    # An open bound cannot be reached, so go halfway to it.
    if declared.above is not None and low <= declared.above:
        low = (inputs[setting] + declared.above) / 2
    if declared.below is not None and high >= declared.below:
        high = (inputs[setting] + declared.below) / 2
    if declared.kind == "integer":
        low, high = math.ceil(low), math.floor(high)
        if low == high:  # A fifth of a small count is less than one.
            low, high = (end if _is_allowed(declared, end) else low for end in (low - 1, high + 1))
    with notes.collect():
        values = [headline(inputs.changed(**{setting: value})) for value in (low, high)]
    unit = "years" if declared.unit == "year" else declared.unit
    shown = [f"{amount(value)} {unit}".strip() for value in (low, high)]
    return Swing(declared.label, shown[0], shown[1], values[0], values[1])


def _is_allowed(setting: Setting, value: float) -> bool:
    try:
        setting.read(value)
    except InputError:
        return False
    return True


def swing_among(label: str, results: Mapping[str, float]) -> Swing:
    """Take the lowest and the highest of the results that some named choices give."""
    ranked = sorted(results, key=lambda name: (results[name], name))
    return Swing(label, ranked[0], ranked[-1], results[ranked[0]], results[ranked[-1]])


def sensitivity(base: float, swings: Iterable[Swing]) -> pd.DataFrame:
    """Return the table of `sensitivity_result`, widest swing first."""
    table = pd.DataFrame(list(swings), columns=list(Swing._fields)).assign(base=base)
    table["low_change"], table["high_change"] = table["low"] - base, table["high"] - base
    ends = table[["low", "base", "high"]]
    table["swing"] = ends.max(axis=1) - ends.min(axis=1)
    return table.sort_values("swing", ascending=False, kind="stable")


def sensitivity_result(
    headline: str,
    number_format: str,
    change_format: str,
    name: str = "sensitivity",
    title: str = "Sensitivity",
) -> Result:
    """Declare the sensitivity table and its tornado. `headline` names the number, with its unit."""
    return Result(
        name,
        title,
        f"{headline}, as one input at a time is set low and high. The input that matters most is first.",
        (
            Column("input", "Input", TEXT, 34),
            Column("low_input", "Set low", TEXT, 22),
            Column("high_input", "Set high", TEXT, 22),
            Column("low", "Result when low", number_format, 11),
            Column("base", "Base case", number_format, 11),
            Column("high", "Result when high", number_format, 11),
            Column("low_change", "Change when low", change_format, 11),
            Column("high_change", "Change when high", change_format, 11),
        ),
        "One input at a time: an estimate goes to its confidence limits, a typed value a fifth each way.",
        (
            Chart(
                "tornado",
                "Which inputs move the result most",
                "input",
                (Series("low_change", "Input low"), Series("high_change", "Input high")),
                "Input",
                f"Change from the base case: {headline[0].lower()}{headline[1:]}",
            ),
        ),
    )


def automatic_sensitivity_result(headline: Result, measure: str) -> Result:
    """Declare the tornado of a study that has none of its own."""
    formats = {column.name: column.format for column in headline.columns}
    number_format = formats.get(measure, GENERAL)
    change_format = PROBABILITY_CHANGE if number_format in (PROBABILITY, PERCENT) else GENERAL
    return sensitivity_result("{" + MEASURE_LABEL + "}", number_format, change_format)
