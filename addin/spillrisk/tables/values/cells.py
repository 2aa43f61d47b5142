"""What one cell holds: a blank, an error, a number, a yes or no, or text."""

import datetime
import math
import re
from decimal import Decimal

import numpy as np
import pandas as pd

from spillrisk import units
from spillrisk.errors import CellError, InputError
from spillrisk.tables.values import numerals
from spillrisk.tables.values.stations import split_station

_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0"), False
)
_NUMBER_THEN_UNIT = re.compile(r"([-+−]?[\d.,]*\d(?:[eE][-+]?\d+)?)\s*([^-\d\s.,].*)")
_FLOATS = (float, np.floating)
NUMBER_TYPES = (int, float, Decimal, np.integer, np.floating)
_NO_VALUE_PHRASES = """N/A, NA, N.A, N/D, N/K, N/R, NULL, NAN, NONE, BLANK, MISSING, PENDING, UNKNOWN, UNK,
    UNKN, TBD, TBC, NO DATA, NO VALUE, NO INFORMATION, NO RECORD, NOT KNOWN, NOT APPLICABLE, NOT AVAILABLE,
    NOT PROVIDED, NOT GIVEN, NOT REPORTED, NOT RECORDED, NOT SPECIFIED, NOT STATED, NOT DETERMINED, NOT
    MEASURED, NOT ESTIMATED, UNAVAILABLE, UNDETERMINED, UNREPORTED, UNSPECIFIED, TO BE DETERMINED, TO BE
    CONFIRMED, DATA NOT AVAILABLE, DATA NOT SPECIFIED"""
NO_VALUE = frozenset(
    form.format(joint.join(phrase.split()))
    for phrase in _NO_VALUE_PHRASES.split(",")
    for joint in (" ", "_", "-", "")
    for form in ("{}", "{}.", "({})", "[{}]", "<{}>")
) | {"-", "--", "---", "–", "—", "?", "??", "???"}
"""Upper-case words that people write for a blank."""


def is_blank(cell: object) -> bool:
    if cell is None:
        return True
    if isinstance(cell, str):
        return not cell.strip()
    if isinstance(cell, _FLOATS):
        return math.isnan(cell)
    if isinstance(cell, np.datetime64):
        return bool(np.isnat(cell))
    return cell is pd.NA or cell is pd.NaT


def is_number(cell: object) -> bool:
    return isinstance(cell, NUMBER_TYPES) and not isinstance(cell, bool)


def _check_filled(cell: object, needed: str) -> None:
    if isinstance(cell, CellError):
        raise cell.fault()
    if is_blank(cell):
        raise InputError(f"it is blank, and {needed} is needed.")


def split_unit(text: str) -> tuple[str, str | None]:
    """Split "870 psi" into the numeral and the unit's text."""
    match = _NUMBER_THEN_UNIT.fullmatch(text.strip())
    if match and numerals.readings(text) == (None, None):
        return match[1], match[2]
    return text, None


def to_number(cell: object, unit: str | None = None, decimal: str | None = None) -> float:
    """Read a finite number. If it is wanted in a `unit`, text may give it in another.

    Without `decimal`, "1.234" has a decimal point and "1,234" is refused as ambiguous.

    >>> round(to_number("24 in", "mm"), 6)
    609.6
    """
    _check_filled(cell, "a number")
    if isinstance(cell, datetime.date | datetime.time):
        raise InputError(f"it is the date {to_text(cell)}. Format the cell as General, and type a number.")
    number = None
    if isinstance(cell, str) and unit and units.converts(unit, "m") and (station := split_station(cell)):
        number = units.convert(*station, unit)
    elif isinstance(cell, str):
        numeral, written_unit = split_unit(cell) if unit else (cell, None)
        number = numerals.parse(numeral, decimal)
        if number is not None and unit and written_unit:
            number = units.convert(number, written_unit, unit)
    elif isinstance(cell, NUMBER_TYPES) and not isinstance(cell, bool):
        number = float(cell)
    if number is None or not math.isfinite(number):
        raise InputError(f"{to_text(cell)!r} is not a number. Type a number{f' in {unit}' if unit else ''}.")
    return number


def to_integer(cell: object) -> int:
    number = to_number(cell)
    if not number.is_integer():
        raise InputError(f"{number:g} is not a whole number.")
    return int(number)


def is_flag(cell: object) -> bool:
    return not isinstance(cell, CellError) and to_text(cell).lower() in _FLAGS


def to_flag(cell: object) -> bool:
    _check_filled(cell, "yes or no")
    flag = _FLAGS.get(to_text(cell).lower())
    if flag is None:
        raise InputError(f"{to_text(cell)!r} is not yes or no. Use yes/no, Y/N, 1/0 or TRUE/FALSE.")
    return flag


def to_text(cell: object) -> str:
    """Read a cell as the text that it shows: the report number 20020037.0 is "20020037"."""
    _check_filled(cell, "text")
    if isinstance(cell, _FLOATS):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return str(cell).strip()
