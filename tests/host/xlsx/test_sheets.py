import datetime
import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.formula import ArrayFormula

from editing import parts, repack, values
from spillrisk import InputError
from spillrisk.addresses import Area
from spillrisk.errors import CellError
from spillrisk.workbook.file_book import FileBook

SHEET = "xl/worksheets/sheet1.xml"


def saved(cells, epoch=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    for address, value in cells.items():
        book.active[address] = value
    book.save(file)
    return file


def with_prefix(xml):
    return re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")


@pytest.mark.parametrize(
    "rewrite",
    [
        with_prefix,
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb'<c (r="\w+") (t="\w+")', rb"<c \2 \1", xml),
        lambda xml: xml.replace(b"<row", b"\n  <!-- <row r='9'/> -->\n<row").replace(b'"', b"'"),
    ],
)
def test_sheets_as_other_programs_write_them(rewrite):
    contents, file = parts(saved({"A1": 1, "B1": 2, "A2": 3})), io.BytesIO()
    repack(file, contents | {SHEET: rewrite(contents[SHEET])})
    book = FileBook(file.getvalue(), "a.xlsx")
    book.write(Area("Sheet", 2, 2, 3, 2), [["x"], [True]])
    assert values(io.BytesIO(book.to_bytes()), "Sheet", "A1:B3") == [[1, 2], [3, "x"], [None, True]]


def test_errors_and_unsaved_formulas_are_never_blanks():
    book = FileBook(saved({"A1": "#REF!", "B1": "=1+1"}).getvalue(), "a.xlsx")
    ((error, unsaved, blank),) = book.read(Area("Sheet", 1, 1, 1, 3))
    assert (error, blank) == (CellError("#REF!"), None)
    assert "no saved value" in unsaved.reason


def test_dates_in_the_1904_system():
    book = FileBook(saved({"A1": datetime.date(2000, 1, 1)}, CALENDAR_MAC_1904).getvalue(), "a.xlsx")
    assert book.read(Area("Sheet", 1, 1, 1, 1)) == [[datetime.date(2000, 1, 1)]]
    book.write(Area("Sheet", 1, 1, 1, 1), [[datetime.date(2019, 10, 31)]])
    assert values(io.BytesIO(book.to_bytes()), "Sheet", "A1:A1") == [[datetime.datetime(2019, 10, 31)]]


def test_a_file_that_unpacks_too_large_is_refused_unread():
    file = saved({})
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("xl/media/large.bin", b"")
        archive.getinfo("xl/media/large.bin").file_size = 2_000_000_000
    with pytest.raises(InputError, match=r"unpacked.*limit"):
        FileBook(file.getvalue(), "a.xlsx")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "not an Excel workbook"),
        (b"a,b\n1,2", "not an Excel workbook"),
        (b"\xd0\xcf\x11\xe0", "password"),
    ],
)
def test_what_is_not_a_workbook(data, message):
    with pytest.raises(InputError, match=f"a.xlsx.*{message}"):
        FileBook(data, "a.xlsx")


def test_a_filled_down_formula_outlives_its_first_cell():
    contents, file = parts(saved({"A1": "=1", "A2": "=2", "A3": "=2"})), io.BytesIO()
    first = b'<f t="shared" ref="A1:A3" si="0">B1&amp;$B$1</f>'
    sheet = contents[SHEET].replace(b"<f>1</f>", first).replace(b"<f>2</f>", b'<f t="shared" si="0"/>')
    repack(file, contents | {SHEET: sheet})
    book = FileBook(file.getvalue(), "a.xlsx")
    book.write(Area("Sheet", 1, 1, 1, 1), [[5]])
    after = openpyxl.load_workbook(io.BytesIO(book.to_bytes())).active
    assert [cell.value for cell in after["A"]] == [5, "=B2&$B$1", "=B3&$B$1"]


@pytest.mark.parametrize("row", [1, 2])
def test_part_of_an_array_is_not_overwritten(row):
    book = FileBook(saved({"A1": ArrayFormula("A1:A2", "=B1:B2")}).getvalue(), "a.xlsx")
    with pytest.raises(InputError, match=f"Sheet!A{row} is one of the cells that the formula in Sheet!A1"):
        book.write(Area("Sheet", row, 1, row, 1), [[5]])


def test_a_write_keeps_the_neighbours_and_the_formats_of_rows_and_cells():
    source, file = openpyxl.Workbook(), io.BytesIO()
    sheet = source.active
    for row in ([1, 2], [1, 2, "mine"], [1, 2], [1, 2]):
        sheet.append(row)
    sheet.row_dimensions[1].height, sheet["B3"].number_format = 40, "0.0%"
    sheet.row_dimensions[5].number_format = "0.000"
    source.save(file)
    book = FileBook(file.getvalue(), "a.xlsx")
    book.write(Area("Sheet", 1, 1, 6, 2), [[True, 1], [1, True], [None, 7], [None, None], [8, 9], ["a\0", 0]])
    after = openpyxl.load_workbook(io.BytesIO(book.to_bytes())).active
    assert [[str(cell) for cell in row if cell is not None] for row in after.values] == [
        ["True", "1"],
        ["1", "True", "mine"],
        ["7"],
        [],
        ["8", "9"],
        ["a_x0000_", "0"],
    ]
    assert after.row_dimensions[1].height == 40
    assert (after["B3"].number_format, after["A5"].number_format) == ("0.0%", "0.000")
