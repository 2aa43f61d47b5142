import datetime
import io
import zipfile

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from reading_aids import days, read, write
from spillrisk import InputError
from spillrisk.tables.formats import files, sheets

HEADER = ["Date", "Volume (m3)", "Report number"]
ROWS = [["Spills"], [], HEADER, [datetime.date(2015, 1, 23), "1.5", 7], [40729, 2, 8], ["Total", 3.5]]


def book(folder, name="log.xlsx", epoch=None, **sheets):
    workbook = openpyxl.Workbook()
    workbook.epoch = epoch or workbook.epoch
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(folder / name)
    return folder / name


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return packed.getvalue()


def test_the_table_is_found_among_the_sheets(tmp_path):
    frame, _ = read(book(tmp_path, Notes=[["Date", "today"], ["Author", "us"]], Empty=[], Data=ROWS))
    assert days(frame) == ["2015-01-23", "2011-07-05"]
    assert frame[["id", "volume_m3"]].to_numpy().tolist() == [["7", 1.5], ["8", 2]]


def test_serials_in_a_1904_workbook(tmp_path):
    assert days(read(book(tmp_path, epoch=CALENDAR_MAC_1904, Data=ROWS))[0]) == ["2015-01-23", "2015-07-06"]


def test_two_sheets_that_fit_need_a_choice(tmp_path):
    path = book(tmp_path, North=ROWS, South=ROWS[:4])
    with pytest.raises(InputError, match=r"'North', 'South'.*--sheet"):
        read(path)
    assert len(read(path, sheet="south")[0]) == 1
    with pytest.raises(InputError, match="--sheet: 'East' is not known"):
        read(path, sheet="East")
    assert len(read(book(tmp_path, Copy=ROWS, Incidents=ROWS[:4]))[0]) == 1


@pytest.mark.parametrize(("cell", "message"), [("#N/A", "#N/A"), ("=1+1", "no saved value"), (True, "TRUE")])
def test_a_cell_with_no_number_is_not_a_blank(tmp_path, cell, message):
    with pytest.raises(InputError, match=f"Data!B3 .*{message}"):
        read(book(tmp_path, Data=[HEADER, ["2015-01-23", 1], ["2015-01-24", cell]]))


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_files_saved_by_libreoffice(tmp_path, libreoffice, kind):
    made = [
        book(tmp_path, "plain.xlsx", Data=ROWS),
        book(tmp_path, "mac.xlsx", CALENDAR_MAC_1904, Data=ROWS),
        book(tmp_path, "error.xlsx", Data=[HEADER, ["2015-01-23", "=1/0"]]),
        book(tmp_path, "typed.xlsx", Data=[HEADER, ["2015-01-23", "#N/A"]]),
    ]
    plain, mac, error, typed = libreoffice(*made, kind=kind)
    frame, said = read(plain)
    assert (days(frame), frame["volume_m3"].tolist()) == (["2015-01-23", "2011-07-05"], [1.5, 2])
    assert not said.warnings
    assert days(read(mac)[0]) == ["2015-01-23", "2015-07-06"]
    with pytest.raises(InputError, match="Data!B2"):
        read(error)
    with pytest.raises(InputError, match="Data!B2"):
        read(typed)
    assert len(read(error, columns={"volume": ""})[0]) == 1


def test_a_file_is_known_by_its_content(tmp_path):
    assert len(read(book(tmp_path, "really_xlsx.csv", Data=ROWS))[0]) == 2
    assert len(read(write(tmp_path, "date\tstate\n2015-01-23\tTX\n", "really_text.xls"))[0]) == 1


def test_a_zip_gives_its_tables_and_names_what_it_skips(tmp_path):
    content = zipped(
        a_txt="date,volume_m3\n2014-01-01,9\n",
        b_xlsx=book(tmp_path, Data=ROWS).read_bytes(),
        form_pdf="%PDF",
        readme_txt="Read me first",
    )
    frame, made = read(write(tmp_path, content, "download.zip"))
    assert frame["volume_m3"].tolist() == [9, 1.5, 2]
    assert made.warnings == ["download.zip/readme.txt is not read: it has no table of incidents."]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped(form_pdf="%PDF"), "holds no CSV"),
        (zipped(a_csv="date\n2015-01-23\n")[:-30], "damaged"),
        (bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600), "damaged"),
        (zipped(mimetype="text"), "damaged"),
    ],
    ids=["no table", "cut zip", "cut xls", "cut ods"],
)
def test_a_damaged_file_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path, content, "download"))


def test_a_stray_cell_costs_no_more_than_its_own_row(tmp_path):
    far = openpyxl.Workbook()
    for row in (["date", "volume_m3", "state"], ["2015-01-23", 5, "TX"], ["2015-01-24"]):
        far.active.append(row)
    far.active["XFD1048576"] = 1
    far.save(tmp_path / "far.xlsx")
    (grid,) = sheets.sheet_grids((tmp_path / "far.xlsx").read_bytes(), "far.xlsx")
    assert [(number, len(cells)) for number, cells in grid.rows()] == [(1, 3), (2, 3), (3, 1), (2**20, 2**14)]
    frame, made = read(tmp_path / "far.xlsx")
    assert (len(frame), frame["volume_m3"].sum(), made.warnings) == (2, 5, [])


def test_limits_on_unpacked_size_and_on_a_sheets_extent(tmp_path, monkeypatch):
    wide = openpyxl.Workbook()
    wide.active["A1"], wide.active["XFD2"] = "date", 1
    wide.save(tmp_path / "wide.xlsx")
    monkeypatch.setattr(sheets, "MOST_CELLS", 1000)
    with pytest.raises(InputError, match="rows times columns"):
        read(tmp_path / "wide.xlsx")
    monkeypatch.setattr(files, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked bytes: 5,000"):
        read(write(tmp_path, zipped(a_csv="0" * 5000), "small.zip"))
