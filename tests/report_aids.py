"""Read a report back from its file, and hold its numbers against the workbook's stored results."""

import re
from decimal import Decimal

import docx
import lxml.html
import numpy as np
import pandas as pd
import pytest

from spillrisk.report.document import Figure, Subheading, Table
from spillrisk.report.figures.images import drawn


def blocks(document, kind):
    return [block for block in document.blocks if isinstance(block, kind)]


def text_in(path):
    if path.suffix == ".html":
        return "\n".join(lxml.html.parse(path).getroot().body.itertext())
    body = docx.Document(path).element.body
    return "\n".join("".join(each.xpath(".//w:t/text()")) for each in body.xpath(".//w:p"))


def tables_in(path):
    if path.suffix == ".html":
        tables = lxml.html.parse(path).iter("table")
        return [[[cell.text_content() for cell in row] for row in table.iter("tr")] for table in tables]
    return [
        [["".join(cell.xpath(".//w:t/text()")) for cell in row.tc_lst] for row in table.tr_lst]
        for table in docx.Document(path).element.body.tbl_lst
    ]


def tables_of(document):
    return [
        [[row.text] if isinstance(row, Subheading) else list(row) for row in (table.header, *table.rows)]
        for table in blocks(document, Table)
    ]


def reads_as(text, value):
    """Tell whether a text is the stored value, to the digits that it shows."""
    if pd.isna(value):
        return text == ""
    if isinstance(value, bool | np.bool_):
        return text == ("yes" if value else "no")
    if isinstance(value, str):
        return text == value or (text.endswith("…") and value.startswith(text[:-1]))
    match = re.fullmatch(r"([<>]?)([-+]?[\d,.]+(?:E[-+]\d+)?)(%?)", text)
    if not match:
        return False
    number = Decimal(match[2].replace(",", "")).scaleb(-2 if match[3] else 0)
    if match[1]:
        return value > number if match[1] == ">" else value < number
    return abs(value - float(number)) <= 0.500001 * 10.0 ** number.as_tuple().exponent


def check_table(table, stored):
    """Each row is a stored row, in the stored order, and each cell stands under its own column's label."""
    header, rows = table.header, table.rows
    if list(header) == ["Quantity", "Value"]:
        header, *rows = zip(*rows, strict=True)
    columns = {}
    for column in stored.study.result(table.source).columns:
        columns.setdefault(stored.fill(column.label), []).append(column.name)
    records = iter(stored.results[table.source].to_dict("records"))
    for row in rows:
        cells = [(label, text) for label, text in zip(header, row, strict=True) if label != "Row"]
        assert any(
            all(any(reads_as(text, record.get(name)) for name in columns[label]) for label, text in cells)
            for record in records
        ), (table.caption, cells)


def check_figure(figure, stored, where):
    """Each series has exactly its stored points, apart from those that a log axis cannot show."""
    table = stored.results[figure.source]
    for column, value in where.items():
        table = table[table[column] == value]
    charts = stored.study.result(figure.source).charts
    chart = max(
        (each for each in charts if figure.caption.startswith(stored.fill(each.title))),
        key=lambda each: len(each.title),
    )
    with drawn(figure) as drawing:
        if chart.kind == "scatter":
            _check_lines(drawing, chart, table)
        else:
            _check_bars(drawing.axes[0], chart, table.head(chart.most_bars))


def _check_lines(drawing, chart, table):
    for series in chart.series:
        points = table[[series.x or chart.x, series.y]].astype(float).dropna().to_numpy()
        points = points[((points[:, 0] > 0) | (not chart.log_x)) & ((points[:, 1] > 0) | (not chart.log_y))]
        lines = [line for axes in drawing.axes for line in axes.lines if line.get_gid() == series.y]
        plotted = np.vstack([np.empty((0, 2)), *(line.get_xydata() for line in lines)])
        np.testing.assert_array_equal(plotted[np.isfinite(plotted).all(axis=1)], points)


def _check_bars(axes, chart, table):
    along = int(chart.kind == "column")
    columns = [series.y for series in chart.series]
    if ranges := [each for each in axes.collections if each.get_gid() == "limits"]:
        ends = np.array(ranges[0].get_segments())[:, :, along]
        assert ends == pytest.approx(table[[columns[0], columns[2]]].to_numpy(float))
        columns = columns[1:2]
    for column in columns:
        bars = [bar for bar in axes.patches if bar.get_gid() == column]
        lengths = [bar.get_height() if along else bar.get_width() for bar in bars]
        assert lengths == pytest.approx(table[column].astype(float).tolist(), nan_ok=True)
        places = [round(bar.get_center()[1 - along]) for bar in bars if np.isfinite(bar.get_center()).all()]
        assert places == np.flatnonzero(table[column].notna()).tolist()
    names = [each.get_text().replace("\n", " ") for each in (axes.yaxis, axes.xaxis)[along].get_ticklabels()]
    assert all(reads_as(name, value) for name, value in zip(names, table[chart.x], strict=True))


def result_figures(document):
    return [figure for figure in blocks(document, Figure) if figure.source]
