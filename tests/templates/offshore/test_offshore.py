import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from spillrisk import InputError, hookimpl, notes
from spillrisk.hookspecs import ExtensionMethod
from spillrisk.study.calculation import compute, make_inputs, starting_tables
from spillrisk_plugins.rates import rate_ratio
from spillrisk_templates.offshore import STUDY
from spillrisk_templates.offshore.model.forecast import make_forecast

PER_SPILL = 2035 / 161796
"""The spills that the plan's pipelines can expect for each one in the Gulf's record."""
TABLES = starting_tables(STUDY)
EXAMPLE = make_inputs(STUDY).changed({"alternatives": TABLES["alternatives"].iloc[:0]})
LIMITS = ["expected", "lower", "upper"]


def edited(table, **columns):
    """Return the example with some columns of one table replaced."""
    return {table: TABLES[table].assign(**columns)}


def run(tables=None, /, **settings):
    with notes.collect() as said:
        outcome = compute(STUDY, EXAMPLE.changed(tables, **settings))
    return outcome, " ".join(said.warnings)


def forecast(tables=None, /, **settings):
    with notes.collect() as said:
        found = make_forecast(EXAMPLE.changed(tables, **settings))
    return found, " ".join(said.warnings)


def life(outcome, facility, method, threshold):
    table = outcome.results["life_of_field"].set_index(["facility", "method", "threshold"])
    return table.loc[(facility, method, threshold), LIMITS].tolist()


def garwood(count):
    return np.array([stats.chi2.ppf(0.025, 2 * count), stats.chi2.ppf(0.975, 2 * count + 2)]) / 2


@pytest.fixture(scope="module")
def example():
    with notes.collect() as said:
        return compute(STUDY, make_inputs(STUDY)), " ".join(said.warnings)


def test_the_example_gives_tables_4_18_and_5_4(example):
    outcome, _ = example
    assert list(outcome.results["life_of_field"]) == [
        "facility",
        "method",
        "threshold",
        *LIMITS,
        "probability",
    ]
    assert life(outcome, "pipeline", "conservative", 50) == pytest.approx([0.2641, 0.1292, 0.4668], abs=2e-4)
    assert life(outcome, "platform", "conservative", 50) == pytest.approx([0.0473, 0.0216, 0.0829], abs=1e-4)
    assert life(outcome, "pipeline", "fixed-and-variable", 50)[0] == pytest.approx(0.186, abs=5e-4)
    assert not [name for name, table in outcome.results.items() if table.empty]
    assert "This is the example" in outcome.answer[-1]


def test_the_papers_errors_are_corrected(example):
    results = example[0].results
    parts = results["fixed_and_variable"].query("threshold == 50")
    assert parts["rate_upper"].tolist() == pytest.approx([garwood(14)[1] / 161.796, garwood(7)[1] / 100.087])
    ratio = results["checks"].query("facility == 'platform' and statistic == 'Rate ratio'").iloc[0]
    share = np.array(stats.binomtest(22, 78).proportion_ci())
    assert [ratio["lower"], ratio["upper"]] == pytest.approx(share / (1 - share) * 43716 / 56371)
    days = results["spill_gaps"].query("record == 'Platform 1972-2005'")["days"]
    by_gaps = rate_ratio(21, days.iloc[56:].sum(), 56, days.iloc[:56].sum())
    assert [by_gaps.lower[0], by_gaps.upper[0]] == pytest.approx([0.290, 0.846], abs=5e-4)


def test_overrides_are_recorded(example):
    outcome, warnings = example
    row = outcome.results["extended_rates"].iloc[-1]
    assert (row["counted_applicable"], row["applicable"]) == (0, 2)
    assert TABLES["overrides"]["reason"].iloc[-1] in row["note"]
    assert "At 1,000 bbl, 2 replaces 0" in warnings


def test_the_checks_find_the_fall_in_platform_spills_and_pass_the_years_used(example):
    checks = example[0].results["checks"].query("facility == 'platform' and measured_in == 'platform-years'")
    verdicts = checks.groupby("years")["verdict"].agg(" ".join)
    assert "Not Poisson" in verdicts["1972-2005"] and "The rate fell" in verdicts["1972-2005"]
    assert "fit a Poisson" in verdicts["1990-2005"] and "No trend" in verdicts["1990-2005"]


def test_the_cumulative_risk_builds_up_to_the_totals(example):
    results = example[0].results
    last = results["cumulative_risk"].query("year == 2038")
    assert last[LIMITS].to_numpy() == pytest.approx(results["totals"][LIMITS].to_numpy())
    assert results["cumulative_risk"]["expected"][0] == pytest.approx(18 / 56371)
    assert results["totals"]["probability"].tolist() == pytest.approx(stats.poisson.sf(0, last["expected"]))


def test_the_alternatives_stand_beside_the_base_case(example):
    table = example[0].results["comparison"].set_index("case")
    assert table["pipeline"].to_dict() == pytest.approx(
        {
            "Base case": 21 * PER_SPILL,
            "Pipelines half as long again": 1.5 * 21 * PER_SPILL,
            "Operations 1.5 times as risky": (21 + 0.5 * 14) * PER_SPILL,
            "Pipelines from 1990, counted": 5
            * 2035
            / TABLES["exposure"].query("year >= 1990")["pipeline_miles"].sum(),
            "Buried half a metre deeper": 21 * PER_SPILL,
        }
    )


def test_sensitivity_moves_one_input_at_a_time(example):
    table = example[0].results["sensitivity"].set_index("input")[["low_change", "high_change"]]
    assert table.loc["Factor: Corrosion"].tolist() == pytest.approx([-0.8 * PER_SPILL, 0.8 * PER_SPILL])
    assert table.loc["Factor: Third party"].tolist() == pytest.approx([0, 0.2 * 9 * PER_SPILL])
    assert table.loc["Pipeline spill rate"].tolist() == pytest.approx(
        [0.1292 - 0.2641, 0.4668 - 0.2641], abs=2e-4
    )


@pytest.mark.parametrize("method", ["conservative", "counted"])
def test_a_factor_on_every_cause_scales_the_estimates_and_their_limits(method):
    plain, _ = forecast(method=method)
    scaled, _ = forecast(edited("causes", factor=TABLES["causes"]["factor"] * 1.5), method=method)
    for facility, limits in plain.expected.items():
        assert scaled.expected[facility] == pytest.approx(1.5 * limits)


def test_a_row_for_one_facility_beats_a_row_for_both():
    own = TABLES["causes"].iloc[:1].assign(cause=" HURRICANE", factor=0.5, facility="platform")
    found, _ = forecast({"causes": pd.concat([own, TABLES["causes"]], ignore_index=True)})
    assert found.expected["pipeline"][0, 0] == pytest.approx(21 * PER_SPILL)
    assert found.expected["platform"][0, 0] == pytest.approx(20 * 148 / 56371)


def test_a_spill_linked_to_both_counts_half_in_each_part():
    outcome, _ = run(cause_factors="Hurricane=1")
    expected = (14 + 2 + 1.5) * PER_SPILL + (7 + 1 + 1.5) * 148 / 100087
    assert life(outcome, "pipeline", "fixed-and-variable", 50)[0] == pytest.approx(expected)


def test_no_applicable_spill_gives_an_upper_limit_and_a_warning():
    outcome, warnings = run(use_overrides=False, thresholds=(50, 1000, 50000))
    assert life(outcome, "platform", "counted", 1000) == pytest.approx([0, 0, -math.log(0.025) * 148 / 56371])
    assert (outcome.results["life_of_field"]["upper"] > 0).all()
    assert "No applicable platform spill of at least 1,000 bbl" in warnings
    assert "only an upper limit can be given" in outcome.answer[2]
    assert "upper limit" in outcome.remarks["life_of_field"]


@pytest.mark.parametrize("rows", [[0], [0, 1], [0, 0, 0, 0], [0, 1, 2, 3, 3]])
def test_a_thin_record_still_gets_a_forecast(rows):
    spills = TABLES["incidents"].iloc[rows].reset_index(drop=True)
    outcome, warnings = run({"incidents": spills}, use_overrides=False, size_fit="truncated")
    applicable = (spills["cause"] != "Third party").sum()
    assert life(outcome, "pipeline", "counted", 50)[0] == pytest.approx(applicable * PER_SPILL)
    assert life(outcome, "platform", "conservative", 50) == pytest.approx(
        [0, 0, -math.log(0.025) * 148 / 56371]
    )
    assert "Not tested" in outcome.results["checks"]["verdict"].iloc[-1]
    assert ("on the day of another" in warnings) == (len(set(rows)) < len(rows))


def test_the_unit_and_the_order_of_rows_change_nothing():
    barrel = 0.158987294928
    shuffled = {name: table.sample(frac=1, random_state=1) for name, table in EXAMPLE.tables.items()}
    sizes = tuple(size * barrel for size in EXAMPLE["thresholds"])
    metric, _ = forecast(shuffled, unit="m3", thresholds=sizes[::-1], shift_below=barrel / 2)
    assert metric.total == pytest.approx(forecast()[0].total, rel=1e-6)


def test_a_typed_model_is_conditioned_on_the_smallest_size():
    found, _ = forecast(pipeline_model="lognormal(mu=5, sigma=2)")
    reach = stats.lognorm(2, scale=math.exp(5)).sf([50, 100, 500, 1000])
    assert found.pipeline.size.shares == pytest.approx(reach / reach[0])


@pytest.mark.parametrize("size_fit", ["shifted", "truncated"])
def test_typing_the_fitted_model_changes_nothing(size_fit):
    fitted, _ = forecast(size_fit=size_fit)
    typed, _ = forecast(size_fit=size_fit, pipeline_model=fitted.pipeline.size.model.text)
    assert typed.total == pytest.approx(fitted.total)


def test_local_hazards():
    ice = TABLES["ice_gouging"].iloc[:1].assign(length_km=10, water_depth_m=20, first_year=2029.0)
    found, _ = forecast(
        {"ice_gouging": ice}, spill_given_contact=0.5, design_return_years=1000, upheaval_ratio=2
    )
    assert {hazard.name: hazard.expected for hazard in found.hazards} == pytest.approx(
        {
            "Ice gouging": 1.74e-4 * 10 * 10 * 0.5,
            "Strudel scour": 0.009,
            "Upheaval buckling": 0.018,
            "Design standard": 29 / 1000,
        },
        rel=0.004,
    )


def test_another_region_takes_nothing_from_the_example():
    years = np.arange(2001, 2011)
    sizes = [60, 75, 90, 120, 150, 300, 450, 800, 2000, 20]
    own = {
        "incidents": pd.DataFrame(
            {"date": [f"{year}-0{1 + year % 7}-15" for year in years], "size (bbl)": sizes}
        ).assign(facility="pipeline", cause=["Anchor", "Rust"] * 5),
        "exposure": pd.DataFrame({"year": years, "pipeline_km": 1000}),
        "causes": pd.DataFrame({"cause": ["anchor", "rust"], "factor": [0, 2]}),
        "plan": pd.DataFrame({"year": [2030, 2031], "pipeline_miles": 100}),
    }
    with notes.collect() as said:
        outcome = compute(STUDY, make_inputs(STUDY, tables=own))
    assert outcome.results["totals"]["expected"][0] == pytest.approx(2 * 4 * 200 * 1.609344 / 10000)
    assert "example" not in " ".join([*outcome.answer, *said.warnings])
    assert outcome.results["comparison"]["case"].tolist() == ["Base case"]
    assert ("incidents", 1, "left out: pipeline, under 50 bbl") in said.row_counts
    assert {"fixed_and_variable", "by_production", "local_hazards"} <= set(outcome.remarks)


def test_example_tables_beside_the_users_own_are_named():
    last = run(edited("plan", platforms=2.0))[0].answer[-1]
    assert "Still as in the example: the Incidents table, the Exposure table" in last
    assert "strudel scour" in last
    assert "Plan" not in last


@pytest.mark.parametrize(
    ("tables", "settings", "blockers"),
    [
        ({}, {}, []),
        ({}, {"pipeline_model": "exponential(scale=100)"}, ["size_model"]),
        ({}, {"pipeline_model": "exponential(scale=100)", "method": "counted"}, []),
        ({}, {"thresholds": (5, 500, 1000)}, ["record_starts_larger"]),
        ({"incidents": TABLES["incidents"].iloc[:36]}, {"use_overrides": False}, ["no_platform_spills"]),
        ({"incidents": pd.concat([TABLES["incidents"]] * 2, ignore_index=True)}, {}, ["repeated_incidents"]),
        (edited("incidents", date=lambda t: t["date"] + pd.Timedelta(days=1)), {}, ["example_exposure"]),
        (edited("incidents", volume_bbl=lambda t: t["volume_bbl"].mask(t.index == 1)), {}, []),
        (
            edited(
                "incidents", volume_bbl=lambda t: t["volume_bbl"].mask((t.index < 36) & (t.index % 2 == 0))
            ),
            {},
            ["missing_volumes"],
        ),
    ],
)
def test_a_record_that_cannot_support_the_forecast_blocks_it(tables, settings, blockers):
    with notes.collect() as said:
        make_forecast(EXAMPLE.changed(tables, **settings))
    assert sorted({finding.name for finding in said.blockers}) == blockers


def test_a_plugins_method_can_be_chosen(plugins):
    ceiling = ExtensionMethod("ceiling", "", lambda n, t, k, a, s, level: (k / t, a / t, n / t))
    hooks = {"spillrisk_extension_methods": staticmethod(hookimpl(lambda: [ceiling]))}
    plugins.register(type("Plugin", (), hooks), "throwaway")
    outcome, _ = run(method="ceiling")
    assert life(outcome, "pipeline", "ceiling", 1000) == pytest.approx(np.array([16, 5, 36]) * PER_SPILL)


@pytest.mark.parametrize(
    ("tables", "settings", "says"),
    [
        ({}, {"thresholds": (50, 100, 1000)}, "override is not used"),
        ({}, {"thresholds": (50, 500, 750, 1000)}, "more spills above a larger size"),
        ({}, {"thresholds": (5, 500, 1000)}, "No pipeline spill on record is near 5 bbl"),
        ({}, {"pipeline_model": "exponential(scale=100)"}, "reach 500 bbl. On record, 19 of 36 did"),
        ({"incidents": TABLES["incidents"].iloc[:36]}, {"use_overrides": False}, "no platform spill at all"),
        (
            {"incidents": TABLES["incidents"].iloc[:12]},
            {"use_overrides": False},
            "partial.*pipeline_last_year",
        ),
        ({}, {"strudel_miles": 500}, "more than the plan ever has"),
        (edited("incidents", volume_bbl=lambda t: t["volume_bbl"].mask(t.index == 1)), {}, "give no volume"),
        (edited("plan", platforms=np.nan), {}, "platform spills are not estimated"),
    ],
)
def test_doubtful_input_is_warned_of(tables, settings, says):
    assert re.search(says, forecast(tables, **settings)[1])


@pytest.mark.parametrize(
    ("tables", "settings", "says"),
    [
        ({"causes": TABLES["causes"].iloc[2:]}, {}, "no row for: 'Corrosion', 'Operational/mechanical'"),
        (edited("causes", cause="Corrosion"), {}, r"causes, row 2 \(cause\).*two rows"),
        ({}, {"cause_factors": "Corosion=2"}, "cause_factors.*Did you mean 'Corrosion'"),
        ({}, {"cause_factors": "Corrosion 2"}, "cause=factor"),
        ({}, {"cause_factors": "Corrosion=-2"}, "at least 0"),
        (edited("overrides", applicable=5.0), {}, "5 is more than all the 4 platform spills"),
        (edited("overrides", threshold_bbl=500.0), {}, "overridden twice"),
        ({}, {"pipeline_first_year": 1970}, "pipeline_first_year.*no pipeline_miles in 1970, 1971"),
        ({}, {"platform_last_year": 1980}, "1990 is after platform_last_year"),
        ({"exposure": TABLES["exposure"].query("year != 1980")}, {}, "no pipeline_miles in 1980"),
        (edited("exposure", year=1990.0), {}, "1990 is there twice"),
        (edited("exposure", platforms=np.nan), {}, "Exposure table has no platforms"),
        (edited("exposure", platforms=lambda t: t["platforms"] * (t["year"] != 1995)), {}, "it is 0"),
        ({"plan": TABLES["plan"].query("year != 2020")}, {}, "no row for 2020"),
        (edited("plan", platforms=lambda t: t["platforms"].mask(t.index == 3)), {}, "row 3.*blank"),
        (edited("plan", platforms=0.0, pipeline_miles=0.0), {}, "no pipeline_miles and no platforms"),
        ({"incidents": TABLES["incidents"].iloc[:0]}, {}, "Incidents table is empty"),
        (edited("ice_gouging", first_year=2050.0), {}, "no pipeline in these years"),
        ({}, {"extra_burial_m": -2.4}, r"row 1 \(burial_depth_m\)"),
        ({}, {"pipeline_model": "weibull(shape=1, scale=9, shift=100)"}, "pipeline_model.*at least 100"),
        ({}, {"shift_below": 50}, "shift_below"),
        ({}, {"thresholds": tuple(range(50, 70))}, "limit of 12"),
    ],
)
def test_bad_input_is_named(tables, settings, says):
    with pytest.raises(InputError, match=says):
        forecast(tables, **settings)


def test_a_facility_that_is_not_estimated_has_a_blank_and_not_a_zero():
    outcome, _ = run(edited("plan", platforms=np.nan))
    assert outcome.results["totals"]["platform"].isna().all()
    assert outcome.results["totals"]["expected"].notna().all()


def test_local_hazards_that_no_size_model_carries_upwards_are_warned_of():
    spills = TABLES["incidents"]
    found, said = forecast({"incidents": spills[spills["facility"] == "platform"]})
    assert found.from_hazards[0] > 0 == found.from_hazards[1]
    assert "nothing tells how many of them reach 100 bbl" in said
    assert "nothing tells" not in forecast()[1]


@pytest.mark.parametrize(("header", "miles"), [("Pipeline length (km)", 1 / 1.609344), ("length (miles)", 1)])
def test_the_length_can_be_headed_in_plain_words(header, miles):
    plan = make_inputs(STUDY, tables={"plan": pd.DataFrame({"year": [2030], header: 1})}).tables["plan"]
    assert plan["pipeline_miles"].tolist() == pytest.approx([miles])


def test_production_in_millions_of_another_unit_is_not_read_as_that_unit():
    def read(header):
        plan = make_inputs(STUDY, tables={"plan": pd.DataFrame({"year": [2030], header: 1})}).tables["plan"]
        return plan["production_million_bbl"].iloc[0]

    assert [read("production (MMbbl)"), read("production_bbl")] == pytest.approx([1, 1e-6])
    with pytest.raises(InputError, match="million m3"):
        read("production (million m3)")
