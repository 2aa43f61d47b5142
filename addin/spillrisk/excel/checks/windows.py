"""Faults of Windows alone: xlwings' DLL, the edition of Office, and policies against macros."""

from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from importlib.metadata import version

from spillrisk.excel.checks.findings import DEFENDER, Finding
from spillrisk.excel.machine import Machine

_EXCEL_PROGRAM = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_SECURITY = r"Software\{}Microsoft\Office\16.0\Excel\Security"
_ALL_MACROS_OFF, _ONLY_SIGNED_MACROS = 4, 3

# Defender's attack surface reduction rules that stop our VBA.
_RULES = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Block all Office applications from creating child processes",
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_RULE_STATES = r"SOFTWARE\{}Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_INTUNE = r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
_BLOCK, _WARN = "1", "6"


def diagnose_windows(machine: Machine) -> Iterator[Finding]:
    yield _dll(machine)
    yield _office()
    yield from _macro_policy()
    yield from _defender()


def _dll(machine: Machine) -> Finding:
    wanted = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)]
    folders = machine.interpreter.parents[:2]
    if any(all((folder / name).is_file() for name in wanted) for folder in folders):
        return Finding("ok", "DLL", " and ".join(wanted))
    cure = "Install spillrisk in a virtual environment, as setup_excel.md shows."
    return Finding(
        "FAULT", "DLL", f"{' or '.join(wanted)} is not in {' or '.join(map(str, folders))}. {cure}"
    )


def excel_program() -> str | None:
    """Return where Windows says that Excel is installed."""
    found = _registered("HKEY_LOCAL_MACHINE", _EXCEL_PROGRAM, "") or _registered(
        "HKEY_CURRENT_USER", _EXCEL_PROGRAM, ""
    )
    return str(found) if found else None


def _office() -> Finding:
    program = excel_program()
    if program is None:
        return Finding("FAULT", "Excel", "it was not found. The add-in needs the desktop program.")
    if "WindowsApps" in program:
        cure = "Replace it with Office from your Microsoft account's download page."
        return Finding(
            "FAULT", "Excel", f"the Microsoft Store edition cannot start Python for formulas. {cure}"
        )
    return Finding("ok", "Excel", program)


def _macro_policy() -> Iterator[Finding]:
    policy, own = (
        _registered("HKEY_CURRENT_USER", _SECURITY.format(by), "VBAWarnings") for by in ("Policies\\", "")
    )
    if (policy or own) in (_ALL_MACROS_OFF, _ONLY_SIGNED_MACROS):
        cure = "Ask your IT staff for a trusted location." if policy else "See File > Options > Trust Center."
        yield Finding("note", "Macros", f"unsigned macros run only from trusted locations. {cure}")


def _defender() -> Iterator[Finding]:
    for rule, name in _RULES.items():
        state = _rule_state(rule)
        if state == _BLOCK:
            cure = "Ask your IT staff for an exclusion. Until then, close the file and use 'spillrisk run'."
            yield Finding("FAULT", DEFENDER, f"the rule '{name}' ({rule}) keeps Excel from Python. {cure}")
        elif state == _WARN:
            cure = "Choose Unblock in its message, and try again."
            yield Finding("note", DEFENDER, f"the rule '{name}' ({rule}) may stop Excel. {cure}")


def _rule_state(rule: str) -> str:
    """Group policy overrides Intune, which overrides the computer's own setting."""
    policy, own = (
        _registered("HKEY_LOCAL_MACHINE", _RULE_STATES.format(by), rule) for by in ("Policies\\", "")
    )
    # Intune keeps all its rules in one text: ID=1|ID=0
    pairs = str(_registered("HKEY_LOCAL_MACHINE", _INTUNE, "ASRRules")).lower().split("|")
    intune = next((pair.rpartition("=")[2] for pair in pairs if rule in pair), None)
    return next((str(state).strip() for state in (policy, intune, own) if state is not None), "")


def _registered(hive: str, key: str, name: str) -> object:
    winreg = import_module("winreg")
    with suppress(OSError), winreg.OpenKey(getattr(winreg, hive), key) as opened:
        return winreg.QueryValueEx(opened, name)[0]
    return None
