"""F-N curves: of one length of line, and of a window that slides along the route.

A curve gives the yearly frequency of N or more deaths. An outcome is one event, in one section, in one part
of the time; it has a number of deaths and a frequency. The curve adds up the outcomes that kill N or more.
"""

from collections.abc import Iterable, Iterator
from copy import copy
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from spillrisk.arrays import Array
from spillrisk_plugins.geometry.sections import Indices, Sections

# Ten deaths that add up to 9.999999999999998 are ten.
_ROUNDING = 1 + 1e-9
_SAME_PLACE_M = 1e-6
SLIDE_M = 25
_WINDOWS_AT_ONCE = 4000


def exceedance(deaths: Array, time_shares: Array, yearly: Array, n: Array) -> Array:
    """Return the frequency of `n` or more deaths from one event.

    `deaths` has a row for each section and a column for each of `time_shares`. `yearly` is how often the
    event happens in each section.
    """
    order = np.argsort(deaths, axis=None)
    rising_deaths = deaths.ravel()[order] * _ROUNDING
    frequencies = np.outer(yearly, time_shares).ravel()[order]
    at_least_as_bad = np.append(frequencies[::-1].cumsum()[::-1], 0)
    return at_least_as_bad[np.searchsorted(rising_deaths, n)]


def whole_deaths(deaths: Array) -> Array:
    """Round down to whole numbers, and from 1,000 to three digits, so that there are few different values."""
    whole = deaths * _ROUNDING
    np.floor(whole, out=whole)
    large = whole >= 1000
    unit = 10 ** (np.floor(np.log10(whole[large])) - 2)
    whole[large] = whole[large] // unit * unit
    return whole


def km_inside(sections: Sections, start_m: float, end_m: float) -> Array:
    """Return how much of each section lies between two chainages."""
    return np.diff(sections.edges.clip(start_m, end_m)) / 1000


class Outcomes(NamedTuple):
    """Outcomes that kill somebody, gathered by the cells of some Windows."""

    deaths: Array
    """Whole numbers."""
    cells: Indices
    frequencies: Array
    """A column for each outcome; a row for each estimate of its frequency."""


class Windows:
    """Every length of `length_m` along each part of the route, 25 m apart. A shorter part is one window.

    Windows overlap, so no window is added up by itself. Sections are gathered into cells, which are the
    runs of sections that no window's end divides. A window's total is the running total over the cells at
    its end, less that at its start.
    """

    def __init__(self, sections: Sections, length_m: float = 1000) -> None:
        by_part = [_window_ends(first, last, length_m) for first, last in pairwise(sections.part_edges)]
        self._lay_over(sections.edges, *np.hstack(by_part))

    def _lay_over(self, edges: Array, starts: Array, ends: Array) -> None:
        self._edges, self.starts, self.ends = edges, starts, ends
        cell_edges = _edges_around(edges, np.append(starts, ends))
        self._cell_count = len(cell_edges) - 1
        self._cell_of_section = np.arange(self._cell_count).repeat(np.diff(cell_edges))
        # An end may lie inside a cell: position 7.25 is a quarter of the way through cell 7.
        positions = np.interp([starts, ends], edges[cell_edges], np.arange(len(cell_edges)))
        self._cells_before_ends = positions.astype(np.intp)
        self._share_of_cell = positions % 1 if (positions % 1).any() else None

    def blocks(self) -> Iterator[tuple[slice, Self]]:
        """Yield the windows a few thousand at a time, each lot with the sections that it covers.

        A long route then needs little memory.
        """
        for first in range(0, len(self.starts), _WINDOWS_AT_ONCE):
            starts, ends = (each[first : first + _WINDOWS_AT_ONCE] for each in (self.starts, self.ends))
            low, *_, high = _edges_around(self._edges, np.array([starts[0], ends[-1]]))
            block = copy(self)
            block._lay_over(self._edges[low : high + 1], starts, ends)
            yield slice(low, high), block

    def totals(self, by_section: Array) -> Array:
        """Add up, for each window, an amount that is spread evenly over each section."""
        by_cell = np.bincount(self._cell_of_section, by_section, self._cell_count).astype(float)
        return np.asarray(self._totals_of_cells(by_cell[None])[0])

    def curves(
        self, deaths: Array, time_shares: Array, yearly: Array, also: Array
    ) -> Iterator[tuple[float, Array]]:
        """Return `summed_curves` for one event. The arguments are those of `outcomes`."""
        return self.summed_curves([self.outcomes(deaths, time_shares, yearly)], also)

    def outcomes(self, deaths: Array, time_shares: Array, yearly: Array) -> Outcomes:
        """Gather the outcomes of one event.

        `deaths` has a row for each section and a column for each of `time_shares`. `yearly` is how often the
        event happens in each section, with a row for each estimate.
        """
        starts_cell = np.diff(self._cell_of_section, prepend=-1) != 0
        by_time = []
        for deaths_then, time_share in zip(deaths.T, time_shares, strict=True):
            whole = whole_deaths(deaths_then)
            # Neighbours in one cell that kill the same number are one outcome, which leaves far less to sort.
            starts_outcome = starts_cell.copy()
            starts_outcome[1:] |= whole[1:] != whole[:-1]
            firsts = np.flatnonzero(starts_outcome)
            frequencies = np.add.reduceat(yearly, firsts, axis=1) * time_share
            fatal = whole[firsts] >= 1
            kept = firsts[fatal]
            by_time.append(Outcomes(whole[kept], self._cell_of_section[kept], frequencies[:, fatal]))
        return _joined(by_time)

    def summed_curves(self, by_event: Iterable[Outcomes], also: Array) -> Iterator[tuple[float, Array]]:
        """Yield n and each window's frequency of n or more deaths, from the largest n down.

        The n are the whole numbers at which some curve steps, and `also`. The frequencies have a row for
        each estimate.
        """
        outcomes = _joined(by_event)
        order = np.argsort(outcomes.deaths)
        rising_deaths = outcomes.deaths[order]
        by_cell = np.zeros((len(outcomes.frequencies), self._cell_count))
        added_from = len(order)
        for n in np.union1d(rising_deaths[np.diff(rising_deaths, prepend=0) > 0], also)[::-1]:
            # The curve at n is the curve at the n before, and the outcomes between the two.
            first = int(np.searchsorted(rising_deaths, n))
            new, added_from = order[first:added_from], first
            for total, frequencies in zip(by_cell, outcomes.frequencies, strict=True):
                np.add.at(total, outcomes.cells[new], frequencies[new])
            yield float(n), self._totals_of_cells(by_cell)

    def _totals_of_cells(self, by_cell: Array) -> Array:
        """`by_cell` has a row for each estimate, and so has the result."""
        running = np.zeros((len(by_cell), self._cell_count + 1))
        by_cell.cumsum(axis=1, out=running[:, 1:])
        at_ends = running.take(self._cells_before_ends, axis=1)
        if self._share_of_cell is not None:
            at_ends += by_cell.take(self._cells_before_ends, axis=1, mode="clip") * self._share_of_cell
        return np.asarray(at_ends[:, 1] - at_ends[:, 0])


def _window_ends(first_m: float, last_m: float, length_m: float) -> Array:
    """Return a row of starts and a row of ends. The last window ends where the part does."""
    last_start = max(last_m - length_m, first_m)
    starts = np.append(np.arange(first_m, last_start - _SAME_PLACE_M, SLIDE_M), last_start)
    return np.array([starts, np.minimum(starts + length_m, last_m)])


def _edges_around(edges: Array, places: Array) -> Indices:
    """Return the numbers of the edges that are at, or next to, any of the places."""
    at_or_before = np.searchsorted(edges, places, "right") - 1
    at_or_after = np.searchsorted(edges, places, "left")
    return np.unique(np.append(at_or_before, at_or_after).clip(0, len(edges) - 1))


def _joined(several: Iterable[Outcomes]) -> Outcomes:
    deaths, cells, frequencies = zip(*several, strict=True)
    return Outcomes(np.concatenate(deaths), np.concatenate(cells), np.hstack(frequencies))
