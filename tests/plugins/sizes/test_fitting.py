import numpy as np
import pytest
from scipy import optimize, stats

import spillrisk
from spillrisk import InputError, notes
from spillrisk.hookspecs import SizeFamily
from spillrisk_plugins import sizes
from spillrisk_plugins.sizes.estimation.likelihood import batch_of, estimate, estimate_near

PEERS = {
    "lognormal": stats.lognorm,
    "weibull": stats.weibull_min,
    "exponential": stats.expon,
    "gamma": stats.gamma,
    "pareto": stats.pareto,
}
EDGES, COUNTS = np.array([9.5, 49.5, 99.5, 499.5, 999.5]), np.array([175, 667, 160, 252, 37, 29])
# Heavier than a power law above 50, so that only the Pareto and the exponential have a maximum.
TOO_HEAVY = [50, 51, 52, 54, 55, 60, 70, 90, 400, 90_000]


def shape_and_scale(model):
    values = model.parameters
    return [values["sigma"], np.exp(values["mu"])] if "mu" in values else list(values.values())


def best_by_scipy(log_likelihood, start):
    found = optimize.minimize(
        lambda logs: -log_likelihood(np.exp(logs)),
        np.log(start),
        method="Nelder-Mead",
        options={"xatol": 1e-6},
    )
    return np.exp(found.x), -found.fun


@pytest.mark.parametrize("family", PEERS)
@pytest.mark.parametrize("shift", [0, 4.5])
def test_plain_and_shifted_fits_agree_with_scipy(family, shift):
    values = 5 + np.random.default_rng(1).lognormal(3, 1.5, 60)
    found = sizes.fit(sizes.sample_of(values, shift=shift), family)
    *shape, _, scale = PEERS[family].fit(values, floc=shift)
    assert shape_and_scale(found.model) == pytest.approx([*shape, scale], rel=1e-4)
    assert found.log_likelihood == pytest.approx(PEERS[family].logpdf(values, *shape, shift, scale).sum())
    assert found.aic == pytest.approx(2 * (len(shape) + 1) - 2 * found.log_likelihood)


@pytest.mark.parametrize("family", ["lognormal", "weibull", "exponential", "gamma"])
def test_truncated_fits_agree_with_scipy(family):
    values = np.random.default_rng(2).gamma(1.5, 80, 120)
    values, peer = values[values >= 50], PEERS[family]

    def log_likelihood(p):
        return (peer.logpdf(values, *p[:-1], 0, p[-1]) - peer.logsf(50, *p[:-1], 0, p[-1])).sum()

    expected, best = best_by_scipy(log_likelihood, [1] * peer.numargs + [100])
    found = sizes.fit(sizes.sample_of(values, 50), family)
    assert shape_and_scale(found.model) == pytest.approx(expected, rel=1e-4)
    assert found.log_likelihood == pytest.approx(best)


def test_a_truncated_pareto_starts_at_the_threshold_and_has_one_parameter():
    found = sizes.fit(sizes.sample_of(TOO_HEAVY[1:], 50), "pareto")
    shape = stats.pareto.fit(TOO_HEAVY[1:], floc=0, fscale=50)[0]
    assert found.model.parameters == {"shape": pytest.approx(shape), "scale": 50}
    assert found.aic == pytest.approx(2 - 2 * stats.pareto.logpdf(TOO_HEAVY[1:], shape, 0, 50).sum())


@pytest.mark.parametrize(
    ("family", "first"), [*((name, 0) for name in PEERS), ("lognormal", 2), ("weibull", 2)]
)
def test_grouped_fits_agree_with_scipy(family, first):
    bounds, peer = np.concatenate([[0], EDGES, [np.inf]])[first:], PEERS[family]

    def log_likelihood(p):
        sf = peer.sf(bounds, *p[:-1], 0, p[-1])
        return COUNTS[first:] @ np.log(np.maximum(-np.diff(sf) / sf[0], 1e-300))

    expected, best = best_by_scipy(log_likelihood, [0.7] * peer.numargs + [8 if family == "pareto" else 80])
    found = sizes.fit(sizes.classes_of(EDGES[first:], COUNTS[first:], bounds[0]), family)
    assert shape_and_scale(found.model) == pytest.approx(expected, rel=1e-3)
    assert found.log_likelihood == pytest.approx(best)


@pytest.mark.parametrize("threshold", [0, 0.01])
@pytest.mark.parametrize("unit", [1e-9, 0.158987294928, 1e9])
def test_fits_of_round_sizes_over_eight_orders_do_not_depend_on_the_unit(threshold, unit):
    values = np.repeat(10.0 ** np.arange(-2, 7), [2, 5, 9, 14, 14, 9, 5, 2, 1])
    with notes.collect():
        base, other = (sizes.fit_sizes(values * k, threshold=threshold * k, resamples=99) for k in (1, unit))
    assert other.family.tolist() == base.family.tolist()
    for column in ("ks", "anderson_darling", "p_value"):
        assert other[column].tolist() == pytest.approx(base[column].tolist(), rel=1e-4, nan_ok=True)
    for ours, theirs in zip(filter(None, base.model), filter(None, other.model), strict=True):
        assert sizes.parse_model(theirs).sf(100 * unit) == pytest.approx(
            sizes.parse_model(ours).sf(100), 1e-4
        )


@pytest.mark.parametrize("family", ["lognormal", "weibull", "gamma"])
def test_a_fit_that_does_not_converge_is_refused(family):
    with pytest.raises(InputError, match=r"sizes: .* did not converge"):
        spillrisk.call("SR_FIT", sizes=TOO_HEAVY, family=family, threshold=50)
    with pytest.raises(InputError, match=r"counts: .* did not converge"):
        spillrisk.call(
            "SR_FIT_BINNED", edges=[60, 100, 1e4], counts=[50, 20, 10, 20], family=family, threshold=50
        )


def test_the_other_families_are_still_ranked():
    with notes.collect() as noted:
        table = spillrisk.call("SR_FIT", sizes=TOO_HEAVY, threshold=50)
    assert table.family.tolist() == ["pareto", "exponential", "lognormal", "weibull", "gamma"]
    assert table.model[2:].eq("").all() and table.aic[2:].isna().all()
    assert table.note[2:].tolist() == noted.warnings


def test_zeros_and_values_under_the_threshold_are_counted():
    with notes.collect() as noted:
        table = sizes.fit_sizes([0, 0, 3, 50 * (1 - 1e-15), 80, 200, 900], "exponential", threshold=50)
    assert (table.n.item(), table.left_out.item()) == (4, 3)
    assert [count.rows for count in noted.row_counts] == [2, 1]
    assert "zero" in noted.warnings[0] and "threshold of 50" in noted.warnings[1]


@pytest.mark.parametrize(
    ("function", "given", "named"),
    [
        ("SR_FIT", {"sizes": [50, 50, 50]}, "sizes: every value is 50"),
        ("SR_FIT", {"sizes": [1, 2]}, "at least 3"),
        ("SR_FIT", {"sizes": [1, 2, -3]}, "item 3"),
        ("SR_FIT", {"sizes": [50, 60, 70, 90], "shift": 50}, "at the shift"),
        ("SR_FIT", {"sizes": [1, 2, 3], "family": "normal"}, "all, lognormal"),
        ("SR_FIT", {"sizes": [1, 2, 3], "resamples": 10**7}, "limit"),
        ("SR_FIT_BINNED", {"edges": [1, 2, 3], "counts": [1, 2, 3]}, "edges needs the 2"),
        ("SR_FIT_BINNED", {"edges": [2, 1], "counts": [1, 2, 3]}, "edge before"),
        ("SR_FIT_BINNED", {"edges": [1, 2], "counts": [0, 2, 3]}, "not empty"),
    ],
)
def test_bad_input_is_named(function, given, named):
    with pytest.raises(InputError, match=named):
        spillrisk.call(function, **given)


@pytest.mark.parametrize("n", [30, 600])
def test_statistics_and_p_values_agree_with_scipy(n):
    logs = np.random.default_rng(n).normal(3, 1, n)
    ours = sizes.fit_sizes(np.exp(logs), "lognormal", resamples=4999).iloc[0]
    standard = lambda x, axis: stats.zscore(x, axis=axis)  # noqa: E731
    simulated = np.sort(standard(np.vstack([logs, np.random.default_rng(0).normal(size=(3000, n))]), 1))
    ks = stats.ks_1samp(simulated, stats.norm.cdf, axis=1, method="asymp").statistic
    terms = stats.norm.logcdf(simulated) + stats.norm.logsf(simulated[:, ::-1])
    anderson_darling = -n - terms @ np.arange(1, 2 * n, 2) / n
    assert [ours.ks, ours.anderson_darling] == pytest.approx([ks[0], anderson_darling[0]])
    assert ours.ks_p_value == pytest.approx((ks >= ks[0]).mean(), abs=0.04)
    assert ours.p_value == pytest.approx((anderson_darling >= anderson_darling[0]).mean(), abs=0.04)
    assert ours.ks_critical == pytest.approx(1.63 / np.sqrt(n))


@pytest.mark.parametrize("grouped", [False, True])
def test_p_values_of_truncated_fits_are_uniform_when_the_family_is_right(grouped):
    model, random = sizes.parse_model("exponential(scale=100, threshold=50)"), np.random.default_rng(3)
    edges, p_values = np.array([80, 120, 200, 300]), []
    for seed in range(100):
        values = model.quantile(random.random(60))
        counts = np.bincount(np.searchsorted(edges, values), minlength=5)
        data = sizes.classes_of(edges, counts, 50) if grouped else sizes.sample_of(values, 50)
        p_values.append(sizes.goodness(sizes.fit(data, "exponential"), 99, seed).p_value)
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


def test_three_classes_leave_nothing_to_test():
    assert sizes.fit_binned([10, 100], [5, 9, 4], "lognormal").p_value.isna().all()


def test_a_plugin_adds_a_family_with_two_functions(plugins):
    class Plugin:
        @spillrisk.hookimpl
        def spillrisk_size_models(self):
            def log_sf(z, shape):
                return -np.logaddexp(0, shape * z)

            def log_pdf(z, shape):
                return np.log(shape) + shape * z + 2 * log_sf(z, shape)

            return [SizeFamily("loglogistic", "", ("shape", "scale"), log_pdf, log_sf)]

    plugins.register(Plugin(), "extra")
    values = stats.fisk.rvs(1.5, scale=40, size=200, random_state=1)
    best = spillrisk.call("SR_FIT", sizes=values, resamples=99).iloc[0]
    shape, _, scale = stats.fisk.fit(values, floc=0)
    assert sizes.parse_model(best.model).parameters == pytest.approx({"shape": shape, "scale": scale}, 1e-4)
    assert sizes.quantile(best.model, 0.9).size == pytest.approx(stats.fisk.ppf(0.9, shape, 0, scale), 1e-4)
    assert sizes.total(1e-4, best.model, 100).exceed == pytest.approx(
        1e-4 * stats.fisk.sf(100, shape, 0, scale), 1e-3
    )
    for threshold in (0, 10):
        calibrated, percentile = (
            sizes.bootstrap(
                values[values > threshold], "loglogistic", threshold, resamples=400, method=method
            )
            for method in ("calibrated", "percentile")
        )
        assert calibrated[["lower", "upper"]].values == pytest.approx(
            percentile[["lower", "upper"]].values, 0.08
        )


def test_a_family_needs_a_scale():
    with pytest.raises(ValueError, match="scale"):
        SizeFamily("odd", "", ("a", "b"), np.add, np.add)


@pytest.mark.parametrize(("family", "threshold"), [("pareto", 0), ("pareto", 50), ("exponential", 50)])
def test_ties_at_the_start_survive_the_rounding_of_a_change_of_unit(family, threshold):
    exact = np.array([50, 50, 50, 60, 80, 100, 135, 250, 300, 414, 900, 3500, 4000, 5000.0])
    converted = np.append(exact[:2] * (1 + 1e-15), exact[2:])
    first, second = (
        sizes.fit_sizes(values, family, threshold, resamples=99) for values in (exact, converted)
    )
    assert second.anderson_darling.item() == pytest.approx(first.anderson_darling.item())


@pytest.mark.parametrize("family", ["lognormal", "weibull", "gamma"])
@pytest.mark.parametrize("counts", [[175, 667, 160, 252, 37], [1, 3, 1, 0, 1]])
def test_a_refit_from_nearby_finds_what_the_full_search_does(family, counts):
    classes = sizes.classes_of([10, 50, 100, 500], counts)
    fitted = sizes.fit(classes, family).model.batch
    batch = batch_of(classes).resample(60, np.random.default_rng(1))
    near, full = estimate_near(fitted, batch), estimate(fitted.family, batch)
    assert near.at_edge.tolist() == full.at_edge.tolist()
    assert np.array(near[:2])[:, ~full.at_edge] == pytest.approx(
        np.array(full[:2])[:, ~full.at_edge], rel=1e-4
    )
