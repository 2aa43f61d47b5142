"""LibreOffice calculates the Audit sheet, also after a reviewer has edited a setting."""

import io

import numpy as np
import openpyxl
import pytest
from pytest import approx
from tests.templates.gas.cases import record, run

from spillrisk.actions import files
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.file_book import FileBook
from spillrisk_templates.gas import STUDY

TURN = np.arange(40)
RECORD = record()
RECORD["incidents"] = RECORD["incidents"].assign(
    onshore=TURN % 11 > 0,
    line_kind="transmission system",
    item=np.where(TURN % 7 == 2, "weld", np.where(TURN % 13 == 5, "valve", "pipe")),
    mode=RECORD["incidents"]["mode"].mask(TURN % 5 == 3, "other"),
)
RECORD["exposure"] = RECORD["exposure"].assign(onshore=True)
STEPS = {
    "rate": "rupture_rate",
    **{name: name for name in ("ignition", "impact_radius_m", "limit_distance_m")},
}
ALL = tuple(STEPS)

# The workbook, the reviewer's edits, and the steps that must still show a figure.
EDITS = [
    ("example", {"pressure_mpa": "1000 psi", "diameter_mm": "30 in", "maop_mpa": 8, "rate_factor": 2}, ALL),
    ("example", {"fluid": "hydrogen", "rupture_rate": 1e-5, "individual_limit": 1e-7}, ALL),
    ("example", {"ignition_model": "logistic", "pressure_factor": 0.5}, ALL),
    ("example", {"ignition_model": "acton-2007", "harm": "eisenberg"}, ALL[:3]),
    ("example", {"ignition": 0.4, "cause_factor": 0.5, "factor_cause": "material failure"}, ALL[1:3]),
    ("example", {"fluid": "CO2"}, ()),
    ("record", {"failures": "wider", "first_year": 2011, "ignition_model": "acton-1996"}, ALL),
    ("record", {"failures": "wider", "explosion_ignites": "no", "item": None}, ALL),
    ("record", {"ignition_model": "refit", "item": "pipe, valve"}, ("rate", "impact_radius_m")),
    ("record", {"last_year": 2015}, ALL[1:3]),
]


def values_in(path, *names):
    book = FileBook(path.read_bytes(), path.name)
    return [book.read(book.named(name))[0][0] for name in names]


def without_results(path):
    """LibreOffice spends most of its time on the charts."""
    book, lean = openpyxl.load_workbook(path), io.BytesIO()
    for result in STUDY.all_results:
        del book[result.title]
    book["Summary"]._charts.clear()
    book.save(lean)
    return lean.getvalue()


@pytest.fixture(scope="module")
def calculated(tmp_path_factory, libreoffice):
    """LibreOffice's copy of each workbook, by its name, and of each edited one, by its place in EDITS."""
    folder = tmp_path_factory.mktemp("audit")
    for name, table in RECORD.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    (folder / "stretches.csv").write_text("from_m,to_m,pressure_mpa\n0,500,9\n")
    tables = {"example": (), "record": tuple(RECORD), "stretches": (*RECORD, "stretches")}
    paths = {name: folder / f"{name}.xlsx" for name in tables}
    for name, own in tables.items():
        files.new("gas", paths[name], Changes({}, {table: [folder / f"{table}.csv"] for table in own}))
    lean = {name: without_results(paths[name]) for name in ("example", "record")}
    cells = {setting.name: setting.defined_name for setting in STUDY.settings}
    for at, (name, edits, _) in enumerate(EDITS):
        book = FileBook(lean[name], name)
        for setting, value in edits.items():
            book.write(book.named(cells[setting]), [[value]])
        paths[at] = folder / f"edited{at}.xlsx"
        paths[at].write_bytes(book.to_bytes())
    return dict(zip(paths, libreoffice(*paths.values()), strict=True))


@pytest.mark.parametrize("name", ["example", "record"])
def test_every_step_agrees(calculated, name):
    assert values_in(calculated[name], "spillrisk_agreement") == ["Excel and spillrisk agree at every step."]


def test_with_stretches_only_the_record_is_checked(calculated):
    names = ("audit_km_years", "audit_limit_distance_m", "spillrisk_agreement")
    km_years, distance, verdict = values_in(calculated["stretches"], *names)
    assert (km_years, distance) == (400_000, "n/a")
    assert verdict.endswith("The other steps agree.")


@pytest.mark.parametrize("at", range(len(EDITS)))
def test_an_edit_gives_what_a_new_run_gives_or_no_figure(calculated, at):
    name, edits, shown = EDITS[at]
    expected = dict.fromkeys(STEPS, "n/a")
    if shown:
        runnable = {setting: value for setting, value in edits.items() if setting != "last_year"}
        radii = run(runnable, **(RECORD if name == "record" else {})).hazard_radii.iloc[0]
        expected |= {step: approx(radii[STEPS[step]], rel=1e-3) for step in shown}
    assert values_in(calculated[at], *(f"audit_{step}" for step in STEPS)) == list(expected.values())
