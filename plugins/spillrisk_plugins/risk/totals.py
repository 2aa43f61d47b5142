"""The risk of a route as the sum over its events."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from spillrisk.arrays import Array, Estimate
from spillrisk_plugins.geometry.sections import Sections
from spillrisk_plugins.risk.consequences import Consequences, checked_consequences, event_consequences
from spillrisk_plugins.risk.criteria import Criterion, Sliding, against_criteria
from spillrisk_plugins.risk.curves import Windows, exceedance, km_inside
from spillrisk_plugins.risk.events import LineEvent
from spillrisk_plugins.risk.receptors import Receptors

_ESTIMATE, _LOWER, _UPPER = range(3)


@dataclass(frozen=True)
class RouteRisk:
    """Deaths are kept apart by event: an average over events would hide the large ones from the F-N curve.

    The limits of a sum are the sums of the limits, as if all frequencies erred the same way. That is right
    for events that share one rate, and cautious for others.
    """

    sections: Sections
    receptors: Receptors
    events: Sequence[LineEvent]
    by_event: Sequence[Consequences]

    @cached_property
    def expected_deaths(self) -> Estimate[float]:
        """Deaths a year on the whole route."""
        return Estimate(*self._deaths_by_event.sum(axis=0).tolist())

    @cached_property
    def outdoor_risk(self) -> Estimate[Array]:
        """By receptor: the yearly chance of death for a person who is always outdoors there."""
        return Estimate(*np.sum([each.outdoor_risk for each in self.by_event], axis=0).T)

    @property
    def own_risk(self) -> Array:
        """By receptor: the same for a person who is exposed as its people are."""
        return np.asarray(sum(each.own_risk for each in self.by_event))

    @property
    def deaths_per_km_year(self) -> Array:
        """By section, as are the next four."""
        return self._per_km_year([each.fatalities for each in self.by_event])

    @property
    def casualties_per_km_year(self) -> Array:
        return self._per_km_year([each.casualties for each in self.by_event])

    @property
    def fatalities(self) -> Array:
        """The expected deaths if one of the events happens."""
        return self._mean_over_events([each.fatalities for each in self.by_event])

    @property
    def casualties(self) -> Array:
        return self._mean_over_events([each.casualties for each in self.by_event])

    @cached_property
    def most_deaths(self) -> Array:
        """The deaths from the worst event at the worst time."""
        most = np.zeros(len(self.sections.stretch))
        for each in self.by_event:
            for deaths_then in each.deaths.T:
                np.maximum(most, deaths_then, out=most)
        return most

    def shares(self) -> pd.DataFrame:
        """Return a row for each event. Its frequency is the mean along the route, per km-year."""
        km = self._sum_by_stretch(self.sections.lengths_km)
        deaths = self._deaths_by_event[:, _ESTIMATE]
        return pd.DataFrame(
            {
                "event": [event.name for event in self.events],
                "frequency": [km @ event.frequency[:, _ESTIMATE] / km.sum() for event in self.events],
                "reach_m": [event.reach_m.max() for event in self.events],
                "expected_deaths": deaths,
                "share": deaths / deaths.sum() if deaths.any() else np.nan,
                "individual_risk": [each.outdoor_risk[:, _ESTIMATE].max(initial=0) for each in self.by_event],
                "most_deaths": [each.deaths.max() for each in self.by_event],
            }
        )

    @cached_property
    def windows(self) -> Windows:
        return Windows(self.sections)

    @cached_property
    def window_deaths(self) -> Array:
        """The expected deaths a year from each window."""
        return self.windows.totals(self.deaths_per_km_year * self.sections.lengths_km)

    def slide(self, criteria: Sequence[Criterion]) -> tuple[Sliding, Sliding]:
        """Set every window against the criteria: at the estimate, and at the upper limit."""
        by_block = []
        for covered, windows in self.windows.blocks():
            outcomes = []
            for event, harmed in self._each():
                yearly = event.frequency.T[[_ESTIMATE, _UPPER]].take(self.sections.stretch[covered], axis=1)
                yearly *= self.sections.lengths_km[covered]
                outcomes.append(windows.outcomes(harmed.deaths[covered], self.receptors.time_shares, yearly))
            by_block.append(against_criteria(windows, outcomes, criteria))
        estimate, upper = map(Sliding.joined, zip(*by_block, strict=True))
        return estimate, upper

    def fn(self, n: Array, start_m: float, end_m: float) -> Estimate[Array]:
        """Return the yearly frequency of `n` or more deaths from the pipe between two chainages."""
        km = km_inside(self.sections, start_m, end_m)
        inside = np.flatnonzero(km)
        curves = np.zeros((3, len(n)))
        for event, harmed in self._each():
            yearly = event.frequency[self.sections.stretch[inside]].T * km[inside]
            curves += [
                exceedance(harmed.deaths[inside], self.receptors.time_shares, row, n) for row in yearly
            ]
        return Estimate(*curves)

    def with_frequencies(self, events: Sequence[LineEvent]) -> "RouteRisk":
        """Return the risk from events that have the same effects as these, and other frequencies."""
        by_event = []
        for (old, harmed), new in zip(self._each(), events, strict=True):
            at = old.frequency[:, _ESTIMATE].argmax()
            with np.errstate(divide="ignore", invalid="ignore"):
                factors = new.frequency[at] / old.frequency[at]
                is_uniform = np.allclose(old.frequency * factors, new.frequency, rtol=1e-12, atol=0)
            if is_uniform:
                own, outdoor = harmed.own_risk * factors[_ESTIMATE], harmed.outdoor_risk * factors
                by_event.append(replace(harmed, own_risk=own, outdoor_risk=outdoor))
            else:
                by_event.append(event_consequences(self.sections, self.receptors, new))
        return replace(self, events=events, by_event=by_event)

    def _each(self) -> Iterator[tuple[LineEvent, Consequences]]:
        return zip(self.events, self.by_event, strict=True)

    @cached_property
    def _deaths_by_event(self) -> Array:
        km = self.sections.lengths_km
        return np.array(
            [self._sum_by_stretch(harmed.fatalities * km) @ event.frequency for event, harmed in self._each()]
        )

    def _sum_by_stretch(self, by_section: Array) -> Array:
        return np.bincount(self.sections.stretch, by_section, len(self.events[0].frequency)).astype(float)

    def _per_km_year(self, by_event: Sequence[Array]) -> Array:
        return self._weighted([event.frequency[:, _ESTIMATE] for event in self.events], by_event)

    def _mean_over_events(self, by_event: Sequence[Array]) -> Array:
        frequencies = np.array([event.frequency[:, _ESTIMATE] for event in self.events])
        # Where nothing ever happens, each event counts the same.
        weights = np.where(frequencies.any(axis=0), frequencies, 1)
        return self._weighted(list(weights / weights.sum(axis=0)), by_event)

    def _weighted(self, weights_by_stretch: Sequence[Array], by_event: Sequence[Array]) -> Array:
        pairs = zip(weights_by_stretch, by_event, strict=True)
        return np.asarray(sum(weights.take(self.sections.stretch) * values for weights, values in pairs))


def route_risk(
    sections: Sections, receptors: Receptors, events: Sequence[LineEvent], injuries: bool = True
) -> RouteRisk:
    """Work out the risk. There is at least one event, and each has an estimate and two limits."""
    return RouteRisk(sections, receptors, events, checked_consequences(sections, receptors, events, injuries))
