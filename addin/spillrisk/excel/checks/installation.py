"""Look for the faults that most often keep the add-in from working."""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pyopenvba import ExcelFile, PyOpenVBAError

from spillrisk.errors import InputError
from spillrisk.excel.checks import windows
from spillrisk.excel.checks.findings import Finding
from spillrisk.excel.checks.libraries import diagnose_libraries
from spillrisk.excel.checks.workbook import blocked_macros
from spillrisk.excel.machine import ADDIN_NAME, STORE_PYTHON, Machine
from spillrisk.excel.macros import addin
from spillrisk.registry import registry
from spillrisk.saving import read_file
from spillrisk.xlsx.package import Package

_REINSTALL = "Close Excel and run 'spillrisk excel install'."
_START = "import spillrisk.excel.udfs as udfs; udfs.registry(); udfs.load_xlwings().engines['excel']"
_SLOW_SECONDS, _MOST_SECONDS = 15, 120


def diagnose(machine: Machine) -> Iterator[Finding]:
    """Check all that can be checked without starting Excel."""
    counts = f"{len(registry().functions.names())} functions, {len(registry().studies.names())} studies"
    yield Finding("ok", "Plugins", counts)
    yield from (Finding("FAULT", "Plugins", problem) for problem in registry().problems)
    yield diagnose_libraries()
    if not (machine.is_windows or machine.is_mac):
        yield Finding("note", "Excel", "it runs on Windows and macOS only. Here, use 'spillrisk run'.")
        return
    yield _python(machine)
    yield _start(machine)
    yield from _installed(machine)
    if machine.is_windows:
        yield from windows.diagnose_windows(machine)
    else:
        yield Finding("note", "Formulas", "Excel for Mac cannot compute them. Use the buttons.")


def _python(machine: Machine) -> Finding:
    path = machine.portable_interpreter
    if machine.has_store_python:
        return Finding("FAULT", "Python", f"{path}: {STORE_PYTHON}")
    if "onedrive" in path.lower():
        cure = "is in OneDrive, which may lock or remove its files. Install spillrisk in another folder."
        return Finding("FAULT", "Python", f"{path} {cure}")
    return Finding("ok", "Python", path)


def _start(machine: Machine) -> Finding:
    started = time.perf_counter()
    try:
        command = [str(machine.interpreter), "-P", "-c", _START]
        done = subprocess.run(
            command, capture_output=True, text=True, errors="replace", timeout=_MOST_SECONDS
        )
        failure = (done.stderr.strip().splitlines() or ["no message"])[-1] if done.returncode else ""
    except (OSError, subprocess.TimeoutExpired) as error:
        failure = str(error)
    if failure:
        library = "pywin32" if machine.is_windows else "appscript"
        return Finding(
            "FAULT", "Start-up", f"Python cannot reach Excel ({failure}). Install {library} again."
        )
    seconds = time.perf_counter() - started
    words = f"the first formula, and each button, will wait about {seconds:.0f} s for Python."
    if seconds > _SLOW_SECONDS:
        return Finding("note", "Start-up", f"{words} A virus scanner or a network drive is the usual cause.")
    return Finding("ok", "Start-up", words)


def _installed(machine: Machine) -> Iterator[Finding]:
    try:
        needed = addin.installation(machine)
    except InputError as error:
        yield Finding("FAULT", "Settings", str(error))
        return
    for path, wanted in needed.items():
        topic = {machine.addin: "Add-in", machine.settings: "Settings"}.get(path, "Script")
        if not path.is_file():
            yield Finding("FAULT", topic, f"{path} is missing. {_REINSTALL}")
        elif path == machine.addin and not _is_same_addin(read_file(path), wanted):
            yield Finding("FAULT", topic, f"it was built for other versions, plugins or paths. {_REINSTALL}")
        elif path != machine.addin and wanted.strip() not in read_file(path):
            yield Finding("FAULT", topic, f"{path} is from another installation. {_REINSTALL}")
        else:
            yield Finding("ok", topic, str(path))
    yield from blocked_macros(machine.addin)


def _is_same_addin(installed: bytes, wanted: bytes) -> bool:
    def contents(data: bytes) -> object:
        ribbon = Package(data, ADDIN_NAME).read(addin.RIBBON_PART)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, ADDIN_NAME).write_bytes(data)
            with ExcelFile(Path(folder, ADDIN_NAME)) as file:
                return file.vba_modules(), ribbon

    with suppress(InputError, PyOpenVBAError):
        return contents(installed) == contents(wanted)
    return False
