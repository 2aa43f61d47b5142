"""Each rule that decides between a note, a caution and a blocker, on both sides of its boundary."""

import pandas as pd
import pytest

from spillrisk import notes
from spillrisk.study.calculation import make_inputs
from spillrisk_templates.common import record
from spillrisk_templates.liquid import STUDY

YEAR = pd.DataFrame({"year": [2011], "length_km": [100]})


def log(column, counts, **others):
    """Incidents through 2011, with so many of each value."""
    values = [value for value, count in counts.items() for _ in range(count)]
    dates = pd.date_range("2011-01-01", "2011-12-31", periods=len(values)).normalize()
    return pd.DataFrame({"date": dates, "volume_m3": 1.0, column: values}).assign(**others)


def mileage(*rows, columns=()):
    return pd.DataFrame(rows, columns=["length_km", *columns]).assign(year=2011)


CRUDE = log("commodity", {"crude oil": 8})


def found(incidents=CRUDE, exposure=YEAR, **settings):
    """Return the weightiest finding: a blocker's name, "caution", "note" or None."""
    with notes.collect():
        inputs = make_inputs(STUDY, settings, {"incidents": incidents, "exposure": exposure})
    with notes.collect() as noted:
        record.select(inputs, "liquid")
    return next((finding.name or finding.weight for finding in noted.findings), None)


@pytest.mark.parametrize(
    ("counts", "finding"),
    [
        ({"line": 3, "station": 1}, None),
        ({"line": 98, None: 2}, "caution"),
        ({"line": 100, None: 2}, "note"),
        ({"line": 3, None: 1}, "caution"),
        ({"line": 5, None: 2}, "unclassified_incidents"),
        ({"line": 1000, None: 100}, "caution"),
        ({"line": 1000, None: 101}, "unclassified_incidents"),
        # The exact upper limit of a count of 50 is 65.9.
        ({"line": 50, "station": 200, "zzz": 15}, "caution"),
        ({"line": 50, "station": 200, "zzz": 16}, "unclassified_incidents"),
        ({"line": 50, "station": 200, None: 16}, "caution"),
        ({"station": 200, "zzz": 3}, "caution"),
        ({"station": 200, "zzz": 4}, "unclassified_incidents"),
        ({"line": 5, "other": 200}, None),
    ],
)
def test_a_filter_that_cannot_place_incidents(counts, finding):
    assert found(log("facility", counts), facility="line") == finding


def test_a_caution_says_when_the_answer_loses_nothing():
    incidents = log("facility", {"line": 60, None: 40}, volume_m3=[1] * 60 + [0.1] * 40)
    with notes.collect() as noted:
        inputs = make_inputs(STUDY, {"facility": "line"}, {"incidents": incidents, "exposure": YEAR})
        record.select(inputs, "liquid")
    assert "rests on none of them" in noted.cautions[0].text


def test_blanks_that_another_filter_rules_out_lose_nothing():
    incidents = log("facility", {"line": 5, None: 5}, cause=["vehicle"] * 5 + ["other"] * 5)
    assert found(incidents, facility="line", cause="vehicle") is None


@pytest.mark.parametrize(("size", "finding"), [(0.1, "caution"), (50, "unclassified_incidents")])
def test_blanks_block_only_among_the_larger_spills(size, finding):
    incidents = log("facility", {"line": 60, None: 40}, volume_m3=[1] * 60 + [size] * 40)
    assert found(incidents, facility="line") == finding


@pytest.mark.parametrize(("blank", "finding"), [(2, "caution"), (3, "unclassified_incidents")])
def test_incidents_with_no_date(blank, finding):
    assert found(pd.concat([CRUDE.iloc[1:-1], CRUDE.head(blank).assign(date=None)])) == finding


@pytest.mark.parametrize(("onshore", "finding"), [(90, "caution"), (89, "exposure_not_split")])
def test_exposure_that_cannot_follow_a_filter(onshore, finding):
    assert found(log("onshore", {"yes": onshore, "no": 100 - onshore}), onshore="yes") == finding


@pytest.mark.parametrize(
    ("blank", "finding"), [(2, "note"), (3, "caution"), (10, "caution"), (11, "exposure_not_split")]
)
def test_mileage_that_a_filter_cannot_place(blank, finding):
    exposure = mileage((100 - blank, "crude oil"), (blank, None), columns=["commodity"])
    assert found(exposure=exposure, commodity="crude oil") == finding


SPLITS = ["install_decade", "diameter_mm"]


@pytest.mark.parametrize(
    ("exposure", "finding"),
    [
        (mileage((100,), (100,)), "exposure_counted_twice"),
        (mileage((100,), (95,)), "exposure_counted_twice"),
        (mileage((100,), (94,)), "caution"),
        (mileage((40,), (40,), (20,)), "exposure_counted_twice"),
        (mileage((40,), (40,), (21,)), "caution"),
        (mileage(*[(10,)] * 3), "exposure_counted_twice"),
        (mileage(*[(10,)] * 4), "caution"),
        (mileage((100, 1960, None), (75, None, 300), columns=SPLITS), "exposure_counted_twice"),
        (mileage((100, 1960, None), (74, None, 300), columns=SPLITS), "caution"),
        (mileage((100, 1960, 300), (5, 1970, None), (5, None, 400), columns=SPLITS), None),
        (mileage((100, None), (96, "TX"), columns=["state"]), None),
        (mileage((100, None), (94, "TX"), columns=["state"]), "exposure_counted_twice"),
        (mileage((100, None), (74, "TX"), columns=["state"]), "caution"),
    ],
)
def test_exposure_that_may_be_counted_twice(exposure, finding):
    assert found(exposure=exposure) == finding


@pytest.mark.parametrize(
    ("columns", "finding"),
    [
        ({"commodity": None, "volume_m3": 9_999}, None),
        ({"commodity": None, "volume_m3": 10_000}, "implausible_volumes"),
        ({"commodity": "zzz", "volume_m3": 10_000}, "implausible_volumes"),
        ({"commodity": None, "volume_m3": 10_000, "system": "liquid"}, None),
        ({"volume_m3": 99_999}, None),
        ({"volume_m3": 100_000}, "caution"),
    ],
)
def test_volumes_that_may_be_of_gas(columns, finding):
    assert found(CRUDE.assign(**columns)) == finding


@pytest.mark.parametrize(
    ("other", "finding"), [(2, "note"), (25, "caution"), (26, "incidents_without_mileage")]
)
def test_incidents_whose_pipe_has_no_mileage(other, finding):
    incidents = log("commodity", {"crude oil": 100 - other, "HVL": other})
    assert found(incidents, YEAR.assign(commodity="crude oil")) == finding


@pytest.mark.parametrize(("copies", "finding"), [(2, "caution"), (3, "repeated_incidents")])
def test_incidents_that_were_pasted_twice(copies, finding):
    incidents = log("id", dict.fromkeys("abcdef", 1))
    assert found(pd.concat([incidents, incidents.head(copies)])) == finding


@pytest.mark.parametrize(("last_day", "finding"), [("2011-11-25", "caution"), ("2011-11-24", "record_gap")])
def test_a_record_that_misses_a_tenth_of_its_time(last_day, finding):
    assert found(pd.DataFrame({"date": pd.date_range("2011-01-01", last_day)})) == finding
