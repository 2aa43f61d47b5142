"""What cannot be trusted keeps its saved value, and is reported."""

import re

import pytest

import spillrisk
from editing import edited, parts, repack, values
from spillrisk import InputError

DATA = {"A1": 3, "A2": 1, "A3": 2, "B1": "=1/0", "B2": 1, "B3": 2}


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("MY_MACRO(1)", "uses MY_MACRO"),
        ("IFERROR(MY_MACRO(1),0)", "uses MY_MACRO"),
        ("ISERROR(SR_NOT_INSTALLED(1))", "uses SR_NOT_INSTALLED"),
        ("[1]!SUM(1)", "uses SUM"),
        ("RAND()", "uses RAND"),
        ("IFERROR([1]Data!A1,0)", "reads another workbook"),
        ("'[1]My data'!A1", "reads another workbook"),
        ('INDIRECT("[other.xlsx]S!A1")', "not computed"),
        ("SUM(S:T!A1)", "not one sheet"),
        ("SUM((A1,A3))", "do not make one block"),
        ("IFERROR(unknown_name,0)", "no cell, defined name or table"),
        ("D1+1", "circular reference"),
        ("SUM(D:D)", "circular reference"),
        ("1+*", "could not be read"),
        ("INDEX()", "do not fit"),
        ('"1,234"+0', "regional settings"),
        ('COUNTIF(A1:A3,">1/2/2020")', "regional settings"),
        ('"a-b"<"ab"', "regional settings"),
        ('TEXT(A1,"# ?/?")', "not known to match"),
        ("MATCH(2,A1:A3)", "not in order"),
        ('SUMIFS(B2:B3,A1:A3,">0")', "different sizes"),
        ("FLOOR(0.3,0.1)", "not known to match"),
        ("SUMPRODUCT(IF(A1:A3>1,1,0))", "array formula"),
        ('SUMPRODUCT(--(A:A=""))', "empty rows"),
        ("SUM(_xlfn.SEQUENCE(100000,10000))", "not known to match"),
        ("SUMPRODUCT(F1:XFD100000+1)", "nearly empty"),
        ('REPT("a",1E9)', "not known to match"),
        ("SUMPRODUCT(VLOOKUP(A1:A3,A1:B3,1,0))", "not a formula that spills"),
        ('AVERAGE(1,2,"x")', "not known to match"),
        ('AND("TRUE")', "not known to match"),
        ("TIME(0,0,-1)", "not known to match"),
        ("DATE(0,0,1)", "not known to match"),
        ("PMT(-3,5,100)", "not known to match"),
        ("EDATE(A1:A3,1)", "not known to match"),
        ("YEARFRAC(43861,43890)", "not known to match"),
        ("IRR({-1,5,-6})", "not known to match"),
        ("_xlfn.SWITCH(Z9,0,1,2)", "not known to match"),
        ("SUMPRODUCT(TRUE)", "not known to match"),
        ('_xlfn.XMATCH("^b",A1:A3,3)', "not known to match"),
        ("_xlfn.XMATCH(2,A1:A3,0,2)", "not known to match"),
        ("ISODD(TRUE)", "only a number"),
        ('POISSON(2,5,"TRUE")', "TRUE or FALSE belongs"),
        ("COUNTIF(B1:B3,NA())", "error value as a criterion"),
        ("FACT(2)+COMBIN(1E9,1E8)", "not known to match"),
    ],
)
def test_it_and_what_depends_on_it_keep_their_values(run, formula, reason):
    result = run(DATA | {"D1": f"={formula}", "E1": "=IFERROR(D1,0)", "E2": "=SUM(E1,1)", "E3": "=A1+1"})
    assert result["D1:E3"] == [[-1, -1], [None, -1], [None, 4]]
    (warning,) = result.warnings
    assert warning.startswith("S!D1: not computed")
    assert reason in warning
    assert "depends on it: S!E1, S!E2." in warning


def test_a_branch_that_is_not_taken_does_not_matter(run):
    assert run({"A1": "=MY_MACRO()", "A2": "=IF(TRUE,5,A1)"})["A2"] == 5


def test_a_spill_keeps_all_its_cells(written, recalculated):
    path = written({"A1:A3": "=MY_MACRO()", "B1": "=A3+1"})
    assert recalculated(path).path.read_bytes() == path.read_bytes()


def test_a_name_that_refers_to_itself(run):
    result = run({"A1": "=loop"}, lambda book, sheet: book.define_name("loop", "=loop+1"))
    assert result["A1"] == -1
    assert "refers to itself" in result.warnings[0]


def test_a_subtotal_with_hidden_rows(run):
    result = run(
        DATA | {"D1": "=SUBTOTAL(109,A1:A3)"},
        lambda book, sheet: sheet.set_row(1, None, None, {"hidden": True}),
    )
    assert result["D1"] == -1


@pytest.mark.parametrize(
    ("part", "old", "new", "reason"),
    [
        ("worksheets/sheet1", b"<f>7</f>", b'<f t="dataTable" ref="A1:A2" r1="C1"/>', "data table"),
        ("workbook", b"<calcPr ", b'<calcPr fullPrecision="0" ', "precision as displayed"),
    ],
)
def test_ways_of_calculating_that_are_excels_own(written, recalculated, part, old, new, reason):
    path = written({"A1": "=7", "A2": 8, "B2": "=A2"})
    contents = parts(path)
    repack(path, contents | {f"xl/{part}.xml": contents[f"xl/{part}.xml"].replace(old, new)})
    result = recalculated(path)
    assert result["A1:B2"] == [[-1, None], [8, -1]]
    assert reason in result.warnings[0]


def test_many_are_summarised(run):
    cells = {f"A{row}": "=MY_MACRO()" for row in range(1, 101)}
    result = run(cells | {f"B{row}": f"=MACRO_{row}()" for row in range(1, 101)})
    assert len(result.warnings) == 21
    assert "S!A5 and 95 more" in result.warnings[0]
    assert result.warnings[-1].endswith("and 76 more.")


def test_a_study_stops_at_an_input_that_depends_on_one(toy):
    with edited(toy) as book:
        book.create_sheet("Mine")["A1"] = "=IFERROR(MY_MACRO(),3)"
        book["Scenario"]["B4"] = "=Mine!A1"
    before = toy.read_bytes()
    with pytest.raises(InputError, match=r"Scenario!B4.*depends on Mine!A1, which uses MY_MACRO"):
        spillrisk.run(toy)
    assert toy.read_bytes() == before


def test_a_study_reads_formulas_and_formulas_read_its_results(toy):
    with edited(toy) as book:
        book["Scenario"]["B4"] = '=SR_RATE(6,2,,,"rate")'
        book.create_sheet("Mine")["A1"] = "=SUM(Total!A:A)*2"
    assert spillrisk.run(toy)["total"]["total"][0] == 3 * 11.5
    assert values(toy, "Mine", "A1:A1") == [[69]]


def test_the_summary_warns_of_formulas_as_they_stand_after_the_run(toy):
    with edited(toy) as book:
        mine = book.create_sheet("Mine")
        mine["A1"], mine["A2"] = "=MY_MACRO()", '=SR_RATE(Total!A5-30,1,,,"rate")'
        mine["A3"] = "=spillrisk_warnings"
    for factor, count in ((4, 1), (2, 2)):
        with pytest.warns(spillrisk.InputWarning) as given:
            spillrisk.run(toy, settings={"factor": factor})
        ((shown,),) = values(toy, "Summary", "A5:A5")
        assert shown.splitlines() == [f"Warning: {each.message}" for each in given]
        assert (len(given), values(toy, "Mine", "A3:A3")) == (count, [[shown]])
        assert shown.startswith("Warning: Mine!A1: not computed")


def test_excel_is_asked_to_calculate_what_was_kept(run):
    result = run({"A1": "=1+1", "B1": "=LINEST(A1)", "C1": "=B1"})
    sheet = parts(result.path)["xl/worksheets/sheet1.xml"]
    assert re.findall(rb'<f ca="1">(.*?)</f><v>-1</v>', sheet) == [b"LINEST(A1)", b"B1"]
