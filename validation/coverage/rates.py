"""Coverage of every interval of the rates plugin."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
from scipy import stats

from spillrisk import InputError, notes
from spillrisk.arrays import Array
from spillrisk_plugins import rates
from validation.rows import Coverage, holds

METHOD = """\
Rates, forecasts, ratios and proportions are summed exactly over the possible counts, and the lowest coverage
in each range is shown. The rest are simulated. Over-dispersed years are negative binomial, with a variance
of twice the mean, which is about what PHMSA's liquid counts show. Limits that assume Poisson counts fall
short on such years; the `liquid` study tests for that and warns.

SR_PREDICT's coverage is of next year's count. SR_POOL's is over all groups and repeats: true rates are drawn
from a lognormal distribution (not the gamma that it assumes), and exposures span a factor of 100. "Error" is
the mean squared error of the pooled rates over that of the raw rates, so below 1 pooling wins.
"""

_COUNTS = np.arange(1500.0)
_MEANS = {
    "0.1 to 3 expected": np.linspace(0.1, 3, 59),
    "3 to 30 expected": np.linspace(3, 30, 271),
    "30 to 1,000 expected": np.geomspace(30, 1000, 200),
}
_REPEATS = 600
_POOL_REPEATS = 80


def coverages() -> Iterator[Coverage]:
    with notes.collect():
        rows = [*_rates(), *_ratios(), *_proportions(), *_shares(), *_trends(), *_predictions(), *_pools()]
    yield from rows


def rate_coverage(method: str, mean: float) -> float:
    found = rates.rate(_COUNTS, 1, method)
    return float(stats.poisson.pmf(_COUNTS, mean) @ holds(found.lower, mean, found.upper))


def _rates() -> Iterator[Coverage]:
    for method in ("exact", "mid-p", "jeffreys", "wald"):
        rate = rates.rate(_COUNTS, 1, method)
        for case, means in _MEANS.items():
            chances, truth = stats.poisson.pmf(_COUNTS, means[:, None]), means[:, None]
            lowest = (chances * holds(rate.lower, truth, rate.upper)).sum(axis=1).min()
            yield Coverage(f"SR_RATE, {method}", case, lowest, None, method == "exact")
        held = []
        for mean in _MEANS["3 to 30 expected"][::10]:
            found = rates.forecast(_COUNTS[:100], mean, 1, method)
            held.append(
                stats.poisson.pmf(_COUNTS[:100], mean) @ holds(found.lower, -np.expm1(-1), found.upper)
            )
        yield Coverage(
            f"SR_FORECAST, {method}", "3 to 30 expected, and 1 ahead", min(held), None, method == "exact"
        )
    exact = rates.rate(_COUNTS, 1)
    uneven = stats.nbinom.pmf(_COUNTS, 300, 0.5) @ holds(exact.lower, 300, exact.upper)
    yield Coverage(
        "SR_RATE, exact, on counts that are not Poisson", "300 expected, over-dispersed", uneven, None, False
    )


def _ratios() -> Iterator[Coverage]:
    counts, bases = (grid.ravel() for grid in np.meshgrid(_COUNTS[:70], _COUNTS[1:170]))
    found, held = rates.rate_ratio(counts, 1, bases, 1), []
    for mean, base_mean in product((0.5, 1, 3, 10, 30), (3, 10, 30, 100)):
        chances = stats.poisson.pmf(counts, mean) * stats.poisson.pmf(bases, base_mean)
        held.append(chances @ holds(found.lower, mean / base_mean, found.upper) / chances.sum())
    yield Coverage("SR_RATE_RATIO", "0.5 to 30 expected, against 3 to 100", min(held), None, True)


def _proportions() -> Iterator[Coverage]:
    truth = np.linspace(0.02, 0.98, 97)[:, None]
    for method, total in product(("exact", "wald"), (10, 36, 500)):
        counts = np.arange(total + 1)
        found = rates.proportion(counts, total, method)
        lowest = (
            (stats.binom.pmf(counts, total, truth) * holds(found.lower, truth, found.upper)).sum(axis=1).min()
        )
        yield Coverage(
            f"SR_PROPORTION, {method}",
            f"{total} events, shares 0.02 to 0.98",
            lowest,
            None,
            method == "exact",
        )


def _shares() -> Iterator[Coverage]:
    truth = np.array([9, 6, 14, 4, 2, 1]) / 36
    for method, total in product(("exact", "goodman", "eschenbach-harper"), (10, 36, 500)):
        samples = np.random.default_rng(total).multinomial(total, truth, 4 * _REPEATS)
        held = [
            holds(found.lower, truth, found.upper).all()
            for found in map(partial(rates.shares, method=method), samples)
        ]
        case = f"{total} events of 6 causes, all at once"
        yield Coverage(f"SR_SHARES, {method}", case, float(np.mean(held)), len(held), method == "exact")


def _yearly_counts(means: Array, over_dispersed: bool) -> Array:
    random, shape = np.random.default_rng(len(means)), (_REPEATS, len(means))
    drawn = random.negative_binomial(means, 0.5, shape) if over_dispersed else random.poisson(means, shape)
    return drawn.astype(float)


def _yearly_cases() -> Iterator[tuple[int, int, bool, str]]:
    for (years, mean), uneven in product(((5, 3), (5, 300), (15, 1), (15, 70)), (False, True)):
        yield (
            years,
            mean,
            uneven,
            f"{years} years of {mean} expected, {'over-dispersed' if uneven else 'Poisson'}",
        )


def _trends() -> Iterator[Coverage]:
    for method, (length, mean, uneven, case) in product(("quasi-poisson", "poisson"), _yearly_cases()):
        years, held = np.arange(length), []
        for counts in _yearly_counts(mean * 0.97 ** (years - years.mean()), uneven):
            try:
                found = rates.trend(2000 + years, counts, 1, method=method)
            except InputError:  # No interval is offered for this sample.
                continue
            held.append(found.lower <= 0.97 <= found.upper)
        yield Coverage(f"SR_TREND, {method}", case, float(np.mean(held)), len(held), method != "poisson")


def _predictions() -> Iterator[Coverage]:
    for method, (length, mean, uneven, case) in product(("quasi-poisson", "poisson"), _yearly_cases()):
        past = _yearly_counts(np.full(length, mean), uneven)
        ranges = [rates.predict(counts, 1, 1, method=method) for counts in past]
        lower, upper = np.array([(found.lower[0], found.upper[0]) for found in ranges]).T
        coming = stats.nbinom(mean, 0.5) if uneven else stats.poisson(mean)
        held = (coming.cdf(upper) - coming.cdf(lower - 1)).mean()
        yield Coverage(f"SR_PREDICT, {method}", case, held, _REPEATS, method != "poisson")


def pooling_trial(groups: int, typical_count: float, sigma: float, repeats: int) -> tuple[float, float]:
    """Return SR_POOL's coverage, and its mean squared error over that of the raw rates."""
    random, exposures = np.random.default_rng(groups), typical_count * np.geomspace(0.1, 10, groups)
    held, errors = [], []
    for truth in random.lognormal(0, sigma, (repeats, groups)):
        found = rates.pool(random.poisson(truth * exposures), exposures)
        held.append(holds(found.lower, truth, found.upper))
        errors.append([(found.rate - truth) ** 2, (found.raw_rate - truth) ** 2])
    pooled, raw = np.mean(errors, axis=(0, 2))
    return float(np.mean(held)), float(pooled / raw)


def _pools() -> Iterator[Coverage]:
    for (groups, count), sigma in product(((5, 3), (5, 100), (40, 2), (200, 0.5)), (0, 0.3, 0.8)):
        repeats = _POOL_REPEATS * (3 if groups < 10 else 1)
        held, error = pooling_trial(groups, count, sigma, repeats)
        case = f"{groups} groups of about {count:g} events, σ of ln(rate) {sigma:g}; error {error:.2f}"
        yield Coverage("SR_POOL", case, held, repeats, True)
