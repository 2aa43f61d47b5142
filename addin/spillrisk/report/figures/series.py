"""What a declared chart plots: its series, with their names and colours."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle, groupby, pairwise
from typing import Any

import numpy as np
import pandas as pd

from spillrisk.arrays import Array
from spillrisk.report.numbers import shown
from spillrisk.study.outline import Exhibit
from spillrisk.study.results import Chart, Result, Series
from spillrisk.tables.values import cells
from spillrisk.xlsx import serials

# Navy, then Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#1f3a5f", "#d55e00", "#009e73", "#e69f00", "#56b4e9", "#cc79a7", "#7f7f7f", "#0072b2", "#8c6d31")


@dataclass(frozen=True)
class Trace:
    series: Series
    group: str
    name: str
    """For the legend. A confidence limit has none."""
    colour: str
    x: Array
    y: Array
    is_criterion: bool = False


def numbers_in(column: "pd.Series[Any]") -> Array:
    """Return a column with NaN for all that is not a number."""
    if pd.api.types.is_float_dtype(column) or pd.api.types.is_integer_dtype(column):
        return np.asarray(column, dtype=np.float64)
    return np.array([_number(cell) for cell in column], dtype=float)


def _number(cell: Any) -> float:
    if isinstance(cell, datetime.date) and not cells.is_blank(cell):
        return serials.to_serial(cell)
    return cell if cells.is_number(cell) else np.nan


def traces_of(
    chart: Chart, result: Result, table: pd.DataFrame, exhibit: Exhibit, fill: Callable[[str], str]
) -> Iterator[Trace]:
    """Yield each series that has points. Bars have their row's place for x."""
    labels = {column.name: fill(column.label) for column in result.columns}
    colours = cycle(COLOURS)
    for group, rows in _groups(chart, table):
        colour, styles_used = "", set[str]()
        for series in chart.series:
            if not {series.x or chart.x, series.y} <= set(rows):
                continue
            x, y = _points(chart, series, rows)
            if not (np.isfinite(x) & np.isfinite(y)).any():
                continue
            name = ": ".join(filter(None, (group, fill(series.label)))) or labels[series.y]
            if exhibit.criteria and name.startswith(exhibit.criteria):
                yield Trace(series, group, name, "#000000", x, y, is_criterion=True)
                continue
            # A group keeps one colour while its series can be told apart by their style.
            is_limit = series.style == "dashed"
            if not colour or (not is_limit and (not chart.by or series.style in styles_used)):
                colour, styles_used = next(colours), set()
            styles_used.add(series.style)
            is_named = bool(series.label) or not is_limit or len(styles_used) == 1
            yield Trace(series, group, name * is_named, colour, x, y)


def _groups(chart: Chart, table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    start = 0
    for name, rows in groupby(map(shown, table[chart.by]) if chart.by in table else [""] * len(table)):
        end = start + len(list(rows))
        yield name, table.iloc[start:end]
        start = end


def _points(chart: Chart, series: Series, rows: pd.DataFrame) -> tuple[Array, Array]:
    y = numbers_in(rows[series.y])
    x = numbers_in(rows[series.x or chart.x]) if chart.kind == "scatter" else np.arange(len(y), dtype=float)
    return (
        np.where(x > 0, x, np.nan) if chart.log_x and chart.kind == "scatter" else x,
        np.where(y > 0, y, np.nan) if chart.log_y and not series.second_axis else y,
    )


def bands_of(traces: Sequence[Trace]) -> list[tuple[Trace, Trace]]:
    """Return the pairs of dashed series that are the two limits of one estimate."""
    return [
        (lower, upper)
        for lower, upper in pairwise(traces)
        if lower.series.style == upper.series.style == "dashed"
        and lower.colour == upper.colour
        and np.array_equal(lower.x, upper.x, equal_nan=True)
    ]
