"""The answer in plain sentences, and the inputs that drive it."""

import numpy as np
import pandas as pd

from spillrisk.study.inputs import Inputs
from spillrisk.study.wording import amount, chance, percent
from spillrisk_templates.offshore.inputs.tables import TABLES
from spillrisk_templates.offshore.model.forecast import Basis, Forecast


def answer(inputs: Inputs, forecast: Forecast, sensitivity: pd.DataFrame) -> list[str]:
    most = sensitivity.iloc[0]
    low, high = sorted([most["low"], most["high"]])
    sentences = [f"Over the {len(forecast.plan)} years of the plan, {_outlook(inputs, forecast, 0)}"]
    sentences.append(_sources(forecast))
    if len(forecast.thresholds) > 1:
        sentences.append(f"As for large spills, {_outlook(inputs, forecast, -1)}")
    sentences.append(" ".join(map(_record, forecast.bases)))
    sentences.append(
        f"The input that matters most is “{most['input']}”, which moves the expected spills from "
        f"{amount(low)} to {amount(high)}."
    )
    if _is_example(inputs):
        sentences.append(
            "This is the example: the Gulf of Mexico's record carried over to a plan for the Beaufort Sea, "
            "with illustrative stretches open to ice gouging."
        )
    return sentences


def drivers(inputs: Inputs) -> list[str]:
    if _is_example(inputs):
        return []
    names = _tables_in_use(inputs)
    if inputs["strudel_miles"]:
        names += ["strudel_miles", "strudel_rate"]
    if "ice_gouging" in names:
        names += ["gouges_per_km_year", "spill_given_contact"]
    return names


def _is_example(inputs: Inputs) -> bool:
    return all(map(inputs.is_example, _tables_in_use(inputs)))


def _tables_in_use(inputs: Inputs) -> list[str]:
    names = (table.name for table in TABLES if table.name != "overrides" or inputs["use_overrides"])
    return [name for name in names if len(inputs.tables[name])]


def _outlook(inputs: Inputs, forecast: Forecast, at: int) -> str:
    expected, lower, upper = forecast.estimate(at)
    size, level = f"at least {forecast.thresholds[at]:,.10g} {inputs['unit']}", percent(inputs["level"])
    if not any(forecast.estimate(at, facility).value for facility in forecast.expected):
        return (
            f"only an upper limit can be given, since the record has no applicable spill of {size}. At "
            f"{level} confidence, that limit is {amount(upper)} spills, or a chance of up to "
            f"{chance(-np.expm1(-upper))}."
        )
    return (
        f"the chance of a spill of {size} is {chance(-np.expm1(-expected))}. The expected number of such "
        f"spills is {amount(expected)}. Its {level} confidence interval is {amount(lower)} to "
        f"{amount(upper)}."
    )


def _sources(forecast: Forecast) -> str:
    parts = " and ".join(
        f"{facility}s give {amount(forecast.estimate(0, facility).value)}" for facility in forecast.expected
    )
    if not forecast.hazards:
        return f"Of the expected spills, {parts}. No hazard special to the new region is counted."
    return f"Of the expected spills, {parts}. Local hazards add {amount(forecast.from_hazards[0])}."


def _record(basis: Basis) -> str:
    used, applicable = basis.record.used, basis.applicable(basis.thresholds[0])[0].sum()
    return (
        f"The {basis.facility} rate rests on the years {used.years}. Of their {len(used.spills):,} spills, "
        f"{applicable:,.0f} had causes that apply in the new region."
    )
