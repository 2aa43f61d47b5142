"""Plan the findings: their lines on the Summary, the Findings sheet, and the About sheet's table."""

from collections.abc import Sequence

import pandas as pd

from spillrisk import notes
from spillrisk.notes import Finding
from spillrisk.study.findings import shown_with_answer
from spillrisk.study.results import Column
from spillrisk.workbook import names, sizes
from spillrisk.workbook.blocks import plan_block
from spillrisk.workbook.edits import Edits
from spillrisk.workbook.log import LogRow
from spillrisk.workbook.record import Record

_NO_FINDINGS = ("", "This run has no findings.", "", "")


def plan_findings(edits: Edits, record: Record, findings: Sequence[Finding], page_width: float) -> None:
    has_sheet = edits.book.named(names.FINDINGS) is not None
    lines = shown_with_answer(findings, f"on the {'Findings' if has_sheet else 'About'} sheet")
    edits.write_text(names.WARNINGS, "\n".join(lines), page_width)
    rows = [
        ("accepted blocker" if each.accepted else each.weight, each.text, each.name, each.accepted)
        for each in findings
    ]
    _plan_texts(edits, record, names.FINDINGS, sizes.FINDINGS_COLUMNS, rows or [_NO_FINDINGS], "Findings")


def plan_log(edits: Edits, record: Record, rows: Sequence[LogRow]) -> None:
    _plan_texts(edits, record, names.LOG, sizes.LOG_COLUMNS, rows, "About")


def _plan_texts(
    edits: Edits,
    record: Record,
    name: str,
    columns: Sequence[Column],
    rows: Sequence[Sequence[str]],
    sheet: str,
) -> None:
    table = pd.DataFrame(
        [[text or None for text in row] for row in rows], columns=[each.name for each in columns]
    )
    with notes.collect():  # It is too late for another finding.
        block = plan_block(edits, name, table, record.rows.get(name), f"the {sheet} sheet's table")
    if block is None:
        return
    record.rows[name] = len(table)
    for number, row in enumerate(rows, block.area.top + 1):
        height = max(map(sizes.height_of, row, (column.width for column in columns)))
        edits.later(edits.book.set_height, block.area.sheet, number, height)
