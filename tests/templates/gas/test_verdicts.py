"""The edge of every rule that decides a verdict, and the inputs that can support none."""

import re

import pandas as pd
import pytest
from pytest import approx
from tests.templates.gas.cases import KNOWN, ROUTE, alternatives, beside, criterion, crowd, record, run, step

from spillrisk_plugins.risk.building_types import ALL_TYPES

LOOSE = {"individual_limit": 0.1}
NOWHERE = crowd(5, offset=12_000)


def says_met(found):
    cells = [table.select_dtypes(exclude="number").astype(str) for table in found.results.values()]
    return any(each.isin(["met", "Receptors within the limit"]).any(axis=None) for each in cells)


@pytest.mark.parametrize(("limit", "verdict"), [(2e-5, "met"), (1.9999e-5, "not met")])
def test_a_risk_that_equals_the_limit_meets_it(limit, verdict):
    found = run({"individual_limit": limit}, route=ROUTE, receptors=crowd(1), effects=step())
    assert [found.comparison["verdict"][0], found.verdicts["verdict"][0]] == [verdict] * 2
    inside = found.contours.set_index("level").loc[limit, "receptors"]
    assert inside == found.comparison["receptors_over"][0] == (verdict == "not met")


@pytest.mark.parametrize(("upper", "verdict"), [(2e-4, "met"), (2.0001e-4, "in doubt")])
def test_an_upper_limit_that_equals_the_limit_leaves_no_doubt(upper, verdict):
    table = step().assign(frequency_lower=5e-5, frequency_upper=upper)
    found = run({"individual_limit": 4e-5}, route=ROUTE, receptors=crowd(1), effects=table)
    assert [found.comparison["verdict"][0], found.verdicts["verdict"][0]] == [verdict] * 2


@pytest.mark.parametrize(
    ("people", "line", "verdict"),
    [
        (9, criterion(10, 1e-5), "met"),
        (10, criterion(10, 1e-5), "not met"),
        (10, criterion(10, 2e-5), "met"),
        (20, criterion(10, 8e-5, 2), "met"),
        (21, criterion(10, 8e-5, 2), "not met"),
        (21, criterion(10, 8e-5, 2, to_n=20), "met"),
    ],
)
def test_an_f_n_criterion_holds_from_its_first_n_to_its_last(people, line, verdict):
    found = run(LOOSE, route=ROUTE, receptors=crowd(people), effects=step(), criteria=line)
    assert [found.comparison["verdict"][0], found.verdicts["verdict"][1]] == [verdict] * 2


def test_an_f_n_criterion_is_in_doubt_by_its_upper_limit():
    table = step().assign(frequency_lower=5e-5, frequency_upper=2e-4)
    found = run(LOOSE, route=ROUTE, receptors=crowd(10), effects=table, criteria=criterion(10, 3e-5))
    assert found.comparison["verdict"][0] == "in doubt"


def test_a_positive_offset_is_to_the_left():
    # The route turns left, so only the left side is in reach of the second leg.
    route = pd.DataFrame({"x_m": [0, 1000, 1000], "y_m": [0, 0, 1000]})
    people = crowd([1, 1], 940, [150, -150]).assign(name=["left", "right"])
    top = run(route=route, receptors=people, effects=step()).top_receptors
    assert top["receptor"].tolist() == ["left"]
    assert top["individual_risk"][0] == approx(1e-4 * 0.160, rel=0.01)


@pytest.mark.parametrize(("people", "areas"), [(19.9, 0), (20, 1)])
def test_exactly_twenty_people_are_an_identified_site(people, areas):
    assert len(run(route=ROUTE, receptors=crowd(people)).high_consequence_areas) == areas


def test_a_place_where_nobody_is_breaks_no_limit():
    found = run(route=ROUTE, receptors=beside(offset=[0, 200], type=["garage", "playground"]))
    assert found.comparison["verdict"][0] == "met"


@pytest.mark.parametrize(
    ("tables", "blocker"),
    [
        ({}, "no_receptors"),
        ({"receptors": crowd(0)}, "no_receptors"),
        ({"receptors": beside(type=["garage"])}, "no_receptors"),
        ({"receptors": NOWHERE}, "far_receptors"),
        ({"receptors": crowd(5, offset=2001)}, "far_receptors"),
        ({"receptors": crowd([5] * 3, offset=[900, 12_000, 13_000])}, "far_receptors"),
    ],
)
def test_missing_or_far_receptors_get_no_verdict(tables, blocker):
    found = run(route=ROUTE, alternatives=alternatives(("Less", "rate_factor", "0.1")), **tables)
    assert found.blockers == [blocker]
    assert found.headline.startswith("This cannot be judged")
    assert not says_met(found)


def test_receptors_just_out_of_reach_meet_the_criteria_with_a_caution():
    found = run(route=ROUTE, receptors=crowd(5, offset=1999))
    assert says_met(found)
    assert "No receptor is close enough" in found.cautions


def test_houses_in_reach_that_shelter_their_people_get_no_caution():
    assert not run(route=ROUTE, receptors=beside(offset=[200], type="house")).cautions


@pytest.mark.parametrize("setting", ["rupture_rate", "ignition", "rate_factor"])
def test_a_frequency_of_nothing_gets_no_verdict(setting):
    assert run({setting: 0}).blockers == ["no_frequency"]


@pytest.mark.parametrize(("rows", "is_cut"), [(2, True), (3, False)])
def test_the_headline_says_when_it_rests_on_a_table_that_stops_early(rows, is_cut):
    headline = run(route=ROUTE, receptors=crowd(5, offset=110), effects=step()[:rows]).headline
    assert headline.startswith("The risk criteria are met")
    assert ("only if nobody is harmed beyond the last distance given for 'Step'" in headline) == is_cut


def test_accepting_an_empty_table_gives_distances_but_still_no_verdict():
    accepted = pd.DataFrame({"blocker": ["no_receptors"], "reason": "Contours only"})
    found = run({"ignition": 0.4}, route=ROUTE, accepted_blockers=accepted)
    assert found.comparison["verdict"][0] == "not judged"
    assert "up to 123 m from the line" in found.answer
    assert not says_met(found)


def test_a_measure_that_removes_everybody_is_not_a_way_to_comply():
    found = run(route=ROUTE, receptors=crowd(5), alternatives=alternatives(("Empty", "people_factor", "0")))
    assert found.comparison["verdict"].tolist() == ["not met", "not judged"]


def test_receptors_along_a_small_part_of_the_route_get_a_caution():
    found = run({"step_m": 10}, route=ROUTE * 20, receptors=crowd(5, offset=200))
    assert "outside the area that the receptors cover" in found.cautions


@pytest.mark.parametrize(("offset", "turns"), [(160, True), (290, False)])
def test_the_headline_says_when_a_wider_fire_turns_the_verdict(offset, turns):
    found = run(route=ROUTE, receptors=crowd(1, offset=offset))
    assert found.headline.startswith("The risk criteria are met")
    assert ("would not be met with fire radii 1.7 times as large" in found.headline) == turns


def test_a_wider_fire_can_turn_the_f_n_verdict_alone():
    found = run(LOOSE, route=ROUTE, receptors=crowd(900, offset=170))
    assert re.match("The risk criteria are met.*would not be met with fire radii", found.headline)


def test_the_fire_model_is_in_the_sensitivity_table():
    swing = run(KNOWN, route=ROUTE, receptors=crowd(5)).sensitivity.set_index("input").loc["Fire model"]
    assert swing["high"] == approx(1.7 * swing["base"], rel=1e-3)


def test_the_summary_names_the_building_types_until_they_are_the_users():
    houses = beside(offset=[50], type="house")
    assert "A house holds 2.9 people, and is empty half the time" in run(route=ROUTE, receptors=houses).answer
    own = ALL_TYPES.assign(people=ALL_TYPES["people"].mask(ALL_TYPES["type"] == "house", 5.8))
    edited = run(route=ROUTE, receptors=houses, building_types=own)
    assert "default assumptions" not in edited.answer
    assert edited.top_receptors["average_people"][0] == approx(2.9)


@pytest.mark.parametrize(("diameter", "low"), [(168.3, True), (273.1, False)])
def test_an_ignition_under_a_tenth_gets_a_caution(diameter, low):
    found = run({"diameter_mm": diameter})
    assert (found.hazard_radii["ignition"][0] < 0.1) == low
    assert ("predicts under 10%" in found.cautions) == low


def test_a_logs_own_word_for_a_rupture_is_not_a_clean_record():
    tables = record()
    tables["incidents"]["mode"] = tables["incidents"]["mode"].replace("rupture", "Totalschaden")
    assert run(**tables).blockers == ["unknown_modes"]
