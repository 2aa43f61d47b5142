"""Put a route and its receptors on one plan in metres, however their places were given."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.addresses import row_name
from spillrisk.arrays import Array
from spillrisk.errors import InputError
from spillrisk.tables.columns import Field
from spillrisk_plugins.geometry.projection import MOST_SCALE_ERROR, Projection
from spillrisk_plugins.geometry.route import Route

Where = Callable[[str, Any, str], str]
"""(table, row, column) -> the cell's name, for messages."""

PLACE_FIELDS = (
    Field("x_m", "number", "Metres east, on any flat grid.", aliases=("easting",)),
    Field("y_m", "number", "Metres north, on the same grid.", aliases=("northing",)),
    Field("chainage_m", "number", "Distance along the route."),
    Field("offset_m", "number", "Distance from the route; positive to the left."),
    Field("longitude", "number", "Degrees east.", aliases=("lon", "long", "lng"), minimum=-180, maximum=360),
    Field("latitude", "number", "Degrees north.", aliases=("lat",), minimum=-90, maximum=90),
)
ROUTE_FIELDS = (
    *PLACE_FIELDS,
    Field("elevation_m", "number", "Optional: the height of the point."),
    Field(
        "part",
        "text",
        "For a route drawn as several lines: the same number or name on all the rows of one line. Lines that "
        "meet end to end are joined.",
    ),
    Field("name", "text", "Optional: the pipeline's name."),
)
_GRID, _DEGREES, _ALONG = ["x_m", "y_m"], ["longitude", "latitude"], ["chainage_m", "offset_m"]
_WAYS = "Give x_m and y_m, or longitude and latitude, or chainage_m and offset_m."
_SAME_WAY = "Give its place in the same columns as the line's."
_DEGREES_SPAN = 50
_MOST_SLIP_M = 25
_FAR_M = 10_000
_LONGEST_LEG_M = 1_000_000
_LEAP_OVER_SHORTEST_LEG = 100
_BLOCKING_SCALE_ERROR = 0.05
_DOUBLING_BACK = np.cos(np.radians(150))


def locate(route: pd.DataFrame, receptors: pd.DataFrame, where: Where = row_name) -> tuple[Route, Array]:
    """Return the route, and each receptor's point. The tables have ROUTE_FIELDS and PLACE_FIELDS."""
    line = read_route(route, where, in_degrees=_meet_only_in_degrees(route, receptors))
    return line, _receptor_points(receptors, line, where)


def read_route(table: pd.DataFrame, where: Where = row_name, in_degrees: bool = False) -> Route:
    """Return the route of a table of ROUTE_FIELDS. `in_degrees` prefers them where it has metres too."""
    if len(table) < 2:
        raise InputError(f"route needs at least two rows, one for each end. {_WAYS}")
    table = table.reindex(columns=[field.name for field in ROUTE_FIELDS])
    table["line"] = _line_numbers(table, where)
    table = table.sort_values(
        ["line", "chainage_m"] if table["chainage_m"].notna().all() else "line", kind="stable"
    )
    starts = np.flatnonzero(np.diff(table["line"])) + 1
    projection = None
    if table[_GRID].notna().any(axis=None) and not in_degrees:
        points = _filled(table, _GRID, "route", where)
        if _within_degrees(points) and np.ptp(points, axis=0).max() < _DEGREES_SPAN:
            raise _degrees_as_metres("route")
    elif table[_DEGREES].notna().any(axis=None):
        degrees = _filled(table, _DEGREES, "route", where)
        projection = _projection(np.split(degrees, starts))
        points = projection.to_metres(degrees)
        _check_leaps(table, points, where)
    elif table["chainage_m"].notna().any():
        table["part"], starts = np.nan, starts[:0]
        if table["chainage_m"].notna().all():
            table = table.sort_values("chainage_m", kind="stable")
        points = _filled(table.fillna({"offset_m": 0.0}), _ALONG, "route", where)
    else:
        raise InputError(f"route has no places. {_WAYS}")
    if table["part"].isna().all():
        return _one_line(points, table, projection, where)
    return _network(points, table, starts, projection, where)


def plan_points(table: pd.DataFrame, route: Route, name: str, where: Where = row_name) -> Array:
    """Return a table's rows on the plan. They are given as the route is: in degrees or in metres."""
    given = _filled(table, _DEGREES if route.projection else _GRID, name, where, _SAME_WAY)
    return route.projection.to_metres(given) if route.projection else given


def _line_numbers(table: pd.DataFrame, where: Where) -> NDArray[np.intp]:
    blank = table["part"].isna()
    if blank.any() and not blank.all():
        cell = where("route", blank.idxmax(), "part")
        raise InputError(f"{cell}: it is blank. Give every row its part, or clear the column.")
    return pd.factorize(table["part"])[0]


def _meet_only_in_degrees(route: pd.DataFrame, receptors: pd.DataFrame) -> bool:
    """An export from a GIS often gives the route both ways."""
    degrees_only = receptors[_DEGREES].notna().any(axis=1) & receptors[_GRID].isna().all(axis=1)
    return bool(route[_DEGREES].notna().all(axis=None) and degrees_only.any())


def _filled(table: pd.DataFrame, columns: list[str], name: str, where: Where, advice: str = _WAYS) -> Array:
    values = table[columns].to_numpy(dtype=np.float64)
    if np.isnan(values).any():
        row, column = np.argwhere(np.isnan(values))[0]
        raise InputError(f"{where(name, table.index[row], columns[column])}: it is blank. {advice}")
    return values


def _one_line(points: Array, table: pd.DataFrame, projection: Projection | None, where: Where) -> Route:
    moves = np.append(True, np.diff(points, axis=0).any(axis=1))
    if moves.sum() < 2:
        raise InputError("route has no length: all its rows are at one place.")
    route = Route(
        points[moves],
        _start_m(table),
        projection=projection,
        elevations=table["elevation_m"].to_numpy(dtype=np.float64)[moves],
    )
    _warn_of_slips(table, route.chainages[moves.cumsum() - 1], route, where)
    turns = (route.directions[1:] * route.directions[:-1]).sum(axis=1)
    if (turns < _DOUBLING_BACK).any():
        row = table.index[moves][int(np.argmax(turns < _DOUBLING_BACK)) + 1]
        notes.warn(
            f"{where('route', row, 'place')}: the route doubles back here, so some pipe may count twice. "
            "The rows must be in order along one line.",
            rank=2,
        )
    return route


def _network(
    points: Array, table: pd.DataFrame, starts: NDArray[np.intp], projection: Projection | None, where: Where
) -> Route:
    from spillrisk_plugins.geometry.network import join_lines

    lines = np.split(np.column_stack([points, table["elevation_m"].to_numpy(dtype=np.float64)]), starts)
    names = table["name"].iloc[[0, *starts]].astype(object).fillna("").tolist()
    route = join_lines(lines, names, _start_m(table), projection)
    if (typed := table["chainage_m"].notna().to_numpy()).any():
        _warn_of_slips(table[typed], route.nearest(points[typed])[0], route, where)
    return route


def _check_leaps(table: pd.DataFrame, points: Array, where: Where) -> None:
    """A wrong sign, or longitude and latitude swapped, sends a route across the globe and back."""
    legs = np.hypot(*np.diff(points, axis=0).T) * (np.diff(table["line"]) == 0)
    if legs[longest := int(legs.argmax())] <= _LONGEST_LEG_M:
        return
    cell = where("route", table.index[longest + 1], "place")
    cause = f"{cell}: it is {legs[longest] / 1000:,.0f} km from the point before it."
    cure = "Check the longitude and latitude of both."
    # A rough sketch of a long line has long legs throughout.
    if legs[longest] > _LEAP_OVER_SHORTEST_LEG * legs[legs > 0].min():
        notes.block("route_leap", cause, cure)
    else:
        notes.warn(f"{cause} {cure}", rank=2)


def _start_m(table: pd.DataFrame) -> float:
    typed = table["chainage_m"]
    return float(typed.min() if typed.notna().all() else typed.fillna(0).iloc[0])


def _warn_of_slips(table: pd.DataFrame, measured: Array, route: Route, where: Where) -> None:
    typed = table["chainage_m"].to_numpy()
    slips = np.nan_to_num(np.abs(typed - measured))
    if slips[worst := int(slips.argmax())] > min(_MOST_SLIP_M, 0.01 * route.length_m):
        notes.warn(
            f"{where('route', table.index[worst], 'chainage_m')}: it is {typed[worst]:,.0f}, but measured "
            f"along the route's points it is {measured[worst]:,.0f} m. The measured chainage is used, also "
            "to place stretches and receptors.",
            rank=2,
        )


def _receptor_points(table: pd.DataFrame, route: Route, where: Where) -> Array:
    project = route.projection.to_metres if route.projection else None
    on_grid, in_degrees = (table[way].notna().any(axis=1).to_numpy() for way in (_GRID, _DEGREES))
    own, foreign, columns = (
        (on_grid, in_degrees, _GRID) if project is None else (in_degrees, on_grid, _DEGREES)
    )
    along = ~own & table[_ALONG].notna().any(axis=1).to_numpy()
    if (stray := foreign & ~own & ~along).any():
        cell = where("receptors", table.index[stray][0], columns[0])
        raise InputError(
            f"{cell}: the route and this receptor are "
            f"on different maps. Give the receptor's {' and '.join(columns)}, or its chainage_m and offset_m."
        )
    points = np.empty((len(table), 2))
    given = _filled(table[~along], columns, "receptors", where)
    if project is None and _look_like_degrees(given, route):
        raise _degrees_as_metres("receptors")
    points[~along] = project(given) if project else given
    points[along] = route.at(*_filled(table[along], _ALONG, "receptors", where).T)
    _warn_of_strays(table, points, route, where)
    if beyond := (along & ~table["chainage_m"].between(route.start_m - 1, route.end_m + 1)).sum():
        notes.warn(
            f"{beyond:,} receptors have a chainage_m beyond the route, which runs from {route.start_m:,.0f} "
            f"to {route.end_m:,.0f} m. They get no risk from the pipe beside them: lengthen the route.",
            rank=3,
        )
    return points


def _warn_of_strays(table: pd.DataFrame, points: Array, route: Route, where: Where) -> None:
    """A wrong sign or a failed address look-up would otherwise just take a building out of the risk."""
    outside = np.abs(points - points.clip(route.points.min(axis=0), route.points.max(axis=0)))
    if (far := (outside > _FAR_M).any(axis=1)).any():
        notes.warn(
            f"{where('receptors', table.index[far][0], 'place')}: it is more than {_FAR_M // 1000} km from "
            f"the route, so it adds no risk. Check the places of such receptors ({far.sum():,} in all).",
            rank=3,
        )


def _within_degrees(points: Array) -> bool:
    """A local grid often has a point at its origin; no pipeline lies at 0°, 0°."""
    return bool(
        np.abs(points).max() <= 360 and np.abs(points).max(axis=0).min() <= 90 and points.any(axis=1).all()
    )


def _look_like_degrees(points: Array, route: Route) -> bool:
    if not len(points) or not _within_degrees(points) or not (points % 1).any():
        return False
    places = len(np.unique(points, axis=0))
    huddled = places > 1 and np.ptp(points, axis=0).max() < min(places, _DEGREES_SPAN)
    return bool(huddled or route.nearest(points[:1])[1][0] > _FAR_M)


def _degrees_as_metres(table: str) -> InputError:
    return InputError(
        f"{table}: x_m and y_m look like degrees, not metres. Put them under longitude and latitude instead."
    )


def _projection(lines: list[Array]) -> Projection:
    projection = Projection.around(lines)
    cause = (
        "The route spans so much of the globe that some distances on its plan are wrong by "
        f"{projection.scale_error:.1%}."
    )
    cure = "Check its longitudes and latitudes, or study it in parts."
    if projection.scale_error > _BLOCKING_SCALE_ERROR:
        notes.block("route_too_wide", cause, cure)
    elif projection.scale_error > MOST_SCALE_ERROR:
        notes.warn(f"{cause} {cure}", rank=2)
    return projection
