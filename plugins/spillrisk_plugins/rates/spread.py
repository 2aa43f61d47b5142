"""How far the rates of groups, such as operators, lie apart, and how fast they drift.

A group's rate is the network's times a gamma-distributed level with mean 1. From one year to the next the
level keeps a share of its distance from 1, and gains as much new variance as keeps the spread the same.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import special

from spillrisk.arrays import Array, Mask
from spillrisk.errors import check_limit

_MOST_CELLS = 200_000
_LEAST_CV, _MOST_CV = 0.01, 5.0
_COARSE, _FINE = (9, 4), (12, 6)
"""The number of spreads and of persistences that are tried, first over all and then near the best."""
MOST_POINTS = _FINE[0] * _FINE[1]
_NEGLIGIBLE = 7
_DECADE = 10


@dataclass(frozen=True)
class Panel:
    """Counts and exposures, with a row for each group and a column for each calendar year."""

    groups: "pd.Index[str]"
    first_year: int
    counts: Array
    exposures: Array

    @classmethod
    def of(cls, rows: pd.DataFrame) -> Self:
        """Add up rows with the columns group, year, count and exposure."""
        at, groups = pd.factorize(rows["group"])
        years = rows["year"].to_numpy(dtype=int)
        first, width = int(years.min()), int(np.ptp(years)) + 1
        check_limit("groups times years", len(groups) * width, _MOST_CELLS, "Check the years, or use fewer.")
        cells = at * width + years - first
        counts, exposures = (
            np.bincount(cells, rows[name], len(groups) * width).reshape(-1, width).astype(np.float64)
            for name in ("count", "exposure")
        )
        return cls(pd.Index(groups), first, counts, exposures)

    @property
    def years(self) -> int:
        return int(self.counts.shape[1])

    @property
    def concentration(self) -> float:
        """The sum of the groups' squared shares of the exposure: 1/n for n groups of one size."""
        return float(((self.exposures.sum(axis=1) / self.exposures.sum()) ** 2).sum())

    def only(self, kept: Mask) -> "Panel":
        return Panel(self.groups[kept], self.first_year, self.counts[kept], self.exposures[kept])

    def split(self, years: int) -> tuple["Panel", "Panel"]:
        """Return the first so many years, and the rest."""
        return (
            Panel(self.groups, self.first_year, self.counts[:, :years], self.exposures[:, :years]),
            Panel(self.groups, self.first_year + years, self.counts[:, years:], self.exposures[:, years:]),
        )


@dataclass(frozen=True)
class Spread:
    """The values that the spread and the drift may have, each pair with its probability."""

    cv: Array
    """The standard deviation of the groups' true rates, over their mean."""
    persistence: Array
    """The share of a group's distance from the mean that is left after a decade."""
    weight: Array
    years: int
    """The length of the record that they come from."""

    @classmethod
    def known(cls, cv: float, cv_error: float, persistence: float, years: int) -> Self:
        """Rebuild a spread from its `figures`."""
        scores = np.linspace(-3, 3, 13)
        weight = special.softmax(-(scores**2) / 2)
        return cls(cv * np.exp(cv_error * scores), np.full(len(scores), persistence), weight, years)

    def kept_after(self, years: Array) -> Array:
        """Return the share of a group's distance from the mean that is left, with a row for each pair."""
        return np.asarray(np.power.outer(self.persistence, years / _DECADE))

    def figures(self) -> tuple[float, float, float]:
        """Return the typical cv, the standard error of its logarithm, and the mean persistence."""
        logs = np.log(self.cv)
        centre = self.weight @ logs
        error = np.sqrt(self.weight @ (logs - centre) ** 2)
        return float(np.exp(centre)), float(error), float(self.weight @ self.persistence)


def fit_spread(panel: Panel) -> Spread:
    """Weigh each spread and drift by how well it predicts every group's years, one after another."""
    bounds = np.array([np.log([_LEAST_CV, _MOST_CV]), [0, 1]])
    for shape in (_COARSE, _FINE):
        steps = np.diff(bounds).ravel() / shape
        axes = [
            low + step * (np.arange(n) + 0.5) for low, step, n in zip(bounds[:, 0], steps, shape, strict=True)
        ]
        points = np.array([axis.ravel() for axis in np.meshgrid(*axes)])
        logs = _log_posterior(panel, np.exp(points[0]), points[1])
        likely = logs > logs.max() - _NEGLIGIBLE
        near = np.column_stack([points[:, likely].min(axis=1) - steps, points[:, likely].max(axis=1) + steps])
        bounds = np.clip(near, bounds[:, :1], bounds[:, 1:])
    return Spread(np.exp(points[0, likely]), points[1, likely], special.softmax(logs[likely]), panel.years)


def _log_posterior(panel: Panel, cv: Array, persistence: Array) -> Array:
    total, sizes = panel.counts.sum(), panel.exposures.sum(axis=1)
    expected = panel.exposures * total / sizes.sum()
    # The forecast is for a length of pipe. A terminal with many spills on a few km must not set its spread.
    weights = np.minimum(sizes / sizes[sizes > 0].mean(), 1)
    variance = cv**2
    # Flat in 1/(1 + cv²). It has no mass at 0, so a thin record never shows that all groups are alike.
    logs = np.log(variance / (1 + variance) ** 2)
    # The mean was fitted to the same groups, which makes a few of them look more alike than they are.
    own = (total + 0.5) * sizes / sizes.sum()
    logs -= np.log((own / (1 + np.outer(variance, own))) @ weights) / 2
    levels = yearly_levels(panel.counts, expected, variance, persistence)
    for counts, means, (shape, rate) in zip(panel.counts.T, expected.T, levels, strict=False):
        logs -= (shape * np.log1p(means / rate)) @ weights
        seen = counts > 0
        shape, count = shape[:, seen], counts[seen]
        ways = special.gammaln(shape + count) - special.gammaln(shape)
        logs += (ways - count * np.log(rate[:, seen] + means[seen])) @ weights[seen]
    return np.asarray(logs)


def yearly_levels(
    counts: Array, expected: Array, variance: Array, persistence: Array
) -> Iterator[tuple[Array, Array]]:
    """Yield the gamma shape and rate of each group's level, given the years before, up to one year ahead.

    `expected` is the count at the network's rate. What is yielded has a row for each variance.
    """
    variance, kept = variance[:, None], persistence[:, None] ** (1 / _DECADE)
    shape = rate = np.broadcast_to(1 / variance, (len(variance), len(counts)))
    yield shape, rate
    for count, mean in zip(counts.T, expected.T, strict=True):
        scale = 1 / (rate + mean)
        level = (shape + count) * scale
        level, doubt = drifted(level, level * scale, variance, kept)
        rate = level / doubt
        shape = level * rate
        yield shape, rate


def drifted(level: Array, doubt: Array, variance: Array, kept: Array) -> tuple[Array, Array]:
    """Return the mean and variance of a level that has kept this share of its distance from 1."""
    lost, left = 1 - kept, kept * level
    return left + lost, kept**2 * doubt + variance * lost * (lost + 2 * left)
