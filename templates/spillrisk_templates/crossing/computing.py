"""Compute the crossing study."""

import pandas as pd

from spillrisk import progress
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk_templates.common.classes import Edges
from spillrisk_templates.common.decisions import compare
from spillrisk_templates.crossing import (
    drainage,
    frequency,
    outlook,
    sensitivity,
    size_sheets,
    sizing,
    summary,
)
from spillrisk_templates.crossing.example import check_unit


def compute(inputs: Inputs) -> Outcome:
    def measure(case: outlook.Case) -> pd.DataFrame:
        if case.inputs["unit"] != inputs["unit"]:
            raise case.inputs.fault("unit", "the cases stand side by side, so they need the same unit.")
        summary.warn_of_doubts(case)
        sizing.warn_of_tail(case.inputs, case.sizing)
        return outlook.headline(case)

    check_unit(inputs)
    base = outlook.Case.of(inputs)
    headline = measure(base)
    comparison = compare(inputs, lambda other: measure(outlook.Case.of(other)), headline)
    progress.report("Size fits")
    results = size_sheets.tables(inputs, base.sizing, base.uncertainty) | {
        "comparison": comparison,
        "rates": frequency.rate_table(inputs, base.history.experience),
        "any_spill": outlook.any_spill(base),
        "largest": outlook.by_class(base, "largest"),
        "total": outlook.by_class(base, "total"),
        "exceedance": outlook.curves(base),
        "sensitivity": sensitivity.table(base),
    }
    if base.sections is not None:
        results["sections"] = base.sections
        results["drain_down"] = drainage.by_class(base.sections, Edges.of(inputs, "drain_classes"))
    answer = summary.answer(base, headline, results["rates"])
    return Outcome(answer, results, _remarks(base), summary.labels(base))


def _remarks(case: outlook.Case) -> dict[str, str]:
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
    return remarks
