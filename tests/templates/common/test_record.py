import pandas as pd
import pytest

from spillrisk import InputError, notes
from spillrisk.study.calculation import make_inputs
from spillrisk_templates.common import record
from spillrisk_templates.liquid import STUDY

INCIDENTS = pd.DataFrame(
    [
        ("2010-03-01", "crude oil", "TX", "Red Pipe Co", "1", "vehicle", 5),
        ("2010-09-01", "HVL", "OK", "Blue Line", "2", "other", 1),
        ("2011-02-01", "crude oil", "TX", "Red Pipe LLC", "1", "other", 2),
        ("2011-11-01", "crude oil", "OK", "Blue Line", "2", None, 3),
    ],
    columns=["date", "commodity", "state", "operator", "operator_id", "cause", "volume_m3"],
)
NATIONAL = pd.DataFrame(
    [(year, *row) for year in (2010, 2011) for row in (("all", 100), ("crude oil", 60), ("HVL", 39))],
    columns=["year", "commodity", "length_km"],
)
REPORT = pd.DataFrame(
    [
        (2011, "crude oil", "TX", "Red Pipe LLC", "1", 45),
        (2011, "crude oil", "OK", "Blue Line", "2", 16),
        (2011, "HVL", "OK", "Blue Line", "2", 40),
    ],
    columns=["year", "commodity", "state", "operator", "operator_id", "length_km"],
)
BOTH = pd.concat([NATIONAL, REPORT])


def select(exposure=NATIONAL, incidents=INCIDENTS, **settings):
    with notes.collect():
        inputs = make_inputs(STUDY, settings, {"incidents": incidents, "exposure": exposure})
    with notes.collect() as noted:
        return record.select(inputs, "liquid"), noted


@pytest.mark.parametrize(
    ("exposure", "settings", "count", "km_years"),
    [
        (NATIONAL, {}, 4, 200),
        (NATIONAL, {"commodity": "crude oil"}, 3, 120),
        (NATIONAL, {"commodity": "crude oil, HVL", "first_year": 2011}, 2, 99),
        (BOTH, {}, 4, 200),
        (BOTH, {"commodity": "crude oil"}, 3, 120),
        (BOTH, {"state": "ok", "first_year": 2011}, 1, 56),
        (BOTH, {"state": "OK", "commodity": "crude oil", "first_year": 2011}, 1, 16),
        (BOTH, {"operator": "red pipe", "first_year": 2011}, 1, 45),
        (NATIONAL.drop(index=2), {"commodity": "HVL"}, 0, 39),
        (pd.DataFrame({"year": [2009, 2010, 2011], "length_km": [0, 5, 6]}), {}, 4, 11),
        (REPORT, {"operator": "1; 2"}, 2, 101),
        (pd.concat([pd.DataFrame({"year": [2011], "length_km": [100]}), REPORT]), {}, 2, 100),
    ],
)
def test_numerator_and_denominator_match(exposure, settings, count, km_years):
    chosen, noted = select(exposure, **settings)
    assert (len(chosen.incidents), chosen.km_years, noted.warnings) == (count, km_years, [])


def test_a_total_stands_only_for_the_rows_of_its_own_state():
    exposure = pd.DataFrame(
        {
            "year": 2011,
            "state": ["TX", "TX", "OK"],
            "commodity": ["all", "HVL", "HVL"],
            "length_km": [10, 4, 7],
        }
    )
    assert select(exposure)[0].km_years == 17


def test_every_row_is_accounted_for():
    chosen, noted = select(cause="other", first_year=2011)
    assert chosen.km_years == 100
    assert {(row.rows, row.outcome) for row in noted.row_counts if row.input == "incidents"} == {
        (2, "left out: not in 2011-2011"),
        (1, "left out: no cause given"),
    }
    assert "1 of 2 incidents only because they give no cause" in noted.warnings[0]
    assert chosen.filters == "cause other"


def test_an_operator_is_followed_through_a_change_of_name():
    assert len(select(operator="Red Pipe LLC")[0].incidents) == 2


def test_yearly_keeps_years_with_no_incident():
    chosen, _ = select(commodity="HVL")
    assert chosen.yearly().to_numpy().tolist() == [[2010, 1, 39], [2011, 0, 39]]


def test_exposure_by_group_takes_only_the_years_that_are_split():
    rows = select(BOTH, commodity="crude oil")[0].exposure_by("state")
    assert rows[["year", "state", "length_km"]].to_numpy().tolist() == [[2011, "TX", 45], [2011, "OK", 16]]


def test_an_offshore_incident_with_no_state_is_on_the_shelf():
    incidents = INCIDENTS.assign(state=None, onshore=[False, False, False, True])
    chosen, _ = select(REPORT.assign(state=["OCS", "OK", "OK"]), incidents, state="OCS")
    assert (len(chosen.incidents), chosen.km_years) == (1, 45)


def test_a_negative_volume_is_unknown_and_gas_is_left_out():
    incidents = INCIDENTS.assign(volume_m3=[-1, None, 2, 3], gas_m3=[None, 9, None, None])
    assert select(incidents=incidents)[0].incidents["volume_m3"].isna().tolist() == [True, False, False]


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ({"state": "TX"}, "cannot follow the state filter"),
        ({"exposure": BOTH, "state": "TX"}, "cannot follow the state filter"),
        ({"exposure": BOTH, "state": "TX"}, "It is split in 2011: set first_year"),
        ({"exposure": pd.concat([NATIONAL, NATIONAL])}, "counted twice"),
        ({"exposure": pd.concat([REPORT, REPORT])}, "counted twice"),
        (
            {"exposure": pd.concat([REPORT, pd.DataFrame({"year": [2011], "length_km": [9]})])},
            "different totals",
        ),
        (
            {"exposure": pd.concat([REPORT.assign(install_decade=1960), REPORT.assign(diameter_mm=300)])},
            "by diameter",
        ),
        (
            {"exposure": REPORT.assign(state=["TX", None, "OK"]), "state": "OK"},
            "15.8% of the mileage gives no state",
        ),
        ({"exposure": NATIONAL[NATIONAL["commodity"] == "HVL"]}, "For 3 of 4 incidents"),
        ({"incidents": pd.concat([INCIDENTS.assign(id=list("abcd"))] * 2)}, "4 incidents repeat"),
        (
            {"incidents": INCIDENTS.assign(cause="unspecified corrosion"), "cause": "external corrosion"},
            "add unspecified corrosion to cause",
        ),
        ({"operator": "e"}, "matches 2 operators"),
    ],
)
def test_a_doubtful_match_is_warned_of(arguments, warning):
    assert warning in " ".join(select(**arguments)[1].warnings)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"first_year": 2008}, "first_year: the Exposure table has no mileage in 2008, 2009"),
        ({"last_year": 2012}, "last_year: the Exposure table has no mileage in 2012"),
        ({"first_year": 2011, "last_year": 2010}, "after last_year"),
        ({"commodity": "CO2"}, "no mileage for these filters in 2010-2011: commodity CO2"),
        ({"exposure": NATIONAL.drop(index=2), "commodity": "HVL", "first_year": 2010}, "filters in 2010"),
        ({"exposure": NATIONAL.assign(year=NATIONAL["year"] + 5)}, "none is in the Exposure table's years"),
        ({"facility": "line"}, "facility: none of the 4 incidents gives its facility"),
        ({"incidents": INCIDENTS.assign(state=None), "state": "TX"}, "state: none of the 4"),
        ({"state": "Texas"}, "Choose from: OK, TX"),
        ({"operator": "Green"}, "no operator's name holds 'Green'"),
        ({"exposure": NATIONAL.assign(system="gas gathering")}, "no liquid mileage"),
        ({"incidents": INCIDENTS.assign(system="gas gathering")}, "no liquid incident"),
    ],
)
def test_what_cannot_be_matched_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        select(**arguments)


def test_years_that_are_dropped_for_want_of_incidents_are_named():
    incidents = pd.DataFrame({"date": pd.date_range("2010-01-01", "2010-12-31", freq="W"), "volume_m3": 1})
    chosen, noted = select(incidents=incidents)
    assert chosen.km_years == 100
    assert "It is cut to 2010-2010" in noted.warnings[0]
    assert not select(incidents=incidents, last_year=2010)[1].warnings


def test_natural_gas_of_unknown_volume_is_no_liquid_spill():
    incidents = INCIDENTS.assign(volume_m3=[None, None, 2, 3], commodity=["natural gas"] + ["HVL"] * 3)
    assert len(select(incidents=incidents)[0].incidents) == 3
