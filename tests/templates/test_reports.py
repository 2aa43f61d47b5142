"""The report of each study's example, against the results that its workbook stores."""

import re
import shutil
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from matplotlib.patches import PathPatch

import report_aids as aids
from spillrisk import InputError, notes
from spillrisk.actions import files
from spillrisk.report import write_report
from spillrisk.report.chapters import compose
from spillrisk.report.document import Figure, Heading, Paragraph, Table
from spillrisk.report.figures.images import drawn
from spillrisk.report.renderers import web, word
from spillrisk.workbook.changes import Changes

STUDIES = ("liquid", "crossing", "puncture", "offshore", "gas")
FORMAT_1 = Path(__file__).parents[1] / "host" / "workbook" / "format_1"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")

    @cache
    def make(name):
        files.new(name, folder / f"{name}.xlsx", Changes())
        stored = files.read_workbook(folder / f"{name}.xlsx")
        document = compose(stored, f"{name}.xlsx")
        (folder / f"{name}.docx").write_bytes(word.render(document))
        outline = stored.study.outline(stored.inputs, stored.results)
        exhibits = [*outline.results, *outline.data, *outline.alternatives, *filter(None, [outline.headline])]
        return SimpleNamespace(
            stored=stored, document=document, path=folder / f"{name}.docx", outline=outline, exhibits=exhibits
        )

    return make


@pytest.mark.parametrize("name", STUDIES)
def test_every_number_in_a_table_is_the_stored_one(example, name):
    made = example(name)
    assert aids.tables_in(made.path) == aids.tables_of(made.document)
    tables = [table for table in aids.blocks(made.document, Table) if table.source]
    assert len(tables) >= 4
    for table in tables:
        aids.check_table(table, made.stored)


@pytest.mark.parametrize("name", STUDIES)
def test_every_plotted_series_is_the_stored_one(example, name):
    made = example(name)
    figures, where = aids.result_figures(made.document), {each.result: each.where for each in made.exhibits}
    assert len(figures) >= 3
    for figure in figures:
        aids.check_figure(figure, made.stored, where.get(figure.source, {}))


@pytest.mark.parametrize("name", STUDIES)
def test_it_holds_the_summary_the_findings_every_setting_and_the_digest(example, name):
    made = example(name)
    stored, text = made.stored, aids.text_in(made.path)
    assert text.splitlines()[2:4] == ["Conclusion", stored.sentences[0]]
    wanted = [*stored.sentences, *(each.text for each in stored.findings), stored.digest]
    assert [each for each in (*wanted, *stored.inputs.settings) if each not in text] == []
    assert [each.text for each in aids.blocks(made.document, Heading) if each.level == 1] == [
        "Conclusion",
        "The line and the assumptions",
        "The data",
        "Results",
        "Alternatives and sensitivity",
        "Findings and limitations",
        "Methods",
        "References",
        "Versions and digest",
    ]


@pytest.mark.parametrize("name", STUDIES)
def test_the_outline_names_what_the_study_has_and_all_of_it_fits(example, name):
    made = example(name)
    study = made.stored.study
    sources = {each.source for each in aids.blocks(made.document, Table | Figure)}
    for exhibit in made.exhibits:
        named = {*(exhibit.columns or ()), *exhibit.where, *filter(None, [exhibit.for_each])}
        assert named <= {column.name for column in study.result(exhibit.result).columns}
        assert exhibit.result in sources or made.stored.results[exhibit.result].empty
    assert set(made.outline.assumptions) <= {table.name for table in study.tables}


@pytest.mark.parametrize("name", STUDIES)
def test_every_work_that_is_cited_is_among_the_references(example, name):
    made = example(name)
    cited = re.findall(r"([A-Z]\w+)(?: et al\.| and [A-Z]\w+|'s)? \((\d{4})\)", aids.text_in(made.path))
    assert cited
    for author, year in set(cited):
        assert any(each.startswith(author) and f"({year})" in each for each in made.outline.references)


def test_each_has_6_to_15_pages(example, libreoffice):
    for pdf in libreoffice(*(example(name).path for name in STUDIES), kind="pdf"):
        assert 6 <= len(re.findall(rb"/Type\s*/Page\b", pdf.read_bytes())) <= 15, pdf.name


def test_the_web_page_has_the_same_tables_and_figures(example, tmp_path):
    document, path = example("crossing").document, tmp_path / "crossing.html"
    path.write_bytes(web.render(document))
    assert aids.tables_in(path) == aids.tables_of(document)
    assert path.read_text("utf-8").count("<img ") == len(aids.blocks(document, Figure))
    text = aids.text_in(path)
    assert all(each.text in text for each in aids.blocks(document, Paragraph))


def test_the_maps_contours_enclose_the_stored_areas(example):
    made = example("gas")
    contours = made.stored.results["contours"]
    with drawn(aids.blocks(made.document, Figure)[0]) as drawing:
        axes = drawing.axes[0]
        paths = [each.get_path() for each in axes.patches if isinstance(each, PathPatch)]
        lines = {line.get_gid(): line.get_xydata() for line in axes.lines}
    areas = [shapely.Polygon(path.vertices).area for path in paths]
    assert sorted(areas) == pytest.approx(sorted(contours["area_m2"][contours["area_m2"] > 0]), rel=0.005)
    length_km = made.stored.results["route_parts"]["length_km"].sum()
    assert shapely.LineString(lines["Route"]).length == pytest.approx(1000 * length_km, rel=1e-3)
    assert len(lines["Receptors over the limit"]) == made.stored.results["comparison"]["receptors_over"][0]


def test_the_f_n_curve_is_stepped_and_its_criterion_is_straight(example):
    (figure,) = [each for each in aids.result_figures(example("gas").document) if each.source == "fn_curve"]
    with drawn(figure) as drawing:
        *curves, criterion = drawing.axes[0].lines
        assert drawing.axes[0].get_xscale() == drawing.axes[0].get_yscale() == "log"
    assert {line.get_drawstyle() for line in curves} == {"steps-pre"}
    assert criterion.get_drawstyle() == "default"
    n, frequency = criterion.get_xydata().T
    np.testing.assert_allclose(frequency, 1e-2 / n**2)


@pytest.mark.parametrize("name", ["liquid", "crossing", "gas"])
def test_a_workbook_of_format_1_gets_its_report_once_it_is_run(name, tmp_path):
    book = Path(shutil.copy(FORMAT_1 / f"{name}.xlsx", tmp_path))
    with pytest.raises(InputError, match=r"another version of spillrisk\. Run it again first"):
        write_report(book, tmp_path / "report.docx")
    with notes.collect():
        files.run_file(book, Changes())
    stored = files.read_workbook(book)
    tables = [table for table in aids.blocks(compose(stored, book.name), Table) if table.source]
    assert len(tables) >= 4
    for table in tables:
        aids.check_table(table, stored)
