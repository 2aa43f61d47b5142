"""Cut a line into short sections."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from spillrisk.arrays import Array, numbers
from spillrisk.errors import check_limit
from spillrisk_plugins.geometry.route import Route

MOST_SECTIONS = 10_000_000
_MIDDLES_AT_ONCE = 200_000

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Sections:
    """A rupture is taken to be at the middle of its section. A stretch is a run of sections of like pipe."""

    route: Route
    edges: Array
    """Chainages: one more than there are sections."""
    stretch: Indices

    @classmethod
    def cut(cls, route: Route, step_m: float, stretch_edges: Array | None = None) -> "Sections":
        """Cut every `step_m`, between the route's parts, and at the edges of the stretches.

        The first and last of `stretch_edges` bound the length that is cut.
        """
        step = numbers(step_m, "step_m", above=0)[0]
        bounds = np.array([route.start_m, route.end_m]) if stretch_edges is None else stretch_edges
        count = (bounds[-1] - bounds[0]) / step
        less = "choose a pipeline with --where" if route.breaks else "split the route"
        check_limit("The route's length over step_m", count, MOST_SECTIONS, f"Raise step_m, or {less}.")
        steps = bounds[0] + step * np.arange(np.ceil(count - 1e-6))
        breaks = np.union1d(bounds, route.part_edges.clip(bounds[0], bounds[-1]))
        breaks = breaks[~np.isin(breaks, steps[np.searchsorted(steps, breaks, side="right") - 1])]
        edges = np.insert(steps, np.searchsorted(steps, breaks), breaks)
        return cls(route, edges, np.searchsorted(bounds, edges[:-1], side="right") - 1)

    @property
    def chainages(self) -> Array:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @cached_property
    def lengths_km(self) -> Array:
        return np.diff(self.edges) / 1000

    @cached_property
    def middles(self) -> Array:
        chainages = self.chainages
        middles = np.empty((len(chainages), 2))
        for start in range(0, len(chainages), _MIDDLES_AT_ONCE):
            some = slice(start, start + _MIDDLES_AT_ONCE)
            middles[some] = self.route.at(chainages[some])
        return middles

    @cached_property
    def step_m(self) -> float:
        """The length of the longest section."""
        return float(self.lengths_km.max() * 1000)

    @cached_property
    def part_edges(self) -> Array:
        """The chainages of the two ends, and of each edge between two parts of the route."""
        return np.unique(self.route.part_edges.clip(self.edges[0], self.edges[-1]))

    @cached_property
    def runs(self) -> list[slice]:
        """The runs of sections that lie in one stretch and one part."""
        stretch_starts = np.flatnonzero(np.diff(self.stretch)) + 1
        bounds = np.union1d(stretch_starts, np.searchsorted(self.edges, self.part_edges))
        return [slice(first, end) for first, end in pairwise(bounds.tolist())]


def merged(starts: Array, ends: Array) -> tuple[Indices, Array, Array]:
    """Join intervals that touch or overlap. Return the group of each, then each group's start and end."""
    order = np.argsort(starts, kind="stable")
    furthest = np.maximum.accumulate(ends[order])
    opens = starts[order] > np.append(-np.inf, furthest[:-1])
    group = np.empty(len(starts), dtype=np.intp)
    group[order] = opens.cumsum() - 1
    return group, starts[order][opens], furthest[np.roll(opens, -1)]
