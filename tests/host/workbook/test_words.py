"""The Words table and --map, in a workbook."""

import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import spillrisk
from editing import edited, values
from plugin_manual import FARM
from spillrisk import plugin as sr

(TANKS,) = FARM.tables
KIND, NUMBER = TANKS.fields
COUNTED = sr.Result("counted", "Counted", "Fixed roofs.", (sr.Column("fixed", "Fixed"),), "Addition.")


def count_fixed(inputs):
    tanks = inputs.tables["tanks"]
    counted = pd.DataFrame({"fixed": [tanks["number"][tanks["kind"] == "fixed"].sum()]})
    return sr.Outcome(["Done."], {**FARM.compute(inputs).results, "counted": counted})


@pytest.fixture(autouse=True)
def study(install_farm, cli):
    kind = replace(KIND, choices=(*KIND.choices, "other"), fallback="other")
    tables = (replace(TANKS, fields=(kind, NUMBER)), replace(TANKS, name="spares", title="Spares"))
    install_farm(tables=tables, results=(*FARM.results, COUNTED), compute=count_fixed)
    Path("tanks.csv").write_text("kind,number\nfixed,1\nCone,20\nDome,300\n")


def fixed(path):
    stored = spillrisk.read_workbook(path)
    assert stored.inputs is not None
    return stored.results["counted"]["fixed"][0]


def test_map_is_kept_in_the_workbook_and_the_cell_keeps_its_word(cli):
    done = cli("new", "farm", "a.xlsx", "--table", "tanks=tanks.csv", "--map", "kind:cone=fixed")
    assert (fixed("a.xlsx"), "'Dome'" in done.stderr, "changes nothing" in done.stderr) == (21, True, False)
    assert values("a.xlsx", "Words", "A2:C2") == [["kind", "cone", "fixed"]]
    assert values("a.xlsx", "Tanks", "A2:A4") == [["fixed"], ["Cone"], ["Dome"]]
    for words in (["run", "a.xlsx"], ["run", "a.xlsx", "--table", "tanks=tanks.csv"]):
        cli(*words)
        assert fixed("a.xlsx") == 21
    cli("upgrade", "a.xlsx", "-o", "b.xlsx")
    assert (fixed("b.xlsx"), values("b.xlsx", "Tanks", "A3:A4")) == (21, [["Cone"], ["Dome"]])
    cli("run", "a.xlsx", "--map", "kind:Cone=floating", "--map", "kind:Dome=fixed")
    assert fixed("a.xlsx") == 301


def test_a_row_of_words_cures_an_earlier_import(cli):
    assert "not known" in cli("new", "farm", "a.xlsx", "--table", "tanks=tanks.csv").stderr
    with edited("a.xlsx") as book:
        book["Words"]["A2"], book["Words"]["B2"], book["Words"]["C2"] = "kind", "Cone", "fixed"
        book["Words"].append(["kind", "Dome", "fixed"])
    assert spillrisk.read_workbook("a.xlsx").inputs is None
    assert "not known" not in cli("run", "a.xlsx", "--verbose").stderr
    assert fixed("a.xlsx") == 321


def test_a_mistake_in_words_is_named(cli):
    assert "changes nothing" in cli("new", "farm", "a.xlsx", "--map", "kind:Coen=fixed").stderr
    with edited("a.xlsx") as book:
        book["Words"]["C2"] = "fixd"
    done = cli("run", "a.xlsx")
    assert (done.exit_code, "Did you mean 'fixed'" in done.stderr) == (2, True)


def test_a_workbook_with_no_words_table_does_not_lose_a_map(cli):
    shutil.copy(Path(__file__).parent / "format_1" / "liquid.xlsx", "old.xlsx")
    assert "spillrisk upgrade" in cli("run", "old.xlsx", "--map", "commodity:Dilbit=crude oil").stderr
