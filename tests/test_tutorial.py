"""Run the tutorial's commands as they stand on its page."""

import re
import shlex
import shutil
from pathlib import Path

import pyogrio
import pytest
from click.testing import CliRunner

import report_aids
from spillrisk import read_workbook
from spillrisk.cli.main import spillrisk

ROOT = Path(__file__).resolve().parents[1]
PAGE = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
COMMANDS = [shlex.split(line) for line in re.findall(r"^    spillrisk (.*)", PAGE, re.MULTILINE)]
INCIDENTS, MILEAGE = "gtggungs2010toPresent.xlsx", "mileage_gas_transmission_gathering.csv"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples" / "tutorial", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def follow_the_page():
    """Return all that the commands print."""
    runs = [CliRunner().invoke(spillrisk, command, catch_exceptions=False) for command in COMMANDS]
    assert [(run.exit_code, run.output) for run in runs if run.exit_code] == []
    return "".join(run.output for run in runs)


def test_with_the_agencys_files_it_prints_what_the_page_quotes(folder, agency_data):
    for name in (INCIDENTS, MILEAGE):
        shutil.copy(agency_data / "phmsa" / name, folder)
    printed, quotes = follow_the_page(), re.findall(r"^> (.*)", PAGE, re.MULTILINE)
    assert quotes
    assert [quote for quote in quotes if quote not in printed] == []
    verdicts = read_workbook("line.xlsx").results["comparison"]["verdict"]
    assert verdicts.tolist() == ["not met", "in doubt", "met", "not met"]


def test_with_an_invented_record_it_reaches_the_map_and_the_report(folder):
    # A file is known by what it holds, so plain tables can stand under the downloads' names.
    years, kind = (
        range(2010, 2022),
        "gas transmission,transmission system,yes,pipe,rupture,external corrosion",
    )
    ruptures = [f"{year}-{month:02}-15,{kind}\n" for year in years for month in range(1, 13)]
    (folder / INCIDENTS).write_text("date,system,line_kind,onshore,item,mode,cause\n" + "".join(ruptures))
    miles = [f"{year},480000,gas transmission,yes\n" for year in years]
    (folder / MILEAGE).write_text("year,length_km,system,onshore\n" + "".join(miles))

    assert "The rupture rate is 2.5e-05 per km-year, from 144 ruptures" in follow_the_page()
    assert "The risk criteria are not met on this route of 3.15 km." in report_aids.text_in(
        folder / "line.docx"
    )
    assert len(pyogrio.list_layers(folder / "line.kml")) >= 3
