"""Findings and row counts, passed from where they arise to whoever shows them.

A finding has a weight. A note is for the record. A caution should be read with the answer. A blocker says
that the inputs may move the answer by more than its confidence interval, or turn the verdict.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from spillrisk.errors import InputNote, InputWarning

Weight = Literal["note", "caution", "blocker"]
WEIGHTS: tuple[Weight, ...] = ("blocker", "caution", "note")
CANNOT_BE_JUDGED = "This cannot be judged:"


@dataclass(frozen=True)
class Finding:
    weight: Weight
    text: str
    """For a blocker: the cause, then the cure."""
    rank: int = 0
    """Among findings of one weight, the highest rank comes first."""
    name: str = ""
    """What a user calls a blocker in order to accept it."""
    accepted: str = ""
    """The reason that was given for accepting a blocker."""
    case: str = ""
    """The alternative that has no verdict because of this."""
    recurs: bool = False
    """It is raised again whenever the table's sheet is read, so an import need not keep it."""

    @property
    def blocks(self) -> bool:
        return self.weight == "blocker" and not self.accepted

    def __str__(self) -> str:
        if self.accepted:
            return f"Accepted blocker {self.name}: {self.text} Reason for accepting it: {self.accepted}"
        start = {"blocker": CANNOT_BE_JUDGED, "caution": "Warning:", "note": "Note:"}[self.weight]
        return f"{start} {self.text}"


class RowCount(NamedTuple):
    """What became of some rows of an input."""

    input: str
    rows: int
    outcome: str

    @property
    def is_left_out(self) -> bool:
        return self.outcome.startswith("left out")

    def __str__(self) -> str:
        return f"{self.input}: {self.rows:,} {self.outcome}"


@dataclass
class Notes:
    warnings: list[str] = field(default_factory=list)
    """The text of every finding, whatever its weight, in the order that they arose."""
    row_counts: list[RowCount] = field(default_factory=list)
    by_text: dict[str, Finding] = field(default_factory=dict)
    """A text that is not here is a caution."""
    accepted: dict[str, str] = field(default_factory=dict)
    """The reason for each accepted blocker, by its name."""

    def add(self, finding: Finding) -> None:
        """Keep a finding. A text that comes twice is kept once, with the greater weight."""
        if finding.text not in self.warnings:
            self.warnings.append(finding.text)
        elif _order(self._finding(finding.text)) <= _order(finding):
            return
        self.by_text[finding.text] = finding

    def _finding(self, text: str) -> Finding:
        found = self.by_text.get(text) or Finding("caution", text)
        reason = self.accepted.get(found.name) if found.weight == "blocker" else None
        return replace(found, accepted=reason) if reason else found

    @property
    def findings(self) -> list[Finding]:
        """Those that matter most come first."""
        return sorted(map(self._finding, self.warnings), key=_order)

    @property
    def cautions(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.weight == "caution"]

    @property
    def blockers(self) -> list[Finding]:
        """Those that are not accepted."""
        return [finding for finding in self.findings if finding.blocks]


def _order(finding: Finding) -> tuple[int, bool, int]:
    return WEIGHTS.index(finding.weight), bool(finding.accepted), -finding.rank


_current: ContextVar[Notes | None] = ContextVar("notes", default=None)


@contextmanager
def collect() -> Iterator[Notes]:
    """Gather the notes made inside, and keep them from any outer collector. `replay` passes them on."""
    outer = _current.get()
    notes = Notes(accepted=dict(outer.accepted) if outer else {})
    token = _current.set(notes)
    try:
        yield notes
    finally:
        _current.reset(token)


def record(finding: Finding) -> None:
    """Give a finding to the collector. With none, it is raised as a Python warning."""
    if (notes := _current.get()) is not None:
        notes.add(finding)
    elif finding.weight == "note":
        warnings.warn(finding.text, InputNote, stacklevel=3)
    else:
        warnings.warn(str(finding) if finding.weight == "blocker" else finding.text, InputWarning, 3)


def note(message: str, *, recurs: bool = False) -> None:
    """Record something that hardly affects the answer. It shows on the Findings sheet."""
    record(Finding("note", message, recurs=recurs))


def warn(message: str, rank: int = 0, *, recurs: bool = False) -> None:
    """Give a caution. The Summary shows the three of highest `rank`, and counts the rest."""
    record(Finding("caution", message, rank, recurs=recurs))


def block(name: str, cause: str, cure: str) -> None:
    """Say that the inputs cannot support an answer. The tables are still computed.

    Args:
        name: What the user types to accept the blocker, such as "far_receptors". It must never change.
        cause: A sentence that says what is wrong.
        cure: A sentence that says what to do.
    """
    record(Finding("blocker", f"{cause} {cure}".strip(), name=name.lower()))


def is_blocked() -> bool:
    """Tell whether the innermost collector holds a blocker that is not accepted."""
    notes = _current.get()
    return notes is not None and bool(notes.blockers)


def replay(noted: Notes) -> None:
    """Pass on what `collect` gathered: the findings with their weights, and the row counts."""
    findings = {finding.text: finding for finding in noted.findings}
    for text in noted.warnings:
        record(findings[text])
    for count in noted.row_counts:
        count_rows(*count)


def so_far() -> list[Finding]:
    """Return the findings of the innermost collector."""
    notes = _current.get()
    return notes.findings if notes else []


def has_warned(message: str) -> bool:
    notes = _current.get()
    return notes is not None and message in notes.warnings


def count_rows(input_name: str, rows: int, outcome: str) -> None:
    """Record what became of some rows, for the About sheet and the import report."""
    notes = _current.get()
    count = RowCount(input_name, int(rows), outcome)
    if notes is not None and count not in notes.row_counts:
        notes.row_counts.append(count)


def leave_out(input_name: str, rows: int, reason: str) -> None:
    """Record that some rows were not used, and why. No rows, no record."""
    if rows:
        count_rows(input_name, rows, f"left out: {reason}")
