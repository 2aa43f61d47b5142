"""The Effects table, events from plugins, and fluids other than natural gas."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from tests.templates.gas.cases import CERTAIN, DEATHS, KNOWN, ROUTE, alternatives, crowd, record, run, step

from spillrisk.plugin import Effect, Event, EventModel, InputError, hookimpl
from spillrisk.study.calculation import example_tables
from spillrisk_templates.gas import STUDY

HYDROGEN = {"fluid": "hydrogen", "rupture_rate": 1e-5}
SITE = {"route": ROUTE, "receptors": crowd(30)}


def test_a_table_that_copies_c_fer_gives_the_example():
    measures = alternatives(("Set-back", "setback_m", "120"), ("Half", "rate_factor", "0.5"))
    fire = run(alternatives=measures)
    ablaze = np.sqrt(0.1547 * 6 * 609.6**2 / 15.77)
    distance = np.concatenate([[0], np.linspace(CERTAIN, ablaze, 30), [DEATHS]])
    outdoors = np.interp(distance, [CERTAIN, DEATHS], [1, 0])
    indoors = outdoors * np.interp(distance, [CERTAIN, ablaze], [1, 0])
    table = pd.DataFrame({"distance_m": distance, "outdoor_death": outdoors, "indoor_death": indoors})
    copy = run(effects=table.assign(event="Fire", frequency=2.5e-5 * 0.537), alternatives=measures)
    columns = ["fn_ratio", "receptors_over", "limit_distance_m", "expected_deaths"]
    assert copy.comparison[columns].to_numpy() == approx(fire.comparison[columns].to_numpy(), rel=0.005)
    areas = [each.contours.query("basis == 'estimate'")["area_m2"].tolist() for each in (copy, fire)]
    assert areas[0] == approx(areas[1], rel=0.005)


def test_certain_death_to_100_m_gives_2e_5_whatever_the_ignition():
    found = run({"fluid": "CO2", "ignition": 0.1}, effects=step(), **SITE)
    assert found.individual_risk["outdoor_fatality"][0] == approx(2e-5)
    assert found.top_receptors["individual_risk"][0] == approx(2e-5)
    assert found.comparison["expected_deaths"][0] == approx(30 * 2e-5)
    assert "are not used" in found.cautions
    assert found.high_consequence_areas.empty
    assert found.ignition_table.empty


def test_each_event_has_its_share():
    found = run(effects=pd.concat([step("Hole", 3e-4, 50), step("Rupture", 1e-5, 500)]), **SITE)
    assert found.events.set_index("event")["share"].to_dict() == approx({"Hole": 0.75, "Rupture": 0.25})
    assert "'Hole' adds most: 75%" in found.answer
    swing = found.sensitivity.set_index("input").loc["Frequency: Hole"]
    assert swing["high"] == approx(swing["base"] * (1 + 0.75 * 0.2))
    assert "Operating pressure" not in found.sensitivity["input"].tolist()


@pytest.mark.parametrize(
    "change",
    [
        ("pressure_factor", "0.7"),
        ("pressure_mpa", "4"),
        ("diameter_mm", "300"),
        ("rupture_rate", "1e-6"),
        ("ignition", "0.1"),
        ("harm", "eisenberg"),
        ("cause_factor", "0.5"),
    ],
)
def test_an_alternative_that_cannot_act_on_a_table_is_refused(change):
    measures = alternatives(("Idle", *change), ("Half", "rate_factor", "0.5"))
    found = run(effects=step(), alternatives=measures, **SITE)
    idle, half = found.comparison.iloc[1], found.comparison.iloc[2]
    assert (idle["verdict"], half["change"]) == ("cannot be judged", approx(-0.5))
    assert idle[["change", "expected_deaths"]].isna().all()
    assert f"'Idle' is refused: {change[0]} cannot change" in found.cautions
    assert "Idle" not in " ".join(found.fn_curve["curve"])


@pytest.mark.parametrize(
    ("settings", "change"),
    [
        (KNOWN, ("ignition_model", "logistic")),
        (KNOWN, ("failures", "wider")),
        (KNOWN, ("fluid", "hydrogen")),
        (KNOWN, ("fluid", "CO2")),
        (HYDROGEN, ("ignition_model", "logistic")),
        (HYDROGEN, ("fluid", "natural gas")),
    ],
)
def test_other_alternatives_that_cannot_act_are_refused(settings, change):
    assert "'Idle' is refused" in run(settings, alternatives=alternatives(("Idle", *change)), **SITE).cautions


@pytest.mark.parametrize("change", [("rate_factor", "0.3"), ("rupture_rate", "4e-5"), ("ignition", "0.2")])
def test_an_alternative_gives_what_the_same_scenario_gives(change):
    stretches = pd.DataFrame({"from_m": [0], "to_m": 1450, "rupture_rate": 3e-6})
    site = {
        "route": ROUTE,
        "receptors": crowd([30] * 9, np.linspace(1300, 1700, 9), 100),
        "stretches": stretches,
    }
    compared = run(alternatives=alternatives(("Other", *change)), **site).comparison.iloc[1]
    alone = run(dict([change]), **site).comparison.iloc[0]
    columns = ["fn_ratio", "receptors_over", "limit_distance_m", "expected_deaths", "hca_m"]
    assert compared[columns].tolist() == approx(alone[columns].tolist())


def test_a_table_in_km_is_a_blocker():
    assert run(effects=step(reach=2.5), **SITE).blockers == ["short_effects"]


def test_a_plugins_event_is_added_to_the_fire_and_needs_no_ignition(plugins):
    def harm(distance, indoors):
        return np.ones_like(distance), np.ones_like(distance)

    model = EventModel(
        "sour", "Invented.", lambda _: [Event("Cloud", 1, Effect(harm, 200), per_rupture=True)]
    )
    plugins.register(SimpleNamespace(spillrisk_event_models=hookimpl(lambda: [model])), "sour")
    found = run(KNOWN | {"event_model": "sour"}, **SITE)
    risks = {"Rupture fire": 5e-9 * (CERTAIN + DEATHS), "Cloud": 1e-5 * 0.4}
    assert found.events.set_index("event")["individual_risk"].to_dict() == approx(risks, rel=1e-4)


def test_hydrogen_is_a_scaled_fire_that_always_ignites():
    found = run(HYDROGEN, **SITE)
    radii, swing = found.hazard_radii.iloc[0], found.sensitivity.set_index("input")
    assert radii["ignition"] == 1
    assert radii["impact_radius_m"] == approx(0.47 * 24 * 870.226**0.5 * 0.3048, rel=1e-5)
    risk = 1e-8 * (CERTAIN + DEATHS) * 0.47 / 0.69
    assert found.top_receptors["individual_risk"][0] == approx(risk, rel=1e-4)
    assert swing.loc["Hydrogen's radius factor", "high"] == approx(30 * risk * 0.64 / 0.47, rel=1e-3)
    assert "screening for hydrogen that leaves out blast" in found.headline
    assert found.ignition_fit.empty
    assert found.rupture_rate.empty
    assert run(HYDROGEN | {"ignition": 0.6}, **SITE).hazard_radii["ignition"][0] == 0.6


def test_hydrogen_takes_neither_the_record_nor_the_examples_rate():
    with pytest.raises(InputError, match="Type a rate for hydrogen"):
        run({"fluid": "hydrogen"}, **record())
    assert run({"fluid": "hydrogen"}).blockers == ["natural_gas_rate"]
    found = run(HYDROGEN | {"ignition_model": "refit"}, **record())
    assert found.hazard_radii[["rupture_rate", "ignition"]].iloc[0].tolist() == [1e-5, 1]
    assert "Incidents and Exposure are not used" in found.cautions


def test_hydrogen_says_when_it_borrows_the_shares_of_causes():
    found = run(HYDROGEN, alternatives=example_tables(STUDY)["alternatives"])
    assert "share from natural gas lines" in found.cautions


def test_co2_without_effects_says_what_to_bring():
    found = run({"fluid": "CO2"}, **SITE)
    assert found.blockers == ["no_effects"]
    assert "Fill the Effects table from your own dispersion study" in found.headline
    assert found.individual_risk.empty
