import tracemalloc

import numpy as np
import pytest
from scipy import special, stats

import spillrisk
from spillrisk import InputError, progress
from spillrisk_plugins import sizes
from spillrisk_plugins.sizes.totals import bands, budget

TEXAS = "lognormal(mu=3.607921, sigma=1.436813)"
EDWARDS = np.array([3, 0, 1, 3, 10, 2, 4, 200, 29])


def gamma_total(expected, shape, scale, shift, size):
    """The sum of k gamma sizes is a gamma, so the total is a series."""
    reach = 40 * np.sqrt(expected) + 300
    spills = np.arange(max(1, int(expected - reach)), expected + reach)
    beyond = np.maximum(np.asarray(size)[:, None] - spills * shift, 0) / scale
    return special.gammaincc(spills * shape, beyond) @ stats.poisson.pmf(spills, expected)


def panjer(expected, masses):
    """P(total > j) for sizes on whole numbers."""
    weighted, total = expected * masses * np.arange(len(masses)), np.zeros(len(masses))
    total[0] = np.exp(-expected * (1 - masses[0]))
    for j in range(1, len(masses)):
        total[j] = weighted[j:0:-1] @ total[:j] / j
    return 1 - total.cumsum()


@pytest.mark.parametrize("expected", [1e-6, 0.01, 1.5, 70, 236, 100_000])
@pytest.mark.parametrize(("shape", "scale", "shift"), [(1, 100, 0), (0.05, 1000, 0), (0.5, 100, 49.5)])
def test_the_total_matches_the_series(expected, shape, scale, shift):
    mean = shape * scale + shift
    sd = np.sqrt(expected * (mean**2 + shape * scale**2))
    size = np.append(
        np.maximum(expected * mean + sd * np.array([-3, -1, 0, 1, 4]), 0), [0, 60, 130, 10 * scale]
    )
    ours = sizes.total(expected, f"gamma(shape={shape}, scale={scale}, shift={shift})", size)
    truth = gamma_total(expected, shape, scale, shift, size)
    assert ours.at_most == pytest.approx(1 - truth, abs=1e-4)
    assert ours.exceed == pytest.approx(truth, rel=3e-3, abs=0)


@pytest.mark.parametrize("expected", [1e-6, 12, 236])
def test_a_tiny_chance_keeps_two_digits(expected):
    size = 100 * expected + np.array([5e3, 1e4, 3e4, 1e9])
    ours = sizes.total(expected, "exponential(scale=100)", size).exceed
    assert ours == pytest.approx(gamma_total(expected, 1, 100, 0, size), rel=3e-3, abs=0)


def test_sizes_that_are_nearly_all_the_same_keep_their_ripple():
    for size in np.linspace(12_170, 12_200, 5):
        ours = sizes.total(449, "gamma(shape=0.076, scale=1, shift=30)", size).exceed
        assert ours == pytest.approx(gamma_total(449, 0.076, 1, 30, [size]), abs=3e-5)


def test_a_chance_that_cannot_keep_two_digits_is_refused():
    with pytest.raises(InputError, match=r"size: .* two digits"):
        sizes.total(100_000, "exponential(scale=0.5, shift=50)", 5.37e6)


@pytest.mark.parametrize("text", ["lognormal(mu=2, sigma=4)", "pareto(shape=0.5, scale=50)", TEXAS])
def test_heavy_tails_match_panjers_recursion(text):
    model, step = sizes.parse_model(text), 0.5
    truth = panjer(5, np.diff(model.cdf((np.arange(8001) + 0.5) * step), prepend=0))
    nodes = np.array([600, 2000, 8000])
    assert sizes.total(5, text, (nodes + 0.5) * step).exceed == pytest.approx(truth[nodes], abs=1e-4)


def test_very_many_spills_with_no_mean_follow_the_stable_law():
    size = 50 * 1e10 * np.array([0.5, 5, 1e3, 1e12])
    ours = sizes.total(100_000, "pareto(shape=0.5, scale=50)", size).exceed
    assert ours == pytest.approx(stats.levy.sf(size, scale=50 * 1e10 * np.pi / 2), rel=1e-4, abs=0)


@pytest.mark.parametrize("unit", [1, 0.158987294928])
@pytest.mark.parametrize("odd_one", [0, 1e-4 * np.pi])
def test_an_observed_total_that_equals_the_size_does_not_exceed_it(unit, odd_one):
    values = EDWARDS - odd_one * (EDWARDS == 29)
    size = np.array([0, 3, 6, 99.5, 200, 203, 400])
    truth = panjer(3, np.bincount(EDWARDS, minlength=401) / 9)[size.astype(int)]
    assert sizes.total(3, sizes.Observed(values * unit), size * unit).exceed == pytest.approx(truth, abs=2e-5)


@pytest.mark.parametrize("expected", [0.01, 12, 5000])
def test_quantiles_invert_the_series(expected):
    exceed = min(expected, 1) * np.array([0.9, 0.1, 1e-6])
    table = spillrisk.call(
        "SR_TOTAL_QUANTILE", expected_count=expected, model="exponential(scale=100)", probability=1 - exceed
    )
    assert gamma_total(expected, 1, 100, 0, table["size"]) == pytest.approx(exceed, rel=2e-3, abs=0)


def test_a_column_of_sizes_or_probabilities_shares_its_grids():
    model, size, probability = "exponential(scale=100)", np.linspace(1, 4e4, 500), np.arange(1, 100) / 100
    grids = []
    with progress.listen(lambda *step: grids.append(step)):
        exceed, quantiles = sizes.total(12, model, size).exceed, sizes.total_quantile(12, model, probability)
    assert len(grids) < 250
    assert exceed == pytest.approx(gamma_total(12, 1, 100, 0, size), rel=3e-3, abs=0)
    assert gamma_total(12, 1, 100, 0, quantiles) == pytest.approx(1 - probability, abs=1e-4)


def test_too_many_totals_are_refused_early(monkeypatch):
    monkeypatch.setattr(budget, "MOST_CELLS", 200_000)
    grids = []
    with progress.listen(lambda *step: grids.append(step)), pytest.raises(InputError, match="grid cells"):
        sizes.total(np.arange(1, 1000), TEXAS, 500)
    assert len(grids) < 50


def test_a_quantile_just_above_the_least_size_keeps_its_probability():
    found = sizes.total_quantile(0.1, "gamma(shape=0.06, scale=450, shift=0.28)", 0.93)
    assert gamma_total(0.1, 0.06, 450, 0.28, found) == pytest.approx(0.07, abs=1e-4)


def test_quantiles_at_steps():
    assert sizes.total_quantile([0, 1.5, 1.5], TEXAS, [0.99, 0, 0.22]).tolist() == [0, 0, 0]
    truth = panjer(3, np.bincount(EDWARDS, minlength=900) / 9)
    expected = [np.argmax(truth <= 1 - p) for p in (0.5, 0.9)]
    assert sizes.total_quantile(3, sizes.Observed(EDWARDS), [0.5, 0.9]) == pytest.approx(expected, rel=1e-5)


def test_the_largest_spill_is_the_sum_over_counts():
    cdf, spills = stats.lognorm.cdf(500, 1.436813, scale=np.exp(3.607921)), np.arange(99)
    at_most = stats.poisson.pmf(spills, 4) @ cdf**spills
    assert sizes.largest(4, TEXAS, 500).at_most == pytest.approx(at_most)
    assert sizes.largest_quantile([4, 4, 0], TEXAS, [at_most, 0.01, 0.5]) == pytest.approx([500, 0, 0])
    assert sizes.largest(1e-6, "exponential(scale=1)", 40).exceed == pytest.approx(1e-6 * np.exp(-40), abs=0)


def test_fox_is_exact_for_exponential_sizes():
    ours = sizes.total([0, 0.5, 236], "exponential(scale=100)", [10, 300, 25_000], "fox-1976").exceed
    assert ours == pytest.approx(
        [0, *gamma_total(0.5, 1, 100, 0, [300]), *gamma_total(236, 1, 100, 0, [25e3])]
    )


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"expected_count": -1}, "expected_count"),
        ({"expected_count": 1e9}, "limit"),
        ({"method": "fox-1976", "size": np.arange(2000)}, "limit"),
        ({"method": "panjer"}, "fft, fox-1976"),
        ({"mean_size": 100}, "only by the method fox-1976"),
        ({"model": "pareto(shape=0.5, scale=1)", "method": "fox-1976"}, "mean_size"),
    ],
)
def test_bad_input_is_named(given, named):
    with pytest.raises(InputError, match=named):
        spillrisk.call("SR_TOTAL", **{"expected_count": 1, "model": TEXAS, "size": 10} | given)


@pytest.mark.parametrize("count", [0, 9])
def test_with_certain_sizes_the_bands_are_the_exact_poisson_limits(count):
    certain, size = sizes.uncertainty(sizes.parse_model("exponential(scale=100)")), np.array([0, 50, 900])
    means = [stats.chi2.ppf(0.025, 2 * count) / 2 if count else 0, stats.chi2.ppf(0.975, 2 * count + 2) / 2]
    total, largest = (band(certain, count, 6, 2, size) for band in (sizes.total_band, sizes.largest_band))
    for limit, mean in zip(("lower", "upper"), means, strict=True):
        assert getattr(total, limit) == pytest.approx(gamma_total(mean / 3, 1, 100, 0, size), abs=1e-4)
        assert getattr(largest, limit) == pytest.approx(-np.expm1(-mean / 3 * np.exp(-size / 100)))


def test_bands_carry_both_uncertainties():
    random = np.random.default_rng(1)
    values = random.exponential(100, 12)
    drawn = sizes.uncertainty(sizes.fit(sizes.sample_of(values), "exponential"))
    future, size = np.array([1, 1, 10, 10]), np.array([20, 400, 1500, 3000])
    total, largest = (band(drawn, 12, 6, future, size) for band in (sizes.total_band, sizes.largest_band))
    scales = values.sum() / random.gamma(12, size=(20_000, 1))
    for limit, shape, share in (("lower", 12, 0.025), ("upper", 13, 0.975)):
        expected = random.gamma(shape, size=(20_000, 1)) * future / 6
        # The chance that a Poisson count of spills outnumbers the Poisson count of scales in the size.
        totals = stats.skellam.sf(0, expected, size / scales)
        assert getattr(total, limit) == pytest.approx(np.quantile(totals, share, axis=0), abs=0.03)
        largests = -np.expm1(-expected * np.exp(-size / scales))
        assert getattr(largest, limit) == pytest.approx(np.quantile(largests, share, axis=0), abs=0.01)
    assert total.estimate[0] == pytest.approx(gamma_total(2, 1, values.mean(), 0, [20]).item(), abs=1e-4)


def test_a_band_at_a_high_level_needs_little_memory():
    values = np.random.default_rng(1).lognormal(3, 0.5, 3000)
    drawn = sizes.uncertainty(sizes.fit(sizes.sample_of(values), "lognormal"))
    tracemalloc.start()
    band = sizes.total_band(drawn, 3000, 30, 1, 1.2 * values.sum() / 30, level=0.99)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6 and band.lower < band.estimate < band.upper


@pytest.mark.parametrize("family", ["lognormal", "weibull", "pareto"])
@pytest.mark.parametrize(("count", "threshold"), [(0, 0), (40, 0), (None, 3)])
def test_leaving_out_the_draws_that_others_outdo_changes_no_limit(monkeypatch, family, count, threshold):
    sample = sizes.sample_of(threshold + np.random.default_rng(2).lognormal(2, 1.2, 30), threshold)
    drawn = sizes.uncertainty(sizes.fit(sample, family))

    def limits():
        band = sizes.total_band(drawn, count, 10, 2, [0, 5, 50, 200, 5000])
        return np.array([band.lower, band.upper])

    quick = limits()
    monkeypatch.setattr(bands, "_MOST_COMPARED", 0)
    assert quick == pytest.approx(limits(), rel=1e-4)
