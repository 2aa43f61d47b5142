"""One result as tables and figures."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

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
_MOST_GROUPS, _SPARE_ROWS = 12, 2


def section(subject: Subject, exhibit: Exhibit) -> list[Block]:
    """Return a heading, how to read the result, its figures and its table; or nothing if it is empty."""
    body: list[Block] = [
        *figures(subject, exhibit),
        *([] if exhibit == subject.headline else tables(subject, exhibit)),
    ]
    if not body:
        return []
    title = exhibit.title or subject.study.result(exhibit.result).title
    return [Heading(title, 2), lead_in(subject, exhibit), *body]


def lead_in(subject: Subject, exhibit: Exhibit) -> Paragraph:
    result, stored = subject.study.result(exhibit.result), subject.stored
    remark = shortened(stored.remarks.get(result.name, ""), _MOST_IN_REMARK)
    return Paragraph(f"{stored.fill(exhibit.text or result.description)} {remark}".strip(), "Lead-in")


def figures(subject: Subject, exhibit: Exhibit) -> list[Figure]:
    result, rows = subject.study.result(exhibit.result), subject.rows(exhibit)
    charts = result.charts if exhibit.charts is None else [result.charts[at] for at in exhibit.charts]
    fill, chosen = subject.stored.fill, _chosen(subject, exhibit)
    drawn = (chart_figure(fill(each.title) + chosen, each, result, rows, exhibit, fill) for each in charts)
    return [figure for figure in drawn if figure]


def _chosen(subject: Subject, exhibit: Exhibit) -> str:
    """Say in a caption which rows it is about."""
    columns = {column.name: column for column in subject.study.result(exhibit.result).columns}
    return "".join(
        f". {subject.stored.fill(columns[name].label)}: {shortened(shown(value), MOST_IN_CELL)}"
        for name, value in exhibit.where.items()
    )


def tables(subject: Subject, exhibit: Exhibit, at_any_length: bool = False) -> list[Table]:
    result, rows = subject.study.result(exhibit.result), subject.rows(exhibit)
    declared = {column.name: column for column in result.columns}
    rows, part = _cut_short(rows, exhibit)
    if exhibit.columns is None and part and not at_any_length and figures(subject, exhibit):
        return []
    columns = [
        declared[name]
        for name in (declared if exhibit.columns is None else exhibit.columns)
        if name in rows and name not in exhibit.where and rows[name].notna().any()
    ]
    if not columns:
        return []
    texts = [
        [shortened(shown(cell, column.format), MOST_IN_CELL) for cell in rows[column.name]]
        for column in columns
    ]
    table = Table(
        (exhibit.title or result.title) + _chosen(subject, exhibit) + part,
        [subject.stored.fill(column.label) for column in columns],
        list(zip(*texts, strict=True)),
        [at for at, column in enumerate(columns) if any(map(cells.is_number, rows[column.name]))],
        result.name,
    )
    return fitted_to_page(table)


def _cut_short(rows: pd.DataFrame, exhibit: Exhibit) -> tuple[pd.DataFrame, str]:
    """Return the rows to print, and what the caption says of the rest."""
    most = exhibit.most_rows
    if exhibit.for_each in rows:
        kept = rows.groupby(exhibit.for_each, dropna=False).head(most).head(_MOST_GROUPS * most)
        part = f" ({len(kept)} of {len(rows):,} rows: up to {most} for each {exhibit.for_each})"
    else:
        kept, part = rows.head(most), f" (the first {most} of {len(rows):,} rows)"
    return (rows, "") if len(rows) <= len(kept) + _SPARE_ROWS else (kept, part)


def fitted_to_page(table: Table) -> list[Table]:
    """Split a wide table into parts. Each repeats the first columns, as many as tell the rows apart."""
    rows = [row for row in table.rows if not isinstance(row, Subheading)]
    widths = [page.least_width(name, (row[at] for row in rows)) for at, name in enumerate(table.header)]
    if sum(widths) <= TEXT_WIDTH_CM:
        return [table]
    if len(rows) == 1:
        pairs = list(zip(table.header, rows[0], strict=True))
        return [replace(table, header=["Quantity", "Value"], rows=pairs, numeric=())]
    keys = next((count for count in (1, 2) if len({tuple(row[:count]) for row in rows}) == len(rows)), 0)
    if not keys:
        numbered = [[str(number), *row] for number, row in enumerate(rows, 1)]
        numeric = [at + 1 for at in table.numeric]
        return fitted_to_page(replace(table, header=["Row", *table.header], rows=numbered, numeric=numeric))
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
