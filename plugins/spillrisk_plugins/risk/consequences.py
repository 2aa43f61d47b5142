"""What one event, in each section of a line, would do to the receptors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.hookspecs import HarmModel
from spillrisk_plugins.geometry.pairs import near
from spillrisk_plugins.geometry.sections import Sections
from spillrisk_plugins.risk.events import CASUALTY, DEATH, LineEvent, fire_event
from spillrisk_plugins.risk.receptors import Receptors

STEPS_IN_REACH = 10


@dataclass(frozen=True)
class Consequences:
    deaths: Array
    """Expected deaths: a row for each section, a column for each part of the time."""
    fatalities: Array
    """By section: expected deaths, averaged over time."""
    casualties: Array
    own_risk: Array
    """By receptor: the yearly chance of death for a person who is always there, exposed as its people are."""
    outdoor_risk: Array
    """The same for a person outdoors, with a column for each column of the event's frequency."""


def event_consequences(
    sections: Sections, receptors: Receptors, event: LineEvent, injuries: bool = True
) -> Consequences:
    """Add up the harm that the event does from each section.

    Without `injuries` it is quicker, since they reach further than deaths. The casualties are then NaN.
    """
    deaths = np.zeros((len(sections.stretch), len(receptors.time_shares)))
    casualties = np.full(len(deaths), 0.0 if injuries else np.nan)
    own_risk = np.zeros(len(receptors.points))
    outdoor_risk = np.zeros((len(own_risk), event.frequency.shape[1]))
    average_people = receptors.average_people
    lethal_reach = event.reach_of(DEATH, indoors=False)
    for indoors in (False, True):
        chosen = np.flatnonzero(receptors.indoors == indoors)
        within = np.maximum(lethal_reach, event.reach_of(CASUALTY if injuries else DEATH, indoors))
        for pairs in near(sections, receptors.points[chosen], within):
            rows = chosen[pairs.rows]
            harm, frequency = event.effects[pairs.stretch].harm, event.frequency[pairs.stretch]
            dead, hurt = harm(pairs.distance, indoors)
            deaths[pairs.part] += pairs.by_section(dead, receptors.people.take(rows, axis=0))
            if injuries:
                casualties[pairs.part] += pairs.by_section(hurt, average_people[rows, None])[:, 0]
            own_km = outdoor_km = pairs.by_pair(dead, sections.lengths_km)
            if indoors:
                outdoor_km = pairs.by_pair(harm(pairs.distance, False)[DEATH], sections.lengths_km)
            np.add.at(own_risk, rows, own_km * frequency[0])
            for risk, rate in zip(outdoor_risk.T, frequency, strict=True):
                np.add.at(risk, rows, outdoor_km * rate)
    return Consequences(deaths, deaths @ receptors.time_shares, casualties, own_risk, outdoor_risk)


def checked_consequences(
    sections: Sections, receptors: Receptors, events: Sequence[LineEvent], injuries: bool = True
) -> list[Consequences]:
    """Return the consequences of each event, with a finding if the step or the places are in doubt."""
    _check_step(sections, events)
    by_event = [event_consequences(sections, receptors, event, injuries) for event in events]
    if injuries and not any(each.casualties.any() for each in by_event):
        _check_reach(sections, receptors, max(event.reach_m.max() for event in events))
    return by_event


def consequences(
    sections: Sections, receptors: Receptors, pressure: Array, diameter: Array, fires: Array, model: HarmModel
) -> Consequences:
    """The consequences of a rupture fire alone. `pressure`, `diameter` and `fires` are by stretch.

    `fires` is ignited ruptures per km-year: the estimate in its first column, and any limits in further ones.
    """
    return checked_consequences(sections, receptors, [fire_event(model, pressure, diameter, fires)])[0]


def risk_at_points(
    sections: Sections, points: Array, event: LineEvent, indoors: bool, kind: int = DEATH
) -> Array:
    """Return the yearly chance of one kind of harm for a person who is always at each point."""
    risk = np.zeros(len(points))
    for pairs in near(sections, points, event.reach_of(kind, indoors)):
        chance = event.effects[pairs.stretch].harm(pairs.distance, indoors)[kind]
        harmful_km = pairs.by_pair(chance, sections.lengths_km)
        np.add.at(risk, pairs.rows, harmful_km * event.frequency[pairs.stretch, 0])
    return risk


def total_deaths(sections: Sections, receptors: Receptors, events: Sequence[LineEvent]) -> float:
    """Return the deaths a year on the whole route, and spare the rest of the work of the consequences."""
    total = 0.0
    for indoors in (False, True):
        chosen = receptors.indoors == indoors
        points, people = receptors.points[chosen], receptors.average_people[chosen]
        total += sum((risk_at_points(sections, points, event, indoors) * people).sum() for event in events)
    return float(total)


def expected_deaths(
    sections: Sections, receptors: Receptors, pressure: Array, diameter: Array, fires: Array, model: HarmModel
) -> float:
    """Return `total_deaths` from a rupture fire alone."""
    return total_deaths(sections, receptors, [fire_event(model, pressure, diameter, fires)])


def _check_reach(sections: Sections, receptors: Receptors, reach_m: float) -> None:
    occupied = receptors.points[receptors.average_people > 0]
    if len(occupied) and sections.route.nearest(occupied)[1].min() >= reach_m:
        notes.warn(
            f"No receptor is close enough to be harmed; harm reaches {reach_m:,.0f} m at most. "
            "If some should be, check that their places and the route's are on the same map.",
            rank=3,
        )


def _check_step(sections: Sections, events: Sequence[LineEvent]) -> None:
    shortest = min(events, key=lambda event: event.reach_m.min())
    step, reach = sections.step_m, shortest.reach_m.min()
    if step > reach / STEPS_IN_REACH * (1 + 1e-9):
        notes.warn(
            f"A step of {step:,.4g} m is coarse for {shortest.name!r}, which reaches {reach:,.3g} m, so "
            f"peaks may be missed. Set step_m below {reach / STEPS_IN_REACH:.2g}.",
            rank=3,
        )
