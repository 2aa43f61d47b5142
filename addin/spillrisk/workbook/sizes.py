"""Sizes that the layout and the run must agree on. Widths are in characters, heights in points."""

import textwrap
from collections.abc import Sequence

from spillrisk.study.results import Chart, Column, Result

LINE_POINTS = 15
MOST_POINTS = 409
PAGE_WIDTH = 100
PADDING = 2
USUAL_WIDTH = 8.43
GAP_WIDTH, CHART_WIDTH = 2, 88
_NARROW_TABLE = 45
_VERDICT_WIDTH = len("cannot be judged")
CHART_CM = (16.0, 9.5)
SIDEWAYS = ("bar", "tornado")
PLAN_SHARES = (0.82, 0.62)
"""The share of a plan's width and height that lies inside its axes."""
LOG_COLUMNS = (
    Column("topic", "Topic", width=16),
    Column("item", "Item", width=26),
    Column("detail", "Detail", width=90),
)
FINDINGS_COLUMNS = (
    Column("weight", "Weight", width=16),
    Column("finding", "Finding", width=80),
    Column("name", "Blocker's name", width=20),
    Column("reason", "Reason for accepting it", width=34),
)
CONTENTS_WIDTHS = (28, 84, 40)
# A column's width counts digits, and the average letter of a sentence is a little narrower than one.
_LETTERS_PER_DIGIT = 1.1


def lines_of(text: str, width: float) -> int:
    letters = max(int((width - 1) * _LETTERS_PER_DIGIT), 1)
    return sum(max(len(textwrap.wrap(line, letters)), 1) for line in text.split("\n"))


def height_of(text: str, width: float) -> float:
    """Return the height of wrapped text. Spreadsheets do not fit a row to a merged cell by themselves."""
    return min(lines_of(text, width) * LINE_POINTS + 3, MOST_POINTS)


def page_widths(columns: Sequence[Column]) -> list[float]:
    """Return the columns' widths, and that of one more if they do not fill the page."""
    widths: list[float] = [max(column.width, _VERDICT_WIDTH * column.verdict) + PADDING for column in columns]
    return [*widths, PAGE_WIDTH - sum(widths)] if sum(widths) < PAGE_WIDTH - 1 else widths


def has_charts_beside(result: Result) -> bool:
    """Charts go above their table, unless it is so narrow that both fit on the first screen."""
    return bool(result.charts) and sum(column.width + PADDING for column in result.columns) <= _NARROW_TABLE


def sheet_widths(result: Result) -> list[float]:
    """Return the widths of a result's columns, and of those that hold its charts."""
    if not has_charts_beside(result):
        return page_widths(result.columns)
    return [*page_widths(result.columns)[: len(result.columns)], GAP_WIDTH, CHART_WIDTH]


def chart_cm(chart: Chart) -> tuple[float, float]:
    width, height = CHART_CM
    return width, max(height, 3.5 + 0.45 * chart.most_bars) if chart.kind in SIDEWAYS else height
