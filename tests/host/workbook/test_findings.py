"""What notes, cautions and blockers do to a workbook, and to what the commands print."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import spillrisk
from editing import edited, values
from plugin_manual import FARM
from spillrisk import InputError, InputWarning
from spillrisk import plugin as sr

VERDICT = sr.Column("verdict", "Criterion", sr.TEXT, verdict=True)
FORECAST, BY_YEAR = FARM.results
TOO_LONG = "This cannot be judged: The period is too long. Shorten it."


def judging(inputs):
    if inputs["years"] > 100:
        sr.block("long_period", "The period is too long.", "Shorten it.")
    if inputs["years"] == 30:
        sr.note("A note.")
        for rank in (1, 3, 0, 2, 1):
            sr.warn(f"A caution of rank {rank}.", rank)
    outcome = FARM.compute(inputs)
    results = {**outcome.results, "forecast": outcome.results["forecast"].assign(verdict="met")}
    return sr.Outcome(["The criterion is met."], results, {"forecast": "So it is met."})


@pytest.fixture
def book(install_farm, cli):
    install_farm(compute=judging, results=(replace(FORECAST, columns=(*FORECAST.columns, VERDICT)), BY_YEAR))
    assert cli("new", "farm", "farm.xlsx", "--strict").exit_code == 0
    return Path("farm.xlsx")


def texts(path, sheet):
    return [cell for row in values(path, sheet, "A1:E60") for cell in row if isinstance(cell, str)]


def test_three_cautions_show_with_the_answer_and_all_on_the_findings_sheet(book, cli):
    top = [f"Warning: A caution of rank {rank}." for rank in (3, 2, 1)]
    *printed, rest = cli("run", book, "--set", "years=30").stderr.splitlines()
    assert (printed, "1 more caution and 1 note" in rest, "--verbose" in rest) == (top, True, True)
    assert values(book, "Summary", "A5:A5")[0][0].splitlines() == [
        *top,
        "1 more caution and 1 note are on the Findings sheet.",
    ]
    assert values(book, "Findings", "A8:B10") == [
        ["caution", "A caution of rank 0."],
        ["note", "A note."],
        [None, None],
    ]
    assert cli("show", book).stderr.splitlines()[:3] == top
    for command in ("run", "show"):
        assert "Note: A note." in cli(command, book, "--verbose").stderr


def test_a_blocker_takes_out_every_conclusion_but_keeps_the_figures(book, cli):
    done = cli("run", book, "--set", "years=200")
    assert (done.exit_code, done.stdout.splitlines()[0]) == (0, TOO_LONG)
    assert values(book, "Summary", "A3:A3") == [[TOO_LONG]]
    for sheet in ("Summary", "Forecast", "Comparison", "Contents"):
        assert not [text for text in texts(book, sheet) if text == "met" or "is met" in text], sheet
    shown = cli("show", book, "--json")
    assert json.loads(shown.stdout)["forecast"] == [
        {"probability": pytest.approx(0.981684), "verdict": "cannot be judged"}
    ]
    assert TOO_LONG in shown.stderr
    assert cli("run", book, "--set", "years=20").stdout.startswith("The criterion is met.")
    assert "met" in texts(book, "Summary")


@pytest.mark.parametrize(
    "words", ["new farm b.xlsx", "run farm.xlsx -o b.xlsx", "upgrade farm.xlsx -o b.xlsx"]
)
def test_strict_saves_the_workbook_and_then_fails(book, cli, words):
    assert cli(*words.split(), "--set", "years=200", "--strict").exit_code == 2
    assert spillrisk.read_workbook("b.xlsx").is_blocked


def test_python_is_told_of_a_blocker(book):
    with pytest.warns(InputWarning) as raised:
        spillrisk.run(book, settings={"years": 200})
    assert str(raised[0].message) == TOO_LONG
    with pytest.raises(InputError, match="too long"):
        spillrisk.run(book, strict=True)


def test_an_accepted_blocker_stays_accepted_and_in_sight(book, cli):
    assert "give your reason" in cli("run", book, "--accept", "long_period=").stderr
    cli("run", book, "--set", "years=200", "--accept", "Long_Period==The tanks are relined")
    done = cli("run", book, "--strict")
    assert (done.exit_code, done.stdout.splitlines()[0]) == (0, "The criterion is met.")
    for shown in (done.stderr, values(book, "Summary", "A5:A5")[0][0]):
        assert "long_period: The period is too long." in shown
        assert "=The tanks are relined" in shown
    assert spillrisk.read_workbook(book).findings[0].accepted == "=The tanks are relined"


def test_a_blocker_is_accepted_on_its_sheet_by_its_own_name_only(book, cli):
    with edited(book) as opened:
        opened["Accepted blockers"]["A2"], opened["Accepted blockers"]["B2"] = "no_tanks", "Any."
    assert cli("run", book, "--set", "years=200", "--strict").exit_code == 2
    with edited(book) as opened:
        opened["Accepted blockers"]["A2"] = "long_period"
    assert cli("run", book, "--strict").exit_code == 0
    with edited(book) as opened:
        opened["Accepted blockers"]["B2"] = None
    assert "Accepted blockers!B2" in cli("run", book).stderr


def test_a_blocked_alternative_alone_has_no_verdict(book, cli):
    Path("cases.csv").write_text("alternative,setting,value\nLong,years,200\nShort,years,10\n")
    done = cli("run", book, "--table", "alternatives=cases.csv", "--strict")
    assert done.exit_code == 0
    assert "'Long' cannot be judged" in done.stderr
    assert "Long" not in done.stdout
    assert spillrisk.read_workbook(book).results["comparison"]["verdict"].tolist() == [
        "met",
        "cannot be judged",
        "met",
    ]


def test_what_an_example_accepts_does_not_cover_the_users_data(install_farm, cli):
    def example(own):
        accepted = {} if own else {"long_period": "As in the paper."}
        return replace(FARM.example(own), settings={"years": 200}, accepted=accepted)

    install_farm(compute=judging, example=example)
    assert cli("new", "farm", "a.xlsx", "--strict").exit_code == 0
    with edited("a.xlsx") as opened:
        opened["Tanks"]["B2"] = 5
    assert cli("run", "a.xlsx", "--strict").exit_code == 2


def test_what_an_import_found_lasts_as_long_as_its_rows(install_farm, cli):
    def convert(raw):
        sr.block("twice", "The pipe is counted twice.", "Give one file.")
        return {"year": raw.numbers("JAHR"), "length_km": raw.numbers("LAENGE")}

    source = sr.Source("doubled", "For a test.", "exposure", ("JAHR", "LAENGE"), (), convert)
    install_farm(tables=(*FARM.tables, sr.EXPOSURE), sources=[source])
    Path("doubled.csv").write_text("JAHR,LAENGE\n2019,100\n2020,110\n")
    cli("new", "farm", "a.xlsx", "--exposure", "doubled.csv")
    assert "counted twice" in cli("run", "a.xlsx").stdout
    assert "counted twice" in cli("upgrade", "a.xlsx", "-o", "b.xlsx").stdout
    for row, is_blocked in ((2, True), (3, False)):
        with edited("a.xlsx") as opened:
            opened[sr.EXPOSURE.title].cell(row, 1).value -= 10
        assert ("has been edited since" in cli("run", "a.xlsx").stdout) is is_blocked
        assert spillrisk.read_workbook("a.xlsx").is_blocked is is_blocked
    pd.DataFrame({"year": [2019], "length_km": [50]}).to_csv("sound.csv", index=False)
    assert cli("run", "b.xlsx", "--exposure", "sound.csv", "--strict").exit_code == 0


def test_the_summary_names_the_drivers_that_are_not_the_users_own(install_farm, cli):
    install_farm(
        compute=lambda inputs: replace(FARM.compute(inputs), drivers=("tanks", "years", "leak_rate")),
        example=lambda own: replace(FARM.example(own), settings={"years": 25}),
    )
    first = cli("new", "farm", "a.xlsx").stdout
    assert "in the example: the Tanks table, period. Still at the default: leaks per tank-year." in first
    cli("run", "a.xlsx", "--set", "leak_rate=0.002")
    with edited("a.xlsx") as opened:
        opened["Tanks"]["B2"] = 5
    assert "Still as in the example: period.\n" in cli("run", "a.xlsx").stdout
    assert "Still" not in cli("run", "a.xlsx", "--set", "years=26").stdout
