import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import spillrisk
from spillrisk import InputError, InputWarning
from spillrisk_plugins.rates.factors import pooled_factor

ROWS = [("small", 4, 1500), ("large", 15, 1000), ("small", 6, 500), ("odd", 0, 1000)]


def factors(rows=ROWS, **given):
    record = pd.DataFrame(rows, columns=["class", "count", "exposure"])
    return spillrisk.call("SR_RATE_FACTORS", record=record, **given).set_index("class")


def test_factors_over_a_base_class_have_the_exact_conditional_limits():
    found = factors(base="Small")
    share = np.array(stats.binomtest(15, 25).proportion_ci(0.95))
    assert found.loc["large", ["factor", "lower", "upper"]].tolist() == approx(
        [3, *(2 * share / (1 - share))]
    )
    assert found.loc["small"].tolist() == [1] * 5
    assert found.loc["odd", "factor"] == 0 < found.loc["odd", "upper"]


def test_with_no_base_the_factor_is_over_the_average():
    share = np.array(stats.binomtest(15, 25).proportion_ci(0.9))
    assert factors(level=0.9).loc["large"].tolist()[:3] == approx([2.4, *(4 * share)])


@pytest.mark.parametrize("word", [None, "Unknown"])
def test_events_with_no_class_are_bounded_and_warned_of(word):
    with pytest.warns(InputWarning, match="5 of 30 events have no class"):
        found = factors([*ROWS, (word, 5, None)], base="small")
    assert found.loc["large", ["factor", "least", "most"]].tolist() == approx([3, 2, 4])


def test_a_pooled_factor_is_never_zero():
    factor, variance = pooled_factor(np.array([0.0, 8.0]), np.array([1.0, 3.0]))
    assert (factor, variance) == (approx([1 / 3, 9 / 7]), approx([1, 1 / 9]))


@pytest.mark.parametrize(
    ("rows", "base", "message"),
    [
        (ROWS, "odd", "has no event"),
        (ROWS, "huge", "base"),
        (ROWS[:1], None, "at least 2 classes"),
        ([*ROWS, ("new", 1, 0)], None, "'new' has no exposure"),
        ([*ROWS, ("small", 1, None)], None, r"row 5 \(exposure\)"),
        ([("a", 0, 1), ("b", 0, 1)], None, "no event"),
    ],
)
def test_bad_input_is_named(rows, base, message):
    with pytest.raises(InputError, match=message):
        factors(rows, base=base)
