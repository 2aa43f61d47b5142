"""A chart's frame: its kind, titles and axes. A run puts in the series."""

from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.chart.axis import ChartLines, NumericAxis, TextAxis
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.legend import Legend
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.worksheet.worksheet import Worksheet

from spillrisk.study.results import DATE, PERCENT, PROBABILITY, RATE, Chart, Result
from spillrisk.workbook.layout.styles import GREY, NAVY, RULE
from spillrisk.workbook.names import PLACEHOLDER_SERIES
from spillrisk.workbook.sizes import PLAN_SHARES, chart_cm

_TICK_FORMATS = {RATE: "0.0E+00", DATE: "yyyy", PERCENT: "0%", PROBABILITY: "[=0]0%;[<0.1]0.0####%;0%"}
_SECOND_AXIS_IDS = (30, 40)
_LOG_PERCENT_TICKS = "[<0.01]0.0#########%;0%"
_LOG_TICKS = "[<0.001]0E+00;[<1]General;#,##0"


def chart_for(chart: Chart, result: Result, sheet: Worksheet, scale: float = 1) -> BarChart | ScatterChart:
    frame = ScatterChart(scatterStyle="lineMarker") if chart.kind == "scatter" else _bars(chart)
    frame.varyColors = frame.roundedCorners = False
    frame.width, frame.height = (size * scale for size in chart_cm(chart))  # type: ignore[assignment]
    frame.title = _title(chart.title, _font(1200, NAVY, bold=True))
    frame.graphical_properties = _line(RULE)
    # Some programs drop the axes of a chart that has no series.
    frame.series.append(Series(Reference(sheet, 1, 1, 1, 1), title=PLACEHOLDER_SERIES))
    formats = {column.name: column.format for column in result.columns}
    _set_axis(frame.x_axis, chart.x_title, formats[chart.x], chart.log_x)
    _set_axis(frame.y_axis, chart.y_title, formats[chart.series[0].y], chart.log_y)
    frame.y_axis.majorGridlines = ChartLines(_line("E4E7EB"))
    frame.y_axis.tickLblPos = "nextTo"
    if chart.kind == "scatter":
        frame.x_axis.majorGridlines = ChartLines(_line("E4E7EB"))
        frame.x_axis.axPos = "b"
        frame.x_axis.crosses = frame.y_axis.crosses = "min"
    if second := [series for series in chart.series if series.second_axis]:
        frame += _second_plot(chart, formats[second[0].y], sheet)
    has_legend = chart.by or sum(each.style != "dashed" or bool(each.label) for each in chart.series) > 1
    frame.legend = Legend("b", overlay=False, txPr=_text(_font(900))) if has_legend else None
    if chart.same_scale:
        across, up = PLAN_SHARES
        inside = ManualLayout("inner", "edge", "edge", x=0.96 - across, y=0.12, w=across, h=up)
        frame.layout = Layout(inside)
    return frame


def _second_plot(chart: Chart, number_format: str, sheet: Worksheet) -> ScatterChart:
    plot = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    plot.series.append(Series(Reference(sheet, 1, 1, 1, 1), title=PLACEHOLDER_SERIES))
    _set_axis(plot.y_axis, chart.y2_title, number_format, log=False)
    plot.x_axis.axId, plot.y_axis.axId = plot.y_axis.crossAx, plot.x_axis.crossAx = _SECOND_AXIS_IDS
    plot.x_axis.delete, plot.x_axis.axPos = True, "b"
    plot.x_axis.majorGridlines = plot.y_axis.majorGridlines = None
    plot.y_axis.axPos, plot.y_axis.crosses, plot.y_axis.tickLblPos = "r", "max", "nextTo"
    return plot


def _bars(chart: Chart) -> BarChart:
    frame = BarChart(barDir="col" if chart.kind == "column" else "bar", gapWidth=50)
    frame.y_axis.axPos, frame.x_axis.axPos = ("l", "b") if chart.kind == "column" else ("b", "l")
    if chart.log_y:
        frame.x_axis.crosses = "min"
    if chart.kind != "column":
        # The table's first row goes on top, and the value axis stays at the foot.
        frame.x_axis.scaling.orientation = "maxMin"
        frame.y_axis.crosses = "max"
        frame.x_axis.tickLblSkip = 1
    if chart.kind == "tornado":
        frame.overlap = 100
    return frame


def _set_axis(axis: NumericAxis | TextAxis, title: str, number_format: str, log: bool) -> None:
    axis.delete = False
    axis.title = _title(title, _font(1000))
    axis.tickLblPos, axis.majorTickMark = "low", "out"
    log_ticks = _LOG_PERCENT_TICKS if number_format == PROBABILITY else _LOG_TICKS
    axis.number_format = log_ticks if log else _TICK_FORMATS.get(number_format, "General")
    axis.spPr, axis.txPr = _line(RULE), _text(_font(900))
    if log:
        axis.scaling.logBase = 10


def _font(hundredths: int, colour: str = GREY, bold: bool = False) -> CharacterProperties:
    return CharacterProperties(sz=hundredths, b=bold, solidFill=colour)


def _line(colour: str) -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(solidFill=colour, w=9525))


def _text(font: CharacterProperties, words: str | None = None) -> RichText:
    paragraph = Paragraph(ParagraphProperties(defRPr=font))
    paragraph.r = [] if words is None else [RegularTextRun(font, words)]
    return RichText(p=[paragraph])


def _title(words: str, font: CharacterProperties) -> Title:
    return Title(Text(rich=_text(font, words)), overlay=False)
