"""What must hold for the workbook of every registered study."""

import re

import openpyxl
import pandas as pd
import pytest
from lxml import etree
from openpyxl.chart.chartspace import ChartSpace

from editing import charts, parts, values
from spillrisk import notes
from spillrisk.actions import files
from spillrisk.registry import registry
from spillrisk.workbook.changes import Changes

STUDIES = registry().studies.names()
NUMBER = re.compile(r"(?<![\w.])(?:1 in |\d+ CFR )?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    return {name: (path := folder / f"{name}.xlsx", files.new(name, path, Changes())) for name in STUDIES}


def stored(path):
    with notes.collect() as noted:
        results = files.show(path).results
    assert not any("have changed" in warning for warning in noted.warnings)
    return results


def assert_same(results, others):
    assert list(results) == list(others)
    for name, table in results.items():
        # A model's text has every digit, and LibreOffice keeps only 15 of the sizes behind it.
        ours, theirs = (each.replace(r"(\.\d{5})\d+", r"\1", regex=True) for each in (table, others[name]))
        pd.testing.assert_frame_equal(ours, theirs, rtol=1e-6, obj=name)


@pytest.mark.parametrize("name", STUDIES)
def test_every_part_parses_and_every_placeholder_is_filled(made, name):
    path, _ = made[name]
    for part, data in parts(path).items():
        assert etree.fromstring(data) is not None, part
    for chart in charts(path):
        assert ChartSpace.from_tree(chart).chart.title
    texts = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.values for cell in row]
    assert not [
        text for text in texts if isinstance(text, str) and "{" in text and not text.startswith(('{"', "="))
    ]


@pytest.mark.parametrize("name", STUDIES)
def test_the_workbook_holds_what_was_computed(made, name):
    path, report = made[name]
    assert {"sensitivity", report.study.headline} <= {
        key for key, table in report.outcome.results.items() if len(table)
    }
    for key, table in stored(path).items():
        computed = report.outcome.results[key]
        assert table.shape == computed.shape
        for column in computed.select_dtypes("number"):
            kept = table[column].replace({"infinite": "inf", "-infinite": "-inf"}).astype(float)
            assert kept.tolist() == pytest.approx(computed[column].astype(float).tolist(), 0, 0, nan_ok=True)


def test_every_study_runs_the_same_after_libreoffice_saved_it(made, libreoffice):
    for name, saved in zip(STUDIES, libreoffice(*(path for path, _ in made.values())), strict=True):
        files.run_file(saved, Changes())
        assert_same(stored(saved), stored(made[name][0]))


@pytest.mark.parametrize("name", STUDIES)
def test_an_example_is_sound_and_its_summary_is_easy_to_read(made, name):
    path, report = made[name]
    assert not report.notes.blockers
    text = "\n".join(cell or "" for (cell,) in values(path, "Summary", "A3:A5"))
    sentences = re.split(r"(?<=[.?])\s+(?=[A-Z\d•])|\n", text)
    assert [each for each in sentences if len(NUMBER.findall(each)) > 3] == []


def test_numbers_are_counted_as_a_reader_would():
    sentence = "1 in 42,000 CO2 spills, or 3.07e-05, exceed 1,000.5 m3 (95% interval 2-3), by 49 CFR 194.105."
    assert NUMBER.findall(sentence) == [
        "1 in 42,000",
        "3.07e-05",
        "1,000.5",
        "95",
        "2",
        "3",
        "49 CFR 194.105",
    ]


@pytest.mark.parametrize("name", STUDIES)
def test_contents_leads_to_every_sheet_and_only_empty_results_are_hidden(made, name):
    path, report = made[name]
    book = openpyxl.load_workbook(path)
    links = {
        cell.value: next(book.defined_names[cell.hyperlink.location].destinations)[0]
        for cell in book["Contents"]["A"]
        if cell.hyperlink
    }
    assert links == {sheet: sheet for sheet in book.sheetnames if sheet not in ("Contents", "Lists")}
    empty = {each.title for each in report.study.all_results if report.outcome.results[each.name].empty}
    assert {sheet.title for sheet in book if sheet.sheet_state != "visible"} - {"Lists"} == empty
    long = [each.title for each in (*report.study.input_tables, *report.study.all_results)]
    assert [title for title in long if bool(book[title].print_area) == (title in empty)] == []


@pytest.mark.parametrize("name", STUDIES)
def test_each_input_sheet_says_what_goes_in_it(made, name):
    path, report = made[name]
    boxes = [etree.fromstring(data) for part, data in parts(path).items() if "drawings/banner" in part]
    shown = " ".join(text for box in boxes for text in box.itertext())
    described = [each for table in report.study.input_tables for each in (table, *table.fields)]
    assert [each.name for each in described if each.help not in shown] == []
