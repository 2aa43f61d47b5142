"""Hole sizes by commodity, after Yi, Martynov and Mahgerefteh (2023), and the release cases of a line."""

import pandas as pd

from spillrisk import hookimpl, progress
from spillrisk.study.alternatives import compare
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk.study.spec import Study
from spillrisk.study.wording import percent
from spillrisk_templates.puncture import summary
from spillrisk_templates.puncture.example import example
from spillrisk_templates.puncture.inputs import SETTINGS, TABLES
from spillrisk_templates.puncture.model import yi
from spillrisk_templates.puncture.model.cases import release_cases
from spillrisk_templates.puncture.model.holes import Holes, by_commodity
from spillrisk_templates.puncture.model.sensitivity import sensitivity_table
from spillrisk_templates.puncture.report import outline
from spillrisk_templates.puncture.results import RESULTS, hole_sizes

_NEED_A_MODEL = ("sensitivity", "size_fits", "size_curve", "size_parameters")


def compute(inputs: Inputs) -> Outcome:
    commodities = by_commodity(inputs)
    parts: dict[str, list[pd.DataFrame]] = {}
    for done, holes in enumerate(commodities):
        progress.report(f"Fitting {holes.commodity}", done / len(commodities))
        for name, table in hole_sizes.of_commodity(holes).items():
            parts.setdefault(name, []).append(table)
    results = {name: pd.concat(rows) for name, rows in parts.items()}
    results |= {"curves": hole_sizes.curves(commodities), "published": yi.table()}
    summary.warn_of_doubts(inputs, results["commodities"])

    main = next((holes for holes in commodities if holes.sample), commodities[0])
    if main.sample:
        results["sensitivity"] = sensitivity_table(main, main.sample, main.fit)
        remarks = {"sensitivity": f"For {main.commodity}. To see another commodity, choose it on Scenario."}
    else:
        remarks = dict.fromkeys(_NEED_A_MODEL, "No commodity has enough holes to fit.")

    base = _headline(commodities)
    answer, drivers = summary.answer(inputs, commodities, base), ["large_hole_mm"]
    if cases := release_cases(inputs, commodities):
        results["release_cases"] = cases.table
        remarks["release_cases"] = summary.how_to_use_cases(inputs)
        of_real_holes = [] if all(holes.simulated for holes in commodities) else answer
        answer = [*summary.of_cases(inputs, cases), *of_real_holes]
        drivers = ["temperature_c", "coefficient"]
    else:
        answer.append(summary.NEXT_STEP)
        remarks["release_cases"] = "To list them, fill in the section Release cases on Scenario."
    results["comparison"] = compare(inputs, lambda other: _headline(by_commodity(other)), base)
    labels = {"large": summary.large(inputs), "limits": percent(inputs["level"])}
    return Outcome(answer, results, remarks, labels, drivers)


def _headline(commodities: list[Holes]) -> pd.DataFrame:
    return pd.concat(map(hole_sizes.headline, commodities), ignore_index=True)


STUDY = Study(
    "puncture",
    "Hole sizes by commodity",
    "How large holes are for each commodity, and the frequency and first flow of each class of hole.",
    SETTINGS,
    TABLES,
    RESULTS,
    compute,
    example,
    headline="comparison",
    main_chart="curves",
    outline=outline,
)


@hookimpl
def spillrisk_studies() -> list[Study]:
    return [STUDY]
