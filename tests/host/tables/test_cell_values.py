import datetime

import numpy as np
import pandas as pd
import pytest

from spillrisk import InputError, notes
from spillrisk.cli.tables import as_csv
from spillrisk.tables.values import cells
from spillrisk.tables.values.dates import to_dates
from spillrisk.xlsx.serials import to_serial


def dates(*values, **options):
    return to_dates(values, lambda at: f"cell {at}", **options).astype(str).tolist()


@pytest.mark.parametrize(
    "written",
    [
        *("2008-07-22", "2008/7/22", "20080722", "22.07.2008", "7/22/08", "7/22/2008 2:05 PM", "22-Jul-08"),
        *("July 22 2008", "Tuesday, July 22nd, 2008", "22JUL2008", "2008-07-22T23:30:00-06:00", "39651"),
        *(
            "2008年7月22日",
            39651.75,
            20080722.0,
            datetime.datetime(2008, 7, 22, 9),
            np.datetime64("2008-07-22"),
        ),
    ],
)
def test_usual_spellings_of_a_date(written):
    assert dates(written) == ["2008-07-22"]


def test_serials_follow_the_date_system():
    # Microsoft's example: 5 July 2011 is 40729, or 39267 when counted from 1904.
    assert dates(40729) == dates(39267, date1904=True) == ["2011-07-05"]
    assert to_serial(datetime.date(2011, 7, 5), date1904=True) == 39267


def test_the_whole_column_tells_day_from_month():
    assert dates("01/02/2015", "13/02/2015", None) == ["2015-02-01", "2015-02-13", "NaT"]
    assert dates("01/02/2015", "02/13/2015")[0] == "2015-01-02"
    assert dates("01/02/2015", order="dmy") == ["2015-02-01"]
    assert dates("01/02/2015", usual_order="mdy") == ["2015-01-02"]
    assert dates("01/02/2015", "13/02/2015", usual_order="mdy")[0] == "2015-02-01"
    assert dates("03/03/99") == ["1999-03-03"]
    assert dates("19-10-31", order="ymd") == ["2019-10-31"]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["2015-01-01", "01/02/2015"], "cell 1: .*day first or month first"),
        (["13/02/2015", "02/13/2015"], "mixes"),
        (["19-10-31", "19-11-02"], "year first or last"),
        (["02/13/2015", "2/30/2015"], "cell 1: .*not a date"),
        (["2019"], "not a date"),
        ([5.0], "not a date"),
        (["March 2019"], "not a date"),
        ([cells.CellError("#REF!")], "#REF!"),
    ],
)
def test_what_is_not_surely_one_date_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        dates(*values)


def test_dates_half_converted_by_a_spreadsheet_get_a_warning():
    with notes.collect() as made:
        dates(*(datetime.date(2015, month, 3) for month in (1, 2, 12)), "3/25/2015")
    assert "swapped" in made.warnings[0]


@pytest.mark.parametrize(
    ("cell", "unit", "number"),
    [
        ("1.5e3", None, 1500),
        ("−2,5", None, -2.5),
        ("$1,234.50", None, 1234.5),
        ("5%", None, 0.05),
        ("2 ft", "mm", 609.6),
    ],
)
def test_numbers_as_people_write_them(cell, unit, number):
    assert cells.to_number(cell, unit) == pytest.approx(number)


@pytest.mark.parametrize("cell", ["", None, True, "1,234", "1,23,4", "nan", "1e999", "1_000", "5 psi", "3-"])
def test_what_is_not_surely_one_number_is_refused(cell):
    with pytest.raises(InputError):
        cells.to_number(cell, "m")


def test_numbers_in_csv_output_are_exact_and_plain():
    table = pd.DataFrame({"x": [-0.0, 10.0, 0.1 + 0.2, 1e-7, None], "y": [1e20, 2.0, 2.5, None, None]})
    assert as_csv(table).split("\r\n") == [
        "x,y",
        "0,1e+20",
        "10,2",
        "0.30000000000000004,2.5",
        "1e-07,",
        ",",
        "",
    ]
