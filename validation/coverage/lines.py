"""Coverage of the forecast for one line, and of the rate factors."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

from spillrisk.arrays import Array
from spillrisk_plugins.rates.factors import over_average
from spillrisk_plugins.rates.lines import Network
from spillrisk_plugins.rates.spread import Panel
from validation.rows import Coverage, holds

METHOD = """\
Groups whose sizes span a factor of 30 are followed for 8 years, and SR_LINE_FORECAST predicts the next 8.
Their true rates are lognormal (not the gamma that it assumes), and keep 60% of their distance from the mean
over a decade. "Count" is the range of the number of events, for a new line of the middle size or for the
groups with their own record. "Chance" is the range between lines, against a new line's true chance.
SR_RATE_FACTORS is summed exactly; over a base class its limits are SR_RATE_RATIO's.
"""

_YEARS, _REPEATS, _NEW_LINES, _OWN_LINES = 8, 200, 200, 4
_KEPT = 0.6**0.1
_CASES = ((5, 0.1, 0.7), (5, 20, 0.7), (40, 0.03, 0.7), (40, 5, 0.1), (40, 5, 0.7))
"""Groups, the middle group's yearly events, and the standard deviation of ln(rate)."""


def coverages() -> Iterator[Coverage]:
    for groups, events, sigma in _CASES:
        case = f"{groups} groups of about {events:g} events a year, σ of ln(rate) {sigma:g}"
        names = ("count, new line", "chance, new line", "count, own record")
        for name, held in zip(names, line_trial(groups, events, sigma, _REPEATS), strict=True):
            yield Coverage(f"SR_LINE_FORECAST, {name}", case, held, _REPEATS, True)
    yield Coverage(
        "SR_RATE_FACTORS, over the average", "3 to 300 events, factors 0.3 to 3", _factors(), None, True
    )


def _levels(random: np.random.Generator, lines: int, years: int, sigma: float) -> Array:
    logs = [random.normal(size=lines)]
    for _ in range(years - 1):
        logs.append(_KEPT * logs[-1] + np.sqrt(1 - _KEPT**2) * random.normal(size=lines))
    return np.exp(sigma * np.transpose(logs) - sigma**2 / 2)


def line_trial(groups: int, events: float, sigma: float, repeats: int) -> list[float]:
    random, held = np.random.default_rng(groups), []
    exposures = events * np.geomspace(30**-0.5, 30**0.5, groups)[:, None] * np.ones(2 * _YEARS)
    future = np.array([events * _YEARS])
    for _ in range(repeats):
        counts = random.poisson(exposures * _levels(random, groups, 2 * _YEARS, sigma)).astype(float)
        past, later = Panel(pd.Index(range(groups)), 1, counts, exposures).split(_YEARS)
        network, true = Network.of(past), _levels(random, _NEW_LINES, _YEARS, sigma).mean(axis=1)
        line = network.line(_YEARS)
        count, rate, own = line.count_range(future, 0.95), line.estimate(0.95), []
        for at in random.choice(groups, _OWN_LINES, replace=False):
            found = network.line(_YEARS, past.counts[at], past.exposures[at])
            _, lower, upper = found.count_range(later.exposures[at].sum(keepdims=True), 0.95)
            own.append(holds(lower, later.counts[at].sum(), upper))
        new = holds(count.lower, random.poisson(true * future), count.upper)
        held.append([new.mean(), holds(rate.lower, true, rate.upper).mean(), np.mean(own)])
    return np.mean(held, axis=0).tolist()


def _factors() -> float:
    """The class has a fifth of the exposure."""
    held = []
    for total, factor in product((3, 30, 300), (0.3, 1, 3)):
        counts = np.arange(total + 1.0)
        found = [over_average(np.array([n, total - n]), np.array([1.0, 4.0]), 0, 0.95) for n in counts]
        inside = [each.lower[0] <= factor <= each.upper[0] for each in found]
        held.append(stats.binom.pmf(counts, total, factor / 5) @ inside)
    return float(min(held))
