import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from spillrisk import InputError, InputWarning
from spillrisk_plugins.rates import predict, trend

pytestmark = pytest.mark.filterwarnings("ignore:.*too narrow")

YEARS = np.arange(2001, 2011)
COUNTS = np.array([30, 12, 41, 9, 25, 0, 14, 22, 5, 11])
EXPOSURE = np.linspace(100, 190, 10)


def glm(**options):
    return sm.GLM(COUNTS, sm.add_constant(YEARS - 2000.0), sm.families.Poisson(), exposure=EXPOSURE).fit(
        **options
    )


@pytest.mark.parametrize(
    ("method", "options"), [("poisson", {}), ("quasi-poisson", {"scale": "X2", "use_t": True})]
)
def test_trend_matches_statsmodels(method, options):
    found, theirs = trend(YEARS, COUNTS, EXPOSURE, 0.9, method), glm(**options)
    assert found.yearly_ratio == approx(np.exp(theirs.params[1]))
    assert (found.lower, found.upper) == approx(np.exp(theirs.conf_int(0.1)[1]), rel=1e-5)
    assert found.p_value == approx(theirs.pvalues[1], rel=1e-3)
    assert found.dispersion == approx(glm().pearson_chi2 / 8)
    assert found.dispersion_p == approx(stats.chi2.sf(glm().pearson_chi2, 8), rel=1e-4)


def test_even_years_never_narrow_the_limits():
    counts = [100, 101, 100, 102, 101]
    assert trend(YEARS[:5], counts, 1, method="quasi-poisson").upper == trend(YEARS[:5], counts, 1).upper


def test_the_order_of_the_years_does_not_matter():
    assert trend(YEARS[::-1], COUNTS[::-1], EXPOSURE[::-1]).lower == approx(
        trend(YEARS, COUNTS, EXPOSURE).lower
    )


@given(st.integers(0, 10**5), st.floats(1e-4, 30), st.sampled_from([0.5, 0.9, 0.99]))
def test_the_poisson_prediction_is_the_negative_binomial(count, future, level):
    found = predict(count, 1, future, level, "poisson")
    theirs = stats.nbinom.interval(level, count + 0.5, 1 / (1 + future))
    assert (found.lower[0], found.upper[0]) == theirs
    assert found.expected == approx([count * future])


def test_large_counts_give_the_t_prediction_interval():
    counts = np.array([100_000, 103_000, 96_500, 101_200, 98_000, 104_100])
    margin = stats.t.ppf(0.95, 5) * counts.std(ddof=1) * np.sqrt(1 + 1 / 6)
    found = predict(counts, 1, 1, 0.9)
    assert (found.upper[0] - found.lower[0]) / 2 == approx(margin, rel=0.01)
    theirs = stats.chisquare(counts)
    assert (found.dispersion, found.dispersion_p) == approx((theirs.statistic / 5, theirs.pvalue))


def test_ranges_hold_on_uneven_years_where_poisson_ones_do_not():
    records = np.random.default_rng(1).negative_binomial(35, 1 / 3, (300, 8))
    coming, held = stats.nbinom(35, 1 / 3), {}
    for method in ("quasi-poisson", "poisson"):
        ranges = [predict(counts, 1, 1, 0.9, method) for counts in records]
        lower, upper = np.array([(found.lower[0], found.upper[0]) for found in ranges]).T
        held[method] = (coming.cdf(upper) - coming.cdf(lower - 1)).mean()
    assert held["quasi-poisson"] == approx(0.9, abs=0.025)
    assert held["poisson"] < 0.75


def test_no_events_and_no_future():
    found = predict([0, 0, 0], 10, [0, 30])
    assert found.lower.tolist() == [0, 0]
    assert found.upper.tolist() == [0, stats.nbinom.ppf(0.975, 0.5, 0.5)]


def test_one_year_cannot_show_dispersion():
    with pytest.warns(InputWarning, match="Poisson"):
        assert predict(20, 1, 1).upper == predict(20, 1, 1, method="poisson").upper


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: trend([2001, 2002], [1, 2], 1), "at least 3"),
        (lambda: trend(YEARS[:3], [0, 0, 0], 1), "no trend can be fitted"),
        (lambda: trend(YEARS[:3], [0, 0, 4], 1), "no trend can be fitted"),
        (lambda: trend(YEARS[:3], [1, 2], 1), "counts has 2 values"),
        (lambda: trend(YEARS[:3], [1, 2, 3], [1, 0, 1]), "exposure must be more than 0"),
        (lambda: predict([1, 2], [1, 2, 3], 1), "exposures has 3 values"),
        (lambda: predict([1, 2], 1, 1, method="normal"), "quasi-poisson"),
        (lambda: predict([1, 2], 1, 1e300), "future_exposure"),
        (lambda: predict([1, 2], 1, np.ones(2001)), "limit of 2,000"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
