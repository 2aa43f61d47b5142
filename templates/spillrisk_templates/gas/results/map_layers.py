"""The study's map, for an export and for the report. It has every receptor and the whole of each contour."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import shapely

from spillrisk.study.inputs import Inputs
from spillrisk.study.maps import Map, MapLayer, MapStyle
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.risk.criteria import IN_DOUBT, MET, NOT_MET, exceeds, judge
from spillrisk_templates.gas.model.assessment import UPPER, Assessment, assess
from spillrisk_templates.gas.model.hazard import Hazard
from spillrisk_templates.gas.model.site import read_site
from spillrisk_templates.gas.results import plan
from spillrisk_templates.gas.results.route import receptor_risks

_CRITERION = "#d55e00"
_ABOVE_CRITERION, _BELOW_CRITERION = "#7b0f2b", "#e6b800"
_RECEPTORS = (
    (MET, "Receptors within the limit", MapStyle("#0072b2", 5)),
    (IN_DOUBT, "Receptors in doubt", MapStyle("#e69f00", 7)),
    (NOT_MET, "Receptors over the limit", MapStyle("#c00000", 8)),
)


def map_layers(inputs: Inputs) -> Map:
    """The sheets hold simplified lines and a choice of receptors, so the base case is worked out again."""
    if Hazard.of(inputs).has_events:
        case = assess(inputs)
        route = case.sections.route
        layers = [*_contours(case), *_areas(case), *_worst_km(case), _route(route), *_receptors(case)]
    else:
        route = read_site(inputs).route
        layers = [_route(route)]
    return Map(layers, route.projection.to_degrees if route.projection else None)


def _route(route: Route) -> MapLayer:
    lines = [shapely.LineString(part.points) for part in route.parts]
    return MapLayer("route", "Route", lines, plan.route_parts(route), MapStyle("#000000", 2))


def _contours(case: Assessment) -> Iterator[MapLayer]:
    """The widest comes first, so that the others lie on top."""
    limit = case.inputs["individual_limit"]
    for contour in sorted(case.contours, key=lambda each: -each.area_m2):
        if not contour.area_m2:
            continue
        title = f"{plan.level_name(contour.level)} a year"
        if contour.upper:
            title, style = f"{title}, upper confidence limit", MapStyle(_CRITERION, 1)
        elif contour.level == limit:
            title, style = f"{title} (the criterion)", MapStyle(_CRITERION, 2.5, 0.2)
        else:
            style = MapStyle(_ABOVE_CRITERION if contour.level > limit else _BELOW_CRITERION, 1.5, 0.12)
        attributes = pd.DataFrame([{"name": title, **plan.contour_row(case, contour)}])
        yield MapLayer("contour", title, [contour.shape], attributes, style)


def _areas(case: Assessment) -> Iterator[MapLayer]:
    if len(areas := case.areas):
        lines = _lengths(case.sections.route, areas[["from_m", "to_m"]].to_numpy())
        attributes = areas[["from_m", "to_m", "length_m", "buildings", "identified_sites"]]
        yield MapLayer(
            "high_consequence_area", "High consequence areas", lines, attributes, MapStyle("#cc79a7", 10)
        )


def _worst_km(case: Assessment) -> Iterator[MapLayer]:
    if not case.window_deaths.any():
        return
    start, end = case.worst_km
    row: dict[str, object] = {
        "from_m": start,
        "to_m": end,
        "expected_deaths": case.window_deaths[case.worst_window],
    }
    if case.criteria:
        ratio, upper = case.window_ratios[:, case.worst_window]
        row |= {"fn_ratio": ratio, "upper_ratio": upper, "verdict": judge(ratio, upper)}
    lines = _lengths(case.sections.route, [(start, end)])
    yield MapLayer("worst_km", "Worst kilometre", lines, pd.DataFrame([row]), MapStyle("#009e73", 5))


def _lengths(route: Route, spans: Sequence[Sequence[float]] | np.ndarray) -> list[shapely.MultiLineString]:
    return [shapely.MultiLineString(route.between(start, end)) for start, end in spans]


def _receptors(case: Assessment) -> Iterator[MapLayer]:
    table = receptor_risks(case).rename(columns={"receptor": "name"}).drop(columns="share")
    points = case.receptors.points[: len(table)]
    occupied = table["average_people"].to_numpy() > 0
    verdicts = np.select([case.over_limit, exceeds(case.row_ratios[:, UPPER])], [NOT_MET, IN_DOUBT], MET)
    groups = [(~occupied, table, "Receptors with nobody in them", MapStyle("#bbbbbb", 3))]
    groups += [
        (occupied & (verdicts == verdict), table.assign(verdict=verdict), title, style)
        for verdict, title, style in _RECEPTORS
    ]
    for chosen, attributes, title, style in groups:
        if chosen.any():
            shapes = list(np.asarray(shapely.points(points[chosen])))
            yield MapLayer("receptor", title, shapes, attributes[chosen], style)
