"""The Summary's sentences. Each holds at most three numbers."""

from collections.abc import Mapping

import pandas as pd

from spillrisk_templates.gas.model.assessment import Assessment
from spillrisk_templates.gas.summary import basis, risk, verdict
from spillrisk_templates.gas.summary.basis import drivers, other_count

__all__ = ["answer", "drivers", "other_count"]


def answer(
    case: Assessment,
    verdicts: pd.DataFrame,
    comparison: pd.DataFrame,
    results: Mapping[str, pd.DataFrame] | None = None,
) -> list[str]:
    """Return the headline, then the other sentences. With `results`, they cover costs and the record too."""
    results = results or {}
    counted = results.get("failures_counted")
    sentences = [
        verdict.headline(case, counted),
        verdict.ways_to_comply(case, comparison),
        verdict.worth_their_cost(case, results.get("cost_benefit")),
        risk.individual(case),
    ]
    if case.has_people:
        sentences += [*risk.receptors(case, verdicts), *risk.societal(case, verdicts), *risk.totals(case)]
    sentences += [*basis.events(case), *basis.rate(case, counted), basis.people(case), basis.example(case)]
    return [sentence for sentence in sentences if sentence]
