"""The verdict, what would turn it, and which alternatives would help."""

import pandas as pd

from spillrisk.errors import listing
from spillrisk.study.alternatives import unjudged_cases
from spillrisk.study.wording import amount
from spillrisk_plugins.risk.criteria import IN_DOUBT, MET, NOT_JUDGED, NOT_MET
from spillrisk_plugins.risk.effects import NEGLIGIBLE_CHANCE
from spillrisk_plugins.risk.events import DEATH
from spillrisk_plugins.risk.federal import HYDROGEN, HYDROGEN_HIGH_SCALE, fire_scale
from spillrisk_templates.gas.inputs.settings import RUPTURES, WIDER
from spillrisk_templates.gas.model.assessment import Assessment
from spillrisk_templates.gas.model.hazard import WIDER_FIRE
from spillrisk_templates.gas.results.costs import WORTH_IT

_VERDICTS = {
    MET: "the risk criteria are met along the whole {route}.",
    IN_DOUBT: "the risk criteria are met on the best estimate along the {route}, "
    "but not at its upper confidence limit.",
    NOT_MET: "the risk criteria are not met on this {route}.",
    NOT_JUDGED: "this {route} cannot be judged until the Receptors table lists its people.",
}
_WOULD = {MET: "would be met", IN_DOUBT: "would be in doubt", NOT_MET: "would not be met"}
_MOST_NAMED = 3


def headline(case: Assessment, counted: pd.DataFrame | None) -> str:
    route, hazard = case.sections.route, case.hazard
    kind = "network" if route.breaks else "route"
    text = _VERDICTS[case.verdict].format(route=f"{kind} of {amount(route.length_m / 1000)} km")
    if hazard.has_fire and hazard.fluid == HYDROGEN:
        text = f"in a screening for hydrogen that leaves out blast, {text}"
    return " ".join([text[0].upper() + text[1:], *_turns(case, counted)])


def _turns(case: Assessment, counted: pd.DataFrame | None) -> list[str]:
    turns = []
    if case.wider_fire_verdict != case.verdict:
        turns.append(
            f"They {_WOULD[case.wider_fire_verdict]} with fire radii {WIDER_FIRE} times as large, "
            "as another fire model gives."
        )
        if case.hazard.fluid == HYDROGEN:
            high = case.verdict_with_fire(HYDROGEN_HIGH_SCALE / fire_scale(HYDROGEN))
            turns += [f"They {_WOULD[high]} with a radius factor of 0.64."] if high != case.verdict else []
    if case.verdict in (MET, IN_DOUBT) and case.hazard.has_table and (cut := _cut_short(case)):
        turns.append(
            f"That holds only if nobody is harmed beyond the last distance given for {listing(cut, 3)}."
        )
    if counted is not None:
        for choice, name in ((RUPTURES, "Lam's narrower count"), (WIDER, "the wider count")):
            if (other := counted["verdict"][choice]) in _WOULD and other != case.verdict:
                turns.append(f"They {_WOULD[other]} with {name} of failures.")
    return turns


def _cut_short(case: Assessment) -> list[str]:
    """Return the events that still kill at the end of their reach."""
    return [
        repr(event.name)
        for event in case.risk.events
        if event.effects[0].harm(event.reach_m[:1], False)[DEATH][0] > NEGLIGIBLE_CHANCE
    ]


def ways_to_comply(case: Assessment, comparison: pd.DataFrame) -> str:
    judged = comparison[1:][~comparison["case"][1:].isin(unjudged_cases())]
    if case.verdict not in (IN_DOUBT, NOT_MET) or judged.empty:
        return ""
    passing = judged[judged["verdict"] == MET]
    if passing.empty:
        return "No alternative fully meets the criteria."
    robust = passing[passing.get("wider_fire_verdict", passing["verdict"]) == MET]
    if robust.empty:
        return (
            f"The criteria would be fully met with {_either(passing)}, "
            "though not with the larger radii of another fire model."
        )
    fragile = passing.drop(index=robust.index)
    rest = f" With {_either(fragile)} that depends on the fire model." if len(fragile) else ""
    return f"The criteria would be fully met with {_either(robust)}.{rest}"


def worth_their_cost(case: Assessment, costs: pd.DataFrame | None) -> str:
    if (
        costs is None
        or (weighed := costs[costs["ratio"].notna() & ~costs["case"].isin(unjudged_cases())]).empty
    ):
        return ""
    if case.verdict != MET:
        return "Cost is no reason to break a criterion. It can only choose among the ways to meet them all."
    if len(worth := weighed[weighed["verdict"] == WORTH_IT]):
        return f"The further fall in risk is worth the cost of {_either(worth)}."
    if weighed["break_even_cost"].isna().any():
        return ""
    return "On the best estimate, no alternative that has a cost is worth it: see Costs and benefits."


def _either(cases: pd.DataFrame) -> str:
    return " or ".join(map(repr, cases["case"][:_MOST_NAMED]))
