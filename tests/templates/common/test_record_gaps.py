import numpy as np
import pandas as pd
import pytest

from spillrisk import notes
from spillrisk_templates.common.record import gaps


def daily(*spans):
    return pd.concat([pd.Series(pd.date_range(*span)) for span in spans])


def warnings_of(dates, first, last):
    with notes.collect() as noted:
        gaps.warn_of_gaps(dates, first, last)
    return noted.warnings


@pytest.mark.parametrize(
    ("span", "years"),
    [
        (("2010-01-04", "2015-12-27"), (2010, 2015)),
        (("2010-06-01", "2015-10-02"), (2011, 2014)),
        (("2001-01-01", "2030-01-01"), (2004, 2020)),
        (("2010-03-01", "2010-09-01"), (2004, 2020)),
    ],
)
def test_whole_years(span, years):
    assert gaps.whole_years(daily(span), 2004, 2020) == years


def test_a_partial_last_year_is_named():
    (warning,) = warnings_of(daily(("2018-01-01", "2019-10-02")), 2018, 2019)
    assert "record of 2019 looks partial" in warning
    assert "2019-10-03 to 2019-12-31" in warning


def test_a_missing_file_in_the_middle_is_named():
    (warning,) = warnings_of(daily(("1999-01-01", "2001-12-29"), ("2010-01-02", "2012-12-31")), 1999, 2012)
    assert "2002 to 2009" in warning


@pytest.mark.parametrize("gap_days", [1, 20, 200])
def test_chance_alone_leaves_no_hole(gap_days):
    random = np.random.default_rng(gap_days)
    for _ in range(30):
        days = random.integers(0, 3652, 3652 // gap_days)
        dates = pd.Series(pd.Timestamp("2001-01-01") + pd.to_timedelta(days, "D"))
        assert gaps.record_gaps(dates, 2001, 2010) == []


def test_a_thin_record_names_the_years_beyond_it():
    (warning,) = warnings_of(pd.Series(pd.to_datetime(["2011-05-01", "2012-02-02"])), 2010, 2013)
    assert "2010, 2013" in warning


def test_a_record_that_is_phased_in_is_named():
    dates = daily(("2003-01-01", "2003-03-31", None, "5D"), ("2003-04-01", "2005-12-31"))
    (warning,) = warnings_of(dates, 2003, 2005)
    assert "record of 2003 looks partial. Quarter 1 has 18 incidents" in warning
    assert not warnings_of(dates, 2004, 2005)
