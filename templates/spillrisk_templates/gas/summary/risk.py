"""How large the risk is, and where."""

import pandas as pd

from spillrisk.study.wording import amount, counted
from spillrisk_plugins.risk.criteria import NOT_MET
from spillrisk_plugins.risk.federal import NATURAL_GAS
from spillrisk_templates.gas.model.assessment import Assessment


def individual(case: Assessment) -> str:
    limit = f"one in {1 / case.inputs['individual_limit']:,.0f} a year"
    distance, _, upper = case.limit_distances.max(axis=0)
    band = f" ({upper:,.0f} m at the upper limit)" if upper - distance >= 1 else ""
    above = f"A person outdoors has a risk of death above {limit}"
    if distance:
        return f"{above} up to {distance:,.0f} m from the line{band}."
    if band:
        return f"{above} only at the upper limit, up to {upper:,.0f} m away."
    return f"Beside a straight length of the line, a person's risk of death is below {limit} at any distance."


def receptors(case: Assessment, verdicts: pd.DataFrame) -> list[str]:
    if not (count := int(case.over_limit.sum())):
        return ["No receptor is over that limit."]
    over = verdicts[verdicts["receptors"].notna() & (verdicts["verdict"] == NOT_MET)]
    start, end = over[["from_m", "to_m"]].iloc[0]
    place = f"{start:,.0f} m" if end - start < 1 else f"{start:,.0f} to {end:,.0f} m"
    elsewhere = " and elsewhere (see Verdicts)" if len(over) > 1 else ""
    verb = "is" if count == 1 else "are"
    return [f"{counted(count, 'receptor')} {verb} over that limit, at chainage {place}{elsewhere}."]


def societal(case: Assessment, verdicts: pd.DataFrame) -> list[str]:
    if not case.criteria:
        return ["The Criteria table has no line, so the risk of many deaths at once is not judged."]
    window = case.worst_window
    row = int((case.sliding if case.window_ratios[0].any() else case.sliding_upper).ratio[:, window].argmax())
    ratio, upper = case.sliding.ratio[row, window], case.sliding_upper.ratio[row, window]
    if not upper:
        return ["No event is expected to kill enough people at once for an F-N criterion to apply."]
    band = f" ({amount(upper)} at the upper limit)" if upper > ratio else ""
    broken = verdicts[verdicts["n"].notna() & (verdicts["verdict"] == NOT_MET)]
    deaths, chainage = case.largest_event
    event = "a rupture" if case.hazard.has_fire and len(case.risk.events) == 1 else "an event"
    return [
        f"The risk of many deaths at once is highest on the kilometre from {case.worst_km[0]:,.0f} m, at "
        f"{amount(ratio)} times the criterion '{case.criteria[row].name}'{band}.",
        f"There, {event} near {chainage:,.0f} m could kill {int(deaths + 1e-6):,} people."
        + (" Verdicts lists the other places that break a criterion." if len(broken) > 1 else ""),
    ]


def totals(case: Assessment) -> list[str]:
    deaths, lower, upper = case.expected_deaths
    if deaths:
        band = f" (between {_years(upper)} and {_years(lower)})" if upper > lower > 0 else ""
        text = f"On average the route would cause one death in {_years(deaths)} years{band}."
    else:
        bound = f" (one in {_years(upper)} years at the upper limit)" if upper else ""
        text = f"No death is expected on the route{bound}."
    if not case.hazard.burns:
        return [text]
    length = case.areas["length_m"].sum()
    share = f"{length:,.0f} m" if length else "None"
    rule = (
        "under the US rule" if case.hazard.fluid == NATURAL_GAS else "by the US rule with hydrogen's radius"
    )
    gas = " for natural gas" if case.hazard.has_table and case.hazard.fluid == NATURAL_GAS else ""
    return [text, f"{share} of the route is a high consequence area {rule}{gas}."]


def _years(deaths: float) -> str:
    return amount(float(f"{1 / deaths:.2g}"))
