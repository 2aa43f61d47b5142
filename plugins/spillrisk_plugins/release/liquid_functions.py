"""The worksheet functions for a liquid line: drain-down, the worst case, and the places for valves."""

import numpy as np
import pandas as pd

from spillrisk.addresses import row_name
from spillrisk.arrays import Array, Numbers, Table, numbers
from spillrisk.errors import InputError, listing
from spillrisk.tables.columns import Field
from spillrisk.tables.typed import read_frame
from spillrisk_plugins.release.drainage import Drainage, Valves, bore_area_m2
from spillrisk_plugins.release.outflow import MOST_TANK_CREDIT, Candidates, pumped_m3
from spillrisk_plugins.release.profile import PROFILE_FIELDS, Profile, profile_of, rounded, survey_points
from spillrisk_plugins.release.survey_checks import check_survey
from spillrisk_plugins.release.valve_placement import (
    MOST_VALVES,
    best_places,
    candidates,
    leg_weights,
    mean_drained,
)

_STRETCH_FIELDS = (
    Field("from_m", "number", filled=True),
    Field("to_m", "number", filled=True),
    Field("weight", "number", filled=True, minimum=0),
)


def drain_down(
    profile: Table, diameter_mm: float, at_m: Numbers, valves_m: Numbers | None = None
) -> pd.DataFrame:
    """The length and volume of a liquid line that drain by gravity to a break, once the valves are closed.

    Walk from the break to the nearest valve on each side, and keep the highest elevation so far. Pipe drains
    where it stands at or above that, so level pipe drains. The ends of the profile count as closed valves.
    For a break at a valve, the side that drains more is given. The line is vented, nothing siphons, and the
    liquid does not boil: do not use it for highly volatile liquids or CO2. Real spills can be larger.

    Args:
        profile: A table with chainage_m and elevation_m. The line is straight between its rows.
        diameter_mm: The inside diameter.
        at_m: The chainage of each break.
        valves_m: The chainages of the closed valves.

    >>> valley = pd.DataFrame({"chainage_m": [0, 1000, 3000], "elevation_m": [20, 0, 40]})
    >>> drain_down(valley, 300, [1000, 500]).drained_m.tolist()
    [3000.0, 2000.0]
    """
    line, area = _read_profile(profile), _area(diameter_mm)
    breaks, valves = _on_line(line, at_m, "at_m"), _on_line(line, valves_m, "valves_m")
    drainage = Drainage(line.with_points(np.append(breaks, valves)), 1.0)
    length = drainage.drained(Valves.closed(valves)).larger[drainage.index(breaks)]
    return pd.DataFrame({"drained_m": length, "drained_m3": length * area})


def worst_case(
    profile: Table,
    diameter_mm: float,
    flow_m3_h: float,
    detect_min: float,
    shutdown_min: float,
    valves_m: Numbers | None = None,
    historic_m3: float | None = None,
    tank_m3: float | None = None,
    tank_credit: float = 0,
) -> pd.DataFrame:
    """The worst-case discharge of a liquid line, by 49 CFR 194.105(b).

    It is the largest of three volumes, and `basis` names it: pipeline, historic or tank. The first is
    pumped_m3 = flow × (time to detect + time to shut down), plus drained_m3, the largest drain-down of
    SR_DRAIN_DOWN, which is at chainage_m. It is a planning volume, and real spills have been larger.

    Args:
        profile: A table with chainage_m and elevation_m.
        diameter_mm: The inside diameter.
        flow_m3_h: The line's maximum flow.
        detect_min: The longest time to detect a rupture.
        shutdown_min: The longest time from then until the pumps are stopped and the valves closed.
        valves_m: The chainages of the valves.
        historic_m3: The largest discharge that the line has had.
        tank_m3: The largest breakout tank, or battery of tanks in one containment.
        tank_credit: The prevention credits for that tank, as a share: at most 0.75.

    >>> valley = pd.DataFrame({"chainage_m": [0, 1000, 3000], "elevation_m": [20, 0, 40]})
    >>> worst_case(valley, 300, 600, 10, 5).worst_case_m3.round(1).item()
    362.1
    """
    line, area = _read_profile(profile), _area(diameter_mm)
    amounts = {"flow_m3_h": flow_m3_h, "detect_min": detect_min, "shutdown_min": shutdown_min}
    for name, value in (amounts | {"historic_m3": historic_m3 or 0, "tank_m3": tank_m3 or 0}).items():
        numbers(value, name, at_least=0)
    numbers(tank_credit, "tank_credit", at_least=0, at_most=MOST_TANK_CREDIT)
    valves = _on_line(line, valves_m, "valves_m")
    drainage = Drainage(line.with_points(valves), area)
    # Along a leg the drain-down grows toward the lower end, so the largest is at one of the points.
    drained, pumped = drainage.drained(Valves.closed(valves)).larger, pumped_m3(**amounts)
    volumes = Candidates.of(pumped + drained.max(), historic_m3, tank_m3, tank_credit)
    return pd.DataFrame(
        {
            "chainage_m": [drainage.profile.chainage_m[drained.argmax()]],
            "pumped_m3": pumped,
            "drained_m3": drained.max(),
            "worst_case_m3": volumes[volumes.largest],
            "basis": volumes._fields[volumes.largest],
        }
    )


def place_valves(
    profile: Table,
    diameter_mm: float,
    count: int,
    step_m: float,
    valves_m: Numbers | None = None,
    stretches: Table | None = None,
) -> pd.DataFrame:
    """The places for more valves on a liquid line that give the least mean drain-down.

    The mean is that of SR_DRAIN_DOWN over a break anywhere on the line. The result is the true optimum among
    the candidates, by dynamic programming. Every row gives the mean and the largest drain-down with all the
    added valves in place. The best two places need not include the best single one.

    Args:
        profile: A table with chainage_m and elevation_m.
        diameter_mm: The inside diameter.
        count: The number of valves to add, at most 100.
        step_m: The candidates are the chainages that are multiples of this.
        valves_m: The chainages of the valves that are there already.
        stretches: A table with from_m, to_m and weight. A break there counts so many times in the mean.

    >>> level = pd.DataFrame({"chainage_m": [0, 3000], "elevation_m": [5, 5]})
    >>> place_valves(level, 300, 2, 100).chainage_m.tolist()
    [1000.0, 2000.0]
    """
    line, area = _read_profile(profile), _area(diameter_mm)
    numbers(count, "count", at_least=1, at_most=MOST_VALVES, whole=True)
    numbers(step_m, "step_m", above=0)
    valves = _on_line(line, valves_m, "valves_m")
    places = np.setdiff1d(candidates(line, step_m, count), rounded(valves))
    if count > len(places):
        raise InputError(f"count is {count}, but there are only {len(places)} free places. Shorten step_m.")
    from_m, to_m, weight = _read_stretches(line, stretches)
    drainage = Drainage(line.with_points(np.concatenate([places, valves, from_m, to_m])), area)
    weights = leg_weights(drainage.profile, from_m, to_m, weight)
    if not weights.any():
        raise InputError("stretches: the whole line has a weight of 0. Give some of it more.")
    added = best_places(drainage, Valves.closed(valves), places, int(count), weights)[-1]
    every = Valves.closed(np.append(valves, added))
    return pd.DataFrame(
        {
            "chainage_m": added,
            "mean_drained_m3": mean_drained(drainage, every, weights),
            "largest_drained_m3": drainage.drained(every).larger.max(),
        }
    )


def _read_profile(profile: pd.DataFrame) -> Profile:
    table = read_frame(profile, PROFILE_FIELDS, "profile")
    if len(lines := table["line"].dropna().unique()) > 1:
        raise InputError(f"profile holds several lines: {listing(lines)}. Give the rows of one.")
    points = survey_points(table)
    check_survey(points)
    return profile_of(points)


def _area(diameter_mm: float) -> float:
    return bore_area_m2(float(numbers(diameter_mm, "diameter_mm", above=0).item()))


def _on_line(line: Profile, chainages: Numbers | None, name: str) -> Array:
    if chainages is None or not np.size(chainages):
        return np.empty(0)
    values = numbers(chainages, name)
    line.check_within(values, name)
    return values


def _read_stretches(line: Profile, stretches: pd.DataFrame | None) -> tuple[Array, Array, Array]:
    table = read_frame(pd.DataFrame() if stretches is None else stretches, _STRETCH_FIELDS, "stretches")
    if len(backward := table.index[table["to_m"] <= table["from_m"]]):
        raise InputError(f"{row_name('stretches', backward[0], 'to_m')}: it must be more than from_m.")
    from_m, to_m = (
        _on_line(line, table[name].to_numpy(), f"stretches: {name}") for name in ("from_m", "to_m")
    )
    return from_m, to_m, table["weight"].to_numpy()
