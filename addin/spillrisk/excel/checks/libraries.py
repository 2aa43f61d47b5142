"""Whether every library that spillrisk needs is installed."""

import re
from importlib.metadata import PackageNotFoundError, requires, version

from spillrisk.errors import listing
from spillrisk.excel.checks.findings import Finding


def diagnose_libraries() -> Finding:
    # What follows a semicolon limits a requirement to an extra or to some systems.
    needed = [re.split(r"[^\w.-]", each)[0] for each in requires("spillrisk") or () if ";" not in each]
    absent = [name for name in needed if not _is_installed(name)]
    if not absent:
        return Finding("ok", "Libraries", f"all {len(needed)} are installed.")
    cure = "Install spillrisk again. If that fails, see 'Supported computers' in setup_excel.md."
    return Finding("FAULT", "Libraries", f"not installed: {listing(absent)}. {cure}")


def _is_installed(name: str) -> bool:
    try:
        return bool(version(name))
    except PackageNotFoundError:
        return False
