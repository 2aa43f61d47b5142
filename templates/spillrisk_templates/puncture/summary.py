"""The puncture study's answer and warnings, in words."""

import pandas as pd

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk.study.inputs import Inputs
from spillrisk_templates.common.wording import amount, chance, counted, percent
from spillrisk_templates.puncture import tables
from spillrisk_templates.puncture.holes import FEWEST_TO_FIT, Holes

_MOST_IN_ANSWER = 3


def large(inputs: Inputs) -> str:
    return f"{inputs['large_hole_mm']:,.6g} mm"


def warn_of_doubts(inputs: Inputs, commodities: pd.DataFrame) -> None:
    def under(rule: str) -> str:
        return listing(commodities.loc[commodities["rule"] == rule, "commodity"])

    if few := under(tables.TOO_FEW):
        notes.warn(
            f"Nothing is fitted for {few}: that needs {FEWEST_TO_FIT} holes of 3 different sizes. "
            "The observed shares are given, with exact limits."
        )
    if rejected := under(tables.REJECTED):
        notes.warn(
            f"Yi's test rejects the fit for {rejected}, and the limits do not allow for a model of the wrong "
            "shape. Prefer the observed shares on Hole classes, or try another family."
        )
    poor = (commodities["ks_p_value"] < 0.01) & (commodities["rule"] != tables.REJECTED)
    if doubtful := listing(commodities.loc[poor, "commodity"]):
        notes.warn(
            f"The fit for {doubtful} is poor (p < 0.01 once the fitting is allowed for). "
            "Compare it with the observed shares on Hole classes."
        )
    if full_bore := commodities["full_bore"].sum():
        notes.warn(
            f"{full_bore:,} of {commodities['holes'].sum():,} holes are wider than their pipe. They count as "
            "measured: read a class above the bore as a full-bore rupture"
            + ("." if inputs["mode"] else ", or set mode to puncture.")
        )


def answer(inputs: Inputs, commodities: list[Holes], headline: pd.DataFrame) -> list[str]:
    counts = listing(f"{holes.commodity} ({holes.n:,})" for holes in commodities)
    sentences = []
    for holes in ([holes for holes in commodities if holes.fit] or commodities)[:_MOST_IN_ANSWER]:
        row = headline[headline["commodity"] == holes.commodity].iloc[0]
        published = (
            f"; the curve of Yi et al. gives {chance(row['published'])}" if row["published"] > 0 else ""
        )
        over = f"{row['observed'] * holes.n:,.0f} of {holes.n:,}"
        if holes.fit:
            median = holes.fit.model.quantile(0.5).item()
            found = (
                f"half of the holes are under {amount(median)} mm by the {holes.fit.model.family.name} fit, "
                f"and the chance of one over {large(inputs)} is {chance(row['large_hole'])} "
                f"({percent(inputs['level'])} limits {chance(row['lower'])} to {chance(row['upper'])}; "
                f"{over} measured)"
            )
        else:
            found = f"{over} holes are over {large(inputs)}"
        sentences.append(f"For {holes.commodity}, {found}{published}.")
    small = listing(holes.commodity for holes in commodities if holes.fit and holes.is_small)
    if small:
        sentences.append(
            f"With under {inputs['bootstrap_below']:,} holes, the fit for {small} is uncertain: "
            "go by the limits more than by the estimate."
        )
    return [
        *sentences,
        f"This rests on {counted(headline['holes'].sum(), 'measured hole')}: {counts}.",
        "The Hole classes sheet gives the chance of each size class, for use in a risk study.",
    ]
