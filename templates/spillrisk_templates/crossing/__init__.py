"""A line that crosses an aquifer or another sensitive area, after Fox et al. (1976)."""

import pandas as pd

from spillrisk import hookimpl, progress
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk.study.spec import Study
from spillrisk_templates.common.classes import Edges
from spillrisk_templates.common.decisions import compare
from spillrisk_templates.crossing import summary
from spillrisk_templates.crossing.example import check_unit, example
from spillrisk_templates.crossing.inputs.settings import SETTINGS
from spillrisk_templates.crossing.inputs.tables import TABLES
from spillrisk_templates.crossing.model import case as cases
from spillrisk_templates.crossing.model import frequency, sections, sensitivity, size_model
from spillrisk_templates.crossing.results import RESULTS, size_fits


def compute(inputs: Inputs) -> Outcome:
    def measure(case: cases.Case) -> pd.DataFrame:
        if case.inputs["unit"] != inputs["unit"]:
            raise case.inputs.fault("unit", "the cases stand side by side, so they need the same unit.")
        summary.warn_of_doubts(case)
        size_model.warn_of_tail(case.inputs, case.sizing)
        return cases.headline(case)

    check_unit(inputs)
    base = cases.Case.of(inputs)
    headline = measure(base)
    comparison = compare(inputs, lambda other: measure(cases.Case.of(other)), headline)
    progress.report("Size fits")
    results = size_fits.tables(inputs, base.sizing, base.uncertainty) | {
        "comparison": comparison,
        "rates": frequency.rate_table(inputs, base.history.experience),
        "any_spill": cases.any_spill(base),
        "largest": cases.by_class(base, "largest"),
        "total": cases.by_class(base, "total"),
        "exceedance": cases.curves(base),
        "sensitivity": sensitivity.table(base),
    }
    if base.sections is not None:
        results["sections"] = base.sections
        results["drain_down"] = sections.by_class(base.sections, Edges.of(inputs, "drain_classes"))
    answer = summary.answer(base, headline, results["rates"])
    return Outcome(answer, results, _remarks(base), summary.labels(base))


def _remarks(case: cases.Case) -> dict[str, str]:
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


STUDY = Study(
    "crossing",
    "Spills where a line crosses a sensitive area",
    "The chance of any spill, of a large spill and of a large total over an aquifer or another sensitive "
    "area, and how much can drain between valves.",
    SETTINGS,
    TABLES,
    RESULTS,
    compute,
    example,
    headline="comparison",
    main_chart="exceedance",
)


@hookimpl
def spillrisk_studies() -> list[Study]:
    return [STUDY]
