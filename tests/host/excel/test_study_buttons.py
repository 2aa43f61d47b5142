"""A button gives what its command gives: findings, hidden sheets, an upgrade and the files to hand in."""

import json
import os
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
import shapely
from click.testing import CliRunner

import toy_study
from host.excel.stand_in.comparing import assert_alike
from host.excel.stand_in.excel import NO
from spillrisk import hookimpl, notes
from spillrisk.actions import files
from spillrisk.cli.main import spillrisk as command
from spillrisk.excel import controls
from spillrisk.report import export, writing
from spillrisk.study.maps import Map, MapLayer, MapStyle
from spillrisk.study.results import Chart, Series
from spillrisk.workbook.changes import Changes

TWO_AXES = Chart(
    "scatter",
    "Two axes",
    "size",
    (Series("scaled", "Right", second_axis=True), Series("size", style="dashed"), Series("size", "Left")),
    "Size",
    "Size",
    by="name",
    y2_title="Scaled",
)


def compute(inputs):
    notes.note("This is only a toy.")
    for rank in range(5 * (inputs["factor"] > 12)):
        notes.warn(f"Doubt of rank {rank}.", rank)
    if inputs["factor"] == 13:
        notes.block("unlucky", "The factor is unlucky.", "Change it.")
    return toy_study.compute(inputs)


def map_layers(inputs, _results):
    route = shapely.LineString([(0, 0), (inputs["factor"], 1)])
    layer = MapLayer("route", "Route", [route], pd.DataFrame({"part": [1]}), MapStyle("#102030", 3, 0.2))
    return Map([layer], lambda points: points)


@pytest.fixture
def toy(plugins, excel, tmp_path):
    """A toy study with findings, a map and a chart of two axes, open."""
    scaled, total = toy_study.STUDY.results
    results = (replace(scaled, charts=(TWO_AXES,)), total)
    study = replace(toy_study.STUDY, compute=compute, map_layers=map_layers, results=results)
    plugins.register(SimpleNamespace(spillrisk_studies=hookimpl(lambda: [study])), "toy")
    files.new("toy", tmp_path / "toy.xlsx", Changes())
    return excel.open(tmp_path / "toy.xlsx")


def set_factor(book, factor):
    book.names["factor"].refers_to_range.value = factor


def in_terminal(*arguments):
    """Return what the command prints, in the words that a button has for the same things."""
    printed = CliRunner().invoke(command, list(map(str, arguments))).output
    lines = printed.replace("in the workbook. To see all, give --verbose", "on the Findings sheet")
    return [line for line in lines.splitlines() if not line.startswith("Saved")]


def test_a_blocker_is_shown_with_the_findings_that_the_terminal_prints(excel, toy):
    set_factor(toy, 13)
    excel.press("run")
    ((kind, message),) = excel.alerts
    assert (kind, message.splitlines()) == ("warning", in_terminal("run", toy.fullname, "--set", "factor=13"))
    assert message.startswith("This cannot be judged: The factor is unlucky.")
    assert message.endswith("rank 2.\n2 more cautions and 1 note are on the Findings sheet.")


def test_cautions_need_a_message_only_if_the_summary_cannot_be_shown(excel, toy):
    set_factor(toy, 20)
    excel.press("run")
    assert excel.alerts == []
    toy.sheets["Summary"].visible = False
    excel.press("run")
    assert excel.alerts[0][1].startswith("The total is 230.\nWarning: Doubt of rank 4.")


def test_a_result_sheet_is_hidden_while_it_is_empty_and_a_second_axis_comes_back(excel, toy, tmp_path):
    path = Path(toy.fullname)
    toy.sheets["Spills"].tables["spills"].data_body_range.clear_contents()
    excel.press("run")
    assert not toy.sheets["Scaled"].visible
    for chart in (each.Chart for on_sheet in excel.charts().values() for each in on_sheet):
        for series in [each for each in chart.series if each.AxisGroup == 2]:
            series.Delete()
    (tmp_path / "new.csv").write_text("name,size_m3\nc,7\nc,9\nd,80\n")
    excel.press("import spills", [str(tmp_path / "new.csv")])
    files.run_file(path, Changes(files={"spills": [tmp_path / "new.csv"]}))
    assert toy.sheets["Scaled"].visible
    shown = excel.charts()["Scaled"][0].Chart.shown()
    assert shown["legend"] == ["c: Left", "c: Right", "d: Left", "d: Right"]
    assert (shown["axes"][2, 2], shown["series"][1][::3]) == (("Scaled", "0", "160"), ("c: Right", 2))


def test_upgrade_carries_unsaved_inputs_names_the_rest_and_changes_no_original(excel, toy, tmp_path):
    saved = Path(toy.fullname).read_bytes()
    set_factor(toy, 4)
    toy.sheets["Scenario"]["H30"].value = "mine"
    excel.press("upgrade", str(tmp_path / "newer"))
    (_, left_behind), (_, answer) = excel.alerts
    assert left_behind.startswith(
        "These are not carried over, and stay in toy.xlsx:\n  Your cells: Scenario!H30."
    )
    assert answer.splitlines()[:2] == [f"Saved {tmp_path / 'newer.xlsx'}", "The total is 46."]
    assert (excel.app.books.active.name, Path(toy.fullname).read_bytes()) == ("newer.xlsx", saved)
    assert_alike(excel, excel.app.books.active, tmp_path / "newer.xlsx")


def test_upgrade_does_not_write_over_the_open_workbook(excel, toy):
    excel.press("upgrade", toy.fullname)
    assert "toy.xlsx is open" in excel.alerts[0][1]


@pytest.mark.parametrize(("action", "endings"), [("map", export.ENDINGS), ("report", writing.ENDINGS)])
def test_the_dialog_offers_every_kind_of_file(excel, toy, action, endings):
    excel.press(action)
    ((name, kinds),) = excel.asked
    assert (name, sorted(kinds.split(",")[1::2])) == (f"toy {action}", sorted(f"*{each}" for each in endings))
    assert excel.system.commands == []


def test_the_map_is_of_the_last_run_even_unsaved_and_never_of_stale_results(excel, toy, tmp_path):
    output = tmp_path / "line.geojson"
    set_factor(toy, 7)
    excel.press("map", str(output))
    assert excel.alerts[0][1].startswith("toy.xlsx: its inputs have changed")
    assert not output.exists()
    excel.press("run")
    excel.press("map", str(output))
    (route,) = json.loads(output.read_text("utf-8"))["features"]
    assert (route["geometry"]["coordinates"][-1], excel.alerts[-1]) == ([7, 1], ("info", f"Saved {output}"))


def test_the_report_is_of_the_last_run_even_unsaved_and_names_the_users_workbook(excel, toy, tmp_path):
    set_factor(toy, 4)
    excel.press("run")
    excel.press("report", str(tmp_path / "toy report.html"))
    page = (tmp_path / "toy report.html").read_text("utf-8")
    assert ("The total is 46." in page, "toy.xlsx" in page) == (True, True)


@pytest.mark.skipif(os.name == "nt", reason="needs modes")
def test_a_file_made_from_the_open_workbook_is_as_private_as_that(excel, toy, tmp_path):
    Path(toy.fullname).chmod(0o600)
    excel.press("map", str(tmp_path / "line.kml"))
    assert (tmp_path / "line.kml").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("control", [controls.EXPORT_MAP, controls.REPORT], ids=lambda each: each.action)
def test_a_file_to_hand_in_repeats_a_blocker_and_replaces_none_unasked(excel, toy, tmp_path, control):
    output = tmp_path / f"out{control.suffixes[0]}"
    output.write_text("mine")
    set_factor(toy, 13)
    excel.press("run")
    agreed, excel.reply = excel.reply, NO
    excel.press(control.action, str(tmp_path / "out"))
    assert output.read_text() == "mine"
    excel.reply = agreed
    excel.press(control.action, str(tmp_path / "out"))
    kind, message = excel.alerts[-1]
    assert (kind, "This cannot be judged: The factor is unlucky." in message) == ("warning", True)
    assert output.stat().st_size > 100
