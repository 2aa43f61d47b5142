"""Who is at each receptor, and when."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.addresses import row_name
from spillrisk.arrays import Array
from spillrisk.errors import InputError, listing
from spillrisk.tables.columns import Field
from spillrisk_plugins.checks import chosen_method
from spillrisk_plugins.geometry.building_tags import TYPE_HEADERS
from spillrisk_plugins.geometry.places import PLACE_FIELDS, Where
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.risk.building_types import (
    BUILDING_TYPES,
    PERIODS,
    USE_FIELDS,
    complete_types,
    with_types,
)

OCCUPANCIES = ("periods", "average")
RECEPTOR_FIELDS = (
    Field("name", "text"),
    Field(
        "type",
        "text",
        "A building type, which fills the blank cells of the row.",
        aliases=("building type",),
        hints=TYPE_HEADERS,
    ),
    *PLACE_FIELDS,
    *USE_FIELDS,
    Field("presence", "number", "In place of the periods: the share of the time.", minimum=0, maximum=1),
    Field("buildings", "integer", "Buildings or dwellings at this place. Blank is 1; 0 outdoors.", minimum=0),
    Field("building", "text", "OpenStreetMap's tag. It tells the type where that is blank.", words_of="type"),
    Field("amenity", "text", "OpenStreetMap's tag, or another such as tourism=hotel.", words_of="type"),
    Field(
        "outline", "text", "Optional: a large building's shape, as WKT in metres east and north of its place."
    ),
)

_IDENTIFIED_FROM = 20
_MOST_PRESENCES = 12
_LARGEST_HOUSE_M2 = 1000
_NEAR_M = 500


@dataclass(frozen=True)
class Receptors:
    """A point for each row of the table, in order. Further points of large outlines follow them."""

    points: Array
    indoors: NDArray[np.bool_]
    people: Array
    """A row for each receptor, a column for each part of the time."""
    time_shares: Array
    buildings: Array
    identified: NDArray[np.bool_]
    further_rows: NDArray[np.intp] | None = None
    """The position in the table of the row that each further point belongs to."""

    @property
    def row_count(self) -> int:
        return len(self.points) - (0 if self.further_rows is None else len(self.further_rows))

    @property
    def rows(self) -> NDArray[np.intp]:
        """The position in the table of each point's row."""
        own = np.arange(self.row_count)
        return own if self.further_rows is None else np.append(own, self.further_rows)

    def total_by_row(self, by_point: Array) -> Array:
        """Add up an amount, such as people or expected deaths, over the points of each row."""
        return np.bincount(self.rows, by_point, self.row_count).astype(np.float64)

    def highest_by_row(self, by_point: Array) -> Array:
        """Return the highest value, such as an individual risk, among the points of each row."""
        highest = by_point[: self.row_count].copy()
        np.maximum.at(highest, self.rows[self.row_count :], by_point[self.row_count :])
        return highest

    @property
    def average_people(self) -> Array:
        return np.asarray(self.people @ self.time_shares)


def period_shares(day_hours: float = 8, night_hours: float = 12) -> Array:
    """Return the share of the week in each of PERIODS."""
    hours = (day_hours * 5 / 7, day_hours * 2 / 7, 24 - day_hours - night_hours, night_hours)
    return np.array([each / 24 for each in hours])


def populate(
    table: pd.DataFrame,
    points: Array,
    occupancy: str = "periods",
    types: pd.DataFrame = BUILDING_TYPES,
    shares: Array | None = None,
    where: Where = row_name,
) -> Receptors:
    """Fill the blanks of a table of RECEPTOR_FIELDS from the building types, and spread people over time."""
    occupancy = chosen_method(occupancy, OCCUPANCIES, "occupancy")
    table = _completed(table, types, where)
    indoors = (table["exposure"] == "indoor").to_numpy()
    full = table["people"].to_numpy(dtype=np.float64)
    buildings = np.where(table["buildings"].isna(), indoors, table["buildings"]).astype(np.float64)
    crowded = full / np.maximum(buildings, 1) >= _IDENTIFIED_FROM
    identified = np.where(table["identified_site"].isna(), crowded, table["identified_site"].fillna(False))
    present, time_shares = _over_time(table, period_shares() if shares is None else shares)
    people = present * full[:, None]
    if occupancy == "average":
        people, time_shares = (people @ time_shares)[:, None], np.ones(1)
    return Receptors(points, indoors, people, time_shares, buildings, identified.astype(bool))


def spread_over_outlines(
    receptors: Receptors, table: pd.DataFrame, route: Route, where: Where = row_name
) -> Receptors:
    """Share the people of each large outline near the route among points that cover it, by area.

    The row's own point moves to the piece nearest the route. It alone counts as a building or an identified
    site, so a building still counts once. Deaths add up over the pieces, so F-N keeps the whole building.
    """
    if "outline" not in table or table["outline"].isna().all():
        return receptors
    from spillrisk_plugins.geometry.outlines import outlines_on_plan, split_outlines

    drawn = np.flatnonzero(table["outline"].notna())
    outlines = outlines_on_plan(table["outline"].iloc[drawn], receptors.points[drawn], route, where)
    pieces = split_outlines(outlines, route)
    _warn_of_large_houses(table.iloc[drawn], outlines, receptors.points[drawn], route, where)
    rows = drawn[pieces.outline]
    first = np.diff(rows, prepend=-1) > 0
    every = np.append(np.arange(len(table)), rows[~first])
    points, shares = receptors.points[every], np.ones(len(every))
    at = np.where(first, rows, len(table) + np.cumsum(~first) - 1)
    points[at], shares[at] = pieces.points, pieces.shares
    own = np.arange(len(every)) < len(table)
    return replace(
        receptors,
        points=points,
        indoors=receptors.indoors[every],
        people=receptors.people[every] * shares[:, None],
        buildings=receptors.buildings[every] * own,
        identified=receptors.identified[every] & own,
        further_rows=rows[~first],
    )


def _warn_of_large_houses(
    table: pd.DataFrame, outlines: NDArray[np.object_], places: Array, route: Route, where: Where
) -> None:
    """A building with no type is taken for a house, however large it is."""
    import shapely

    areas = shapely.area(outlines)
    as_house = table["type"].str.lower().eq("house") & table[["people", "buildings"]].isna().all(axis=1)
    large = np.flatnonzero(as_house.to_numpy() & (areas > _LARGEST_HOUSE_M2))
    if len(large) and len(large := large[route.nearest(places[large])[1] < _NEAR_M]):
        largest = large[areas[large].argmax()]
        notes.warn(
            f"{where('receptors', table.index[largest], 'type')}: it counts as one house, but it covers "
            f"{areas[largest]:,.0f} m². Give a type or people to such large buildings near the route "
            f"({len(large):,} in all).",
            rank=2,
        )


def _completed(table: pd.DataFrame, types: pd.DataFrame, where: Where) -> pd.DataFrame:
    has_presence = table["presence"].notna()
    if (both := has_presence & table[PERIODS].notna().any(axis=1)).any():
        cell = where("receptors", both.idxmax(), "presence")
        raise InputError(f"{cell}: the row has both a presence and shares by period. Clear one or the other.")
    table = with_types(table, types, None, where)
    known = complete_types(types)
    codes, kinds = pd.factorize(table["type"], use_na_sentinel=False)
    usual = (
        known.set_index(known["type"].str.lower())
        .reindex(kinds.str.lower())
        .iloc[codes]
        .set_axis(table.index)
    )
    usual["people"] *= table["buildings"].fillna(1).clip(lower=1)
    # A garage is no building "intended for human occupancy" under 49 CFR 192.903.
    table.loc[table["people"].isna() & (usual["people"] == 0), "buildings"] = 0.0
    columns = [field.name for field in USE_FIELDS]
    table = table.fillna(usual[columns].astype(table.dtypes[columns].to_dict()))
    table.loc[has_presence, PERIODS] = 0.0
    for column in ("people", "exposure", *PERIODS):
        if (blank := table[column].isna()).any():
            row = int(table.index[blank][0])
            no_times = column in PERIODS and table.loc[[row], PERIODS].isna().all(axis=None)
            raise InputError(
                f"{where('receptors', row, 'presence' if no_times else column)}: it is blank. "
                f"Fill it in, or give a type: {listing(types['type'])}."
            )
    return table


def _over_time(table: pd.DataFrame, shares: Array) -> tuple[Array, Array]:
    """Return the share of each receptor's people in each part of the time, and the length of each part.

    The periods are laid end to end. A receptor with only a presence is full from their start until its share
    has run out, so all such receptors are full together: the cautious choice for an F-N curve.
    """
    presence = table["presence"].fillna(0).to_numpy()
    by_period = table[PERIODS].to_numpy(dtype=np.float64)
    period_ends = shares.cumsum()
    ends = np.unique(presence[presence > 0])
    if len(ends) > _MOST_PRESENCES:
        # The largest crowds keep their exact share. The others are averaged within one part of the time.
        crowds = table.groupby("presence")["people"].max().nlargest(_MOST_PRESENCES // 2).index
        ends = np.append(crowds, np.linspace(0, 1, _MOST_PRESENCES // 2 + 1))
    edges = np.unique(np.concatenate([[0, 1], ends, period_ends if by_period.any() else []]).round(12))
    lengths = np.diff(edges)
    period = np.searchsorted(period_ends[:-1], edges[:-1] + lengths / 2)
    return by_period[:, period] + ((presence[:, None] - edges[:-1]) / lengths).clip(0, 1), lengths
