"""The first chapter: the answer, and what must be read with it."""

from collections.abc import Iterator

from spillrisk.report.chapters.closing import FINDINGS, MOST_LETTERS
from spillrisk.report.chapters.exhibits import lead_in, tables
from spillrisk.report.chapters.subject import Subject
from spillrisk.report.document import Block, Heading, Paragraph, shortened
from spillrisk.study.findings import MOST_CAUTIONS
from spillrisk.study.wording import counted

_MOST_SENTENCES = 20


def chapter(subject: Subject) -> Iterator[Block]:
    yield Heading("Conclusion")
    yield from _blocked(subject) if subject.stored.is_blocked else _answer(subject)


def _blocked(subject: Subject) -> Iterator[Block]:
    """A table or figure can be copied out of a report without its warning, so none is given."""
    stored = subject.stored
    yield Paragraph(shortened(stored.sentences[0], MOST_LETTERS), "Blocker")
    for finding in [each for each in stored.findings if each.blocks][1:_MOST_SENTENCES]:
        yield Paragraph(f"Also: {shortened(finding.text, MOST_LETTERS)}", "Blocker")
    yield Paragraph(
        "This report therefore draws no conclusion and gives no results. It records the inputs and the "
        "findings, so that the cause can be put right."
    )
    yield from _accepted(subject)


def _answer(subject: Subject) -> Iterator[Block]:
    first, *others = (shortened(each, MOST_LETTERS) for each in subject.stored.sentences)
    yield Paragraph(first, "Answer")
    yield from _accepted(subject)
    cautions = [each for each in subject.stored.findings if each.weight == "caution"]
    for finding in cautions[:MOST_CAUTIONS]:
        yield Paragraph(f"Caution: {shortened(finding.text, MOST_LETTERS)}", "Caution")
    if more := len(cautions[MOST_CAUTIONS:]):
        yield Paragraph(f"See “{FINDINGS}” for {counted(more, 'more caution')}.", "Caution")
    yield from (Paragraph(each, "Bullet") for each in others[:_MOST_SENTENCES])
    if more := len(others[_MOST_SENTENCES:]):
        yield Paragraph(f"The workbook's Summary has {counted(more, 'more sentence')}.", "Bullet")
    exhibit = subject.headline
    if shown := tables(subject, exhibit, at_any_length=True):
        yield lead_in(subject, exhibit)
        yield from shown


def _accepted(subject: Subject) -> Iterator[Block]:
    for finding in subject.stored.findings:
        if finding.accepted:
            yield Paragraph(
                f"Accepted blocker ({finding.name}): {shortened(finding.text, MOST_LETTERS)} "
                f"Reason for accepting it: {shortened(finding.accepted, MOST_LETTERS)}",
                "Blocker",
            )
