"""One case, from its inputs to its risk."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array, Mask
from spillrisk.hookspecs import HarmModel
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.geometry.sections import Sections
from spillrisk_plugins.risk.consequences import Consequences, risk_at_points
from spillrisk_plugins.risk.criteria import (
    NOT_JUDGED,
    NOT_MET,
    Criterion,
    Sliding,
    exceeds,
    judge,
    worst_of,
)
from spillrisk_plugins.risk.curves import Windows, km_inside
from spillrisk_plugins.risk.events import FIRE, LineEvent, fire_event
from spillrisk_plugins.risk.federal import high_consequence_areas, impact_radius
from spillrisk_plugins.risk.individual import limit_distances
from spillrisk_plugins.risk.receptors import Receptors
from spillrisk_plugins.risk.totals import RouteRisk, route_risk
from spillrisk_templates.gas.model.criteria import criteria_of
from spillrisk_templates.gas.model.hazard import WIDER_FIRE, Hazard, check_hazard
from spillrisk_templates.gas.model.history import RECORD_SETTINGS, History, history_of, line_rate
from spillrisk_templates.gas.model.ignition import model_in_use
from spillrisk_templates.gas.model.line import Line, events_of, line_of
from spillrisk_templates.gas.model.site import (
    SITE_SETTINGS,
    Site,
    check_receptor_places,
    read_site,
    receptor_rows,
    site_of,
)

if TYPE_CHECKING:
    from spillrisk_plugins.risk.contours import Contour

ESTIMATE, LOWER, UPPER = range(3)
_TRIED_FIRST = 100
_EFFECT_SETTINGS = ("fluid", "harm", "event_model", "step_m")


@dataclass(frozen=True)
class Assessment:
    """`harmed`, `yearly` and `in_worst_km` are of the first event alone; `risk` is the sum over all."""

    inputs: Inputs
    history: History
    rate: Array
    ignition_model: str
    harm: HarmModel
    line: Line
    sections: Sections
    receptors: Receptors
    harmed: Consequences
    criteria: list[Criterion]
    site: Site | None = None
    all_events: RouteRisk | None = None
    """Left out, the rupture fire is the only event."""

    @cached_property
    def risk(self) -> RouteRisk:
        if self.all_events:
            return self.all_events
        fire = fire_event(self.harm, self.line.pressure, self.line.diameter, self.line.fires)
        return RouteRisk(self.sections, self.receptors, [fire], [self.harmed])

    @property
    def hazard(self) -> Hazard:
        return Hazard.of(self.inputs)

    @property
    def rows(self) -> pd.DataFrame:
        return self.site.rows if self.site else receptor_rows(self.inputs)

    @property
    def has_limits(self) -> bool:
        return any(
            (each.frequency[:, UPPER] > each.frequency[:, ESTIMATE]).any() for each in self.risk.events
        )

    @property
    def yearly(self) -> Array:
        """Each section's events a year: estimate, lower and upper limit."""
        return self.risk.events[0].frequency[self.sections.stretch] * self.sections.lengths_km[:, None]

    @property
    def expected_deaths(self) -> Array:
        return np.array(self.risk.expected_deaths)

    @property
    def windows(self) -> Windows:
        return self.risk.windows

    @property
    def sliding(self) -> Sliding:
        return self._slidings[0]

    @property
    def sliding_upper(self) -> Sliding:
        return self._slidings[1]

    @cached_property
    def window_ratios(self) -> Array:
        """For each window, the highest ratio to any criterion: of the estimate, then of the upper limit."""
        return np.array([each.ratio.max(axis=0, initial=0) for each in self._slidings])

    @property
    def window_deaths(self) -> Array:
        return self.risk.window_deaths

    @cached_property
    def worst_km(self) -> tuple[float, float]:
        worst = self.worst_window
        return float(self.windows.starts[worst]), float(self.windows.ends[worst])

    @cached_property
    def worst_window(self) -> int:
        return worst_of(*self.window_ratios, self.window_deaths)

    def worst_curve(self, n: Array) -> Array:
        """Return a row for each of the estimate, the lower and the upper limit."""
        return np.array(self.risk.fn(n, *self.worst_km))

    @property
    def in_worst_km(self) -> tuple[Array, Array, Array]:
        """The deaths, length in km and events per km-year of the sections in the worst kilometre."""
        km = km_inside(self.sections, *self.worst_km)
        frequency = self.risk.events[0].frequency[self.sections.stretch[km > 0]]
        return self.harmed.deaths[km > 0], km[km > 0], frequency

    @cached_property
    def largest_event(self) -> tuple[float, float]:
        """The most deaths from one event on the worst kilometre, and the chainage of that event."""
        inside = np.flatnonzero(km_inside(self.sections, *self.worst_km))
        deaths = self.risk.most_deaths[inside]
        highest = np.flatnonzero(deaths >= deaths.max() * (1 - 1e-9))
        first_peak = highest[highest - highest[0] == np.arange(len(highest))]
        return float(deaths.max()), float(self.sections.chainages[inside[first_peak]].mean())

    @cached_property
    def receptor_ratios(self) -> Array:
        """The individual risk at each point over its limit. A place where nobody ever is has none."""
        occupied = self.receptors.average_people > 0
        risk = np.column_stack(self.risk.outdoor_risk)
        return np.asarray(risk * occupied[:, None] / self.inputs["individual_limit"])

    @cached_property
    def row_ratios(self) -> Array:
        """The same for each row of Receptors. A large outline is judged at its worst point."""
        return self.receptors.highest_by_row(self.receptor_ratios)

    @property
    def over_limit(self) -> Mask:
        """By row of Receptors."""
        return exceeds(self.row_ratios[:, ESTIMATE])

    @cached_property
    def receptor_places(self) -> tuple[Array, Array]:
        """Each point's chainage, and its distance from the line."""
        if self.site and self.receptors.points is self.site.receptors.points:
            return self.site.places
        return self.sections.route.nearest(self.receptors.points)

    @cached_property
    def limit_distances(self) -> Array:
        """For each stretch, where the risk outdoors falls to its limit: estimate, lower and upper limit."""
        return self.distances_to(self.inputs["individual_limit"])

    def distances_to(self, level: float) -> Array:
        return limit_distances(self.risk.events, level)

    @cached_property
    def contours(self) -> "list[Contour]":
        """The chosen levels and the criterion, from the highest down; then the criterion's upper limit."""
        from spillrisk_plugins.risk.contours import risk_contours

        limit = self.inputs["individual_limit"]
        levels = sorted({*self.inputs["contour_levels"], limit}, reverse=True)
        upper = [limit] if self.has_limits else []
        return risk_contours(self.sections.route, self.line.edges, self.risk.events, levels, upper)

    @cached_property
    def impact_radii(self) -> Array:
        """NaN for a fluid that does not burn."""
        if not self.hazard.burns:
            return np.full(len(self.line.maop), np.nan)
        return impact_radius(self.line.maop, self.line.diameter, self.hazard.fluid)

    @cached_property
    def areas(self) -> pd.DataFrame:
        if self.hazard.burns:
            areas = high_consequence_areas(self.sections, self.receptors, self.impact_radii)
        else:
            areas = pd.DataFrame(columns=["from_m", "to_m", "buildings", "identified_sites"], dtype=float)
        return areas.assign(length_m=areas["to_m"] - areas["from_m"])

    @cached_property
    def has_people(self) -> bool:
        return bool(self.receptors.average_people.any())

    @property
    def verdict(self) -> str:
        if not self.has_people:
            return NOT_JUDGED
        if self.over_limit.any():
            return NOT_MET
        highest = self.receptor_ratios.max(axis=0)[[ESTIMATE, UPPER]]
        return judge(*np.maximum(highest, self.window_ratios.max(axis=1)))

    def verdict_with_fire(self, radius_factor: float) -> str:
        """Return the verdict if the radii of the rupture fire were this many times larger."""
        if self.verdict in (NOT_MET, NOT_JUDGED) or not self.hazard.has_fire:
            return self.verdict
        fire, *others = self.risk.events
        events = [fire.scaled(radius_factor), *others]
        # On a long route it saves much to try the receptors at most risk first.
        occupied = np.flatnonzero(self.receptors.average_people)
        first = occupied[np.argsort(self.risk.outdoor_risk.value[occupied])[-_TRIED_FIRST:]]
        points = self.receptors.points[first]
        outdoors = np.sum([risk_at_points(self.sections, points, each, False) for each in events], axis=0)
        if exceeds(outdoors / self.inputs["individual_limit"]).any():
            return NOT_MET
        with notes.collect():
            risk = route_risk(self.sections, self.receptors, events, injuries=False)
        return replace(self, harmed=risk.by_event[0], all_events=risk).verdict

    @cached_property
    def wider_fire_verdict(self) -> str:
        return self.verdict_with_fire(WIDER_FIRE)

    @cached_property
    def _slidings(self) -> tuple[Sliding, Sliding]:
        return self.risk.slide(self.criteria)


def assess(inputs: Inputs, base: Assessment | None = None) -> Assessment:
    """Work out a case. `base` has the same tables, and lends whatever the settings have not changed.

    Injuries are counted for the base case only.
    """

    def as_base(*settings: str) -> bool:
        return base is not None and all(inputs[name] == base.inputs[name] for name in settings)

    hazard = Hazard.of(inputs)
    check_hazard(inputs, hazard)
    same_record = as_base(*RECORD_SETTINGS, "fluid", "event_model", "rupture_rate")
    history = base.history if base and same_record else history_of(inputs)
    rate, model = line_rate(inputs, history), model_in_use(inputs, history)
    site = base.site if base and base.site and as_base(*SITE_SETTINGS) else read_site(inputs)
    route, receptors = site_of(inputs, site)
    line = line_of(inputs, route, history, rate, model)
    criteria = criteria_of(inputs)
    if route.length_m < 999 and criteria:
        notes.warn(
            f"The route is {route.length_m:,.0f} m long, but the F-N criteria are for a kilometre. "
            "Lengthen it, or the risk from the pipe beyond its ends is missed.",
            rank=3,
        )
    harm = hazard.harm_model(inputs["harm"])
    events = events_of(inputs, line, harm)
    sections = (
        base.sections if base and as_base("step_m") else Sections.cut(route, inputs["step_m"], line.edges)
    )
    _check_step(inputs, events)
    if base and receptors is base.receptors and as_base(*_EFFECT_SETTINGS) and _same_pipe(line, base.line):
        risk = base.risk.with_frequencies(events)
    else:
        risk = route_risk(sections, receptors, events, injuries=base is None)
    if base is None:
        _check_frequencies(events)
        reach_m = max(event.reach_m.max() for event in events)
        check_receptor_places(site, reach_m, any(each.casualties.any() for each in risk.by_event))
    first = risk.by_event[0]
    return Assessment(
        inputs, history, rate, model, harm, line, sections, receptors, first, criteria, site, risk
    )


def _same_pipe(line: Line, other: Line) -> bool:
    """A plugin's events may depend on the chance of ignition."""
    return all(
        np.array_equal(getattr(line, name), getattr(other, name), equal_nan=True)
        for name in ("pressure", "diameter", "ignition")
    )


def _check_frequencies(events: Sequence[LineEvent]) -> None:
    if not any(event.frequency.any() for event in events):
        notes.block(
            "no_frequency",
            "Every event has a frequency of 0, so any line would meet the criteria.",
            "Check the rupture rate, the chance of ignition, their factors and the Effects table.",
        )


def _check_step(inputs: Inputs, events: Sequence[LineEvent]) -> None:
    shortest = min(events, key=lambda event: event.reach_m.min())
    if inputs["step_m"] > (reach := shortest.reach_m.min()) / 2:
        what = "a fire" if shortest.name == FIRE else repr(shortest.name)
        raise inputs.fault(
            "step_m",
            f"{what} reaches {reach:.3g} m, so receptors would be stepped over. "
            f"Set it below {reach / 10:.2g}.",
        )
