"""Whether a measure that lowers the risk is worth its cost."""

from dataclasses import dataclass

import numpy as np

from spillrisk import notes
from spillrisk.arrays import Array, Numbers, broadcast, numbers
from spillrisk.errors import InputError

_HIGHEST_LIKELY_DISCOUNT = 0.2
_LOWEST_LIKELY_VALUE_OF_LIFE = 10_000


@dataclass(frozen=True)
class CostBenefit:
    benefit: Array
    ratio: Array
    cost_per_life: Array
    break_even_cost: Array


def annuity(years: Array, discount: Array) -> Array:
    """Return the present value of 1 paid at the end of each year."""
    with np.errstate(invalid="ignore"):
        return np.where(discount > 0, -np.expm1(-years * np.log1p(discount)) / discount, years)


def cost_benefit(
    deaths_avoided: Numbers,
    cost: Numbers,
    years: Numbers,
    value_of_life: Numbers,
    discount: Numbers,
    disproportion: Numbers = 1,
    yearly_cost: Numbers = 0,
) -> CostBenefit:
    """The cost of a safety measure against the value of the deaths that it avoids.

    With A = (1 − (1 + discount)^−years) / discount: benefit = deaths_avoided × value_of_life × A, and
    ratio = (cost + yearly_cost × A) / benefit. A measure is worth its cost unless the ratio is above
    disproportion. break_even_cost is the highest `cost` for which that holds. cost_per_life is
    ratio × value_of_life, so lives are discounted as money is. Both are empty if no death is avoided. The
    test never justifies a risk that breaks a criterion. Source: the UK HSE's cost benefit analysis checklist.

    Args:
        deaths_avoided: The fall in expected deaths a year.
        cost: What the measure costs at the start, in any currency.
        years: How long it works.
        value_of_life: The value of preventing one death, in the same currency.
        discount: The yearly discount rate: 0.035 for 3.5%.
        disproportion: How many times the benefit the cost may be: 1 or more.
        yearly_cost: What it costs to keep up, at the end of each year.

    >>> cost_benefit(2e-4, 300_000, 30, 13.2e6, 0.035).ratio.round(2)
    array([6.18])
    """
    deaths, first_cost, period, value, rate, factor, upkeep = broadcast(
        deaths_avoided=numbers(deaths_avoided, "deaths_avoided"),
        cost=numbers(cost, "cost", at_least=0),
        years=numbers(years, "years", above=0),
        value_of_life=_checked_value_of_life(value_of_life),
        discount=_checked_discount(discount),
        disproportion=numbers(disproportion, "disproportion", at_least=1),
        yearly_cost=numbers(yearly_cost, "yearly_cost", at_least=0),
    )
    present_years = annuity(period, rate)
    benefit = deaths * value * present_years
    ratio = (first_cost + upkeep * present_years) / np.where(benefit > 0, benefit, np.nan)
    return CostBenefit(benefit, ratio, ratio * value, factor * benefit - upkeep * present_years)


def _checked_discount(discount: Numbers) -> Array:
    rate = numbers(discount, "discount", at_least=0)
    highest = rate.max()
    advice = f"If you mean {highest:g}%, write {highest / 100:g}."
    if highest >= 1:
        raise InputError(f"discount must be less than 1, not {highest:g}. {advice}")
    if highest > _HIGHEST_LIKELY_DISCOUNT:
        notes.warn(f"A discount rate of {highest:.0%} a year is very high. {advice}", rank=3)
    return rate


def _checked_value_of_life(value_of_life: Numbers) -> Array:
    value = numbers(value_of_life, "value_of_life", above=0)
    if value.min() < _LOWEST_LIKELY_VALUE_OF_LIFE:
        notes.warn(
            f"A value_of_life of {value.min():,g} is very low. If it is in thousands or millions, "
            "the costs must be too.",
            rank=3,
        )
    return value
