"""Distances along one line, for a ground profile, and the lengths of it that lie inside polygons."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.addresses import row_name
from spillrisk.arrays import Array
from spillrisk.errors import InputError, listing
from spillrisk.tables.columns import Field
from spillrisk_plugins.geometry.places import PLACE_FIELDS, ROUTE_FIELDS, Where, plan_points, read_route
from spillrisk_plugins.geometry.route import Route

if TYPE_CHECKING:
    from shapely import Geometry

_MAP_FIELDS = tuple(field for field in PLACE_FIELDS if field.name not in ("chainage_m", "offset_m"))
LINE_FIELDS = (*_MAP_FIELDS, *(field for field in ROUTE_FIELDS if field.name == "part"))
"""With these among its fields, a table takes the lines of a GIS file, and their heights as `elevation_m`."""
_NAMES = ("area name", "site name", "gnis name", "unit name", "feature name", "title", "label")
AREA_FIELDS = (
    Field("name", "text", "The area's name. Polygons of one name are one area.", hints=_NAMES),
    Field(
        "polygon", "text", "The same on all the corners of one polygon. It may be blank if the names differ."
    ),
    Field("ring", "integer", "0 or blank for the outer edge; 1, 2, ... for holes.", minimum=0),
    *_MAP_FIELDS,
)
_ON_THE_LINE_M = 1e-3
_EDGE_STEP_DEGREES = 0.005


def chainages(table: pd.DataFrame, where: Where = row_name) -> Array:
    """Return each row's distance along the one line that a table of LINE_FIELDS draws.

    A row is NaN if its place is on the line already, from another row, as where two parts meet.
    """
    route = _one_line(table, where)
    points = plan_points(table, route, "route", where)
    if np.array_equal(points, route.points):
        return route.chainages
    places = pd.MultiIndex.from_arrays(list(route.points.T))
    first = ~places.duplicated()
    vertex = places[first].get_indexer(pd.MultiIndex.from_arrays(list(points.T)))
    along = np.where(vertex < 0, np.nan, route.chainages[first][vertex])
    return np.where(pd.Series(along).duplicated(), np.nan, along)


def stretches_inside(line: pd.DataFrame, areas: pd.DataFrame, where: Where = row_name) -> pd.DataFrame:
    """Return name, from_m and to_m for each length of the line inside an area, in order along it.

    The tables have LINE_FIELDS and AREA_FIELDS. A chainage_m that is typed on every row of the line is kept.
    """
    import shapely

    from spillrisk_plugins.geometry.overlaps import joined_spans

    route = _one_line(line, where)
    legs = np.asarray(shapely.linestrings(np.stack([route.points[:-1], route.points[1:]], axis=1)))
    tree, found, missed = shapely.STRtree(legs), [], []
    for name, area in _areas(areas, route, where).items():
        shapely.prepare(area)
        leg = tree.query(area, "intersects")
        pieces, cut = legs[leg], ~shapely.covers(area, legs[leg])
        pieces[cut] = shapely.intersection(pieces[cut], area)
        pieces, of = shapely.get_parts(pieces, return_index=True)
        leg, pieces = leg[of][shapely.length(pieces) > 0], pieces[shapely.length(pieces) > 0]
        ends = [shapely.line_locate_point(legs[leg], shapely.get_point(pieces, at)) for at in (0, -1)]
        spans = joined_spans(np.sort(np.column_stack(ends)) + route.chainages[leg, None], _ON_THE_LINE_M)
        found += [(name, start, end) for start, end in spans]
        missed += [] if spans else [name]
    if missed and not found:
        notes.warn(f"The line crosses none of the areas: {listing(missed, 6)}. Check their places.", rank=3)
    elif missed:
        notes.note(f"The line does not cross these areas: {listing(missed, 12)}.")
    table = pd.DataFrame(found, columns=["name", "from_m", "to_m"]).astype({"from_m": float, "to_m": float})
    if "chainage_m" in line and line["chainage_m"].notna().all():
        with notes.collect():
            measured = pd.Series(line["chainage_m"].to_numpy(), chainages(line, where))
        measured = measured[measured.index.notna()].sort_index()
        table[["from_m", "to_m"]] = np.sort(np.interp(table[["from_m", "to_m"]], measured.index, measured))
    return table.sort_values(["from_m", "to_m"], ignore_index=True)


def _one_line(table: pd.DataFrame, where: Where) -> Route:
    """A typed chainage orders the rows. It need not agree with the map: a survey measures along the slope."""
    if "chainage_m" in table:
        table = table.sort_values("chainage_m", kind="stable") if table["chainage_m"].notna().all() else table
    route = read_route(table.drop(columns=["chainage_m", "offset_m"], errors="ignore"), where)
    if len(route.parts) > 1:
        lengths = listing((f"{part.length_m:,.0f}" for part in route.parts), 6)
        raise InputError(
            f"{where('route', table.index[0], 'part')}: the lines do not join into one. They make parts of "
            f"{lengths} m. Choose one pipeline with --where, or delete the rows of its branches."
        )
    return route


def _areas(table: pd.DataFrame, route: Route, where: Where) -> dict[str, "Geometry"]:
    import shapely

    points = plan_points(table, route, "areas", where)
    keys = table[["name", "polygon"]].fillna("").assign(ring=table["ring"].fillna(0)).reset_index(drop=True)
    polygons: dict[str, list[shapely.Geometry]] = {}
    for number, (_, rows) in enumerate(keys.groupby(["name", "polygon"], sort=False), 1):
        rings = [ring.index.to_numpy() for _, ring in rows.groupby("ring")]
        if short := [ring for ring in rings if len(ring) < 3]:
            cell = where("areas", table.index[short[0][0]], "name")
            raise InputError(f"{cell}: an area needs at least three corners, a row for each. Add the rest.")
        outer, *holes = (_edge(points[ring], route) for ring in rings)
        polygon = shapely.make_valid(shapely.Polygon(outer, holes), method="structure", keep_collapsed=False)
        polygons.setdefault(rows["name"].iloc[0] or f"Area {number}", []).append(polygon)
    return {name: shapely.union_all(each) for name, each in polygons.items()}


def _edge(corners: Array, route: Route) -> Array:
    """A GIS draws an edge straight in longitude and latitude, so a long one is curved on the plan."""
    import shapely

    if route.projection is None:
        return corners
    degrees = np.unwrap(route.projection.to_degrees(corners), period=360, axis=0)
    ring = shapely.segmentize(shapely.LinearRing(degrees), _EDGE_STEP_DEGREES)
    return route.projection.to_metres(shapely.get_coordinates(ring))
