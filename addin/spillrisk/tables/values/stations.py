"""Survey stations: 12+50 is 1,250 ft, and 1+250 is 1,250 m."""

import re

from spillrisk import units
from spillrisk.errors import InputError

_STATION = re.compile(
    r"(?:(?:station|sta|ch|kp|km|pk)\.?\s*)?(-?\d+) ?\+ ?(\d{2,3})([.,]\d+)?\s*(ft|m)?", re.I
)
_USUAL_UNITS = {2: "ft", 3: "m"}


def split_station(text: str, stated: str | None = None) -> tuple[float, str] | None:
    """Return the distance and its unit, or None if the text is no station.

    `stated` is the unit that the user gave for the whole column.

    >>> split_station("12+50"), split_station("1+250.5"), split_station("12+50", "m")
    ((1250.0, 'ft'), (1250.5, 'm'), (1250.0, 'm'))
    """
    match = _STATION.fullmatch(text.strip()) if "+" in text else None
    if match is None:
        return None
    whole, rest, fraction, own = match.groups()
    unit = units.find(own or stated or "") or _USUAL_UNITS[len(rest)]
    if unit == "km" and len(rest) == 3:
        unit = "m"
    if unit not in _USUAL_UNITS.values():
        raise InputError(f"the station {text!r} cannot be in {unit}. Write it like '12+50 ft' or '1+250 m'.")
    return float(whole + rest + (fraction or "").replace(",", ".")), unit
