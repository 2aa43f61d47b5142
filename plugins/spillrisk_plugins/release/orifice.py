"""The initial flow through a hole, by homogeneous equilibrium."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from spillrisk import notes
from spillrisk.arrays import Array, Numbers, broadcast, numbers
from spillrisk.errors import InputError
from spillrisk_plugins.release.fluids import Fluid, NoSuchState, State

ATMOSPHERE_PA = 101_325.0
_ZERO_C = 273.15
_STEP = 0.9
"""The search lowers the throat pressure by this factor until the flow stops rising."""
_NARROWINGS = 25
_GOLDEN = (math.sqrt(5) - 1) / 2
_NEAR_BOILING = 0.05


@dataclass(frozen=True)
class Discharge:
    kg_s: Array


def discharge(
    fluid: str, pressure_mpa: Numbers, temperature_c: Numbers, hole_mm: Numbers, coefficient: Numbers = 1
) -> Discharge:
    """The initial mass flow through a round hole into the open air.

    flow = coefficient × area × the greatest value, over the throat pressure, of density × √(2 × drop in
    enthalpy) at constant entropy. This is the homogeneous equilibrium model: it holds for a gas, a dense
    fluid, and a liquid that boils in the hole. The flow of a large hole or a rupture falls within seconds.
    Properties are those of the pure fluid, from CoolProp (Bell et al. 2014); natural gas is methane.

    Args:
        fluid: natural gas, hydrogen or CO2.
        pressure_mpa: The gauge pressure in the pipe.
        temperature_c: The temperature in the pipe.
        hole_mm: The hole's diameter.
        coefficient: The discharge coefficient. 1 gives the largest flow.

    >>> discharge("CO2", 9.9, 15, [25, 50]).kg_s.round()
    array([ 48., 192.])
    """
    pressure, temperature, hole, coefficient = broadcast(
        pressure_mpa=numbers(pressure_mpa, "pressure_mpa", above=0),
        temperature_c=numbers(temperature_c, "temperature_c"),
        hole_mm=numbers(hole_mm, "hole_mm", above=0),
        coefficient=numbers(coefficient, "coefficient", above=0, at_most=1),
    )
    properties = Fluid(fluid)

    @cache
    def flux(gauge_mpa: float, celsius: float) -> float:
        try:
            return _mass_flux(properties, gauge_mpa * 1e6 + ATMOSPHERE_PA, celsius + _ZERO_C)
        except InputError as error:
            raise InputError(
                f"The flow of {properties.name} at {gauge_mpa:g} MPa and {celsius:g} °C cannot be computed: "
                f"{error}"
            ) from None

    area_m2 = math.pi / 4 * (hole / 1000) ** 2
    return Discharge(coefficient * area_m2 * np.array(list(map(flux, pressure, temperature))))


def _mass_flux(fluid: Fluid, pressure: float, temperature: float) -> float:
    """Return the flow in kg/s for each m² of throat."""
    inside = _state_in_pipe(fluid, pressure, temperature)

    @cache
    def flux(throat: float) -> float:
        state = fluid.at_entropy(throat, inside.entropy)
        return state.density * math.sqrt(2 * max(inside.enthalpy - state.enthalpy, 0))

    # Walk down until the flow has passed its peak, where it chokes, or the throat is at the air's pressure.
    high, middle, at_middle, step = pressure, pressure, 0.0, _STEP
    while (low := max(middle * step, ATMOSPHERE_PA)) < middle:
        try:
            at_low = flux(low)
        except NoSuchState:
            if (step := math.sqrt(step)) > 0.9999:
                raise InputError(
                    "it would freeze, or leave the range of its property data, before the flow chokes. "
                    "Use a discharge model that covers solids."
                ) from None
            continue
        if at_low < at_middle:
            break
        high, middle, at_middle = middle, low, at_low

    # Golden sections, since the peak is a corner where a liquid starts to boil.
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    for _ in range(_NARROWINGS):
        if flux(left) > flux(right):
            high, right, left = right, left, right - _GOLDEN * (right - low)
        else:
            low, left, right = left, right, left + _GOLDEN * (high - left)
    return max(flux(left), flux(right), at_middle)


def _state_in_pipe(fluid: Fluid, pressure: float, temperature: float) -> State:
    if not fluid.coldest < temperature <= fluid.hottest:
        raise InputError(
            f"temperature_c must be from {fluid.coldest - _ZERO_C:.1f}, where it freezes, to "
            f"{fluid.hottest - _ZERO_C:.0f}. Check that it is in °C."
        )
    if pressure > fluid.highest_pressure:
        raise InputError(
            f"pressure_mpa must be under {fluid.highest_pressure / 1e6:,.0f}. Check that it is in MPa."
        )
    boiling = fluid.boiling_pressure(temperature)
    try:
        state = fluid.at_temperature(pressure, temperature)
    except NoSuchState:
        raise InputError(
            "it is a solid there, or just at its boiling point. Check the pressure and the temperature."
        ) from None
    if boiling and abs(pressure / boiling - 1) < _NEAR_BOILING:
        phase = "liquid" if pressure > boiling else "gas"
        notes.warn(
            f"At {temperature - _ZERO_C:g} °C, {fluid.name} boils at {(boiling - ATMOSPHERE_PA) / 1e6:.3g} "
            f"MPa, close to the pipe's pressure. It is taken as all {phase}, and the liquid flows faster "
            "than the gas. Try a pressure on each side.",
            rank=2,
        )
    return state
