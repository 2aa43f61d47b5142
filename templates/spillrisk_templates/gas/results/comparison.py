"""What each alternative would change."""

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import COUNT, RATE, TEXT, Chart, Column, Result, Series
from spillrisk_templates.common import decisions
from spillrisk_templates.gas.model.assessment import ESTIMATE, Assessment, assess
from spillrisk_templates.gas.model.line import OVERRIDDEN
from spillrisk_templates.gas.results.societal import RATIO, worst_curve

RESULT = Result(
    "comparison",
    "Alternatives compared",
    "The base case and each alternative. An F-N ratio above 1 breaks a criterion. "
    "'In doubt' means that the estimate meets the criteria and its upper limit does not.",
    (
        decisions.CASE,
        Column("verdict", "Criteria", TEXT, 10),
        Column("fn_ratio", "Worst F-N ratio", RATIO, 9),
        Column("receptors_over", "Receptors over limit", COUNT, 11),
        Column("limit_distance_m", "Distance to limit (m)", COUNT, 10),
        Column("expected_deaths", "Expected deaths a year", RATE, 11),
        Column("change", "Change in deaths", "+0%;-0%;0%", 9),
        Column("hca_m", "High consequence (m)", COUNT, 13),
    ),
    "The whole study is run again for each alternative.",
    (
        Chart(
            "bar",
            "Expected deaths on the whole route",
            "case",
            (Series("expected_deaths", "Expected deaths"),),
            "Case",
            "Expected deaths a year",
        ),
    ),
)


def side_by_side(base: Assessment) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """Return the comparison, and the worst F-N curve of each alternative."""
    curves = []

    def measure(inputs: Inputs) -> pd.DataFrame:
        _warn_of_overridden(base.inputs, inputs)
        case = assess(inputs)
        curves.append(worst_curve(case))
        return _measures(case)

    table = decisions.compare(base.inputs, measure, _measures(base))
    change = table["expected_deaths"] / table["expected_deaths"].where(lambda deaths: deaths > 0)[0] - 1
    named = [curve.assign(curve=name) for curve, name in zip(curves, table["case"][1:], strict=True)]
    return table.assign(change=change.where(table.index > 0)), named


def _measures(case: Assessment) -> pd.DataFrame:
    row = {
        "verdict": case.verdict,
        "fn_ratio": case.window_ratios[0].max() if case.criteria else np.nan,
        "receptors_over": case.over_limit.sum(),
        "limit_distance_m": case.limit_distances[:, ESTIMATE].max(),
        "expected_deaths": case.expected_deaths[ESTIMATE],
        "hca_m": case.areas["length_m"].sum(),
    }
    return pd.DataFrame([row])


def _warn_of_overridden(base: Inputs, alternative: Inputs) -> None:
    for name in OVERRIDDEN:
        if alternative[name] != base[name] and base.tables["stretches"][name].notna().any():
            notes.warn(
                f"rows of Stretches that give their own {name} keep it. "
                "pressure_factor and rate_factor change every stretch."
            )
