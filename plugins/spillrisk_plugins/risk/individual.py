"""The risk to one person who is always beside a long, straight line."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from spillrisk import notes, progress
from spillrisk.arrays import Array, Numbers, broadcast, numbers
from spillrisk.errors import not_a_choice
from spillrisk.hookspecs import Effect, HarmModel
from spillrisk.registry import registry
from spillrisk_plugins.ignition import ignition_probability
from spillrisk_plugins.ignition.pipes import checked_pipe
from spillrisk_plugins.risk.events import DEATH, FIRE, LineEvent, fire_effect

EXPOSURES = ("outdoor", "indoor")
_ALONG = (np.arange(500) + 0.5) / 500
_OFFSETS_AT_ONCE = 100
_OFFSETS_IN_REACH = 500
# The US average is 3e-5, and the worst causes and ages of pipe stay well under this.
_HIGHEST_LIKELY_RATE = 5e-3


@dataclass(frozen=True)
class IndividualRisk:
    fatality: Array
    casualty: Array


def checked_rate(rupture_rate: Numbers) -> Array:
    rate = numbers(rupture_rate, "rupture_rate", at_least=0)
    if rate.max() > _HIGHEST_LIKELY_RATE:
        notes.block(
            "unlikely_rate",
            f"A rupture rate of {rate.max():g} per km-year is over a hundred times the US average.",
            "If it is per 1000 km-years, divide it by 1000.",
        )
    return rate


def fire_rate(pressure: Array, diameter: Array, rupture_rate: Numbers, ignition: Numbers | None) -> Array:
    """Return ignited ruptures per km-year, with the default ignition model if no probability is given."""
    if ignition is None:
        ignition = ignition_probability(pressure, diameter).probability
    probability = numbers(ignition, "ignition", at_least=0, at_most=1)
    rate, probability = broadcast(rupture_rate=checked_rate(rupture_rate), ignition=probability)
    return rate * probability


def is_indoors(exposure: str) -> bool:
    side = exposure.strip().lower().removesuffix("s")
    if side not in EXPOSURES:
        raise not_a_choice("exposure", exposure, EXPOSURES)
    return side == "indoor"


def interaction_km(offsets: Array, effect: Effect, indoors: bool) -> Array:
    """Integrate the chance of death (first row) and of casualty along the line, by the midpoint rule."""
    half_length = np.sqrt(np.maximum(effect.reach_m**2 - offsets**2, 0))
    means = np.empty((2, len(offsets)))
    for start in range(0, len(offsets), _OFFSETS_AT_ONCE):
        part = slice(start, start + _OFFSETS_AT_ONCE)
        distance = np.sqrt(offsets[part, None] ** 2 + np.outer(half_length[part], _ALONG) ** 2)
        means[:, part] = [harm.mean(axis=1) for harm in effect.harm(distance, indoors)]
    return means * 2 * half_length / 1000


def harmful_km(offsets: Array, pressure: float, diameter: float, indoors: bool, model: HarmModel) -> Array:
    """Return `interaction_km` for a rupture fire."""
    return interaction_km(offsets, fire_effect(model, pressure, diameter), indoors)


def straight_line_risk(
    events: Sequence[LineEvent], stretch: int, offsets: Array, indoors: bool = False
) -> tuple[Array, Array]:
    """Return the yearly chance of death, and of casualty, beside a straight line that is all as one stretch.

    Each has a row for each offset, and the columns of the events' frequencies.
    """
    by_event = [
        interaction_km(offsets, event.effects[stretch], indoors)[..., None] * event.frequency[stretch]
        for event in events
    ]
    death, casualty = np.sum(by_event, axis=0)
    return death, casualty


def limit_distances(events: Sequence[LineEvent], limit: float, indoors: bool = False) -> Array:
    """Return the offset from a straight line beyond which the yearly chance of death is below `limit`.

    It is 0 if the risk is below it everywhere. The rows and columns are those of the events' frequencies.
    """
    alike = defaultdict(list)
    for stretch, effects in enumerate(zip(*(event.effects for event in events), strict=True)):
        alike[tuple(map(id, effects))].append(stretch)
    distances = np.empty(events[0].frequency.shape)
    for stretches in alike.values():
        effects = tuple(event.effects[stretches[0]] for event in events)
        # Each effect is sampled on its own scale, so a short reach is not lost beside a long one.
        offsets = np.unique([np.linspace(each.reach_m, 0, _OFFSETS_IN_REACH) for each in effects])[::-1]
        lethal_km = np.array([interaction_km(offsets, each, indoors)[DEATH] for each in effects])
        for stretch in stretches:
            frequencies = np.array([event.frequency[stretch] for event in events])
            risks = np.maximum.accumulate(frequencies.T @ lethal_km, axis=1)
            distances[stretch] = [np.interp(limit, risk, offsets) for risk in risks]
    return distances


def distance_to(
    risk: float, fires_per_km_year: Array, pressure: float, diameter: float, indoors: bool, model: HarmModel
) -> Array:
    """Return `limit_distances` for a rupture fire, shaped as `fires_per_km_year`."""
    fire = LineEvent(FIRE, np.reshape(fires_per_km_year, (1, -1)), [fire_effect(model, pressure, diameter)])
    return limit_distances([fire], risk, indoors).reshape(np.shape(fires_per_km_year))


def individual_risk(
    offset_m: Numbers,
    pressure_mpa: Numbers,
    diameter_mm: Numbers,
    rupture_rate: Numbers,
    ignition: Numbers | None = None,
    exposure: str = "outdoor",
    harm: str = "c-fer",
) -> IndividualRisk:
    """The yearly chance of death, and of death or injury, for a person who is always beside a gas line.

    risk = rupture_rate × ignition × the integral along the line of the chance of harm. The line is straight,
    and longer each way than its fire can reach. Only ignited ruptures count.
    Source: Lam (2015), equation 4.5.

    Args:
        offset_m: The person's distance from the line.
        pressure_mpa: The operating pressure.
        diameter_mm: The outside diameter.
        rupture_rate: Ruptures per km-year.
        ignition: The probability that a rupture ignites. Left out, it comes from SR_IGNITION.
        exposure: outdoor or indoor.
        harm: c-fer, eisenberg, tsao-perry, or a plugin's model.

    >>> (individual_risk([0, 150], 6, 609.6, 2.5e-5).fatality * 1e6).round(1)
    array([3.6, 0.3])
    """
    model = registry().risk_models.get(harm, "harm")
    indoors = is_indoors(exposure)
    pressure, diameter = checked_pipe(pressure_mpa, diameter_mm)
    offset, pressure, diameter, fires = broadcast(
        offset_m=numbers(offset_m, "offset_m"),
        pressure_mpa=pressure,
        diameter_mm=diameter,
        rupture_rate=fire_rate(pressure, diameter, rupture_rate, ignition),
    )
    lengths = np.empty((2, len(offset)))
    for rows in pd.Series(offset).groupby([pressure, diameter]).indices.values():
        progress.report("Individual risk")
        lengths[:, rows] = harmful_km(offset[rows], pressure[rows[0]], diameter[rows[0]], indoors, model)
    return IndividualRisk(*(lengths * fires))
