"""The open-book back end, under xlwings' own Windows classes, against the file back end."""

import datetime

import pytest

from host.excel.stand_in.comparing import assert_alike
from spillrisk import notes
from spillrisk.actions import files
from spillrisk.addresses import Area
from spillrisk.errors import CellError, InputError
from spillrisk.excel.open_book import OpenBook
from spillrisk.registry import registry
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.file_book import FileBook


@pytest.mark.parametrize("study", registry().studies.names())
def test_both_back_ends_leave_the_same_cells_and_charts(study, excel, copy_of):
    path = copy_of(study)
    opened = excel.open(path)
    # The run has every result to write again, and a series to add to every chart.
    for result in registry().studies.get(study, "study").results:
        opened.names[result.name].refers_to_range[1:, :].clear_contents()
    for chart in (each.Chart for on_sheet in excel.charts().values() for each in on_sheet):
        del chart.series[:1]
    # An unsaved edit that changes the size of results and the series of charts: no alternatives.
    opened.sheets["Alternatives"].tables["alternatives"].data_body_range.clear_contents()
    excel.press("run")

    on_disk = FileBook(path.read_bytes(), path.name)
    rows = on_disk.table("alternatives")
    on_disk.write(rows._replace(top=rows.top + 1), [[None] * rows.width] * (rows.height - 1))
    path.write_bytes(on_disk.to_bytes())
    with notes.collect():
        files.run_file(path, Changes())

    assert excel.alerts == []
    assert_alike(excel, opened, path)


@pytest.fixture
def sheet(excel):
    return excel.app.books.active.sheets[0]


def test_text_stays_text_whatever_the_cells_format(sheet):
    texts = ["=1+1", "+A1", "@x", "007", "1/2", "2020-01-02", "TRUE", "#N/A", "'quoted", " 5 ", "1e3", "a\nb"]
    sheet["B:B"].number_format = "@"
    book, area = OpenBook(sheet.book), Area(sheet.name, 1, 1, len(texts), 2)
    book.write(area, [[text, text] for text in texts])
    assert book.read(area) == [[text, text] for text in texts]
    assert (book.formula_cells(area), book.problems) == ([], [])


def test_every_kind_of_value_comes_back_as_it_went(sheet):
    sheet["A1"].number_format, sheet["B1"].number_format = "$0.00", "yyyy-mm-dd"
    sheet["F1"].value = "old"
    row = [0.123456789, datetime.datetime(2020, 2, 3), True, 7, CellError("#N/A"), None]
    book, area = OpenBook(sheet.book), Area(sheet.name, 1, 1, 1, 6)
    book.write(area, [row])
    assert (book.read(area), book.problems) == ([row], [])
    assert (sheet["A1"].number_format, sheet["B1"].number_format) == ("$0.00", "yyyy-mm-dd")


def test_dates_follow_the_workbooks_date_system(excel, sheet):
    excel.model.workbook.is_1904 = True
    book, area = OpenBook(sheet.book), Area(sheet.name, 1, 1, 1, 2)
    book.write(area, [[datetime.date(1905, 1, 1), datetime.date(1890, 5, 6)]])
    assert book.read(area) == [[366, "1890-05-06"]]


def test_formulas_and_merged_cells_are_found(sheet):
    sheet["B2"].formula = "=1+1"
    sheet["C5:D5"].merge()
    assert OpenBook(sheet.book).formula_cells(Area(sheet.name, 2, 2, 9, 6)) == [(2, 2), (5, 3), (5, 4)]


def test_a_sheets_own_name_does_not_stand_in_for_the_workbooks(sheet):
    sheet.book.names.add("years", "=Sheet1!$A$1")
    sheet.book.names.add("Sheet1!years", "=Sheet1!$B$2")
    sheet.book.names.add("constant", "=5")
    book = OpenBook(sheet.book)
    assert [book.named(name) for name in ("YEARS", "constant", "absent")] == [
        Area("Sheet1", 1, 1, 1, 1),
        None,
        None,
    ]


def test_a_table_is_read_without_its_totals_and_written_without_its_filter(sheet):
    sheet["A1"].value = [["x"], [1], [2], [3]]
    table = sheet.api.ListObjects.Add(1, sheet["A1:A4"].api, None, 1)
    table.Range.AutoFilter(1, "2")
    table.ShowTotals = True
    book = OpenBook(sheet.book)
    assert book.table("table1") == Area("Sheet1", 1, 1, 4, 1)
    book.write(Area("Sheet1", 2, 1, 4, 1), [[4], [5], [6]])
    assert (sheet["A2:A4"].value, sheet["A2"].api.EntireRow.Hidden, book.problems) == ([4, 5, 6], False, [])


def test_a_value_that_excel_did_not_keep_is_reported(sheet):
    sheet["A1:A2"].merge()
    book = OpenBook(sheet.book)
    book.write(Area("Sheet1", 1, 1, 2, 1), [[1], [2]])
    assert book.problems == ["Sheet1!A2 should hold 2, but Excel has None there."]


def test_a_protected_sheet_is_refused_by_name(sheet):
    sheet.api.Protect()
    with pytest.raises(InputError, match="Sheet1 is protected"):
        OpenBook(sheet.book).write(Area("Sheet1", 1, 1, 1, 1), [[1]])


def test_one_stray_cell_in_the_last_row_is_found_without_reading_the_rows_above(sheet, monkeypatch):
    sheet["B2"].value, sheet["C1048576"].value = 1, "stray"
    book, read = OpenBook(sheet.book), []
    monkeypatch.setattr("spillrisk.excel.open_book._MOST_CELLS_AT_ONCE", 100)
    monkeypatch.setattr(book, "read", lambda area: read.append(area.height) or OpenBook.read(book, area))
    assert list(book.filled(book.used(sheet.name))) == [(2, 2, 1), (1048576, 3, "stray")]
    assert sum(read) < 100


def test_a_name_whose_cells_were_deleted_is_still_a_name(sheet):
    sheet.book.names.add("years", "=Sheet1!#REF!")
    book = OpenBook(sheet.book)
    assert (book.has_name("YEARS"), book.named("years"), book.has_name("absent")) == (True, None, False)


def test_a_sheet_is_hidden_and_shown_and_results_that_stay_hidden_are_reported(sheet):
    results = sheet.book.sheets.add("Results")
    book = OpenBook(sheet.book)
    for visible in (False, True, False):
        book.show_sheet("Results", visible)
        assert (bool(results.visible), book.problems) == (visible, [])
    sheet.book.api.Protect(Structure=True)
    book.show_sheet("Results", True)
    assert "kept it hidden" in book.problems[0]
