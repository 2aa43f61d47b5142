"""Update a study's chart in Excel: its titles, axis limits and series. Its other formatting stays."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from spillrisk.addresses import Area
from spillrisk.excel.native import Native
from spillrisk.workbook.book import Axis, Drawing, Line, Rows
from spillrisk.workbook.names import PLACEHOLDER_SERIES, PREFIX

_LONGEST_TEXT = 255
# The third argument of =SERIES(name, x, values, order), if it is a reference.
_VALUES = re.compile(r",((?:'(?:[^']|'')+'|[^',!]+)![^,!]+),\d+\)$")


def find_chart(sheet: Any, drawing: Drawing) -> Any:
    """Return the `xlwings.Chart`, or None if the user deleted it."""
    charts = [(chart.name, chart) for chart in sheet.charts]
    found = [chart for name, chart in charts if name == drawing.name] or [
        chart
        for name, chart in charts
        if not name.startswith(PREFIX) and drawing.known_by.fullmatch(chart.title or "")
    ]
    return found[0] if found else None


def mark_stale(chart: Any, drawing: Drawing) -> None:
    """Make the chart itself say so, if it takes any change at all."""
    with suppress(Exception):
        chart.title = _plain(f"OUT OF DATE: {drawing.title}")


def redraw(chart: Any, drawing: Drawing, cells: Callable[[Area], Any], native: Native) -> None:
    if chart.name != drawing.name:
        chart.name = drawing.name
    native.show_chart(chart, bool(drawing.lines))
    if not drawing.lines:
        return
    old_names = [series.name for series in chart.series]
    had_second_axis = any(_on_second_axis(chart, drawing))
    shown = _set_series(chart, drawing, old_names, cells, native)
    _set_axis(chart.category_axis, drawing.x_axis)
    _set_axis(chart.value_axis, drawing.y_axis)
    on_second = _on_second_axis(chart, drawing)
    if drawing.y2_axis and any(on_second):
        if not had_second_axis:  # Excel drops the axis and its title with its last series.
            chart.secondary_value_axis.title = _plain(drawing.y2_axis.title)
        _set_axis(chart.secondary_value_axis, drawing.y2_axis)
    if chart.legend.visible and [name for name, _ in shown] != old_names:
        # A legend has the series of the second axis last.
        in_order = sorted(zip(on_second, shown, strict=True), key=lambda pair: pair[0])
        _set_legend(chart, [is_listed for _, (_, is_listed) in in_order], native)
    chart.title = _plain(drawing.title)


def _set_series(
    chart: Any, drawing: Drawing, old_names: list[str], cells: Callable[[Area], Any], native: Native
) -> list[tuple[str, bool]]:
    """A series that is still wanted keeps its looks. Return each one's name, and whether it is listed."""

    def read(cell: Area) -> Rows:
        return [[cells(cell).value]]

    new, shown, unwanted = list(drawing.lines), [], []
    for number, name in enumerate(old_names, 1):
        series = chart.series(number)
        if line := next((line for line in new if _plain(line.name) == name), None):
            new.remove(line)
            native.point_series(series, cells(line.x), cells(line.y))
            shown.append((name, line.in_legend))
        # The placeholder may have no values, and then Excel may give no formula.
        elif name != PLACEHOLDER_SERIES and drawing.is_users(name, _values_of(series, native), read):
            shown.append((name, True))
        else:
            unwanted.append(number)
    for number, line in enumerate(new, len(old_names) + 1):
        native.add_series(chart)
        series = chart.series(number)
        native.point_series(series, cells(line.x), cells(line.y))
        series.name = _plain(line.name)
        if drawing.y2_axis:
            series.axis_group = "secondary" if line.second_axis else "primary"
        _set_looks(series, line, native)
        shown.append((_plain(line.name), line.in_legend))
    # Last, because Excel forgets the axes of a chart that is left with no series.
    for number in reversed(unwanted):
        native.delete_series(chart.series(number))
    return shown


def _on_second_axis(chart: Any, drawing: Drawing) -> list[bool]:
    return [bool(drawing.y2_axis) and series.axis_group == "secondary" for series in chart.series]


def _values_of(series: Any, native: Native) -> str:
    formula = native.series_formula(series)
    return found[1] if (found := _VALUES.search(formula)) else formula


def _set_looks(series: Any, line: Line, native: Native) -> None:
    colour = tuple(bytes.fromhex(line.colour))
    if not series.chart_type.startswith(("xy_scatter", "line")):
        series.fill_color = colour
        return
    series.line_color = colour
    if line.style in ("dashed", "points"):
        native.break_line(series, dashed=line.style == "dashed")
    if "points" in line.style:
        series.set(
            marker_style="circle",
            marker_size=5,
            marker_foreground_color=colour,
            marker_background_color=colour,
        )
    else:
        series.marker_style = "none"


def _set_axis(shown: Any, axis: Axis) -> None:
    if shown.title not in (None, _plain(axis.title)):
        shown.title = _plain(axis.title)
    if axis.limits:
        low, high = axis.limits
        # Excel refuses a minimum above the maximum, even for a moment.
        if low >= shown.maximum_scale:
            shown.maximum_scale = high
        shown.minimum_scale, shown.maximum_scale = low, high


def _set_legend(chart: Any, listed: list[bool], native: Native) -> None:
    """A deleted entry comes back only with a new legend."""
    position = chart.legend.position
    chart.legend.visible = False
    chart.legend.position = position or "bottom"
    for number in range(len(listed), 0, -1):
        if not listed[number - 1]:
            native.delete_from_legend(chart, number)


def _plain(text: str) -> str:
    """Excel takes a title or a name that starts with = for a formula."""
    return (f" {text}" if text.startswith("=") else text)[:_LONGEST_TEXT]
