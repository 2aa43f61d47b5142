import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import spillrisk
from spillrisk import InputError
from spillrisk_plugins import rates
from spillrisk_plugins.rates.backtests import backtest_groups, interval_score
from spillrisk_plugins.rates.lines import LineRate, Network
from spillrisk_plugins.rates.spread import Panel, Spread, fit_spread


def record_of(counts, exposure=1000.0):
    group, year = np.indices(np.shape(counts)).reshape(2, -1)
    return pd.DataFrame(
        {"group": group.astype(str), "year": 2001 + year, "count": np.ravel(counts), "exposure": exposure}
    )


def drifting(groups, years, cv, persistence, mean, seed=1):
    """Counts from an exact autoregressive gamma process, which the fit only approximates."""
    random, kept, shape = np.random.default_rng(seed), persistence**0.1, cv**-2
    levels, scale = [random.gamma(shape, 1 / shape, groups)], (1 - kept) / shape
    for _ in range(years - 1):
        levels.append(random.gamma(shape + random.poisson(kept * levels[-1] / scale), scale))
    return random.poisson(mean * np.transpose(levels))


@pytest.fixture(scope="module")
def varied():
    return record_of(drifting(150, 12, 0.7, 0.5, 8))


def test_one_gamma_gives_the_negative_binomial():
    found = LineRate(np.array([0.02]), np.array([0.25]), np.ones(1)).forecast(np.array([10.0, 900.0]), 0.9)
    count, rate = stats.nbinom(4, 4 / (4 + np.array([0.2, 18]))), stats.gamma(4, scale=0.005)
    assert found.expected == approx([0.2, 18])
    assert (found.lower.tolist(), found.upper.tolist()) == (
        count.ppf(0.05).tolist(),
        count.ppf(0.95).tolist(),
    )
    assert found.probability == approx(count.sf(0))
    assert [found.probability_lower[0], found.probability_upper[0]] == approx(
        1 - np.exp(-10 * rate.ppf([0.05, 0.95]))
    )


def test_with_no_drift_a_record_gives_the_conjugate_update():
    network = Network(1e9 - 0.5, 1e11, Spread(np.array([0.5]), np.ones(1), np.ones(1), 10))
    found = network.line(30, np.array([3.0, 4.0]), np.array([100.0, 50.0])).estimate(0.95)
    posterior = stats.gamma(4 + 7, scale=1 / (400 + 150))
    assert list(found) == approx([posterior.mean(), *posterior.interval(0.95)], rel=1e-6)


def test_the_variance_of_a_life_s_rate_is_that_of_an_autoregressive_mean():
    spread = Spread(np.array([0.5]), np.array([0.5**10]), np.ones(1), 10)
    assert Network(1e12, 1e12, spread).line(3).variance == approx(0.25 * (3 + 4 * 0.5 + 2 * 0.25) / 9)


def test_the_fit_finds_the_spread_and_the_drift(varied):
    cv, _, persistence = fit_spread(Panel.of(varied)).figures()
    assert (cv, persistence) == (approx(0.7, abs=0.08), approx(0.5, abs=0.1))


def test_a_line_with_no_record_expects_the_average(varied):
    found = rates.line_forecast(varied, [0, 100, 3000])
    assert found.expected == approx((varied["count"].sum() + 0.5) / 1.8e6 * np.array([0, 100, 3000]))
    assert (found.probability[0], found.upper[0]) == (0, 0)
    assert found.probability[1] < 1 - np.exp(-found.expected[1])


def test_a_record_pulls_by_its_size_and_its_age(varied):
    def expected(counts, exposure, years=1):
        own = record_of([counts], exposure).assign(group="own")
        return rates.line_forecast(pd.concat([varied, own]), 1000, "own", years=years).expected[0]

    assert expected([0] * 12, 1000) < expected([0] * 12, 10) < 8.5
    assert expected([0] * 12, 1000) < expected([0] * 12, 1000, years=30) < 8
    assert expected([30] * 6 + [2] * 6, 1000) < 8 < expected([2] * 6 + [30] * 6, 1000)


@pytest.mark.parametrize("counts", [[[1], [1], [1], [1]], [[0, 0], [0, 0]], [[1, 0]] * 20])
def test_few_events_never_show_that_lines_are_alike(counts):
    record = record_of(counts)
    found = rates.line_forecast(record, 10)
    network = rates.forecast(record["count"].sum(), record["exposure"].sum(), 10, "jeffreys")
    assert found.probability_upper > 1.15 * network.upper


def test_many_events_can_show_it():
    found = rates.line_forecast(record_of(np.random.default_rng(1).poisson(500, (30, 5))), 1)
    assert found.probability_upper / found.probability_lower < 1.15


def test_a_terminal_with_no_pipe_does_not_set_the_spread(varied):
    terminal = record_of([[20] * 12], 1).assign(group="terminal")
    with_it, without = (
        fit_spread(Panel.of(rows)).figures()[0] for rows in (pd.concat([varied, terminal]), varied)
    )
    assert with_it == approx(without, rel=0.05)


def test_the_order_of_rows_and_the_unit_do_not_matter(varied):
    other = varied.sample(frac=1, random_state=1).assign(exposure=1.0)
    one = spillrisk.call("SR_LINE_FORECAST", record=varied, future_exposure=500, group=7)
    two = spillrisk.call("SR_LINE_FORECAST", record=other, future_exposure=0.5, group="7")
    assert one.to_numpy() == approx(two.to_numpy(), rel=1e-6)


@pytest.mark.parametrize(
    ("record", "given", "message"),
    [
        (record_of([[1, 2]]), {}, "at least 2 groups"),
        (record_of([[1], [2]]), {"group": "z"}, "group"),
        (record_of([[1], [2]]), {"years": 0}, "years"),
        (record_of([[1], [2]]), {"level": 95}, "level"),
        (record_of([[1], [2], [3]], [5, 0, 5]), {}, "row 2: it has events but no exposure"),
        (record_of([[1], [-2]]), {}, "count"),
        (record_of([[1], [None]]), {}, "count"),
        (record_of([[1], [2]]).drop(columns="year"), {}, "year"),
    ],
)
def test_bad_input_is_named(record, given, message):
    with pytest.raises(InputError, match=message):
        rates.line_forecast(record, 1, **given)


def test_the_interval_score_is_the_width_and_forty_times_a_miss():
    assert interval_score(np.array([2, 8, 11, 0]), 2, 8, 0.95) == approx([6, 6, 126, 86])


def test_the_back_test_of_groups_never_sees_the_later_years():
    counts = drifting(12, 6, 0.7, 0.8, 8)
    changed = counts + np.array([0, 0, 0, 0, 500, 500])
    one, two = (
        backtest_groups(Panel.of(record_of(each)), each.sum(axis=0), 4, 1000, 0.95)
        for each in (counts, changed)
    )
    assert one.filter(regex="expected|lower|upper").equals(two.filter(regex="expected|lower|upper"))
    assert one["own_held"].sum() >= 10
    assert not two["own_held"].any()
    assert backtest_groups(Panel.of(record_of(counts)), counts.sum(axis=0), 4, 1000.1, 0.95).empty


def test_a_count_on_the_end_of_its_range_is_held():
    past = [40, 44, 37, 41, 38]
    found = rates.predict(past, 1, 1, 0.9)
    counts = (found.lower[0] - 1, found.lower[0], found.upper[0], found.upper[0] + 1)
    held = [rates.backtest(range(2001, 2007), [*past, count], 1).held[0] for count in counts]
    assert held == [False, True, True, False]
