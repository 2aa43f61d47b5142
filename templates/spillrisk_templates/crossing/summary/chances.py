"""The chance of a spill, in words."""

import math

import pandas as pd

from spillrisk.study.wording import amount, chance, counted, percent, significance
from spillrisk_plugins.rates import forecast
from spillrisk_templates.common.classes import is_over
from spillrisk_templates.common.fits import Tail
from spillrisk_templates.crossing.model.case import Case
from spillrisk_templates.crossing.model.size_model import missed_tail


def labels(case: Case) -> dict[str, str]:
    inputs = case.inputs
    return {
        "large": f"{inputs['large_size']:,.10g}",
        "period": counted(inputs["years"], "year"),
        "limits": percent(inputs["level"]),
    }


def answer(case: Case, headline: pd.DataFrame, rates: pd.DataFrame) -> list[str]:
    inputs, row = case.inputs, headline.iloc[0]
    large, any_spill = _chances(case, row)
    if case.experience.spills and (tail := missed_tail(inputs, case.sizing)):
        large += f" {_by_the_record(case, tail)}"
    sentences = [large, any_spill, _basis(case)]
    if "local" in case.history.experience and pd.notna(rates.iloc[1]["ratio"]):
        sentences.append(_local_against_regional(rates.iloc[1], inputs["level"]))
    if case.sections is not None and case.sections["line"].nunique() > len(case.lines):
        length = case.sections["in_area_km"]
        share = length[is_over(case.sections["volume"].to_numpy(), inputs["large_size"])].sum() / length.sum()
        sentences.append(
            f"The pipe between two valves holds up to {in_unit(case, row['drain_down'])}, and more than "
            f"{labels(case)['large']} {inputs['unit']} along {'all' if share == 1 else chance(share)} of "
            "the length."
        )
    return sentences


def in_unit(case: Case, size: float) -> str:
    return f"{amount(size)} {case.inputs['unit']}"


def _chances(case: Case, row: "pd.Series[float]") -> tuple[str, str]:
    inputs, words = case.inputs, labels(case)
    large = f"{words['large']} {inputs['unit']}"
    least = f" of at least {inputs['min_size']:g} {inputs['unit']}" if inputs["min_size"] else ""
    on_line = f"On these {amount(case.length_km)} km of line"
    if not case.experience.spills:
        upper = forecast(*case.experience, case.future(inputs["years"]), level=inputs["level"]).upper[0]
        return (
            f"The chance of a spill over {large} in {words['period']} cannot be estimated, since the record "
            f"has no spill. Its upper {words['limits']} confidence limit is {chance(row['upper'])}.",
            f"{on_line}, the upper limit for any spill{least} is {chance(upper)}.",
        )
    return (
        f"The chance of a spill over {large} in {words['period']} is {chance(row['large_spill'])}. Its "
        f"{words['limits']} confidence interval is {chance(row['lower'])} to {chance(row['upper'])}.",
        f"{on_line}, expect {amount(case.expected)} spills{least} in that time. The chance of at least one "
        f"is {chance(row['any_spill'])}. The chance that they add up to more than {large} is "
        f"{chance(row['large_total'])}.",
    )


def _basis(case: Case) -> str:
    inputs, experience = case.inputs, case.experience
    factor = f", times {inputs['rate_factor']:g}" if inputs["rate_factor"] != 1 else ""
    has_scope = case.history.scope and inputs["rate_basis"] == "regional"
    scope = f" That record covers {case.history.scope}." if has_scope else ""
    return (
        f"This uses the {inputs['rate_basis']} rate: {counted(experience.spills, 'spill')} in "
        f"{amount(experience.km_years)} km-years{factor}.{scope} Sizes are {case.sizing.origin}."
    )


def _by_the_record(case: Case, tail: Tail) -> str:
    opening = f"The record has {'more' if tail.observed > tail.modelled else 'fewer'} large spills"
    over = f"over {tail.size:,.6g} {case.inputs['unit']}"
    if not tail.observed:
        return f"{opening} than the size model: none {over}."
    by_record = chance(-math.expm1(-case.expected * tail.observed))
    return f"{opening} than the size model: by the record, the chance of one {over} is {by_record}."


def _local_against_regional(local: "pd.Series[float]", level: float) -> str:
    verdict = "is unlikely to" if local["p_value"] < 1 - level else "could"
    return (
        f"The area's own rate is {amount(local['ratio'], 2)} times that of the rest of the region "
        f"(confidence interval {amount(local['ratio_lower'], 2)} to {amount(local['ratio_upper'], 2)}). "
        f"Chance alone {verdict} explain that ({significance(local['p_value'])})."
    )
