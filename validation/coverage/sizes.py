"""How often the limits on sizes, the largest spill and the total hold the true value."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np
from scipy import stats

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk_plugins import sizes
from validation.rows import Coverage, holds

METHOD = """\
Samples are simulated from a known model, stratified by the mean and spread of ln(size), and fitted in the
model's family. A sample whose fit is refused gives no limits, and is not counted. The curve is checked at the
sizes that 50%, 10% and 1% of spills exceed, and those sizes also end the three classes. Each row gives the
lowest coverage among its quantities, so chance alone puts an exact method a little under 95%. For the largest
spill and the total, the count is simulated too, and the future exposure is a third of the past. Their sizes
are those of the spills counted, or a separate sample where `n` is given.

The observed sizes with a tail are tried on models that have no Pareto tail, and on one that has. Their curve
is checked within the record, at the sizes that 10% of spills and 3 of the n exceed, and beyond it, at the
sizes that one record in 10 and one in 100 would reach.
"""

TEXAS = "lognormal(mu=3.6, sigma=1.44)"
TRUNCATED = "lognormal(mu=4.8, sigma=2.9, threshold=50)"
SHIFTED = "weibull(shape=0.44, scale=1391, shift=49.5)"
HEAVY = "lognormal(mu=0, sigma=2.9)"
EDGES = np.array([9.5, 49.5, 99.5, 499.5])
OBSERVED, WITH_TAIL, GROUPED, FITTED = "observed", "observed with tail", "grouped", "fitted"

# Model, source, n, method.
FITS = [
    (TEXAS, FITTED, 5, "calibrated"),
    (TEXAS, FITTED, 18, "calibrated"),
    (TEXAS, FITTED, 300, "calibrated"),
    (SHIFTED, FITTED, 10, "calibrated"),
    ("lognormal(mu=2, sigma=1.5, threshold=50)", FITTED, 10, "calibrated"),
    ("weibull(shape=0.3, scale=230, threshold=50)", FITTED, 18, "calibrated"),
    ("gamma(shape=0.45, scale=6800)", FITTED, 10, "calibrated"),
    ("exponential(scale=145)", FITTED, 5, "calibrated"),
    ("pareto(shape=0.8, scale=50, threshold=50)", FITTED, 10, "calibrated"),
    (TEXAS, GROUPED, 40, "calibrated"),
    (TEXAS, OBSERVED, 18, "calibrated"),
    (TEXAS, FITTED, 18, "percentile"),
    (TEXAS, FITTED, 100, "percentile"),
    (TEXAS, OBSERVED, 18, "percentile"),
]
# Model, source, expected count, n, repeats.
TOTALS = [
    (TEXAS, FITTED, 9, None, 200),
    (TEXAS, FITTED, 3, 100, 60),
    (TRUNCATED, FITTED, 36, None, 200),
    (TEXAS, OBSERVED, 20, None, 40),
    (HEAVY, WITH_TAIL, 100, None, 200),
]
# Model, n.
TAILS = [
    (HEAVY, 50),
    (HEAVY, 2000),
    ("lognormal(mu=3, sigma=0.8)", 100),
    ("weibull(shape=0.44, scale=1391)", 300),
    ("weibull(shape=1.5, scale=10)", 50),
    ("pareto(shape=0.8, scale=50)", 300),
]


def coverages() -> Iterator[Coverage]:
    for case in FITS:
        yield from of_fit(*case)
    for case in TAILS:
        yield from of_tail(*case)
    for case in TOTALS:
        yield from of_totals(*case)


def of_fit(text, source, n, method, side=22):
    model = sizes.parse_model(text)
    points = model.quantile([0.5, 0.9, 0.99])
    starts = np.append(0, points[:-1])
    parameters = np.array(list(model.parameters.values()))
    random = np.random.default_rng(1)

    def trial(values):
        drawn = _uncertainty(model, source, values, method, random)
        held = {
            "curve": _holds(drawn.sf(points), model.sf(points)),
            "class": _holds(drawn.between(starts, points), model.sf(starts) - model.sf(points)),
        }
        if source != OBSERVED:
            held["parameters"] = _holds(drawn.parameters(), parameters)
        return held

    samples = _stratified(model, n, side, random)
    yield from _rows(trial, samples, f"SR_BOOTSTRAP, {method}", f"{text}, {source}, n = {n}", method)


def of_tail(text, n, repeats=1000):
    model, random = sizes.parse_model(text), np.random.default_rng(1)
    shares = {"within the record": np.array([0.1, 3 / n]), "beyond the record": np.array([0.1, 0.01]) / n}

    def trial(values):
        drawn = sizes.uncertainty(sizes.ObservedWithTail(values), resamples=199, seed=random.integers(2**31))
        return {name: _holds(drawn.sf(model.quantile(1 - share)), share) for name, share in shares.items()}

    samples = model.quantile(random.random(repeats * n)).reshape(repeats, n)
    yield from _rows(
        trial, samples, "SR_BOOTSTRAP, calibrated", f"{text}, {WITH_TAIL}, n = {n}", "calibrated"
    )


def of_totals(text, source, expected, n, repeats):
    model, random = sizes.parse_model(text), np.random.default_rng(1)
    future = expected / 3
    points = sizes.total_quantile(future, model, [0.7, 0.95])
    truths = {
        "largest spill": (sizes.largest_band, sizes.largest(future, model, points).exceed),
        "total": (sizes.total_band, sizes.total(future, model, points).exceed),
    }

    def trial(count):
        drawn = _uncertainty(model, source, model.quantile(random.random(n or count)), "calibrated", random)
        return {name: _holds(band(drawn, count, 3, 1, points), true) for name, (band, true) in truths.items()}

    case = f"{text}, {source}, {expected} spills expected" + (f", n = {n}" if n else "")
    counts = stats.poisson.ppf((np.arange(repeats) + random.random(repeats)) / repeats, expected).astype(int)
    yield from _rows(trial, counts[counts >= (0 if n else 3)], "Bands, calibrated", case, "calibrated")


def _stratified(model, n, side, random):
    """Return side² samples: one from each equally likely cell of the mean and spread of ln(size)."""
    samples = model.quantile(random.random(side**2 * 8 * n)).reshape(-1, n)
    samples = samples[np.log(samples - model.shift).mean(axis=1).argsort()].reshape(side, -1, n)
    order = np.log(samples - model.shift).std(axis=2).argsort(axis=1).reshape(side, side, -1)
    chosen = np.take_along_axis(order, random.integers(8, size=(side, side, 1)), axis=2)[:, :, 0]
    return np.take_along_axis(samples, chosen[:, :, None], axis=1).reshape(-1, n)


def _uncertainty(model, source, values, method, random):
    draw = partial(sizes.uncertainty, method=method, resamples=999, seed=int(random.integers(2**31)))
    if source == OBSERVED:
        return draw(sizes.Observed(values))
    if source == WITH_TAIL:
        return draw(sizes.ObservedWithTail(values))
    if source == GROUPED:
        data = sizes.classes_of(EDGES, np.bincount(np.searchsorted(EDGES, values), minlength=len(EDGES) + 1))
    else:
        data = sizes.sample_of(values, model.threshold, model.shift)
    return draw(sizes.fit(data, model.family.name))


def _holds(limits, truth):
    return holds(limits.lower, truth, limits.upper)


def _rows(trial, inputs, interval, case, method):
    trials = []
    with notes.collect():
        for each in inputs:
            with suppress(InputError):
                trials.append(trial(each))
    for quantity in trials[0]:
        coverage = np.mean([held[quantity] for held in trials], axis=0).min()
        yield Coverage(f"{interval}: {quantity}", case, float(coverage), len(trials), method == "calibrated")
