"""The report of a plugin's study that declares nothing for it."""

import os
import re
import stat
import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import docx
import lxml.html
import matplotlib
import pandas as pd
import pytest
from click.testing import CliRunner
from lxml import etree

import report_aids as aids
import toy_study
from editing import edited, parts
from spillrisk import InputError, hookimpl, notes
from spillrisk.actions import files
from spillrisk.cli.main import spillrisk as command
from spillrisk.plugin import TEXT, Column, Exhibit, Outline, Result
from spillrisk.report import write_report
from spillrisk.report.chapters import compose
from spillrisk.report.document import Figure, Heading, Table
from spillrisk.report.figures.images import drawn
from spillrisk.report.writing import ENDINGS
from spillrisk.workbook.changes import Changes

NAMES = ["<script>alert(1)</script> & ]]>", r"$\bad{$ {factor} %s", "_first", "=1+1 Süd"]


def compute(inputs):
    if inputs["factor"] == 13:
        notes.block("unlucky", "The factor is unlucky.", "Change it.")
    notes.leave_out("spills", 3, "too old")
    return toy_study.compute(inputs)


@pytest.fixture
def book(plugins, tmp_path):
    def make(settings=None, accepted=None, spills=None, **declared):
        study = replace(toy_study.STUDY, **{"compute": compute, **declared})
        plugins.register(SimpleNamespace(spillrisk_studies=hookimpl(lambda: [study])), "toy")
        tables = {}
        if spills:
            tables["spills"] = [tmp_path / "spills.csv"]
            pd.DataFrame({"name": spills, "size_m3": range(1, len(spills) + 1)}).to_csv(
                tmp_path / "spills.csv", index=False
            )
        files.new("toy", tmp_path / "toy.xlsx", Changes(settings or {}, tables, accepted=accepted or {}))
        return tmp_path / "toy.xlsx"

    return make


def written(book, ending):
    with notes.collect():
        write_report(book, book.with_suffix(ending))
    return book.with_suffix(ending)


def composed(book):
    return compose(files.read_workbook(book), book.name)


@pytest.mark.parametrize("ending", ENDINGS)
def test_it_has_the_answer_whose_each_input_is_what_was_left_out_and_the_results(book, ending):
    path = written(book({"factor": 3}), ending)
    rows = [row for table in aids.tables_in(path) for row in table]
    assert "The total is 34.5." in aids.text_in(path)
    for row in (
        ["34.5"],
        ["Factor", "factor", "3", "", "User"],
        ["Length", "length", "5", "km", "Default"],
        ["Spills", "2", "Example"],
        ["Spills", "3", "left out: too old"],
        ["Name", "Size", "Size × 3"],
        ["b", "10", "30"],
        ["Scaled", "Multiplication."],
    ):
        assert row in rows


def test_its_chart_plots_the_stored_rows(book):
    path = book()
    (figure,) = aids.result_figures(composed(path))
    aids.check_figure(figure, files.read_workbook(path), {})


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_blocked_study_concludes_nothing(book, ending):
    path = book({"factor": 13})
    with notes.collect() as raised:
        write_report(path, path.with_suffix(ending))
    text = aids.text_in(path.with_suffix(ending))
    assert re.search(r"Conclusion\s+This cannot be judged: The factor is unlucky\. Change it\.", text)
    assert "149.5" not in text
    assert not any(each.source for each in aids.blocks(composed(path), Table | Figure))
    assert composed(path).footer.startswith("This cannot be judged")
    assert [each.name for each in raised.blockers] == ["unlucky"]


def test_an_accepted_blocker_follows_the_answer_with_its_reason(book):
    path = written(book({"factor": 13}, {"unlucky": "We are not superstitious."}), ".docx")
    assert aids.text_in(path).splitlines()[3:5] == [
        "The total is 149.5.",
        "Accepted blocker (unlucky): The factor is unlucky. Change it. "
        "Reason for accepting it: We are not superstitious.",
    ]


def test_a_stale_workbook_is_refused(book):
    path = book()
    with edited(path) as cells:
        cells["Scenario"]["B4"] = 7
    done = CliRunner().invoke(command, ["report", str(path), "-o", str(path.with_suffix(".html"))])
    assert done.exit_code == 2
    assert "toy.xlsx: its inputs have changed since its results were made. Run it again" in done.output
    assert not path.with_suffix(".html").exists()


def test_a_file_is_replaced_only_on_request_and_only_a_report_is_written(book):
    path = book()
    output = path.with_name("Report.HTML")
    output.write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        write_report(path, output)
    with pytest.raises(InputError, match=r"must end in \.docx"):
        write_report(path, path, overwrite=True)
    assert output.read_text() == "mine"
    assert CliRunner().invoke(command, ["report", str(path), "-o", str(output), "--overwrite"]).exit_code == 0
    assert "The total is 23." in output.read_text("utf-8")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_a_report_is_no_more_public_than_its_workbook(book):
    path = book()
    path.chmod(0o600)
    assert stat.S_IMODE(written(path, ".html").stat().st_mode) == 0o600


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_users_text_stays_text(book, ending):
    path = book({"factor": 13}, {"unlucky": "a\x01b\x0bc\u202ed </p><b>"}, NAMES)
    path = path.rename(path.with_name("a & {b} ';.xlsx"))
    report = written(path, ending)
    assert set(NAMES) <= {row[0] for table in aids.tables_in(report) for row in table}
    assert re.search("a.{0,7}b.{0,7}c d </p><b>", aids.text_in(report))
    assert not re.search("[\x00-\x09\x0b-\x1f]", aids.text_in(report))
    assert "a & {b} ';.xlsx" in aids.text_in(report)
    assert ending != ".html" or not lxml.html.parse(report).xpath("//script")


def test_a_legend_shows_names_as_typed_whatever_the_users_matplotlib_settings(book):
    (figure,) = aids.result_figures(composed(book(spills=NAMES)))
    with matplotlib.rc_context({"text.usetex": True}), drawn(figure) as drawing:
        texts = drawing.legends[0].get_texts()
    assert sorted(each.get_text() for each in texts) == sorted(NAMES)
    assert not any(each.get_parse_math() or each.get_usetex() for each in texts)


def test_the_web_page_needs_nothing_outside_itself(book):
    page = lxml.html.parse(written(book(), ".html"))
    assert {link[:5] for link in page.xpath("//@src | //@href")} == {"data:", "#chap"}
    assert all(page.xpath(f"//*[@id='{link[1:]}']") for link in page.xpath("//@href"))
    assert not re.search(r"url\(|@import", page.findtext(".//style"))
    assert all(page.xpath("//img/@alt"))


def test_word_gets_styles_captions_page_numbers_repeated_headers_and_alt_text(book):
    file = docx.Document(written(book(), ".docx"))
    body = file.element.body
    assert {"Title", "Heading 1", "Heading 2", "Caption", "List Bullet"} <= {
        each.style.name for each in file.paragraphs
    }
    assert set(body.xpath("//w:pStyle/@w:val | //w:tblStyle/@w:val")) <= {
        each.style_id for each in file.styles
    }
    assert len(body.xpath("//w:tr[1]/w:trPr/w:tblHeader")) == len(file.tables)
    numbers = body.xpath("//w:fldSimple[contains(@w:instr, 'SEQ Table')]//w:t/text()")
    assert numbers == [str(each + 1) for each in range(len(file.tables))]
    assert body.xpath("//wp:docPr/@descr") == ["A graph of Scaled against Size. It shows a, b."]
    assert file.sections[0].footer._element.xpath("//w:fldSimple/@w:instr") == [" PAGE ", " NUMPAGES "]


def test_the_word_file_follows_the_standard(book, agency_data, tmp_path):
    schemas, xml = agency_data.parent / "ooxml" / "xsd" / "xsd", "http://www.w3.org/XML/1998/namespace"
    start = '<schema xmlns="http://www.w3.org/2001/XMLSchema"'
    (tmp_path / "xml.xsd").write_text(f'{start} targetNamespace="{xml}"><attribute name="space"/></schema>')
    files_of = {
        xml: tmp_path / "xml.xsd",
        docx.oxml.ns.nsmap["w"]: schemas / "wml.xsd",
        docx.oxml.ns.nsmap["pic"]: schemas / "dml-picture.xsd",
    }
    imports = (
        f'<import namespace="{name}" schemaLocation="{at.as_uri()}"/>' for name, at in files_of.items()
    )
    wrapper = f"{start}>{''.join(imports)}</schema>"
    schema = etree.XMLSchema(etree.fromstring(wrapper))
    contents = parts(written(book({"factor": 13}, {"unlucky": "Why not?"}, NAMES), ".docx"))
    checked = [name for name in contents if re.fullmatch(r"word/\w+\.xml", name)]
    assert {"word/document.xml", "word/styles.xml", "word/numbering.xml", "word/settings.xml"} < set(checked)
    for name in checked:
        root = etree.fromstring(contents[name])
        # What a reader is told that it may ignore is not in the schema.
        etree.strip_attributes(root, "{*}Ignorable")
        etree.strip_elements(root, "{http://schemas.microsoft.com/office/word/2010/wordml}*")
        schema.assertValid(root)


def with_wide_results(count):
    """Return the declaration of a study with this many results, each of 40 rows and 20 columns."""
    columns = (Column("name", "Name", TEXT), *(Column(f"c{at}", f"Column {at}") for at in range(19)))
    results = [
        Result(f"wide_{at}", f"Wide {at}", "Many numbers.", columns, "Counting.") for at in range(count)
    ]
    numbers = {f"c{at}": range(1000 * at, 1000 * at + 40) for at in range(19)}
    table = pd.DataFrame({"name": ["a"] * 30 + ["b"] * 10, **numbers})

    def compute(inputs):
        for number in range(200):
            notes.warn(f"Caution number {number}. " + "It is long. " * 10)
        outcome = toy_study.compute(inputs)
        return replace(outcome, results={**outcome.results, **{each.name: table for each in results}})

    return {"results": (*toy_study.STUDY.results, *results), "compute": compute}


def test_a_long_study_is_cut_to_15_pages_and_says_what_is_left_out(book, libreoffice):
    path = book(**with_wide_results(25))
    report, stored = written(path, ".docx"), files.read_workbook(path)
    assert 12 <= len(re.findall(rb"/Type\s*/Page\b", libreoffice(report, kind="pdf").read_bytes())) <= 15
    text = aids.text_in(report)
    assert "Wide 0 (the first 12 of 40 rows), part 1 of" in text
    assert re.search("also has these sheets of results: Wide .*; Wide 24", text)
    shown = len(set(re.findall(r"Caution number \d+", text)))
    assert f"The workbook has {200 - shown} more cautions." in text
    tables = [each for each in aids.blocks(composed(path), Table) if each.source == "wide_0"]
    assert {name for each in tables for name in each.header} >= {f"Column {at}" for at in range(19)}
    for table in tables:
        aids.check_table(table, stored)


def test_an_outline_chooses_the_results_and_adds_its_own_words(book):
    outline = Outline(
        (
            Exhibit("wide_0", ("name", "c1"), most_rows=2, for_each="name"),
            Exhibit("scaled", ("scaled",), (), {"name": "b"}, title="Only b"),
        ),
        methods=("Sizes are multiplied by {factor}.",),
        limitations=("It is only a toy.",),
        references=("Zeno.", "Euclid."),
    )
    path = book(outline=lambda inputs, results: outline, **with_wide_results(1))
    tables = {each.caption: each.rows for each in aids.blocks(composed(path), Table)}
    assert tables["Only b. Name: b"] == [("20",)]
    assert tables["Wide 0 (4 of 40 rows: up to 2 for each name)"] == [
        ("a", "1000"),
        ("a", "1001"),
        ("b", "1030"),
        ("b", "1031"),
    ]
    assert Heading("Only b", 2) in composed(path).blocks
    text = aids.text_in(written(path, ".docx"))
    assert all(each in text for each in ("multiplied by 2.", "It is only a toy.", "Euclid.\nZeno."))


def test_the_libraries_load_only_when_a_report_is_written():
    code = (
        "import sys, spillrisk.cli.main, spillrisk.plugin;"
        "import spillrisk.report.writing, spillrisk.report.chapters;"
        "print({'matplotlib', 'docx', 'shapely'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
