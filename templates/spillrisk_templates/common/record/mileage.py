"""Take from an exposure table the rows that match the filters, and count no pipe twice."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk.study.wording import span
from spillrisk.tables.schema import ALL
from spillrisk_templates.common.record import double_counting, weights

Wanted = Mapping[str, tuple[str, set[object]]]
"""For each filter that is set: the column to test, and the values to keep."""

OF_THE_PIPE = ("commodity", "onshore", "state", "operator")
"""Filters that pick out some of the pipe, so the exposure must follow them."""

DETAILS = ("state", "operator", "operator_id", "install_decade", "diameter_mm")
"""A row that gives none of these is a plain total of its year."""

_SHELF = "OCS"
_NOT_SPLIT = "exposure_not_split"


def keep_rows(name: str, table: pd.DataFrame, keep: "pd.Series[bool]", reason: str) -> pd.DataFrame:
    """Return some rows of an input, and record how many were left out."""
    notes.leave_out(name, int((~keep).sum()), reason)
    return table if keep.all() else table[keep]


def years_split_by(exposure: pd.DataFrame, column: str) -> set[float]:
    """Return the years for which the table tells this column's values apart."""
    known = exposure[column].notna()
    if column == "commodity":
        known &= exposure[column] != ALL
    return set(exposure.loc[known, "year"].unique())


def follow(
    exposure: pd.DataFrame,
    wanted: Wanted,
    split_by: str | None = None,
    kept_shares: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """Return the rows that match the filters, split by one more column if asked. Their lengths add up.

    `kept_shares` is the share of the incidents that each filter keeps, which tells how much it matters.
    """
    filters = {name: wanted[name] for name in OF_THE_PIPE if name in wanted}
    needed = {column for column, _ in filters.values()} | ({split_by} if split_by else set())
    given, years, plain = exposure, set(exposure["year"].unique()), exposure[~_is_detail(exposure)]
    possible = {column for column in needed if years_split_by(exposure, column) == years}
    detailed = any(years_split_by(plain, column) != years for column in possible)
    exposure = drop_duplicate_mileage(exposure, detailed)
    if "commodity" in possible:
        exposure = _without_totals(exposure)
    else:
        exposure = _without_parts(exposure)
        exposure = exposure.assign(commodity=exposure["commodity"].mask(exposure["commodity"] == ALL))
    if split_by is None:
        double_counting.check_mileage(exposure)
    for name, (column, values) in filters.items():
        if years_split_by(exposure, column) != years:
            _report_unsplit(name, years_split_by(given, column), (kept_shares or {}).get(name, 0))
            continue
        if unnamed := exposure.loc[exposure[column].isna(), "length_km"].sum() / exposure["length_km"].sum():
            weights.report_share(
                unnamed,
                _NOT_SPLIT,
                f"{unnamed:.1%} of the mileage gives no {name}, so the filter leaves it out. The rates are "
                "too high if any of it belongs.",
                f"Fill in {column} on Exposure.",
            )
        exposure = keep_rows("exposure", exposure, exposure[column].isin(values), f"the {name} filter")
    return exposure


def can_follow(exposure: pd.DataFrame, wanted: Wanted) -> bool:
    """Tell whether the table is split, in every year, as the filters on the pipe need."""
    years = set(exposure["year"].unique())
    return all(years_split_by(exposure, wanted[name][0]) == years for name in OF_THE_PIPE if name in wanted)


def _report_unsplit(name: str, split_years: set[float], kept_share: float) -> None:
    cure = f"Give mileage that is split by {name}, or clear the filter."
    if split_years:
        first, last = int(min(split_years)), int(max(split_years))
        cure = f"It is split {span(first, last)}: set first_year and last_year to match."
    weights.report(
        _NOT_SPLIT,
        f"The exposure cannot follow the {name} filter: the Exposure table is not split by {name} in every "
        "year. The chosen incidents are divided by all the mileage, so the rates are too low unless that "
        "table holds only the matching pipe.",
        cure,
        blocks=kept_share < 1 - weights.MATERIAL,
    )


def drop_duplicate_mileage(exposure: pd.DataFrame, detailed: bool) -> pd.DataFrame:
    """Where a year has the same pipe twice, plainly and in detail, keep one of the two."""
    is_detail = _is_detail(exposure)
    if is_detail.all() or not is_detail.any():
        return exposure
    plain, detail = exposure[~is_detail], exposure[is_detail]
    with notes.collect():
        totals = [_without_parts(rows).groupby("year")["length_km"].sum() for rows in (plain, detail)]
    ratio = (totals[1] / totals[0]).dropna()
    same = (np.abs(ratio - 1) <= double_counting.SAME_TOTAL) | ratio.index.isin(
        plain.loc[plain["commodity"] == ALL, "year"]
    )
    if not same.all():
        weights.report(
            double_counting.COUNTED_TWICE,
            f"In {listing(ratio.index[~same].astype(int), 2)} the Exposure table has rows that name a state, "
            "operator, decade or diameter and rows that do not, with different totals. They are added up as "
            "different pipe.",
            "Check that no mileage is counted twice, and delete one set if it is.",
            blocks=double_counting.are_close(ratio[~same]),
        )
    twice = exposure["year"].isin(ratio.index[same]) & (is_detail != detailed)
    return keep_rows("exposure", exposure, ~twice, "the same pipe as other rows of that year")


def with_shelf_named(incidents: pd.DataFrame, exposure: pd.DataFrame) -> pd.DataFrame:
    """PHMSA's mileage lists the outer continental shelf as a state, but its incidents there give none."""
    if not (exposure["state"] == _SHELF).any():
        return incidents
    on_shelf = incidents["state"].isna() & ~incidents["onshore"].fillna(True)
    if on_shelf.any():
        notes.count_rows("incidents", on_shelf.sum(), f"offshore with no state: taken as {_SHELF}")
    return incidents.assign(state=incidents["state"].mask(on_shelf, _SHELF))


def warn_of_unexposed(incidents: pd.DataFrame, exposure: pd.DataFrame) -> None:
    for column in ("commodity", "onshore", "state", "operator_id"):
        if exposure[column].notna().all():
            values = incidents[column].dropna()
            if len(outside := values[~values.isin(exposure[column].unique())]):
                weights.report_share(
                    len(outside) / len(incidents),
                    "incidents_without_mileage",
                    f"For {len(outside):,} of {len(incidents):,} incidents the Exposure table has no "
                    f"mileage with the same {column}, such as {outside.mode().iloc[0]}. They count all the "
                    "same, which raises the rates if their pipe is missing from it.",
                    "Filter them out, or add its mileage.",
                    weights.LARGE,
                )


def _is_detail(exposure: pd.DataFrame) -> "pd.Series[bool]":
    return exposure[list(DETAILS)].notna().any(axis=1)


def _beside(exposure: pd.DataFrame, marked: "pd.Series[bool]") -> "pd.Series[bool]":
    """Tell for each row whether a marked row has the same year and details."""
    keys = [exposure[column] for column in ("year", *DETAILS) if exposure[column].notna().any()]
    return marked.groupby(keys, dropna=False).transform("any")


def _without_parts(exposure: pd.DataFrame) -> pd.DataFrame:
    is_total = exposure["commodity"] == ALL
    if not is_total.any():
        return exposure
    return keep_rows(
        "exposure", exposure, is_total | ~_beside(exposure, is_total), "part of a total that is used"
    )


def _without_totals(exposure: pd.DataFrame) -> pd.DataFrame:
    is_total = exposure["commodity"] == ALL
    has_parts = _beside(exposure, ~is_total & exposure["commodity"].notna())
    kept = keep_rows("exposure", exposure, ~(is_total & has_parts), "a total of all commodities")
    return kept.assign(commodity=kept["commodity"].mask(kept["commodity"] == ALL))
