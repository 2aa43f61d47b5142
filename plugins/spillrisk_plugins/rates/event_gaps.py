"""The gaps between one event and the next, in days or in exposure."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from spillrisk.arrays import Array, Dates, Days, Numbers, numbers
from spillrisk.errors import InputError, listing
from spillrisk_plugins.rates.series import distinct_years, one_each, require_several


@dataclass(frozen=True)
class Gaps:
    gap: Array


def sorted_days(dates: Dates, least: int) -> Days:
    given = np.atleast_1d(dates)
    try:
        # numpy would read a number as days since 1970.
        days = None if given.dtype.kind in "biuf" else given.astype("datetime64[D]")
    except (TypeError, ValueError):
        days = None
    if days is None or days.ndim > 1 or np.isnat(days).any():
        raise InputError("dates must be one row or column of dates, such as 1972-06-13, with no blank.")
    require_several(days, "dates", least)
    return np.sort(days)


def year_of(days: Days) -> NDArray[np.int64]:
    return days.astype("datetime64[Y]").astype(np.int64) + 1970


def gaps(dates: Dates, years: Numbers | None = None, exposure: Numbers | None = None) -> Gaps:
    """The gap from each event to the next, in days or in exposure.

    The dates are put in order, so n dates give n − 1 gaps; two events on one day give a gap of 0. With a
    yearly table, each year's exposure is spread evenly over its days, and a gap is the exposure between the
    starts of its two days. Source: Eschenbach and Harper (2006), section 3.5.1.

    Args:
        dates: The day of each event.
        years: The years of a yearly table: every one from the first event to the last.
        exposure: Each of those years' exposure, such as mile-years. The gaps are in its unit.

    >>> gaps(["1973-05-12", "1972-06-13", "1974-04-17"]).gap
    array([333., 340.])
    """
    days = sorted_days(dates, 2)
    if years is None and exposure is None:
        return Gaps(np.diff(days).astype(np.float64))
    if years is None or exposure is None:
        raise InputError("years and exposure go together. Give both, or neither for gaps in days.")
    years = distinct_years(years)
    exposure = one_each(numbers(exposure, "exposure", at_least=0), "exposure", years, "years")
    of_year = dict(zip(years.tolist(), exposure.tolist(), strict=True))
    calendar = np.arange(days[0].astype("datetime64[Y]"), days[-1].astype("datetime64[Y]") + 2)
    starts = calendar.astype("datetime64[D]")
    spanned = year_of(starts[:-1]).tolist()
    if missing := [year for year in spanned if year not in of_year]:
        raise InputError(
            f"years lacks {listing(missing, 8)}, which the dates span. "
            "Add the exposure of those years, or leave out the dates beyond the table."
        )
    if idle := [year for year in np.unique(year_of(days)).tolist() if of_year[year] == 0]:
        raise InputError(
            f"exposure is 0 in {listing(idle, 8)}, when there was an event. Correct one of them."
        )
    by_start = np.cumsum([0, *(of_year[year] for year in spanned)])
    return Gaps(np.diff(np.interp(days.astype(np.float64), starts.astype(np.float64), by_start)))
