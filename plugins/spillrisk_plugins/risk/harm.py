"""The heat from an ignited rupture, and the harm that it does at a distance."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from spillrisk.arrays import Array, Numbers, broadcast, numbers
from spillrisk.hookspecs import HarmModel
from spillrisk.units import Amount
from spillrisk_plugins.ignition.pipes import checked_pipe

# Heat intensities in kW/m², for an exposure of 30 s: Lam (2015), section 4.2.1.
BURNS_BEGIN = 5.05
DEATHS_BEGIN = 12.62
BUILDINGS_BEGIN = 15.77
CERTAIN = 31.55
"""Everybody outdoors dies, and every wooden building ignites."""

_EXPOSURE_SECONDS = 30
_PROBIT_SLOPE = 2.56
_NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class HazardRadius:
    radius_m: Array


def radius(pressure: Amount, diameter: Amount, intensity: Amount | float) -> Amount:
    root: Amount = (0.1547 * pressure / intensity) ** 0.5
    return root * diameter


def hazard_radius(
    pressure_mpa: Numbers, diameter_mm: Numbers, intensity_kw_m2: Numbers = BUILDINGS_BEGIN
) -> HazardRadius:
    """The distance from an ignited natural gas rupture within which the heat exceeds an intensity.

    radius = √(0.1547 p d² / intensity), in m, with p in MPa and d in mm. This is the C-FER model: a full-bore
    rupture that releases from both ends, and a point source of heat. Source: Lam (2015), equation 4.1.

    Args:
        pressure_mpa: The operating pressure.
        diameter_mm: The outside diameter.
        intensity_kw_m2: Burns begin at 5.05, deaths outdoors at 12.62 and fires in wooden buildings at 15.77;
            at 31.55 both are certain.

    >>> hazard_radius(6, 609.6, [31.55, 5.05]).radius_m.round()
    array([105., 261.])
    """
    pressure, diameter = checked_pipe(pressure_mpa, diameter_mm)
    intensity = numbers(intensity_kw_m2, "intensity_kw_m2", above=0)
    return HazardRadius(
        radius(*broadcast(pressure_mpa=pressure, diameter_mm=diameter, intensity_kw_m2=intensity))
    )


def scaled(model: HarmModel, radius_factor: float) -> HarmModel:
    """Return the model with every radius of its fire multiplied by a factor."""
    if radius_factor == 1:
        return model
    return replace(
        model,
        harm=lambda distance, *rest: model.harm(distance / radius_factor, *rest),
        reach_m=lambda pressure, diameter: model.reach_m(pressure, diameter) * radius_factor,
    )


def _ramp(distance: Array, pressure: float, diameter: float, begins: float) -> Array:
    """Fall from 1 to 0, linearly in distance, between the radii of CERTAIN and `begins`."""
    inner, outer = radius(pressure, diameter, CERTAIN), radius(pressure, diameter, begins)
    share = outer - distance
    share *= 1 / (outer - inner)
    return share.clip(0, 1, out=share)


def _model(
    name: str, description: str, lethality: Callable[[Array, float, float], Array], faintest: float
) -> HarmModel:
    """Add injury and shelter to an outdoor lethality. A building protects until it ignites."""

    def harm(distance: Array, pressure: float, diameter: float, indoors: bool) -> tuple[Array, Array]:
        death = lethality(distance, pressure, diameter)
        if indoors:
            ablaze = _ramp(distance, pressure, diameter, BUILDINGS_BEGIN)
            return ablaze * death, ablaze
        return death, np.maximum(death, distance <= radius(pressure, diameter, BURNS_BEGIN))

    return HarmModel(name, description, harm, lambda pressure, diameter: radius(pressure, diameter, faintest))


def _probit(name: str, authors: str, intercept: float) -> HarmModel:
    def normal_score(intensity: Amount) -> Amount:
        log_dose: Amount = np.log(_EXPOSURE_SECONDS) + 4 / 3 * np.log(intensity * 1000)
        return intercept - 5 + _PROBIT_SLOPE * log_dose

    faintest = float(np.exp((special.ndtri(_NEGLIGIBLE) - normal_score(1.0)) / (_PROBIT_SLOPE * 4 / 3)))

    def lethality(distance: Array, pressure: float, diameter: float) -> Array:
        intensity = (radius(pressure, diameter, 1.0) / np.maximum(distance, 1e-6)) ** 2
        return np.where(intensity > faintest, special.ndtr(normal_score(intensity)), 0.0)

    description = f"Death by the thermal probit of {authors}, for 30 s; injury and shelter as in c-fer."
    return _model(name, description, lethality, min(faintest, BURNS_BEGIN))


MODELS = (
    _model(
        "c-fer",
        "C-FER's heat thresholds, with harm falling linearly with distance between them (Lam 2015).",
        lambda distance, pressure, diameter: _ramp(distance, pressure, diameter, DEATHS_BEGIN),
        BURNS_BEGIN,
    ),
    _probit("eisenberg", "Eisenberg", -38.48),
    _probit("tsao-perry", "Tsao and Perry", -36.38),
)
