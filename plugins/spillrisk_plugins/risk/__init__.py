"""The risk to people from a pipeline: events, their effects, the criteria, and the worth of a measure."""

from spillrisk import hookimpl
from spillrisk.hookspecs import Function, HarmModel
from spillrisk_plugins.risk.costs import cost_benefit
from spillrisk_plugins.risk.federal import potential_impact_radius
from spillrisk_plugins.risk.harm import MODELS, hazard_radius
from spillrisk_plugins.risk.individual import individual_risk
from spillrisk_plugins.risk.points import risk_at
from spillrisk_plugins.risk.societal import fn_curve, societal_risk

__all__ = [
    "cost_benefit",
    "fn_curve",
    "hazard_radius",
    "individual_risk",
    "potential_impact_radius",
    "risk_at",
    "societal_risk",
]

_PIPE = {"pressure_mpa": 6, "diameter_mm": 609.6}
_LINE = {**_PIPE, "rupture_rate": 2.5e-5}
_RECEPTORS = {
    "x_m": [120, 200],
    "y_m": [60, -110],
    "people": [10, 400],
    "presence": [1, 0.24],
    "exposure": ["outdoor", "indoor"],
}
_BEND = {"route": {"x_m": [0, 0, 1000], "y_m": [1000, 0, 0]}, "points": {"x_m": [50, -50], "y_m": [50, -50]}}
_MEASURE = {"deaths_avoided": 2e-4, "cost": 300_000, "years": 30, "value_of_life": 13.2e6, "discount": 0.035}


@hookimpl
def spillrisk_risk_models() -> list[HarmModel]:
    return list(MODELS)


@hookimpl
def spillrisk_functions() -> list[Function]:
    def site(length_m: float) -> dict[str, object]:
        return {"route": {"x_m": [0, length_m], "y_m": [0, 0]}, "receptors": _RECEPTORS, **_LINE}

    return [
        Function(
            "SR_HAZARD_RADIUS", hazard_radius, {**_PIPE, "intensity_kw_m2": [31.55, 15.77, 12.62, 5.05]}
        ),
        Function("SR_INDIVIDUAL_RISK", individual_risk, {"offset_m": [0, 100, 150, 200], **_LINE}),
        Function("SR_SOCIETAL_RISK", societal_risk, {**site(300), "step_m": 25}),
        Function("SR_FN", fn_curve, {**site(1000), "n": [1, 10, 100, 300]}),
        Function("SR_RISK_AT", risk_at, {**_BEND, **_LINE}),
        Function("SR_IMPACT_RADIUS", potential_impact_radius, _PIPE),
        Function("SR_COST_BENEFIT", cost_benefit, _MEASURE),
    ]
