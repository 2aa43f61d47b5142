"""One result as tables and figures."""

from collections.abc import Sequence
from dataclasses import replace

from spillrisk.report import page
from spillrisk.report.chapters.subject import Subject
from spillrisk.report.document import (
    TEXT_WIDTH_CM,
    Block,
    Figure,
    Heading,
    Paragraph,
    Subheading,
    Table,
    shortened,
)
from spillrisk.report.figures.charts import chart_figure
from spillrisk.report.numbers import shown
from spillrisk.study.outline import Exhibit
from spillrisk.tables.values import cells

MOST_IN_CELL = 160
_MOST_IN_REMARK = 800


def section(subject: Subject, exhibit: Exhibit) -> list[Block]:
    """Return a heading, how to read the result, its figures and its table; or nothing if it is empty."""
    body: list[Block] = [
        *figures(subject, exhibit),
        *([] if exhibit == subject.headline else tables(subject, exhibit)),
    ]
    if not body:
        return []
    return [Heading(subject.study.result(exhibit.result).title, 2), lead_in(subject, exhibit), *body]


def lead_in(subject: Subject, exhibit: Exhibit) -> Paragraph:
    result, stored = subject.study.result(exhibit.result), subject.stored
    remark = shortened(stored.remarks.get(result.name, ""), _MOST_IN_REMARK)
    return Paragraph(f"{stored.fill(exhibit.text or result.description)} {remark}".strip(), "Lead-in")


def figures(subject: Subject, exhibit: Exhibit) -> list[Figure]:
    result, rows = subject.study.result(exhibit.result), subject.rows(exhibit)
    charts = result.charts if exhibit.charts is None else [result.charts[at] for at in exhibit.charts]
    drawn = (chart_figure(chart, result, rows, exhibit, subject.stored.fill) for chart in charts)
    return [figure for figure in drawn if figure]


def tables(subject: Subject, exhibit: Exhibit, at_any_length: bool = False) -> list[Table]:
    result, rows = subject.study.result(exhibit.result), subject.rows(exhibit)
    is_long = len(rows) > exhibit.most_rows
    if exhibit.columns is None and is_long and not at_any_length and figures(subject, exhibit):
        return []
    rows, declared = rows.head(exhibit.most_rows), {column.name: column for column in result.columns}
    columns = [
        declared[name]
        for name in (declared if exhibit.columns is None else exhibit.columns)
        if name in rows and rows[name].notna().any()
    ]
    if not columns:
        return []
    texts = [
        [shortened(shown(cell, column.format), MOST_IN_CELL) for cell in rows[column.name]]
        for column in columns
    ]
    total = len(subject.stored.results[result.name])
    part = f" ({'the first ' * (not exhibit.where)}{len(rows)} of the {total:,} rows in the workbook)"
    table = Table(
        result.title + part * (len(rows) < total),
        [subject.stored.fill(column.label) for column in columns],
        list(zip(*texts, strict=True)),
        [at for at, column in enumerate(columns) if any(map(cells.is_number, rows[column.name]))],
        result.name,
    )
    return fitted_to_page(table)


def fitted_to_page(table: Table) -> list[Table]:
    """Split a wide table into parts. Each repeats the first columns, as many as tell the rows apart."""
    rows = [row for row in table.rows if not isinstance(row, Subheading)]
    widths = [page.least_width(name, (row[at] for row in rows)) for at, name in enumerate(table.header)]
    if sum(widths) <= TEXT_WIDTH_CM:
        return [table]
    if len(rows) == 1:
        pairs = list(zip(table.header, rows[0], strict=True))
        return [replace(table, header=["Quantity", "Value"], rows=pairs, numeric=[1])]
    keys = next((count for count in (1, 2) if len({tuple(row[:count]) for row in rows}) == len(rows)), 3)
    room, rest = TEXT_WIDTH_CM - sum(widths[:keys]), sum(widths[keys:])
    even = rest / (rest // room + 1)
    parts: list[list[int]] = [[]]
    for at in range(keys, len(widths)):
        used = sum(widths[each] for each in parts[-1])
        if parts[-1] and (used + widths[at] > room or used >= even):
            parts.append([])
        parts[-1].append(at)
    return [
        _only(table, rows, [*range(keys), *part], f"{table.caption}, part {number} of {len(parts)}")
        for number, part in enumerate(parts, 1)
    ]


def _only(table: Table, rows: Sequence[Sequence[str]], columns: list[int], caption: str) -> Table:
    return Table(
        caption,
        [table.header[at] for at in columns],
        [[row[at] for at in columns] for row in rows],
        [place for place, at in enumerate(columns) if at in table.numeric],
        table.source,
    )
