"""Compute the puncture study."""

import pandas as pd

from spillrisk import progress
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk_templates.common.decisions import compare
from spillrisk_templates.common.wording import percent
from spillrisk_templates.puncture import summary, tables, yi
from spillrisk_templates.puncture.holes import Holes, by_commodity


def compute(inputs: Inputs) -> Outcome:
    commodities = by_commodity(inputs)
    parts: dict[str, list[pd.DataFrame]] = {}
    for done, holes in enumerate(commodities):
        progress.report(f"Fitting {holes.commodity}", done / len(commodities))
        for name, table in tables.of_commodity(holes).items():
            parts.setdefault(name, []).append(table)
    results = {name: pd.concat(rows) for name, rows in parts.items()}
    results |= {"curves": tables.curves(commodities), "published": yi.table()}
    summary.warn_of_doubts(inputs, results["commodities"])

    main = next((holes for holes in commodities if holes.fit), commodities[0])
    if main.sample and main.fit:
        results["sensitivity"] = tables.sensitivity_table(main, main.sample, main.fit)
        remarks = {"sensitivity": f"For {main.commodity}. To see another commodity, choose it on Scenario."}
    else:
        empty = ("sensitivity", "size_fits", "size_curve", "size_parameters")
        remarks = dict.fromkeys(empty, "No commodity has enough holes to fit.")
    base = _headline(commodities)
    results["comparison"] = compare(inputs, lambda other: _headline(by_commodity(other)), base)
    labels = {"large": summary.large(inputs), "limits": percent(inputs["level"])}
    return Outcome(summary.answer(inputs, commodities, base), results, remarks, labels)


def _headline(commodities: list[Holes]) -> pd.DataFrame:
    return pd.concat(map(tables.headline, commodities), ignore_index=True)
