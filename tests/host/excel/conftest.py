import shutil
from functools import cache
from pathlib import Path

import pytest

from host.excel.stand_in.excel import Excel
from spillrisk.actions import files
from spillrisk.excel.machine import Machine
from spillrisk.excel.macros import addin
from spillrisk.workbook.changes import Changes


@pytest.fixture(scope="session")
def addin_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "spillrisk.xlam"
    path.write_bytes(addin.build(Machine.here()))
    return path


@pytest.fixture
def excel(addin_file, monkeypatch):
    """The stand-in for Excel, with the add-in loaded and an empty workbook open."""
    started = Excel(addin_file, monkeypatch)
    started.app.books.add()
    return started


@pytest.fixture(scope="session")
def made(tmp_path_factory):
    """Return the path of a new self-contained workbook of a study. It is shared, so do not change it."""
    folder = tmp_path_factory.mktemp("made")

    @cache
    def make(study):
        # Above the risk on the line, the Audit does not search 10,000 distances: slow in the stand-in.
        settings = {"individual_limit": 1e-4} if study == "gas" else {}
        files.new(study, folder / f"{study}.xlsm", Changes(settings))
        return folder / f"{study}.xlsm"

    return make


@pytest.fixture
def copy_of(made, tmp_path):
    return lambda study, name=None: Path(shutil.copy(made(study), tmp_path / (name or f"{study}.xlsm")))


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Return a function that makes this process take an empty folder for a computer of some kind."""

    def pretend(system, interpreter="spillrisk/Scripts/python.exe", base=None):
        home = tmp_path / "José"
        pretended = Machine(system, home, home / interpreter, home / "AppData" / "Roaming", base)
        pretended.settings.parent.mkdir(parents=True, exist_ok=True)
        monkeypatch.setattr(Machine, "here", lambda: pretended)
        return pretended

    return pretend


pytest.register_assert_rewrite("host.excel.stand_in.comparing")
