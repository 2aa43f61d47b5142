import numpy as np
import pytest
from scipy import stats
from validation.coverage.sizes import HEAVY, of_tail

import spillrisk
from spillrisk import InputError, notes
from spillrisk_plugins import sizes

SPILLS = np.random.default_rng(3).lognormal(1, 2, 400).round(1) + 0.1
WITH_TAIL = {"model": "Observed with tail", "sizes": SPILLS}
START = np.sort(SPILLS)[-21]
SHAPE, _, SCALE = stats.genpareto.fit(SPILLS[SPILLS > START] - START, floc=0)
TAIL = stats.genpareto(SHAPE, START, SCALE)


def test_the_tail_is_scipys_fit_to_the_largest_root_n():
    found = spillrisk.call("SR_FIT_TAIL", sizes=SPILLS).iloc[0]
    assert found.tolist() == pytest.approx([400, 20, 0.05, START, SHAPE, SCALE], rel=1e-3)


def test_the_curve_is_the_record_and_then_the_tail():
    at = np.array([0, 1, 10, START, 2 * START, 100 * SPILLS.max()])
    expected = np.where(at <= START, (at[:, None] < SPILLS).mean(axis=1), 0.05 * TAIL.sf(at))
    assert spillrisk.call("SR_EXCEED", size=at, **WITH_TAIL)["probability"].tolist() == pytest.approx(
        expected, rel=1e-2
    )
    found = spillrisk.call("SR_QUANTILE", probability=[0.5, 0.95, 0.999], **WITH_TAIL)["size"]
    assert found.tolist() == pytest.approx([np.sort(SPILLS)[199], START, TAIL.isf(0.02)], rel=1e-2)


def test_the_total_and_the_largest_spill_are_those_of_a_simulation():
    random, periods = np.random.default_rng(1), 200_000
    period = np.repeat(np.arange(periods), random.poisson(6, periods))
    spilled = random.choice(SPILLS, len(period))
    spilled[spilled > START] = TAIL.rvs((spilled > START).sum(), random)
    totals, at = np.bincount(period, spilled, periods), np.array([20.05, 200.05, 2000, 20_000])
    largest = [len(np.unique(period[spilled > size])) / periods for size in at]
    for name, simulated in (("SR_TOTAL", (totals > at[:, None]).mean(axis=1)), ("SR_LARGEST", largest)):
        found = spillrisk.call(name, expected_count=6, size=at, **WITH_TAIL)["exceed"].to_numpy()
        assert (abs(found - simulated) < 4 * np.sqrt(found * (1 - found) / periods)).all()
    median = spillrisk.call("SR_TOTAL_QUANTILE", expected_count=6, probability=0.5, **WITH_TAIL)["size"]
    assert median.item() == pytest.approx(np.median(totals), rel=0.015)


def test_far_out_one_spill_makes_the_total():
    model, far = sizes.ObservedWithTail(SPILLS), 1e4 * SPILLS.max()
    assert sizes.total(3, model, far).exceed == pytest.approx(3 * model.sf(far), rel=0.01)


def test_sizes_with_an_upper_end_still_get_a_tail_that_goes_on():
    model = sizes.ObservedWithTail(np.arange(1, 101))
    assert model.sf(101).item() == pytest.approx(0.1 * np.exp(-11 / 5.5))
    assert model.mean() == pytest.approx(50.5)


def test_in_the_body_the_limits_are_clopper_and_pearsons():
    band = spillrisk.call(
        "SR_BOOTSTRAP", sizes=SPILLS, family="observed with tail", method="calibrated", exceeding=10
    )
    exact = stats.binomtest(int((SPILLS > 10).sum()), 400).proportion_ci()
    assert band[["lower", "upper"]].iloc[0].tolist() == pytest.approx(exact, rel=0.01)


def test_limits_hold_within_and_beyond_the_record():
    assert min(row.coverage for row in of_tail(HEAVY, 60, repeats=150)) >= 0.93


def test_equal_sizes_stay_together_whatever_the_unit():
    barrels = np.array([*range(1, 86), *[100] * 8, 110, 150, 200, 300, 500, 900, 2000], dtype=float)
    in_m3 = barrels * 0.158987294928 * (1 + np.resize([0, 2e-16], 100))
    models = sizes.ObservedWithTail(barrels), sizes.ObservedWithTail(in_m3)
    assert [len(model.excess) for model in models] == [15, 15]
    assert models[0].shape == pytest.approx(models[1].shape)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"model": "observed with tail"}, "needs the observed sizes"),
        (WITH_TAIL | {"sizes": SPILLS[:49]}, "at least 50 sizes"),
        (WITH_TAIL | {"sizes": [1, 2, 3, 4, 5] * 20}, "5 different"),
        (WITH_TAIL | {"model": "exponential(scale=1)"}, "sizes is used only"),
    ],
)
def test_faults_are_named(given, message):
    with pytest.raises(InputError, match=message):
        spillrisk.call("SR_EXCEED", size=1, **given)


@pytest.mark.parametrize(
    ("n", "method", "warns"), [(199, "percentile", 1), (200, "percentile", 0), (20, "calibrated", 0)]
)
def test_limits_that_are_known_to_be_too_narrow_warn(n, method, warns):
    with notes.collect() as noted:
        sizes.bootstrap(SPILLS[:n], "lognormal", resamples=99, method=method)
    assert ["too narrow" in caution.text for caution in noted.cautions] == [True] * warns
