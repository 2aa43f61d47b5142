"""Nothing of ours ends a process that it did not start, or pays for what xlwings does as it loads."""

import os
import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from host.excel.stand_in.excel import Excel
from host.excel.windows import RELEASED, command_lines, formula_server, windows_only
from spillrisk.excel import udfs

# Every Python of these tests loads this. It makes the list of Excel processes hold our dummy and no other,
# so that a failing test cannot harm a real Excel. What is done with that list stays real.
_SITE = """
import pathlib, subprocess

def run(command, *more, run=subprocess.run, **options):
    if command[0] != "tasklist":
        return run(command, *more, **options)
    pathlib.Path({asked!r}).touch()
    return subprocess.CompletedProcess(command, 0, "\\nImage Name\\n====\\nEXCEL.EXE {pid} Console 1 9 K\\n")

subprocess.run = run
"""
_QUIT = """
from types import SimpleNamespace
from spillrisk.excel.xlwings_guard import load_xlwings

xlwings = load_xlwings()
xlwings._xlwindows.App.quit(SimpleNamespace(xl=SimpleNamespace(Quit=lambda: None)))
"""


def python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=300, **options)


@pytest.fixture(params=["add-in", "first release"])
def commands(request, addin_file, monkeypatch):
    """Workbooks of the first release import xlwings before any code of ours."""
    return command_lines(Excel(addin_file if request.param == "add-in" else RELEASED, monkeypatch))


@pytest.fixture
def colleagues_excel(tmp_path, monkeypatch):
    """A process that passes for an Excel with no workbook window, as one in Protected View is."""
    waiting = [sys.executable, "-c", "import sys; sys.stdin.read()"]
    with subprocess.Popen(waiting, stdin=subprocess.PIPE) as dummy:
        asked = tmp_path / "asked"
        (tmp_path / "sitecustomize.py").write_text(_SITE.format(asked=str(asked), pid=dummy.pid), "utf-8")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
        for name in ("USERPROFILE", "APPDATA"):
            monkeypatch.setenv(name, str(tmp_path))
        yield SimpleNamespace(wait=dummy.wait, is_safe=lambda: dummy.poll() is None and not asked.exists())


@windows_only
class TestAnExcelThatWeDidNotStart:
    def test_is_killed_by_xlwings_as_it_ships(self, colleagues_excel):
        python("-c", "import xlwings")
        colleagues_excel.wait(timeout=30)
        assert not colleagues_excel.is_safe()

    @pytest.mark.parametrize(
        ("command", "words"),
        [
            ("excel build a.xlam", "Wrote"),
            ("excel install", "spillrisk tab"),
            ("excel check --no-self-test", "Start-up: the first formula"),
            ("excel check", "Self-test"),
            ("new puncture a.xlsm", "Saved"),
            ("upgrade format_1.xlsm -o a.xlsm", "Saved"),
            ("run format_1.xlsm", "Saved"),
        ],
    )
    def test_outlives_each_command(self, colleagues_excel, tmp_path, command, words):
        shutil.copy(RELEASED, tmp_path)
        done = python("-m", "spillrisk", *command.split(), cwd=tmp_path)
        assert words in done.stdout, done.stdout + done.stderr
        assert colleagues_excel.is_safe()

    def test_outlives_the_closing_of_our_own_excel(self, colleagues_excel):
        assert python("-c", _QUIT).returncode == 0
        assert colleagues_excel.is_safe()

    def test_outlives_a_button(self, commands, colleagues_excel):
        command = commands.button
        subprocess.run(command, timeout=300)
        # Python gets as far as looking for Excel's window, which is not there.
        with open(re.search(r'2> "(.*)"', command)[1], errors="replace") as log:  # noqa: PTH123
            assert "get_xl_app_from_hwnd" in log.read()
        assert colleagues_excel.is_safe()

    def test_outlives_the_formula_server(self, commands, colleagues_excel):
        with formula_server(commands.formula) as server:
            assert server.CallUDF(udfs.__name__, "SR_RATE", (1.0, 4.0))[1][0] == 0.25
            server.remote.Exec("import atexit; atexit._run_exitfuncs()")
        assert colleagues_excel.is_safe()


def test_building_the_macros_does_not_import_xlwings():
    code = """
import sys
from spillrisk.excel.machine import Machine
from spillrisk.excel.macros import addin, standalone

addin.build(Machine.here())
print("xlwings" in sys.modules)
"""
    assert python("-c", code).stdout.split() == ["False"]


def test_xlwings_loads_without_plotting_or_its_licensed_part_and_leaves_plotting_to_be_had():
    code = """
import sys
import spillrisk.excel.buttons

print([name for name in sys.modules if name.startswith(("matplotlib", "xlwings.pro"))])
import matplotlib
"""
    done = python("-c", code, env=os.environ | {"XLWINGS_LICENSE_KEY": "noncommercial"})
    assert (done.stdout.strip(), done.returncode) == ("[]", 0)


def test_the_vba_imports_xlwings_through_the_guard_alone(excel):
    for command in vars(command_lines(excel)).values():
        assert re.findall(r"(?:import|from) xlwings", command) == []


def test_a_property_that_this_excel_lacks_is_not_tried_for_ever(excel):
    with pytest.raises(AttributeError):
        type(excel.app.api)(object()).Formula2 = "=1"
