"""Hazards to a pipeline under an Arctic seabed: ice gouging, strudel scour and upheaval buckling."""

from dataclasses import dataclass

import numpy as np

from spillrisk import notes
from spillrisk.arrays import Array, Numbers, broadcast, numbers, require

SHALLOWEST_GOUGE_M = 0.2
"""The surveys recorded no shallower gouge, so the model says nothing of a pipe with less cover."""
_DEEPEST_SURVEY_M = 38
STRUDEL_RATE = 2.9e-5
"""Spills per mile-year, from a study of one Beaufort Sea route."""


@dataclass(frozen=True)
class Contacts:
    contacts_per_km_year: Array


def ice_gouge(
    water_depth_m: Numbers,
    burial_depth_m: Numbers = 2.5,
    gouges_per_km_year: Numbers = 5.2,
    angle_deg: Numbers = 90,
    new_only: bool = False,
) -> Contacts:
    """How often an ice keel cuts deep enough to touch a buried pipeline.

    contacts = gouges_per_km_year × sin(angle) × exp(−λ(burial_depth_m − 0.2)), where the depth of a gouge is
    exponential with λ = 9.97 exp(−0.04 water_depth_m) per metre. The constants come from Beaufort Sea
    surveys in up to 38 m of water. A contact is not always a spill. Source: Eschenbach and Harper (2006),
    equations 2.1 and 4.1, after Weeks et al. (1983).

    Args:
        water_depth_m: The depth of the water.
        burial_depth_m: The cover over the pipe; at least 0.2 m, the shallowest gouge surveyed.
        gouges_per_km_year: New gouges in a year on a km of route that lies square to them.
        angle_deg: The angle between the route and the gouges.
        new_only: TRUE lowers λ by 1, since old gouges have partly filled in and fresh ones are deeper.

    >>> ice_gouge(35).contacts_per_km_year.round(4)
    array([0.0182])
    """
    water, burial, gouges, angle = broadcast(
        water_depth_m=numbers(water_depth_m, "water_depth_m", at_least=0),
        burial_depth_m=numbers(burial_depth_m, "burial_depth_m", at_least=SHALLOWEST_GOUGE_M),
        gouges_per_km_year=numbers(gouges_per_km_year, "gouges_per_km_year", at_least=0),
        angle_deg=numbers(angle_deg, "angle_deg", at_least=0, at_most=180),
    )
    decay = 9.97 * np.exp(-0.04 * water) - new_only
    require(decay > 0, water, "water_depth_m", "less than 57.5 for this model of gouge depths")
    if water.max() > _DEEPEST_SURVEY_M:
        notes.warn(
            f"The ice gouge model rests on surveys in up to {_DEEPEST_SURVEY_M} m of water. "
            f"At {water.max():g} m it is an extrapolation.",
            rank=2,
        )
    return Contacts(gouges * np.sin(np.radians(angle)) * np.exp(-decay * (burial - SHALLOWEST_GOUGE_M)))


@dataclass(frozen=True)
class SeabedSpills:
    scour: Array
    buckling: Array


def strudel_scour(
    exposed_miles: Numbers, years: Numbers, rate: Numbers = STRUDEL_RATE, upheaval_ratio: Numbers = 1
) -> SeabedSpills:
    """The expected spills from strudel scour, and from upheaval buckling, of a buried Arctic pipeline.

    scour = rate × exposed_miles × years, and buckling = upheaval_ratio × scour. Both are engineering
    estimates with no confidence interval. Source: Eschenbach and Harper (2006), section 4.4.

    Args:
        exposed_miles: The length in shallow water off river mouths, where meltwater drains through the ice.
        years: The years in service.
        rate: Scour spills per mile-year. The default is from a study of one Beaufort Sea route.
        upheaval_ratio: How likely buckling is, as a multiple of scour. The source takes them as equal.

    >>> strudel_scour(10.7, 29).scour.round(3)
    array([0.009])
    """
    miles, years, rate, ratio = broadcast(
        exposed_miles=numbers(exposed_miles, "exposed_miles", at_least=0),
        years=numbers(years, "years", at_least=0),
        rate=numbers(rate, "rate", at_least=0),
        upheaval_ratio=numbers(upheaval_ratio, "upheaval_ratio", at_least=0),
    )
    scour = rate * miles * years
    return SeabedSpills(scour, ratio * scour)
