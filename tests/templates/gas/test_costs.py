import pandas as pd
import pytest
from pytest import approx
from tests.templates.gas.cases import ROUTE, alternatives, crowd, run, step

TERMS = {"years": 20, "discount": 0.05, "value_of_life": 1e7, "disproportion": 3}
ANNUITY = sum(1.05**-year for year in range(1, 21))
AVOIDED = 5 * 2e-5 / 2
BREAK_EVEN = 3 * AVOIDED * 1e7 * ANNUITY


def weigh(cost, limit=1e-3, factor=0.5, terms=TERMS, more=()):
    """Five people run a risk of 2e-5, with limits of half and twice that."""
    return run(
        terms | {"individual_limit": limit},
        route=ROUTE,
        receptors=crowd(5),
        effects=step().assign(frequency_lower=5e-5, frequency_upper=2e-4),
        alternatives=alternatives(("Slabs", "rate_factor", str(factor)), ("Slabs", "cost", cost), *more),
    )


def test_the_figures_and_their_limits_follow_from_the_deaths_avoided():
    row = weigh(10_000, more=[("Slabs", "yearly_cost", 100)]).cost_benefit.iloc[0]

    def with_limits(name):
        return row[[name, f"{name}_lower", f"{name}_upper"]].tolist()

    per_life = (10_000 / ANNUITY + 100) / AVOIDED
    assert with_limits("deaths_avoided") == approx([AVOIDED, AVOIDED / 2, AVOIDED * 2])
    assert with_limits("cost_per_life") == approx([per_life, per_life / 2, per_life * 2])
    assert with_limits("break_even_cost") == approx(
        [BREAK_EVEN * each - 100 * ANNUITY for each in (1, 0.5, 2)]
    )
    assert row["ratio"] == approx(per_life / 1e7)


@pytest.mark.parametrize(
    ("times", "verdict"),
    [
        (1, "worth its cost"),
        (1.001, "worth its cost at the upper limit only"),
        (2, "worth its cost at the upper limit only"),
        (2.001, "not worth its cost"),
    ],
)
def test_a_measure_is_worth_up_to_its_break_even_cost(times, verdict):
    found = weigh(repr(times * BREAK_EVEN))
    assert found.cost_benefit["verdict"][0] == verdict
    assert ("is worth the cost of 'Slabs'" in found.answer) == (times == 1)


@pytest.mark.parametrize(
    ("cost", "limit", "factor", "verdict"),
    [
        (1, 1e-6, 0.5, "fails the criteria, whatever it costs"),
        (0, 5e-5, 3, "fails the criteria, whatever it costs"),
        (1, 1.5e-5, 0.5, "leaves the criteria in doubt"),
        (1e12, 1e-6, 0.01, "meets the criteria; the base case does not"),
        (1e12, 3e-5, 0.5, "ends the doubt about the criteria"),
        (1, 1e-3, 1, "avoids no deaths"),
        (1, 1e-3, 2, "avoids no deaths"),
    ],
)
def test_the_criteria_come_before_the_cost(cost, limit, factor, verdict):
    found = weigh(cost, limit, factor)
    assert found.cost_benefit["verdict"][0] == verdict
    assert "is worth the cost" not in found.answer


@pytest.mark.parametrize("blank", TERMS)
def test_no_term_is_assumed(blank):
    found = weigh(1, terms=TERMS | {blank: None})
    assert found.cost_benefit["verdict"][0] == "not weighed"
    assert f"Enter {blank} on Scenario" in found.cautions


def test_a_blank_cost_is_not_zero():
    row = weigh(None).cost_benefit.iloc[0]
    assert (row["verdict"], row["break_even_cost"]) == ("not weighed", approx(BREAK_EVEN))
    assert pd.isna(row["cost_per_life"])


def test_a_refused_alternative_is_not_weighed():
    found = weigh(1, more=[("Slabs", "pressure_factor", "0.5")])
    assert found.cost_benefit["verdict"][0] == "cannot be judged"
    assert "worth" not in found.answer
