import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from spillrisk import InputError, notes
from spillrisk.study.calculation import starting_tables
from spillrisk.tables.reader import read_table
from spillrisk.tables.schema import INCIDENTS
from spillrisk_templates.puncture import STUDY
from templates.puncture.samples import ROUND, WIDTHS, holes, run


@pytest.fixture(scope="module")
def example():
    return run(None)


@pytest.fixture(scope="module")
def small():
    return run(holes(WIDTHS), hole_rate="1 per 1000 km-year", hole_classes_mm="2 in, 10")[0]


def test_the_example_is_labelled_simulated(example):
    assert "holes are simulated" in example[1]
    assert starting_tables(STUDY)["incidents"]["id"].str.startswith("simulated").all()


def test_simulated_rows_among_own_block_the_answer():
    text = run(holes(WIDTHS, id=["simulated 1", "simulated 2", *map(str, range(16))]))[1]
    assert text.startswith("This cannot be judged: 2 of 18 holes are the example's")


def test_yis_rule_bootstraps_only_the_small_sample(example):
    results = example[0]
    assert results["commodities"]["rule"].tolist() == ["test: fit accepted"] * 2 + ["bootstrap"]
    parameters = results["size_parameters"]
    assert parameters["percentile_lower"].notna().tolist() == (parameters["commodity"] == "CO2").tolist()
    assert parameters[["lower", "upper"]].notna().all(axis=None)


def test_the_rule_turns_at_the_chosen_size():
    assert run(holes(WIDTHS), bootstrap_below=18)[0]["commodities"]["rule"].item().startswith("test")


def test_published_curves_give_the_shares_that_yi_quotes(example):
    base = example[0]["comparison"].query("case == 'Base case'").set_index("commodity")
    assert 1 - base["published"]["crude oil"] == pytest.approx(0.90, abs=0.03)
    assert base["published"]["natural gas"] == pytest.approx(stats.norm.sf(math.log(50), 3.812, 1.422))


def test_alternatives_stand_side_by_side(example):
    table = example[0]["comparison"].query("commodity == 'CO2'").set_index("case")
    base, percentile = table.loc["Base case"], table.loc["Yi's percentile limits"]
    assert percentile["large_hole"] == base["large_hole"] != table["large_hole"]["Weibull"]
    assert percentile["upper"] < base["upper"]


def test_class_chances_are_those_of_the_fitted_lognormal(small):
    table, logs = small["hole_classes"], np.log(WIDTHS * ROUND)
    chances = np.diff(
        stats.norm.cdf([-np.inf, math.log(10), math.log(50.8), np.inf], logs.mean(), logs.std())
    )
    assert table["probability"].to_numpy() == pytest.approx(chances, rel=1e-4)
    assert table["frequency"].to_numpy() == pytest.approx(chances / 1000, rel=1e-4)
    assert table["holes"].tolist() == np.histogram(WIDTHS, [0, 10, 50.8, np.inf])[0].tolist()
    assert table["probability"].between(table["lower"], table["upper"]).all()


def test_calibrated_limits_of_sigma_are_the_chi_squared_ones(small):
    sigma = small["size_parameters"].set_index("parameter").loc["sigma"]
    exact = np.log(WIDTHS).std() * np.sqrt(18 / stats.chi2.ppf([0.975, 0.025], 17))
    assert sigma[["lower", "upper"]].tolist() == pytest.approx(exact, rel=0.04)
    assert sigma["percentile_upper"] < sigma["upper"]


def test_the_probability_plot_uses_hazen_positions(small):
    curve, logs = small["size_curve"], np.log(WIDTHS * ROUND)
    assert curve["observed"].iloc[[0, -1]].tolist() == pytest.approx([1, 1 / 18])
    top = math.exp(stats.norm.ppf(17.5 / 18, logs.mean(), logs.std()))
    assert curve["fitted_size"].iloc[-1] == pytest.approx(top, rel=1e-4)


def test_sensitivity_refits_without_the_largest_hole(small):
    logs = np.sort(np.log(WIDTHS * ROUND))[:-1]
    low = small["sensitivity"].set_index("input")["low"]["One hole fewer"]
    assert low == pytest.approx(stats.norm.sf(math.log(50), logs.mean(), logs.std()), rel=1e-3)


def test_two_holes_give_observed_shares_and_the_published_curve():
    results, text, _ = run(holes([20, 80]))
    row = results["comparison"].iloc[0]
    assert row["observed"] == 0.5
    assert np.isnan(row["large_hole"])
    assert row["published"] == pytest.approx(stats.norm.sf(math.log(50), 2.927, 0.593))
    assert "Nothing is fitted for CO2" in text


def test_five_holes_of_three_sizes_are_enough():
    results, text, _ = run(holes([10, 10, 10, 20, 30]))
    assert "resampled" not in text
    assert results["commodities"]["rule"].item() == "bootstrap"


def test_a_bad_fit_is_rejected_aloud():
    lumps = np.concatenate([np.linspace(5, 6, 60), np.linspace(500, 600, 60)])
    results, text, _ = run(holes(lumps, diameter_mm=300), family="lognormal")
    assert results["commodities"][["rule", "full_bore"]].iloc[0].tolist() == ["test: fit rejected", 60]
    assert "rejects the fit for CO2" in text
    assert "60 of 120 holes are wider than their pipe" in text


# Most holes are large, and a few tiny ones drag a lognormal down.
SKEWED = np.concatenate([np.geomspace(0.1, 1, 10), np.full(5, 50.0), np.linspace(60, 200, 65)])


def test_a_model_that_its_record_rejects_blocks_the_answer():
    text = run(holes(SKEWED), family="lognormal")[1]
    assert text.startswith("This cannot be judged: The size model has the wrong shape")
    assert "Set family to auto" in text


def test_a_large_record_gives_its_own_shares_by_default():
    results, text, _ = run(holes(SKEWED))
    row = results["comparison"].iloc[0]
    exact = stats.binomtest(65, 80).proportion_ci()
    assert row["large_hole"] == pytest.approx(65 / 80)
    assert [row["lower"], row["upper"]] == pytest.approx([exact.low, exact.high], abs=0.015)
    assert results["hole_classes"]["probability"].sum() == pytest.approx(1)
    assert text.startswith("For CO2, the chance that a measured hole is over 50 mm is 81.2%.")


def test_a_small_record_that_rejects_the_lognormal_gives_its_own_shares():
    results, text, _ = run(holes(np.append(np.geomspace(0.01, 0.1, 5), np.linspace(60, 200, 35))))
    assert results["comparison"]["large_hole"].tolist() == pytest.approx([35 / 40])
    assert "their observed shares are used" in text


def test_every_row_left_out_is_counted():
    odd = holes([None, None, 0, 5], hole_length_mm=[None, 4, 4, 5], commodity=["CO2"] * 3 + ["HVL"])
    results, text, counts = run(pd.concat([holes(WIDTHS), odd]), commodity="CO2")
    assert results["commodities"]["holes"].tolist() == [18]
    assert [count.rows for count in counts] == [1, 1, 1, 1]
    assert "Only 18 of 21" in text


def test_no_measured_hole_is_refused():
    with pytest.raises(InputError, match="hole_length_mm and hole_width_mm"):
        run(holes([None, None]))


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("accident_hazardous_liquid_jan2010_present.txt", {"crude oil": 98, "CO2": 2}),
        ("gtggungs2010toPresent.xlsx", {"natural gas": 294, "other": 2, "unknown commodity": 3}),
    ],
)
def test_the_agency_files(agency_data, name, counts):
    with notes.collect():
        incidents = read_table([agency_data / "phmsa" / name], INCIDENTS)
    results, text, _ = run(incidents)
    assert results["commodities"].set_index("commodity")["holes"][list(counts)].to_dict() == counts
    table = results["comparison"].dropna(subset="large_hole")
    assert table["large_hole"].to_numpy() == pytest.approx(table["observed"], abs=0.04)
    assert "cannot be judged" not in text


def test_years_cannot_be_chosen_among_holes_with_no_date():
    with pytest.raises(InputError, match="first_year: none of the 18 incidents gives its date"):
        run(holes(WIDTHS, date=None), first_year=2010)


def test_holes_pasted_twice_are_pointed_out():
    assert "2 incidents repeat the id and date" in run(pd.concat([holes([20, 80], id=["a", "b"])] * 2))[1]


def test_a_round_hole_on_an_edge_is_in_the_lower_class():
    results, text, _ = run(holes([10, 25, 50, 50, 100, 150], diameter_mm=150))
    assert results["hole_classes"]["holes"].tolist() == [1, 1, 2, 1, 1, 0]
    assert results["sensitivity"].set_index("input")["low"]["Size model"] == pytest.approx(2 / 6)
    assert "wider than their pipe" not in text


def test_the_answer_gives_the_measured_count_beside_the_fit():
    _, text, _ = run(holes([10, 20, 60, 70, 80], mode="puncture", diameter_mm=75), mode="puncture")
    assert "The record has 3 of 5" in text
    assert "set mode" not in text
