"""The study from above: the route's parts, the contours of individual risk, and plans to scale."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array, Mask
from spillrisk.study.results import COUNT, RATE, TEXT, Chart, Column, Result, Series
from spillrisk_plugins.geometry.route import Route
from spillrisk_templates.gas.model.assessment import ESTIMATE, UPPER, Assessment
from spillrisk_templates.gas.model.site import NEAR_M

if TYPE_CHECKING:
    from spillrisk_plugins.risk.contours import Contour

BEST_ESTIMATE, UPPER_LIMIT = "estimate", "upper limit"
_MOST_POINTS = 1000
_POINTS_IN_CONTOUR = 400
# On a wider plan, a contour is hardly apart from the route.
_WIDEST_READABLE_M = 6000
_LINE, _POINT, _DASHED = "line_y_m", "point_y_m", "dashed_y_m"

_Feature = tuple[str, str, Array]
"""Its name, the column that holds its y, and its points. A row of NaN parts one line from the next."""

_CHART = Chart(
    "scatter",
    "Individual risk a year: contours and receptors, to scale",
    "x_m",
    (Series(_LINE), Series(_POINT, style="points"), Series(_DASHED, "upper limit", "dashed")),
    "x (m)",
    "y (m)",
    by="feature",
    same_scale=True,
)
_PLAN = Result(
    "plan",
    "Plan",
    "The route, its contours of individual risk and its receptors, from above. Longitude and latitude are "
    "turned into metres from the middle of the route.",
    (
        Column("feature", "Feature", TEXT, 26),
        Column("x_m", "x (m)", COUNT, 12),
        Column(_LINE, "y of a line (m)", COUNT, 12),
        Column(_POINT, "y of a point (m)", COUNT, 12),
        Column(_DASHED, "y of a dashed line (m)", COUNT, 12),
    ),
    "Degrees are projected to a flat plan, on WGS 84. Lines are simplified for the chart; an export has them "
    "whole.",
    (_CHART,),
)
RESULTS = (
    Result(
        "contours",
        "Contours",
        "The ground on which a person who is always outdoors has a yearly chance of death above each level, "
        "and who is on it. Each contour includes those inside it.",
        (
            Column("level", "Chance of death a year", RATE, 11),
            Column("basis", "Drawn for the", TEXT, 13),
            Column("distance_m", "From a straight line (m)", COUNT, 11),
            Column("area_m2", "Area inside (m²)", COUNT, 14),
            Column("receptors", "Receptors with people", COUNT, 11),
            Column("people", "People on average", "#,##0.0", 10),
            Column("most_people", "People at the busiest time", "#,##0.0", 11),
        ),
        "The risk from all the pipe, traced on a grid. "
        "A receptor is inside if its own risk is above the level.",
    ),
    _PLAN,
    replace(
        _PLAN,
        name="plan_detail",
        title="Plan of the worst km",
        description="The plan around the worst kilometre, for a route too long to show its contours whole.",
        charts=(replace(_CHART, title="Around the worst kilometre, to scale"),),
    ),
    Result(
        "route_parts",
        "Route parts",
        "The parts of the network: lines that do not join end to end. One chainage runs through them all, in "
        "this order. Individual risk adds up over all parts; each kilometre's F-N is judged along its own.",
        (
            Column("part", "Part", COUNT, 7),
            Column("from_m", "From (m)", COUNT),
            Column("to_m", "To (m)", COUNT),
            Column("length_km", "Length (km)", "#,##0.000"),
            Column("name", "Name", TEXT, 40),
        ),
        "Lines are joined in any order and direction. Short gaps are bridged, and doubled pipe counts once.",
    ),
)


def route_parts(route: Route) -> pd.DataFrame:
    edges = route.part_edges
    return pd.DataFrame(
        {
            "part": np.arange(1, len(edges)),
            "from_m": edges[:-1],
            "to_m": edges[1:],
            "length_km": np.diff(edges) / 1000,
            "name": [name or None for name in route.names] or None,
        }
    )


def contours(case: Assessment) -> tuple[pd.DataFrame, str]:
    table = pd.DataFrame([contour_row(case, contour) for contour in case.contours])
    remark = "An area of 0 means that the risk is nowhere above that level."
    table = table.sort_values("level", ascending=False, kind="stable")
    return table, "" if table["area_m2"].all() else remark


def contour_row(case: Assessment, contour: "Contour") -> dict[str, object]:
    receptors = case.receptors
    inside = contour.inside(case.risk.outdoor_risk) & (receptors.average_people > 0)
    held = {
        "receptors": len(np.unique(receptors.rows[inside])),
        "people": receptors.average_people[inside].sum(),
        "most_people": receptors.people[inside].sum(axis=0).max(),
    }
    return {
        "level": contour.level,
        "basis": UPPER_LIMIT if contour.upper else BEST_ESTIMATE,
        "distance_m": case.distances_to(contour.level)[:, UPPER if contour.upper else ESTIMATE].max(),
        "area_m2": contour.area_m2,
        **(held if case.has_people else dict.fromkeys(held, np.nan)),
    }


def level_name(level: float) -> str:
    """
    >>> level_name(1e-4), level_name(2.5e-7)
    ('1e-4', '2.5e-7')
    """
    return np.format_float_scientific(level, 5, trim="-", exp_digits=1)


def plan(case: Assessment) -> tuple[pd.DataFrame, str]:
    # The Plan sheet of a workbook from before contours has no column for a dashed line.
    drawn = [] if "contour_levels" in case.inputs.absent else case.contours
    lines = [(each.level, each.upper, each.outline(_POINTS_IN_CONTOUR)) for each in drawn if each.area_m2]
    distance = case.receptor_places[1][: case.receptors.row_count]
    # A stray far away would shrink the route to a dot.
    near = (distance <= NEAR_M) | (case.row_ratios[:, UPPER] > 0)
    return _plan(case, _route_lines(case.sections.route), lines, near if near.any() else ~near)


def plan_detail(case: Assessment) -> tuple[pd.DataFrame, str]:
    route = case.sections.route
    if np.ptp(route.points, axis=0).max() <= _WIDEST_READABLE_M:
        return pd.DataFrame(
            columns=[each.name for each in _PLAN.columns]
        ), "The Plan sheet shows all there is."
    import shapely

    worst = np.vstack(route.between(*case.worst_km))
    margin = 1.2 * max(event.reach_m.max() for event in case.risk.events)
    low, high = worst.min(axis=0) - margin, worst.max(axis=0) + margin

    def clipped(lines: shapely.Geometry) -> list[Array]:
        inside = shapely.simplify(shapely.clip_by_rect(lines, *low, *high), margin / 1000)
        return [shapely.get_coordinates(each) for each in shapely.get_parts(inside) if not each.is_empty]

    pipe = clipped(shapely.MultiLineString([part.points for part in route.parts]))
    lines = [(each.level, each.upper, clipped(each.shape.boundary)) for each in case.contours if each.area_m2]
    points = case.receptors.points[: case.receptors.row_count]
    return _plan(case, pipe, lines, ((points >= low) & (points <= high)).all(axis=1))


def route_plan(route: Route) -> pd.DataFrame:
    """Return the plan of a case that has no risk to show."""
    return _table([("Route", _LINE, _with_gaps(_route_lines(route)))])


def _plan(
    case: Assessment, pipe: list[Array], lines: list[tuple[float, bool, list[Array]]], wanted: Mask
) -> tuple[pd.DataFrame, str]:
    receptors = case.receptors
    points = receptors.points[: receptors.row_count]
    occupied = receptors.total_by_row(receptors.average_people) > 0
    rows = np.flatnonzero(wanted & occupied)
    rows = rows[np.lexsort([case.receptor_places[1][rows], -case.row_ratios[rows, UPPER]])[:_MOST_POINTS]]
    shown = np.zeros(len(points), dtype=bool)
    shown[rows] = True
    worst = case.sections.route.between(*case.worst_km) if case.expected_deaths.any() else []
    groups = {"Receptors over the limit": case.over_limit, "Receptors within the limit": ~case.over_limit}
    if notes.is_blocked():
        groups = {"Receptors": shown}
    places = [(name, _POINT, points[shown & chosen]) for name, chosen in groups.items()]
    ends = ("Ends of the worst km", _POINT, np.vstack(worst)[[0, -1]] if worst else points[:0])
    # A dashed line takes the name and colour of the line before it.
    drawn = [
        (level_name(level), _DASHED if upper else _LINE, _with_gaps(rings))
        for level, upper, rings in sorted(lines, key=lambda each: (-each[0], each[1]))
    ]
    # The chart's second colour is red, which must not go to receptors that are within the limit.
    red = [] if len(places[0][2]) else [each for each in drawn if each[0] == drawn[0][0]]
    features = [("Route", _LINE, _with_gaps(pipe)), *red, *places, ends, *drawn[len(red) :]]
    remark = f"Of {occupied.sum():,} receptors with people, the {len(rows):,} at most risk are shown."
    return _table(features), remark if len(rows) < occupied.sum() else ""


def _route_lines(route: Route) -> list[Array]:
    every = len(route.points) // _MOST_POINTS + 1
    return [np.vstack([part.points[:-1:every], part.points[-1]]) for part in route.parts]


def _with_gaps(lines: list[Array]) -> Array:
    gap = np.full((1, 2), np.nan)
    return np.vstack([gap, *(piece for line in lines for piece in (line, gap))])[1:-1]


def _table(features: list[_Feature]) -> pd.DataFrame:
    table = pd.concat(
        pd.DataFrame(points, columns=["x_m", y]).assign(feature=name) for name, y, points in features
    )
    return table.reindex(columns=[column.name for column in _PLAN.columns])
