"""Lines and bars, with matplotlib."""

import math
import textwrap
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure as Drawing
from matplotlib.lines import Line2D

from spillrisk.report.document import printable
from spillrisk.report.figures.charts import Plot, legend_columns
from spillrisk.report.figures.series import COLOURS, Trace, bands_of
from spillrisk.report.numbers import shown
from spillrisk.study.results import DATE, YEAR

Legend = dict[str, Any]
"""What stands for each name."""

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOOKS: dict[str, dict[str, Any]] = {
    "line": {},
    "dashed": {"linestyle": (0, (4, 2)), "linewidth": 0.8},
    "points": {"linestyle": "none", "marker": "o"},
    "line and points": {"marker": "o"},
}
_CRITERIA_DASHES = ((0, (7, 2)), (0, (7, 2, 1, 2)), (0, (1, 1.5)), (0, (3, 2)))
_MARKS: tuple[dict[str, Any], ...] = ({"marker": "v", "markersize": 7, "markeredgecolor": "black"}, {})
"""For things that stand on a profile, such as valves."""
_MOST_DECADES = 8
_MOST_BANDS = 3
_LETTERS_ACROSS, _LETTERS_PER_CM = 95, 6


def draw(plot: Plot, drawing: Drawing) -> None:
    legend = _panels(plot, drawing) if plot.chart.kind == "scatter" else _bars(plot, drawing.add_subplot())
    if len(legend) > 1:
        add_legend(drawing, legend)


def add_legend(drawing: Drawing, legend: Legend) -> None:
    names = list(legend)
    # matplotlib would pass over a name that starts with an underscore, so the names are put in afterwards.
    box = drawing.legend(
        list(legend.values()), ["-"] * len(names), loc="outside lower center", ncols=legend_columns(names)
    )
    for text, name in zip(box.get_texts(), names, strict=True):
        text.set_text(name)
    for handle in box.legend_handles:
        if isinstance(handle, Line2D):
            handle.set_markersize(max(handle.get_markersize(), 3))


def _panels(plot: Plot, drawing: Drawing) -> Legend:
    """A second axis gets a panel of its own below the first, where two scales cannot be mixed up."""
    chart, legend = plot.chart, Legend()
    is_second = sorted({trace.series.second_axis for trace in plot.traces})
    panels = drawing.subplots(len(is_second), sharex=True, squeeze=False)[:, 0]
    for axes, second in zip(panels, is_second, strict=True):
        traces = [trace for trace in plot.traces if trace.series.second_axis == second]
        is_log = chart.log_y and not second
        axes.set(
            xscale="log" if chart.log_x else "linear", yscale="log" if is_log else "linear", xmargin=0.02
        )
        legend |= _lines(plot, axes, traces)
        title = chart.y2_title if second else chart.y_title
        _set_axis(axes.yaxis, title, plot.formats[traces[0].series.y], _letters_up(plot, len(panels)))
        axes.grid(True)
        if chart.same_scale:
            axes.set_aspect("equal", "datalim")
        elif not second:
            _set_range(axes, traces, is_log)
        if plot.steps:
            _close_steps(axes, traces)
    _set_axis(panels[-1].xaxis, chart.x_title, plot.formats[chart.x], _LETTERS_ACROSS)
    return legend


def _lines(plot: Plot, axes: Axes, traces: Sequence[Trace]) -> Legend:
    legend, dashes, marks = Legend(), cycle(_CRITERIA_DASHES), cycle(_MARKS)
    for at, trace in enumerate(traces):
        look = {"linestyle": next(dashes)} if trace.is_criterion else _LOOKS[trace.series.style]
        if trace.series.second_axis and trace.series.style == "points":
            look = look | next(marks)
        if np.isfinite(trace.y).sum() == 1 and "marker" not in look:
            look = look | {"marker": "o" if trace.name else "_"}
        (line,) = axes.plot(
            trace.x,
            trace.y,
            color=trace.colour,
            # The stored points are the outer corners: those that are judged against a criterion.
            drawstyle="steps-pre" if plot.steps and not trace.is_criterion else "default",
            gid=trace.series.y,
            zorder=2.2 if trace.series.style == "points" else 2.1 if at == 0 else 2,
            markeredgewidth=0.6,
            **look,
        )
        if trace.name:
            legend.setdefault(trace.name, line)
    _shade_limits(plot, axes, traces)
    return legend


def _shade_limits(plot: Plot, axes: Axes, traces: Sequence[Trace]) -> None:
    bands = bands_of(traces)
    look: dict[str, Any] = {"alpha": 0.12, "linewidth": 0, "step": "pre" if plot.steps else None}
    for lower, upper in bands if len(bands) <= _MOST_BANDS else ():
        axes.fill_between(lower.x, lower.y, upper.y, color=lower.colour, **look)


def _set_range(axes: Axes, traces: Sequence[Trace], is_log: bool) -> None:
    low, high = min(np.nanmin(each.y) for each in traces), max(np.nanmax(each.y) for each in traces)
    if is_log:
        top = math.ceil(math.log10(high) - 1e-9)
        bottom = max(min(math.floor(math.log10(low) - 1e-9), top - 1), top - _MOST_DECADES)
        axes.set_ylim(10.0**bottom, 10.0**top * 1.15)
    elif low >= 0:
        axes.set_ylim(-0.015 * high, high * 1.05 or 1)  # A line at 0 stays clear of the axis.


def _close_steps(axes: Axes, traces: Sequence[Trace]) -> None:
    """Beyond the largest count, the curve falls to nothing."""
    for trace in traces:
        if trace.name and not trace.is_criterion:
            last = np.flatnonzero(np.isfinite(trace.x) & np.isfinite(trace.y))[-1]
            axes.vlines(trace.x[last], axes.get_ylim()[0], trace.y[last], color=trace.colour)


def _bars(plot: Plot, axes: Axes) -> Legend:
    chart, legend = plot.chart, Legend()
    upright = chart.kind == "column"
    has_limits = plot.has_limits
    bars = plot.traces[1:2] if has_limits else plot.traces
    side_by_side = 1 if chart.kind == "tornado" else len(bars)
    width = 0.7 / side_by_side
    axes.set(**{"yscale" if upright else "xscale": "log" if chart.log_y else "linear"})
    for at, (trace, colour) in enumerate(zip(bars, cycle(COLOURS))):
        places = trace.x + (at % side_by_side - (side_by_side - 1) / 2) * width
        # Where both ends of a swing lie on one side, the second bar must not hide the first.
        thick = np.where((chart.kind == "tornado" and at > 0) & (trace.y * bars[0].y > 0), width / 2, width)
        colour = "#8fa9c9" if has_limits else colour
        legend[trace.name] = (axes.bar if upright else axes.barh)(
            places, trace.y, thick, color=colour, gid=trace.series.y
        )
    if has_limits:
        lower, upper = plot.traces[0], plot.traces[2]
        floor = np.nanmin([*lower.y, *bars[0].y]) / 3 if chart.log_y else np.nan  # For a lower limit of 0.
        legend[f"From “{lower.name}” to “{upper.name}”"] = (axes.vlines if upright else axes.hlines)(
            lower.x, np.where(np.isnan(lower.y), floor, lower.y), upper.y, color=COLOURS[0], gid="limits"
        )
    names, values = (axes.xaxis, axes.yaxis) if upright else (axes.yaxis, axes.xaxis)
    _set_axis(
        values,
        chart.y_title,
        plot.formats[bars[0].series.y],
        _letters_up(plot) if upright else _LETTERS_ACROSS,
    )
    values.grid(True)
    if upright:
        _name_columns(axes, plot)
    else:
        names.set_ticks(range(len(plot.categories)), [_wrapped(each, 44, 2) for each in plot.categories])
        axes.set_ylim(len(plot.categories) - 0.4, -0.6)
    names.set_tick_params(length=0)
    if chart.kind == "tornado":
        axes.axvline(0, color="#222222", linewidth=0.8)
        axes.use_sticky_edges = False
    return legend


def _name_columns(axes: Axes, plot: Plot) -> None:
    room = _LETTERS_ACROSS // len(plot.categories)
    places = range(len(plot.categories))
    if all(len(word) <= room for each in plot.categories for word in each.split()):
        axes.set_xticks(places, [_wrapped(each, room, 3) for each in plot.categories])
    else:
        axes.set_xticks(places, [_wrapped(each, 20, 1) for each in plot.categories], rotation=45, ha="right")
    axes.set_xlabel(_wrapped(plot.chart.x_title, _LETTERS_ACROSS, 2))


def _letters_up(plot: Plot, panels: int = 1) -> int:
    return round((plot.height_cm - 1) / panels * _LETTERS_PER_CM)


def _wrapped(text: str, letters: int, most_lines: int) -> str:
    return textwrap.fill(printable(text), max(letters, 2), max_lines=most_lines, placeholder="…")


def _set_axis(axis: Axis, title: str, number_format: str, letters: int) -> None:
    axis.set_label_text(_wrapped(title, letters, 3))
    is_log = axis.get_scale() == "log"
    if number_format == YEAR and not is_log:
        axis.set_major_locator(ticker.MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    if is_log:
        axis.set_major_locator(ticker.LogLocator(numticks=12))
        axis.set_minor_locator(ticker.LogLocator(subs=(2, 5), numticks=12))
        axis.set_minor_formatter(lambda value, _: _tick(value, axis, number_format) * _is_short(axis))
    axis.set_major_formatter(lambda value, _: _tick(value, axis, number_format))


def _is_short(axis: Axis) -> bool:
    """Within about one power of ten, a log axis needs numbers between the powers too."""
    low, high = sorted(axis.get_view_interval())
    return bool(high / low < 30)


def _tick(value: float, axis: Axis, number_format: str) -> str:
    if number_format == DATE:
        return shown(value, DATE) if value >= 1 else ""
    if number_format == YEAR:
        return f"{value:g}"
    low, high = sorted(axis.get_view_interval())
    is_log, largest = axis.get_scale() == "log", max(abs(low), abs(high))
    if abs(value) < largest * 1e-12 and not is_log:
        return "0"
    smallest = low if is_log else largest
    if "%" in number_format and smallest >= 1e-6:
        text = f"{np.format_float_positional(value * 100, 6, fractional=False, trim='-')}%"
    elif smallest < 1e-3 or largest > 1e8:
        digits, power = f"{value:.5e}".split("e")
        text = f"{float(digits):g}×10{str(int(power)).translate(_SUPERSCRIPTS)}"
        text = text.removeprefix("1×") if is_log else text
    else:
        text = f"{value:,.10g}"
    return text.replace("-", "−")
