import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from spillrisk import InputError, notes
from spillrisk.study.calculation import compute, make_inputs
from spillrisk.tables.reader import read_table
from spillrisk.tables.schema import EXPOSURE, INCIDENTS
from spillrisk_templates.crossing import STUDY
from spillrisk_templates.crossing.example import parts_in_use
from spillrisk_templates.crossing.model import chances, frequency
from spillrisk_templates.crossing.model.case import Case, headline
from spillrisk_templates.crossing.model.size_model import check_tail

FOX = stats.lognorm(1.436813, scale=math.exp(3.607921))
NO_ALTERNATIVES = pd.DataFrame(columns=["alternative", "setting", "value"])
VOLUMES = np.random.default_rng(4).lognormal(2, 1.5, 60).round(2)


def run(settings=None, **tables):
    with notes.collect() as noted:
        outcome = compute(STUDY, make_inputs(STUDY, settings, tables))
    return outcome, noted


def case(settings=None, **tables):
    """Return a case, its headline and its notes, without the cost of every table."""
    with notes.collect() as noted:
        found = Case.of(make_inputs(STUDY, settings, tables))
        check_tail(found.inputs, found.sizing)
        return found, headline(found).iloc[0], noted


def own(volumes=VOLUMES, first="2010-01-01", **columns):
    dates = pd.date_range(first, "2014-12-31", periods=len(volumes)).normalize()
    years = range(dates[0].year, 2015)
    return {
        "incidents": pd.DataFrame({"date": dates, "volume_m3": volumes, **columns}),
        "exposure": pd.DataFrame({"year": years, "length_km": 10_000 / len(years)}),
    }


def warned(noted, text):
    return any(text in warning for warning in noted.warnings)


@pytest.fixture(scope="module")
def edwards():
    return run()


def test_table_8_without_its_misprints(edwards):
    chance = edwards[0].results["any_spill"].set_index(["rate_basis", "years"])["probability"]
    assert chance["regional", 1] == pytest.approx(0.999992, abs=5e-7)
    assert chance["local", 10] == pytest.approx(0.9999997, abs=5e-8)


def test_the_total_is_the_true_compound_lognormal(edwards):
    total = edwards[0].results["total"].query("rate_basis == 'regional' and years == 1").set_index("above")
    assert 1 - total["exceed"][500.5] == pytest.approx(0.1595, abs=1e-3)
    assert total["exceed"][5000.5] == pytest.approx(0.0086, abs=1e-4)


@pytest.mark.parametrize("name", ["largest", "total"])
def test_classes_add_up_and_limits_hold_the_estimate(edwards, name):
    table = edwards[0].results[name]
    assert table.groupby(["rate_basis", "years"])["probability"].sum().to_numpy() == pytest.approx(
        1, abs=1e-4
    )
    known = table.dropna(subset="exceed")
    assert (known["lower"] <= known["exceed"] + 1e-9).all()
    assert (known["exceed"] <= known["upper"] + 1e-9).all()


def test_the_total_is_at_least_the_largest_spill(edwards):
    curves = edwards[0].results["exceedance"].dropna()
    assert len(curves) > 10
    assert (curves["total"] >= curves["largest"] * 0.99).all()


def test_the_exact_test_counts_shared_spills_once(edwards):
    local = edwards[0].results["rates"].iloc[1]
    share = 1420.8 / (1420.8 + 26513 - 236.8)
    assert local["p_value"] == pytest.approx(2 * stats.binom.cdf(9, 9 + 1319, share), rel=1e-6, abs=0)


def test_alternatives_stand_side_by_side(edwards):
    table = edwards[0].results["comparison"].set_index("case")
    expected = 10 * 236.8 * np.array([1320 / 26513, 9 / 1420.8, 660 / 26513, *[1320 / 26513] * 3])
    assert table["large_spill"].to_numpy() == pytest.approx(1 - np.exp(-expected * FOX.sf(1000)))
    assert table["drain_down"]["Valves every 10 km"] < table["drain_down"]["Base case"] / 4


def test_sensitivity_starts_from_the_headline(edwards):
    results = edwards[0].results
    table = results["sensitivity"].set_index("input")
    assert table["base"].to_numpy() == pytest.approx(results["comparison"]["large_spill"][0])
    assert table.index[0] == "Local or regional rate"
    shorter = 0.8 * 10 * 236.8 * 1320 / 26513
    assert table["low"]["Length in the area"] == pytest.approx(1 - math.exp(-shorter * FOX.sf(1000)))


def test_the_example_says_what_it_is_and_that_its_tail_is_light(edwards):
    outcome, noted = edwards
    assert "by the record, the chance of one over 999.5 bbl is 92.5%" in outcome.answer[0]
    assert [(each.name, each.blocks) for each in noted.findings if each.name] == [("fox_size_model", False)]
    assert len(noted.cautions) <= 3
    assert warned(noted, "This is the example")
    assert warned(noted, "mean is 103.6 bbl, but the sample's is 144.65")
    assert warned(noted, "set size_source to incidents")


def test_what_is_left_of_the_example_is_named():
    valves = pd.DataFrame({"position_km": [0, 5], "diameter_mm": 300})
    outcome, noted = run({"periods": 1}, valves=valves, alternatives=NO_ALTERNATIVES)
    assert warned(noted, "example: regional_count, regional_km_years, Local spills, local_km_years")
    assert not warned(noted, "Valves")
    assert outcome.answer[1].startswith("On these 5 km")


def test_a_typed_model_does_not_hide_the_example_around_it():
    parts = parts_in_use(make_inputs(STUDY, {"model": "exponential(scale=9)"}))
    assert not parts["the size model"]
    assert parts["model_count"] and parts["mean_size"] and parts["Grouped sizes"]


def test_limits_widen_with_the_error_of_the_size_fit():
    rows = [case({"model_count": n})[1] for n in (None, 1320, 20)]
    widths = [row["upper"] - row["lower"] for row in rows]
    assert widths[0] < widths[1] < widths[2]


def test_an_exact_model_leaves_the_exact_limits_of_the_rate():
    _, row, _ = case({"model_count": None, "rate_basis": "local"})
    counts = stats.chi2.ppf([0.025, 0.975], [18, 20]) / 2
    limits = 1 - np.exp(-counts / 1420.8 * 2368 * FOX.sf(1000))
    assert row[["lower", "upper"]].tolist() == pytest.approx(limits, rel=0.05)


def test_grouped_counts_have_edges_on_half_barrels():
    found, _, _ = case({"size_source": "grouped"})
    assert found.sizing.data.edges[[0, 9, -1]] == pytest.approx([4.5, 99.5, 4999.5])
    assert found.sizing.model.sf(np.array([100, 1000])) == pytest.approx([0.251758, 0.011114], abs=2e-5)


def test_own_records_bring_nothing_of_the_example():
    outcome, noted = run({"family": "lognormal"}, **own())
    assert not warned(noted, "example")
    assert outcome.results["drain_down"].empty
    assert "Valves" in outcome.remarks["drain_down"]
    logs, expected = np.log(VOLUMES), 60 / 10_000 * 100 * 10
    over = [stats.norm.sf(math.log(100), logs.mean(), logs.std()), np.mean(VOLUMES > 100)]
    found = outcome.results["comparison"]["large_spill"][:2]
    assert found.tolist() == pytest.approx(1 - np.exp(-expected * np.array(over)))
    sigma = outcome.results["size_parameters"].set_index("parameter").loc["sigma"]
    assert sigma["upper"] > sigma["percentile_upper"]


def test_the_answer_does_not_depend_on_the_unit():
    _, in_m3, _ = case({"min_size": 1}, **own())
    barrel = 0.158987294928
    _, in_bbl, _ = case({"unit": "bbl", "large_size": 100 / barrel, "min_size": 1 / barrel}, **own())
    names = ["expected", "large_spill", "large_total"]
    assert in_bbl[names].tolist() == pytest.approx(in_m3[names].tolist(), rel=1e-3)


def test_rate_and_sizes_are_of_the_same_spills():
    found, _, noted = case({"min_size": 5, "family": "lognormal"}, **own([*VOLUMES, 0, None, None]))
    assert found.experience.spills == found.sizing.data.n == (VOLUMES >= 5).sum()
    assert found.sizing.model.threshold == 5
    assert sum(count.rows for count in noted.row_counts) == 63 - found.experience.spills
    assert warned(noted, "2 of 63 incidents give no volume")


def test_the_threshold_applies_to_the_local_spills():
    local = pd.DataFrame({"date": "2012-01-01", "volume_m3": [1, 5, 9]})
    found, _, _ = case({"min_size": 5, "local_km_years": 300}, local_spills=local, **own())
    assert found.history.experience["local"] == (2, 300)


def test_no_local_spill_still_has_an_upper_limit():
    settings = {"rate_basis": "local", "local_count": 0, "overlap_count": 0, "periods": 1}
    outcome, noted = run(settings, alternatives=NO_ALTERNATIVES)
    row = outcome.results["comparison"].iloc[0]
    assert row["large_spill"] == row["lower"] == 0 < row["upper"]
    assert warned(noted, "go by the upper limits")
    assert "is 0%" not in " ".join(outcome.answer)
    assert outcome.answer[1].endswith(f"for any spill is {1 - 0.025 ** (2368 / 1420.8):.1%}.")


@pytest.mark.parametrize(
    ("settings", "tables", "text"),
    [
        ({}, own(facility="tank farm"), "set facility to line"),
        ({}, own(first="2000-01-01"), "Before 2002"),
        ({"size_source": "observed"}, own(), "largest on record"),
        ({"size_source": "typed", "model": "exponential(scale=1)"}, own(), "wrong shape"),
        ({"regional_count": 5, "regional_km_years": 100}, own(), "typed count of 5"),
        ({"regional_km_years": 100}, own(), "Exposure table is not used"),
        ({"commodity": "crude oil", "onshore": "no"}, {}, "no incident is used: commodity, onshore"),
        ({"local_count": 2}, own(), "local_km_years is blank"),
        ({"length_km": 10}, {}, "typed length of 10 km"),
        ({"model": "lognormal(mu=3, sigma=1, threshold=50)"}, {}, "Set min_size to match"),
        ({"total_method": "fox-1976"}, {}, "approximation"),
    ],
)
def test_doubts_are_warned_of(settings, tables, text):
    assert warned(case(settings, **tables)[2], text)


def grouped(starts, ends):
    return {"grouped_sizes": pd.DataFrame({"from_m3": starts, "to_m3": ends, "spills": 10})}


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        ({"rate_basis": "local"}, own(), "local_km_years"),
        ({"local_km_years": 10}, own(), "local_count.*Type 0"),
        ({"length_km": None}, own(), "length_km"),
        ({"min_size": 1e6, "large_size": 1e6}, own(), "size_source.*at least 3"),
        ({"min_size": 5, "large_size": 2}, own(), "large_size: it is under min_size"),
        ({"size_source": "grouped"}, own(), "Grouped sizes table is empty"),
        ({"regional_km_years": None}, {}, "regional_km_years"),
        ({"size_source": "observed"}, {}, "Incidents table"),
        ({"model": None}, {}, "model: it is blank"),
        ({"model": "lognormal(mu=1)"}, {}, "model.*sigma"),
        ({"min_size": 50}, {}, "threshold=50"),
        ({"overlap_count": 10}, {}, "overlap_count"),
        ({"overlap_km_years": 1e4}, {}, "overlap_km_years"),
        ({"periods": list(range(1, 20))}, {}, "periods.*limit"),
        ({}, grouped([0, 5, 9], [6, 9, None]), "row 1.*overlaps"),
        ({}, grouped([0, 5, 9], [5, None, 20]), "row 2.*only the last"),
        ({}, grouped([0, 5, 90], [4, 9, None]), "row 2.*class between"),
        ({}, grouped([2, 5, 9], [5, 9, None]), "min_size"),
    ],
)
def test_faults_are_named(settings, tables, message):
    with pytest.raises(InputError, match=message):
        found, _, _ = case(settings, **tables)
        frequency.rate_table(found.inputs, found.history.experience)
        chances.any_spill(found)


def test_an_alternative_may_not_change_the_unit():
    alternatives = pd.DataFrame([["SI", "unit", "m3"]], columns=NO_ALTERNATIVES.columns)
    with pytest.raises(InputError, match=r"Alternative 'SI'.*same unit"):
        run(alternatives=alternatives)


@pytest.fixture(scope="module")
def agency_tables(agency_data):
    folder = agency_data / "phmsa"
    with notes.collect():
        return {
            "incidents": read_table(sorted(folder.glob("accident_hazardous_liquid_jan*.txt")), INCIDENTS),
            "exposure": read_table([folder / "mileage_hazardous_liquid.csv"], EXPOSURE),
        }


@pytest.mark.parametrize(("facility", "size"), [(None, 1000), ("line", 10_000)])
def test_on_the_agency_files_the_default_agrees_with_the_record_and_the_lognormal_is_blocked(
    agency_tables, facility, size
):
    settings = {"facility": facility, "large_size": size}
    found, row, noted = case(settings, **agency_tables)
    large = (found.history.sizes > size).sum()
    counts = stats.chi2.ppf([0.025, 0.975], [2 * large, 2 * large + 2]) / 2
    lower, upper = -np.expm1(-np.nan_to_num(counts) / found.experience.km_years * 100 * 10)
    assert lower < row["large_spill"] < upper
    assert not noted.blockers
    _, row, noted = case(settings | {"family": "lognormal"}, **agency_tables)
    assert not lower < row["large_spill"] < upper
    assert [each.name for each in noted.blockers] == ["size_model"]


def test_a_new_study_takes_the_observed_sizes_with_a_tail():
    found, row, _ = case({"large_size": 10}, **own())
    assert found.sizing.origin == "the 60 observed values, with a fitted tail"
    assert row["large_spill"] == pytest.approx(1 - math.exp(-(VOLUMES > 10).sum() / 10))
    assert case({"large_size": 2 * VOLUMES.max()}, **own())[1]["large_spill"] > 0


def test_the_example_s_acceptance_does_not_cover_another_model():
    outcome, _ = run({"model": "exponential(scale=9)", "periods": 1}, alternatives=NO_ALTERNATIVES)
    assert outcome.answer[0].startswith("This cannot be judged: The size model has the wrong shape")


@pytest.mark.parametrize(
    ("blanks", "weight"), [(2, "note"), (3, "caution"), (25, "caution"), (26, "blocker")]
)
def test_unknown_volumes_weigh_by_their_share(blanks, weight):
    volumes = [*np.resize(VOLUMES, 100 - blanks), *[None] * blanks]
    findings = case({"size_source": "observed"}, **own(volumes))[2].findings
    assert [each.weight for each in findings if "give no volume" in each.text] == [weight]


def test_a_release_of_something_else_is_no_spill():
    released = ["no"] * 5 + [None] * 55
    assert case(**own(product_released=released))[0].experience.spills == 55


@pytest.mark.parametrize(
    "change",
    [
        {"rate_factor": 0.5},
        {"rate_basis": "local"},
        {"years": 3},
        {"length_km": 50},
        {"model_count": 20},
        {"large_size": 500},
        {"valve_spacing_km": 5},
        {"added_valves": 1, "stretch_weight": 1},
        {"flow_m3_h": 100, "detect_min": 1},
    ],
    ids=str,
)
def test_an_alternative_gives_what_a_study_of_its_own_would(change):
    with notes.collect():
        base = Case.of(make_inputs(STUDY))
        changed = base.inputs.changed(**change)
        shared, alone = headline(Case.of(changed, base)), headline(Case.of(changed))
        assert shared.equals(alone)
        assert not shared.equals(headline(base))


def test_a_sentence_holds_at_most_three_numbers(edwards):
    sentences = re.split(r"(?<=\.) ", " ".join(edwards[0].answer))
    assert max(len(re.findall(r"\b\d[\d,.]*", sentence)) for sentence in sentences) == 3


def test_a_typed_exposure_says_which_incidents_are_set_against_it():
    found, _, _ = case({"regional_km_years": 100, "first_year": 2012}, **own())
    assert found.history.scope == "2012-2014"


def test_no_chance_is_given_for_a_size_that_is_not_counted():
    found, _, _ = case({"min_size": 20, "periods": 1}, **own())
    assert chances.by_class(found, "largest")["up_to"].dropna().tolist() == [20, 100, 1000]
    assert chances.curves(found)["size"].min() == pytest.approx(20)


def test_the_example_s_count_is_named_beside_an_own_exposure():
    parts = parts_in_use(make_inputs(STUDY, {"regional_km_years": 5000}))
    assert (parts["regional_count"], parts["regional_km_years"]) == (True, False)


def test_the_example_s_barrels_are_not_read_as_cubic_metres():
    with pytest.raises(InputError, match="unit: the example's model and mean_size are in bbl"):
        run({"unit": "m3"})


def test_the_placeholder_length_is_pointed_out():
    assert warned(run({"periods": 1}, **own(), alternatives=NO_ALTERNATIVES)[1], "starts with 100 km")


def test_a_log_too_short_to_fit_runs_with_a_typed_model_and_its_observed_sizes():
    settings = {"size_source": "typed", "model": "exponential(scale=9)", "large_size": 10, "periods": 1}
    table = run(settings, **own([2, 2, 30]))[0].results["comparison"].set_index("case")
    assert table["large_spill"]["Observed sizes"] == pytest.approx(1 - math.exp(-0.1))


def test_spills_reported_at_just_the_large_size_are_no_sign_of_a_wrong_model():
    _, _, noted = case({"min_size": 5, "large_size": 5}, **own([*VOLUMES, 5, 5, 5]))
    assert not warned(noted, "wrong shape")


def test_observed_sizes_above_a_least_size_give_the_records_own_chance():
    outcome, _ = run({"size_source": "observed", "min_size": 5, "large_size": 40}, **own())
    base = outcome.results["comparison"].iloc[0]
    future = 100 * 10 / 10_000
    assert base["expected"] == pytest.approx((VOLUMES >= 5).sum() * future)
    assert base["large_spill"] == pytest.approx(1 - math.exp(-(VOLUMES > 40).sum() * future))
    assert outcome.remarks["largest"] == "Spills under 5 m3 are not counted."
    assert outcome.results["size_curve"]["size"].min() == VOLUMES[VOLUMES >= 5].min()
