import numpy as np
import pytest
from pytest import approx
from statsmodels.stats.proportion import multinomial_proportions_confint, proportion_confint

from spillrisk import InputError, InputWarning, notes
from spillrisk_plugins.rates import proportion, shares

pytestmark = pytest.mark.filterwarnings("ignore:.*too narrow")

CAUSES = [9, 6, 14, 4, 2, 1]


@pytest.mark.parametrize(("method", "theirs"), [("exact", "beta"), ("wald", "normal")])
def test_limits_match_statsmodels(method, theirs):
    counts = np.array([0, 1, 21, 36])
    with notes.collect():
        found = proportion(counts, 36, method)
    assert np.array([found.lower, found.upper]) == approx(
        np.array(proportion_confint(counts, 36, method=theirs))
    )


def test_sheldon_table_3_with_its_misprint_corrected():
    with pytest.warns(InputWarning, match="too narrow"):
        found = proportion([1568, 765, 1], 4230, "wald")
    assert found.proportion == approx([0.371, 0.181, 0.00024], rel=0.02)
    assert found.se == approx([0.00743, 0.00592, 0.00024], abs=5e-6)


@pytest.mark.parametrize("counts", [CAUSES, [0, 5, 300]])
def test_goodman_matches_statsmodels(counts):
    found = shares(counts)
    assert np.column_stack([found.lower, found.upper]) == approx(multinomial_proportions_confint(counts))


def test_exact_shares_are_bonferroni_clopper_pearson():
    found = shares(CAUSES, "exact")
    assert np.array([found.lower, found.upper]) == approx(
        np.array(proportion_confint(CAUSES, 36, 0.05 / 6, "beta"))
    )


def test_eschenbach_harper_table_2_24():
    found = shares(CAUSES, "eschenbach-harper")
    assert found.lower == approx([0.077, 0.018, 0.194, 0, 0, 0], abs=6e-4)
    assert found.upper == approx([0.423, 0.315, 0.583, 0.237, 0.147, 0.093], abs=6e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: proportion(5, 4), "at most total"),
        (lambda: proportion(1, 4, "wilson"), "exact, wald"),
        (lambda: shares([0, 0]), "all 0"),
        (lambda: shares([1, 2], "godman"), "Did you mean 'goodman'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
