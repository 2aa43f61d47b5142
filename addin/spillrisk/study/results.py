"""How a study declares its result tables and their charts.

Titles and labels may hold `{placeholders}`. A run fills them from the settings and from `Outcome.labels`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

# Excel number formats.
TEXT = "@"
GENERAL = "General"
COUNT = "#,##0"
YEAR = "0"
DATE = "yyyy-mm-dd"
RATE = "0.00E+00"
AMOUNT = "[>=100]#,##0;[>=1]0.00;0.0000"
"""A size or an expected count, not negative, of any order of magnitude down to about 0.001."""
SMALL_NUMBER = "[=0]0;[<0.001]0.00E+00;0.0000"
"""A p-value or an expected count, not negative, that may be far under 0.001."""
DECIMAL = "#,##0.000"
PROBABILITY = '[>0.999]">99.9%";[>=0.001]0.00%;0.0###%'
"""A chance, as a percentage that never rounds to 100%."""
PROBABILITY_CHANGE = "+0.00#%;-0.00#%;0%"
PERCENT = '[>=1]0.0%;[>0.999]">99.9%";0.0%'
"""A share, which is 100% only if it is the whole."""


@dataclass(frozen=True)
class Column:
    name: str
    """The column's name in Python and JSON; part of the public contract."""
    label: str
    """The heading that people read, with the unit."""
    format: str = GENERAL
    width: int = 13
    """In characters. Text does not wrap, so make a text column as wide as its longest text."""
    verdict: bool = False
    """The column passes judgement, as "met" does. Under a blocker its cells say "cannot be judged"."""


@dataclass(frozen=True)
class Series:
    y: str
    label: str = ""
    """The legend's text, after the name of the row group if the chart has `by`."""
    style: Literal["line", "dashed", "points", "line and points"] = "line"
    """Ignored by bars. A dashed series is a limit: it takes the colour of the series before it, and stays
    out of the legend if it has no label."""
    x: str | None = None
    """In place of the chart's `x`."""
    second_axis: bool = False
    """Scatter only: it is read against an axis on the right, which the chart's `y2_title` names."""


@dataclass(frozen=True)
class Chart:
    """A native Excel chart that follows its table as the table grows and shrinks.

    NaN is left as a gap, so put NaN in place of 0 for a log axis, and between the parts of a line.
    A series with no values is left out.
    """

    kind: Literal["scatter", "column", "bar", "tornado"]
    """Bars lie on their side; a tornado is bars that overlap."""
    title: str
    x: str
    """The column of x values, or of categories."""
    series: tuple[Series, ...]
    x_title: str
    y_title: str
    by: str | None = None
    """Scatter only: draw the series once for each run of rows that share this column's value."""
    log_x: bool = False
    log_y: bool = False
    same_scale: bool = False
    """A metre is as long across as up: for plans."""
    most_bars: int = 18
    """Bars on their side: the chart is tall enough to label this many rows, and its title counts any more."""
    y2_title: str = ""


@dataclass(frozen=True)
class Result:
    """A table on a sheet of its own, with its charts."""

    name: str
    """The table's defined name, and its key in Python and JSON."""
    title: str
    """The sheet's name: at most 31 characters, no placeholders."""
    description: str
    """One or two sentences above the table that say how to read it."""
    columns: tuple[Column, ...]
    method: str
    """The method and its source, for the About sheet."""
    charts: tuple[Chart, ...] = ()


@dataclass(frozen=True)
class Outcome:
    """What a study computed. Findings and rows left out go through `spillrisk.notes`."""

    answer: Sequence[str]
    """A few plain sentences for the Summary."""
    results: Mapping[str, pd.DataFrame]
    """By name, with at least the declared columns. A result that is left out is emptied."""
    remarks: Mapping[str, str] = field(default_factory=dict)
    """By result name: a sentence shown above the table, such as why it is empty."""
    labels: Mapping[str, str] = field(default_factory=dict)
    drivers: Sequence[str] = ()
    """The settings and tables that drive this answer, by name. The Summary names those that are still the
    example's or the default."""
    audit: Mapping[str, object] = field(default_factory=dict)
    """By step name: the value that the Audit sheet compares with."""
