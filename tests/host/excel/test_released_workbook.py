"""format_1.xlsm is the liquid study as the first release made it. Its own VBA calls today's Python."""

import shutil
from pathlib import Path

import pytest

from host.excel.stand_in.comparing import assert_alike
from host.excel.stand_in.excel import Excel
from host.excel.windows import RELEASED
from spillrisk.actions import files
from spillrisk.workbook.changes import Changes


@pytest.fixture
def path(tmp_path):
    return Path(shutil.copy(RELEASED, tmp_path))


def test_its_buttons_run_and_import_as_the_command_does(path, tmp_path, monkeypatch):
    excel, mileage, log = Excel(path, monkeypatch), tmp_path / "mileage.csv", tmp_path / "log.csv"
    years = range(2010, 2020)
    mileage.write_text("year,length_km\n" + "".join(f"{year},1000\n" for year in years))
    log.write_text("date,volume_m3\n" + "".join(f"{year}-03-04,{year - 2000}\n" for year in years))
    excel.model.run("SpillriskRun")
    files.run_file(path, Changes())
    for macro, table, file in (("Exposure", "exposure", mileage), ("Incidents", "incidents", log)):
        excel.chosen = [str(file)]
        excel.model.run(f"SpillriskImport{macro}")
        files.run_file(path, Changes(files={table: [file]}))
    assert [kind for kind, _ in excel.alerts] == ["question", "info"] * 2
    assert_alike(excel, excel.app.books.active, path)


def test_its_formulas_end_at_pick_even_where_a_function_has_gained_arguments(path, monkeypatch):
    excel = Excel(path, monkeypatch)
    sheet = excel.app.books.add().sheets[0]
    sheet["A1"].formula2 = '=SR_RATE(1,4,,,"rate")'
    sheet["A2"].formula2 = '=SR_EXCEED("lognormal(mu=0, sigma=2)",1,"probability")'
    assert sheet["A1:A2"].value == [0.25, pytest.approx(0.5)]


def test_the_add_in_upgrades_it(path, excel, tmp_path):
    excel.open(path)
    excel.press("upgrade", str(tmp_path / "new.xlsm"))
    assert "Findings" in excel.app.books["new.xlsm"].sheet_names
