"""What the gas study's report holds."""

from collections.abc import Iterator, Mapping

import pandas as pd

from spillrisk.study.inputs import Inputs
from spillrisk.study.outline import Exhibit, Outline
from spillrisk_plugins.risk.federal import HYDROGEN
from spillrisk_templates.common import references
from spillrisk_templates.gas.model.hazard import WIDER_FIRE, Hazard

_COSTS = ("case", "verdict", "cost", "yearly_cost", "deaths_avoided", "cost_per_life", "break_even_cost")
_RECEPTORS = ("receptor", "type", "chainage_m", "distance_m", "average_people", "share", "individual_risk")
_SLIDING = (
    "Each kilometre of the route has its own F-N curve. A ratio above 1 means that it breaks a criterion."
)
_INDIVIDUAL = (
    "The yearly chance of death for a person who is always at one distance from a long, straight line."
)
_ALONG = "The deaths and injuries to be expected from each km of line in a year, by its place on the route."


def outline(inputs: Inputs, results: Mapping[str, pd.DataFrame]) -> Outline:
    hazard = Hazard.of(inputs)
    costs = [Exhibit("cost_benefit", _COSTS)] if _has_costs(results) else []
    return Outline(
        headline=Exhibit("verdicts", most_rows=4, for_each="criterion"),
        results=(
            Exhibit("contours"),
            Exhibit("fn_curve", (), steps=True, criteria="Criterion"),
            Exhibit("fn_sliding", (), (0,), text=_SLIDING, criterion_at=1),
            Exhibit("individual_risk", (), (0,), text=_INDIVIDUAL, criteria="Criterion"),
            Exhibit("hazard_radii", most_rows=6),
            *([Exhibit("events")] if len(results.get("events", ())) > 1 else []),
            Exhibit("top_receptors", _RECEPTORS, most_rows=8),
            Exhibit("high_consequence_areas", most_rows=6),
            Exhibit("route_risk", (), text=_ALONG),
        ),
        data=(
            *([Exhibit("route_parts", most_rows=6)] if len(results.get("route_parts", ())) > 1 else []),
            *([Exhibit("rupture_rate", charts=())] if inputs["rupture_rate"] is None else []),
            Exhibit("failures_counted"),
        ),
        alternatives=(Exhibit("comparison", charts=()), *costs),
        assumptions=("criteria", "stretches", "effects", "building_types"),
        map_caption="The route, its receptors and the contours of individual risk",
        close_up="worst_km",
        methods=tuple(_methods(inputs, hazard)),
        limitations=tuple(_limitations(inputs, hazard)),
        references=(
            references.LAM,
            references.BEVB,
            *([references.STEPHENS, references.CFR_192] if hazard.burns else []),
            *([references.ACTON] if inputs["ignition_model"].startswith("acton") else []),
            *([references.HSE] if costs else []),
        ),
    )


def _has_costs(results: Mapping[str, pd.DataFrame]) -> bool:
    return "cost_benefit" in results and bool(results["cost_benefit"]["cost_per_life"].notna().any())


def _methods(inputs: Inputs, hazard: Hazard) -> Iterator[str]:
    yield (
        "Risk is added up over events, after Lam (2015). An event can happen anywhere along the pipe. It has "
        "a frequency per km-year, and a chance of death at each distance, outdoors and indoors. The route is "
        "cut into steps of {step_m} m, and each event is placed at the middle of each step."
    )
    if hazard.has_fire:
        yield " ".join(_fire(inputs, hazard))
    if hazard.has_table:
        yield (
            "The events are those of the Effects table, which comes from outside this study. The chance of "
            "death is linear in distance between its rows."
        )
    if hazard.has_plugin:
        yield "Further events come from plugins: {event_model}."
    yield (
        "Individual risk is the yearly chance of death of a person who is always outdoors at one place. A "
        "contour joins the places with the same risk. The F-N curve gives how often an event on one "
        "kilometre of line kills N or more people. Kilometres all along the route are set against the "
        "criteria. A criterion is met, not met, or in doubt. In doubt means that the estimate meets it and "
        "the upper confidence limit does not."
    )


def _fire(inputs: Inputs, hazard: Hazard) -> Iterator[str]:
    yield "The fire is that of a full-bore rupture."
    yield "Its frequency is the rupture rate times the chance of ignition."
    if inputs["ignition"] is not None:
        yield "That chance is typed."
    elif hazard.fluid == HYDROGEN:
        yield "For hydrogen, that chance is taken as 1."
    else:
        yield "That chance comes from the ignition model “{ignition_model}”."
    yield "The harm model is “{harm}”."
    if inputs["harm"] in ("c-fer", "eisenberg", "tsao-perry"):
        yield (
            "The heat at each distance is that of the C-FER model of Stephens et al. (2002). A building "
            "protects the people in it until it ignites."
        )
    if len(inputs.tables["stretches"]):
        yield "Where the Stretches table gives a value, it is used in place of the setting."


def _limitations(inputs: Inputs, hazard: Hazard) -> Iterator[str]:
    if hazard.has_fire:
        yield (
            "The fire of a rupture is the only built-in event. Leaks, punctures, failures at stations, blast "
            "and sour gas are left out. So are wind and terrain."
        )
        yield (
            "The fire model is the largest doubt, and no confidence interval shows it. It is not an outer "
            f"bound: on Lam's line, another model reaches {WIDER_FIRE} times as far."
        )
    if hazard.has_fire and hazard.fluid == HYDROGEN:
        yield "For hydrogen this is a screening. The fire of natural gas is scaled, and blast is left out."
    if hazard.has_table:
        yield (
            "The results are only as good as the study behind the Effects table. Harm is the same in every "
            "direction, so a plume becomes a full circle, whatever the wind and the terrain."
        )
    yield (
        "The confidence intervals cover doubt about how often the events happen, and no more. A typed value "
        "with no limits is taken as known. A rate from other pipelines may not suit this one."
    )
    yield (
        "Only the receptors in the table count. Where a receptor gives no people or hours, those of its "
        "building type are assumed. Pipe beyond the ends of the route adds no risk."
    )
    yield (
        "The default criteria are the figures of the Dutch pipeline decree (Bevb). The study does not follow "
        "the calculation that the decree prescribes. Confirm the criteria with your regulator."
    )
