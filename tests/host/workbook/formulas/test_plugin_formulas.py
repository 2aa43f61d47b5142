"""SR_ formulas, and the tour that holds one of each."""

import datetime
import io
import types

import openpyxl
import pandas as pd
import pytest
from lxml import etree

import spillrisk
from editing import parts
from spillrisk import hookimpl, notes
from spillrisk.actions import files
from spillrisk.addresses import Area
from spillrisk.arrays import Dates
from spillrisk.errors import CellError
from spillrisk.hookspecs import Function
from spillrisk.registry import registry
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.file_book import FileBook
from spillrisk.workbook.layout.tour import CONTENTS, lay_out_tour


@pytest.fixture(scope="module")
def tour(tmp_path_factory):
    path = tmp_path_factory.mktemp("tour") / "tour.xlsx"
    with notes.collect() as noted:
        files.new("formulas", path, Changes())
    assert [warning for warning in noted.warnings if "not computed" in warning or "SPILL" in warning] == []
    return path, openpyxl.load_workbook(path), FileBook(path.read_bytes(), path.name)


@pytest.mark.parametrize("function", list(registry().functions), ids=lambda function: function.name)
def test_the_tour_gives_what_python_does(tour, function):
    _, formulas, saved = tour
    (spill,) = (cell.value for cell in formulas[function.name]["A"] if hasattr(cell.value, "ref"))
    headers, *rows = saved.read(Area.on(function.name, spill.ref))
    with notes.collect():
        expected = spillrisk.call(function.name, **function.example)
    assert headers == list(expected.columns)
    for row, wanted in zip(rows, expected.itertuples(index=False), strict=True):
        cells = [CellError("#N/A") if pd.isna(cell) else None if cell == "" else cell for cell in wanted]
        assert row == [
            pytest.approx(cell, rel=1e-12, abs=0) if isinstance(cell, float) else cell for cell in cells
        ]


def test_the_tour_is_well_formed_and_lists_every_function(tour):
    path, formulas, _ = tour
    sheets = [etree.fromstring(data) for data in parts(path).values()]
    assert sum(len(sheet.findall(".//{*}c[@cm='1']")) for sheet in sheets) == len(
        registry().functions.names()
    )
    links = {cell.value: cell.hyperlink.location for cell in formulas[CONTENTS]["A"] if cell.hyperlink}
    assert links == {name: f"'{name}'!A1" for name in registry().functions.names()}


def test_libreoffice_opens_the_tour(tour, libreoffice):
    assert FileBook(libreoffice(tour[0]).read_bytes(), "").sheet_names == tour[1].sheetnames


@pytest.mark.parametrize(
    "prefix", ["", "[1]!", "_xludf.", "_xll.", "spillrisk.xlam!", "'C:\\My add-ins\\s.xlam'!"]
)
def test_a_function_saved_with_a_prefix(run, prefix):
    result = run({"A1": f'={prefix}sr_rate(6,2,,,"rate")'})
    assert result["A1"] == 3
    assert prefix.encode() in parts(result.path)["xl/worksheets/sheet1.xml"]


def test_arguments_of_every_shape(run):
    result = run(
        {
            "A1": 6,
            "A2": 8,
            "C1": '=SR_RATE(A:A,2,Z9,,"rate")',
            "D1": '=SR_RATE(A1:A2*2,{4;2},,,"rate")',
            "E1": "=INDEX(SR_RATE(A1,2),2,1)*10",
            "E2": '=SR_RATE(SUM(SR_RATE(A1:A9,2,,,"rate")),7,,,"rate")',
        }
    )
    assert (result["C1:E2"], result.warnings) == ([[3, 3, 30], [4, 8, 1]], [])


def test_a_failure_is_an_error_with_a_reason(run):
    cells = {"A1": "=SR_RATE(Z1,2)", "A2": '=IFERROR(SR_RATE(-1,2),"none")', "A3": "=A1+1"}
    result = run(cells | {"A4": '=SR_RATE(Z1,2,,,"why")', "A5": '=IF(Z1="","",SR_RATE(Z1,2))'})
    assert result["A1:A3"] == [["#VALUE!"], ["none"], ["#VALUE!"]]
    assert result["A4"].startswith("SR_RATE: count is blank")
    assert result.warnings == [f"S!A1: {result['A4']}"]


def test_a_warning_names_its_cell(run):
    result = run({"A1": '=SR_IGNITION("8700 psi","24 in",,,,"probability")'})
    assert 0 < result["A1"] <= 1
    assert result.warnings[0].startswith("S!A1: ")


def latest(days: Dates, divisor: int = 1):
    """The latest day."""
    return {"day": days.max(), "year": days.max().item().year // divisor}


@pytest.fixture
def third_party(plugins):
    example = {"days": [datetime.date(2019, 5, 1), datetime.date(2020, 1, 1)]}
    names = ("ACME_LATEST", "ACME_" + "LONG" * 8 + "_A", "ACME_" + "LONG" * 8 + "_B")
    hook = hookimpl(lambda: [Function(name, latest, example) for name in names])
    module = types.ModuleType("acme")
    module.spillrisk_functions = hook
    plugins.register(module, "acme")
    return plugins


@pytest.mark.parametrize(("date1904", "serial"), [(False, 43831), (True, 42369)])
def test_dates_in_both_systems(third_party, run, date1904, serial):
    def typed(book, sheet):
        sheet.write_datetime("A1", datetime.date(2020, 1, 1), book.add_format({"num_format": "yyyy-mm-dd"}))

    result = run({"C1": "=ACME_LATEST(A1)", "E1": "=ACME_LATEST(DATE(2020,1,1))"}, typed, date_1904=date1904)
    assert result["C2:F2"] == [[serial, 2020] * 2]


def test_a_plugins_fault_spoils_one_cell(third_party, run):
    result = run({"A1": "=ACME_LATEST(43831,0)", "A5": "=1+1"})
    assert (result["A1"], result["A5"]) == ("#VALUE!", 2)
    assert "ZeroDivisionError" in result.warnings[0]


def test_the_tour_takes_in_a_third_partys_functions(third_party, monkeypatch):
    own = {name: item for name, item in third_party.functions._items.items() if name.startswith("acme")}
    monkeypatch.setattr(third_party.functions, "_items", own)
    titles = openpyxl.load_workbook(io.BytesIO(lay_out_tour())).sheetnames
    assert "ACME_LATEST" in titles
    assert len(titles) == 4
    assert max(map(len, titles)) <= 31
