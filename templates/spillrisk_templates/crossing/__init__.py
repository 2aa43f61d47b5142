"""A line that crosses an aquifer or another sensitive area, after Fox et al. (1976)."""

import pandas as pd

from spillrisk import hookimpl, progress
from spillrisk.study.alternatives import compare
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk.study.spec import Study
from spillrisk_templates.common.classes import Edges
from spillrisk_templates.crossing import summary
from spillrisk_templates.crossing.example import check_unit, example, without_stray_rows
from spillrisk_templates.crossing.inputs.settings import SETTINGS
from spillrisk_templates.crossing.inputs.tables import TABLES
from spillrisk_templates.crossing.model import (
    chances,
    findings,
    frequency,
    outflow,
    sections,
    sensitivity,
    size_model,
    stretches,
)
from spillrisk_templates.crossing.model.case import Case, headline
from spillrisk_templates.crossing.model.worst_case import WorstCase
from spillrisk_templates.crossing.report import outline
from spillrisk_templates.crossing.results import RESULTS, size_fits


def compute(inputs: Inputs) -> Outcome:
    def measure(case: Case) -> pd.DataFrame:
        if case.inputs["unit"] != inputs["unit"]:
            raise case.inputs.fault("unit", "the cases stand side by side, so they need the same unit.")
        findings.check_assumptions(case)
        size_model.check_tail(case.inputs, case.sizing)
        return headline(case)

    check_unit(inputs)
    inputs = without_stray_rows(inputs)
    base = Case.of(inputs)
    base_row = measure(base)
    results = {
        "comparison": compare(inputs, lambda other: measure(Case.of(other, base)), base_row),
        "rates": frequency.rate_table(inputs, base.history.experience),
        "any_spill": chances.any_spill(base),
        "largest": chances.by_class(base, "largest"),
        "total": chances.by_class(base, "total"),
        "exceedance": chances.curves(base),
        "sensitivity": sensitivity.table(base),
    }
    progress.report("Size fits")
    results |= size_fits.tables(inputs, base.sizing, base.uncertainty)
    if base.sections is not None:
        results["sections"] = base.sections
        results["drain_down"] = sections.by_class(base.sections, Edges.of(inputs, "drain_classes"))
    answer, remarks = summary.answer(base, base_row, results["rates"]), summary.table_remarks(base)
    if base.lines:
        worst = WorstCase.of(inputs, base.lines)
        findings.check_worst_case(base, worst, base_row["leak"].item() / outflow.per_m3(inputs))
        results |= _outflow_tables(base, worst)
        if any(len(line.stretches) for line in base.lines):
            recovered = stretches.recovery(base)
            results["stretch_risk"] = stretches.stretch_table(base, recovered)
            remarks["stretch_risk"] = summary.recovery_remark(recovered)
        answer += summary.outflow_answer(base, worst, results)
    return Outcome(answer, results, remarks, summary.labels(base), drivers=findings.drivers(base))


def _outflow_tables(case: Case, worst: WorstCase) -> dict[str, pd.DataFrame]:
    inputs = case.inputs
    tables = {
        "outflow": pd.concat(outflow.outflow_table(inputs, line) for line in case.lines),
        "worst_case": worst.table(inputs),
        "valve_plan": pd.concat(outflow.valve_plan(inputs, line) for line in case.lines),
    }
    if inputs["flow_m3_h"] is not None:
        tables["outflow_sensitivity"] = sensitivity.outflow_table(case)
    return tables


STUDY = Study(
    "crossing",
    "Spills where a line crosses a sensitive area",
    "The chance of any spill, of a large spill and of a large total over an aquifer or another sensitive "
    "area; how much a break releases; and where more valves should go.",
    SETTINGS,
    TABLES,
    RESULTS,
    compute,
    example,
    headline="comparison",
    main_chart="exceedance",
    outline=outline,
)


@hookimpl
def spillrisk_studies() -> list[Study]:
    return [STUDY]
