"""How much a line holds between closed valves, after Fox et al. (1976), section VI.G."""

import math

import numpy as np
import pandas as pd

from spillrisk import units
from spillrisk.arrays import Array, Mask
from spillrisk.errors import InputError, check_limit
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.release.drainage import bore_area_m2
from spillrisk_templates.common.classes import Edges
from spillrisk_templates.crossing.inputs.outflow_settings import CHECK

UNNAMED_LINE = "Line"
MOST_SECTIONS = 20_000
_ROUNDING = 1e-9


def sections(inputs: Inputs) -> pd.DataFrame | None:
    """Return line, from_km, to_km, in_area_km and volume for each stretch between two valves.

    None if neither the Valves table nor the settings say where the valves are.
    """
    valves = inputs.tables["valves"]
    if valves.empty:
        table = _evenly_spaced(inputs)
    else:
        lines = by_line(inputs.changed({"valves": _filled(inputs, valves)}), "valves")
        table = pd.concat([_sections_of(inputs, name, points) for name, points in lines.items()])
        if not table["in_area_km"].any():
            raise InputError("Valves: no part of any line is in the area. Check the column in_area.")
    if table is None:
        return None
    return table.assign(volume=table["volume_m3"] * units.factor("m3", inputs["unit"]))


def by_class(table: pd.DataFrame, edges: Edges) -> pd.DataFrame:
    """Return the length in the area, and its share, for each class of drain-down volume."""
    length = edges.add_up(table["volume"].to_numpy(), table["in_area_km"].to_numpy())
    return edges.table().assign(length_km=length, share=length / length.sum())


def by_line(inputs: Inputs, table: str) -> dict[str, pd.DataFrame]:
    """Return the rows of each line in a table that has the column `line`."""
    rows = inputs.tables[table]
    if rows["line"].notna().any() and (unnamed := rows.index[rows["line"].isna()]).size:
        where = inputs.where_in(table, unnamed[0], "line")
        raise InputError(f"{where}: it is blank. Name the line in every row, or in none.")
    return {str(name): part for name, part in rows.groupby(rows["line"].fillna(UNNAMED_LINE), sort=False)}


def of_line(name: str) -> str:
    """Return the words that name a line after a noun, if it has a name."""
    return "" if name == UNNAMED_LINE else f" of {name}"


def checked_points(inputs: Inputs, points: pd.DataFrame) -> pd.DataFrame:
    """Return one line's rows of the Valves table in order, with their blanks filled."""
    points = _filled(inputs, points).sort_values("position_km", kind="stable")
    _check_line(inputs, points)
    return points


def spaced_valves(inputs: Inputs, points: pd.DataFrame) -> Array:
    """Return where the line can be shut, in km, with the valves that `valve_spacing_km` adds."""
    # A check valve lets the pipe on one side of it drain through.
    shuts = points["valve"].to_numpy(dtype=bool) & (points["kind"] != CHECK).to_numpy()
    shuts[[0, -1]] = True
    valves: Array = points["position_km"].to_numpy()[shuts]
    if spacing := inputs["valve_spacing_km"]:
        parts = np.ceil(np.diff(valves) / spacing * (1 - _ROUNDING))
        _check_count(inputs, parts.sum())
        valves = np.interp(np.arange(parts.sum() + 1), np.append(0, parts.cumsum()), valves)
    return valves


def _evenly_spaced(inputs: Inputs) -> pd.DataFrame | None:
    length, spacing, diameter = inputs["length_km"], inputs["valve_spacing_km"], inputs["diameter_mm"]
    if length is None or spacing is None:
        return None
    if diameter is None:
        raise inputs.fault("diameter_mm", "it is blank. The volume between valves needs a diameter.")
    # The last valve may lie beyond the area: all of its section can still drain into it.
    count = math.ceil(length / spacing * (1 - _ROUNDING))
    _check_count(inputs, count)
    positions = np.arange(count + 1) * spacing
    return pd.DataFrame(
        {
            "line": UNNAMED_LINE,
            "from_km": positions[:-1],
            "to_km": positions[1:],
            "in_area_km": np.diff(np.minimum(positions, length)),
            "volume_m3": spacing * _m3_per_km(diameter),
        }
    )


def _filled(inputs: Inputs, points: pd.DataFrame) -> pd.DataFrame:
    return points.fillna({"valve": True, "in_area": True, "diameter_mm": inputs["diameter_mm"] or np.nan})


def _sections_of(inputs: Inputs, name: str, points: pd.DataFrame) -> pd.DataFrame:
    points = points.sort_values("position_km", kind="stable")
    _check_line(inputs, points)
    positions, valves = points["position_km"].to_numpy(), spaced_valves(inputs, points)

    def between_valves(per_km: Array) -> Array:
        so_far = np.append(0, np.cumsum(np.diff(positions) * per_km[:-1]))
        return np.asarray(np.diff(np.interp(valves, positions, so_far)))

    return pd.DataFrame(
        {
            "from_km": valves[:-1],
            "to_km": valves[1:],
            "in_area_km": between_valves(points["in_area"].to_numpy(dtype=float)),
            "volume_m3": between_valves(_m3_per_km(points["diameter_mm"].to_numpy())),
            "line": name,
        }
    )


def _check_line(inputs: Inputs, points: pd.DataFrame) -> None:
    def refuse(wrong: Mask, column: str, message: str) -> None:
        if wrong.any():
            raise InputError(f"{inputs.where_in('valves', points.index[wrong][0], column)}: {message}")

    row = np.arange(len(points))
    is_first, is_last = row == 0, row == row[-1]
    refuse(is_first & is_last, "line", "this line has only one row. Add the valve at its other end.")
    refuse(
        np.diff(points["position_km"].to_numpy(), prepend=-np.inf) == 0,
        "position_km",
        "another row of this line has the same position. Delete one, or name their lines.",
    )
    refuse(
        (is_first | is_last) & ~points["valve"].to_numpy(dtype=bool),
        "valve",
        "a line must start and end at a valve. Add the next valve, even if it is outside the area.",
    )
    refuse(
        ~is_last & ~(points["diameter_mm"].to_numpy() > 0),
        "diameter_mm",
        "the diameter is blank or 0. Fill it in, or give diameter_mm on Scenario.",
    )


def _check_count(inputs: Inputs, count: float) -> None:
    where = inputs.where("valve_spacing_km")
    check_limit(f"{where}: sections of a line", count, MOST_SECTIONS, "Give a wider spacing.")


def _m3_per_km(diameter_mm: units.Amount) -> units.Amount:
    return bore_area_m2(diameter_mm) * 1000
