import numpy as np
import pytest
from scipy import constants

from spillrisk import InputError, units
from spillrisk.tables.values.cells import to_number


@pytest.mark.parametrize(
    ("unit", "to", "expected"),
    [
        ("Barrels", "m³", constants.barrel),
        ("gal", "m3", constants.gallon),
        ("miles", "m", constants.mile),
        ("in", "m", constants.inch),
        ("psig", "MPa", constants.psi / 1e6),
        ("mcf", "gas m3", 1000 * constants.foot**3),
        ("Btu/h/ft2", "W/m2", constants.Btu / constants.hour / constants.foot**2),
        ("per 1000 mile-years", "per km-year", 1 / constants.mile),
    ],
)
def test_factors_agree_with_scipy(unit, to, expected):
    assert units.factor(unit, to) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(("unit", "message"), [("Mbbl", "thousand bbl"), ("km", "not a unit of volume")])
def test_doubtful_units_are_refused(unit, message):
    with pytest.raises(InputError, match=message):
        units.factor(unit, "m3")


def test_fifty_barrels_are_at_least_fifty_barrels_after_any_conversion():
    sizes = np.array([float(f"{units.convert(gallons, 'gal', 'm3'):.15g}") for gallons in (2100, 2099.99)])
    assert units.at_least(sizes, units.convert(50.0, "bbl", "m3")).tolist() == [True, False]


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("850 kg/m³", "density_kg_m3", 850),
        ("53 lb/ft3", "density_kg_m3", 53 * constants.pound / constants.foot**3),
        ("0.85 g/cm3", "density_kg_m3", 850),
        ("24000 bpd", "flow_m3_h", 1000 * constants.barrel),
        ("24000 barrels per day", "flow_m3_h", 1000 * constants.barrel),
        ("100 gpm", "flow_m3_h", 6000 * constants.gallon),
        ("3.6 t/h", "flow_kg_s", 1),
        ("1.5 hours", "detect_min", 90),
        ("90 s", "detect_min", 1.5),
        ("60 °F", "temperature_c", constants.convert_temperature(60, "F", "C")),
        ("288 K", "temperature_c", constants.convert_temperature(288, "K", "C")),
        ("10 mph", "wind_m_s", 10 * constants.mph),
        ("2 acres", "area_m2", 2 * constants.acre),
        ("5 per mile", "valves_per_km", 5000 / constants.mile),
        ("12+50", "chainage_m", 1250 * constants.foot),
        ("Sta. 1+250.5", "position_km", 1.2505),
        ("12+50 m", "chainage_m", 1250),
    ],
)
def test_a_name_says_which_units_its_value_takes(text, name, expected):
    assert to_number(text, units.of_name(name)) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("850 bbl", "density_kg_m3", "not a unit of density"),
        ("5 m3", "flow_m3_h", "not a unit of flow"),
        ("5 m", "detect_min", "not a unit of time"),
        ("5 mi", "valves_per_km", "not a unit of number per length"),
        ("5 bbl", "price_usd_m3", "not a number"),
    ],
)
def test_a_unit_of_only_the_last_word_is_refused(text, name, message):
    with pytest.raises(InputError, match=message):
        to_number(text, units.of_name(name))


def test_the_subject_and_the_unit_of_a_name():
    names = {
        "kg_s": ("kg_s", "kg/s"),
        "flow_m3_h": ("flow", "m3/h"),
        "depth_min_m": ("depth_min", "m"),
        "gas_m3": ("gas", "m3"),
        "in_area_km": ("in_area", "km"),
        "fires_per_km_year": ("fires", "per km-year"),
        "km_years": ("km_years", None),
        "first_year": ("first_year", None),
        "kruskal_h": ("kruskal_h", None),
    }
    assert {name: (units.without_ending(name), units.of_name(name)) for name in names} == names
