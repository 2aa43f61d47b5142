import numpy as np
import pytest
from scipy import integrate, stats

import spillrisk
from spillrisk import InputError, hookimpl, notes
from spillrisk.hookspecs import HarmModel
from spillrisk.registry import registry
from spillrisk_plugins.risk import individual_risk
from spillrisk_plugins.risk.events import product_limits
from spillrisk_plugins.risk.individual import distance_to

PIPE = (6, 609.6)
HEAT = 0.1547 * 6 * 609.6**2
CERTAIN, BUILDINGS, DEATHS, BURNS = np.sqrt(HEAT / np.array([31.55, 15.77, 12.62, 5.05]))


def harm(name, distance, indoors=False):
    return np.ravel(registry().risk_models.get(name, "harm").harm(np.array([distance]), *PIPE, indoors))


def test_c_fer_falls_linearly_with_distance():
    assert harm("c-fer", 0.0) == pytest.approx([1, 1])
    assert harm("c-fer", (CERTAIN + DEATHS) / 2) == pytest.approx([0.5, 1])
    assert harm("c-fer", BURNS + 0.01) == pytest.approx([0, 0])
    middle = (CERTAIN + BUILDINGS) / 2
    lethal = (DEATHS - middle) / (DEATHS - CERTAIN)
    assert harm("c-fer", middle, indoors=True) == pytest.approx([lethal / 2, 0.5])


@pytest.mark.parametrize(("name", "intercept"), [("eisenberg", -38.48), ("tsao-perry", -36.38)])
@pytest.mark.parametrize("distance", [60.0, 110.0, 170.0])
def test_probits(name, intercept, distance):
    probit = intercept + 2.56 * np.log(30 * (1000 * HEAT / distance**2) ** (4 / 3))
    assert harm(name, distance)[0] == pytest.approx(stats.norm.cdf(probit - 5))


@pytest.mark.parametrize("name", ["c-fer", "eisenberg", "tsao-perry"])
def test_nobody_is_harmed_beyond_the_reach(name):
    reach = registry().risk_models.get(name, "harm").reach_m(*PIPE)
    assert harm(name, reach * 0.999)[1] > 0
    assert not harm(name, reach * 1.001).any()
    assert harm(name, 0.0, indoors=True) == pytest.approx([1, 1])


def test_individual_risk_on_the_line_has_a_closed_form():
    found = individual_risk(0, *PIPE, 2.5e-5, 0.5)
    assert found.fatality == pytest.approx(1.25e-8 * (CERTAIN + DEATHS), rel=1e-5)
    assert found.casualty == pytest.approx(1.25e-8 * 2 * BURNS)


@pytest.mark.parametrize("name", ["c-fer", "tsao-perry"])
@pytest.mark.parametrize("exposure", ["outdoor", "Indoors"])
def test_individual_risk_agrees_with_quadrature(name, exposure):
    length = integrate.quad(
        lambda x: harm(name, np.hypot(x, 120), exposure != "outdoor")[0], 0, 320, points=[87, 114]
    )[0]
    found = individual_risk([120, -120], *PIPE, 1e-4, 1, exposure, name)
    assert found.fatality == pytest.approx(2e-7 * length, rel=1e-3)


def test_each_row_may_have_its_own_pipe():
    together = individual_risk([10, 50, 90], [6, 3, 6], 600, 1e-5).fatality
    assert together.tolist() == [
        individual_risk(*row, 600, 1e-5).fatality[0] for row in ((10, 6), (50, 3), (90, 6))
    ]


def test_the_distance_to_a_risk_inverts_it():
    model = registry().risk_models.get("c-fer", "harm")
    found = distance_to(1e-6, np.array([1.25e-5, 1e-6, 0]), *PIPE, False, model)
    assert individual_risk(found[0], *PIPE, 1.25e-5, 1).fatality == pytest.approx(1e-6, rel=1e-3)
    assert found[1:].tolist() == [0, 0]


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="ignition must be at most 1"):
        individual_risk(0, *PIPE, 1e-5, 53)
    with pytest.raises(InputError, match="exposure"):
        individual_risk(0, *PIPE, 1e-5, exposure="inside")
    with notes.collect() as noted:
        individual_risk(0, *PIPE, 0.03)
    assert "per 1000 km-years" in noted.warnings[0]


def test_a_plugins_harm_model_is_chosen_by_name(plugins):
    class Plugin:
        @hookimpl
        def spillrisk_risk_models(self):
            return [HarmModel("disc", "", lambda distance, *_: ((distance < 100) * 1.0,) * 2, lambda *_: 100)]

    plugins.register(Plugin(), "mine")
    found = spillrisk.call(
        "SR_INDIVIDUAL_RISK",
        offset_m=60,
        pressure_mpa=6,
        diameter_mm=600,
        rupture_rate=1e-4,
        ignition=1,
        harm="disc",
    )
    assert found["fatality"][0] == pytest.approx(1e-4 * 0.16)


def test_limits_of_a_product_are_exact_for_lognormal_factors():
    spread = np.array([0, -1.96, 1.96])
    assert product_limits(2 * np.exp(0.3 * spread), 0.1 * np.exp(0.4 * spread)) == pytest.approx(
        0.2 * np.exp(0.5 * spread)
    )
    assert product_limits(np.array([0, 0, 3.0]), np.array([0.5, 0.4, 0.6])) == pytest.approx([0, 0, 1.8])
