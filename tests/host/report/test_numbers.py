import csv
import datetime

import openpyxl
import pytest

from spillrisk.report.numbers import shown
from spillrisk.study import results

FORMATS = (
    results.COUNT,
    results.RATE,
    results.AMOUNT,
    results.SMALL_NUMBER,
    results.DECIMAL,
    results.PROBABILITY,
    results.PROBABILITY_CHANGE,
    results.PERCENT,
    "+#,##0;-#,##0;0",
    "[>=0.001]0.000;[<=-0.001]-0.000;0.00E+00",
    '0.0 "km"',
    "$#,##0.00;[Red]($#,##0.00)",
)
NEVER_NEGATIVE = (results.AMOUNT, results.SMALL_NUMBER, results.PROBABILITY, results.PERCENT)
AS_SHOWN = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true"
VALUES = (0.00125, 0.0999, 0.5, 0.9995, 1, 2.5, 9.995, 99.96, 1234567.891, -0.625, -1500)


def test_numbers_read_as_libreoffice_shows_them(libreoffice, tmp_path):
    book = openpyxl.Workbook()
    cases = [(value, each) for each in FORMATS for value in VALUES[:-2] if value > 0.01 or "E+" in each]
    cases += [(value, each) for each in FORMATS if each not in NEVER_NEGATIVE for value in VALUES[-2:]]
    for row, (value, number_format) in enumerate(cases, 1):
        book.active.cell(row, 1, value).number_format = number_format
    book.save(tmp_path / "formats.xlsx")
    saved = libreoffice(tmp_path / "formats.xlsx", kind=AS_SHOWN)
    expected = [text for (text,) in csv.reader(saved.read_text("utf-8").splitlines())]
    assert [(*case, shown(*case)) for case in cases] == [
        (*case, text) for case, text in zip(cases, expected, strict=True)
    ]


@pytest.mark.parametrize(
    ("cell", "number_format", "text"),
    [
        (1.2e-5, results.AMOUNT, "1.2E-05"),
        (1.2e-4, results.PERCENT, "0.012%"),
        (3e-9, results.PROBABILITY, "3E-07%"),
        (0.0, results.AMOUNT, "0"),
        (-0.2, results.COUNT, "0"),
        (float("nan"), results.RATE, ""),
        (float("inf"), results.RATE, "∞"),
        ("cannot be judged", results.RATE, "cannot be judged"),
        (True, results.GENERAL, "yes"),
        (2018, results.GENERAL, "2018"),
        (1 / 3, "# ?/?", "0.33333"),
        (43769, results.DATE, "2019-10-31"),
        (datetime.datetime(2019, 10, 31), results.DATE, "2019-10-31"),
    ],
)
def test_a_small_number_never_reads_as_none_and_other_cells_stay_as_they_are(cell, number_format, text):
    assert shown(cell, number_format) == text
