"""The last chapters: findings and limitations, methods and references, and what made the results."""

from collections.abc import Iterator, Sequence
from importlib.metadata import version

from spillrisk.notes import Finding
from spillrisk.report.chapters.subject import Subject
from spillrisk.report.document import Block, Heading, Paragraph, Table, shortened
from spillrisk.study.wording import counted

FINDINGS = "Findings and limitations"
MOST_LETTERS = 2000
"""Of a sentence. It may quote a user's text of any length."""
_LETTERS_OF_FINDINGS = 7000
_OF_ANY_STUDY = (
    "The results hold only for the inputs in this report. Nothing checks them against the real line."
)


def findings(subject: Subject) -> Iterator[Block]:
    yield Heading(FINDINGS)
    yield Heading("Findings of this run", 2)
    yield from _findings(subject.stored.findings)
    yield Heading("Limitations", 2)
    for text in (*map(subject.stored.fill, subject.outline.limitations), _OF_ANY_STUDY):
        yield Paragraph(text, "Bullet")


def _findings(found: Sequence[Finding]) -> Iterator[Block]:
    if not found:
        yield Paragraph("The run raised no blocker, caution or note.")
        return
    rows, letters = [], 0
    for finding in found:
        text = shortened(finding.text, MOST_LETTERS)
        if finding.accepted:
            text += f" Reason for accepting it: {shortened(finding.accepted, MOST_LETTERS)}"
        letters += len(text) + 60  # A row's last line is seldom full.
        if letters > _LETTERS_OF_FINDINGS and finding.weight != "blocker":
            break
        weight = "Accepted blocker" if finding.accepted else finding.weight.capitalize()
        rows.append([weight, f"{finding.name}: {text}" if finding.name else text])
    yield Paragraph(
        "A blocker stops the study from concluding, unless it is accepted with a reason. A caution should be "
        "read with the answer. A note is for the record.",
        "Lead-in",
    )
    yield Table("Findings, the most important first", ["Weight", "Finding"], rows)
    weights = [finding.weight for finding in found[len(rows) :]]
    if more := [counted(weights.count(each), f"more {each}") for each in dict.fromkeys(weights)]:
        yield Paragraph(f"The workbook has {' and '.join(more)}.")


def methods(subject: Subject, shown: Sequence[str]) -> Iterator[Block]:
    """`shown` are the results that the report holds."""
    outline, fill = subject.outline, subject.stored.fill
    if outline.methods or shown:
        yield Heading("Methods")
    yield from (Paragraph(fill(text)) for text in outline.methods)
    if results := [subject.study.result(name) for name in shown]:
        rows = [[result.title, fill(result.method)] for result in results]
        if any("SR_" in method for _, method in rows):
            yield Paragraph("A name that starts with SR_ is a worksheet function of spillrisk.", "Lead-in")
        yield Table("The method of each result", ["Result", "Method"], rows)
    if outline.references:
        yield Heading("References")
        yield from (Paragraph(text, "Reference") for text in sorted(outline.references, key=str.casefold))


def record(subject: Subject, file_name: str) -> Iterator[Block]:
    stored, seed = subject.stored, subject.inputs.settings.get("seed")
    yield Heading("Versions and digest")
    rows = [
        ["Workbook", file_name],
        ["Study", stored.study.name],
        ["Digest of the inputs", stored.digest],
        *(["Results computed by", f"{name}. {plugins}"] for name, plugins in stored.versions.items()),
        *([["Random seed", str(seed)]] if seed is not None else []),
        ["Report written by", f"spillrisk {version('spillrisk')}"],
    ]
    yield Paragraph(
        "The digest is a fingerprint of all the settings and input tables. A workbook whose About sheet "
        "shows the same digest was run with the same inputs. This report's names of sheets and settings are "
        "those of the workbook.",
        "Lead-in",
    )
    yield Table("What this report was made from", ["Item", "Value"], rows)
