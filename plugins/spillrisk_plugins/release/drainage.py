"""What drains from a line by gravity, for a break at any place. It is exact, and linear in the points.

Pipe drains to a break if nothing between the two stands higher than that pipe, and no valve between them is
closed. So each piece of pipe drains over one unbroken reach of the line, which one pass finds. The volume at
every break is then a running sum, for any set of valves. The line is vented, nothing siphons, and the liquid
does not boil.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spillrisk import units
from spillrisk.arrays import Array, Mask
from spillrisk_plugins.release.profile import Profile, rounded

Indices = NDArray[np.intp]


def bore_area_m2(diameter_mm: units.Amount) -> units.Amount:
    return math.pi / 4 * (diameter_mm / 1000) ** 2


@dataclass(frozen=True)
class Valves:
    at_m: Array
    one_way: Array
    """0 for a valve that closes. A check valve lets liquid pass toward higher (1) or lower (-1) chainage."""
    passes_m3: Array
    """The most that can drain through it before it is closed."""

    @classmethod
    def closed(cls, at_m: ArrayLike) -> Self:
        at = np.atleast_1d(np.asarray(at_m, dtype=np.float64))
        return cls(at, np.zeros(len(at)), np.zeros(len(at)))

    def __add__(self, other: "Valves") -> "Valves":
        return Valves(*map(np.append, vars(self).values(), vars(other).values()))


class Sides(NamedTuple):
    """The volume that drains to a break just before, and just after, each point. They differ at valves."""

    before: Array
    after: Array

    @property
    def larger(self) -> Array:
        return np.maximum(self.before, self.after)


class Reaches(NamedTuple):
    """Pieces of pipe, and the part of the line to which the middle of each one drains."""

    leg: Indices
    volume_m3: Array
    from_m: Array
    to_m: Array


class Drainage:
    """A full line on a profile. Every break and valve must be at one of the profile's points."""

    def __init__(self, profile: Profile, area_m2: Array | float) -> None:
        """`area_m2` is the bore's, for the whole line or for each leg between two points."""
        self.profile = profile
        chainage, height = profile.chainage_m, profile.elevation_m
        area = np.broadcast_to(area_m2, len(chainage) - 1)
        self._backward = _Pieces.of(chainage, height, area)
        self._forward = _Pieces.of(-chainage[::-1], height[::-1], area[::-1])

    def index(self, chainage_m: ArrayLike) -> Indices:
        points = self.profile.chainage_m
        return np.asarray(np.searchsorted(points, rounded(chainage_m)).clip(0, len(points) - 1))

    def drained(self, valves: Valves) -> Sides:
        """Return the m³ that drain to each point. On each side, the valve that lets least through decides."""
        ahead, behind = np.full((2, 2, len(self.profile.chainage_m)), np.inf)
        for passes in np.union1d(0, valves.passes_m3[np.isfinite(valves.passes_m3)]):
            stops_backward, stops_forward = self._stops(valves, passes)
            ahead = np.minimum(ahead, self._backward.drained(stops_backward) + passes)
            behind = np.minimum(behind, self._forward.drained(stops_forward[::-1])[::-1, ::-1] + passes)
        return Sides(*(ahead + behind))

    def reaches(self, valves: Valves) -> Reaches:
        """Return where each piece drains to, counting only the valves that let nothing through."""
        stops_backward, stops_forward = self._stops(valves, 0.0)
        back, forward = self._backward, self._forward
        return Reaches(
            np.append(back.leg, len(stops_forward) - 2 - forward.leg),
            np.append(back.volume_m3, forward.volume_m3),
            np.append(back.reach_within(stops_backward), -forward.middle_m),
            np.append(back.middle_m, -forward.reach_within(stops_forward[::-1])),
        )

    def _stops(self, valves: Valves, passes_m3: float) -> tuple[Mask, Mask]:
        """Return the points that stop liquid on its way to lower chainage, and on its way to higher."""
        at, in_time = self.index(valves.at_m), valves.passes_m3 <= passes_m3
        backward, forward = np.zeros((2, len(self.profile.chainage_m)), dtype=bool)
        backward[at[in_time & (valves.one_way >= 0)]] = True
        forward[at[in_time & (valves.one_way <= 0)]] = True
        return backward, forward


@dataclass(frozen=True)
class _Pieces:
    """The pipe that can drain toward lower chainage, cut wherever the crest that stops it changes."""

    chainage_m: Array
    leg: Indices
    first_point: Indices
    """A piece drains to every point from this one to the start of its own leg."""
    volume_m3: Array
    middle_m: Array
    reach_m: Array
    """How far back its middle drains."""

    @classmethod
    def of(cls, chainage: Array, height: Array, area: Array) -> Self:
        leg, crest = _crests(height)
        run, rise = np.diff(chainage), np.diff(height)
        # A piece holds the heights from the top of the piece before it to its own crest.
        top = np.minimum(np.append(height, np.inf)[crest], height[leg + 1])
        bottom = np.where(np.diff(leg, prepend=-1) > 0, height[leg], np.roll(top, 1))
        middle, is_level = (bottom + top) / 2, rise[leg] == 0
        with np.errstate(divide="ignore", invalid="ignore"):
            share = np.where(is_level, 1, (top - bottom) / rise[leg])
            along = np.where(is_level, 0.5, (middle - height[leg]) / rise[leg])
            down_from_crest = (middle - height[crest]) / rise[crest] * run[crest]
        reach = np.where(crest < 0, chainage[0], chainage[crest] + down_from_crest)
        return cls(
            chainage, leg, crest + 1, share * run[leg] * area[leg], chainage[leg] + along * run[leg], reach
        )

    def drained(self, stops: Mask) -> Array:
        """Return two rows: what drains back to a break just before, and just after, each point."""
        first = np.maximum(self.first_point, self._last_stop(stops))
        starts, ends = (np.bincount(at, self.volume_m3, len(stops)) for at in (first, self.leg + 1))
        # Where no piece arrives, the running sum would leave a rounding error in place of 0.
        arriving = np.bincount(first, minlength=len(stops)) - np.bincount(self.leg + 1, minlength=len(stops))
        after = np.where(np.cumsum(arriving) > 0, np.cumsum(starts - ends).clip(0), 0.0)
        return np.array([np.where(stops, 0, after), after])

    def reach_within(self, stops: Mask) -> Array:
        return np.asarray(np.maximum(self.reach_m, self.chainage_m[self._last_stop(stops)]))

    def _last_stop(self, stops: Mask) -> Indices:
        return np.asarray(np.maximum.accumulate(np.arange(len(stops)) * stops)[self.leg])


def _crests(height: Array) -> tuple[Indices, Indices]:
    """Return each piece's leg, and the nearest point behind it that is higher than the piece, or -1."""
    heights = [*height.tolist(), math.inf]
    higher = [-1]
    legs, crests = [], []
    for leg, (start, end) in enumerate(pairwise(heights[:-1])):
        if end < start:
            higher.append(leg)
            continue
        while heights[higher[-1]] <= end:
            legs.append(leg)
            crests.append(higher.pop())
        legs.append(leg)
        crests.append(higher[-1])
    return np.array(legs, dtype=np.intp), np.array(crests, dtype=np.intp)
