import codecs
import re

import pytest

from reading_aids import BARREL, days, outcomes, read, write
from spillrisk import InputError
from spillrisk.tables.columns import Field, InputTable
from spillrisk.tables.detect import body
from spillrisk.tables.formats import files
from spillrisk.tables.schema import EXPOSURE

CLEAN = "date,operator,volume_m3\n2015-01-23,Pétrole,1234.5\n2016-03-04,Example,0.25\n"
PLACES = InputTable(
    "places",
    "Places",
    "",
    (Field("name", "text"), Field("x_m", "number"), Field("y_m", "number"), Field("people", "number")),
)

SAME_AS_CLEAN = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "utf-16, big end first": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows": CLEAN.encode("cp1252"),
    "crlf and ctrl-z": CLEAN.replace("\n", "\r\n") + "\x1a",
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "spaces": CLEAN.replace(",", " , "),
    "unnamed last columns": CLEAN.replace("\n", ",,\n"),
    "continental": "Spills, 2015\nAll, by day\nDate;Operator;Volume (m³)\n23.1.2015;Pétrole;1.234,5\n"
    "4.3.2016;Example;0,25\n",
    "thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "other order and case": "VOLUME M3,Company,Incident Date\n1234.5,Pétrole,1/23/15\n.25,Example,3/4/16\n",
    "titles and blanks": "Spill log\nDate,2020-01-01\n\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "units row": CLEAN.replace("volume_m3\n", "volume\n,,(m3)\n"),
    "totals": CLEAN + "Total,,1234.75\n",
    "totals under operator": CLEAN + ",Grand total:,1234.75\n",
    "totals with no label": CLEAN + ",,1234.75\n",
    "footnotes": CLEAN + "\nSource: our records\n2 rows\n",
    "header again": CLEAN.replace("\n2016", "\n\ufeffdate,operator,volume_m3\n2016"),
    "units in cells": CLEAN.replace("0.25", "250 L"),
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_an_ordinary_file_reads_like_a_clean_one(tmp_path, form):
    frame, _ = read(write(tmp_path, SAME_AS_CLEAN[form]))
    assert days(frame) == ["2015-01-23", "2016-03-04"]
    assert frame["operator"].tolist() == ["Pétrole", "Example"]
    assert frame["volume_m3"].tolist() == pytest.approx([1234.5, 0.25])


REFUSED = {
    "date,volume_m3\n2015-01-23,1,5\n": "line 2 has 3 cells",
    'date,volume_m3\n2015-01-23,"1,234"\n': "could be 1234 or 1.234.*--decimal",
    "date;volume_m3\n2015-01-23;1.234\n": "--decimal",
    "date;volume_m3\n2015-01-23;1,5\n2015-01-24;2.5\n": "both '1,5' and '2.5'",
    "date,volume_m3\n01/02/2015,1\n": "line 2.*--date-order",
    "date,volume\n2015-01-23,1\n": "no unit is given.*--unit",
    "date,volume (Mbbl)\n2015-01-23,1\n": "thousand barrels to some",
    "date,volume (tonnes)\n2015-01-23,1\n": "'tonnes' is not known",
    "date,volume_m3,unit\n2015-01-23,1,bbl\n": "says bbl, but the header says m3",
    "date,volume (bbl)\n2015-01-23,about 5\n": r"line 2 \(volume \(bbl\)\): 'about 5' .* Type a number\.",
    "date,volume_m3\n2015-01-23,inf\n": "not a number",
    "date,volume (bbl),volume (gal)\n2015-01-23,1,42\n": "could be volume_m3.*--column",
    "date,fatalities\n2015-01-23,1.5\n": "whole number",
    "date,system\n2015-01-23,North\n": "'North' is not known.*--column system=",
    'date,operator,volume_m3\n2015-01-23,"A,1\n2015-01-24,B,2\n': "line 2: a quotation mark",
    "Spills\nwhen,lost\n2015-01-23,1\n": "no column date.*'when', 'lost'",
    "": "is empty",
    "%PDF-1.7\n": "not a table",
    "<html><table>": "not a table",
    bytes(range(256)): "not a table",
    codecs.BOM_UTF16_LE + b"d\0a": "not sound utf-16",
}


@pytest.mark.parametrize(("content", "message"), REFUSED.items(), ids=range(len(REFUSED)))
def test_a_faulty_or_ambiguous_file_is_refused_by_name(tmp_path, content, message):
    with pytest.raises(InputError, match=f"^log.csv.*{message}"):
        read(write(tmp_path, content))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"no file .*absent\.csv"):
        read(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("rows", "options", "volume"),
    [
        ("1,234;\n2015-01-24;7,5;", {}, 1.234),
        ("1,234;\n2015-01-24;7.5;", {}, 1234),
        ("1,234;610,5", {}, 1.234),
        ("1,234;", {"decimal": "point"}, 1234),
        ("1,234;", {"decimal": "comma"}, 1.234),
        ("1.5;", {"decimal": "comma"}, 1.5),
        ("1 234,5;", {}, 1234.5),
        ("1'234.5;", {}, 1234.5),
    ],
)
def test_the_decimal_mark_comes_from_column_table_or_option(tmp_path, rows, options, volume):
    frame, _ = read(write(tmp_path, f"date;volume_m3;diameter_mm\n2015-01-23;{rows}\n"), **options)
    assert frame["volume_m3"][0] == volume


def test_a_guessed_code_page_is_admitted_and_can_be_named(tmp_path):
    path = write(tmp_path, "date,operator\n2015-01-23,Нефть\n".encode("cp1251"))
    assert "--encoding" in read(path)[1].warnings[0]
    frame, made = read(path, encoding="cp1251")
    assert (frame["operator"][0], made.warnings) == ("Нефть", [])
    assert read(write(tmp_path, CLEAN), encoding="cp1251")[0]["operator"][0] == "Pétrole"
    with pytest.raises(InputError, match="--encoding: 'base64'"):
        read(path, encoding="base64")


def test_one_stray_byte_does_not_spoil_a_utf8_file(tmp_path):
    frame, _ = read(write(tmp_path, (CLEAN + "2017-01-01,Müller,1\n").encode() + b"2018-01-01,\xe9,1\n"))
    assert frame["operator"][2] == "Müller"


def test_every_row_is_accounted_for(tmp_path):
    text = "date,volume_m3,remark\n2015-01-23,1,\n2015-01-24,n/a,\n,,call back\nTotal,1,\nSource: us\n"
    frame, made = read(write(tmp_path, text))
    assert frame["volume_m3"].isna().tolist() == [False, True]
    assert outcomes(made) == {
        "read": 5,
        "read without the columns 'remark'": 2,
        "used": 2,
        "left out: a totals row": 1,
        "left out: a note under the table": 1,
        "left out: nothing in the columns that are read": 1,
        "kept, with unknown volume": 1,
    }


def test_data_that_resembles_a_total_is_kept(tmp_path):
    frame, _ = read(
        write(tmp_path, "date,operator,volume_m3\n2015-01-23,A,1\n2015-01-24,B,2\n2015-01-25,Total,3")
    )
    assert len(frame) == 3
    places = "name,x_m,y_m,people\nA,500,1,4\nB,1000,7,6\n"
    assert len(read(write(tmp_path, places + "Total,20,30,10\n"), table=PLACES)[0]) == 3
    assert len(read(write(tmp_path, places + ",1500,8,\n"), table=PLACES)[0]) == 3
    assert len(read(write(tmp_path, places + "Total,,,10\n"), table=PLACES)[0]) == 2


def test_subtotals_of_mileage_are_not_added(tmp_path):
    text = "year,region,km\n2015,N,10\n2015,S,20\n2015,Total,30\n2016,N,11\n2016,S,21\n2016,Total,32\n"
    assert read(write(tmp_path, text), table=EXPOSURE)[0]["length_km"].sum() == 62


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (CLEAN + "2017-01-01,5", "line 4: there are fewer cells"),
        (
            'date,operator,volume_m3\n2015-01-23,"A,1\n2015-01-24,B",2\n',
            "line 2: quotation marks make one row",
        ),
        ("2014-01-01,A,5\n" + CLEAN, "line 1 is above the header"),
        ("date,short (bbl)\n2015-01-23,1\n", "no column for volume.*'short"),
        ("date,volume_m3\n2015-01-23,-10\n", "line 2.*kept as given"),
        ("date,cause\n2015-01-23,gremlins\n", "count as cause 'other'.*gremlins"),
        ("date,volume_m3,quantity (L)\n2015-01-23,1,2\n", "'volume_m3' is read as volume_m3"),
    ],
)
def test_what_may_be_a_misreading_gets_a_warning(tmp_path, text, warning):
    assert re.search(warning, " ".join(read(write(tmp_path, text))[1].warnings))


def test_units_come_from_header_column_or_option_and_gas_stays_apart(tmp_path):
    text = "date,volume,units\n2015-01-23,42,gal\n2015-01-24,2,103m3\n2015-01-25,3,\n2015-01-26,,\n"
    frame, _ = read(write(tmp_path, text), unit="bbl")
    assert frame["volume_m3"].fillna(-1).tolist() == pytest.approx([BARREL, -1, 3 * BARREL, -1])
    assert frame["gas_m3"].fillna(-1).tolist() == [-1, 2000, -1, -1]
    frame, _ = read(write(tmp_path, "date,gas (mcf),Volume (net)\n2015-01-23,1,1000\n"), unit="L")
    assert frame.loc[0, ["gas_m3", "volume_m3"]].tolist() == pytest.approx([28.316846592, 1])


def test_text_guarded_for_a_spreadsheet_comes_back_as_it_was(tmp_path):
    text = 'id,date,operator\n"=""007""",2015-01-23,\'=1+1\n8,2015-01-23,\'t Hof\n9,2015-01-23,"Two\nlines"\n'
    frame, _ = read(write(tmp_path, text))
    assert frame["id"][0] == "007"
    assert frame["operator"].tolist() == ["=1+1", "'t Hof", "Two\nlines"]


def test_limits_refuse_a_huge_file(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="a line has 1,000,000 characters"):
        read(write(tmp_path, "x" * 1_100_000))
    monkeypatch.setattr(body, "MOST_ROWS", 1)
    with pytest.raises(InputError, match="rows: 2 is more than the limit of 1"):
        read(write(tmp_path, CLEAN))
    monkeypatch.setattr(files, "MOST_BYTES", 10)
    with pytest.raises(InputError, match=r"bytes: .* limit of 10"):
        read(write(tmp_path, CLEAN))


@pytest.mark.parametrize("volume", ["1.234E-02", "1,234E-02"])
def test_the_mark_before_an_exponent_is_never_one_of_thousands(tmp_path, volume):
    frame, _ = read(write(tmp_path, f"date;volume_m3;pressure_mpa\n2015-01-23;{volume};6,5\n"))
    assert frame["volume_m3"].tolist() == [0.01234]
