"""The observed sizes, with a generalised Pareto tail in place of the largest few."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from spillrisk.arrays import Array, numbers
from spillrisk.errors import InputError
from spillrisk.units import SAME_SIZE
from spillrisk_plugins.sizes.estimation.optimiser import Rows
from spillrisk_plugins.sizes.estimation.pareto_tail import fit_tail
from spillrisk_plugins.sizes.models import Distribution, Steps

OBSERVED_WITH_TAIL = "observed with tail"
FEWEST_FOR_TAIL = 50
_FEWEST_IN_TAIL = 10
_FEWEST_DIFFERENT_IN_TAIL = 5


@dataclass(frozen=True)
class StepsWithTail(Steps):
    """Steps whose weight above the last size is spread out by a generalised Pareto distribution."""

    shape: Array
    scale: Array

    def __getitem__(self, rows: slice | Rows) -> "StepsWithTail":
        return StepsWithTail(self.sizes, self.above[rows], self.shape[rows], self.scale[rows])

    @np.errstate(all="ignore")
    def sf(self, size: Array) -> Array:
        exceed, in_tail = super().sf(size), size > self.sizes[-1]
        excess = (size[in_tail] - self.sizes[-1]) / self.scale[:, None]
        shape = np.where(self.shape == 0, 1e-100, self.shape)[:, None]
        exceed[:, in_tail] *= np.exp(-np.log1p(np.maximum(shape * excess, -1)) / shape)
        return exceed

    @np.errstate(all="ignore")
    def quantile(self, probability: Array) -> Array:
        share_of_tail = (1 - probability) / self.above[:, -1:]
        excess = -special.boxcox(np.minimum(share_of_tail, 1), -self.shape[:, None]) * self.scale[:, None]
        return np.where(share_of_tail < 1, self.sizes[-1] + excess, self._step_quantile(probability))

    def _step_quantile(self, probability: Array) -> Array:
        return np.asarray(np.minimum(super().quantile(probability), self.sizes[-1]))


class ObservedWithTail(Distribution):
    """Up to `start`, each observed size is as likely as the others. Above it, the fitted tail takes over.

    >>> model = ObservedWithTail(np.arange(1, 101))
    >>> model.start, model.sf(50)
    (90.0, array([0.5]))
    """

    def __init__(self, sizes: ArrayLike) -> None:
        self.sizes = np.sort(numbers(sizes, "sizes", at_least=0))
        if (start := tail_start(self.sizes)) is None:
            raise InputError(
                f"sizes: a fitted tail needs at least {FEWEST_FOR_TAIL} sizes, and "
                f"{_FEWEST_DIFFERENT_IN_TAIL} different ones among the largest. There are "
                f"{len(self.sizes):,}, of which {len(np.unique(self.sizes)):,} differ. Fit a family instead."
            )
        self.start = start
        self.excess = self.sizes[self.sizes > start] - start
        self.shape, self.scale = fit_tail(self.excess)

    @property
    def body(self) -> Array:
        """The sizes that are kept as they were observed."""
        return self.sizes[: -len(self.excess)]

    @cached_property
    def batch(self) -> StepsWithTail:
        distinct, counts = np.unique(self.body, return_counts=True)
        above = 1 - np.append(0, np.cumsum(counts)) / len(self.sizes)
        return StepsWithTail(distinct, above[None], np.array([self.shape]), np.array([self.scale]))

    def mean(self) -> float:
        """Return the mean size, which is infinite if the tail's shape is 1 or more."""
        if self.shape >= 1:
            return math.inf
        in_tail = len(self.excess) * (self.start + self.scale / (1 - self.shape))
        return float((self.body.sum() + in_tail) / len(self.sizes))


def tail_start(sizes: Array) -> float | None:
    """Return the size that about √n of the sorted sizes exceed, or None if they are too few for a tail."""
    if len(sizes) < FEWEST_FOR_TAIL:
        return None
    # The last of each run of equal sizes. A conversion of units leaves equal sizes a rounding error apart.
    ends = np.flatnonzero(sizes[1:] > sizes[:-1] * (1 + SAME_SIZE))
    enough = len(sizes) - 1 - ends >= max(math.sqrt(len(sizes)), _FEWEST_IN_TAIL)
    enough &= np.arange(len(ends), 0, -1) >= _FEWEST_DIFFERENT_IN_TAIL
    return float(sizes[ends[enough][-1]]) if enough.any() else None
