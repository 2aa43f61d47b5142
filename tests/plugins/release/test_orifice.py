import math
import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from validation.records.discharge import HYRAM

from spillrisk import InputError, notes
from spillrisk.plugin import call
from spillrisk_plugins.release import discharge

AIR = 101_325
SQUARE_METRE_MM = 2000 / math.sqrt(math.pi)


@pytest.mark.parametrize(("fluid", "pressure", "hole", "kg_s"), HYRAM)
def test_the_flows_of_hyram(fluid, pressure, hole, kg_s):
    assert discharge(fluid, pressure, 15, hole).kg_s == pytest.approx([kg_s], rel=0.002)


@pytest.mark.parametrize("gauge", [0.001, 0.05, 0.3])
def test_thin_hydrogen_flows_as_an_ideal_gas_choked_or_not(gauge):
    gamma, gas_constant, pressure = 1.41, 8314.46 / 2.01588, gauge * 1e6 + AIR
    ratio = max(AIR / pressure, (2 / (gamma + 1)) ** (gamma / (gamma - 1)))
    expansion = ratio ** (2 / gamma) - ratio ** (1 + 1 / gamma)
    flux = pressure * math.sqrt(2 * gamma / (gamma - 1) / (gas_constant * 288.15) * expansion)
    assert discharge("hydrogen", gauge, 15, SQUARE_METRE_MM).kg_s == pytest.approx([flux], rel=0.003)


def test_a_cold_liquid_follows_bernoulli_down_to_its_boiling_pressure():
    density = PropsSI("D", "T", 233.15, "P", 3e6 + AIR, "CO2")
    boiling = PropsSI("P", "T", 233.15, "Q", 0, "CO2")
    flux = math.sqrt(2 * density * (3e6 + AIR - boiling))
    assert discharge("CO2", 3, -40, SQUARE_METRE_MM).kg_s == pytest.approx([flux], rel=0.015)


@pytest.mark.parametrize(("gauge", "celsius"), [(9, 15), (10, 40), (7.4, 31), (4, 10), (15, 60)])
def test_the_search_finds_the_peak_of_a_fine_scan(gauge, celsius):
    enthalpy, entropy = (PropsSI(name, "P", gauge * 1e6 + AIR, "T", celsius + 273.15, "CO2") for name in "HS")
    throats = np.linspace(0.3, 0.95, 600) * gauge * 1e6
    density, at_throat = PropsSI(["D", "H"], "P", throats, "S", entropy, "CO2").T
    peak = (density * np.sqrt(2 * (enthalpy - at_throat))).max()
    assert peak <= discharge("CO2", gauge, celsius, SQUARE_METRE_MM).kg_s[0] * (1 + 1e-6) <= peak * 1.003


def test_every_state_of_a_co2_line_has_a_flow_that_rises_with_pressure():
    with notes.collect():
        for celsius in (0, 15, 30.9, 31, 35, 50):
            assert (np.diff(discharge("CO2", np.arange(1, 21), celsius, 50).kg_s) > 0).all()


def test_flow_follows_the_area_and_the_coefficient():
    flows = discharge("methane", 6, 15, [10, 20, 20], [1, 1, 0.62]).kg_s
    assert flows / flows[0] == pytest.approx([1, 4, 2.48])


def test_a_formula_takes_other_units():
    typed = {"fluid": "Carbon dioxide", "pressure_mpa": "98.98675 bar", "hole_mm": "5 cm"}
    assert call("SR_DISCHARGE", temperature_c="59 F", **typed)["kg_s"][0] == pytest.approx(191.774, rel=0.002)


def test_a_pressure_near_boiling_gets_a_caution():
    with notes.collect() as noted:
        discharge("CO2", [4.9, 5.1, 10], 15, 50)
    assert ["all gas" in text for text in noted.warnings] == [True, False]
    assert "boils at 4.99 MPa" in noted.warnings[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("CO2", 0.45, -40, 50), "would freeze"),
        (("CO2", 10, -70, 50), "where it freezes"),
        (("CO2", 70, -50, 50), "it is a solid"),
        (("hydrogen", 7e6, 15, 50), "Check that it is in MPa"),
        (("crude oil", 7, 15, 50), "fluid.*natural gas"),
        (("CO2", 0, 15, 50), "pressure_mpa must be more than 0"),
        (("CO2", 10, 15, 50, 62), "coefficient must be at most 1"),
    ],
)
def test_a_state_that_cannot_be_handled_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        discharge(*arguments)


def test_coolprop_loads_only_for_a_flow():
    program = "import sys, spillrisk_plugins.release; sys.exit('CoolProp' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
