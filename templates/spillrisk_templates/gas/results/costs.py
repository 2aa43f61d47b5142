"""Whether each alternative is worth its cost."""

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import listing
from spillrisk.study.alternatives import CASE
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import COUNT, RATE, TEXT, Column, Result
from spillrisk_plugins.risk.costs import cost_benefit
from spillrisk_plugins.risk.criteria import IN_DOUBT, MET, NOT_JUDGED, NOT_MET, exceeds
from spillrisk_templates.gas.inputs.settings import COST_TERMS
from spillrisk_templates.gas.results.societal import RATIO

WORTH_IT = "worth its cost"
MAY_BE_WORTH_IT = "worth its cost at the upper limit only"
NOT_WORTH_IT = "not worth its cost"
A_WAY_TO_COMPLY = "meets the criteria; the base case does not"
FAILS = "fails the criteria, whatever it costs"
_ANY_VALUE_OF_LIFE = 1e6
"""The cost per life does not depend on it."""
_DEATHS = ["expected_deaths", "deaths_lower", "deaths_upper"]


def _with_limits(name: str, label: str, number_format: str, width: int) -> tuple[Column, ...]:
    return (
        Column(name, label, number_format, width),
        Column(f"{name}_lower", "Lower limit", number_format, width),
        Column(f"{name}_upper", "Upper limit", number_format, width),
    )


RESULT = Result(
    "cost_benefit",
    "Costs and benefits",
    "The deaths that each alternative avoids, against its cost. The break-even cost is the most that it may "
    "cost at the start. Cost never excuses a risk that breaks a criterion.",
    (
        CASE,
        Column("verdict", "Judgement", TEXT, 38, verdict=True),
        Column("cost", "Cost", COUNT, 13),
        Column("yearly_cost", "Yearly cost", COUNT, 11),
        *_with_limits("deaths_avoided", "Deaths avoided a year", RATE, 10),
        *_with_limits("cost_per_life", "Cost per life", COUNT, 15),
        *_with_limits("break_even_cost", "Break-even cost", COUNT, 12),
        Column("ratio", "Cost over benefit", RATIO, 9),
    ),
    "SR_COST_BENEFIT, after the UK HSE's checklist: a measure is worth its cost unless cost over benefit is "
    "above the disproportion factor. The limits are those of the frequencies. "
    "Injuries and damage are left out.",
)


def costs(inputs: Inputs, comparison: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Return the table and a remark. `comparison` is from `side_by_side`."""
    cases, base = inputs.alternatives(), comparison.iloc[0]
    if inputs["cost"] or inputs["yearly_cost"]:
        notes.warn("The cost on Scenario counts for every alternative that does not set its own.", rank=1)
    rows = [_row(cases[each["case"]], base, each) for _, each in comparison[1:].iterrows()]
    table = pd.DataFrame(rows, columns=[column.name for column in RESULT.columns])
    if not cases:
        return table, "Empty until the Alternatives table has rows."
    blank = [name for name in COST_TERMS if any(case[name] is None for case in cases.values())]
    has_cost = table[["cost", "yearly_cost"]].notna().any(axis=1)
    steps = [f"Enter {listing(blank)} on Scenario."] if blank else []
    if blank and has_cost.any():
        notes.warn(f"The costs of the alternatives are not weighed yet. {steps[0]}", rank=1)
    steps += [] if has_cost.all() else ["Give each alternative a row that sets cost, or yearly_cost."]
    return table, " ".join(steps)


def _row(inputs: Inputs, base: pd.Series, case: pd.Series) -> dict[str, object]:
    row: dict[str, object] = {
        "case": case["case"],
        "cost": inputs["cost"],
        "yearly_cost": inputs["yearly_cost"],
    }
    if pd.isna(case["verdict"]):
        return row
    # The two cases share their frequencies, so they err the same way.
    deaths = base[_DEATHS].to_numpy(np.float64)
    avoided = deaths - case[_DEATHS].to_numpy(np.float64)
    avoided[np.abs(avoided) <= 1e-9 * deaths] = 0
    avoided = np.array([avoided[0], avoided.min(), avoided.max()])
    row |= _named("deaths_avoided", avoided)
    has_cost = inputs["cost"] is not None or inputs["yearly_cost"] is not None
    over_factor = None
    if inputs["years"] is not None and inputs["discount"] is not None:
        value, factor = inputs["value_of_life"], inputs["disproportion"]
        found = cost_benefit(
            avoided,
            inputs["cost"] or 0,
            inputs["years"],
            value or _ANY_VALUE_OF_LIFE,
            inputs["discount"],
            factor or 1,
            inputs["yearly_cost"] or 0,
        )
        if has_cost:
            row |= _named("cost_per_life", found.cost_per_life[[0, 2, 1]])
            row["ratio"] = found.ratio[0] if value else None
        if value and factor:
            row |= _named("break_even_cost", found.break_even_cost)
            over_factor = found.ratio / factor if has_cost else None
    return row | {"verdict": _judgement(base["verdict"], case["verdict"], avoided, over_factor)}


def _named(name: str, values: Array) -> dict[str, object]:
    return dict(zip((name, f"{name}_lower", f"{name}_upper"), values, strict=True))


def _judgement(base: str, own: str, avoided: Array, over_factor: Array | None) -> str:
    """The criteria come first: cost decides only between cases that meet them."""
    if NOT_JUDGED in (base, own):
        return NOT_JUDGED
    if own == NOT_MET:
        return FAILS
    if own == IN_DOUBT:
        return "leaves the criteria in doubt"
    if base != MET:
        return A_WAY_TO_COMPLY if base == NOT_MET else "ends the doubt about the criteria"
    if avoided[2] <= 0:
        return "avoids no deaths"
    if over_factor is None:
        return "not weighed"
    worth_it = ~exceeds(over_factor) & ~np.isnan(over_factor)
    return WORTH_IT if worth_it[0] else MAY_BE_WORTH_IT if worth_it[2] else NOT_WORTH_IT
