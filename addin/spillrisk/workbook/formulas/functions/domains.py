"""The arguments for which the engine is known to match Excel. With any others it is not asked.

The evidence is the values that Excel saved in public workbooks, and LibreOffice on random arguments.
"""

import calendar
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from spillrisk.workbook.formulas.syntax import OMITTED
from spillrisk.workbook.formulas.values import MOST_ARRAY_CELLS, NotComputed, shape
from spillrisk.xlsx.cells import MOST_CHARACTERS
from spillrisk.xlsx.serials import DAYS_TO_1904, FIRST_OF_MARCH_1900, day_of

Arguments = Sequence[Any]

_LARGE, _LAST_DAY, _SECONDS_A_DAY = 1e12, 2_957_000, 86_400
_DATE_FORMAT = re.compile(r"(?:(?:yyyy|yy|m{1,4}|d{1,4})(?:[-/ ]|, |$))+")


def _whole(*numbers: float) -> bool:
    return all(number % 1 == 0 for number in numbers)


def _sound_step(size: float, step: float = 1.0) -> bool:
    """Which multiple of the step it rounds to must not hang on the last binary digits."""
    if step <= 0 or abs(size) >= _LARGE * step:
        return False
    return size % step == 0 or not math.isclose(size / step, round(size / step), rel_tol=1e-13, abs_tol=1e-9)


def _is_day(*serials: float) -> bool:
    """In the last second of a day, Excel rounds up to the next."""
    return all(FIRST_OF_MARCH_1900 <= serial < _LAST_DAY and serial % 1 < 0.9999 for serial in serials)


def _is_clear_time(serial: float) -> bool:
    seconds = serial % 1 * _SECONDS_A_DAY
    return 0 <= serial < _LAST_DAY and (seconds % 1 < 0.49 or round(seconds) - seconds < 1e-3 < seconds % 1)


def _date(year: float, month: float, day: float) -> bool:
    about = year + month / 12 + day / 365
    return min(year, about) > 1905 and year < 9990 > about and _whole(year, month, day) and abs(day) < 30_000


def _months_later(start: float, months: float) -> bool:
    return _is_day(start, start // 1 + months * 31) and _whole(months)


def _date_difference(start: float, end: float, unit: str) -> bool:
    return (
        _is_day(start, end) and start <= end and _whole(start, end) and unit.lower() in ("d", "m", "y", "ym")
    )


def _year_fraction(start: float, end: float, basis: float = 0) -> bool:
    if not (_is_day(start, end) and _whole(start, end) and start <= end):
        return False
    first, last = day_of(int(start), False), day_of(int(end), False)
    ends_a_month = any(
        day.day >= min(30, calendar.monthrange(day.year, day.month)[1]) for day in (first, last)
    )
    if basis == 1:
        return first.year == last.year or end - start > 366
    return basis in (2, 3) or (basis in (0, 4) and not ends_a_month)


def _annuity(rate: float, periods: float, _: float, last: float = 0, at_start: float = 0) -> bool:
    return (rate == 0 or 1e-6 <= abs(rate) < 1) and 0 < periods <= 1000 and at_start in (0, 1)


def _periods(rate: float, payment: float, present: float, last: float = 0, at_start: float = 0) -> bool:
    paid = payment * (1 + rate * at_start)
    return (
        _annuity(rate, 1, 0, 0, at_start) and rate > 0 and (paid - last * rate) * (paid + present * rate) > 0
    )


def _is_plain(*texts: str) -> bool:
    """Excel counts a character beyond the first 65,536 as two, or as one, by its version."""
    return all(max(text, default=" ") <= "\uffff" for text in texts)


def _finds(wanted: str, text: str, start: float = 1) -> bool:
    return bool(wanted) and _is_plain(wanted, text) and 1 <= start <= max(len(text), 1)


def _searches(wanted: str, text: str, start: float = 1) -> bool:
    return _finds(wanted, text, start) and (wanted + text).isascii() and not set(wanted) & set("*?~")


def _within(grid: Any, counts: Sequence[float], axes: Sequence[int], spare: int) -> bool:
    sizes = [shape(grid)[axis] for axis in axes]
    return all(_whole(n) and abs(n) <= size + spare for n, size in zip(counts, sizes, strict=False))


def _sequence(rows: float, columns: float = 1, *_: float) -> bool:
    return min(rows, columns) >= 1 and rows * columns <= MOST_ARRAY_CELLS


_BY_NAMES: dict[str, Callable[..., bool]] = {
    "FALSE NA NOW PI TODAY TRUE": lambda: True,
    "CEILING FLOOR": lambda size, step: _sound_step(size, step),
    "CEILING.MATH FLOOR.MATH": lambda size, step=1.0, mode=0: not mode and _sound_step(size, step),
    "INT ISEVEN ISODD EVEN ODD": _sound_step,
    "MROUND": lambda size, step: size >= 0 < step and _sound_step(2 * size, step) and _whole(step),
    "MOD QUOTIENT": lambda size, step: not step or _sound_step(size, abs(step)),
    "COMBIN": lambda count, chosen: 0 <= chosen <= count <= 1000 and _whole(count, chosen),
    "SEQUENCE": _sequence,
    "DATE": _date,
    "DAY MONTH YEAR": lambda day: day == 0 or _is_day(day),
    "ISOWEEKNUM": _is_day,
    "WEEKDAY": lambda day, kind=1: _is_day(day) and kind in (1, 2, 3),
    "WEEKNUM": lambda day, kind=1: _is_day(day, day - 366) and kind in (1, 2),
    "HOUR MINUTE SECOND": _is_clear_time,
    "TIME": lambda *parts: _whole(*parts) and all(0 <= part <= 32_767 for part in parts),
    "DAYS": lambda *days: _is_day(*days) and _whole(*days),
    "EDATE EOMONTH": _months_later,
    "DATEDIF": _date_difference,
    "YEARFRAC": _year_fraction,
    "FV PMT PV": _annuity,
    "NPER": _periods,
    "CHAR": lambda code: code in (9, 10, 13) or 32 <= code < 127,
    "CODE": lambda text: " " <= text[:1] <= "~",
    "EXACT": lambda first, second: True,
    "LEN": _is_plain,
    "LEFT RIGHT": lambda text, count=1: _is_plain(text) and 0 <= count < 1e9,
    "MID": lambda text, start, count: _is_plain(text) and 1 <= start < 1e9 and 0 <= count < 1e9,
    "REPT": lambda text, count: 0 <= count <= MOST_CHARACTERS / max(len(text), 1),
    "REPLACE": lambda text, start, count, new: (
        _is_plain(text) and 1 <= start <= len(text) and 0 <= count < 1e9
    ),
    "FIND": _finds,
    "SEARCH": _searches,
    # Occurrences that overlap are counted in Excel's own way.
    "SUBSTITUTE": lambda text, old, new, which=None: (
        bool(old) and (which is None or (1 <= which < 1e9 and old[0] not in old[1:]))
    ),
    "TEXT": lambda day, code: isinstance(day, float) and _is_day(day) and bool(_DATE_FORMAT.fullmatch(code)),
    "TAKE": lambda grid, *counts: all(counts) and _within(grid, counts, (0, 1), MOST_ARRAY_CELLS),
    "DROP": lambda grid, *counts: _within(grid, counts, (0, 1), -1),
    "CHOOSEROWS": lambda grid, *rows: all(rows) and _within(grid, rows, [0] * len(rows), 0),
    "CHOOSECOLS": lambda grid, *columns: all(columns) and _within(grid, columns, [1] * len(columns), 0),
}
DOMAINS = {name: holds for names, holds in _BY_NAMES.items() for name in names.split()}
# How many of the first arguments are days.
_DAYS = dict.fromkeys(("DAY", "MONTH", "YEAR", "ISOWEEKNUM", "WEEKDAY", "WEEKNUM", "EDATE", "EOMONTH"), 1)
_DAYS |= {"TEXT": 1, "DAYS": 2, "DATEDIF": 2, "YEARFRAC": 2}
# What an argument that is left out between commas stands for.
_DEFAULTS = {"FV": 0.0, "NPER": 0.0, "PMT": 0.0, "PV": 0.0, "SEQUENCE": 1.0, "TAKE": 1.0, "DROP": 0.0}


def check_arguments(function: str, arguments: Arguments, date1904: bool = False) -> None:
    """Raise NotComputed unless these arguments are in the function's domain."""
    given = [_DEFAULTS.get(function) if argument is OMITTED else argument for argument in arguments]
    for at, day in enumerate(given[: _DAYS.get(function, 0)]):
        if date1904 and isinstance(day, float):
            given[at] = day + DAYS_TO_1904 if day >= 0 else -1.0
    if function not in DOMAINS or None in given or not DOMAINS[function](*given):
        raise unknown(function)


def unknown(function: str) -> NotComputed:
    return NotComputed(f"uses {function} with arguments on which spillrisk is not known to match Excel")
