import numpy as np
import pandas as pd
import pytest
from pytest import approx

from spillrisk import InputError

PER_CENTURY = np.array([4230, 1568, 765, 272, 35, 1]) * 234_000 / 3_494_103


def counts(*rows):
    return pd.DataFrame(rows, columns=["threshold (bbl)", "count", "km_years"])


@pytest.fixture(scope="module")
def example(run):
    return run()


def test_sheldon_table_4(example):
    assert list(example.forecast) == [
        "threshold",
        "count",
        "rate",
        "expected",
        "probability",
        "lower",
        "upper",
    ]
    assert example.forecast["expected"].tolist() == approx([283, 105, 51.2, 18.2, 2.34, 0.067], rel=2e-3)
    assert "average rate, the chance is 90.4%" in example.answer
    assert "the example" in example.answer
    assert example.warnings == ""


def test_sheldon_figure_4(example):
    curves = example.probability_by_year.set_index(["year", "threshold"])
    assert curves.loc[10, "probability"].to_numpy() == approx(1 - np.exp(-PER_CENTURY / 10))
    assert curves.loc[100, "upper"].to_numpy() == approx(example.forecast["upper"].to_numpy())


def test_alternatives_stand_beside_the_base_case(example):
    rows = example.comparison.query("threshold == 1000")
    assert rows["case"].tolist() == ["Base case", "Half the length", "A fifth of the rate"]
    assert rows["ratio"].tolist() == approx([1, 0.5, 0.2])
    assert rows["probability"].to_numpy() == approx(1 - np.exp(-PER_CENTURY[4] * np.array([1, 0.5, 0.2])))


def test_sensitivity_moves_the_expected_count(example):
    table = example.sensitivity.set_index("input")[["low", "base", "high"]] / PER_CENTURY[4]
    assert table.loc["Length of the line"].tolist() == approx([0.8, 1, 1.2])
    # The exact 95% limits of a Poisson count of 35 are 24.379 and 48.677.
    assert table.iloc[0].tolist() == approx([24.379 / 35, 1, 48.677 / 35], rel=1e-4)


def test_results_that_need_incidents_say_so(example):
    assert example.backtest.empty
    assert "list of incidents" in example.remarks["backtest"]


def test_own_counts_in_other_units(run):
    found = run(
        counts=counts((1000, 2, 5e4), (50, 20, 5e4)), unit="bbl", length="100 mi", years=10, factor=0.5
    )
    assert found.forecast["threshold"].tolist() == [50, 1000]
    assert found.forecast["expected"].tolist() == approx([20 * 804.672 / 5e4, 2 * 804.672 / 5e4])
    assert "example" not in found.answer + found.warnings
    assert "0.5 times as often" in found.answer
    assert len(found.comparison) == 2


def test_the_example_s_line_with_own_counts_is_named(run):
    assert "default: length of the line, years in service" in run(counts=counts((50, 20, 5e4))).answer


def test_no_spill_gives_an_upper_limit_and_never_a_bare_zero(run):
    found = run(counts=counts((50, 0, 1000)), length=10, years=10)
    assert found.forecast["upper"].tolist() == approx([1 - 0.025**0.1])
    assert "cannot be estimated" in found.answer
    assert "not known to be zero" in found.warnings


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"thresholds": "5"}, "thresholds: the Counts table has no row for 5 m3.*0, 1, 10, 100, 1000, 10000"),
        ({"key_threshold": 7}, "key_threshold: the Counts table has no row"),
        ({"commodity": "crude oil"}, "commodity: .*cannot be filtered"),
        ({"intentional": "yes"}, "intentional: "),
        ({"counts": counts()}, "both empty"),
        ({"counts": counts((1, 5, 9), (10, 6, 9))}, r"row 2 \(count\): it is more than"),
        ({"counts": counts((1, 5, 9), (1, 5, 9))}, "listed twice"),
        ({"counts": counts((1, 5, 0))}, r"row 1 \(km_years\)"),
        ({"length": 0}, "length"),
    ],
)
def test_bad_input_is_named(run, given, message):
    with pytest.raises(InputError, match=message):
        run(**given)
