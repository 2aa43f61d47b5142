"""Work out what a declared chart shows for a result's rows: its series, colours and axis limits."""

import math
import re
from collections.abc import Iterator
from itertools import cycle, groupby

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.addresses import MOST_ROWS
from spillrisk.arrays import Array
from spillrisk.study.placeholders import Filler, pattern_of
from spillrisk.study.results import DATE, PROBABILITY, SMALL_NUMBER, YEAR, Chart, Result
from spillrisk.workbook.blocks import Block
from spillrisk.workbook.book import Axis, Drawing, Line
from spillrisk.workbook.sizes import CHART_CM, PLAN_SHARES, SIDEWAYS

# Navy, then Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = (
    "1F3A5F",
    "D55E00",
    "009E73",
    "E69F00",
    "56B4E9",
    "CC79A7",
    "7F7F7F",
    "0072B2",
    "8C6D31",
    "000000",
)
_MOST_SERIES = 255
_MOST_DECADES = 12

Limits = tuple[float, float] | None


def drawing_of(
    chart: Chart, result: Result, table: pd.DataFrame, block: Block, fill: Filler, sheet: str, name: str
) -> Drawing:
    title = fill(chart.title)
    if chart.kind in SIDEWAYS and len(table) > chart.most_bars:
        title += f" (the first {chart.most_bars} of {len(table):,} rows)"
        table = table.head(chart.most_bars)
    drawn = list(_lines(chart, result, table, block, fill))
    if len(drawn) > _MOST_SERIES:
        notes.warn(
            f"The chart on {sheet} shows only its first {_MOST_SERIES} series, the most that Excel draws."
        )
    x_limits: Limits = None
    y_limits: Limits = None
    y2_limits: Limits = None
    if second := [y for line, _, y in drawn if line.second_axis]:
        y2_limits = _round_limits(min(map(np.min, second)), max(map(np.max, second)))
    if drawn:
        x = np.concatenate([x for _, x, _ in drawn])
        y = np.concatenate([y for line, _, y in drawn if not line.second_axis] or second)
        formats = {column.name: column.format for column in result.columns}
        if chart.kind == "scatter" and formats[chart.x] != DATE:
            # Over fewer years than this, the ticks would fall on half years.
            last = max(x.max(), x.min() + 6) if formats[chart.x] == YEAR else x.max()
            x_limits = _decades(x) if chart.log_x else _round_limits(x.min(), last)
        if chart.log_y:
            y_limits = _decades(y, as_bars=chart.kind != "scatter")
        elif chart.kind == "scatter" or formats[chart.series[0].y] in (PROBABILITY, SMALL_NUMBER):
            y_limits = _round_limits(min(y.min(), 0), y.max())  # Left alone, a chance runs to 1.2.
        if chart.same_scale:
            x_limits, y_limits = _same_scale(x, y)
    return Drawing(
        sheet,
        name,
        title_pattern(chart),
        title,
        Axis(fill(chart.x_title), x_limits),
        Axis(fill(chart.y_title), y_limits),
        tuple(line for line, _, _ in drawn[:_MOST_SERIES]),
        tuple(block.cells(column, 0, 0)._replace(bottom=MOST_ROWS) for column in block.columns),
        Axis(fill(chart.y2_title), y2_limits) if any(series.second_axis for series in chart.series) else None,
    )


def title_pattern(chart: Chart) -> re.Pattern[str]:
    """Return a pattern that matches the chart's title after any run."""
    return pattern_of(chart.title + "{more}" * (chart.kind in SIDEWAYS))


def _groups(chart: Chart, table: pd.DataFrame) -> Iterator[tuple[object, slice]]:
    start = 0
    for value, rows in groupby(table[chart.by].fillna("") if chart.by else [""] * len(table)):
        end = start + len(list(rows))
        yield value, slice(start, end)
        start = end


def _numbers(column: "pd.Series[float]") -> Array:
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    return np.where(column.isna(), np.nan, numbers)


def _lines(
    chart: Chart, result: Result, table: pd.DataFrame, block: Block, fill: Filler
) -> Iterator[tuple[Line, Array, Array]]:
    """Yield each series that has points, with their x and y."""
    labels = {column.name: fill(column.label) for column in result.columns}
    drawn = {chart.x, *(name for series in chart.series for name in (series.x, series.y) if name)}
    numbers = {name: _numbers(table[name]) for name in drawn}
    colours = cycle(_COLOURS)
    groups = list(_groups(chart, table))
    for group, rows in groups:
        colour, styles_used = "", set[str]()
        for series in chart.series:
            x_name = series.x or chart.x
            x, y = numbers[x_name][rows], numbers[series.y][rows]
            shown = np.isfinite(y) & (np.isfinite(x) | (chart.kind != "scatter"))
            if not shown.any() or not {x_name, series.y} <= set(block.columns):
                continue
            # A group keeps one colour while its series can be told apart by their style.
            is_limit = series.style == "dashed"
            if not colour or (not is_limit and (len(groups) == 1 or series.style in styles_used)):
                colour, styles_used = next(colours), set()
            styles_used.add(series.style)
            ends = np.flatnonzero(shown)[[0, -1]] if chart.kind == "scatter" else (0, len(y) - 1)
            first, last = (rows.start + int(end) for end in ends)
            own_name = fill(series.label) or (labels[series.y] if is_limit or not chart.by else "")
            name = ": ".join(filter(None, (fill.format_field(group, ""), own_name))) or labels[series.y]
            areas = block.cells(x_name, first, last), block.cells(series.y, first, last)
            line = Line(
                name, *areas, series.style, colour, bool(series.label) or not is_limit, series.second_axis
            )
            yield line, x[shown], y[shown]


def _round_limits(low: float, high: float) -> Limits:
    span = high - low or abs(high) or 1.0
    decade = 10.0 ** math.floor(math.log10(span / 8))
    step = next(decade * times for times in (1, 2, 5, 10) if span / (decade * times) <= 8)
    first = math.floor(low / step + 1e-9)
    return first * step, max(math.ceil(high / step - 1e-9), first + 1) * step


def _decades(values: Array, as_bars: bool = False) -> Limits:
    positive = values[values > 0]
    if not len(positive):
        return 1, 10
    high = math.ceil(math.log10(positive.max()) - 1e-9)
    # A bar that ends where the axis starts would not show.
    low = min(math.floor(math.log10(positive.min()) + (-1e-9 if as_bars else 1e-9)), high - 1)
    return 10.0 ** max(low, high - _MOST_DECADES), 10.0**high


def _same_scale(x: Array, y: Array) -> tuple[Limits, Limits]:
    across, up = (size * share for size, share in zip(CHART_CM, PLAN_SHARES, strict=True))
    per_cm = max(np.ptp(x) / across, np.ptp(y) / up, 1 / up) * 1.05
    # Axes start on round numbers, so that their ticks are round too.
    step = 10.0 ** math.floor(math.log10(per_cm * up / 2))
    spans = [(values.min() + values.max()) / 2 - per_cm * cm / 2 for values, cm in ((x, across), (y, up))]
    left, bottom = (math.floor(start / step) * step for start in spans)
    per_cm = max(per_cm, (x.max() - left) * 1.03 / across, (y.max() - bottom) * 1.03 / up)
    return (left, left + per_cm * across), (bottom, bottom + per_cm * up)
