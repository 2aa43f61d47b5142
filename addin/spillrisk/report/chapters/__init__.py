"""What a report says, chapter by chapter."""

import datetime

from spillrisk.notes import CANNOT_BE_JUDGED
from spillrisk.report import page
from spillrisk.report.chapters import basis, closing, conclusion
from spillrisk.report.chapters.results import result_chapters
from spillrisk.report.chapters.subject import subject_of
from spillrisk.report.document import Document, shortened
from spillrisk.workbook.stored import Stored

_MOST_CM = 12.6 * page.PAGE_CM
"""This comes to 15 pages at most, with the gaps that figures and tables leave at the foot of a page."""
_TITLE_CM = 2.5


def compose(stored: Stored, file_name: str) -> Document:
    subject = subject_of(stored)
    first = list(conclusion.chapter(subject))
    # The conclusion gets the first page to itself, unless it may run over by a few lines.
    left = page.PAGE_CM - _TITLE_CM - page.height_of(first)
    front = [*first, *basis.assumptions(subject, on_new_page=left > 1), *basis.data(subject)]
    findings, record = list(closing.findings(subject)), list(closing.record(subject, file_name))
    room = _MOST_CM - _TITLE_CM - max(left, 0)
    room -= page.height_of([*front, *findings, *closing.methods(subject, ()), *record])
    results, shown = result_chapters(subject, room)
    blocks = [*front, *results, *findings, *closing.methods(subject, shown), *record]
    start = f"{CANNOT_BE_JUDGED.rstrip(':')} · " if stored.is_blocked else ""
    return Document(
        stored.study.title,
        f"{start}Report on {file_name} · {datetime.date.today().isoformat()}",
        f"{start}{shortened(file_name, 40)} · inputs {stored.digest[:8]}",
        blocks,
    )
