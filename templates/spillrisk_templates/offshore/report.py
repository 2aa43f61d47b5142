"""What the offshore study's report holds."""

from collections.abc import Mapping

import pandas as pd

from spillrisk.study.inputs import Inputs
from spillrisk.study.outline import Exhibit, Outline
from spillrisk_templates.common import references

_CASES = (
    "case",
    "threshold",
    "expected",
    "lower",
    "upper",
    "probability",
    "large_threshold",
    "large_expected",
)
_RATES = ("facility", "years", "spills", "rate", "lower", "upper", "per", "carried_over")
_SHARES = ("facility", "cause", "spills", "share", "lower", "upper", "factor")
_CHECKS = ("facility", "years", "check", "measured_in", "verdict", "p_value")

_CARRIED = (
    "Expected spills from the causes that carry over, on the plan's mile-years and platform-years. Local "
    "hazards are not in these figures."
)
_METHODS = (
    "The method follows Eschenbach and Harper (2006). The new region has no record of its own, so another "
    "region's record is used. Each cause of its spills gets a factor for how far it applies in the new "
    "region. The rates that remain are multiplied by the plan's mile-years of pipeline and platform-years. "
    "Hazards that the record does not hold are then added.",
    "There are two ways to carry a rate over. “Counted” takes the spills of each size that apply, with exact "
    "Poisson limits. “Conservative” multiplies the rate of all spills by the share that reach the size and "
    "by the share that apply, and multiplies their limits too. The totals in this report use “{method}”.",
)
_LIMITATIONS = (
    "No confidence interval allows for the new region being unlike the old. The factors on the causes are "
    "judgements, and are taken as exact.",
    "The local hazards are engineering estimates with no confidence limits. Their default constants are for "
    "the Beaufort Sea. A hazard that is not listed is not counted, and there is none for platforms.",
    "Spills are taken to come independently, at a constant rate. The checks can show that they did not, but "
    "cannot prove that they did.",
    "Large spills are few in any record. Where none applies, the estimate is 0: quote the upper limit.",
    "The study gives how many spills to expect. It does not give where the oil goes, or what harm it does.",
)


def outline(inputs: Inputs, _results: Mapping[str, pd.DataFrame]) -> Outline:
    return Outline(
        results=(
            Exhibit("cumulative_risk", ()),
            Exhibit("life_of_field", where={"method": inputs["method"]}, text=_CARRIED, most_rows=24),
            Exhibit("local_hazards"),
            Exhibit("size_curve", (), (0,), text="The share of the record's spills that reach each size."),
        ),
        data=(
            Exhibit("record_rates", _RATES),
            Exhibit("cause_shares", _SHARES, most_rows=16),
            Exhibit("checks", _CHECKS, most_rows=30),
        ),
        alternatives=(Exhibit("comparison", _CASES, most_rows=20),),
        assumptions=("causes", "overrides", "ice_gouging", "plan"),
        methods=_METHODS,
        limitations=_LIMITATIONS,
        references=(references.ESCHENBACH_HARPER,),
    )
