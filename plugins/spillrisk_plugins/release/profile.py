"""The elevation of a line along its length: straight between the surveyed points."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spillrisk import notes
from spillrisk.addresses import row_name
from spillrisk.arrays import Array, require
from spillrisk.errors import InputError, check_limit
from spillrisk.tables.columns import Field

Where = Callable[[str, Any, str], str]
"""(table, row, column) -> the cell's name, for messages."""

CHAINAGE_HEADERS = (
    *("chainage", "station", "sta", "stationing", "distance", "position", "measure"),
    *("milepost", "mile post", "mp", "kp", "kilometre post"),
)
PROFILE_FIELDS = (
    Field("line", "text", "The line's name, if there are several.", aliases=("pipeline",), width=18),
    Field("chainage_m", "number", "Distance along the line.", aliases=CHAINAGE_HEADERS),
    Field(
        "elevation_m",
        "number",
        "Of the pipe, or of the ground if the cover is even.",
        required=True,
        aliases=("elev", "height", "altitude", "level", "z", "ground elevation", "ground level"),
        hints=(
            "top of pipe",
            "top of pipe elev",
            "top of pipe elevation",
            "pipe elevation",
            "ground",
            "grade",
        ),
    ),
)
MOST_POINTS = 1_000_000


@dataclass(frozen=True)
class Profile:
    chainage_m: Array
    """Rising."""
    elevation_m: Array

    @property
    def start_m(self) -> float:
        return float(self.chainage_m[0])

    @property
    def end_m(self) -> float:
        return float(self.chainage_m[-1])

    @property
    def length_m(self) -> float:
        return self.end_m - self.start_m

    def with_points(self, chainage_m: ArrayLike) -> "Profile":
        """Return the same profile, with a point at each of these chainages too."""
        chainages = np.union1d(self.chainage_m, rounded(chainage_m).clip(self.start_m, self.end_m))
        return Profile(chainages, np.interp(chainages, self.chainage_m, self.elevation_m))

    def check_within(self, chainage_m: Array, name: str) -> None:
        inside = (rounded(chainage_m) >= self.start_m) & (rounded(chainage_m) <= self.end_m)
        require(
            inside, chainage_m, name, f"on the profile, from {self.start_m:,.10g} to {self.end_m:,.10g} m"
        )


def rounded(chainage_m: ArrayLike) -> Array:
    """Round to a micrometre, so that a place is the same place in whatever unit it was given."""
    return np.asarray(np.round(np.asarray(chainage_m, dtype=np.float64), 6))


def survey_points(table: pd.DataFrame, where: Where = row_name) -> pd.DataFrame:
    """Return one line's chainage_m and elevation_m, by rising chainage. A fault names its row."""
    check_limit("profile: points", len(table), MOST_POINTS, "Thin the survey, or split the line at a valve.")
    if len(table) and table["chainage_m"].isna().all():
        raise InputError(
            f"{where('profile', table.index[0], 'chainage_m')}: no row has a chainage. Head the column of "
            'distances like "chainage (ft)", with its unit.'
        )
    for column in ("chainage_m", "elevation_m"):
        if len(blank := table.index[table[column].isna()]):
            raise InputError(
                f"{where('profile', blank[0], column)}: it is blank. Fill it in, or delete the row."
            )
    points = table[["chainage_m", "elevation_m"]].assign(chainage_m=rounded(table["chainage_m"]))
    points = _without_repeats(points, where)
    if len(points) < 2:
        cell = where("profile", points.index[0], "chainage_m") if len(points) else "profile"
        raise InputError(f"{cell}: a line needs at least two points, one at each end. Add the others.")
    chainage = points["chainage_m"].to_numpy()
    falls = np.diff(chainage) < 0
    if falls.all():
        return points.iloc[::-1]
    if falls.any():
        at = int(np.argmax(falls if falls.mean() <= 0.5 else ~falls)) + 1
        raise InputError(
            f"{where('profile', points.index[at], 'chainage_m')}: {chainage[at]:,.10g} m is out of order, "
            f"after {chainage[at - 1]:,.10g} m. Correct one of the two, or sort the rows by chainage. If "
            "another line starts here, name each line in the column line."
        )
    return points


def profile_of(points: pd.DataFrame) -> Profile:
    return Profile(points["chainage_m"].to_numpy(), points["elevation_m"].to_numpy())


def _without_repeats(points: pd.DataFrame, where: Where) -> pd.DataFrame:
    again = points["chainage_m"].diff() == 0
    if len(other := points.index[again & (points["elevation_m"].diff() != 0)]):
        raise InputError(
            f"{where('profile', other[0], 'chainage_m')}: it repeats the chainage of the row before, with "
            "another elevation. Correct it, or delete one of the two rows."
        )
    if again.any():
        notes.leave_out("profile", int(again.sum()), "repeats the row before")
        notes.note(
            f"{where('profile', points.index[again][0], 'chainage_m')}: it repeats the row before. Such rows "
            f"({again.sum():,} in all) count once."
        )
    return points[~again]
