"""The About sheet's table. It holds a run's findings and row counts in a form that can be read back."""

import re
from collections.abc import Sequence
from dataclasses import replace

from spillrisk.notes import Finding, Notes, RowCount, Weight
from spillrisk.workbook import names
from spillrisk.workbook.blocks import Block
from spillrisk.workbook.book import Book

LogRow = tuple[str, str, str]
"""Topic, item and detail."""

IMPORT_TOPIC, ROWS_TOPIC, VERSION_TOPIC, _REASON_TOPIC = "Import", "Rows", "Version", "Accepted"
_TOPICS: dict[Weight, str] = {"blocker": "Blocker", "caution": "Warning", "note": "Note"}
_WEIGHTS = {topic: weight for weight, topic in _TOPICS.items()}
_OF_IMPORT = re.compile(r"(Blocker|Warning|Note)(?: \(rank (-?\d+)\)| \((.+?)\))?: (.*)", re.DOTALL)
_COUNT = re.compile(r"(?:(.*): )??([\d,]+) (.*)", re.DOTALL)


def read_log(book: Book) -> list[LogRow]:
    block = Block.find(book, names.LOG)
    return [
        (str(row.get("topic")), str(row.get("item")), str(row.get("detail")))
        for row in (block.filled_rows(book).values() if block else ())
    ]


def run_log(noted: Notes) -> list[LogRow]:
    rows = [(ROWS_TOPIC, each.input, f"{each.rows:,} {each.outcome}") for each in noted.row_counts]
    for number, finding in enumerate(noted.findings, 1):
        rows.append((_TOPICS[finding.weight], finding.name or f"number {number}", finding.text))
        if finding.accepted:
            rows.append((_REASON_TOPIC, finding.name, finding.accepted))
    return rows


def findings_in(log: Sequence[LogRow]) -> list[Finding]:
    """Return the last run's findings. Those that matter most come first."""
    reasons = {name: reason for topic, name, reason in log if topic == _REASON_TOPIC}
    return [
        Finding("blocker", text, name=item, accepted=reasons.get(item, ""))
        if _WEIGHTS[topic] == "blocker"
        else Finding(_WEIGHTS[topic], text)
        for topic, item, text in log
        if topic in _WEIGHTS
    ]


def row_counts_in(log: Sequence[LogRow]) -> list[RowCount]:
    """Return what became of the rows of the imported files, and then of the tables."""
    return [
        RowCount(match[1] if topic == IMPORT_TOPIC else item, int(match[2].replace(",", "")), match[3])
        for topic, item, detail in log
        if topic in (IMPORT_TOPIC, ROWS_TOPIC) and not _OF_IMPORT.match(detail)
        if (match := _COUNT.fullmatch(detail))
    ]


def import_log(table: str, noted: Notes) -> list[LogRow]:
    details = [str(count) for count in noted.row_counts]
    for finding in noted.findings:
        if not finding.recurs:
            tag = finding.name or (f"rank {finding.rank}" if finding.rank else "")
            details.append(f"{_TOPICS[finding.weight]}{tag and f' ({tag})'}: {finding.text}")
    return [(IMPORT_TOPIC, table, detail) for detail in details]


def import_findings(log: Sequence[LogRow], table: str, remark: str = "") -> list[Finding]:
    """Return what was found when a table was imported, with `remark` after each."""
    matches = [
        _OF_IMPORT.fullmatch(detail) for topic, item, detail in log if (topic, item) == (IMPORT_TOPIC, table)
    ]
    found = [
        Finding(_WEIGHTS[each[1]], each[4], int(each[2] or 0), each[3] or "") for each in matches if each
    ]
    return [replace(finding, text=f"{finding.text} {remark}".strip()) for finding in found]
