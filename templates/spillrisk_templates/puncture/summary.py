"""The puncture study's answer and cautions, in words."""

import pandas as pd

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk.study.inputs import Inputs
from spillrisk.study.wording import amount, chance, counted, percent
from spillrisk_plugins.release.fluids import CO2
from spillrisk_templates.puncture.model.cases import ReleaseCases
from spillrisk_templates.puncture.model.holes import FEWEST_TO_FIT, Holes
from spillrisk_templates.puncture.results import hole_sizes

NEXT_STEP = (
    "The Hole classes sheet gives the chance of each size class. For each class's frequency and flow on "
    "your line, fill in Release cases on Scenario."
)
_MOST_IN_ANSWER = 3
_POOR_FIT = 0.01


def large(inputs: Inputs) -> str:
    return f"{inputs['large_hole_mm']:,.6g} mm"


def warn_of_doubts(inputs: Inputs, commodities: pd.DataFrame) -> None:
    def under(rule: str) -> str:
        return listing(commodities.loc[commodities["rule"] == rule, "commodity"])

    if few := under(hole_sizes.TOO_FEW):
        notes.note(
            f"Nothing is fitted for {few}: that needs {FEWEST_TO_FIT} holes of 3 different sizes. "
            "The observed shares are given, with exact confidence intervals."
        )
    if rejected := under(hole_sizes.REJECTED):
        notes.warn(
            f"Yi's test rejects the fit for {rejected}. The confidence intervals do not allow for a model of "
            "the wrong shape. Use the observed shares on Hole classes, or set family to auto.",
            rank=3,
        )
    poor = (commodities["ks_p_value"] < _POOR_FIT) & (commodities["rule"] != hole_sizes.REJECTED)
    if doubtful := listing(commodities.loc[poor, "commodity"]):
        notes.warn(
            f"The fit for {doubtful} is poor (p < {_POOR_FIT}). Compare it with the observed shares on Hole "
            "classes.",
            rank=2,
        )
    if full_bore := commodities["full_bore"].sum():
        notes.warn(
            f"{full_bore:,} of {commodities['holes'].sum():,} holes are wider than their pipe. They count as "
            "measured: read a class above the bore as a full-bore rupture"
            + ("." if inputs["mode"] else ", or set mode to puncture."),
            rank=1,
        )


def answer(inputs: Inputs, commodities: list[Holes], headline: pd.DataFrame) -> list[str]:
    rows = headline.set_index("commodity").to_dict("index")
    shown = ([holes for holes in commodities if holes.model] or commodities)[:_MOST_IN_ANSWER]
    sentences = [_of_commodity(holes, pd.Series(rows[holes.commodity])) for holes in shown]
    if small := listing(holes.commodity for holes in shown if holes.model and holes.is_small):
        sentences.append(
            f"There are under {inputs['bootstrap_below']:,} holes for {small}, so go by the confidence "
            "interval more than by the estimate."
        )
    others = listing(holes.commodity for holes in commodities if all(holes is not each for each in shown))
    rests = f"This rests on {counted(headline['holes'].sum(), 'measured hole')}"
    rests += ", with ruptures left out." if inputs["fluid"] else "."
    return [*sentences, f"{rests} The table below also has {others}." if others else rests]


def _of_commodity(holes: Holes, row: "pd.Series[float]") -> str:
    inputs, measured = holes.inputs, f"{row['observed'] * holes.n:,.0f} of {holes.n:,}"
    if holes.model:
        text = (
            f"For {holes.commodity}, the chance that a measured hole is over {large(inputs)} is "
            f"{chance(row['large_hole'])}. Its {percent(inputs['level'])} confidence interval is "
            f"{chance(row['lower'])} to {chance(row['upper'])}. The record has {measured}"
        )
    else:
        text = f"For {holes.commodity}, {measured} holes are over {large(inputs)}. That is too few to fit"
    if row["published"] > 0:
        return f"{text}, and the curve of Yi et al. gives {chance(row['published'])}."
    return f"{text}."


def of_cases(inputs: Inputs, cases: ReleaseCases) -> list[str]:
    flows = cases.table["kg_s"]
    sizes = f" The sizes follow {cases.basis.words}." if cases.basis else ""
    return [
        f"On this {inputs['fluid']} line, the initial flow runs from {amount(flows.iloc[0])} kg/s for the "
        f"smallest class of hole to {amount(flows.iloc[-1])} kg/s for a rupture.",
        f"The sheet Release cases lists {counted(len(flows) - 1, 'hole')} and the rupture, to take to a "
        f"dispersion study.{sizes}",
    ]


def how_to_use_cases(inputs: Inputs) -> str:
    paste = "Paste the first two columns, as values, into the Effects sheet of a gas study."
    if inputs["fluid"] == CO2:
        return paste
    return f"{paste} These are releases, not fires: multiply each frequency by its chance of ignition."
