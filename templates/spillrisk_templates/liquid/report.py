"""What the liquid study's report holds."""

from collections.abc import Mapping

import pandas as pd

from spillrisk.study.inputs import Inputs
from spillrisk.study.outline import Exhibit, Outline
from spillrisk_templates.common import references

_LINE = (
    "threshold",
    "count",
    "probability",
    "probability_lower",
    "probability_upper",
    "expected",
    "lower",
    "upper",
)
_CASES = ("case", "threshold", "line_probability", "line_lower", "line_upper", "probability", "ratio")
_FACTORS = ("threshold", "attribute", "class", "count", "factor", "lower", "upper", "multiplier")

_COMPARED = (
    "The base case beside each alternative, size by size. The “chance of at least one” is at the network's "
    "average rate."
)
_METHODS = (
    "The network's average follows Sheldon (2013). Spills are taken to come independently, at a constant "
    "rate per km-year. The rate for each size is the number of spills of at least that size, over the "
    "km-years of the record. The expected number is that rate times the factor, the length and the years. "
    "The chance of at least one spill is 1 − exp(−expected number).",
    "Real lines differ from the average. The forecast for a line like this one lets the rate vary between "
    "operators, as a gamma distribution, and drift with time. A line's own record pulls the forecast toward "
    "it, and recent years count most. The chance and the number of spills come from one distribution. Where "
    "the record cannot show how operators differ, the spread is the one measured on the US record (PHMSA).",
    "The report gives three kinds of range. The range between lines holds the chance of most lines. The "
    "confidence interval holds the network's average, and is much narrower. The prediction holds the number "
    "of spills that will happen.",
)
_LIMITATIONS = (
    "The forecast comes from the record of other lines. It knows nothing of this line's route, design or "
    "upkeep, beyond the settings in this report. The factor on the rate is a judgement, and is taken as "
    "exact.",
    "Only reported spills count. Spills at stations and tank farms are included unless a filter leaves them "
    "out.",
    "A trend in the whole network's rate is not carried forward. The longer the period, the more this "
    "matters.",
    "For a size that the record has never seen, only the upper end of the range means anything.",
    "The study gives how often spills happen and how large they are. It does not give where they happen, or "
    "what harm they do.",
)


def outline(inputs: Inputs, results: Mapping[str, pd.DataFrame]) -> Outline:
    has_line = "line_forecast" in results
    return Outline(
        headline=Exhibit("line_forecast", _LINE),
        results=(
            Exhibit("line_forecast", ()),
            Exhibit("forecast", charts=() if has_line else None),
            Exhibit("probability_by_year", ()),
            Exhibit("parts"),
            Exhibit("rate_factors", _FACTORS, where={"applied": "applied"}),
            Exhibit("prediction", ("size", "expected", "lower", "upper"), ()),
        ),
        data=(
            Exhibit("yearly_rates", ()),
            Exhibit("trends", ("size", "count", "yearly_ratio", "lower", "upper", "p_value", "verdict")),
            Exhibit("size_histogram", ()),
            Exhibit("by_cause", charts=()),
        ),
        alternatives=(Exhibit("comparison", _CASES, (), most_rows=6, for_each="threshold", text=_COMPARED),),
        assumptions=("counts",) if inputs.tables["incidents"].empty else (),
        methods=_METHODS if has_line else _METHODS[:1],
        limitations=_LIMITATIONS,
        references=(references.SHELDON, references.PHMSA),
    )
