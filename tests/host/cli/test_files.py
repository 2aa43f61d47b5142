"""What new, run and upgrade do about other runs, permissions, and a machine that lets them down."""

import os
import stat
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import spillrisk
from editing import edited
from plugin_manual import FARM
from spillrisk import InputError
from spillrisk.workbook.file_book import FileBook

WRITERS = ["new farm out.xlsx", "run farm.xlsx -o out.xlsx", "upgrade farm.xlsx -o out.xlsx"]
posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows has no mode bits")


@pytest.mark.parametrize("words", [*WRITERS, "run out.xlsx"])
def test_of_two_runs_at_once_the_second_is_refused(farm, install_farm, cli, words):
    faults = []

    def interrupted(inputs):
        if not faults:
            faults.append(None)
            with ThreadPoolExecutor() as other:
                faults.append(other.submit(spillrisk.run, "out.xlsx", settings={"years": 1}).exception())
        return FARM.compute(inputs)

    Path("out.xlsx").write_bytes(farm.read_bytes())
    install_farm(compute=interrupted)
    assert cli(*words.split(), "--overwrite", "--set", "years=7").exit_code == 0
    assert isinstance(faults[1], InputError)
    assert "being written by another run" in str(faults[1])
    assert spillrisk.read_workbook("out.xlsx").inputs["years"] == 7
    assert sorted(path.name for path in Path().iterdir()) == ["farm.xlsx", "out.xlsx"]


@posix_only
@pytest.mark.parametrize(
    ("words", "private"),
    [*((each, "tanks.csv") for each in WRITERS), *((each, "farm.xlsx") for each in WRITERS[1:])],
)
def test_an_output_is_no_more_public_than_any_source(farm, cli, words, private):
    Path("tanks.csv").write_text("kind,number\nfixed,1\n")
    Path(private).chmod(0o600)
    cli(*words.split(), "--table", "tanks=tanks.csv")
    assert stat.S_IMODE(Path("out.xlsx").stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("run folder.xlsx", "is a folder"),
        ("show folder.xlsx", "is a folder"),
        ("upgrade folder.xlsx -o b.xlsx", "is a folder"),
        ("upgrade farm.xlsx -o folder.xlsx --overwrite", "is a folder"),
        ("new farm folder.xlsx --overwrite", "is a folder"),
        ("run farm.xlsx --table tanks=folder.xlsx", "is a folder"),
        ("run farm.xlsx -o farm.xlsx/b.xlsx", "folder does not exist"),
        ("demo farm.xlsx", "cannot be made"),
    ],
)
def test_a_folder_gets_a_plain_message(farm, cli, words, named):
    Path("folder.xlsx").mkdir()
    done = cli(*words.split())
    assert (done.exit_code, named in done.stderr) == (2, True), done.stderr


def test_a_missing_library_is_named(farm, cli, monkeypatch):
    monkeypatch.delitem(sys.modules, "spillrisk.workbook.file_charts")
    for name in [name for name in sys.modules if name.startswith("lxml")]:
        monkeypatch.setitem(sys.modules, name, None)
    done = cli("run", farm)
    assert (done.exit_code, "needs the library lxml" in done.stderr) == (2, True)


def test_ctrl_c_leaves_the_workbook_and_no_lock(farm, install_farm, cli):
    def stopped(inputs):
        if inputs["years"] != 20:  # As the tornado is made, where other faults are passed over.
            raise KeyboardInterrupt
        return FARM.compute(inputs)

    install_farm(compute=stopped)
    before, done = farm.read_bytes(), cli("run", farm)
    assert (done.exit_code, done.stderr.strip()) == (1, "Aborted!")
    assert [path.read_bytes() for path in Path().iterdir()] == [before]


@pytest.mark.parametrize("words", [*WRITERS[1:], "show farm.xlsx"])
def test_a_stray_cell_far_out_is_not_read_with_all_before_it(farm, cli, monkeypatch, words):
    with edited(farm) as book:
        for sheet in book:
            sheet["XFD1048576"] = sheet["A1000000"] = "stray"
    sizes, read = [], FileBook.read
    monkeypatch.setattr(
        FileBook, "read", lambda book, area: sizes.append(area.height * area.width) or read(book, area)
    )
    assert cli(*words.split()).exit_code == 0
    assert max(sizes) <= 16_384
