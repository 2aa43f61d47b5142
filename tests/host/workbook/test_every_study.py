"""What must hold for the workbook of every registered study."""

import openpyxl
import pandas as pd
import pytest
from lxml import etree
from openpyxl.chart.chartspace import ChartSpace

from editing import charts, parts
from spillrisk import notes
from spillrisk.actions import files
from spillrisk.registry import registry
from spillrisk.workbook.changes import Changes

STUDIES = registry().studies.names()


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
    assert not [text for text in texts if isinstance(text, str) and "{" in text and not text.startswith('{"')]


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
