"""LibreOffice calculates the Audit sheet, also after a reviewer has edited a setting."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from spillrisk.actions import files
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.file_book import FileBook
from spillrisk_templates.liquid import STUDY

TURN = np.arange(240)
INCIDENTS = pd.DataFrame(
    {
        "date": pd.date_range("2011-01-01", "2014-12-31", periods=240).normalize(),
        "volume_m3": np.where(TURN == 7, np.nan, TURN % 12),
        "commodity": np.where(TURN % 5, "crude oil", "HVL"),
        "facility": np.where(TURN % 7, "line", "tank farm"),
        "onshore": TURN % 9 > 0,
        "operator_id": TURN**2 % 11,
        "product_released": np.where(TURN == 10, "no", ""),
    }
)
NATIONAL = pd.DataFrame(
    [
        (year, *row)
        for year in range(2011, 2015)
        for row in (("all", year), ("crude oil", 1500), ("HVL", 500))
    ],
    columns=["year", "commodity", "length_km"],
)
BY_OPERATOR = pd.DataFrame(
    [
        (year, at, kind, at % 3 > 0, 90 + at)
        for year in range(2011, 2015)
        for at in range(11)
        for kind in ("crude oil", "HVL")
    ],
    columns=["year", "operator_id", "commodity", "onshore", "length_km"],
)
EXPOSURES = {"national": pd.concat([NATIONAL, BY_OPERATOR.query("year == 2012")]), "operators": BY_OPERATOR}
LINE = {"length": "3 mi", "years": 5, "thresholds": "0, 10", "key_threshold": 10}

# The workbook, the reviewer's edits, and which of the network's chance and the line's must still be shown.
BOTH, NETWORK, NEITHER = (True, True), (True, False), (False, False)
EDITS = [
    ("example", {"length": 100, "years": 2.5}, BOTH),
    ("example", {"key_threshold": 100, "years": 1}, NETWORK),
    ("example", {"key_threshold": 7}, NEITHER),
    ("example", {"commodity": "HVL"}, NEITHER),
    ("national", {"first_year": 2012, "commodity": "hvl", "facility": "line, tank farm", "level": 0.9}, BOTH),
    ("national", {"unit": "bbl", "key_threshold": 0}, NETWORK),
    ("national", {"onshore": "no"}, NEITHER),
    ("national", {"last_year": 2015}, NEITHER),
    ("national", {"commodity": "crude"}, NEITHER),
    ("national", {"length": "2,5 km"}, NEITHER),
    ("national", {"intentional": "yes"}, NEITHER),
    ("operators", {"years": 40, "factor": 0.5}, BOTH),
    ("operators", {"onshore": "no", "last_year": 2013}, NETWORK),
    ("operators", {"own_operator": "3"}, NETWORK),
    ("operators", {"operator": "3"}, NEITHER),
]


def cell(book, name):
    ((sheet, address),) = book.defined_names[name].destinations
    return book[sheet][address]


def without_results(path):
    """The Audit reads no result sheet, and LibreOffice takes four times as long with their charts."""
    book, saved = openpyxl.load_workbook(path), io.BytesIO()
    for title in {result.title for result in STUDY.results} & set(book.sheetnames):
        del book[title]
    book["Summary"]._charts.clear()
    book.save(saved)
    return saved.getvalue()


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("audit")
    files.new("liquid", folder / "example.xlsx", Changes())
    INCIDENTS.to_csv(folder / "incidents.csv", index=False)
    for name, exposure in EXPOSURES.items():
        exposure.to_csv(folder / f"{name}.csv", index=False)
        tables = {"incidents": [folder / "incidents.csv"], "exposure": [folder / f"{name}.csv"]}
        files.new("liquid", folder / f"{name}.xlsx", Changes(LINE, tables))
    return {name: folder / f"{name}.xlsx" for name in ("example", *EXPOSURES)}


@pytest.fixture(scope="module")
def calculated(books, libreoffice):
    """LibreOffice's copy of each workbook, by its name, and of each edited one, by its place in EDITS."""
    paths, lean = dict(books), {name: without_results(path) for name, path in books.items()}
    for at, (name, edits, _) in enumerate(EDITS):
        book = FileBook(lean[name], name)
        for setting, value in edits.items():
            book.write(book.named(setting), [[value]])
        paths[at] = books[name].with_name(f"edited{at}.xlsx")
        paths[at].write_bytes(book.to_bytes())
    return dict(zip(paths, libreoffice(*paths.values()), strict=True))


def values_in(path, *names):
    book = FileBook(path.read_bytes(), path.name)
    return [book.read(book.named(name))[0][0] for name in names]


@pytest.mark.parametrize("name", ["example", *EXPOSURES])
def test_every_step_agrees(calculated, name):
    assert values_in(calculated[name], "spillrisk_agreement") == ["Excel and spillrisk agree at every step."]


@pytest.mark.parametrize("at", range(len(EDITS)))
def test_an_edit_gives_what_a_new_run_gives_or_no_figure(calculated, run, at):
    name, edits, shown = EDITS[at]
    *chances, verdict = values_in(
        calculated[at], "audit_probability", "audit_line_probability", "spillrisk_agreement"
    )
    expected = ["n/a", "n/a"]
    if any(shown):
        given = (
            edits
            if name == "example"
            else {"incidents": INCIDENTS, "exposure": EXPOSURES[name]} | LINE | edits
        )
        row = run(**given).line_forecast.set_index("threshold").loc[given.get("key_threshold", 1000)]
        expected = [approx(row["network_probability"]), approx(row["probability"]) if shown[1] else "n/a"]
    assert chances == expected
    assert "agree at every step" not in verdict


def test_a_run_leaves_no_old_value_and_adds_no_finding(calculated, tmp_path):
    path = tmp_path / "again.xlsx"
    report = files.run_file(calculated["national"], Changes({"length": 7}), path)
    assert "Audit" not in " ".join(report.notes.warnings)
    # This is what a viewer shows if it does not calculate, as in Protected View.
    saved = openpyxl.load_workbook(path, data_only=True)
    assert [cell(saved, name).value for name in ("audit_length", "spillrisk_audit_length")] == [None, 7]
    assert cell(saved, "spillrisk_agreement").value.startswith("Not checked yet")
    assert cell(openpyxl.load_workbook(path), "audit_rate").value.startswith("=IF(")
