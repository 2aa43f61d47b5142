import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import stats
from validation.coverage.rates import pooling_trial

from spillrisk import InputError
from spillrisk_plugins.rates import pool, rate

COUNTS = np.array([2, 95, 180, 41, 0, 12, 66])
EXPOSURES = np.array([0.2, 100, 110, 50, 3, 30, 40])


@pytest.mark.parametrize("sigma", [0.3, 0.8])
def test_pooling_beats_raw_rates_on_simulated_groups(sigma):
    coverage, relative_error = pooling_trial(groups=40, typical_count=2, sigma=sigma, repeats=25)
    assert relative_error < 0.7
    assert coverage > 0.92


def test_a_group_with_two_spills_is_not_ranked_on_noise():
    found = pool([2, 95, 180, 41, 110, 70, 66, 120], [0.5, 100, 110, 50, 100, 80, 60, 115])
    assert found.raw_rate.argmax() == 0
    assert found.rate.argmax() == 2
    assert found.weight[0] < 0.1 < 0.7 < found.weight[2]


def posterior(counts, exposures, means):
    """The mass of each shape (down) and mean rate (across)."""
    own = np.linspace(0, 1, 202)[1:-1, None, None]
    shape, mean = own / (1 - own), means[:, None]
    density = stats.nbinom.pmf(counts, shape, shape / (shape + mean * exposures)).prod(axis=-1)
    return shape, density / density.sum()


def test_rates_match_a_brute_force_integral():
    means = np.geomspace(0.05, 30, 1000)
    shape, mass = posterior(COUNTS, EXPOSURES, means)
    shape, likeliest = shape[:, 0], means[mass.argmax(axis=1), None]
    theirs = mass.sum(axis=1) @ ((COUNTS + shape) / (EXPOSURES + shape / likeliest))
    assert pool(COUNTS, EXPOSURES).rate == approx(theirs, rel=5e-3)


@pytest.mark.parametrize(
    ("counts", "exposures"),
    [(COUNTS, EXPOSURES), ([100, 100, 100, 0], [100, 100, 100, 1e-3]), ([5, 0, 40], [10, 0.01, 10])],
)
def test_limits_leave_the_stated_tails_of_the_posterior(counts, exposures):
    means = np.geomspace(0.01, 1000, 400)
    (shape, mass), found = posterior(counts, exposures, means), pool(counts, exposures)
    own = stats.gamma(counts + shape, scale=1 / (exposures + shape / means[:, None]))
    tails = [np.tensordot(mass, tail) for tail in (own.cdf(found.lower), own.sf(found.upper))]
    assert tails[1] == approx(0.025, abs=0.003)
    # A thin group's lower limit errs low.
    assert (tails[0] > 0.01).all() and (tails[0] < 0.028).all()


@pytest.mark.parametrize(("counts", "exposures"), [([1, 0], [1, 1e-3]), ([40, 5, 0], [10, 10, 0.01])])
def test_a_group_with_no_event_does_not_come_out_on_top(counts, exposures):
    found = pool(counts, exposures)
    assert found.rate[-1] < found.rate[0] <= found.raw_rate[0]


def test_the_likelihood_ratio_matches_statsmodels():
    fits = [
        model(COUNTS, np.ones(len(COUNTS)), exposure=EXPOSURES).fit(disp=False)
        for model in (sm.NegativeBinomial, sm.Poisson)
    ]
    ratio, found = 2 * (fits[0].llf - fits[1].llf), pool(COUNTS, EXPOSURES)
    assert found.likelihood_ratio == approx(ratio, abs=1e-3)
    assert found.p_value == approx(stats.chi2.sf(ratio, 1) / 2, rel=1e-3)


def test_equal_groups_do_not_differ():
    found = pool([10, 20, 40], [1, 2, 4])
    assert (found.likelihood_ratio, found.p_value) == (0, 1)
    assert found.rate == approx(10, rel=0.02)


def test_large_groups_keep_their_own_rates_and_limits():
    counts = [200_000, 90_000, 1_000_000]
    found, own = pool(counts, 7), rate(counts, 7)
    assert found.rate == approx(own.rate, rel=1e-4)
    assert found.upper - found.lower == approx(own.upper - own.lower, rel=0.01)


def test_the_unit_of_exposure_does_not_matter():
    assert pool(COUNTS, EXPOSURES * 1e9).upper * 1e9 == approx(pool(COUNTS, EXPOSURES).upper)


def test_a_single_spill_gives_every_group_limits():
    found = pool([1, 0, 0], [1e-3, 5, 1e4])
    assert np.isfinite(found.upper).all()
    assert ((found.lower >= 0) & (found.lower < found.rate) & (found.rate < found.upper)).all()


@pytest.mark.parametrize(
    ("counts", "exposures", "message"),
    [
        ([3], 1, "at least 2"),
        ([0, 0], 1, "all 0"),
        ([1, 2], [1, 0], "exposures"),
        ([1, 1e300], 1, "counts must be at most"),
        ([1] * 10_001, 1, "limit"),
    ],
)
def test_bad_input_is_named(counts, exposures, message):
    with pytest.raises(InputError, match=message):
        pool(counts, exposures)
