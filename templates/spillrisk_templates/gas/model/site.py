"""The route and the people beside it: as they are, and after any set-back."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError, not_a_choice
from spillrisk.study.inputs import Inputs
from spillrisk.study.wording import amount
from spillrisk_plugins.geometry.places import locate
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.geometry.setback import set_back
from spillrisk_plugins.risk.building_types import complete_types, with_types
from spillrisk_plugins.risk.receptors import Receptors, period_shares, populate, spread_over_outlines

SITE_SETTINGS = ("day_hours", "night_hours", "occupancy", "receptor_type")
"""A case that shares these with another can share its Site."""
NEAR_M = 2_000
_FAR_M = 10_000
_LONG_GAP_M = 5_000
_COVER_SAMPLES = 1000


@dataclass(frozen=True)
class Site:
    route: Route
    rows: pd.DataFrame
    """The Receptors table, with the building type that each row is taken to be."""
    receptors: Receptors
    """Before any measure."""

    @cached_property
    def places(self) -> tuple[Array, Array]:
        """Each point's chainage, and its distance from the line."""
        return self.route.nearest(self.receptors.points)


def read_site(inputs: Inputs) -> Site:
    if inputs["day_hours"] + inputs["night_hours"] > 24:
        raise inputs.fault("night_hours", "the day and the night together are more than 24 hours.")
    rows, types = receptor_rows(inputs), building_types(inputs)
    route, points = locate(inputs.tables["route"], rows, inputs.where_in)
    shares = period_shares(inputs["day_hours"], inputs["night_hours"])
    receptors = populate(rows, points, inputs["occupancy"], types, shares, inputs.where_in)
    if inputs.is_example("receptors") and not inputs.is_example("route"):
        notes.block(
            "example_receptors",
            "The route is yours, but the receptors are still the example's invented ones.",
            "Replace them with the buildings along your route.",
        )
    return Site(route, rows, spread_over_outlines(receptors, rows, route, inputs.where_in))


def site_of(inputs: Inputs, site: Site | None = None) -> tuple[Route, Receptors]:
    """Return the route, and the receptors after the case's measures."""
    site = site or read_site(inputs)
    receptors = site.receptors
    if len(receptors.points) and (inputs["extra_offset_m"] or inputs["setback_m"]):
        further, least = inputs["extra_offset_m"], inputs["setback_m"]
        moved, moves = receptors.points.copy(), (site.places[1] < least) | (further > 0)
        if moves.any():
            moved[moves] = set_back(site.route, moved[moves], further, least)
        receptors = replace(receptors, points=moved)
    if inputs["people_factor"] != 1:
        receptors = replace(receptors, people=receptors.people * inputs["people_factor"])
    return site.route, receptors


def receptor_rows(inputs: Inputs) -> pd.DataFrame:
    usual, known = inputs["receptor_type"], building_types(inputs)["type"]
    if usual is not None and usual.lower() not in set(known.str.lower()):
        raise not_a_choice(inputs.where("receptor_type"), usual, known)
    return with_types(inputs.tables["receptors"], inputs.tables["building_types"], usual, inputs.where_in)


def building_types(inputs: Inputs) -> pd.DataFrame:
    types = inputs.tables["building_types"]
    if (twice := types["type"].str.lower().duplicated()).any():
        cell = inputs.where_in("building_types", twice.idxmax(), "type")
        raise InputError(f"{cell}: this type is listed twice. Rename or delete one of the rows.")
    return complete_types(types)


def check_receptor_places(site: Site, reach_m: float, any_harmed: bool) -> None:
    """Receptors that are in the wrong place, or missing, make any line look safe."""
    occupied = site.receptors.average_people > 0
    points = site.receptors.points[occupied]
    if not len(points):
        notes.block(
            "no_receptors",
            f"The Receptors table lists nobody beside this route of {amount(site.route.length_m / 1000)} km.",
            "Add the buildings and places where people gather. If you want only the distances and the "
            "contours, which do not depend on people, accept this blocker.",
        )
        return
    near_m = min(max(NEAR_M, 2 * reach_m), _FAR_M)
    if not any_harmed:
        distance = site.places[1][occupied]
        cure = (
            "Check that the receptors belong to this route, that both use one coordinate system, and that "
            "longitude and latitude are not swapped."
        )
        if distance.min() > near_m:
            cause = (
                f"Every receptor is far from the route: the nearest is {distance.min() / 1000:,.1f} km away."
            )
            notes.block("far_receptors", cause, cure)
            return
        if np.mean(distance > _FAR_M) > 0.5:
            cause = f"Most receptors are over {_FAR_M // 1000} km from the route, and no other can be harmed."
            notes.block("far_receptors", cause, cure)
            return
    route = site.route
    along = route.at(np.linspace(route.start_m, route.end_m, _COVER_SAMPLES))
    outside = (along < points.min(axis=0) - near_m) | (along > points.max(axis=0) + near_m)
    bare_m = outside.any(axis=1).mean() * route.length_m
    if bare_m > max(_LONG_GAP_M, route.length_m / 2):
        notes.warn(
            f"About {bare_m / 1000:,.0f} km of the route's {route.length_m / 1000:,.0f} km lie outside the "
            "area that the receptors cover. The verdict holds there only if nobody is near the line.",
            rank=3,
        )
