"""Which failures count, and what is left out."""

import pandas as pd
import pytest
from pytest import approx
from tests.templates.gas.cases import CERTAIN, DEATHS, ROUTE, crowd, run

from spillrisk import notes
from spillrisk.tables.reader import read_table
from spillrisk.tables.schema import EXPOSURE, INCIDENTS

KINDS = [
    ("pipe", "rupture", False, 1),
    ("pipe", "rupture", True, 0),
    ("weld", "rupture", False, 0),
    ("pipe", "other", True, 2),
    ("pipe", "other", False, 0),
    ("pipe", "puncture", True, 3),
    ("valve", "other", True, 4),
    ("valve", "rupture", True, 0),
]
RECORD = {
    "incidents": pd.DataFrame(KINDS * 50, columns=["item", "mode", "ignited", "fatalities"]).assign(
        date=pd.date_range("2010-01-02", "2013-12-30", periods=400).normalize()
    ),
    "exposure": pd.DataFrame({"year": range(2010, 2014), "length_km": 1e6}),
}


@pytest.mark.parametrize(
    ("failures", "rate", "deaths_left_out"), [("ruptures", 25e-6, 450), ("wider", 5e-5, 350)]
)
def test_the_wider_count_adds_welds_and_fires_on_the_pipe(failures, rate, deaths_left_out):
    found = run({"failures": failures}, **RECORD)
    table = found.failures_counted
    assert table["count"][:2].tolist() == [100, 200]
    assert table["fatalities"].tolist() == [50, 150, deaths_left_out]
    assert [found.rupture_rate["rate"][0], found.hazard_radii["rupture_rate"][0]] == approx([rate] * 2)


@pytest.mark.parametrize(("times", "turns"), [(1.5, True), (3, False)])
def test_the_headline_says_when_the_verdict_turns_on_the_count(times, turns):
    settings = {"ignition": 1, "individual_limit": times * 25e-9 * (CERTAIN + DEATHS)}
    found = run(settings, route=ROUTE, receptors=crowd(1), **RECORD)
    assert found.failures_counted["verdict"][:2].tolist() == ["met", "not met" if turns else "met"]
    assert ("would not be met with the wider count" in found.headline) == turns
    assert ("and the same verdict" in found.answer) != turns


def test_the_wider_count_has_the_agencys_two_fatal_fires_on_30_inch_lines(agency_data):
    with notes.collect():
        incidents = read_table([agency_data / "phmsa" / "gtggungs2010toPresent.xlsx"], INCIDENTS)
        exposure = read_table([agency_data / "phmsa" / "mileage_gas_transmission_gathering.csv"], EXPOSURE)
    fires = incidents[incidents["id"].isin(["20190103", "20210080"])]
    table = run({"first_year": 2019, "last_year": 2021}, incidents=fires, exposure=exposure).failures_counted
    assert table[["count", "fatalities"]].to_numpy().tolist() == [[0, 0], [2, 3], [2, 3]]
