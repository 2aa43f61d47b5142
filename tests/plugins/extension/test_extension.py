import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import spillrisk
from spillrisk import InputError, InputWarning, notes
from spillrisk.hookspecs import ExtensionMethod
from spillrisk_plugins.extension import (
    combine,
    extend,
    extend_by_factor,
    ice_gouge,
    strudel_scour,
    threshold_rate,
)

GULF = {"count": 36, "exposure": 161.796, "count_above": [36, 29, 19, 16], "applicable_above": [21, 14, 6, 5]}


def garwood(count):
    return np.array([stats.chi2.ppf(0.025, 2 * count), stats.chi2.ppf(0.975, 2 * count + 2)]) / 2


def binomial(count, total):
    return np.array(stats.binomtest(count, total).proportion_ci())


def test_conservative_gives_table_4_5():
    found = spillrisk.call("SR_EXTEND", **GULF, share_above=[1, 0.7932, 0.544, 0.4293])
    assert found["rate"].tolist() == pytest.approx([0.1298, 0.0852, 0.0382, 0.0299], abs=1e-4)
    assert found["lower"].tolist() == pytest.approx([0.0635, 0.0294, 0.0075, 0.0044], abs=1e-4)
    assert found["upper"].tolist() == pytest.approx([0.2294, 0.1908, 0.1255, 0.1071], abs=1e-4)


def test_without_a_size_model_the_methods_share_one_estimate():
    for method in ("conservative", "Counted"):
        assert extend(**GULF, method=method).rate == pytest.approx(np.array([21, 14, 6, 5]) / 161.796)


@pytest.mark.parametrize(
    ("method", "share", "warns"),
    [("share", 1, True), ("rate", 0.5, True), ("rate", 1, False), ("both", 0.5, False)],
)
def test_threshold_limits_that_take_a_factor_as_known_warn(method, share, warns):
    with notes.collect() as noted:
        threshold_rate(36, 1, share, method)
    assert bool(noted.cautions) == warns


def test_strudel_scour_gives_the_papers_spills():
    found = strudel_scour(0.3 * 1035 / 29, 29, upheaval_ratio=[1, 0.5])
    assert found.scour == pytest.approx([0.009, 0.009], abs=5e-5)
    assert found.buckling == pytest.approx([0.009, 0.0045], abs=5e-5)


def test_half_a_spill_rounds_up_as_in_a_spreadsheet():
    with pytest.warns(InputWarning, match="too narrow"):
        found = threshold_rate(10, 1, 0.25)
    assert [found.lower[0], found.upper[0]] == pytest.approx(10 * binomial(3, 10))


def test_a_share_of_one_is_certain():
    found = threshold_rate(36, 1, 1, "both")
    assert [found.lower[0], found.upper[0]] == pytest.approx(garwood(36))


@pytest.mark.parametrize("method", ["conservative", "counted"])
@pytest.mark.parametrize(("count", "above"), [(22, 4), (22, 0), (0, 0)])
def test_no_applicable_spill_gives_an_upper_limit_and_a_warning(method, count, above):
    with pytest.warns(InputWarning, match="upper limit"):
        found = extend(count, 10, above, 0, method=method)
    assert (found.rate[0], found.lower[0]) == (0, 0)
    assert found.upper[0] >= 0.3688


@given(st.lists(st.integers(0, 60), min_size=3, max_size=3), st.floats(0, 1), st.floats(0.05, 0.999))
def test_the_limits_hold_the_estimate(counts, share, level):
    applicable, above, count = sorted(counts)
    with notes.collect():
        found = extend(count, 3.0, above, applicable, share, level=level)
    assert 0 <= found.lower[0] <= found.rate[0] <= found.upper[0] < np.inf


def test_a_plugin_adds_a_method(plugins):
    doubled = ExtensionMethod("doubled", "", lambda n, t, k, a, s, level: (2 * a / t, a / t, 3 * a / t))
    hook = spillrisk.hookimpl(lambda: [doubled])
    plugins.register(type("Plugin", (), {"spillrisk_extension_methods": staticmethod(hook)}), "throwaway")
    assert extend(10, 2, 5, 4, method="doubled").rate == pytest.approx([4])
    assert extend_by_factor(10, 2, 5, [3, 1], [1, 2], method="doubled") == pytest.approx((5, 2.5, 7.5))


@pytest.mark.parametrize("method", ["conservative", "counted"])
def test_one_factor_scales_the_rate_and_its_limits(method):
    plain = extend(36, 161.796, 19, 6, 0.544, method)
    scaled = extend_by_factor(36, 161.796, 19, [2, 4], [1.5, 1.5], 0.544, method)
    assert scaled == pytest.approx(1.5 * np.concatenate([plain.rate, plain.lower, plain.upper]))


def test_two_factors_are_applied_in_layers():
    rate, *limits = extend_by_factor(36, 1, 36, [4, 17], [1.5, 1])
    assert rate == pytest.approx(23)
    assert limits == pytest.approx(garwood(36) * (binomial(21, 36) + 0.5 * binomial(4, 36)))


def test_combine_is_the_gamma_interval():
    counts, weights = np.array([14, 7]), np.array([2.035 / 161.796, 1.5 * 0.148 / 100.087])
    mean, variance, most = counts @ weights, counts @ weights**2, weights.max()
    found = combine(counts, [161.796, 100.087], [2.035, 0.148], [1, 1.5])
    assert found.lower == pytest.approx(stats.gamma.ppf(0.025, mean**2 / variance, scale=variance / mean))
    scale = (variance + most**2) / (mean + most)
    assert found.upper == pytest.approx(stats.gamma.ppf(0.975, (mean + most) / scale, scale=scale))
    assert found.probability == pytest.approx(stats.poisson.sf(0, mean))


@pytest.mark.parametrize("future", [1, 1e-200])
def test_combine_with_equal_weights_is_exact(future):
    found = combine([5, 3], 1, future)
    assert np.array([found.lower, found.upper]) / future == pytest.approx(garwood(8))


def test_combine_with_no_event_gives_an_upper_limit():
    found = combine([0, 0], [1, 2], [1, 1])
    assert (found.expected, found.lower, found.upper) == pytest.approx((0, 0, -np.log(0.025)))
    assert combine([3, 2], 1, 1, 0).upper == 0


def test_ice_gouge_follows_the_angle_and_takes_other_units():
    square = spillrisk.call("SR_ICE_GOUGE", water_depth_m="2000 cm").iloc[0, 0]
    assert square == pytest.approx(1.74e-4, rel=0.004)
    assert ice_gouge(20, angle_deg=30).contacts_per_km_year == pytest.approx([square / 2])


def test_ice_gouge_warns_beyond_the_surveys():
    with pytest.warns(InputWarning, match="38 m"):
        ice_gouge(45)


@pytest.mark.parametrize(
    ("call", "names"),
    [
        (lambda: extend(10, 1, 11, 2), "count_above must be at most count"),
        (lambda: extend(10, 1, 5, 6), "applicable_above must be at most count_above"),
        (lambda: extend(10, 1, 5, 2, 1.2), "share_above"),
        (lambda: extend(10, 1, 5, 2, method="bold"), "conservative, counted"),
        (lambda: extend(10, 1, 5, 2, level=95), "level"),
        (lambda: threshold_rate(10, 1, 0.5, "neither"), "share, both, rate"),
        (lambda: threshold_rate(0, 1, 0.5), "count must be at least 1"),
        (lambda: combine([1, 2], [1, 2, 3], 1), "same number"),
        (lambda: combine(5, 1, [1, 2]), "its own count"),
        (lambda: combine([1, 2], 1, 1, [1, -1]), "factors"),
        (lambda: ice_gouge(10, 0.1), "burial_depth_m"),
        (lambda: ice_gouge(60, new_only=True), "water_depth_m"),
    ],
)
def test_bad_input_is_named(call, names):
    with pytest.raises(InputError, match=names):
        call()
