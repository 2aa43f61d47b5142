"""Numbers written as text, with a decimal point or comma and any thousands separators."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from spillrisk.arrays import Array
from spillrisk.errors import InputError

_SPACES = "'’ \u00a0\u202f\u2009"


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    fraction = rf"(?:[{decimal}]\d*)?"
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+{fraction}"
    # A number with an exponent has no thousands, so the mark in 1.234E-05 is a decimal one.
    plain = rf"(?:\d+{fraction}|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"[-+]?(?:{grouped}|{plain})", re.ASCII)


_WITH_POINT = _pattern(".", ",")
_WITH_COMMA = _pattern(",", ".")
_PLAIN = re.compile(r"[-\d.]*", re.ASCII)
MAY_BE_GROUPED = re.compile(r",|(?<![\d.])[1-9]\d{0,2}\.\d{3}(?!\d)")
"""Text without this has no decimal comma and no thousands separator."""
_FROM_POINT = str.maketrans("", "", "," + _SPACES)
_FROM_COMMA = str.maketrans(",", ".", "." + _SPACES)


def readings(text: str) -> tuple[float | None, float | None]:
    """Return the value if the decimal mark is a point, and if it is a comma; None where it cannot be.

    >>> readings("1,234"), readings("1,5")
    ((1234.0, 1.234), (None, 1.5))
    """
    if text.isascii() and text.isdigit():
        return float(text), float(text)
    text = text.replace("−", "-").strip().removeprefix("$").strip()
    divisor = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").strip()
    return (
        float(text.translate(_FROM_POINT)) / divisor if _WITH_POINT.fullmatch(text) else None,
        float(text.translate(_FROM_COMMA)) / divisor if _WITH_COMMA.fullmatch(text) else None,
    )


def plain_numbers(values: Sequence[object]) -> Array | None:
    """Convert at once, if all are floats, None, or figures with a decimal point, as most columns are."""
    if not set(map(type, values)) <= {float, str, type(None)}:
        return None
    if not _PLAIN.fullmatch("".join(value for value in values if type(value) is str)):
        return None
    try:
        numbers = np.array(values, dtype=object).astype(np.float64)
    except ValueError:
        return None
    return None if np.isinf(numbers).any() else numbers


def marks_shown(texts: Iterable[str]) -> dict[str, str]:
    """Return the decimal marks ("point", "comma") that the texts prove, each with a text that proves it."""
    shown: dict[str, str] = {}
    for text in texts:
        if "," in text or "." in text:
            point, comma = readings(text)
            if (point is None) != (comma is None):
                shown.setdefault("comma" if point is None else "point", text)
    return shown


def is_ambiguous(text: str) -> bool:
    point, comma = readings(text)
    return point is not None and comma is not None and point != comma


def parse(text: str, decimal: str | None = None) -> float | None:
    """Return the number, or None if the text is not one. `decimal` is "point", "comma" or not known."""
    point, comma = readings(text)
    if decimal:
        return point if decimal == "point" else comma
    if "," in text and is_ambiguous(text):
        raise InputError(f"{text!r} could be {point:g} or {comma:g}. Write it without the comma.")
    return comma if point is None else point
