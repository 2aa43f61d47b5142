"""How much a line can drain between closed valves, after Fox et al. (1976), section VI.G."""

import math

import numpy as np
import pandas as pd

from spillrisk import units
from spillrisk.errors import InputError, check_limit
from spillrisk.study.inputs import Inputs
from spillrisk_templates.common.classes import Edges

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
        if valves["line"].notna().any() and (unnamed := valves.index[valves["line"].isna()]).size:
            where = inputs.where_in("valves", unnamed[0], "line")
            raise InputError(f"{where}: it is blank. Name the line in every row, or in none.")
        lines = valves.groupby(valves["line"].fillna("Line"), sort=False)
        table = pd.concat([_of_line(inputs, points).assign(line=name) for name, points in lines])
        if not table["in_area_km"].any():
            raise InputError("Valves: no part of any line is in the area. Check the column in_area.")
    if table is None:
        return None
    return table.assign(volume=table["volume_m3"] * units.factor("m3", inputs["unit"]))


def by_class(table: pd.DataFrame, edges: Edges) -> pd.DataFrame:
    """Return the length in the area, and its share, for each class of drain-down volume."""
    length = edges.add_up(table["volume"].to_numpy(), table["in_area_km"].to_numpy())
    return edges.table().assign(length_km=length, share=length / length.sum())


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
            "line": "Line",
            "from_km": positions[:-1],
            "to_km": positions[1:],
            "in_area_km": np.diff(np.minimum(positions, length)),
            "volume_m3": spacing * _m3_per_km(diameter),
        }
    )


def _of_line(inputs: Inputs, points: pd.DataFrame) -> pd.DataFrame:
    points = points.sort_values("position_km", kind="stable")
    points = points.fillna({"valve": True, "in_area": True, "diameter_mm": inputs["diameter_mm"] or np.nan})
    _check_line(inputs, points)
    positions = points["position_km"].to_numpy()
    valves = positions[points["valve"].to_numpy(dtype=bool)]
    if spacing := inputs["valve_spacing_km"]:
        parts = np.ceil(np.diff(valves) / spacing * (1 - _ROUNDING))
        _check_count(inputs, parts.sum())
        valves = np.interp(np.arange(parts.sum() + 1), np.append(0, parts.cumsum()), valves)
    table = pd.DataFrame({"from_km": valves[:-1], "to_km": valves[1:]})
    stretches = points.iloc[:-1]
    for name, per_km in (
        ("in_area_km", stretches["in_area"].to_numpy(dtype=float)),
        ("volume_m3", _m3_per_km(stretches["diameter_mm"].to_numpy())),
    ):
        so_far = np.append(0, np.cumsum(np.diff(positions) * per_km))
        table[name] = np.diff(np.interp(valves, positions, so_far))
    return table


def _check_line(inputs: Inputs, points: pd.DataFrame) -> None:
    def refuse(rows: pd.DataFrame, column: str, message: str) -> None:
        if len(rows):
            raise InputError(f"{inputs.where_in('valves', rows.index[0], column)}: {message}")

    ends, stretches = points.iloc[[0, -1]], points.iloc[:-1]
    if stretches.empty:
        refuse(points, "line", "this line has only one row. Add the valve at its other end.")
    refuse(
        points[points["position_km"].duplicated()],
        "position_km",
        "another row of this line has the same position. Delete one, or name their lines.",
    )
    refuse(
        ends[~ends["valve"]],
        "valve",
        "a line must start and end at a valve. Add the next valve, even if it is outside the area.",
    )
    refuse(
        stretches[~(stretches["diameter_mm"] > 0)],
        "diameter_mm",
        "the diameter is blank or 0. Fill it in, or give diameter_mm on Scenario.",
    )


def _check_count(inputs: Inputs, count: float) -> None:
    where = inputs.where("valve_spacing_km")
    check_limit(f"{where}: sections of a line", count, MOST_SECTIONS, "Give a wider spacing.")


def _m3_per_km(diameter_mm: units.Amount) -> units.Amount:
    return math.pi / 4 * (diameter_mm / 1000) ** 2 * 1000
