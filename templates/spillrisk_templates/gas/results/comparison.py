"""What each alternative would change."""

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk.study.alternatives import CASE, AlternativeRefused, compare
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import COUNT, RATE, TEXT, Chart, Column, Result, Series
from spillrisk_plugins.risk.criteria import MET
from spillrisk_templates.gas.inputs.settings import COST_TERMS
from spillrisk_templates.gas.model.assessment import ESTIMATE, LOWER, UPPER, Assessment, assess
from spillrisk_templates.gas.model.hazard import BRING_EFFECTS, NO_EFFECTS, Hazard
from spillrisk_templates.gas.model.history import RECORD_SETTINGS
from spillrisk_templates.gas.model.line import OVERRIDDEN
from spillrisk_templates.gas.model.site import SITE_SETTINGS
from spillrisk_templates.gas.results.societal import RATIO, worst_curve

_ACT_ON_A_TABLE = {
    *SITE_SETTINGS,
    *("setback_m", "extra_offset_m", "people_factor", "rate_factor", "event_model", "maop_mpa"),
    *("individual_limit", "contour_levels", "step_m", "cost", "yearly_cost", *COST_TERMS),
}

RESULT = Result(
    "comparison",
    "Alternatives compared",
    "The base case and each alternative. An F-N ratio above 1 breaks a criterion. "
    "'In doubt' means that the estimate meets the criteria and its upper limit does not.",
    (
        CASE,
        Column("verdict", "Criteria", TEXT, 10, verdict=True),
        Column("fn_ratio", "Worst F-N ratio", RATIO, 9),
        Column("receptors_over", "Receptors over limit", COUNT, 11),
        Column("limit_distance_m", "Distance to limit (m)", COUNT, 10),
        Column("expected_deaths", "Expected deaths a year", RATE, 11),
        Column("change", "Change in deaths", "+0.0%;-0.0%;0%", 9),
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
        _refuse_if_idle(base.inputs, inputs)
        _warn_of_overridden(base.inputs, inputs)
        case = assess(inputs, base)
        curves.append(worst_curve(case))
        return _measures(case, base)

    table = compare(base.inputs, measure, _measures(base, base))
    change = table["expected_deaths"] / table["expected_deaths"].where(lambda deaths: deaths > 0)[0] - 1
    computed = table["case"][table["verdict"].notna()]
    named = [curve.assign(curve=name) for curve, name in zip(curves, computed[1:], strict=True)]
    return table.assign(change=change.where(table.index > 0)), named


def _measures(case: Assessment, base: Assessment) -> pd.DataFrame:
    """The Summary and the costs use the last three."""
    same_circles = case.receptors is base.receptors and case.sections is base.sections
    areas = (base if same_circles and np.array_equal(case.impact_radii, base.impact_radii) else case).areas
    row = {
        "verdict": case.verdict,
        "fn_ratio": case.window_ratios[0].max() if case.criteria else np.nan,
        "receptors_over": case.over_limit.sum(),
        "limit_distance_m": case.limit_distances[:, ESTIMATE].max(),
        "expected_deaths": case.expected_deaths[ESTIMATE],
        "hca_m": areas["length_m"].sum() if case.hazard.burns else np.nan,
        "wider_fire_verdict": None if base.verdict == MET else case.wider_fire_verdict,
        "deaths_lower": case.expected_deaths[LOWER],
        "deaths_upper": case.expected_deaths[UPPER],
    }
    return pd.DataFrame([row])


def _refuse_if_idle(base: Inputs, alternative: Inputs) -> None:
    """An alternative that cannot act would read as a measure that changes nothing."""
    hazard = Hazard.of(alternative)
    changed = [name for name in base.settings if alternative[name] != base[name]]
    if not hazard.has_events:
        raise AlternativeRefused(f"{NO_EFFECTS} {BRING_EFFECTS} Do so in a workbook of its own.")
    if hazard.has_table and (idle := [name for name in changed if name not in _ACT_ON_A_TABLE]):
        raise AlternativeRefused(
            f"{listing(idle)} cannot change the events of the Effects table. Use rate_factor or a set-back, "
            "or paste the effects of the changed line into a copy of this workbook."
        )
    if "fluid" in changed and "rupture_rate" not in changed:
        raise AlternativeRefused(
            f"the rupture rate on Scenario is for {base['fluid']}. Add a row that sets another "
            f"rupture_rate for {hazard.fluid}."
        )
    of_the_record = [name for name in changed if name in ("ignition_model", *RECORD_SETTINGS)]
    if of_the_record and not hazard.uses_record:
        raise AlternativeRefused(f"{listing(of_the_record)} can be used for natural gas only.")
    if "ignition_model" in changed and alternative["ignition"] is not None:
        raise AlternativeRefused("ignition_model cannot change a typed ignition. Add a row that clears it.")
    if "failures" in changed and alternative["rupture_rate"] is not None:
        raise AlternativeRefused("failures cannot change a typed rupture_rate. Clear that to use the record.")


def _warn_of_overridden(base: Inputs, alternative: Inputs) -> None:
    for name in OVERRIDDEN:
        if alternative[name] != base[name] and base.tables["stretches"][name].notna().any():
            notes.warn(
                f"rows of Stretches that give their own {name} keep it. "
                "pressure_factor and rate_factor change every stretch."
            )
    keeps_ignition = base["ignition"] is not None and alternative["ignition"] == base["ignition"]
    on_stretches = base.tables["stretches"]["ignition"].notna().any()
    if alternative["fluid"] != base["fluid"] and (keeps_ignition or on_stretches):
        notes.warn(f"it keeps the probability of ignition that is typed for {base['fluid']}.")
