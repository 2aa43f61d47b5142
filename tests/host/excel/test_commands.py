"""`spillrisk excel`, on an empty folder that stands for a Windows computer or a Mac."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import openpyxl
import pytest
from click.testing import CliRunner

import toy_study
from spillrisk.cli.main import spillrisk
from spillrisk.excel.checks import installation, libraries
from spillrisk.excel.checks import windows as windows_checks
from spillrisk.excel.machine import Machine
from spillrisk.xlsx.package import RELATIONS, Package

OFFICE = r"C:\Program Files\Microsoft Office\root\Office16\EXCEL.EXE"
CHILD_RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"


def excel_command(*arguments):
    return CliRunner().invoke(spillrisk, ["excel", *map(str, arguments)])


def faults(*arguments):
    result = excel_command("check", "--no-self-test", *arguments)
    found = [line for line in result.stdout.splitlines() if line.startswith("FAULT")]
    assert result.exit_code == bool(found), result.output
    return found


@pytest.fixture
def system(monkeypatch):
    """What Windows' registry holds, and how a new Python ends."""
    state = SimpleNamespace(registry={"": OFFICE}, python=subprocess.CompletedProcess([], 0, "", ""))
    monkeypatch.setattr(windows_checks, "_registered", lambda hive, key, name: state.registry.get(name))
    monkeypatch.setattr(
        installation,
        "subprocess",
        SimpleNamespace(**vars(subprocess) | {"run": lambda *_, **__: state.python}),
    )
    return state


@pytest.fixture
def windows(machine, system):
    installed = machine("win32")
    installed.interpreter.parent.mkdir(parents=True)
    for bits in (32, 64):
        (installed.interpreter.parents[1] / f"xlwings{bits}-0.37.8.dll").touch()
    assert excel_command("install").exit_code == 0
    return installed


def test_build_writes_an_addin_and_never_overwrites_unasked(tmp_path):
    assert excel_command("build", tmp_path / "a.xlam").exit_code == 0
    assert b"addin.macroEnabled" in Package((tmp_path / "a.xlam").read_bytes(), "a").read(
        "[Content_Types].xml"
    )
    assert "exists already" in excel_command("build", tmp_path / "a.xlam").stderr
    assert excel_command("build", tmp_path / "a.xlsx").exit_code == 2


def test_without_excel_install_refuses_and_check_says_so(machine):
    machine("linux")
    assert excel_command("install").exit_code == 2
    result = excel_command("check")
    assert (result.exit_code, "Self-test: it was not run" in result.stdout) == (0, True)


def test_install_on_windows_leaves_no_fault_and_keeps_the_users_name_out_of_the_settings(windows):
    assert (windows.home / "AppData/Roaming/Microsoft/Excel/XLSTART/spillrisk.xlam").is_file()
    settings = (windows.home / ".spillrisk" / "spillrisk.conf").read_bytes().replace(b"\\", b"/")
    assert settings == b'"INTERPRETER_WIN","%USERPROFILE%/spillrisk/Scripts/python.exe"\r\n'
    assert faults() == []


def test_install_on_a_mac_adds_the_script_that_buttons_need(machine, system):
    mac = machine("darwin", "spillrisk/bin/python")
    assert len(faults()) == 3
    excel_command("install")
    assert b"VbaHandler" in (mac.scripts / "xlwings-0.37.8.applescript").read_bytes()
    assert faults() == []


def test_install_refuses_a_path_that_vba_could_misread(machine):
    machine("win32", "bücher/python.exe")
    assert "no accents" in excel_command("install").stderr


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda pc, _: pc.addin.unlink(), "spillrisk.xlam is missing"),
        (lambda pc, _: pc.addin.write_text("not a zip"), "spillrisk excel install"),
        (lambda pc, _: pc.settings.write_text('"INTERPRETER_WIN","python"'), "another installation"),
        (lambda pc, _: next(pc.home.rglob("xlwings64*")).unlink(), "xlwings64-0.37.8.dll is not in"),
        (lambda _, system: system.registry.clear(), "Excel: it was not found"),
        (lambda _, system: system.registry.update({"": r"C:\WindowsApps\EXCEL.EXE"}), "Store edition"),
        (lambda _, system: vars(system.python).update(returncode=1, stderr="KeyError"), "pywin32"),
        (lambda _, system: system.registry.update({CHILD_RULE: "1"}), "creating child processes"),
        (lambda _, system: system.registry.update({CHILD_RULE: 1}), "creating child processes"),
        (lambda _, system: system.registry.update(ASRRules=f"a=2|{CHILD_RULE.upper()}=1|b=0"), "IT staff"),
        (lambda pc, _: pc.addin.with_suffix(".xlam:Zone.Identifier").write_text("ZoneId=3"), "Unblock"),
    ],
)
def test_check_names_each_fault(windows, system, spoil, words):
    spoil(windows, system)
    (fault,) = faults()
    assert words in fault


def test_check_sees_a_plugin_that_came_after_the_addin(windows, plugins):
    plugins.register(toy_study, "toy")
    (fault,) = faults()
    assert "built for other versions, plugins" in fault


@pytest.mark.parametrize(
    ("folder", "words"), [("WindowsApps", "Microsoft Store"), ("OneDrive - A", "OneDrive,")]
)
def test_check_knows_the_places_where_python_fails(machine, system, folder, words):
    machine("win32", f"{folder}/python.exe")
    assert words in faults()[0]


def test_the_stores_python_is_known_behind_a_virtual_environment(machine, system):
    assert Machine.here().base == Path(sys.base_prefix)
    store = Path("C:/Program Files/WindowsApps/PythonSoftwareFoundation.Python.3.13_x64__qbz5n2kfra8p0")
    computer = machine("win32", base=store)
    assert "Microsoft Store" in faults()[0]
    assert "Microsoft Store" in excel_command("install").stderr
    assert not computer.addin.exists()


@pytest.mark.parametrize(("state", "is_noted"), [("0", False), ("2", False), ("6", True)])
def test_defenders_rule_is_no_fault_unless_it_blocks(windows, system, state, is_noted):
    system.registry[CHILD_RULE] = state
    result = excel_command("check", "--no-self-test")
    assert (result.exit_code, "note   Defender:" in result.stdout) == (0, is_noted)


def test_check_names_a_library_that_is_absent(windows, monkeypatch):
    needed = ["numpy>=2", "no-such-library>=1,<2", "nor-this; extra == 'test'"]
    monkeypatch.setattr(libraries, "requires", lambda _: needed)
    (fault,) = faults()
    assert "not installed: no-such-library." in fault


def test_check_notes_that_macros_are_turned_off(windows, system):
    system.registry["VBAWarnings"] = 4
    assert "note   Macros:" in excel_command("check", "--no-self-test").stdout


def test_check_finds_a_workbooks_link_to_another_computers_addin(windows, tmp_path):
    path = tmp_path / "a.xlsx"
    openpyxl.Workbook().save(path)
    assert faults(path) == []
    package, link = Package(path.read_bytes(), path.name), "xl/externalLinks/externalLink1.xml"
    package.relate(package.workbook_part, f"{RELATIONS}/externalLink", link)
    target = r'Target="file:///C:\Users\other\XLSTART\spillrisk.xlam" TargetMode="External"'
    package.write(
        "xl/externalLinks/_rels/externalLink1.xml.rels", f"<all><Relationship {target}/></all>".encode()
    )
    path.write_bytes(package.to_bytes())
    assert "Relink formulas" in faults(path)[0]


@pytest.fixture
def started(windows, excel, plugins, monkeypatch):
    """The Excel that the self-test starts. It goes through xlwings' own App, and may not be killed."""

    def start(_):
        excel.app.books.active.close()
        return excel.app.api._inner

    plugins.register(toy_study, "toy")
    assert excel_command("install").exit_code == 0
    excel.host.path = str(windows.addin.parent)
    backend = sys.modules["xlwings._xlwindows"]
    monkeypatch.setattr(backend, "DispatchEx", start)
    monkeypatch.setattr(backend.App, "kill", lambda _: pytest.fail("Excel was killed"))
    monkeypatch.setattr(backend, "subprocess", mock.Mock())
    yield excel
    assert backend.subprocess.mock_calls == []  # That is how xlwings lists and kills other Excels.


def test_check_drives_excel_where_it_is_present_and_closes_it(started, system):
    system.registry[CHILD_RULE] = "1"  # IT staff have exempted Excel.
    result = excel_command("check")
    topics = ("Formula", "Spill", "Error", "Button")
    assert all(f"ok     {topic}:" in result.stdout for topic in topics), result.stdout
    assert (result.exit_code, "note   Defender:" in result.stdout, len(started.app.books)) == (0, True, 0)


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda excel: excel.app.books.add(),
        lambda excel: setattr(excel, "protected_views", 1),
        lambda excel: setattr(excel.app.books.active.sheets[0]["A1"], "value", "typed"),
    ],
)
def test_check_leaves_its_excel_open_if_the_user_has_begun_to_work_in_it(started, monkeypatch, meanwhile):
    def self_test(*_):
        meanwhile(started)
        return []

    monkeypatch.setattr("spillrisk.excel.checks.self_test.self_test", self_test)
    assert "left open" in excel_command("check").stdout
    assert len(started.app.books) > 1
