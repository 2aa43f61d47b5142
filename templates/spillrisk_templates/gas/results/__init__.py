"""The result tables of the gas study, in the order of their sheets."""

import pandas as pd

from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk_templates.gas.model.assessment import assess
from spillrisk_templates.gas.results import (
    comparison,
    ignition,
    individual,
    record,
    route,
    sensitivity,
    societal,
    verdicts,
)
from spillrisk_templates.gas.summary import answer

RESULTS = (
    *verdicts.RESULTS,
    *societal.RESULTS,
    *individual.RESULTS,
    *route.RESULTS,
    sensitivity.RESULT,
    *record.RESULTS,
    *ignition.RESULTS,
)
_NEED_PEOPLE = (
    "verdicts",
    "fn_sliding",
    "route_risk",
    "top_receptors",
    "high_consequence_areas",
    "sensitivity",
)


def compute(inputs: Inputs) -> Outcome:
    case = assess(inputs)
    results, remarks = record.history_sheets(inputs, case.history)
    ignition_results, ignition_remarks = ignition.ignition_sheets(inputs, case.history, case.ignition_model)
    results |= ignition_results | {"hazard_radii": individual.hazard_radii(case)}
    remarks |= ignition_remarks
    results["individual_risk"], remarks["individual_risk"] = individual.individual_risk(case)
    results["plan"], remarks["plan"] = route.plan(case)
    results["comparison"], curves = comparison.side_by_side(case)
    results["fn_curve"] = societal.fn_curves(case, curves)
    if inputs["maop_mpa"] is None:
        remarks["hazard_radii"] = "Where maop_mpa is blank the federal radius uses the operating pressure."
    if case.has_people:
        results["verdicts"] = verdicts.verdicts(case)
        results["fn_sliding"], remarks["fn_sliding"] = societal.fn_sliding(case)
        results["route_risk"], remarks["route_risk"] = route.route_risk(case)
        results["top_receptors"] = route.top_receptors(case)
        results["high_consequence_areas"] = case.areas
        results["sensitivity"] = sensitivity.sensitivity(case)
        remarks["fn_curve"] = "The base case's worst kilometre is {:,.0f} to {:,.0f} m.".format(
            *case.worst_km
        )
        remarks["high_consequence_areas"] = "There is none." if case.areas.empty else ""
    else:
        remarks |= dict.fromkeys((*_NEED_PEOPLE, "fn_curve"), "Empty until the Receptors table lists people.")
    sentences = answer(case, results.get("verdicts", pd.DataFrame()), results["comparison"])
    return Outcome(sentences, results, {name: remark for name, remark in remarks.items() if remark})
