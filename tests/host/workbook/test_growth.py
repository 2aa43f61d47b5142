"""A workbook outlives the version of its study that made it."""

import math
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import spillrisk
from editing import edited
from plugin_manual import FARM
from spillrisk import plugin as sr

FORECAST, BY_YEAR = FARM.results
(TANKS,) = FARM.tables
LEAKS = sr.Column("leaks", "Expected leaks")


def grown(inputs):
    rate = inputs["leak_rate"] * inputs["ageing"] * 0.5 ** len(inputs.tables["linings"])
    results = FARM.compute(inputs.changed(leak_rate=rate)).results
    leaks = pd.DataFrame({"leaks": [-math.log1p(-results["forecast"]["probability"].iloc[0])]})
    forecast = results["forecast"].assign(leaks=leaks["leaks"][0])
    return sr.Outcome(["Done."], {**results, "forecast": forecast, "expected": leaks})


GROWN = {
    "settings": (sr.Setting("ageing", "Ageing", "number", 1.5, "Multiplies.", legacy=1), *FARM.settings),
    "tables": (
        replace(TANKS, fields=(*TANKS.fields, sr.Field("site", "text"))),
        sr.InputTable("linings", "Linings", "Each halves the rate.", (sr.Field("lining", "text"),)),
    ),
    "results": (
        sr.Result("expected", "Expected", "The mean.", (LEAKS,), "Poisson."),
        replace(FORECAST, columns=(*FORECAST.columns, LEAKS)),
        BY_YEAR,
    ),
    "compute": grown,
    "headline": "expected",
}


def test_it_runs_with_its_old_meaning_and_one_note(farm, install_farm, cli):
    before = spillrisk.read_workbook(farm).results["forecast"]
    install_farm(**GROWN)
    assert spillrisk.read_workbook(farm).inputs is not None
    for _ in range(2):
        assert cli("run", farm, "--strict").exit_code == 0
        stored = spillrisk.read_workbook(farm)
        assert stored.results["forecast"].equals(before)
        (note,) = [each for each in stored.findings if "older" in each.text]
        assert note.weight == "note"
        assert all(each in note.text for each in ("ageing = 1", "linings", "expected", "forecast.leaks"))


@pytest.mark.parametrize("words", ["--set ageing=2", "--table linings=linings.csv"])
def test_a_change_that_it_cannot_keep_needs_an_upgrade(farm, install_farm, cli, words):
    install_farm(**GROWN)
    Path("linings.csv").write_text("lining\nepoxy\n")
    before, done = farm.read_bytes(), cli("run", farm, *words.split())
    assert (done.exit_code, "spillrisk upgrade" in done.stderr, farm.read_bytes()) == (2, True, before)
    cli("upgrade", farm, "-o", "new.xlsx", *words.split())
    leaks = spillrisk.read_workbook("new.xlsx").results["expected"]["leaks"][0]
    assert leaks == pytest.approx(0.8 if "ageing" in words else 0.2)


def test_a_deleted_setting_is_not_taken_for_a_new_one(farm, cli):
    with edited(farm) as book:
        del book.defined_names["years"]
    assert "The cell of the setting years (Period) is gone" in cli("run", farm).stderr


def test_an_older_study_does_not_ignore_newer_inputs_in_silence(install_farm, cli):
    newer = GROWN | {"headline": "forecast"}
    install_farm(**newer)
    Path("linings.csv").write_text("lining\nepoxy\n")
    cli("new", "farm", "a.xlsx", "--table", "linings=linings.csv")
    install_farm()
    assert "does not read: ageing, linings" in cli("run", "a.xlsx").stdout.splitlines()[0]
    install_farm(**newer)
    assert spillrisk.run("a.xlsx")["expected"]["leaks"][0] == pytest.approx(0.3)
