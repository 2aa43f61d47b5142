"""Which inputs move the expected deaths most. An input that cannot act on the events is left out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from spillrisk import notes, progress
from spillrisk.arrays import Array
from spillrisk.registry import registry
from spillrisk.study.results import RATE
from spillrisk.study.sensitivity import SWING, Swing, sensitivity_result, swing_among
from spillrisk.study.sensitivity import sensitivity as tornado
from spillrisk_plugins.geometry.sections import Sections
from spillrisk_plugins.risk.consequences import STEPS_IN_REACH, total_deaths
from spillrisk_plugins.risk.events import LineEvent
from spillrisk_plugins.risk.federal import HYDROGEN, HYDROGEN_HIGH_SCALE, fire_scale
from spillrisk_templates.gas.model.assessment import ESTIMATE, LOWER, UPPER, Assessment
from spillrisk_templates.gas.model.hazard import WIDER_FIRE
from spillrisk_templates.gas.model.line import Line, events_of, line_of

RESULT = sensitivity_result("Expected deaths a year on the whole route", RATE, RATE)

_LESS, _MORE = f"{SWING:.0%} less", f"{SWING:.0%} more"
_LIMITS = ("lower limit", "upper limit")
_MOVE_M = 10
_MOST_EVENTS = 8
# A total over a long route hardly depends on the step, so its swings are found with a longer one.
_ENOUGH_SECTIONS = 20_000


def sensitivity(case: Assessment) -> pd.DataFrame:
    progress.report("Sensitivity")
    base = case.expected_deaths[ESTIMATE]
    sections = case.sections
    deaths_km = {
        event.name: np.bincount(sections.stretch, harmed.fatalities * sections.lengths_km).astype(np.float64)
        for event, harmed in zip(case.risk.events, case.risk.by_event, strict=True)
    }
    with notes.collect():
        swings = [
            *(_rupture_swings(case, deaths_km) if case.hazard.uses_rate else ()),
            *_event_swings(case, deaths_km, base),
            *_consequence_swings(case, base),
            Swing("People at each receptor", _LESS, _MORE, base * (1 - SWING), base * (1 + SWING)),
        ]
    return tornado(base, swings)


def _line_with(case: Assessment, model: str, pressure_factor: float = 1) -> Line:
    inputs = case.inputs.changed(pressure_factor=case.inputs["pressure_factor"] * pressure_factor)
    return line_of(inputs, case.sections.route, case.history, case.rate, model)


def _rupture_swings(case: Assessment, deaths_km: dict[str, Array]) -> list[Swing]:
    """`deaths_km` is, by event and stretch, the deaths from one event summed over the length."""

    def deaths(line: Line) -> float:
        events = [event for event in events_of(case.inputs, line, case.harm) if event.name in deaths_km]
        return float(sum(deaths_km[event.name] @ event.frequency[:, ESTIMATE] for event in events))

    line, swings = case.line, []
    for label, name, most in (("Rupture rate", "rate", np.inf), ("Probability of ignition", "ignition", 1)):
        values = getattr(line, name)
        unknown = np.isnan(values[:, LOWER])
        guessed = np.outer(values[:, ESTIMATE], [1, 1 - SWING, 1 + SWING]).clip(max=most)
        ends = np.where(unknown[:, None], guessed, values)
        low, high = (deaths(replace(line, **{name: ends[:, [end] * 3]})) for end in (LOWER, UPPER))
        more = "certain" if (ends[:, UPPER] == most).all() else _MORE
        if case.hazard.has_fire or low != high:
            swings.append(Swing(label, *((_LESS, more) if unknown.all() else _LIMITS), low, high))
    if case.hazard.has_fire and case.hazard.uses_record and case.inputs["ignition"] is None:
        by_model = {name: deaths(_line_with(case, name)) for name in registry().ignition_models.names()}
        by_model[case.inputs["ignition_model"]] = case.expected_deaths[ESTIMATE]
        swings.append(swing_among("Ignition model", by_model))
    return swings


def _event_swings(case: Assessment, deaths_km: dict[str, Array], base: float) -> list[Swing]:
    swings = []
    for event in case.risk.events[case.hazard.has_fire :]:
        own, low, high = deaths_km[event.name] @ event.frequency
        names = _LIMITS
        if np.array_equal(event.frequency[:, LOWER], event.frequency[:, UPPER]):
            names, low, high = (_LESS, _MORE), own * (1 - SWING), own * (1 + SWING)
        swings.append(Swing(f"Frequency: {event.name}", *names, base - own + low, base - own + high))
    return sorted(swings, key=lambda swing: swing.low - swing.high)[:_MOST_EVENTS]


def _consequence_swings(case: Assessment, base: float) -> list[Swing]:
    route, points, hazard, events = case.sections.route, case.receptors.points, case.hazard, case.risk.events
    reach = min(event.reach_m.min() for event in events)
    step = max(case.inputs["step_m"], min(route.length_m / _ENOUGH_SECTIONS, reach / STEPS_IN_REACH))
    sections = Sections.cut(route, step, case.line.edges)
    coarse = total_deaths(sections, case.receptors, events)

    def deaths(changed: Sequence[LineEvent] = events, places: Array = points) -> float:
        total = total_deaths(sections, replace(case.receptors, points=places), changed)
        return total * (base / coarse if coarse else 1)

    def with_fire(radius_factor: float) -> float:
        return deaths([events[0].scaled(radius_factor), *events[1:]])

    factors, swings = (1 - SWING, 1 + SWING), []
    if not hazard.has_table:
        lines = [_line_with(case, case.ignition_model, factor) for factor in factors]
        low, high = (deaths(events_of(case.inputs, line, case.harm)) for line in lines)
        swings.append(Swing("Operating pressure", _LESS, _MORE, low, high))
    chainage, distance = case.receptor_places
    moves = (-np.minimum(distance, _MOVE_M), _MOVE_M)
    low, high = (deaths(places=route.moved_out(points, chainage, move)) for move in moves)
    swings.append(
        Swing("Distance of the receptors", f"{_MOVE_M} m nearer", f"{_MOVE_M} m further", low, high)
    )
    if not hazard.has_fire:
        low, high = (deaths([event.scaled(factor) for event in events]) for factor in factors)
        return [*swings, Swing("Distances of the effects", _LESS, _MORE, low, high)]
    harms = {
        name: base
        if name == case.inputs["harm"]
        else deaths(events_of(case.inputs, case.line, hazard.harm_model(name)))
        for name in registry().risk_models.names()
    }
    swings.append(swing_among("Harm model", harms))
    swings.append(Swing("Fire model", "C-FER's radii", f"radii × {WIDER_FIRE}", base, with_fire(WIDER_FIRE)))
    if hazard.fluid == HYDROGEN:
        high = with_fire(HYDROGEN_HIGH_SCALE / fire_scale(HYDROGEN))
        swings.append(Swing("Hydrogen's radius factor", "0.47", "0.64", base, high))
    return swings
