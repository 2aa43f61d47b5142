"""The forecast for one line, whose rate may differ from the network's."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from spillrisk.arrays import Array, Estimate, Mask, Numbers, Table, numbers, require, tail_of
from spillrisk.errors import InputError, check_limit, not_a_choice
from spillrisk.tables.columns import Field
from spillrisk.tables.typed import read_frame
from spillrisk_plugins.rates.roots import bisect
from spillrisk_plugins.rates.spread import Panel, Spread, drifted, fit_spread, yearly_levels

_RECORD = (
    Field("group", "text", filled=True, aliases=("operator", "operator_id")),
    Field("year", "integer", filled=True, minimum=1, maximum=9999),
    Field("count", "integer", filled=True, minimum=0, maximum=1e12),
    Field("exposure", "number", filled=True, minimum=0),
)
_MOST_FORECASTS = 2000


@dataclass(frozen=True)
class LineForecast:
    expected: Array
    lower: Array
    upper: Array
    probability: Array
    probability_lower: Array
    probability_upper: Array


@dataclass(frozen=True)
class Network:
    """The record that gives the average rate, and the spread of lines about it."""

    count: float
    exposure: float
    spread: Spread
    concentration: float = 0.0
    """As `Panel.concentration`: the average of a few groups is itself uncertain."""

    @classmethod
    def of(cls, panel: Panel, spread: Spread | None = None) -> "Network":
        return cls(
            panel.counts.sum(), panel.exposures.sum(), spread or fit_spread(panel), panel.concentration
        )

    def line(self, years: float, counts: Array | None = None, exposures: Array | None = None) -> "LineRate":
        """Return the rate of a line over the coming years, given its own record by year, if it has one."""
        # Jeffreys' prior adds half an event, as in SR_PREDICT.
        events, spread = self.count + 0.5, self.spread
        average = events / self.exposure
        of_average = 1 / events + spread.cv**2 * self.concentration
        variance = _product_variance(spread.cv**2, of_average)
        if counts is None or exposures is None:
            counts = exposures = np.zeros(0)
        *_, (shape, rate) = yearly_levels(
            counts[None], exposures[None] * average, variance, spread.persistence
        )
        ahead = np.arange(np.ceil(years), dtype=np.float64)
        levels, doubts = drifted(shape / rate, shape / rate**2, variance[:, None], spread.kept_after(ahead))
        # Good and bad years partly cancel over a life, but only as far as the record is long enough to show.
        # An error in the average never cancels.
        lasting = (of_average / variance)[:, None]
        correlations = lasting + (1 - lasting) * spread.kept_after(np.minimum(ahead, spread.years - 1))
        with_later_years = 2 * correlations.cumsum(axis=1)[:, ::-1] - 1
        relative = (doubts * with_later_years).sum(axis=1) / levels.sum(axis=1) ** 2
        return LineRate(levels.mean(axis=1) * average, relative, spread.weight)


@dataclass(frozen=True)
class LineRate:
    """What is known of a line's rate: a mixture of gamma distributions."""

    mean: Array
    variance: Array
    """Over the square of the mean."""
    weight: Array

    def times(self, factor: float, variance: float = 0.0) -> "LineRate":
        """Apply a factor. Its `variance` is over its square."""
        return LineRate(self.mean * factor, _product_variance(self.variance, variance), self.weight)

    def estimate(self, level: float) -> Estimate[float]:
        """Return the mean rate, and the range that holds the rate of this share of lines."""
        tail, shape, scale = tail_of(level), 1 / self.variance, self.mean * self.variance
        targets = np.array([[tail], [1 - tail]])
        own = np.log(np.maximum(special.gammaincinv(shape, targets) * scale, 1e-300))

        def too_small(logs: Array) -> Mask:
            below = special.gammainc(shape, np.exp(logs)[:, None] / scale) @ self.weight
            return np.asarray(below < targets.ravel())

        lower, upper = np.exp(bisect(too_small, own.min(axis=1), own.max(axis=1), 32))
        return Estimate(float(self.mean @ self.weight), float(lower), float(upper))

    def chance(self, future: Array) -> Array:
        """Return the probability of at least one event in each exposure."""
        log_none = -np.log1p(np.outer(future, self.mean * self.variance)) / self.variance
        return np.asarray(np.minimum(-np.expm1(log_none) @ self.weight, 1))

    def count_range(self, future: Array, level: float) -> Estimate[Array]:
        """Return the expected count in each exposure, and its quantiles."""
        means, tail = np.outer(future, self.mean), tail_of(level)
        expected, odds = means @ self.weight, means * self.variance
        require(
            expected < 1e9, future, "future_exposure", "small enough to expect fewer than a billion events"
        )
        targets = np.array([[1 - tail], [tail]])

        def too_small(count: Array) -> Mask:
            beyond = special.betainc(count[..., None] + 1, 1 / self.variance, odds / (1 + odds))
            return np.asarray(beyond @ self.weight > targets)

        # By Markov's inequality both quantiles lie below 2 ** halvings. Every point tried is a whole number.
        halvings = int(np.ceil(np.log2(expected.max() / tail + 2)))
        lower, upper = bisect(too_small, -1, 2.0**halvings - 1, halvings)
        return Estimate(expected, lower, upper)

    def forecast(self, future: Array, level: float) -> LineForecast:
        rate, chance = self.estimate(level), self.chance(future)
        # Near certainty, the few best lines can pull the mean chance outside the range, so it is widened.
        lower = np.minimum(-np.expm1(-rate.lower * future), chance)
        upper = np.maximum(-np.expm1(-rate.upper * future), chance)
        return LineForecast(*self.count_range(future, level), chance, lower, upper)


def line_forecast(
    record: Table,
    future_exposure: Numbers,
    group: str | None = None,
    level: float = 0.95,
    years: float | None = None,
) -> LineForecast:
    """The number of events on one line and the chance of at least one, when lines differ and rates drift.

    Each group's rate is the record's average times a gamma-distributed level, which drifts from year to
    year (an autoregressive gamma process). The spread and the drift are estimated from the record, with
    groups below the average size weighted by their size, and their uncertainty is carried through. The
    priors are flat in 1/(1 + cv²) and in the correlation over ten years, so few events give a wide range.
    A group's own record pulls the forecast toward it: recent years most, and less the further ahead.

    expected, lower and upper describe the count, and probability is the chance that it is not 0, from the
    same distribution. probability_lower and probability_upper are the range of that chance between lines.
    With no group, expected = (events + ½) × future_exposure / exposure. A trend that all groups share is
    not carried forward. Sheldon (2013), section 7, leaves this model as future work.

    Args:
        record: A table with the columns group (such as the operator), year, count and exposure. Include
            the years with no event. At least 2 groups.
        future_exposure: The exposure to forecast for, in the record's unit: length times years.
        group: The line's own group, if it has rows in the record. Blank for a line with no record.
        level: The share of counts, and of lines, that the ranges hold.
        years: How many years the future exposure lasts, from the end of the record. Blank for as many
            as the record has.

    >>> record = pd.DataFrame({"group": list("abc"), "year": 2020, "count": [2, 30, 9], "exposure": 1000})
    >>> line_forecast(record, 3000).expected.round(1)
    array([41.5])
    """
    panel = _read_record(record)
    future = numbers(future_exposure, "future_exposure", at_least=0)
    check_limit("future_exposure", len(future), _MOST_FORECASTS, "Give fewer values at a time.")
    ahead = panel.years if years is None else numbers(years, "years", above=0, at_most=1000)[0]
    if group is None:
        return Network.of(panel).line(ahead).forecast(future, level)
    at = _find_group(panel, group)
    return Network.of(panel).line(ahead, panel.counts[at], panel.exposures[at]).forecast(future, level)


def _read_record(record: pd.DataFrame) -> Panel:
    rows = read_frame(record, _RECORD, "record")
    unexposed = (rows["count"] > 0) & (rows.groupby(["group", "year"])["exposure"].transform("sum") == 0)
    if unexposed.any():
        raise InputError(
            f"record, row {unexposed.idxmax()}: it has events but no exposure. Fill that in, or delete it."
        )
    if rows.loc[rows["exposure"] > 0, "group"].nunique() < 2:
        raise InputError("record must hold at least 2 groups with exposure. For one group, use SR_PREDICT.")
    return Panel.of(rows)


def _find_group(panel: Panel, group: str) -> int:
    name = str(group).strip()
    for fits in (panel.groups == name, panel.groups.str.lower() == name.lower()):
        if fits.sum() == 1:
            return int(fits.argmax())
    raise not_a_choice("group", name, panel.groups)


def _product_variance(first: Array, second: Array | float) -> Array:
    """Return the relative variance of a product of two independent quantities, from theirs."""
    return first + second + first * second
