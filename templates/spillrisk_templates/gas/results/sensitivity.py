"""Which inputs move the expected deaths most."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spillrisk import notes, progress
from spillrisk.arrays import Array
from spillrisk.hookspecs import HarmModel
from spillrisk.registry import registry
from spillrisk.study.results import RATE
from spillrisk_plugins.risk.consequences import STEPS_IN_REACH, expected_deaths
from spillrisk_plugins.risk.sections import Sections
from spillrisk_templates.common import decisions
from spillrisk_templates.common.decisions import SWING, Swing, swing_among
from spillrisk_templates.gas.model.assessment import ESTIMATE, LOWER, UPPER, Assessment
from spillrisk_templates.gas.model.line import Line, line_of

RESULT = decisions.sensitivity_result("Expected deaths a year on the whole route", RATE, RATE)

_LESS, _MORE = f"{SWING:.0%} less", f"{SWING:.0%} more"
_MOVE_M = 10
# A total over a long route hardly depends on the step, so its swings are found with a longer one.
_ENOUGH_SECTIONS = 20_000


def sensitivity(case: Assessment) -> pd.DataFrame:
    progress.report("Sensitivity")
    base = case.expected_deaths[ESTIMATE]
    with notes.collect():
        swings = [
            *_frequency_swings(case),
            *_consequence_swings(case, base),
            Swing("People at each receptor", _LESS, _MORE, base * (1 - SWING), base * (1 + SWING)),
        ]
    return decisions.sensitivity(base, swings)


def _line_with(case: Assessment, model: str, pressure_factor: float = 1) -> Line:
    inputs = case.inputs.changed(pressure_factor=case.inputs["pressure_factor"] * pressure_factor)
    return line_of(inputs, case.sections.route, case.history, case.rate, model)


def _frequency_swings(case: Assessment) -> list[Swing]:
    line, sections = case.line, case.sections
    deaths_km = np.bincount(sections.stretch, case.harmed.fatalities * sections.lengths_km)
    swings = []
    for label, values, other, most in (
        ("Rupture rate", line.rate, line.ignition, np.inf),
        ("Probability of ignition", line.ignition, line.rate, 1),
    ):
        unknown = np.isnan(values[:, LOWER])
        guessed = np.outer(values[:, ESTIMATE], [1, 1 - SWING, 1 + SWING]).clip(max=most)
        totals = (deaths_km * other[:, ESTIMATE]) @ np.where(unknown[:, None], guessed, values)
        names = (_LESS, _MORE) if unknown.all() else ("lower limit", "upper limit")
        swings.append(Swing(label, *names, totals[LOWER], totals[UPPER]))
    if case.inputs["ignition"] is None:
        lines = {name: _line_with(case, name) for name in registry().ignition_models.names()}
        by_model = {name: float(deaths_km @ each.fires[:, ESTIMATE]) for name, each in lines.items()}
        by_model[case.inputs["ignition_model"]] = case.expected_deaths[ESTIMATE]
        swings.append(swing_among("Ignition model", by_model))
    return swings


def _consequence_swings(case: Assessment, base: float) -> list[Swing]:
    route, points = case.sections.route, case.receptors.points
    reach = case.harm.reach_m(case.line.pressure.min(), case.line.diameter.min())
    step = max(case.inputs["step_m"], min(route.length_m / _ENOUGH_SECTIONS, reach / STEPS_IN_REACH))
    sections = Sections.cut(route, step, case.line.edges)

    def deaths(line: Line = case.line, places: Array = points, harm: HarmModel = case.harm) -> float:
        receptors = replace(case.receptors, points=places)
        return expected_deaths(sections, receptors, line.pressure, line.diameter, line.fires, harm)

    scale = base / coarse if (coarse := deaths()) else 1
    pressures = [
        scale * deaths(_line_with(case, case.ignition_model, factor)) for factor in (1 - SWING, 1 + SWING)
    ]
    chainage, distance = case.receptor_places
    moves = [
        scale * deaths(places=route.moved_out(points, chainage, move))
        for move in (-np.minimum(distance, _MOVE_M), _MOVE_M)
    ]
    harms = {
        each.name: base if each is case.harm else scale * deaths(harm=each) for each in registry().risk_models
    }
    return [
        Swing("Operating pressure", _LESS, _MORE, *pressures),
        Swing("Distance of the receptors", f"{_MOVE_M} m nearer", f"{_MOVE_M} m further", *moves),
        swing_among("Harm model", harms),
    ]
