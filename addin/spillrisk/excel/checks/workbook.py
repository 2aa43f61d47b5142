"""Faults of one file: blocked macros, and links to another computer's add-in."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from spillrisk.excel.checks.findings import Finding
from spillrisk.excel.machine import ADDIN_NAME, Machine
from spillrisk.saving import read_file
from spillrisk.xlsx.package import Package


def diagnose_workbook(path: Path, machine: Machine) -> Iterator[Finding]:
    package = Package(read_file(path), str(path))
    links = {
        unquote(target.target).removeprefix("file:///")
        for link in package.relationships(package.workbook_part, "externalLink")
        for target in package.relationships(link.target)
    }
    findings = [
        Finding("FAULT", path.name, f"its formulas call {link}, not this add-in. Press Relink formulas.")
        for link in sorted(links)
        if PureWindowsPath(link).name.lower() == ADDIN_NAME and not _ends_with(machine.addin, link)
    ]
    if package.relationships(package.workbook_part, "vbaProject"):
        findings += blocked_macros(path)
    yield from findings or [Finding("ok", path.name, "no link to another add-in, and no blocked macros.")]


def _ends_with(path: Path, link: str) -> bool:
    """Excel may save a link without its drive or its folder."""
    return path.as_posix().lower().endswith(PureWindowsPath(link).as_posix().lower())


def blocked_macros(path: Path) -> Iterator[Finding]:
    """Windows marks a downloaded file in a second stream of it."""
    with suppress(OSError):
        mark = Path(f"{path}:Zone.Identifier").read_bytes()
        if b"ZoneId=3" in mark or b"ZoneId=4" in mark:
            cure = "If you trust it: right-click it, choose Properties, and tick Unblock."
            yield Finding("FAULT", "Macros", f"{path} was downloaded, so Excel blocks its macros. {cure}")
