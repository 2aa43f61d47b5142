import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from statsmodels.stats.rates import confint_poisson

from spillrisk import InputError, InputWarning
from spillrisk_plugins.rates import forecast, forecast_covariance, rate, rate_ratio

pytestmark = pytest.mark.filterwarnings("ignore:.*too narrow")

KM_YEARS = 3494103


def test_eschenbach_harper_table_3_3():
    found = rate(36, [161.796, 13.535, 34])
    assert found.rate == approx([0.223, 2.660, 1.059], abs=6e-4)
    assert found.lower == approx([0.156, 1.863, 0.742], abs=6e-4)
    assert found.upper == approx([0.308, 3.682, 1.466], abs=6e-4)


@pytest.mark.parametrize(("method", "theirs"), [("exact", "exact-c"), ("jeffreys", "jeff")])
@pytest.mark.parametrize("count", [1, 7, 4230])
def test_limits_match_statsmodels(method, theirs, count):
    found = rate(count, 12.5, method, 0.9)
    assert (found.lower[0], found.upper[0]) == approx(confint_poisson(count, 12.5, theirs, 0.1))


@pytest.mark.parametrize("count", [1, 7, 4230])
def test_mid_p_limits_solve_their_equations(count):
    found = rate(count, 1, "mid-p")
    means = np.array([found.lower[0], found.upper[0]])
    assert stats.poisson.cdf(count - 1, means) + stats.poisson.pmf(count, means) / 2 == approx([0.975, 0.025])


@pytest.mark.parametrize(("method", "upper"), [("exact", -np.log(0.025)), ("mid-p", -np.log(0.05))])
def test_no_event_still_has_an_upper_limit(method, upper):
    found = rate(0, 1, method)
    assert (found.rate[0], found.lower[0], found.upper[0]) == approx((0, 0, upper))


def test_wald_warns_of_small_counts_and_stops_at_zero():
    with pytest.warns(InputWarning, match="too narrow"):
        found = rate(1, 1, "wald")
    assert (found.lower[0], found.upper[0]) == approx((0, 2.959964))


def test_sheldon_table_4_with_its_misprint_corrected():
    found = forecast([4230, 1568, 765, 272, 35, 1], KM_YEARS, 2340)
    assert found.expected == approx([2.83, 1.05, 0.512, 0.182, 0.0234, 0.00067], rel=2e-3)


def test_sheldon_section_5_normal_limits():
    found = forecast(35, KM_YEARS, 23400, "wald")
    m = 35 * 23400 / KM_YEARS
    se = m / np.sqrt(35) * np.exp(-m)
    assert found.se == approx([se])
    assert found.upper == approx([1 - np.exp(-m) + 1.959964 * se])


def test_fox_table_8():
    found = forecast(9, 1.4208, [0.2368, 0.4736, 0.7104, 1.184])
    assert found.probability == approx([0.7769, 0.9502, 0.9889, 0.9994], abs=1e-4)


@given(st.integers(0, 10**6), st.floats(1e-3, 1e9), st.floats(0, 1e9), st.sampled_from(["exact", "mid-p"]))
def test_a_forecast_lies_within_its_limits(count, exposure, future, method):
    found = forecast(count, exposure, future, method)
    assert 0 <= found.lower[0] <= found.probability[0] <= found.upper[0] <= 1


def test_sheldon_section_5_covariance_agrees_with_simulation():
    random, scale = np.random.default_rng(1), 23400 / KM_YEARS
    large = random.poisson(35, 200_000)
    all_sizes = large + random.poisson(272 - 35, len(large))
    simulated = np.cov(np.exp(-all_sizes * scale), np.exp(-large * scale))[0, 1]
    assert forecast_covariance(272, 35, 35, KM_YEARS, 23400, 23400).covariance == approx(
        [simulated], rel=0.03
    )


def test_covariance_of_a_forecast_with_itself_is_its_variance():
    assert forecast_covariance(9, 9, 9, 10, 2, 2).covariance == approx(forecast(9, 10, 2).se ** 2)


@pytest.mark.parametrize("count", [0, 9, 40])
def test_rate_ratio_is_the_conditional_binomial(count):
    found = rate_ratio(count, 2, 30, 5)
    tails = [stats.binomtest(count, count + 30, 2 / 7, side).pvalue for side in ("less", "greater")]
    shares = np.array(stats.binomtest(count, count + 30).proportion_ci())
    assert found.p_value == approx([min(1, 2 * min(tails))])
    assert (found.lower[0], found.upper[0]) == approx(shares / (1 - shares) * 5 / 2)


def test_rate_ratio_does_not_depend_on_the_unit():
    assert rate_ratio(9, 1.4, 44, 3).p_value == approx(rate_ratio(9, 1400, 44, 3000).p_value)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rate(-1, 1), "count must be at least 0"),
        (lambda: rate(1.5, 1), "count must be a whole number"),
        (lambda: rate(1, 0), "exposure must be more than 0"),
        (lambda: rate([1, 2], [1, 2, 3]), "count has 2, exposure has 3"),
        (lambda: rate(1, 1, "exakt"), "Did you mean 'exact'"),
        (lambda: rate(1, 1, level=95), "0.95 for 95%"),
        (lambda: forecast(1, 1, -1), "future_exposure"),
        (lambda: forecast_covariance(3, 2, 3, 1, 1, 1), "count_both"),
        (lambda: rate_ratio(1, 1, 0, 1), "base_count"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
