"""Read the Profile table as the survey of each line, with the sensitive stretches on it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.errors import InputError, listing
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.geometry import profile as geometry
from spillrisk_plugins.release.profile import Profile, Where, profile_of, survey_points
from spillrisk_plugins.release.survey_checks import FEET_PER_METRE, check_survey
from spillrisk_templates.crossing.model.sections import UNNAMED_LINE, by_line

# Two records of one place may differ by this share of the line's length, as after rounding.
SLACK = 0.001
_FEET_TOLERANCE = 0.02
_COORDINATES = ["x_m", "y_m", "longitude", "latitude"]


class Survey(NamedTuple):
    profile: Profile
    stretches: pd.DataFrame
    """name, from_m and to_m; and weight and valves_allowed, which may be blank."""


def read_surveys(inputs: Inputs) -> dict[str, Survey]:
    """Return each line's survey, under the name that the Valves table has for that line."""
    lines, valves = by_line(inputs, "profile"), by_line(inputs, "valves")
    if not lines:
        _warn_of_unused_stretches(inputs)
        return {}
    names = _match(inputs, "profile", lines, list(valves), "Valves") if valves else {n: n for n in lines}
    stretches = _typed_stretches(inputs, names)
    surveys = {}
    for own_name, rows in lines.items():
        name, profile = names[own_name], _profile(inputs, rows)
        _check_unit(inputs, rows, profile, valves.get(name), is_only_line=len(lines) == 1)
        found = [_on_profile(inputs, stretches[name], profile)] if name in stretches else []
        if len(inputs.tables["areas"]):
            found.append(_inside_areas(inputs, rows))
        columns = ["name", "from_m", "to_m", "weight", "valves_allowed"]
        table = (
            pd.concat(found).reindex(columns=columns) if found else inputs.tables["stretches"][columns][:0]
        )
        surveys[name] = Survey(profile, table)
    return surveys


def _match(
    inputs: Inputs, table: str, lines: dict[str, pd.DataFrame], known: list[str], title: str
) -> dict[str, str]:
    """Return the known name of each of a table's lines. With one line in each, either may be unnamed."""
    if len(lines) == len(known) == 1 and UNNAMED_LINE in (*lines, *known):
        return {next(iter(lines)): known[0]}
    by_key = {name.casefold(): name for name in known}
    for name, rows in lines.items():
        if name.casefold() not in by_key:
            fault = "it is blank" if name == UNNAMED_LINE else f"{title} has no line {name!r}"
            raise InputError(
                f"{inputs.where_in(table, rows.index[0], 'line')}: {fault}. Give each line the name that it "
                f"has in {title} ({listing(known)}), or correct that table."
            )
    return {name: by_key[name.casefold()] for name in lines}


def _profile(inputs: Inputs, rows: pd.DataFrame) -> Profile:
    if _has_places(rows):
        if not rows["elevation_m"].fillna(0).any():
            raise InputError(
                f"{inputs.where_in('profile', rows.index[0], 'elevation_m')}: the route has no heights; they "
                "are all blank or 0. Export it with its Z values, or give a survey as the profile."
            )
        if rows["chainage_m"].isna().all():
            along = geometry.chainages(rows, _as_profile(inputs))
            notes.leave_out("profile", int(np.isnan(along).sum()), "the line is drawn there already")
            rows = rows.assign(chainage_m=along).dropna(subset="chainage_m").sort_values("chainage_m")
            _say_where_it_starts(inputs, rows)
    points = survey_points(rows, inputs.where_in)
    check_survey(points, inputs.where_in)
    return profile_of(points)


def _say_where_it_starts(inputs: Inputs, rows: pd.DataFrame) -> None:
    """A GIS line may be drawn in either direction, and typed chainages are then from the wrong end."""
    start = ", ".join(f"{name} {value:.8g}" for name, value in rows[_COORDINATES].iloc[0].dropna().items())
    text = f"Chainage is measured on the map, from the end at {start}."
    if len(inputs.tables["valves"]) or len(inputs.tables["stretches"]):
        notes.warn(f"{text} Check that Valves and Stretches count from the same end.", rank=2)
    else:
        notes.note(text)


def _check_unit(
    inputs: Inputs, rows: pd.DataFrame, profile: Profile, valves: pd.DataFrame | None, is_only_line: bool
) -> None:
    """Chainages in feet make every volume 3.28 times too large. Only another length can show it."""
    ratios = {}
    if valves is not None and len(valves) > 1 and (span_km := np.ptp(valves["position_km"].to_numpy())):
        # A table that starts inside the profile may end inside it too.
        in_feet = profile.start_m / FEET_PER_METRE
        if abs(valves["position_km"].min() * 1000 - in_feet) <= SLACK * profile.length_m:
            ratios["the length in Valves"] = profile.length_m / 1000 / span_km
    if is_only_line and inputs["length_km"]:
        ratios["length_km"] = profile.length_m / 1000 / inputs["length_km"]
    if rows[_COORDINATES].notna().any(axis=1).all() and rows["chainage_m"].notna().all():
        with notes.collect():
            on_map = np.nanmax(geometry.chainages(rows, _as_profile(inputs)))
        ratios["its length on the map"] = profile.length_m / on_map
    for other, ratio in ratios.items():
        if abs(ratio / FEET_PER_METRE - 1) < _FEET_TOLERANCE:
            notes.block(
                "profile_in_feet",
                f"{inputs.where_in('profile', rows['chainage_m'].fillna(0).idxmax(), 'chainage_m')}: the "
                f"profile is {profile.length_m:,.0f} m long, which is {ratio:.2f} times {other}. It seems "
                "to be in feet.",
                "Head its columns chainage (ft) and elevation (ft).",
            )
            return


def _typed_stretches(inputs: Inputs, names: dict[str, str]) -> dict[str, pd.DataFrame]:
    lines = by_line(inputs, "stretches")
    known = [own if name == UNNAMED_LINE else name for own, name in names.items()]
    matched = _match(inputs, "stretches", lines, known, "Profile")
    return {names.get(matched[name], matched[name]): rows for name, rows in lines.items()}


def _on_profile(inputs: Inputs, stretches: pd.DataFrame, profile: Profile) -> pd.DataFrame:
    slack = SLACK * profile.length_m
    extent = f"it is off the profile, which runs from {profile.start_m:,.10g} to {profile.end_m:,.10g} m."
    ends = stretches[["from_m", "to_m"]].clip(profile.start_m, profile.end_m)
    for column, wrong, message in (
        ("from_m", (ends["from_m"] - stretches["from_m"]).abs() > slack, f"{extent} Check its unit."),
        ("to_m", (ends["to_m"] - stretches["to_m"]).abs() > slack, f"{extent} Check its unit."),
        ("to_m", ends["to_m"] <= ends["from_m"], "it must be more than from_m. Swap or correct them."),
    ):
        if wrong.any():
            raise InputError(f"{inputs.where_in('stretches', wrong.idxmax(), column)}: {message}")
    return stretches.assign(from_m=ends["from_m"], to_m=ends["to_m"])


def _inside_areas(inputs: Inputs, rows: pd.DataFrame) -> pd.DataFrame:
    if not _has_places(rows):
        raise InputError(
            f"{inputs.where_in('profile', rows.index[0], 'longitude')}: it is blank. To lay Areas over the "
            "line, give the profile's coordinates too. Or clear Areas, and list the chainages in Stretches."
        )
    return geometry.stretches_inside(rows, inputs.tables["areas"], _as_profile(inputs))


def _warn_of_unused_stretches(inputs: Inputs) -> None:
    for name in ("stretches", "areas"):
        notes.leave_out(name, len(inputs.tables[name]), "there is no profile")
        if len(inputs.tables[name]):
            notes.warn(f"The {name.title()} table is not used. Fill in the Profile table too.", rank=2)


def _has_places(rows: pd.DataFrame) -> bool:
    return bool(rows[_COORDINATES].notna().any(axis=None))


def _as_profile(inputs: Inputs) -> Where:
    """Name the cells of the Profile table where the geometry speaks of a route."""
    return lambda table, row, column: inputs.where_in("profile" if table == "route" else table, row, column)
