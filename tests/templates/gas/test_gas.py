import numpy as np
import pandas as pd
import pytest
from scipy import stats
from tests.templates.gas.cases import CERTAIN, DEATHS, KNOWN, ROUTE, alternatives, beside, crowd, record, run

from spillrisk import InputError, notes
from spillrisk.study.calculation import compute, make_inputs
from spillrisk.tables.reader import read_table
from spillrisk.tables.schema import EXPOSURE, INCIDENTS
from spillrisk_plugins.risk import fn_curve, individual_risk
from spillrisk_plugins.risk.receptors import PERIODS
from spillrisk_templates.gas import STUDY


def test_the_example_has_lams_numbers_and_says_what_it_is():
    with notes.collect() as noted:
        outcome = compute(STUDY, make_inputs(STUDY))
    radii, comparison = outcome.results["hazard_radii"].iloc[0], outcome.results["comparison"]
    assert not noted.warnings
    assert radii[["certain_death_m", "building_fires_m", "deaths_m", "burns_m"]].tolist() == pytest.approx(
        [105, 148, 165, 261], abs=0.5
    )
    assert radii["impact_radius_m"] == pytest.approx(0.69 * 24 * 870.226**0.5 * 0.3048, rel=1e-5)
    assert outcome.results["individual_risk"]["outdoor_fatality"][0] == pytest.approx(3.6e-6, abs=5e-8)
    assert comparison["verdict"].tolist() == ["not met", "met", "met", "not met"]
    assert comparison["change"][3] == pytest.approx(-0.5 * 10 / 31)
    assert "not met" in outcome.answer[0]
    assert "at chainage 1,400 m" in " ".join(outcome.answer)
    assert "illustrative" in outcome.answer[-2]
    assert "Still as in the example: the Route table, the Receptors table" in outcome.answer[-1]


def test_one_crowd_on_the_line_has_closed_forms():
    found = run(KNOWN, route=ROUTE, receptors=crowd(500))
    risk = 5e-9 * (CERTAIN + DEATHS)
    assert found.comparison["expected_deaths"][0] == pytest.approx(500 * risk, rel=1e-4)
    assert found.top_receptors["individual_risk"][0] == pytest.approx(risk, rel=1e-4)
    individual, societal = found.verdicts.itertuples()
    assert (individual.verdict, individual.from_m) == ("not met", 1500)
    assert societal.ratio == pytest.approx(5e-9 * 2 * CERTAIN / (1e-2 / 500**2), rel=0.01)
    assert (societal.verdict, societal.n) == ("not met", 500)
    assert found.high_consequence_areas["length_m"].tolist() == pytest.approx([4 * 148.9], abs=2)
    swings = found.sensitivity.set_index("input")
    assert swings.loc["Rupture rate", "high"] == pytest.approx(600 * risk, rel=1e-4)
    assert swings.loc["Operating pressure", "high"] == pytest.approx(500 * risk * 1.2**0.5, rel=1e-3)


def test_the_worst_kilometre_is_found_and_is_what_the_function_gives():
    people = crowd([60, 40, 40], [400, 1800, 2400], 60)
    found = run(
        KNOWN,
        route=ROUTE,
        receptors=people,
        criteria=pd.DataFrame([{"criterion": "flat", "from_n": 30, "frequency": 1e-5, "slope": 0}]),
    )
    place = found.verdicts.set_index("criterion").loc["flat"]
    assert place["verdict"] == "met"
    assert place["from_m"] < 1700
    assert place["to_m"] > 2500
    curve = found.fn_curve.query("curve == 'Base case'")
    expected = fn_curve(ROUTE, people, 6, 609.6, 1e-5, 0.5, curve["n"], place["from_m"])
    assert curve["frequency"].tolist() == pytest.approx(expected.frequency)


def test_a_criterion_met_only_by_the_estimate_is_in_doubt():
    limits = {"rupture_rate": 5e-6, "rupture_rate_lower": 2.5e-6, "rupture_rate_upper": 1e-5, "ignition": 0.5}
    found = run(limits, route=ROUTE, receptors=crowd(2))
    assert found.verdicts["verdict"].tolist() == ["in doubt", "met"]
    assert "not at its upper confidence limit" in found.answer
    assert (found.fn_curve["upper"] / found.fn_curve["frequency"]).dropna().tolist() == pytest.approx([2, 2])


def test_stretches_change_the_line_and_leave_gaps_to_the_scenario():
    stretches = pd.DataFrame(
        {"from_m": [2000, 0], "to_m": [9000, 1000], "pressure_mpa": [3, None], "rate_factor": [None, 2]}
    )
    found = run(
        KNOWN,
        route=ROUTE,
        receptors=crowd([1, 1, 1], [500, 1500, 2500], 50),
        stretches=stretches,
        alternatives=alternatives(("Lower", "pressure_mpa", "x 0.5")),
    )
    expected = individual_risk(50, [6, 6, 3], 609.6, [2e-5, 1e-5, 1e-5], 0.5).fatality
    assert found.top_receptors["individual_risk"].tolist() == pytest.approx(expected, rel=1e-4)
    assert found.hazard_radii["to_m"].tolist() == [1000, 2000, 3000]
    assert "Alternative 'Lower': rows of Stretches that give their own pressure_mpa keep it" in found.warnings


def test_a_set_back_moves_only_nearer_receptors_even_inside_a_bend():
    route = pd.DataFrame({"x_m": [0, 1000, 1000], "y_m": [0, 0, 1000]})
    people = pd.DataFrame({"x_m": [300, 980, 500], "y_m": [0, 30, -140], "type": "playground"})
    found = run({"setback_m": 120}, route=route, receptors=people)
    assert sorted(found.top_receptors["distance_m"]) == pytest.approx([120, 120, 140], abs=0.1)


@pytest.mark.parametrize(("buildings", "flag", "areas"), [(19, None, 0), (20, None, 1), (1, "yes", 1)])
def test_twenty_buildings_or_an_identified_site_make_a_high_consequence_area(buildings, flag, areas):
    people = beside(offset=170, type=["house"], buildings=buildings, identified_site=flag)
    assert len(run({"maop_mpa": 8}, route=ROUTE, receptors=people).high_consequence_areas) == areas


def test_the_rate_comes_from_the_record_with_exact_limits():
    rows = [("Less", "factor_cause", "external corrosion"), ("Less", "cause_factor", "0.25")]
    found = run({"ignition_model": "refit"}, **record(), alternatives=alternatives(*rows))
    first = found.rupture_rate.iloc[0]
    assert (first["count"], first["rate"]) == (24, pytest.approx(6e-5))
    assert [first["lower"], first["upper"]] == pytest.approx(stats.chi2.ppf([0.025, 0.975], [48, 50]) / 8e5)
    assert found.hazard_radii["rupture_rate"][0] == pytest.approx(6e-5)
    assert found.comparison["change"][1] == pytest.approx(-0.25)
    assert found.rate_by_year["three_year_average"][2:].tolist() == pytest.approx([6e-5, 6e-5])
    assert found.rate_by_attribute.set_index("group")["rate"].to_dict() == pytest.approx(
        {"class 1": 16 / 36e4, "class 3": 8 / 4e4}
    )
    assert found.breakdown.groupby("by")["incidents"].sum().tolist() == [40] * 4
    assert found.ignition_fit["data"].iloc[-1] == "Incidents: 24"
    assert "No incident says its onshore, line_kind, item" in found.warnings
    assert "doubt about the rate and ignition" in found.answer


def test_diameters_are_banded_whether_nominal_or_outside():
    tables = record()
    tables["exposure"] = tables["exposure"].assign(diameter_mm=[254, 609.6] * 4)
    bands = run(**tables).rate_by_attribute.query("by == 'diameter'").set_index("group")["count"]
    assert bands.to_dict() == {"over 4 to 10 in": 12, "over 20 to 28 in": 12}


def test_a_record_with_no_rupture_is_judged_by_its_upper_limit():
    tables = record()
    found = run(
        {"individual_limit": 1e-7},
        incidents=tables["incidents"].assign(mode="leak"),
        exposure=tables["exposure"],
    )
    assert found.comparison["verdict"][0] == "in doubt"
    assert "no rupture" in found.warnings


def test_a_typed_rate_beside_a_record_is_pointed_out():
    assert "uses the typed rupture rate" in run({"rupture_rate": 1e-5}, **record()).warnings


def test_an_own_route_gets_none_of_the_examples_people():
    found = run({"pressure_mpa": 870, "diameter_mm": 24}, route=ROUTE)
    assert found.comparison["verdict"][0] == "cannot be judged"
    assert "illustrative" not in found.answer
    assert "'870 psi'" in found.warnings
    assert "'24 in'" in found.warnings


def test_a_long_route_is_shortened_and_keeps_its_peak():
    people = crowd([3] * 1500 + [700], [*np.linspace(0, 40_000, 1500), 31_234], [200] * 1500 + [0])
    found = run({"step_m": 5}, route=ROUTE * 14, receptors=people, criteria=pd.DataFrame())
    assert max(len(found.route_risk), len(found.fn_sliding)) <= 610
    assert found.plan["point_y_m"].count() <= 1002
    assert found.route_risk["fatalities"].max() == pytest.approx(700)
    assert found.fn_sliding["frequency_300"].max() > 0


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        ({"rupture_rate": None}, {}, "rupture_rate: it is blank"),
        ({"rupture_rate_upper": 1e-4}, {}, "give both limits"),
        ({"cause_factor": 0.5}, {}, "Set factor_cause"),
        ({"cause_factor": 0.5, "factor_cause": "vehicle"}, {}, "Lam gives no share for vehicle"),
        ({"ignition_model": "refit"}, {}, "refit needs ruptures"),
        ({"day_hours": 13}, {}, "more than 24 hours"),
        ({"receptor_type": "hut"}, {}, "receptor_type"),
        ({"step_m": 200}, {}, "stepped over"),
        (
            {"step_m": 40},
            {"stretches": pd.DataFrame({"from_m": [0], "to_m": 500, "diameter_mm": 114.3})},
            "a fire reaches 49 m",
        ),
        ({"step_m": 1e-4}, {}, "length over step_m"),
        (
            {},
            {"stretches": pd.DataFrame({"from_m": [0, 400], "to_m": [500, 900]})},
            r"row 2 \(from_m\): it overlaps",
        ),
        ({}, {"stretches": pd.DataFrame({"from_m": [5000], "to_m": [6000]})}, "beyond the route"),
        (
            {},
            record() | {"incidents": record()["incidents"].drop(columns="mode")},
            "ruptures cannot be counted",
        ),
    ],
)
def test_faults_are_named(settings, tables, message):
    with pytest.raises(InputError, match=message):
        run(settings, **tables)


def test_the_agencys_files_give_lams_counts_and_rates(agency_data):
    folder = agency_data / "phmsa"
    names = ("incident_gas_transmission_gathering_2002_dec2009.txt", "gtggungs2010toPresent.xlsx")
    with notes.collect():
        incidents = read_table([folder / name for name in names], INCIDENTS)
        exposure = read_table([folder / "mileage_gas_transmission_gathering.csv"], EXPOSURE)
    found = run({"first_year": 2002, "last_year": 2013}, incidents=incidents, exposure=exposure)
    first = found.rupture_rate.iloc[0]
    assert first["count"] == 176
    assert [first["rate"], first["mean_yearly_rate"]] == pytest.approx([3.07e-5] * 2, abs=5e-8)
    assert found.rupture_rate["rate"][1:5].tolist() == pytest.approx([1e-5, 4.7e-6, 4.6e-6, 3.5e-6], rel=0.05)
    modes = found.breakdown.query("by == 'mode'").set_index("group")
    assert modes[["incidents", "fatalities", "injuries"]].sum().tolist() == [463, 16, 75]
    assert modes.loc["rupture", "ignited"] / 176 == pytest.approx(0.3, abs=0.01)


def test_a_shortened_sheet_keeps_the_peak_of_every_column():
    # A crowd that is seldom there, a kilometre before one that matters more by every other measure.
    people = beside([31_200, 32_500], people=[310, 290], presence=[0.001, 1], exposure="outdoor")
    found = run(KNOWN | {"step_m": 5}, route=ROUTE * 200, receptors=people)
    assert found.fn_sliding["frequency_300"].max() == pytest.approx(5e-12 * 2 * CERTAIN, rel=0.05)


def test_a_bent_route_with_stretches_and_periods_agrees_with_brute_force():
    random = np.random.default_rng(5)
    points = np.array([[0, 0], [600, 0], [600, 500], [1300, 500]])
    places = random.uniform([0, -200], [1300, 700], (300, 2))
    indoors, by_period = random.random(300) < 0.7, random.uniform(0, 1, (300, 4))
    people = pd.DataFrame(np.hstack([places, by_period]), columns=["x_m", "y_m", *PERIODS])
    found = run(
        KNOWN | {"harm": "eisenberg", "step_m": 2},
        route=pd.DataFrame(points, columns=["x_m", "y_m"]),
        receptors=people.assign(people=9, exposure=np.where(indoors, "indoor", "outdoor")),
        stretches=pd.DataFrame({"from_m": [450], "to_m": 910, "pressure_mpa": 9, "rate_factor": 3}),
    )
    sites = np.arange(1, 1800, 2)
    x, y = (np.interp(sites, [0, 600, 1100, 1800], each)[:, None] for each in points.T)
    distance, changed = np.hypot(x - places[:, 0], y - places[:, 1]), (sites > 450) & (sites < 910)
    power, fires = 0.1547 * np.where(changed, 9, 6)[:, None] * 609.6**2, np.where(changed, 3e-8, 1e-8)
    outdoors = stats.norm.cdf(-43.48 + 2.56 * np.log(30 * (1000 * power / distance**2) ** (4 / 3)))
    inner, outer = np.sqrt(power / 31.55), np.sqrt(power / 15.77)
    ablaze = ((outer - distance) / (outer - inner)).clip(0, 1)
    deaths = np.where(indoors, ablaze * outdoors, outdoors) @ by_period * 9
    shares = np.array([40, 16, 28, 84]) / 168
    ratios = [
        np.convolve(fires * ((deaths >= n) @ shares), np.ones(500), "valid").max() * n**2 / 1e-2
        for n in range(10, int(deaths.max()) + 1)
    ]
    base = found.comparison.iloc[0]
    assert base["expected_deaths"] == pytest.approx(fires @ deaths @ shares, rel=1e-5)
    assert base["receptors_over"] == (fires @ outdoors > 1e-6).sum()
    assert base["fn_ratio"] == pytest.approx(max(ratios), rel=0.02)


def test_an_extra_distance_holds_inside_a_bend():
    route = pd.DataFrame({"x_m": [0, 1000, 1000], "y_m": [0, 0, 1000]})
    people = pd.DataFrame({"x_m": [940, 300], "y_m": [50, -20], "type": "playground"})
    found = run({"extra_offset_m": 50}, route=route, receptors=people)
    assert sorted(found.top_receptors["distance_m"]) == pytest.approx([70, 100], abs=0.1)


def test_the_usual_type_fills_in_receptors_that_give_none():
    found = run(KNOWN | {"receptor_type": "School"}, route=ROUTE, receptors=beside(offset=[10]))
    assert found.route_risk["fatalities"].max() == pytest.approx(400 * 8 / 24 * 5 / 7)
