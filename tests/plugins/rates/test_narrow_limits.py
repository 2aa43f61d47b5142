"""Limits that are known to hold the true value too seldom say so, and the others say nothing."""

import numpy as np
import pytest
from scipy import stats

from spillrisk import notes
from spillrisk_plugins import rates

YEARS, EVEN, UNEVEN = range(2011, 2017), [20, 22, 19, 21, 18, 20], [5, 40, 9, 35, 8, 30]


@pytest.mark.parametrize(
    ("function", "arguments", "warns"),
    [
        (rates.rate, (0, 1), False),
        *((rates.rate, (29, 1, method), True) for method in ("wald", "jeffreys", "mid-p")),
        *((rates.rate, (30, 1, method), False) for method in ("wald", "jeffreys", "mid-p")),
        (rates.forecast, (3, 1, 1, "jeffreys"), True),
        (rates.proportion, (71, 100, "wald"), True),
        (rates.proportion, (70, 100, "wald"), False),
        (rates.shares, ([4, 30, 20],), True),
        (rates.shares, ([5, 30, 20],), False),
        (rates.shares, ([0, 30, 20], "exact"), False),
        (rates.shares, ([500, 300, 200], "eschenbach-harper"), True),
        (rates.trend, (YEARS, UNEVEN, 1), True),
        (rates.trend, (YEARS, EVEN, 1), False),
        (rates.trend, (YEARS, UNEVEN, 1, 0.95, "quasi-poisson"), False),
        (rates.predict, (UNEVEN, 1, 1, 0.95, "poisson"), True),
        (rates.predict, (EVEN, 1, 1, 0.95, "poisson"), False),
        (rates.predict, (UNEVEN, 1, 1), False),
        (rates.backtest, (YEARS, UNEVEN, 1), False),
    ],
)
def test_a_warning_comes_where_limits_are_too_narrow(function, arguments, warns):
    with notes.collect() as noted:
        function(*arguments)
    assert ["too narrow" in text for text in noted.warnings] == [True] * warns


@pytest.mark.parametrize("method", ["wald", "jeffreys", "mid-p"])
def test_limits_that_give_no_warning_hold_nearly_as_often_as_they_claim(method):
    counts, means = np.arange(300), np.linspace(30, 150, 241)[:, None]
    with notes.collect():
        found = rates.rate(counts, 1, method)
    held = (found.lower <= means) & (means <= found.upper)
    assert (stats.poisson.pmf(counts, means) * held).sum(axis=1).min() >= 0.925
