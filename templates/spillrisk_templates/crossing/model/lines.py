"""A surveyed line with its valves: those of the Valves table, and those that the settings add."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError, located
from spillrisk.study.alternatives import AlternativeRefused
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.release import valve_placement
from spillrisk_plugins.release.drainage import Drainage, Valves, bore_area_m2
from spillrisk_plugins.release.outflow import passed_m3
from spillrisk_plugins.release.profile import Profile, rounded
from spillrisk_templates.crossing.inputs.outflow_settings import CHECK, MANUAL, REMOTE
from spillrisk_templates.crossing.model import sections
from spillrisk_templates.crossing.model.surveys import SLACK, Survey

# Between the surveyed points the outflow is curved, so a short survey gets this many more.
_DRAWN_POINTS = 121
_STEPS_M = np.outer([1e2, 1e3, 1e4, 1e5], [1, 2, 5]).ravel()
_USUAL_PLACES = 2000


@dataclass(frozen=True)
class Line:
    name: str
    points: pd.DataFrame
    """Its rows of the Valves table, in order, with the profile's ends and the added valves."""
    stretches: pd.DataFrame
    drainage: Drainage
    places_m: Array
    """Where a valve may be added."""
    weights: Array
    """What a break on each leg of the profile counts for in choosing among them."""

    @classmethod
    def of(cls, inputs: Inputs, name: str, survey: Survey, added_km: Array) -> Self:
        profile, stretches = survey
        points = _from_end_to_end(inputs, name, profile)
        points = _with_remote(
            points, np.setdiff1d(sections.spaced_valves(inputs, points), points["position_km"])
        )
        points = _with_remote(points, added_km)
        at_m, ends = _metres(points), stretches[["from_m", "to_m"]].to_numpy().T
        places = _places(inputs, survey)
        drawn = np.linspace(profile.start_m, profile.end_m, _DRAWN_POINTS)
        profile = profile.with_points(np.concatenate([at_m, *ends, places, drawn]))
        row = np.searchsorted(at_m, profile.chainage_m[:-1], side="right") - 1
        drainage = Drainage(profile, bore_area_m2(points["diameter_mm"].to_numpy()[row]))
        weight = stretches["weight"].fillna(inputs["stretch_weight"]).to_numpy()
        weights = valve_placement.leg_weights(profile, ends[0], ends[1], weight)
        line = cls(name, points, stretches, drainage, places, weights)
        if not (count := inputs["added_valves"]):
            return line
        if len(plans := line.best_places(inputs, count)) < count:
            raise inputs.fault("added_valves", f"{name} has too few free places. Shorten valve_step_m.")
        return line.with_remote(plans[-1])

    def with_remote(self, at_m: Array) -> Self:
        return replace(self, points=_with_remote(self.points, at_m / 1000))

    @cached_property
    def inner_valves(self) -> pd.DataFrame:
        """The points that are valves, between the line's ends."""
        inner = self.points.iloc[1:-1]
        return inner[inner["valve"]]

    def kinds(self, inputs: Inputs) -> NDArray[np.str_]:
        """Return the kind of each of the inner valves."""
        return self.inner_valves["kind"].to_numpy(dtype=object, na_value=inputs["valve_kind"]).astype(str)

    def valves(self, inputs: Inputs, drain_flow_m3_h: float) -> Valves:
        kind, typed = self.kinds(inputs), self.inner_valves["close_min"].to_numpy()
        usual = np.select(
            [kind == REMOTE, kind == MANUAL], [inputs["remote_close_min"], inputs["manual_close_min"]]
        )
        passes = passed_m3(drain_flow_m3_h, np.where(np.isnan(typed), usual, typed), inputs["shutdown_min"])
        one_way = (kind == CHECK) * (-1.0 if inputs["reverse_flow"] else 1.0)
        return Valves(_metres(self.inner_valves), one_way, passes)

    def planning_valves(self, inputs: Inputs) -> Valves:
        """Return the valves as the search for new places takes them: closed, or if manual and late, open."""
        valves, is_manual = self.valves(inputs, np.inf), self.kinds(inputs) == MANUAL
        return replace(valves, passes_m3=np.where(is_manual, valves.passes_m3, 0.0))

    def best_places(self, inputs: Inputs, most: int) -> list[Array]:
        """Return the best 1, 2, ... places for remote valves. A manual valve's place is tried too."""
        valves = self.planning_valves(inputs)
        taken = valves.at_m[(valves.passes_m3 == 0) & (valves.one_way == 0)]
        free = np.setdiff1d(np.union1d(self.places_m, valves.at_m), taken)
        return valve_placement.best_places(self.drainage, valves, free, min(most, len(free)), self.weights)


def surveyed_lines(inputs: Inputs, surveys: dict[str, Survey]) -> tuple[Line, ...]:
    added_km = np.array(inputs["added_valves_km"], dtype=float)
    if surveys and inputs.tables["valves"].empty and inputs["diameter_mm"] is None:
        notes.warn("There is no outflow yet, because diameter_mm is blank. Give it on Scenario.", rank=3)
        return ()
    if not surveys and (len(added_km) or inputs["added_valves"]):
        setting = "added_valves_km" if len(added_km) else "added_valves"
        raise AlternativeRefused(
            f"{inputs.where(setting)}: it needs the Profile table. Without one, use valve_spacing_km."
        )
    if len(added_km):
        if len(surveys) > 1:
            raise inputs.fault(
                "added_valves_km", "it suits one line only. Add the valves to the Valves table."
            )
        with located(inputs.where("added_valves_km")):
            next(iter(surveys.values())).profile.check_within(added_km * 1000, "each place")
    return tuple(Line.of(inputs, name, survey, added_km) for name, survey in surveys.items())


def with_surveyed_valves(inputs: Inputs, lines: tuple[Line, ...]) -> Inputs:
    """Return the inputs with a Valves table that has the ends and the added valves of the surveyed lines."""
    if not lines:
        return inputs
    tables = sections.by_line(inputs, "valves") | {line.name: line.points for line in lines}
    return inputs.changed({"valves": pd.concat(rows.assign(line=name) for name, rows in tables.items())})


def _from_end_to_end(inputs: Inputs, name: str, profile: Profile) -> pd.DataFrame:
    """Return the line's rows of Valves, with a valve at each end of the profile."""
    listed = sections.by_line(inputs, "valves").get(name, inputs.tables["valves"]).sort_values("position_km")
    ends, slack = np.array([profile.start_m, profile.end_m]) / 1000, SLACK * profile.length_m / 1000
    position = listed["position_km"].to_numpy(copy=True)
    if (off := (position < ends[0] - slack) | (position > ends[1] + slack)).any():
        raise InputError(
            f"{inputs.where_in('valves', listed.index[off][0], 'position_km')}: {position[off][0]:,.10g} km "
            f"is off the profile, which runs from {ends[0]:,.10g} to {ends[1]:,.10g} km. Check the units of "
            "both tables, or extend the profile to this valve."
        )
    position = position.clip(*ends)
    for row, end in zip((0, -1), ends, strict=True):
        if len(position) and abs(position[row] - end) <= slack:
            position[row] = end
    points = listed.assign(position_km=position).fillna({"valve": True, "in_area": True})
    if not np.isin(ends, points["position_km"][points["valve"]]).all():
        notes.warn(
            f"Each end of the profile{sections.of_line(name)} counts as a closed valve, though Valves lists "
            "none there. If the line goes on, extend the profile to the next valve.",
            rank=2,
        )
    # A table that marks where the line leaves the area describes all of that area.
    is_inside = bool(points["in_area"].iloc[:-1].all())
    if len(points) and position[-1] < ends[1]:
        points.loc[points.index[-1], "in_area"] &= is_inside
    missing = pd.DataFrame({"position_km": np.setdiff1d(ends, position), "in_area": is_inside})
    missing.index = pd.Index([points.index[0] if len(points) else 0] * len(missing))
    points = pd.concat([points, missing]).sort_values("position_km", kind="stable")
    points["valve"] = points["valve"].fillna(True) | points["position_km"].isin(ends)
    if inputs["diameter_mm"] is None and len(position):
        # The pipe beyond the listed rows has the diameter of the nearest one.
        outside = ~points["position_km"].between(position[0], position[-1], inclusive="left")
        points["diameter_mm"] = points["diameter_mm"].mask(outside, points["diameter_mm"].ffill().bfill())
    return sections.checked_points(inputs, points)


def _with_remote(points: pd.DataFrame, at_km: Array) -> pd.DataFrame:
    """Add a remote valve at each place. It replaces a valve that is there."""
    if not len(at_km):
        return points
    at_m, there = np.unique(rounded(at_km * 1000)), _metres(points)
    added = points.iloc[np.searchsorted(there, at_m, side="right") - 1]
    added = added.assign(position_km=at_m / 1000, valve=True, kind=REMOTE, close_min=np.nan)
    return pd.concat([points[~np.isin(there, at_m)], added]).sort_values("position_km")


def _places(inputs: Inputs, survey: Survey) -> Array:
    profile, stretches = survey
    if not (most := max(inputs["planned_valves"], inputs["added_valves"])):
        return np.empty(0)
    usual = _STEPS_M[np.searchsorted(_STEPS_M[:-1], profile.length_m / _USUAL_PLACES)]
    step_m = inputs["valve_step_m"] or usual
    places = valve_placement.candidates(profile, step_m, most, inputs.where("valve_step_m"))
    barred = stretches[~stretches["valves_allowed"].astype("boolean").fillna(True)]
    for start, end in rounded(barred[["from_m", "to_m"]]):
        places = places[(places <= start) | (places >= end)]
    return places


def _metres(points: pd.DataFrame) -> Array:
    return rounded(points["position_km"].to_numpy() * 1000)
