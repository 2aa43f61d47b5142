"""The sentences above the result tables, such as why one is empty."""

import math

from spillrisk_templates.crossing.model.case import Case
from spillrisk_templates.crossing.model.stretches import Recovery
from spillrisk_templates.crossing.results.outflow import OUTFLOW


def table_remarks(case: Case) -> dict[str, str]:
    remarks = {}
    if least := case.inputs["min_size"]:
        uncounted = f"Spills under {least:g} {case.inputs['unit']} are not counted."
        remarks = dict.fromkeys(("any_spill", "largest", "total", "exceedance"), uncounted)
    if "local" not in case.history.experience:
        remarks["rates"] = "To test the area's own rate, give local_km_years and its spills."
    if case.sections is None:
        remarks["drain_down"] = remarks["sections"] = (
            "Fill in the Valves table, or give diameter_mm and valve_spacing_km."
        )
    if case.sizing.data is None:
        remarks["size_fits"] = remarks["size_curve"] = "There are too few sizes to compare a model with."
    elif case.inputs["size_source"] == "observed":
        remarks["size_curve"] = "The results use the observed sizes. The model here is the best on Size fits."
    else:
        remarks["size_curve"] = f"Sizes are {case.sizing.origin}."
    if case.sizing.fit is None:
        remarks["size_parameters"] = f"Nothing was fitted: sizes are {case.sizing.origin}."
    if not case.lines:
        needed = "Give diameter_mm on Scenario." if case.surveys else "Fill in the Profile table."
        remarks |= dict.fromkeys((result.name for result in OUTFLOW), needed)
    else:
        remarks["stretch_risk"] = "Fill in the Stretches table, or import polygons into Areas."
        if case.inputs["flow_m3_h"] is None:
            remarks["outflow"] = remarks["outflow_sensitivity"] = "Give flow_m3_h on Scenario."
    return remarks


def recovery_remark(recovered: Recovery) -> str:
    if math.isnan(recovered.share):
        return "For net volumes, give recovered_share, or the recovered volumes of the incidents."
    return f"Net volumes take {recovered.share:.1%} of a spill to be recovered, {recovered.origin}."
