import datetime

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import spillrisk
import toy_study
from editing import charts, edited, parts, values
from spillrisk import InputError, InputWarning
from spillrisk.actions import files
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.typed import read_frame
from spillrisk.workbook.file_book import FileBook
from spillrisk.workbook.inputs.tables import read_input_table
from spillrisk.workbook.layout.study import lay_out_table


def area(path, name):
    return openpyxl.load_workbook(path).defined_names[name].attr_text


def test_a_new_workbook_comes_out_computed(toy):
    assert openpyxl.load_workbook(toy).sheetnames[:2] == ["Summary", "Scenario"]
    assert values(toy, "Summary", "A3:A3") == [["The total is 23."]]
    assert values(toy, "Scaled", "A3:C6") == [
        ["Name", "Size", "Size × 2"],
        ["name", "size", "scaled"],
        ["a", 1.5, 3],
        ["b", 10, 20],
    ]


def test_the_same_inputs_give_the_same_file(toy):
    before = parts(toy)
    spillrisk.run(toy)
    assert parts(toy) == before


def test_results_names_and_charts_grow_and_shrink(toy):
    spillrisk.run(toy, settings={"copies": 3, "factor": 4})
    assert area(toy, "scaled") == "'Scaled'!$A$4:$C$10"
    for chart in charts(toy):
        assert chart.findtext(".//{*}title//{*}t") == "Sizes times 4"
        assert [f.text for f in chart.iterfind(".//{*}yVal//{*}f")] == [
            "'Scaled'!$C$5:$C$7",
            "'Scaled'!$C$8:$C$10",
        ]
    spillrisk.run(toy, settings={"copies": 1})
    assert area(toy, "scaled") == "'Scaled'!$A$4:$C$6"
    assert values(toy, "Scaled", "C5:C8") == [[6], [40], [None], [None]]


def test_a_chart_with_nothing_to_show_is_hidden_until_it_has(toy):
    def hidden():
        return sum(data.count(b'hidden="1"') for name, data in parts(toy).items() if "drawings/" in name)

    with edited(toy) as book:
        book["Spills"].delete_rows(2, 2)
    assert spillrisk.run(toy)["scaled"].empty
    assert hidden() == 2
    (toy.parent / "s.csv").write_text("name,size_m3\nc,7\n")
    spillrisk.run(toy, tables={"spills": toy.parent / "s.csv"})
    assert hidden() == 0


def test_an_empty_result_sheet_is_hidden_until_it_has_something(toy):
    sheet = openpyxl.load_workbook(toy)["Comparison"]
    assert (sheet.sheet_state, sheet.print_area) == ("hidden", "")
    (toy.parent / "cases.csv").write_text("alternative,setting,value\nDouble,factor,4\n")
    spillrisk.run(toy, tables={"alternatives": toy.parent / "cases.csv"})
    with edited(toy) as book:
        assert book["Comparison"].sheet_state == "visible"
        assert book["Comparison"].print_area
        book["Comparison"].sheet_state = "hidden"
    spillrisk.run(toy)
    assert openpyxl.load_workbook(toy)["Comparison"].sheet_state == "hidden"  # The user's choice stands.


def test_rows_typed_under_a_table_count_and_stray_ones_are_reported(toy):
    with edited(toy) as book:
        book["Spills"].append(["c", "2 bbl"])
        book["Spills"]["B9"] = 1000
    with pytest.warns(InputWarning, match="Spills!B9"):
        assert spillrisk.run(toy)["total"]["total"][0] == pytest.approx(2 * (11.5 + 2 * 0.158987294928))


def test_a_totals_row_is_not_data(toy):
    with edited(toy) as book:
        book["Spills"].append([None, 11.5])
        book["Spills"].tables["spills"].ref, book["Spills"].tables["spills"].totalsRowCount = "A1:D4", 1
    assert spillrisk.run(toy)["total"]["total"][0] == 23


def test_a_setting_keeps_the_unit_it_was_typed_in(toy):
    spillrisk.run(toy, settings={"length": "3 miles", "factor": "2.5"})
    assert values(toy, "Scenario", "B4:B6") == [[2.5], [1], ["3 miles"]]


def test_warnings_reach_the_summary_and_leave_it(toy):
    with pytest.warns(InputWarning, match="large factor"):
        spillrisk.run(toy, settings={"factor": 200})
    assert values(toy, "Summary", "A5:A5") == [["Warning: That is a large factor."]]
    spillrisk.run(toy, settings={"factor": 2})
    assert values(toy, "Summary", "A5:A5") == [[None]]


def test_about_remembers_an_import_through_later_runs(toy):
    (toy.parent / "own.csv").write_text("name,size_m3\nc,7\n")
    spillrisk.run(toy, tables={"spills": toy.parent / "own.csv"})
    spillrisk.run(toy)
    assert ["Import", "spills", "own.csv: 1 read"] in values(toy, "About", "A10:C30")


def test_show_tells_when_the_results_are_stale(toy):
    with edited(toy) as book:
        book["Scenario"]["B4"] = 3
    with pytest.warns(InputWarning, match="have changed"):
        assert files.show(toy).results["total"]["total"][0] == 23


def test_inputs_may_be_formulas_of_what_is_set(toy):
    with edited(toy) as book:
        book["Scenario"]["B4"] = "=copies*10"
    assert spillrisk.run(toy, settings={"copies": 2})["total"]["total"][0] == 11.5 * 2 * 20


def test_an_input_that_reads_a_result_is_refused(toy):
    with edited(toy) as book:
        book["Scenario"]["B4"] = "=Total!A5"
    with pytest.raises(InputError, match="factor changed"):
        spillrisk.run(toy)


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "message"),
    [
        ("Scenario", "B4", "much", r"Scenario!B4 \(factor\): 'much' is not a number"),
        ("Scenario", "B4", datetime.date(2020, 1, 2), "Scenario!B4.*is the date 2020-01-02"),
        ("Scenario", "B4", None, r"Scenario!B4 \(factor\): it is blank"),
        ("Scenario", "B4", "#N/A", "Scenario!B4.*#N/A"),
        ("Scenario", "B6", "3 psi", "Scenario!B6.*not a unit of length"),
        ("Spills", "B3", None, "Spills!B3.*blank"),
        ("Spills", "B3", "#DIV/0!", "Spills!B3.*#DIV/0!"),
        ("About", "B4", 3, "format 3, from a newer spillrisk"),
        ("About", "B4", None, "About sheet"),
        ("About", "B3", "other", "'other' is not known"),
    ],
)
def test_a_wrong_cell_is_named_and_the_file_is_left_alone(toy, sheet, cell, value, message):
    with edited(toy) as book:
        book[sheet][cell] = value
    before = toy.read_bytes()
    with pytest.raises(InputError, match=f"toy.xlsx.*{message}"):
        spillrisk.run(toy)
    assert toy.read_bytes() == before


TEXTS = st.text(min_size=1, max_size=12).map(lambda text: f"x{text}x") | st.sampled_from(
    ["=1+1", "@x", "-2+3", "#N/A!", "a_x000A_b", "007", "<b>&amp;", "a\x00\x1bb"]
)
ROWS = st.tuples(
    st.none() | TEXTS,
    st.floats(allow_nan=False, allow_infinity=False),
    st.none() | st.dates(datetime.date(1850, 1, 1), datetime.date(2100, 1, 1)),
    st.none() | st.booleans(),
)


@settings(max_examples=30, suppress_health_check=[HealthCheck.too_slow])
@given(st.lists(ROWS, max_size=6))
def test_any_table_comes_back_from_a_workbook_as_it_went_in(rows):
    table = toy_study.STUDY.tables[0]
    typed = read_frame(
        pd.DataFrame(rows, columns=[field.name for field in table.fields], dtype=object), table.fields, "t"
    )
    book = FileBook(lay_out_table(table, typed, "t.xlsx").to_bytes(), "t.xlsx")
    assert not book.has_formulas()
    back, _ = read_input_table(book, table, ReadOptions())
    pd.testing.assert_frame_equal(back.reset_index(drop=True), typed.reset_index(drop=True), check_exact=True)


def test_example_rows_left_under_a_shorter_paste_are_reported(toy):
    with edited(toy) as book:
        book["Spills"]["A2"], book["Spills"]["B2"] = "mine", 4
    with pytest.warns(InputWarning, match=r"Spills still has 1 of the example's rows among its 2 \(row 3"):
        spillrisk.run(toy)
    assert "example's rows" in values(toy, "Summary", "A5:A5")[0][0]
    with edited(toy) as book:
        book["Spills"]["A3"] = "mine too"
    spillrisk.run(toy)
    assert values(toy, "Summary", "A5:A5") == [[None]]


def test_the_tour_takes_no_settings(tmp_path):
    with pytest.raises(InputError, match="takes no settings"):
        files.new(files.TOUR, tmp_path / "tour.xlsx", files.Changes({"years": 3}))


def test_a_sheet_whose_memory_was_freed_is_saved_whole_and_can_be_read_again(toy, monkeypatch):
    monkeypatch.setattr("spillrisk.workbook.file_book._WORTH_RELEASING_BYTES", 0)
    with edited(toy) as book:
        book["Scenario"]["B4"] = "=1+2"  # A formula makes the run read its inputs twice.
    before = values(toy, "Spills", "A1:B3")
    assert spillrisk.run(toy)["total"]["total"][0] == pytest.approx(3 * 11.5)
    assert values(toy, "Spills", "A1:B3") == before
