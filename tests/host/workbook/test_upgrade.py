"""An upgrade carries the inputs over, and names all else that is the user's."""

import io
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.workbook.defined_name import DefinedName
from PIL import Image as Picture

import spillrisk
from editing import edited, parts, values
from spillrisk.actions import files
from spillrisk.actions.upgrade import upgrade
from spillrisk.workbook.changes import Changes

FORMAT_1 = Path(__file__).parent / "format_1"


@pytest.mark.parametrize("saved", sorted(FORMAT_1.glob("*.xlsx")), ids=lambda path: path.stem)
def test_a_released_workbook_keeps_its_meaning(saved, tmp_path):
    old = Path(shutil.copy(saved, tmp_path))
    done = upgrade(old, tmp_path / "new.xlsx")
    assert (done.left_behind, old.read_bytes()) == ([], saved.read_bytes())
    assert not [text for text in done.report.notes.warnings if "older than" in text]
    assert spillrisk.read_workbook(tmp_path / "new.xlsx").inputs is not None
    for name, table in files.run_file(old, Changes()).outcome.results.items():
        upgraded = done.report.outcome.results[name]
        if name == "plan":  # It gains the contours, and nothing else.
            upgraded = upgraded[~upgraded["feature"].isin(["1e-6", "1e-7"])].reset_index(drop=True)
        pd.testing.assert_frame_equal(upgraded, table, obj=name)


def test_all_that_is_left_behind_is_named(farm, cli):
    picture = io.BytesIO()
    Picture.new("RGB", (4, 4)).save(picture, "png")
    with edited(farm) as book:
        book.create_sheet("Mine")["A1"] = 15
        book.defined_names["own_name"] = DefinedName("own_name", attr_text="Mine!$A$1")
        scenario, tanks = book["Scenario"], book["Tanks"]
        scenario["B5"], scenario["F4"] = "=Mine!A1*2", "from the 2019 survey"
        scenario["B4"].comment = Comment("check this", "me")
        tanks["C1"], tanks["C2"], tanks["A9"] = "owner", "us", "below"
        book["Forecast"]["H5"], book["Summary"]["A10"] = "beside", "behind the chart"
        book["Forecast"].add_image(Image(picture), "J1")
        chart = BarChart()
        chart.add_data(Reference(book["Mine"], 1, 1, 1, 1))
        tanks.add_chart(chart, "J10")
    before = farm.read_bytes()
    printed = cli("upgrade", farm, "-o", "new.xlsx").stdout.partition("not carried over")[2]
    cells = ("Scenario!B5", "Scenario!F4", "Tanks!A9", "Forecast!H5", "Summary!A10", "'owner' (Tanks!C1)")
    objects = ("sheets: Mine", "own_name", "comments on Scenario", "' on Forecast", "' on Tanks")
    assert [each for each in (*cells, *objects) if each not in printed] == []
    assert (values("new.xlsx", "Scenario", "B5:B5"), farm.read_bytes()) == ([[30]], before)


def test_notes_in_an_inserted_row_and_column_of_scenario_are_named(toy):
    with edited(toy) as book:
        sheet = book["Scenario"]
        for merged in list(sheet.merged_cells.ranges):
            sheet.unmerge_cells(str(merged))
        sheet.insert_cols(3)
        sheet.insert_rows(6)
        book.defined_names["length"].attr_text = "Scenario!$B$7"
        sheet["C4"], sheet["A6"] = "Ann's figure", "Ask about this one:"
    assert upgrade(toy, toy.with_name("new.xlsx")).left_behind == ["Your cells: Scenario!C4, Scenario!A6."]


def test_a_total_row_that_was_not_read_is_named(toy):
    with edited(toy) as book:
        book["Spills"].append(["Total", 11.5])
    (line,) = upgrade(toy, toy.with_name("new.xlsx")).left_behind
    assert line.startswith("Rows of spills: 1 left out")


def test_a_setting_keeps_its_unit_and_a_bad_one_can_be_fixed(toy, cli):
    with edited(toy) as book:
        book["Scenario"]["B4"], book["Scenario"]["B6"] = "much", "3 miles"
    assert "Scenario!B4" in cli("upgrade", toy, "-o", "new.xlsx").stderr
    cli("upgrade", toy, "-o", "new.xlsx", "--set", "factor=3")
    assert values("new.xlsx", "Scenario", "B4:B6") == [[3], [1], ["3 miles"]]


def test_a_workbook_with_buttons(farm, cli):
    cli("upgrade", farm, "-o", "buttons.xlsm")
    assert upgrade(Path("buttons.xlsm"), Path("new.xlsm")).left_behind == ["Macros: any that you added."]
    assert "xl/vbaProject.bin" in parts("new.xlsm")


def test_the_original_is_never_the_output(farm, cli):
    before = farm.read_bytes()
    assert "never changes the original" in cli("upgrade", farm, "-o", "./farm.xlsx", "--overwrite").stderr
    openpyxl.Workbook().save("plain.xlsx")
    assert "exists already" in cli("upgrade", farm, "-o", "plain.xlsx").stderr
    assert "not a study workbook" in cli("upgrade", "plain.xlsx", "-o", "new.xlsx").stderr
    assert (farm.read_bytes(), Path("new.xlsx").exists()) == (before, False)
