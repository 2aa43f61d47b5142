import numpy as np
import pytest

import spillrisk
from spillrisk import InputError, notes
from spillrisk_plugins.risk import cost_benefit

MEASURE = {"deaths_avoided": 2e-4, "cost": 3e5, "years": 30, "value_of_life": 1e7, "discount": 0.035}


@pytest.mark.parametrize("discount", [0, 1e-12, 0.035, 0.2])
def test_costs_and_benefits_are_discounted_year_by_year(discount):
    years = sum((1 + discount) ** -year for year in range(1, 31))
    found = cost_benefit(**MEASURE | {"discount": discount}, disproportion=3, yearly_cost=500)
    assert found.benefit == pytest.approx(2000 * years)
    assert found.ratio == pytest.approx((3e5 + 500 * years) / (2000 * years))
    assert found.cost_per_life == pytest.approx((3e5 + 500 * years) / (2e-4 * years))
    assert found.break_even_cost == pytest.approx(5500 * years)


def test_at_the_break_even_cost_the_ratio_is_the_disproportion_factor():
    options = {"disproportion": 6, "yearly_cost": 900}
    cost = cost_benefit(**MEASURE, **options).break_even_cost
    assert cost_benefit(**MEASURE | {"cost": cost}, **options).ratio == pytest.approx(6)


def test_a_measure_that_avoids_no_death_has_no_ratio():
    found = cost_benefit(**MEASURE | {"deaths_avoided": [0, -1e-4], "discount": 0})
    assert np.isnan([found.ratio, found.cost_per_life]).all()
    assert found.benefit == pytest.approx([0, -30_000])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"discount": 3.5}, "write 0.035"),
        ({"discount": 1}, "write 0.01"),
        ({"disproportion": 0.99}, "disproportion must be at least 1"),
        ({"years": 0}, "years"),
        ({"cost": -1}, "cost"),
        ({"value_of_life": 0}, "value_of_life"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(InputError, match=message):
        cost_benefit(**MEASURE | change)


@pytest.mark.parametrize(
    ("change", "words"), [({"discount": 0.5}, "0.005"), ({"value_of_life": 13.2}, "millions")]
)
def test_likely_slips_get_a_caution(change, words):
    with notes.collect() as noted:
        cost_benefit(**MEASURE | change)
    assert words in noted.cautions[0].text


@pytest.mark.parametrize(("fluid", "factor"), [("natural gas", 0.69), (" Hydrogen", 0.47)])
def test_the_impact_radius_is_the_federal_formula(fluid, factor):
    found = spillrisk.call("SR_IMPACT_RADIUS", pressure_mpa="900 psi", diameter_mm="20 in", fluid=fluid)
    assert found["radius_m"][0] == pytest.approx(factor * 30 * 20 * 0.3048)


@pytest.mark.parametrize(("fluid", "message"), [("CO2", "dispersion"), ("propane", "natural gas, hydrogen")])
def test_other_fluids_have_no_impact_radius(fluid, message):
    with pytest.raises(InputError, match=message):
        spillrisk.call("SR_IMPACT_RADIUS", pressure_mpa=6, diameter_mm=500, fluid=fluid)
