"""The answer, in a few plain sentences."""

from collections.abc import Mapping

import pandas as pd

from spillrisk import notes
from spillrisk.study.inputs import Inputs
from spillrisk_templates.common.decisions import BASE_CASE
from spillrisk_templates.common.wording import amount, chance, counted, percent, span
from spillrisk_templates.liquid.inputs import EXAMPLE_KM, EXAMPLE_YEARS
from spillrisk_templates.liquid.model.history import History, Listed
from spillrisk_templates.liquid.model.sizes import Size, in_prose

_MOST_CASES = 4


def answer(inputs: Inputs, history: History, key: Size, results: Mapping[str, pd.DataFrame]) -> list[str]:
    forecast, level = results["forecast"].set_index("size"), percent(inputs["level"])
    row, count = (
        results[name].set_index("size").to_dict("index")[key.label] for name in ("forecast", "prediction")
    )
    opening = (
        f"On {amount(inputs['length'], 4)} km of line over {counted(inputs['years'], 'year')}, "
        f"the chance of a spill {key.words}"
    )
    upper = chance(row["upper"])
    likely = f"{count['lower']:,.0f} to {count['upper']:,.0f}" if count["upper"] else "0"
    if row["count"]:
        lower = chance(row["lower"])
        limits = (
            f"so are both its {level} limits" if lower == chance(1) else f"{level} limits: {lower} to {upper}"
        )
        finding = f"is {chance(row['probability'])} ({limits})"
        number = f"is {amount(row['expected'])}"
    else:
        finding = f"cannot be estimated, since the record has none; {_bound(row['upper'], level)}"
        number = "is not known"
    sentences = [
        f"{opening} {finding}.",
        f"The expected number of such spills {number}, and the {level} prediction is {likely}.",
        _basis(inputs, history, key),
    ]
    _warn_of_none(forecast, level)
    cases = results["comparison"]
    cases = cases[(cases["size"] == key.label) & (cases["case"] != BASE_CASE)]
    if len(cases):
        chances = [
            f"{name}, {chance(probability) if seen else 'none on record'}"
            for name, probability, seen in cases[["case", "probability", "count"]].to_numpy()[:_MOST_CASES]
        ]
        more = "; the rest are on Comparison" if len(cases) > _MOST_CASES else ""
        sentences.append(f"The same chance under the alternatives: {'; '.join(chances)}{more}.")
    if not isinstance(history, Listed) and inputs.is_example("counts"):
        sentences.append(
            "These counts are the example, Sheldon's (2013) for the United States from 2002 to 2013: "
            "paste in your own incidents and exposure, or your own counts."
        )
    elif (inputs["length"], inputs["years"]) == (EXAMPLE_KM, EXAMPLE_YEARS):
        notes.warn("The length and years of the line are still the example's. Enter your own on Scenario.")
    return sentences


def _basis(inputs: Inputs, history: History, key: Size) -> str:
    count, km_years = history.observed(key)
    basis = f"This rests on {counted(count, 'such spill')} in {amount(km_years)} km-years"
    if isinstance(history, Listed):
        record = history.record
        terms = [record.filters] if record.filters else []
        terms.append(f"intentional releases {'added' if inputs['intentional'] else 'left out'}")
        terms += ["pre-2002 reporting rule"] if inputs["pre_2002_rule"] else []
        basis += f" {span(record.first_year, record.last_year)} ({'; '.join(terms)})"
    often = "as often" if inputs["factor"] == 1 else f"{inputs['factor']:g} times as often"
    return f"{basis}, and takes the line to spill {often} per km as the pipe in that record."


def _warn_of_none(forecast: pd.DataFrame, level: str) -> None:
    unseen = forecast[forecast["count"] == 0]
    if len(unseen):
        notes.warn(
            f"The record has no spill of {in_prose(unseen.index[0])}. "
            f"A chance shown as 0 is not known to be zero: {_bound(unseen['upper'].iloc[0], level)}."
        )


def _bound(upper: float, level: str) -> str:
    """Wald's limits have no width at a count of 0."""
    return (
        f"its upper {level} limit is {chance(upper)}" if upper else "use the exact method for its upper limit"
    )
