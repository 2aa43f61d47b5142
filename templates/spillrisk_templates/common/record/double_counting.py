"""Signs that a record holds the same pipe, or the same incident, twice."""

import numpy as np
import pandas as pd

from spillrisk.errors import listing
from spillrisk.tables.schema import EXPOSURE
from spillrisk_templates.common.record import weights

COUNTED_TWICE = "exposure_counted_twice"
SAME_TOTAL = 0.05
"""Two accounts of one network differ by no more than this."""
_MOST_ALIKE = 0.4
_MOST_COPIES = 3


def check_mileage(exposure: pd.DataFrame) -> None:
    _check_alike_rows(exposure)
    _check_splits(exposure)


def _check_alike_rows(exposure: pd.DataFrame) -> None:
    described = [
        field.name
        for field in EXPOSURE.fields
        if field.name != "length_km" and field.name in exposure and exposure[field.name].notna().any()
    ]
    kinds = exposure.groupby(described, dropna=False, sort=False).ngroup()
    alike, years, lengths = kinds.duplicated(), exposure["year"], exposure["length_km"]
    if not alike.any():
        return
    copied = lengths.where(_is_copy(kinds, lengths), 0).groupby(years).sum() / lengths.groupby(years).sum()
    if (doubled := copied >= _MOST_ALIKE).any():
        cause = (
            f"The mileage of {listing(copied.index[doubled].astype(int), 2)} seems to be counted twice: "
            "the Exposure table repeats its rows."
        )
        weights.report(COUNTED_TWICE, cause, "Delete the repeated rows.", blocks=True)
        return
    # An operator reports interstate and intrastate pipe apart, so some of its rows look alike.
    alike &= ~(exposure["operator_id"].notna() & (alike.groupby(years).transform("mean") < _MOST_ALIKE))
    if alike.any():
        cause = (
            f"The Exposure table has rows for {years[alike].iloc[0]:.0f} that differ in nothing but length."
        )
        cure = "They are added up: check that no mileage is counted twice."
        weights.report(COUNTED_TWICE, cause, cure, blocks=False)


def _is_copy(kinds: "pd.Series[int]", lengths: "pd.Series[float]") -> "pd.Series[bool]":
    """A copy has an earlier row's length or, if they are the only two of their kind, nearly so."""
    equal = lengths.groupby([kinds, lengths])
    # Many rows of one length are a list of equal sections.
    exact = (equal.cumcount() > 0) & (equal.transform("size") <= _MOST_COPIES)
    of_kind = lengths.groupby(kinds)
    near = (of_kind.transform("size") == 2) & (of_kind.diff().abs() <= SAME_TOTAL * of_kind.transform("max"))
    return exact | near


def _check_splits(exposure: pd.DataFrame) -> None:
    by_age, by_size = (exposure[column].notna() for column in ("install_decade", "diameter_mm"))
    joined = exposure["year"].isin(exposure.loc[by_age & by_size, "year"].unique())
    by_year = [exposure[rows & ~joined].groupby("year")["length_km"].sum() for rows in (by_age, by_size)]
    if len(ratio := (by_year[0] / by_year[1]).dropna()):
        weights.report(
            COUNTED_TWICE,
            "The Exposure table has rows by decade and other rows by diameter for the same year. They are "
            "added up, so the pipe may be counted twice.",
            "If they are the same pipe, delete one set, or import both files in one step.",
            blocks=are_close(ratio),
        )


def are_close(ratios: "pd.Series[float]") -> bool:
    """Tell whether two totals of some year are so near that they are likely to be of the same pipe."""
    return bool((np.minimum(ratios, 1 / ratios) >= 1 - weights.LARGE).any())


def warn_of_repeats(incidents: pd.DataFrame) -> None:
    reports = incidents[["id", "date", "system"]].dropna(subset=["id", "date"])
    if (again := reports.duplicated()).any():
        # One incident may have a row for each substance. A row that was pasted twice repeats all of them.
        copies = incidents.loc[reports.index][["id", "date", "commodity", "volume_m3", "gas_m3"]].duplicated()
        weights.report(
            "repeated_incidents",
            f"{again.sum():,} incidents repeat the id and date of an earlier row, such as "
            f"{reports.loc[again, 'id'].iloc[0]}.",
            "Each row counts: delete any that were pasted twice.",
            blocks=copies.sum() > weights.LARGE * len(incidents),
            slight=again.sum() <= weights.SLIGHT * len(incidents),
        )
