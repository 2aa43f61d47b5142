"""One case, from its inputs to its risk."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.hookspecs import HarmModel
from spillrisk.registry import registry
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.risk.consequences import Consequences, consequences
from spillrisk_plugins.risk.curves import Windows, exceedance, km_inside
from spillrisk_plugins.risk.federal import high_consequence_areas, impact_radius
from spillrisk_plugins.risk.individual import distance_to
from spillrisk_plugins.risk.receptors import Receptors
from spillrisk_plugins.risk.sections import Sections
from spillrisk_templates.gas.model.criteria import Criterion, Sliding, criteria_of, slide, worst_of
from spillrisk_templates.gas.model.history import History, history_of, line_rate
from spillrisk_templates.gas.model.ignition import model_in_use
from spillrisk_templates.gas.model.line import Line, line_of
from spillrisk_templates.gas.model.site import site_of

ESTIMATE, LOWER, UPPER = range(3)
MET, IN_DOUBT, NOT_MET, NOT_JUDGED = "met", "in doubt", "not met", "not judged"


def judge(ratio: float, upper_ratio: float) -> str:
    """A criterion is in doubt if the estimate meets it and the upper confidence limit does not."""
    return NOT_MET if ratio > 1 else IN_DOUBT if upper_ratio > 1 else MET


@dataclass(frozen=True)
class Assessment:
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

    @cached_property
    def yearly(self) -> Array:
        """Each section's ignited ruptures a year: estimate, lower and upper limit."""
        return self.line.fires[self.sections.stretch] * self.sections.lengths_km[:, None]

    @cached_property
    def expected_deaths(self) -> Array:
        return self.harmed.fatalities @ self.yearly

    @cached_property
    def windows(self) -> Windows:
        return Windows(self.sections)

    @property
    def sliding(self) -> Sliding:
        return self._slidings[0]

    @property
    def sliding_upper(self) -> Sliding:
        return self._slidings[1]

    @cached_property
    def window_ratios(self) -> Array:
        """For each window, the highest ratio to any criterion: of the estimate, then of the upper limit."""
        return np.array([each.ratio.max(axis=0, initial=0) for each in (self.sliding, self.sliding_upper)])

    @cached_property
    def window_deaths(self) -> Array:
        return self.windows.totals(self.harmed.fatalities * self.yearly[:, ESTIMATE])

    @cached_property
    def worst_km(self) -> tuple[float, float]:
        worst = self.worst_window
        return float(self.windows.starts[worst]), float(self.windows.ends[worst])

    @cached_property
    def worst_window(self) -> int:
        return worst_of(*self.window_ratios, self.window_deaths)

    def worst_curve(self, n: Array) -> Array:
        """Return a row for each of the estimate, the lower and the upper limit."""
        deaths, km, fires = self.in_worst_km
        return np.array([exceedance(deaths, self.receptors.time_shares, km * each, n) for each in fires.T])

    @cached_property
    def in_worst_km(self) -> tuple[Array, Array, Array]:
        """The deaths, length in km and fires per km-year of the sections in the worst kilometre."""
        km = km_inside(self.sections, *self.worst_km)
        return self.harmed.deaths[km > 0], km[km > 0], self.line.fires[self.sections.stretch[km > 0]]

    @cached_property
    def receptor_ratios(self) -> Array:
        """The individual risk at each receptor over its limit. A place where nobody ever is has none."""
        occupied = self.receptors.average_people > 0
        return np.asarray(self.harmed.outdoor_risk * occupied[:, None] / self.inputs["individual_limit"])

    @property
    def over_limit(self) -> NDArray[np.bool_]:
        return self.receptor_ratios[:, ESTIMATE] > 1

    @cached_property
    def receptor_places(self) -> tuple[Array, Array]:
        """Each receptor's chainage, and its distance from the line."""
        return self.sections.route.nearest(self.receptors.points)

    @cached_property
    def limit_distances(self) -> Array:
        """For each stretch, where the risk outdoors falls to its limit: estimate, lower and upper limit."""
        line, limit = self.line, self.inputs["individual_limit"]
        distances = np.empty_like(line.fires)
        for rows in pd.Series(line.pressure).groupby([line.pressure, line.diameter]).indices.values():
            pipe = line.pressure[rows[0]], line.diameter[rows[0]]
            distances[rows] = distance_to(limit, line.fires[rows], *pipe, False, self.harm)
        return distances

    @cached_property
    def impact_radii(self) -> Array:
        return impact_radius(self.line.maop, self.line.diameter)

    @cached_property
    def areas(self) -> pd.DataFrame:
        areas = high_consequence_areas(self.sections, self.receptors, self.impact_radii)
        return areas.assign(length_m=areas["to_m"] - areas["from_m"])

    @property
    def has_people(self) -> bool:
        return bool(self.receptors.average_people.any())

    @property
    def verdict(self) -> str:
        if not self.has_people:
            return NOT_JUDGED
        highest = self.receptor_ratios.max(axis=0)[[ESTIMATE, UPPER]]
        return judge(*np.maximum(highest, self.window_ratios.max(axis=1)))

    @cached_property
    def _slidings(self) -> list[Sliding]:
        deaths, shares = self.harmed.deaths, self.receptors.time_shares
        return slide(self.windows, deaths, shares, self.yearly.T[[ESTIMATE, UPPER]], self.criteria)


def assess(inputs: Inputs) -> Assessment:
    history = history_of(inputs)
    rate, model = line_rate(inputs, history), model_in_use(inputs, history)
    route, receptors = site_of(inputs)
    line = line_of(inputs, route, history, rate, model)
    criteria = criteria_of(inputs)
    if route.length_m < 999 and criteria:
        notes.warn(
            f"The route is {route.length_m:,.0f} m long, but the F-N criteria are for a kilometre. "
            "Lengthen it, or the risk from the pipe beyond its ends is missed."
        )
    harm = registry().risk_models.get(inputs["harm"], "harm")
    sections = Sections.cut(route, inputs["step_m"], line.edges)
    if inputs["step_m"] > (reach := min(map(harm.reach_m, line.pressure, line.diameter))) / 2:
        raise inputs.fault(
            "step_m",
            f"a fire reaches {reach:.3g} m, so receptors would be stepped over. Set it below "
            f"{reach / 10:.2g}.",
        )
    harmed = consequences(sections, receptors, line.pressure, line.diameter, line.fires, harm)
    return Assessment(inputs, history, rate, model, harm, line, sections, receptors, harmed, criteria)
