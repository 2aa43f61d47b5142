"""Each example in docs/plugins.md loads as a plugin, and its command gives the right figure."""

import csv
import io
import json
import math
import re
import sys
from pathlib import Path

import pytest

import plugin_manual
import spillrisk
from spillrisk import hookspecs, testing


@pytest.mark.parametrize(
    ("heading", "column", "expected"),
    [
        ("A first plugin", "rate", 9 / 4),
        ("A size family", "probability", 1 / (1 + 3**2)),
        ("An extension method", "rate", 8 / 160),
        ("An ignition model", "probability", 600 / 1500),
        # 200 m of pipe is within reach.
        ("A harm model", "fatality", 1e-4 * 0.5 * 0.2),
    ],
)
def test_a_method(cli, heading, column, expected):
    with testing.installed(plugin_manual.module(heading)):
        done = cli(*plugin_manual.command(heading), "--json")
    assert json.loads(done.stdout)[0][column] == pytest.approx(expected, rel=2e-3)


def test_the_event_model_adds_its_risk(cli):
    with testing.installed(plugin_manual.module("An event model")):
        assert cli(*plugin_manual.command("An event model")).exit_code == 0
        events = spillrisk.read_workbook("sour.xlsx").results["events"].set_index("event")
    assert events.loc["toxic cloud", "frequency"] == pytest.approx(1e-4)


def test_the_source_is_checked_like_any_file(cli):
    Path("harbour.csv").write_text("HARBOUR_REF,SEEN_ON,LOST,CARGO\nH1,2020-03-14,100,Crude\n")
    with testing.installed(plugin_manual.module("A source")):
        (row,) = csv.DictReader(io.StringIO(cli(*plugin_manual.command("A source")).stdout))
    assert (row["id"], row["date"], row["commodity"]) == ("H1", "2020-03-14", "crude oil")
    assert float(row["volume_m3"]) == pytest.approx(100 * 42 * 231 * 0.0254**3)


def test_the_study_and_its_own_test(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "farm", farm := plugin_manual.module("A study"))
    with testing.installed(farm):
        assert f"is {1 - math.exp(-0.4):.0%}" in cli(*plugin_manual.command("A study")).stdout
    (tmp_path / "own").mkdir()
    plugin_manual.module("Testing a plugin").test_the_farm(tmp_path / "own")


def test_every_hook_has_an_example_that_imports_only_the_api():
    hooks = {name for name in vars(hookspecs) if name.startswith("spillrisk_")}
    assert set(re.findall(r"def (spillrisk_\w+)", plugin_manual.PAGE)) == hooks
    imported = set(re.findall(r"^from (spillrisk\S*) import", plugin_manual.PAGE, re.MULTILINE))
    assert imported == {"spillrisk", "spillrisk.plugin"}
