"""A declared chart as a figure of the report."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from spillrisk.errors import listing
from spillrisk.report.document import Figure, printable, shortened
from spillrisk.report.figures.series import COLOURS, Trace, bands_of, traces_of
from spillrisk.report.numbers import shown
from spillrisk.study.outline import Exhibit
from spillrisk.study.results import Chart, Result, Series

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Drawing

_PLOT_CM, _TALL_CM, _BAR_CM, _LEGEND_ROW_CM = 6.5, 10.0, 0.55, 0.42
_MOST_COLUMNS = 30
_MOST_IN_NAME, _LEGEND_LETTERS = 48, 112
_KINDS = {"scatter": "A graph", "tornado": "A tornado chart", "bar": "A bar chart", "column": "A bar chart"}


@dataclass(frozen=True)
class Plot:
    """All that is needed to draw a chart."""

    chart: Chart
    """With its placeholders filled."""
    traces: Sequence[Trace]
    categories: Sequence[str]
    formats: dict[str, str]
    """By column."""
    steps: bool

    @property
    def height_cm(self) -> float:
        """Without the legend."""
        if self.chart.kind in ("bar", "tornado"):
            side_by_side = len(self.traces) if self.chart.kind == "bar" and not self.has_limits else 1
            return 1.6 + len(self.categories) * max(_BAR_CM, 0.3 * side_by_side)
        if self.chart.same_scale or any(trace.series.second_axis for trace in self.traces):
            return _TALL_CM
        return _PLOT_CM + 2 * self.steps

    @property
    def has_limits(self) -> bool:
        """Three series of bars that are an estimate between its limits are drawn as one, with a range."""
        columns = [trace.series.y for trace in self.traces]
        return len(columns) == 3 and columns[0].endswith("lower") and columns[2].endswith("upper")


def legend_columns(names: Sequence[str]) -> int:
    """Return as few columns as give the fewest rows."""
    most = max(_LEGEND_LETTERS // (max(map(len, names), default=0) + 9), 1)
    return math.ceil(len(names) / math.ceil(len(names) / most)) if names else 1


def legend_cm(names: Sequence[str]) -> float:
    return math.ceil(len(names) / legend_columns(names)) * _LEGEND_ROW_CM


def label(text: str) -> str:
    return shortened(printable(text), _MOST_IN_NAME)


def chart_figure(
    caption: str,
    chart: Chart,
    result: Result,
    table: pd.DataFrame,
    exhibit: Exhibit,
    fill: Callable[[str], str],
) -> Figure | None:
    """Return the figure, or None if there is nothing to plot."""
    formats = {column.name: column.format for column in result.columns}
    most = _MOST_COLUMNS if chart.kind == "column" else chart.most_bars
    if chart.kind != "scatter" and len(table) > most:
        caption += f" (the first {most} of {len(table):,} rows)"
        table = table.head(most)
    if chart.by in exhibit.where:  # The caption names the one group.
        chart = replace(chart, by=None)
    traces, left_out = _within_colours(list(traces_of(chart, result, table, exhibit, fill)))
    if not traces:
        return None
    if left_out:
        caption += f" (the workbook has {left_out:,} more groups)"
    if any(not (lower.name or upper.name) for lower, upper in bands_of(traces)):
        caption += ". The thin dashed lines are the lower and upper limits"
    if exhibit.criterion_at is not None and chart.kind == "scatter":
        ends = np.array(
            [min(np.nanmin(each.x) for each in traces), max(np.nanmax(each.x) for each in traces)]
        )
        level = np.full(2, exhibit.criterion_at)
        traces.append(Trace(Series(""), "", "Criterion", "#000000", ends, level, is_criterion=True))
    traces = [replace(trace, name=label(trace.name)) for trace in traces]
    titles = {name: printable(fill(getattr(chart, name))) for name in ("x_title", "y_title", "y2_title")}
    chart = replace(chart, x_title=titles["x_title"], y_title=titles["y_title"], y2_title=titles["y2_title"])
    categories = [] if chart.kind == "scatter" else [shown(cell, formats[chart.x]) for cell in table[chart.x]]
    names = list(dict.fromkeys(trace.name for trace in traces if trace.name))
    plot = Plot(chart, traces, categories, formats, exhibit.steps)
    description = (
        f"{_KINDS[chart.kind]} of {chart.y_title} against {chart.x_title}. It shows {listing(names)}."
    )
    height = plot.height_cm + (legend_cm(names) if len(names) > 1 else 0)
    return Figure(caption, description, height, partial(_draw, plot), result.name)


def _within_colours(traces: list[Trace]) -> tuple[list[Trace], int]:
    """Keep as many groups as can be told apart, and every criterion."""
    groups = list(dict.fromkeys(trace.group for trace in traces if not trace.is_criterion))
    extra = set(groups[len(COLOURS) :])
    return [trace for trace in traces if trace.group not in extra], len(extra)


def _draw(plot: Plot, drawing: "Drawing") -> None:
    from spillrisk.report.figures.plots import draw

    draw(plot, drawing)
