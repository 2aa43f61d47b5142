"""A plugin's source passes through the same checks as a file."""

import pytest

from reading_aids import BARREL, days, read, write
from spillrisk import InputError
from spillrisk.hookspecs import Source
from spillrisk.tables import words
from spillrisk.tables.options import Word


@pytest.fixture
def through(plugins, tmp_path):
    def read_with(columns, **options):
        plugins.sources.add(Source("own", "", "incidents", ("NR", "TAG"), (), lambda _: columns), "test")
        return read(write(tmp_path, "NR,TAG\n1,x\n2,y\n"), **options)

    return read_with


DAYS = {"date": ["2015-01-23", "24 Jan 2015"]}


def test_its_words_units_and_dates_are_read(through):
    frame, made = through(
        DAYS | {"commodity": ["Crude", "Rohöl"], "volume_bbl": [1, "2"], "onshore": ["Y", "no"]}
    )
    assert (days(frame), frame["onshore"].tolist()) == (["2015-01-23", "2015-01-24"], [True, False])
    assert frame["volume_m3"].tolist() == pytest.approx([BARREL, 2 * BARREL])
    assert (frame["commodity"].tolist(), words.unknown(frame, "commodity")[1]) == (
        ["crude oil", "other"],
        "Rohöl",
    )
    assert "'Rohöl'" in made.warnings[0]


def test_the_users_words_hold(through):
    frame, _ = through(DAYS | {"commodity": ["Rohöl", None]}, words=[Word("commodity", "rohöl", "crude oil")])
    assert frame["commodity"][0] == "crude oil"


def test_its_gas_is_not_liquid(through):
    frame, _ = through(DAYS | {"commodity": ["natural gas", "HVL"], "volume_m3": [9000.0, 2.0]})
    assert (frame["gas_m3"].sum(), frame["volume_m3"].sum()) == (9000, 2)


def test_a_misnamed_column_is_reported(through):
    _, made = through(DAYS | {"comodity": ["crude oil"] * 2})
    assert "returns a column 'comodity'" in made.cautions[0].text
    assert "It may mean 'commodity'" in made.cautions[0].text


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"day": DAYS["date"]}, "returns no column date"),
        (DAYS | {"system": ["liquid", "North"]}, r"line 3 \(system\).*'North' is not known"),
        (DAYS | {"fatalities": [1]}, "columns of one length"),
        (DAYS | {"fatalities": [0, -1]}, "line 3.*at least 0"),
    ],
)
def test_what_a_file_may_not_hold_is_refused(through, columns, message):
    with pytest.raises(InputError, match=message):
        through(columns)
