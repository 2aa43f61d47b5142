"""What the answer rests on that the user may not have meant, each with its weight."""

import numpy as np

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk.study.wording import amount
from spillrisk_templates.crossing.example import PLACEHOLDER_KM, parts_in_use
from spillrisk_templates.crossing.inputs.outflow_settings import BOILING_LIQUIDS, MANUAL, REMOTE
from spillrisk_templates.crossing.model.case import Case
from spillrisk_templates.crossing.model.outflow import per_m3
from spillrisk_templates.crossing.model.worst_case import WorstCase

_MATERIAL = 0.1


def check_assumptions(case: Case) -> None:
    inputs, parts = case.inputs, parts_in_use(case.inputs)
    if all(parts.values()):
        notes.warn(
            "This is the example: the Edwards aquifer in Texas, with the 1970s figures of Fox et al. (1976). "
            f"Its {'valves, profile, flow and stretches' if case.lines else 'valve positions'} are "
            "illustrative.",
            rank=3,
        )
    elif left := [part for part, is_example in parts.items() if is_example]:
        notes.warn(
            f"These still come from the Edwards aquifer example: {listing(left)}. Put in your own.", rank=4
        )
    if inputs["length_km"] == PLACEHOLDER_KM and "length_km" not in inputs.given:
        notes.warn(
            f"A new study starts with {PLACEHOLDER_KM} km of line. Check length_km on Scenario.", rank=3
        )
    if inputs["size_source"] == "typed" and inputs["model_count"] is None:
        notes.warn(
            "The confidence intervals take the typed size model as exact, so they are too narrow. Give "
            "model_count to allow for its error.",
            rank=2,
        )
    if not case.experience.spills:
        notes.warn(
            f"The {inputs['rate_basis']} record has no spill, so every estimate is 0. "
            "That does not show that there is no risk: go by the upper limits.",
            rank=3,
        )
    if case.lines:
        _check_liquid(case)


def _check_liquid(case: Case) -> None:
    inputs, spills = case.inputs, case.history.spills
    liquids = [inputs["liquid"]] if inputs["liquid"] else list(inputs["commodity"])
    if not liquids and spills is not None and spills["commodity"].isin(BOILING_LIQUIDS).mean() > 0.5:
        liquids = list(spills["commodity"].dropna().unique())
    if boiling := [liquid for liquid in BOILING_LIQUIDS if liquid in liquids]:
        notes.block(
            "boiling_liquid",
            f"{' or '.join(boiling)} boils when the pressure falls, so the ground does not hold it back, and "
            "the outflow here is too low.",
            "Clear the Profile table, to take all that lies between two valves. If the line carries another "
            "liquid, name it in the setting liquid.",
        )


def check_worst_case(case: Case, worst: WorstCase, leak_m3: float) -> None:
    inputs = case.inputs
    if inputs["flow_m3_h"] is None:
        notes.warn("There is no worst case yet, because flow_m3_h is blank. Give it on Scenario.", rank=3)
        return
    given = {"historic_m3": worst.candidates.historic, "tank_m3": worst.candidates.tank}
    if missing := [name for name, volume in given.items() if np.isnan(volume)]:
        notes.warn(
            f"The worst case is not ready to file until you give {' and '.join(missing)}. Type 0 for none.",
            rank=1,
        )
    if leak_m3 > worst.volume_m3:
        notes.note("A slow leak releases more than the regulation's worst case, which is for a rupture.")
    surveyed = {line.name for line in case.lines}
    listed = [] if case.sections is None else case.sections["line"].unique()
    if others := [name for name in listed if name not in surveyed]:
        text = f"The outflow and the worst case leave out the lines that have no profile: {listing(others)}."
        if inputs.is_example("profile"):
            notes.note(text)
        else:
            notes.warn(text, rank=2)
    if len(case.lines) > 1:
        notes.note("Every line is given the same flow and the same times.")
    if inputs["drain_flow_m3_h"] is None:
        _check_drain_flow(case, worst)


def _check_drain_flow(case: Case, worst: WorstCase) -> None:
    """Gravity can drive more than the pumps do, so try the case in which late valves hold nothing back."""
    most_m3 = max(line.drainage.drained(line.valves(case.inputs, np.inf)).larger.max() for line in case.lines)
    if most_m3 > worst.drained_m3 * (1 + _MATERIAL):
        rupture = (worst.pumped_m3 + most_m3) * per_m3(case.inputs)
        notes.warn(
            "Until a valve closes, liquid is taken to drain through it at the maximum flow. On steep ground "
            f"it drains faster, and a rupture could then release up to {amount(rupture)} "
            f"{case.inputs['unit']}. Give drain_flow_m3_h.",
            rank=2,
        )


def drivers(case: Case) -> list[str]:
    """Return the inputs that drive the answer and may never have been looked at."""
    names = ["years", "large_size"]
    if case.lines:
        names += ["profile", "flow_m3_h", "detect_min", "shutdown_min", "leak_share", "leak_detect_min"]
        names += ["historic_m3", "tank_m3"]
    for line in case.lines:
        untimed = line.kinds(case.inputs)[line.inner_valves["close_min"].isna()]
        names += [f"{kind}_close_min" for kind in (REMOTE, MANUAL) if kind in untimed]
        if line.inner_valves["kind"].isna().any():
            names.append("valve_kind")
        if len(line.stretches):
            names.append("recovered_share")
        if line.stretches["weight"].isna().any():
            names.append("stretch_weight")
    if len(case.inputs.tables["stretches"]):
        names.append("stretches")
    return list(dict.fromkeys(names))
