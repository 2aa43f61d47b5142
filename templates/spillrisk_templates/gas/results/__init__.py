"""The result tables of the gas study, in the order of their sheets."""

import pandas as pd

from spillrisk import notes
from spillrisk.study.alternatives import BASE_CASE
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk_plugins.risk.criteria import NOT_JUDGED
from spillrisk_templates.common.frames import stacked
from spillrisk_templates.gas import audit, summary
from spillrisk_templates.gas.model.assessment import Assessment, assess
from spillrisk_templates.gas.model.hazard import BRING_EFFECTS, NO_EFFECTS, Hazard
from spillrisk_templates.gas.model.site import read_site
from spillrisk_templates.gas.results import (
    comparison,
    costs,
    events,
    failures,
    ignition,
    individual,
    plan,
    record,
    route,
    sensitivity,
    societal,
    verdicts,
)

RESULTS = (
    *verdicts.RESULTS,
    costs.RESULT,
    *plan.RESULTS,
    *societal.RESULTS,
    *individual.RESULTS,
    events.RESULT,
    *route.RESULTS,
    sensitivity.RESULT,
    record.RESULTS[0],
    failures.RESULT,
    *record.RESULTS[1:],
    *ignition.RESULTS,
)
_NEED_PEOPLE = (
    "verdicts",
    "cost_benefit",
    "fn_curve",
    "fn_sliding",
    "route_risk",
    "top_receptors",
    "high_consequence_areas",
    "sensitivity",
)

_Results = dict[str, pd.DataFrame]
_Remarks = dict[str, str]


def compute(inputs: Inputs) -> Outcome:
    if not Hazard.of(inputs).has_events:
        return _without_events(inputs)
    case = assess(inputs)
    results, remarks = _of_the_record(case)
    results["comparison"], curves = comparison.side_by_side(case)
    results["fn_curve"] = societal.fn_curves(case, curves)
    results["route_parts"] = plan.route_parts(case.sections.route)
    results["events"] = events.event_shares(case)
    results["hazard_radii"], remarks["hazard_radii"] = (
        individual.hazard_radii(case),
        individual.on_radii(case),
    )
    results["individual_risk"], remarks["individual_risk"] = individual.individual_risk(case)
    results["contours"], remarks["contours"] = plan.contours(case)
    results["plan"], remarks["plan"] = plan.plan(case)
    results["plan_detail"], remarks["plan_detail"] = plan.plan_detail(case)
    if case.has_people:
        results["verdicts"] = verdicts.verdicts(case)
        results["cost_benefit"], remarks["cost_benefit"] = costs.costs(inputs, results["comparison"])
        results["fn_sliding"], remarks["fn_sliding"] = societal.fn_sliding(case)
        results["route_risk"], remarks["route_risk"] = route.route_risk(case)
        results["top_receptors"] = route.top_receptors(case)
        results["high_consequence_areas"], remarks["high_consequence_areas"] = route.areas(case)
        results["sensitivity"] = sensitivity.sensitivity(case)
        remarks["fn_curve"] = "The base case's worst kilometre is {:,.0f} to {:,.0f} m.".format(
            *case.worst_km
        )
    else:
        remarks |= dict.fromkeys(_NEED_PEOPLE, "Empty until the Receptors table lists people.")
    return Outcome(
        summary.answer(case, results.get("verdicts", pd.DataFrame()), results["comparison"], results),
        results,
        {name: remark for name, remark in remarks.items() if remark},
        drivers=summary.drivers(case),
        audit=audit.values(case, results["hazard_radii"]),
    )


def _of_the_record(case: Assessment) -> tuple[_Results, _Remarks]:
    hazard = case.hazard
    if not hazard.uses_record:
        reason = (
            f"it is for natural gas, not {hazard.fluid}" if hazard.uses_rate else "Effects takes its place"
        )
        unused = (*record.RESULTS, failures.RESULT, *ignition.RESULTS)
        return {}, {result.name: f"Empty, since {reason}." for result in unused}
    results, remarks = record.history_sheets(case.inputs, case.history)
    of_ignition, on_ignition = ignition.ignition_sheets(case.inputs, case.history, case.ignition_model)
    if case.history.record:
        results["failures_counted"] = counted = failures.failures_counted(case, case.history.record)
        remarks["rupture_rate"] += f" {summary.other_count(case, counted)} See Failures counted."
    else:
        remarks["failures_counted"] = remarks["rate_by_year"]
    return results | of_ignition, remarks | on_ignition


def _without_events(inputs: Inputs) -> Outcome:
    """The workbook is made all the same, so that there is an Effects sheet to fill."""
    notes.block("no_effects", NO_EFFECTS, BRING_EFFECTS)
    line = read_site(inputs).route
    cases = pd.DataFrame({"case": [BASE_CASE, *inputs.alternatives()], "verdict": NOT_JUDGED})
    results = {
        "comparison": stacked(comparison.RESULT, [cases]),
        "route_parts": plan.route_parts(line),
        "plan": plan.route_plan(line),
    }
    remarks = {
        each.name: "Empty until the Effects table has rows." for each in RESULTS if each.name not in results
    }
    return Outcome([f"{notes.CANNOT_BE_JUDGED} {NO_EFFECTS} {BRING_EFFECTS}"], results, remarks)
