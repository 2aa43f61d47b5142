"""Tell from the incident dates which years the table covers.

A year that the exposure counts but the incident files miss would lower every rate unseen.
"""

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk_templates.common.record import weights

# A stretch with no incident is a gap in the record if this many were to be expected in it.
# Chance leaves such a stretch about once in 10⁸ gaps.
_EXPECTED_IN_GAP = 18
_EXPECTED_AT_EDGE = 5
_SHORTEST_GAP_DAYS = 21
# A quarter is thin if it has under a third of its year's median quarter, and that is large enough to tell.
_THIN_SHARE, _ENOUGH_IN_QUARTER = 1 / 3, 60
_DAY = pd.Timedelta(days=1)
_CURE = "Add the missing reports, or change first_year and last_year."

Gap = tuple[pd.Timestamp, pd.Timestamp]


def record_gaps(dates: "pd.Series[pd.Timestamp]", first_year: int, last_year: int) -> list[Gap]:
    """Return the stretches within the years that are too empty to be chance.

    A year that a gap only just reaches into is no part of it: few records start on 1 January.
    """
    days = np.sort(dates.dropna().to_numpy(dtype="datetime64[D]"))
    if len(days) < 5:
        return []
    gaps = np.diff(days).astype(float)
    # The longest tenth is left out of the mean, since any missing stretch is there. That lowers
    # the mean of exponential gaps to 0.744 of itself.
    usual_gap = np.sort(gaps)[: int(np.ceil(len(gaps) * 0.9))].mean() / 0.744
    longest = max(_EXPECTED_IN_GAP * usual_gap, _SHORTEST_GAP_DAYS)
    before, after = np.datetime64(f"{first_year - 1}-12-31"), np.datetime64(f"{last_year + 1}-01-01")
    edges = np.concatenate([[before], days[(days > before) & (days < after)], [after]])
    empty = np.flatnonzero(np.diff(edges).astype(float) > longest)
    slack = max(_EXPECTED_AT_EDGE * usual_gap, _SHORTEST_GAP_DAYS)
    return [
        _trimmed(pd.Timestamp(edges[at]) + _DAY, pd.Timestamp(edges[at + 1]) - _DAY, slack) for at in empty
    ]


def _trimmed(start: pd.Timestamp, end: pd.Timestamp, slack: float) -> Gap:
    if start.year < end.year and end.day_of_year <= slack and not end.is_year_end:
        end = pd.Timestamp(end.year - 1, 12, 31)
    new_year = pd.Timestamp(start.year + 1, 1, 1)
    if start.year < end.year and (new_year - start).days <= slack and not start.is_year_start:
        start = new_year
    return start, end


def whole_years(dates: "pd.Series[pd.Timestamp]", first_year: int, last_year: int) -> tuple[int, int]:
    """Narrow the years to those that the incidents cover from end to end, if there are any."""
    first, last = first_year, last_year
    for start, end in record_gaps(dates, first_year, last_year):
        if start == pd.Timestamp(first_year, 1, 1):
            first = end.year + 1
        if end == pd.Timestamp(last_year, 12, 31):
            last = start.year - 1
    return (first, last) if first <= last else (first_year, last_year)


def warn_of_gaps(dates: "pd.Series[pd.Timestamp]", first_year: int, last_year: int) -> None:
    found = record_gaps(dates, first_year, last_year)
    missing_years = sum((end - start).days + 1 for start, end in found) / 365.25
    for start, end in found[:3]:
        years = str(start.year) if start.year == end.year else f"{start.year} to {end.year}"
        weights.report(
            "record_gap",
            f"The record of {years} looks partial. It has no incident from {start:%Y-%m-%d} to "
            f"{end:%Y-%m-%d}, yet the exposure counts whole years, so the rates may be too low.",
            _CURE,
            blocks=missing_years > weights.MATERIAL * (last_year - first_year + 1),
        )
    if not found and dates.notna().any():
        _warn_of_thin_quarter(dates[dates.dt.year.between(first_year, last_year)])
        spanned = range(dates.min().year, dates.max().year + 1)
        if outside := [year for year in range(first_year, last_year + 1) if year not in spanned]:
            notes.warn(
                f"The incidents run from {spanned[0]} to {spanned[-1]}. These count as years with none: "
                f"{listing(outside, 2)}. If the record does not cover them, change first_year and last_year.",
                weights.MOVES_THE_ANSWER,
            )


def _warn_of_thin_quarter(dates: "pd.Series[pd.Timestamp]") -> None:
    """A record that was phased in, or whose last reports are late, thins out but leaves no gap."""
    for year, quarters in dates.dt.quarter.groupby(dates.dt.year):
        counts = np.bincount(quarters, minlength=5)[1:]
        if (usual := np.median(counts)) >= _ENOUGH_IN_QUARTER and counts.min() < _THIN_SHARE * usual:
            notes.warn(
                f"The record of {year} looks partial. Quarter {counts.argmin() + 1} has {counts.min():,} "
                f"incidents, against about {usual:,.0f} in the others, so the rates may be too low. "
                f"{_CURE}",
                weights.SHOULD_BE_KNOWN,
            )
