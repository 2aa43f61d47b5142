"""The lines of the check's report."""

import platform
from collections.abc import Sequence
from importlib.metadata import version
from typing import Literal, NamedTuple

DEFENDER, BUTTON = "Defender", "Button"


class Finding(NamedTuple):
    state: Literal["ok", "note", "FAULT"]
    topic: str
    words: str


def faults_in(findings: Sequence[Finding]) -> list[Finding]:
    """IT staff can exempt Excel from Defender's rules. A button that works shows that they have."""
    is_exempt = any((state, topic) == ("ok", BUTTON) for state, topic, _ in findings)
    return [each for each in findings if each.state == "FAULT" and not (is_exempt and each.topic == DEFENDER)]


def report(findings: Sequence[Finding]) -> str:
    faults = faults_in(findings)
    versions = ", ".join(f"{name} {version(name)}" for name in ("spillrisk", "xlwings"))
    lines = [f"{versions}, Python {platform.python_version()}, {platform.platform()}"]
    for finding in findings:
        if finding.state == "FAULT" and finding not in faults:
            finding = Finding("note", finding.topic, "a rule against macros is on, but the buttons work.")
        lines.append(f"{finding.state:<5}  {finding.topic}: {finding.words}")
    advice = f"Faults: {len(faults)}. If the cures do not help, send us this report."
    return "\n".join([*lines, advice if faults else "No fault found."])
