import tracemalloc

import numpy as np
import pytest
from scipy import stats
from validation.coverage.sizes import FITTED, TRUNCATED, of_fit

import spillrisk
from spillrisk import InputError, notes, progress
from spillrisk_plugins import sizes

pytestmark = pytest.mark.filterwarnings("ignore:Percentile limits are too narrow")
VALUES = np.random.default_rng(1).lognormal(2.9, 0.6, 18)
TAILS = np.array([0.025, 0.975])


def limits(table):
    return table[["lower", "upper"]].to_numpy()


def calibrated(values, family, **origin):
    return sizes.uncertainty(sizes.fit(sizes.sample_of(values, **origin), family), resamples=20_000)


@pytest.mark.parametrize("n", [4, 18, 5000])
@pytest.mark.parametrize("shift", [0, 49.5])
def test_calibrated_lognormal_limits_are_those_of_normal_theory(n, shift):
    logs = np.random.default_rng(n).normal(3, 1.2, n)
    drawn, mean, sd = (
        calibrated(shift + np.exp(logs), "lognormal", shift=shift),
        logs.mean(),
        logs.std(ddof=1),
    )
    mu, sigma = limits(drawn.parameters())
    assert mu - mean == pytest.approx(stats.t.ppf(TAILS, n - 1) * sd / np.sqrt(n), rel=0.02)
    assert sigma - sd == pytest.approx(sd * np.sqrt((n - 1) / stats.chi2.isf(TAILS, n - 1)) - sd, rel=0.02)
    band = drawn.quantile(0.9)
    factors = stats.nct.ppf(TAILS, n - 1, stats.norm.ppf(0.9) * np.sqrt(n)) / np.sqrt(n)
    ours = (np.log(np.append(band.lower, band.upper) - shift) - mean) / sd
    assert ours == pytest.approx(factors, abs=0.02 * np.ptp(factors))
    assert drawn.cdf(band.upper).lower == pytest.approx(0.9, abs=1e-3)


def test_calibrated_limits_of_one_parameter_families_are_the_chi_square_ones():
    values = 5 + VALUES
    [scale] = limits(calibrated(values, "exponential", threshold=5).parameters())
    assert scale == pytest.approx(2 * VALUES.sum() / stats.chi2.isf(TAILS, 36), rel=3e-3)
    shape, scale = limits(calibrated(values, "pareto", threshold=5).parameters())
    assert shape == pytest.approx(stats.chi2.ppf(TAILS, 36) / (2 * np.log(values / 5).sum()), rel=3e-3)
    assert scale.tolist() == [5, 5]


def test_calibrated_limits_cover_for_a_small_truncated_sample():
    assert min(row.coverage for row in of_fit(TRUNCATED, FITTED, 18, "calibrated", side=14)) >= 0.92


def test_percentile_limits_agree_with_scipy():
    def parameters(values, axis):
        return np.array([np.log(values).mean(axis), np.log(values).std(axis)])

    peer = stats.bootstrap((VALUES,), parameters, n_resamples=20_000, method="percentile", rng=1)
    ours = spillrisk.call("SR_BOOTSTRAP", sizes=VALUES, family="lognormal")
    assert ours.parameter.tolist() == ["mu", "sigma"]
    assert limits(ours) == pytest.approx(np.transpose(peer.confidence_interval), abs=0.01)
    assert ours["mean"].to_numpy() == pytest.approx(peer.bootstrap_distribution.mean(axis=1), abs=0.01)


@pytest.mark.parametrize("family", ["weibull", "gamma"])
@pytest.mark.parametrize("threshold", [0, 8])
def test_batched_refits_are_the_single_fits(family, threshold):
    values = np.sort(np.random.default_rng(5).gamma(6, 3, 40) + 4)
    drawn = sizes.uncertainty(sizes.fit(sizes.sample_of(values, threshold), family), "percentile", 99, seed=7)
    for row, picks in enumerate(np.random.default_rng(7).integers(40, size=(4, 40))):
        alone = sizes.fit(sizes.sample_of(values[picks], threshold), family)
        assert drawn.smaller.shape[row] == pytest.approx(alone.model.parameters["shape"], rel=1e-5)


def test_limits_are_open_when_many_refits_run_off():
    with notes.collect() as noted:
        table = sizes.bootstrap([52, 60, 70, 80, 90, 150, 300, 600], "lognormal", 50, resamples=2000)
    assert table.lower[0] == -np.inf and table.upper[1] == np.inf
    assert np.isfinite(table["mean"]).all() and "did not converge" in noted.warnings[-1]


def test_the_band_on_the_curve_is_a_worksheet_result():
    given = {"sizes": VALUES, "family": "exponential", "method": "calibrated"}
    band, scale = spillrisk.call("SR_BOOTSTRAP", **given, exceeding=[10, 50]), sizes.bootstrap(**given)
    assert band.probability.to_numpy() == pytest.approx(np.exp(-band["size"] / VALUES.mean()))
    assert limits(band) == pytest.approx(np.exp(-np.array([[10], [50]]) / limits(scale)))


def test_observed_sizes_get_clopper_and_pearsons_limits():
    drawn = sizes.uncertainty(sizes.Observed(np.arange(1, 21)), resamples=50_000)
    for band, count in ((drawn.sf(15), 5), (drawn.sf(20), 0), (drawn.between(3, 10), 7)):
        exact = stats.binomtest(count, 20).proportion_ci()
        assert [band.lower.item(), band.upper.item()] == pytest.approx(exact, abs=0.004)


def test_a_typed_model_is_certain_unless_its_sample_size_is_given():
    model = sizes.parse_model("lognormal(mu=3, sigma=1.5)")
    certain = sizes.uncertainty(model).sf(100)
    assert certain.lower == certain.upper == model.sf(100)
    mu, _ = limits(sizes.uncertainty(model, n=10, resamples=20_000).parameters())
    assert mu == pytest.approx(3 + stats.t.ppf(TAILS, 9) * 1.5 / np.sqrt(9), abs=0.02)


@pytest.mark.parametrize("method", ["percentile", "calibrated"])
def test_the_seed_decides_the_numbers(method):
    first, again, other = (sizes.bootstrap(VALUES, "weibull", 0, 0, 500, method, seed=s) for s in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"resamples": 10**9}, "resamples: 1,000,000,000 is more than the limit of 1,000,000"),
        ({"resamples": 10**9, "method": "calibrated"}, "limit of 1,000,000"),
        ({"resamples": 10**6, "sizes": np.arange(1, 5000)}, "resamples times values"),
        ({"resamples": 5}, "at least 99"),
        ({"method": "bca"}, "calibrated, percentile"),
        ({"level": 95}, "level"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_requests_are_refused_before_any_refit(given, named):
    steps = []
    with progress.listen(lambda *step: steps.append(step)), pytest.raises(InputError, match=named):
        sizes.bootstrap(**{"sizes": VALUES, "family": "weibull"} | given)
    assert not steps


def test_a_large_sample_is_resampled_in_little_memory_with_progress():
    values, shares = np.random.default_rng(1).lognormal(3, 1, 100_000), []
    tracemalloc.start()
    with progress.listen(lambda _, share: shares.append(share)):
        sizes.bootstrap(values, "lognormal", resamples=200)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6 and len(shares) == 200


def test_error_against_sample_size_follows_the_closed_forms():
    table = sizes.sample_size("exponential(scale=10, threshold=50)", [10, 40])
    assert table.mse.tolist() == pytest.approx([10, 2.5], rel=0.05)
    sigma = sizes.sample_size("lognormal(mu=0, sigma=2)", 10).iloc[1]
    assert sigma.bias == pytest.approx(2 * stats.chi.mean(9) / np.sqrt(10) - 2, abs=0.015)
    with pytest.raises(InputError, match="limit"):
        sizes.sample_size("exponential(scale=10)", 1_000_000)


@pytest.mark.parametrize(
    "request_",
    [
        lambda: sizes.bootstrap(np.arange(1, 100_001), "weibull"),
        lambda: sizes.fit_binned(np.arange(1, 30), np.arange(30, 0, -1), resamples=100_000),
        lambda: sizes.sample_size("gamma(shape=1, scale=9, threshold=5)", np.arange(3, 30), 1_000_000),
        lambda: sizes.sample_size("exponential(scale=9)", np.full(100_000, 3), 99),
    ],
)
def test_minutes_of_refitting_are_refused_before_any(request_):
    with progress.listen(lambda *_: pytest.fail("The work began.")), pytest.raises(InputError, match="limit"):
        request_()


@pytest.mark.filterwarnings("error")
def test_a_last_class_of_observed_sizes_may_have_no_end():
    drawn = sizes.uncertainty(sizes.Observed([1, 2, 3, 4]))
    assert drawn.between(2, np.inf).estimate.tolist() == [0.5]
