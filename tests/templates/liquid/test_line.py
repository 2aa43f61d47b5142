import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from spillrisk import InputError
from spillrisk_plugins import rates

YEARS = range(2011, 2019)
YEARLY = np.array([0, 1, 1, 2, 2, 3, 3, 4, 5, 7, 8, 12])
"""Each operator's spills in every year, on 1,000 km."""
RECORD = pd.DataFrame(
    [(str(at), year, count, 1000) for at, count in enumerate(YEARLY) for year in YEARS],
    columns=["group", "year", "count", "exposure"],
)
LINE = {"length": 10, "years": 30, "thresholds": "0"}


def _incidents():
    rows = RECORD.loc[RECORD.index.repeat(RECORD["count"])].sort_values("year")
    turn = np.arange(len(rows))
    return pd.DataFrame(
        {
            "date": pd.to_datetime(rows["year"].astype(str)).to_numpy()
            + pd.to_timedelta(turn % 48 * 7.6, "D"),
            "operator_id": rows["group"].to_numpy(),
            "volume_m3": 5,
            "facility": np.where(turn % 4 == 3, "station", "line"),
            "commodity": np.where(turn % 3 == 0, "HVL", "crude oil"),
            "diameter_mm": np.where(turn % 4 == 0, 200, 610),
            "install_year": np.where(turn % 4 == 0, 1995, 1955),
        }
    )


INCIDENTS = _incidents()
EXPOSURE = pd.concat(
    RECORD[["year"]].assign(
        operator_id=RECORD["group"], operator="Company " + RECORD["group"] + " Ltd", **part
    )
    for part in (
        {"length_km": 500, "commodity": "HVL", "diameter_mm": 200, "install_decade": 1950},
        {"length_km": 250, "commodity": "crude oil", "diameter_mm": 200, "install_decade": 1990},
        {"length_km": 250, "commodity": "crude oil", "diameter_mm": 610, "install_decade": 1990},
    )
)
TABLES = {"incidents": INCIDENTS, "exposure": EXPOSURE}
NATIONAL = pd.DataFrame({"year": YEARS, "length_km": 12_000})
COLUMNS = ["expected", "lower", "upper", "probability", "probability_lower", "probability_upper"]


@pytest.fixture(scope="module")
def typical(run):
    return run(**TABLES, **LINE)


def by_function(**given):
    return [values[0] for values in vars(rates.line_forecast(RECORD, 300, years=30, **given)).values()]


def test_the_study_gives_what_the_function_gives(typical):
    assert typical.line_forecast.loc[0, COLUMNS].tolist() == approx(by_function())
    assert typical.line_forecast["network_probability"][0] == approx(1 - np.exp(-300 * 384 / 96_000))
    assert not typical.blockers


def test_the_line_leads_and_the_network_follows(typical):
    assert typical.sentences[0].startswith("For a line like yours")
    assert f"is {typical.line_forecast['probability'][0]:.1%}" in typical.sentences[0]
    assert "average rate, the chance is 69.9%" in typical.answer
    assert "operators in this record" in typical.answer


def test_a_named_operator_brings_its_record(run):
    found = run(**TABLES, **LINE, own_operator="company 11")
    assert found.line_forecast.loc[0, COLUMNS].tolist() == approx(by_function(group="11"))
    assert "96 such spills in 8,000 km-years" in found.answer
    assert "with its own record" in found.answer


def test_a_typed_record_counts_as_an_operator_s_does(run):
    found = run(**TABLES, **LINE | {"thresholds": "1"}, own_count=96, own_km_years=8000, own_years=8)
    assert found.line_forecast.loc[0, COLUMNS].tolist() == approx(by_function(group="11"))
    assert found.line_forecast["probability"][1] == found.line_forecast["typical_probability"][1]
    assert "of any size" in found.sentences[0]


@pytest.mark.parametrize(("operators", "spread"), [(10, "in this record"), (9, "between US operators")])
def test_too_few_operators_give_the_us_spread(run, operators, spread):
    tables = {name: rows[rows["operator_id"].astype(int) < operators] for name, rows in TABLES.items()}
    assert spread in run(**tables, **LINE).answer


def test_with_no_mileage_by_operator_the_back_test_claims_nothing_for_a_line(run):
    found = run(incidents=INCIDENTS, exposure=NATIONAL, **LINE)
    assert "between US operators" in found.answer
    assert "tests the average, not one line" in found.answer
    assert found.operator_backtest.empty


def test_the_summary_quotes_the_back_test_of_operators(typical):
    table = typical.operator_backtest
    assert sorted(table["count"]) == (2 * YEARLY).tolist()
    assert (table["own_held"] == "yes").all()
    assert f"held {(table['unseen_held'] == 'yes').sum()} of 12 operators" in typical.answer


def test_the_parts_of_the_answer(typical):
    parts = typical.parts.set_index("part")["probability"]
    expected = {"the line itself": 288 / 96_000, "crude oil": 256 / 48_000, "HVL": 128 / 48_000}
    assert parts[list(expected)].tolist() == approx([1 - np.exp(-300 * rate) for rate in expected.values()])
    assert "for the line alone it is 59.3%" in typical.answer
    assert "79.8% for crude oil" in typical.answer


def test_a_diameter_scales_only_the_spills_from_pipe(run, typical):
    # Of the 288 spills from pipe, 192 are on the large quarter of the mileage, where 72 would be expected.
    found, multiplier = run(**TABLES, **LINE, diameter="24 in"), 0.25 + 0.75 * 193 / 73
    assert found.rate_factors["factor"].tolist() == approx([96 / 216, 192 / 72])
    assert found.line_forecast["expected"][0] == approx(typical.line_forecast["expected"][0] * multiplier)
    assert found.forecast.equals(typical.forecast)
    assert f"multiplied by {multiplier:.2f}" in found.answer
    assert typical.rate_factors.empty


def test_two_factors_are_never_multiplied(run, typical):
    found = run(**TABLES, **LINE, diameter=200, install_year=1969)
    ratio = found.line_forecast["expected"][0] / typical.line_forecast["expected"][0]
    assert ratio == approx(0.25 + 0.75 * 193 / 145)
    assert "Only the higher one" in found.answer


@pytest.mark.parametrize(("lacking", "applied"), [(144, True), (145, False)])
def test_a_factor_needs_the_attribute_in_half_the_reports(run, lacking, applied):
    incidents = INCIDENTS.copy()
    incidents.loc[incidents.index[incidents["facility"] == "line"][:lacking], "diameter_mm"] = None
    found = run(incidents=incidents, exposure=EXPOSURE, **LINE, diameter=610)
    assert ("multiplied" in found.answer) == applied
    assert ("144 of 288" if applied else "changes nothing") in " ".join(found.cautions)


@pytest.mark.parametrize("given", [{"exposure": NATIONAL, "diameter": 610}, {"install_year": 2010}])
def test_an_attribute_with_no_mileage_is_not_applied_silently(run, given):
    found = run(**TABLES | LINE | given)
    assert "changes nothing in the answer" in found.cautions[0]
    assert found.line_forecast["probability"][0] == found.line_forecast["typical_probability"][0]


def test_an_alternative_may_change_what_only_the_line_feels(run):
    cases = pd.DataFrame({"alternative": ["Small"], "setting": ["diameter"], "value": ["8 in"]})
    base, small = run(**TABLES, **LINE, alternatives=cases).comparison.to_dict("records")
    assert small["probability"] == base["probability"]
    assert small["line_probability"] < base["line_probability"]


def test_a_filter_that_the_exposure_cannot_follow_gives_no_answer_and_no_back_test(run):
    found = run(incidents=INCIDENTS, exposure=NATIONAL, **LINE, commodity="HVL")
    assert found.answer.startswith("This cannot be judged:")
    assert found.backtest.empty


@pytest.mark.parametrize(("blank", "blockers"), [(96, []), (97, ["unknown_volumes"])])
def test_a_quarter_of_the_volumes_may_be_unknown(run, blank, blockers):
    incidents = INCIDENTS.assign(volume_m3=[None] * blank + [5] * (384 - blank))
    assert run(incidents=incidents, exposure=NATIONAL, **LINE | {"thresholds": "1"}).blockers == blockers


@pytest.mark.parametrize(("key", "blockers"), [(1, []), (0, ["unclassified_incidents"])])
def test_blanks_block_only_if_they_are_of_the_size_that_matters(run, key, blockers):
    incidents = INCIDENTS.copy()
    incidents.loc[::2, ["facility", "volume_m3"]] = None, 0
    found = run(incidents=incidents, exposure=NATIONAL, **LINE, facility="line", key_threshold=key)
    assert found.blockers == blockers


def test_no_sentence_holds_more_than_three_numbers(run):
    found = run(
        **TABLES, **LINE | {"thresholds": "1"}, own_operator="3", diameter=610, install_year=1960, factor=2
    )
    for sentence in re.split(r"(?<=\.) ", f"{found.answer} {run().answer}"):
        assert len(re.findall(r"\b\d[\d,.]*", sentence)) <= 3, sentence


def test_a_length_that_is_still_the_default_is_named(run):
    assert "Still at the default: length of the line." in run(**TABLES, years=30).answer


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"own_count": 1}, "own_km_years: it is blank"),
        ({"own_km_years": 1}, "own_count: it is blank"),
        ({"own_count": 1, "own_km_years": 1, "own_operator": "3"}, "give either"),
        ({"own_operator": "Nobody"}, "own_operator: no operator's name"),
        ({"own_operator": "3", "operator": "3"}, "clear the operator filter"),
        ({"own_operator": "3", "exposure": NATIONAL}, "needs incidents and mileage by operator"),
        ({"diameter": 24}, "diameter"),
    ],
)
def test_bad_input_is_named(run, given, message):
    with pytest.raises(InputError, match=message):
        run(**TABLES | LINE | given)
