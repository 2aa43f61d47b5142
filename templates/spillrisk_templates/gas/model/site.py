"""The route and the people beside it, after any set-back."""

from dataclasses import replace

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError, not_a_choice
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.risk.places import locate
from spillrisk_plugins.risk.receptors import Receptors, period_shares, populate
from spillrisk_plugins.risk.route import Route

_MOST_MOVES = 30
_NEAR_ENOUGH_M = 0.05


def site_of(inputs: Inputs) -> tuple[Route, Receptors]:
    if inputs["day_hours"] + inputs["night_hours"] > 24:
        raise inputs.fault("night_hours", "the day and the night together are more than 24 hours.")
    table, types = receptor_rows(inputs), _building_types(inputs)
    route, points = locate(inputs.tables["route"], table, inputs.where_in)
    if len(points) and (inputs["extra_offset_m"] or inputs["setback_m"]):
        points = _set_back(route, points, inputs["extra_offset_m"], inputs["setback_m"])
    shares = period_shares(inputs["day_hours"], inputs["night_hours"])
    receptors = populate(table, points, inputs["occupancy"], types, shares, inputs.where_in)
    return route, replace(receptors, people=receptors.people * inputs["people_factor"])


def receptor_rows(inputs: Inputs) -> pd.DataFrame:
    table, usual = inputs.tables["receptors"], inputs["receptor_type"]
    if usual is None:
        return table
    known = inputs.tables["building_types"]["type"]
    if usual.lower() not in set(known.str.lower()):
        raise not_a_choice(inputs.where("receptor_type"), usual, known)
    return table.fillna({"type": usual})


def _building_types(inputs: Inputs) -> pd.DataFrame:
    types = inputs.tables["building_types"]
    if (twice := types["type"].str.lower().duplicated()).any():
        cell = inputs.where_in("building_types", twice.idxmax(), "type")
        raise InputError(f"{cell}: this type is listed twice. Rename or delete one of the rows.")
    return types


def _set_back(route: Route, points: Array, further_m: float, at_least_m: float) -> Array:
    """Inside a bend, a move away from one leg can be a move towards another, so it is repeated."""
    points, near = points.copy(), np.arange(len(points))
    chainage, distance = route.nearest(points)
    wanted = np.maximum(distance + further_m, at_least_m)
    for _ in range(_MOST_MOVES):
        short = distance < wanted[near] - _NEAR_ENOUGH_M
        near = near[short]
        if not near.size:
            return points
        points[near] = route.moved_out(points[near], chainage[short], wanted[near] - distance[short])
        chainage, distance = route.nearest(points[near])
    notes.warn(
        f"Receptors between legs of the route ({near.size:,} in all) may be nearer to it than setback_m or "
        "extra_offset_m asks."
    )
    return points
