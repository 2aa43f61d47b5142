"""Events from a table of harm by distance, which users bring from their own dispersion or fire study.

The chance of death is linear between rows, and the same in every direction. Nearer than an event's first row
it stays at that row's value. Past its last row it is nil. Two rows at one distance make a step.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.addresses import row_name
from spillrisk.arrays import Array
from spillrisk.errors import InputError, check_limit, listing
from spillrisk.hookspecs import Effect
from spillrisk.tables.columns import Field
from spillrisk_plugins.geometry.places import Where
from spillrisk_plugins.risk.events import LineEvent

_RATE = "per km-year"
EFFECT_FIELDS = (
    Field(
        "event", "text", "A name, the same on each of its rows.", filled=True, aliases=("scenario",), width=24
    ),
    Field(
        "frequency",
        "number",
        "How often it happens, with any chance of ignition included. Once for each event is enough.",
        required=True,
        unit=_RATE,
        minimum=0,
    ),
    Field("distance_m", "number", "From the release. Start each event at 0.", required=True, minimum=0),
    Field(
        "outdoor_death",
        "number",
        "The chance of death there, from 0 to 1. It is linear between rows, and 0 past the last.",
        required=True,
        minimum=0,
        maximum=1,
    ),
    Field("indoor_death", "number", "The same indoors. Blank means no shelter.", minimum=0, maximum=1),
    Field(
        "frequency_lower",
        "number",
        "The frequency's lower confidence limit. Optional.",
        unit=_RATE,
        minimum=0,
    ),
    Field("frequency_upper", "number", "Its upper confidence limit. Optional.", unit=_RATE, minimum=0),
)
MOST_EVENTS = 50
_FURTHEST_M = 50_000
# Leaks of every size together come to about 1e-3 per km-year.
_HIGHEST_LIKELY_FREQUENCY = 0.02
_SHORTEST_LIKELY_REACH_M = 10
NEGLIGIBLE_CHANCE = 0.01
_HIGH_CHANCE = 0.5

_Cell = Callable[[Any, str], str]
"""(row, column) -> the cell's name."""


def table_events(
    table: pd.DataFrame, factor: Array | None = None, where: Where = row_name
) -> list[LineEvent]:
    """Return the events of a table of EFFECT_FIELDS. `factor` multiplies their frequencies, by stretch."""
    factor = np.ones(1) if factor is None else factor

    def cell(row: Any, column: str) -> str:
        return where("effects", row, column)

    by_event = table.groupby(table["event"].str.lower().str.split().str.join(" "), sort=False)
    check_limit("Events in the effects table", len(by_event), MOST_EVENTS, "Give each event's rows one name.")
    events, unsheltered = [], []
    for _, rows in by_event:
        name = str(rows["event"].iloc[0])
        frequency = _frequency(name, rows, cell)
        if rows["indoor_death"].isna().all():
            rows = rows.assign(indoor_death=rows["outdoor_death"])
            unsheltered.append(repr(name))
        rows = _by_distance(name, rows, cell)
        _check_ends(name, rows, cell)
        _check_shape(name, rows, cell)
        effect = table_effect(*rows[["distance_m", "outdoor_death", "indoor_death"]].to_numpy(np.float64).T)
        events.append(LineEvent(name, np.outer(factor, frequency), [effect] * len(factor)))
    if unsheltered:
        notes.warn(
            f"The effects table gives no indoor_death for {listing(unsheltered, 5)}, so people indoors are "
            "harmed as if they were outdoors. Fill it in to allow for shelter.",
            rank=2,
        )
    if events and not table[["outdoor_death", "indoor_death"]].gt(0).any(axis=None):
        notes.block(
            "harmless_effects",
            "Every chance of death in the effects table is 0.",
            "Fill in outdoor_death and indoor_death from your dispersion or fire study.",
        )
    elif events and (furthest := table["distance_m"].max()) < _SHORTEST_LIKELY_REACH_M:
        notes.block(
            "short_effects",
            f"No event in the effects table reaches further than {furthest:g} m.",
            "If the distances are in km, head the column 'distance (km)'.",
        )
    return events


def table_effect(distances: Array, outdoor_death: Array, indoor_death: Array) -> Effect:
    """Return the effect of rows in order of distance. It knows no injuries, so casualties are the deaths.

    >>> effect = table_effect(np.array([50.0, 150]), np.array([1.0, 0.2]), np.zeros(2))
    >>> effect.harm(np.array([0, 100, 151]), False)[0]
    array([1. , 0.6, 0. ])
    """
    # Rows of zeros at the end would only widen the search for receptors.
    harmful = np.flatnonzero((outdoor_death > 0) | (indoor_death > 0))
    reach = distances[min(harmful[-1] + 1, len(distances) - 1)] if len(harmful) else 0

    def harm(distance: Array, indoors: bool) -> tuple[Array, Array]:
        death = np.interp(distance, distances, indoor_death if indoors else outdoor_death, right=0)
        return death, death

    return Effect(harm, float(reach or distances[-1]))


def _frequency(name: str, rows: pd.DataFrame, cell: _Cell) -> Array:
    """Return the estimate and its limits. With no limits, all three are the estimate."""
    value, lower, upper = (
        _only_value(name, rows, column, cell)
        for column in ("frequency", "frequency_lower", "frequency_upper")
    )
    first = rows.index[0]
    if np.isnan(value):
        raise InputError(
            f"{cell(first, 'frequency')}: it is blank. Give the frequency of {name!r} per km-year."
        )
    if np.isnan(lower) != np.isnan(upper):
        blank = "frequency_lower" if np.isnan(lower) else "frequency_upper"
        raise InputError(f"{cell(first, blank)}: it is blank. Give {name!r} both limits, or neither.")
    if lower > value or upper < value:
        column, side = ("frequency_lower", "above") if lower > value else ("frequency_upper", "below")
        raise InputError(
            f"{cell(rows[column].first_valid_index(), column)}: it is {side} the frequency. Fix it."
        )
    if value > _HIGHEST_LIKELY_FREQUENCY:
        notes.block(
            "unlikely_rate",
            f"{cell(first, 'frequency')}: {value:g} per km-year is far more often than pipelines fail.",
            "If it is per 1000 km-years, or for the whole line, convert it.",
        )
    return np.nan_to_num([value, lower, upper], nan=value)


def _only_value(name: str, rows: pd.DataFrame, column: str, cell: _Cell) -> float:
    given = rows[column].dropna()
    if given.empty:
        return np.nan
    if (different := ~np.isclose(given, given.iloc[0], rtol=1e-9, atol=0)).any():
        raise InputError(
            f"{cell(given.index[different][0], column)}: it differs from the {given.iloc[0]:g} on an earlier "
            f"row of {name!r}. An event has one frequency: make them equal, or give this event its own name."
        )
    return float(given.iloc[0])


def _by_distance(name: str, rows: pd.DataFrame, cell: _Cell) -> pd.DataFrame:
    for column in ("distance_m", "outdoor_death", "indoor_death"):
        if (blank := rows[column].isna()).any():
            raise InputError(
                f"{cell(blank.idxmax(), column)}: it is blank. Give {name!r} a distance and the chances of "
                "death on every row, from your dispersion or fire study. Write 0 where nobody dies."
            )
    rows = rows.sort_values(["distance_m", "outdoor_death", "indoor_death"], ascending=[True, False, False])
    rows = rows.drop_duplicates(["distance_m", "outdoor_death", "indoor_death"])
    distance = rows["distance_m"]
    if not 0 < distance.iloc[-1] <= _FURTHEST_M:
        raise InputError(
            f"{cell(rows.index[-1], 'distance_m')}: {name!r} ends at {distance.iloc[-1]:,g} m. Its last row "
            f"must be at more than 0 m and at most {_FURTHEST_M // 1000} km."
        )
    repeated = distance.duplicated()
    rises = rows[["outdoor_death", "indoor_death"]].diff().gt(0).any(axis=None)
    if repeated.any() and (rises or distance[repeated].duplicated().any()):
        raise InputError(
            f"{cell(repeated.idxmax(), 'distance_m')}: {name!r} has different chances at this one distance. "
            "If the rows are of different cases, such as two kinds of weather, give each its own name "
            "and frequency."
        )
    return rows


def _check_ends(name: str, rows: pd.DataFrame, cell: _Cell) -> None:
    """What a table leaves out at either end would count as less harm than there is."""
    first, last = rows.iloc[0], rows.iloc[-1]
    if first["distance_m"] > 0 and first["outdoor_death"] < 1 and rows["outdoor_death"].any():
        cause = (
            f"{cell(rows.index[0], 'distance_m')}: {name!r} starts at {first['distance_m']:,g} m, so the "
            f"chance of death nearer than that is taken as only {first['outdoor_death']:.2g}."
        )
        cure = "Add a row for the distance 0."
        if first["outdoor_death"] <= _HIGH_CHANCE:
            notes.block("effects_start_late", cause, cure)
        else:
            notes.warn(f"{cause} {cure}", rank=2)
    if (chance := max(last["outdoor_death"], last["indoor_death"])) > 0:
        text = (
            f"{cell(rows.index[-1], 'distance_m')}: {name!r} ends at {last['distance_m']:,g} m with a chance "
            f"of death of {chance:.2g}, and nobody further away is harmed. Add rows until the chance is 0."
        )
        if chance > NEGLIGIBLE_CHANCE:
            notes.warn(text, rank=3)
        else:
            notes.note(text)


def _check_shape(name: str, rows: pd.DataFrame, cell: _Cell) -> None:
    for column in ("outdoor_death", "indoor_death"):
        if (rises := rows[column].diff() > 0).any():
            notes.warn(
                f"{cell(rises.idxmax(), column)}: the chance of death from {name!r} rises with distance. "
                "That can be right for a plume that comes down to the ground; otherwise fix the row.",
                rank=1,
            )
            break
    if (worse := rows["indoor_death"] > rows["outdoor_death"]).any():
        notes.warn(
            f"{cell(worse.idxmax(), 'indoor_death')}: {name!r} is more deadly indoors than outdoors, but "
            "individual risk is for a person outdoors. Check that the columns are not swapped.",
            rank=3,
        )
