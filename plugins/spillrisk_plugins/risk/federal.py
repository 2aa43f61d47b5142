"""The potential impact radius and the high consequence areas of 49 CFR 192.903."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spillrisk import units
from spillrisk.arrays import Array, Numbers, broadcast
from spillrisk.errors import InputError
from spillrisk_plugins.checks import chosen_method
from spillrisk_plugins.geometry.pairs import near
from spillrisk_plugins.geometry.sections import Sections, merged
from spillrisk_plugins.ignition.pipes import checked_pipe
from spillrisk_plugins.risk.receptors import Receptors

NATURAL_GAS, HYDROGEN = FLUIDS = ("natural gas", "hydrogen")
"""The fluids whose rupture fire has a known radius."""
_RADIUS_FACTORS = {NATURAL_GAS: 0.69, HYDROGEN: 0.47}
HYDROGEN_HIGH_SCALE = 0.64 / _RADIUS_FACTORS[NATURAL_GAS]
"""Hydrogen's `fire_scale` if its release decayed, and its flame radiated, as those of natural gas do."""
_BUILDINGS_FROM = 20


@dataclass(frozen=True)
class ImpactRadius:
    radius_m: Array


def fire_scale(fluid: str) -> float:
    """Return the radii of a fluid's rupture fire over those of natural gas."""
    return radius_factor(fluid) / _RADIUS_FACTORS[NATURAL_GAS]


def impact_radius(maop_mpa: Array, diameter_mm: Array, fluid: str = NATURAL_GAS) -> Array:
    """Return the radius of SR_IMPACT_RADIUS in metres, for arrays that are checked already.

    >>> impact_radius(np.array([6.0]), np.array([609.6])).round(1)
    array([148.9])
    """
    psi, inches = units.convert(maop_mpa, "MPa", "psi"), units.convert(diameter_mm, "mm", "in")
    return units.convert(radius_factor(fluid) * np.sqrt(psi) * inches, "ft", "m")


def potential_impact_radius(
    pressure_mpa: Numbers, diameter_mm: Numbers, fluid: str = NATURAL_GAS
) -> ImpactRadius:
    """The potential impact radius of a gas line: how far the fire of a rupture could do serious harm.

    radius in feet = factor × √(psi × inches²). The factor is 0.69 for natural gas (49 CFR 192.903) and 0.47
    for hydrogen (implied by two PHMSA reports). It covers heat and leaves out blast. It is no outer bound:
    real fires have damaged buildings beyond it.

    Args:
        pressure_mpa: The maximum allowable operating pressure (MAOP).
        diameter_mm: The nominal diameter.
        fluid: natural gas or hydrogen.

    >>> potential_impact_radius(6, 609.6, "hydrogen").radius_m.round(1)
    array([101.4])
    """
    pressure, diameter = checked_pipe(pressure_mpa, diameter_mm)
    pressure, diameter = broadcast(pressure_mpa=pressure, diameter_mm=diameter)
    return ImpactRadius(impact_radius(pressure, diameter, fluid))


def radius_factor(fluid: str) -> float:
    if fluid.strip().lower() in ("co2", "co₂", "carbon dioxide"):
        raise InputError(
            "fluid: CO2 does not burn, so it has no impact radius. Take its hazard distances from a "
            "dispersion study."
        )
    return _RADIUS_FACTORS[chosen_method(fluid, FLUIDS, "fluid")]


def high_consequence_areas(sections: Sections, receptors: Receptors, radius_m: Array) -> pd.DataFrame:
    """Return from_m, to_m, and the most `buildings` and `identified_sites` in one circle, for each area.

    A circle counts if it holds 20 buildings or an identified site. An area runs from the far edge of the
    first such circle to the far edge of the last, within one part of the route. `radius_m` is by stretch.
    """
    kinds = np.column_stack([receptors.buildings, receptors.identified])
    inside = np.zeros((len(sections.stretch), 2))
    for pairs in near(sections, receptors.points, radius_m):
        inside[pairs.part] += pairs.by_section(pairs.distance <= radius_m[pairs.stretch], kinds[pairs.rows])
    counts = (inside[:, 0] >= _BUILDINGS_FROM) | (inside[:, 1] > 0)
    centres, radii, held = sections.chainages[counts], radius_m[sections.stretch[counts]], inside[counts]
    edges = sections.part_edges
    bounds = np.searchsorted(centres, edges)
    by_part: list[pd.DataFrame] = []
    for part in range(len(edges) - 1):
        own = slice(bounds[part], bounds[part + 1])
        if own.stop > own.start or not by_part:
            starts = np.maximum(centres[own] - radii[own], edges[part])
            ends = np.minimum(centres[own] + radii[own], edges[part + 1])
            by_part.append(_areas(starts, ends, held[own]))
    return pd.concat(by_part, ignore_index=True)


def _areas(circle_starts: Array, circle_ends: Array, held: Array) -> pd.DataFrame:
    area, starts, ends = merged(circle_starts, circle_ends)
    most = pd.DataFrame(held, columns=["buildings", "identified_sites"]).groupby(area).max()
    return most.assign(from_m=starts, to_m=ends)
