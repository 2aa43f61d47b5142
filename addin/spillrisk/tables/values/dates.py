"""Dates as people write them. Day and month are told apart from the whole column."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.arrays import Days
from spillrisk.errors import CellError, InputError
from spillrisk.tables.values.cells import is_blank, to_text
from spillrisk.xlsx.serials import day_of

EARLIEST_YEAR, LATEST_YEAR = 1850, 2200

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name[:length]: number for number, name in enumerate(_MONTHS.split(), 1) for length in (3, 4, 9)
}
_HALF_DAY = r"[AP]\.?M\.?"
_HOUR = rf"\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:{_HALF_DAY})?|\d\d?\s*{_HALF_DAY}"
# Such as Z, MST, Mountain Standard Time, America/Edmonton, UTC-7, -07:00, and any of them in brackets.
_ZONE = r"(?:\s*\(?(?:[A-Z][A-Z_/.]*+(?: [A-Z]++){0,3}|[-+]\d[\d:]{0,4})\)?){0,4}"
_TIME = rf"(?:[T,\s]+(?:at )?(?:{_HOUR}){_ZONE})"
_CLOCK = re.compile(r" \d\d?:\d\d(?::\d\d)?$")
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)"
_IN_FIGURES = re.compile(rf"{_WEEKDAY}?(\d{{1,4}})[-/. 年] ?(\d\d?)[-/. 月] ?(\d{{1,4}})[.日]?{_TIME}?", re.I)
_PACKED = re.compile(rf"(\d{{4}})(\d\d)(\d\d)(?:\.0+|T?\d{{6}}Z?|{_TIME})?", re.I)
_AROUND = re.compile(rf"^{_WEEKDAY}|{_TIME}(?= \d{{4}}$|$)|(?<=\d)(?:st|nd|rd|th)\b|\bof\b", re.I)
# Smaller serials are days before mid-1927; a bare year such as 2019 must not pass for one.
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?")
_NO_DAY = np.datetime64("NaT", "D")
_ADVICE = "Write dates like 2019-10-31"
_SWAPPED = "only dates with a day up to 12 are real dates here, and the others are text. A spreadsheet has"
_SWAPS_TO_BE_SURE = 20
"""So many dates have a day up to 12 by chance once in 10⁸."""
_DOUBTS = {
    None: "could be day first or month first, and nothing in the column tells which. "
    f"{_ADVICE}, or give --date-order dmy or --date-order mdy.",
    "mixed": f"is in a column that mixes day first with month first. {_ADVICE}, or give --date-order.",
    "unclear": f"could have its year first or last. {_ADVICE}, or give --date-order ymd, dmy or mdy.",
}

Figures = tuple[int, int, int, int, int]
"""A date's three numbers as written, then how many digits the first and the last have."""


def to_dates(
    values: Sequence[object],
    where: Callable[[int], str],
    *,
    blank_ok: bool = True,
    order: str | None = None,
    usual_order: str | None = None,
    date1904: bool = False,
) -> Days:
    """Read a column of dates.

    `order` ("dmy", "mdy" or "ymd") is the user's word. `usual_order` is the source's habit; a source
    that has one is read as its column shows, if that tells. `where` names the cell at a position, for errors.
    """
    # Many cells differ only in their time of day.
    by_day = cache(lambda day: _figures(day, date1904))
    figures = np.array(
        [
            by_day(_CLOCK.sub("", value)) if type(value) is str else _figures(value, date1904)
            for value in values
        ],
        dtype=np.int64,
    ).reshape(-1, 5)
    by_order = {each: _arranged(figures, each) for each in ("dmy", "mdy", "ymd")}
    open_order = (figures[:, 3] > 0) & (figures[:, 3] <= 2)
    shown = _order_shown(by_order, open_order)
    if usual_order and usual_order != "ymd" and shown in by_order:
        order = shown
    order = order or (usual_order if shown in (None, "unclear") or usual_order == "ymd" else None) or shown
    days = np.where(open_order, by_order.get(order or "", by_order["dmy"]), by_order["ymd"])
    doubtful = open_order & (by_order["dmy"] != by_order["mdy"]) & (order not in by_order)
    doubtful &= ~np.isnat(by_order["dmy"]) | ~np.isnat(by_order["mdy"])
    if order == "unclear" or doubtful.any():
        at = int(np.argmax(open_order if order == "unclear" else doubtful))
        raise InputError(f"{where(at)}: {to_text(values[at])!r} {_DOUBTS[order]}")
    for at in np.flatnonzero(np.isnat(days)).tolist():
        if problem := _problem(values[at], blank_ok, order if open_order[at] else None):
            raise InputError(f"{where(at)}: {problem}")
    swapped = _swapped(values, by_order, open_order, days)
    if (
        usual_order in ("dmy", "mdy")
        and shown == usual_order
        and len(set(days[swapped])) >= _SWAPS_TO_BE_SURE
    ):
        days[swapped] = _arranged(figures[swapped], "ydm")
        notes.warn(
            f"{where(swapped[0])}: {_SWAPPED} swapped their day and month, so they are swapped back.", 1
        )
    elif len(swapped) > 2:
        notes.warn(
            f"{where(swapped[0])}: {_SWAPPED} probably swapped their day and month. Use the original file.", 2
        )
    return days


def is_date(value: object) -> bool:
    """Tell whether a cell is a date, with its day and month in some order."""
    figures = np.array([_figures(value, False)])
    return any(not np.isnat(_arranged(figures, order)[0]) for order in ("ymd", "mdy", "dmy"))


def _problem(value: object, blank_ok: bool, order: str | None) -> str | None:
    if isinstance(value, CellError):
        return str(value.fault())
    if is_blank(value):
        return None if blank_ok else "it is blank, and a date is needed."
    in_order = f" in the order {order}" if order in ("dmy", "mdy", "ymd") else ""
    return f"{to_text(value)!r} is not a date{in_order}. Write it like 2019-10-31."


def _figures(value: object, date1904: bool) -> Figures:
    """Where the order is not in doubt, a four-digit year comes first. What is no date gives zeros."""
    if not isinstance(value, str):
        if isinstance(value, np.datetime64):
            value = value.astype("datetime64[D]").item()
        if isinstance(value, CellError) or is_blank(value):
            return 0, 0, 0, 0, 0
        if isinstance(value, datetime.date):
            return value.year, value.month, value.day, 4, 2
        value = to_text(value)
    text = value.strip()
    if match := _IN_FIGURES.fullmatch(text) or _PACKED.fullmatch(text):
        first, second, last = match.groups()
        return int(first), int(second), int(last), len(first), len(last)
    if _SERIAL.fullmatch(text):
        return _figures(day_of(int(text[:5]), date1904), False)
    words = re.findall(r"[^\W\d_]+|\d{1,4}", _AROUND.sub("", text).lower())
    months = [_MONTH_NUMBERS[word] for word in words if word in _MONTH_NUMBERS]
    numbers = [word for word in words if word.isdecimal()]
    if len(words) != 3 or len(months) != 1 or len(numbers) != 2:
        return 0, 0, 0, 0, 0
    year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    return int(_in_full(np.array(int(year)), len(year))), months[0], int(day), 4, 2


def _in_full(year: NDArray[np.int64], digits: NDArray[np.int64] | int) -> NDArray[np.int64]:
    # Records are of the past, so a two-digit year is the latest one that is not in the future.
    century = np.where(2000 + year <= datetime.date.today().year, 2000, 1900)
    return np.where(digits == 2, year + century, year)


def _arranged(figures: NDArray[np.int64], order: str) -> Days:
    """Return the days that the figures mean in this order, and NaT where there is no such day."""
    year, month, day = (figures[:, order.index(part)] for part in "ymd")
    year = _in_full(year, figures[:, 3 if order[0] == "y" else 4])
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    exists = (year >= EARLIEST_YEAR) & (year <= LATEST_YEAR) & (month >= 1) & (month <= 12)
    return np.where(exists & (days.astype("datetime64[M]") == months), days, _NO_DAY)


def _order_shown(by_order: dict[str, Days], open_order: NDArray[np.bool_]) -> str | None:
    """Return the one order under which the dates exist; or "mixed", "unclear" or None."""
    dmy, mdy, ymd = (days[open_order] for days in by_order.values())
    # A typing error such as 31/31/2020 fits no order. It says nothing here, and is reported later.
    day_first, month_first = (np.isnat(mdy) & ~np.isnat(dmy)).any(), (np.isnat(dmy) & ~np.isnat(mdy)).any()
    if day_first and month_first:
        return "mixed"
    # 19-10-31 may have its year first. That is rare, so ask only if it brings the dates closer together.
    if day_first and not np.isnat(ymd).any() and not np.ptp(dmy) <= np.ptp(ymd):
        return "unclear"
    return "dmy" if day_first else "mdy" if month_first else None


def _swapped(
    values: Sequence[object], by_order: dict[str, Days], open_order: NDArray[np.bool_], days: Days
) -> list[int]:
    """A spreadsheet set to the other order makes swapped dates where it can, and leaves the rest as text."""
    if not open_order.any() or not (np.isnat(by_order["dmy"]) | np.isnat(by_order["mdy"]))[open_order].all():
        return []
    made = [at for at, value in enumerate(values) if isinstance(value, datetime.date)]
    return made if ((days[made] - days[made].astype("datetime64[M]")).astype(int) < 12).all() else []
