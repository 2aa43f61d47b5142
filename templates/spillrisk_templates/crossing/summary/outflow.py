"""The outflow, the stretch most at risk and the best valve, in words."""

import math
from collections.abc import Mapping

import pandas as pd

from spillrisk.study.wording import chance
from spillrisk_templates.crossing.model.case import Case
from spillrisk_templates.crossing.model.outflow import per_m3
from spillrisk_templates.crossing.model.sections import of_line
from spillrisk_templates.crossing.model.worst_case import WorstCase
from spillrisk_templates.crossing.summary.chances import in_unit, labels

_WORST_IS = ("a rupture", "the largest historic discharge", "the largest breakout tank")


def outflow_answer(case: Case, worst: WorstCase, results: Mapping[str, pd.DataFrame]) -> list[str]:
    """Return the sentences on the lines that have a profile."""
    sentences = [_worst_case(case, worst, results["comparison"]["leak"].iloc[0])]
    if "stretch_risk" in results:
        sentences.append(_stretch(case, results["stretch_risk"]))
    plan = results["valve_plan"]
    if len(best := plan[(plan["valves_added"] == 1) & (plan["saved"] > 0)].nlargest(1, "saved")):
        row = best.iloc[0]
        mean = "weighted mean" if "stretch_risk" in results else "mean"
        sentences.append(
            f"The best place for one more remote valve is km {row['places_km']}{of_line(row['line'])}. It "
            f"cuts the {mean} drain-down from {in_unit(case, row['mean_drained'] + row['saved'])} to "
            f"{in_unit(case, row['mean_drained'])}."
        )
    return sentences


def _worst_case(case: Case, worst: WorstCase, leak: float) -> str:
    def volume(m3: float) -> str:
        return in_unit(case, m3 * per_m3(case.inputs))

    place = f"km {worst.chainage_m / 1000:,.2f}{of_line(worst.line.name)}"
    if math.isnan(worst.volume_m3):
        return f"A break at {place} drains the most: {volume(worst.drained_m3)}. What is pumped comes on top."
    is_part = case.sections is not None and case.sections["line"].nunique() > len(case.lines)
    opening = "For the pipe that has a profile, the" if is_part else "The"
    return (
        f"{opening} worst-case discharge is {volume(worst.volume_m3)}, from "
        f"{_WORST_IS[worst.candidates.largest]}. "
        f"The worst rupture is at {place}, where {volume(worst.pumped_m3)} is pumped and "
        f"{volume(worst.drained_m3)} drains. A slow leak could release {in_unit(case, leak)}. These are "
        "planning volumes: real spills have been several times larger than all the pipe between two valves "
        "holds."
    )


def _stretch(case: Case, stretches: pd.DataFrame) -> str:
    row = stretches.iloc[int((stretches["probability"] * stretches["rupture"].fillna(1)).argmax())]
    which = "The sensitive stretch most at risk is" if len(stretches) > 1 else "The sensitive stretch is"
    estimate = chance(row["probability"]) if case.experience.spills else f"at most {chance(row['upper'])}"
    words = f"{which} {row['name']}. The chance of a spill there in {labels(case)['period']} is {estimate}."
    if pd.notna(row["rupture"]):
        net = (
            "" if pd.isna(row["rupture_net"]) else f", or {in_unit(case, row['rupture_net'])} after recovery"
        )
        words += f" A rupture there could release {in_unit(case, row['rupture'])}{net}."
    return words
