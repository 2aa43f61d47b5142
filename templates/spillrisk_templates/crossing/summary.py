"""The crossing study's answer, in words."""

import math

import pandas as pd

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk_plugins.rates import forecast
from spillrisk_templates.common.classes import is_over
from spillrisk_templates.common.wording import amount, chance, counted, percent, significance
from spillrisk_templates.crossing.example import PLACEHOLDER_KM, parts_in_use
from spillrisk_templates.crossing.model.case import Case
from spillrisk_templates.crossing.model.size_model import Tail, missed_tail


def labels(case: Case) -> dict[str, str]:
    inputs = case.inputs
    return {
        "large": f"{inputs['large_size']:,.10g}",
        "period": counted(inputs["years"], "year"),
        "limits": percent(inputs["level"]),
    }


def answer(case: Case, headline: pd.DataFrame, rates: pd.DataFrame) -> list[str]:
    inputs, row = case.inputs, headline.iloc[0]
    sentences = [*_chances(case, row), _basis(case)]
    if case.experience.spills and (tail := missed_tail(inputs, case.sizing)):
        sentences.append(_by_the_record(case, tail))
    if "local" in case.history.experience and pd.notna(rates.iloc[1]["ratio"]):
        sentences.append(_local_against_regional(rates.iloc[1], inputs["level"]))
    if case.sections is not None:
        length = case.sections["in_area_km"]
        share = length[is_over(case.sections["volume"].to_numpy(), inputs["large_size"])].sum() / length.sum()
        sentences.append(
            f"With valves closed, a break could drain up to {amount(row['drain_down'])} {inputs['unit']}, "
            f"and more than {labels(case)['large']} {inputs['unit']} along {share:.1%} of the length."
        )
    return sentences


def warn_of_doubts(case: Case) -> None:
    """Say what the answer rests on that the user may not have meant."""
    parts = parts_in_use(case.inputs)
    if all(parts.values()):
        notes.warn(
            "This is the example: the Edwards aquifer in Texas, with the 1970s figures of Fox et al. (1976). "
            "Its valve positions are illustrative."
        )
    elif left := [part for part, is_example in parts.items() if is_example]:
        notes.warn(f"These still come from the Edwards aquifer example: {listing(left)}. Put in your own.")
    years = case.inputs.declared["years"].default
    if (case.inputs["length_km"], case.inputs["years"]) == (PLACEHOLDER_KM, years):
        notes.warn(f"A new study starts with {PLACEHOLDER_KM} km and {years} years. Check both on Scenario.")
    if case.inputs["size_source"] == "typed" and case.inputs["model_count"] is None:
        notes.warn("The limits take the typed size model as exact. Give model_count to allow for its error.")
    if not case.experience.spills:
        notes.warn(
            f"The {case.inputs['rate_basis']} record has no spill, so every estimate is 0. "
            "That does not show that there is no risk: go by the upper limits."
        )


def _chances(case: Case, row: "pd.Series[float]") -> tuple[str, str]:
    inputs, words = case.inputs, labels(case)
    large = f"{words['large']} {inputs['unit']}"
    least = f" of at least {inputs['min_size']:g} {inputs['unit']}" if inputs["min_size"] else ""
    opening = f"On {amount(case.length_km)} km of line over {words['period']}"
    if not case.experience.spills:
        upper = forecast(*case.experience, case.future(inputs["years"]), level=inputs["level"]).upper[0]
        return (
            f"{opening}, the chance of a spill{least} cannot be estimated, since the record has none; its "
            f"upper {words['limits']} limit is {chance(upper)}.",
            f"For a single spill over {large}, the upper limit is {chance(row['upper'])}.",
        )
    return (
        f"{opening}, expect {amount(case.expected)} spills{least}; the chance of at least one is "
        f"{chance(row['any_spill'])}.",
        f"The chance of a single spill over {large} is {chance(row['large_spill'])} ({words['limits']} "
        f"limits {chance(row['lower'])} to {chance(row['upper'])}), and the chance that all "
        f"spills{least} add up to more than that is {chance(row['large_total'])}.",
    )


def _basis(case: Case) -> str:
    inputs, experience = case.inputs, case.experience
    factor = f", times {inputs['rate_factor']:g}" if inputs["rate_factor"] != 1 else ""
    scope = f" ({case.history.scope})" if case.history.scope and inputs["rate_basis"] == "regional" else ""
    return (
        f"This uses the {inputs['rate_basis']} rate, {counted(experience.spills, 'spill')} in "
        f"{amount(experience.km_years)} km-years{scope}{factor}; sizes are {case.sizing.origin}."
    )


def _by_the_record(case: Case, tail: Tail) -> str:
    opening = f"The record has {'more' if tail.observed > tail.modelled else 'fewer'} large spills"
    over = f"over {tail.size:,.6g} {case.inputs['unit']}"
    if not tail.observed:
        return f"{opening} than that model: none {over}."
    by_record = chance(-math.expm1(-case.expected * tail.observed))
    return f"{opening} than that model: by the record, the chance of one {over} is {by_record}."


def _local_against_regional(local: "pd.Series[float]", level: float) -> str:
    verdict = (
        "which chance alone is unlikely to explain"
        if local["p_value"] < 1 - level
        else "which chance alone could explain"
    )
    return (
        f"The area's own rate is {amount(local['ratio'], 2)} times that of the rest of the region (limits "
        f"{amount(local['ratio_lower'], 2)} to {amount(local['ratio_upper'], 2)}), {verdict} "
        f"({significance(local['p_value'])})."
    )
