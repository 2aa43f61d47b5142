"""The short, explicit table of units.

A barrel is 42 US gallons; general unit libraries mean 31.5 by it, which is why none is used.
"""

import re
from functools import lru_cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from spillrisk.errors import InputError, not_a_choice

BARREL_M3 = 0.158987294928
MILE_KM = 1.609344
_CUBIC_FOOT_M3 = 0.028316846592
_PSI_MPA = 0.006894757293168361

# Per dimension: the size of each unit, then its other spellings.
_TABLE: dict[str, dict[str, tuple[float, str]]] = {
    "volume": {
        "m3": (1.0, "cubic metre,cubic meter,cu m"),
        "L": (1e-3, "litre,liter"),
        "gal": (BARREL_M3 / 42, "gallon,us gal,us gallon"),
        "bbl": (BARREL_M3, "barrel"),
        "thousand bbl": (BARREL_M3 * 1e3, "thousand barrel"),
        "million bbl": (BARREL_M3 * 1e6, "million barrel,mmbbl"),
    },
    "gas volume": {
        "gas m3": (1.0, "sm3"),
        "103m3": (1e3, "e3m3,10^3m3,10^3 m3"),
        "scf": (_CUBIC_FOOT_M3, ""),
        "mcf": (_CUBIC_FOOT_M3 * 1e3, "mscf"),
    },
    "length": {
        "mm": (1e-3, "millimetre,millimeter"),
        "cm": (1e-2, "centimetre,centimeter"),
        "m": (1.0, "metre,meter"),
        "km": (1e3, "kilometre,kilometer"),
        "in": (0.0254, 'inch,inches,"'),
        "ft": (0.3048, "foot,feet"),
        "mi": (MILE_KM * 1e3, "mile"),
    },
    "pressure": {
        "kPa": (1e-3, "kpag"),
        "MPa": (1.0, "mpag"),
        "bar": (0.1, "barg"),
        "psi": (_PSI_MPA, "psig"),
    },
    "heat flux": {
        "kW/m2": (1.0, ""),
        "W/m2": (1e-3, ""),
        "Btu/h/ft2": (3.15459074506e-3, "btu/hr/ft2"),
    },
    "angle": {"deg": (1.0, "degree,°"), "rad": (180 / np.pi, "radian")},
    "time": {"year": (1.0, "yr"), "month": (1 / 12, ""), "day": (1 / 365.25, "")},
    "exposure": {
        "km-year": (1.0, ""),
        "mile-year": (MILE_KM, "mi-year"),
    },
    "rate": {
        "per km-year": (1.0, "/km-year,/km/year"),
        "per mile-year": (1 / MILE_KM, "/mile-year,/mile/year"),
        "per 1000 km-year": (1e-3, ""),
        "per 1000 mile-year": (1e-3 / MILE_KM, ""),
    },
}
_DIMENSION = {unit: dimension for dimension, units in _TABLE.items() for unit in units}
_SPELLINGS = {
    spelling.lower().replace("-year", " year"): unit
    for units in _TABLE.values()
    for unit, (_, others) in units.items()
    for spelling in (unit, *filter(None, others.split(",")))
}
# Longest first, so that `_per_km_year` is not taken for something shorter.
_NAME_ENDINGS = {
    "_per_km_year": "per km-year",
    "_kw_m2": "kW/m2",
    "_mpa": "MPa",
    "_million_bbl": "million bbl",
    "_bbl": "bbl",
    "_deg": "deg",
    "_m3": "m3",
    "_mm": "mm",
    "_km": "km",
    "_m": "m",
}
SAME_SIZE = 1e-9
"""Sizes this close, relatively, are one. Conversions err by about 1e-15, and no report is this exact."""

Amount = TypeVar("Amount", float, NDArray[np.float64])


def find(text: str) -> str | None:
    """Return the table's name for a unit as a person wrote it, or None."""
    plain = re.sub(r"[\s_]+", " ", text.lower().translate(str.maketrans("²³", "23"))).strip(" .")
    plain = plain.replace("m^", "m").replace("-year", " year").replace("-yr", " year")
    if plain.removesuffix("s") == "mbbl":
        raise InputError(
            f"{text!r} means a thousand barrels to some and a million to others. "
            "Write 'thousand bbl' or 'million bbl'."
        )
    return _SPELLINGS.get(plain) or _SPELLINGS.get(plain.removesuffix("s"))


def dimension(unit: str) -> str:
    return _DIMENSION[unit]


def like(unit: str) -> list[str]:
    """List the units that convert to `unit`."""
    return list(_TABLE[dimension(unit)])


def of_name(name: str) -> str | None:
    """Return the unit that ends an argument's or column's name: `diameter_mm` is in mm."""
    return next((unit for ending, unit in _NAME_ENDINGS.items() if name.endswith(ending)), None)


def without_ending(name: str) -> str:
    """Return a name without the unit that ends it."""
    return next((name.removesuffix(ending) for ending in _NAME_ENDINGS if name.endswith(ending)), name)


@lru_cache(maxsize=256)
def factor(unit: str, to: str) -> float:
    """Return how many of `to` make one `unit`."""
    target = find(to)
    if target is None:
        raise not_a_choice("unit", to, _DIMENSION)
    sizes = _TABLE[dimension(target)]
    source = find(unit)
    if source is None:
        raise not_a_choice("unit", unit, sizes)
    if source not in sizes:
        raise InputError(f"{unit!r} is not a unit of {dimension(target)}. Use one of: {', '.join(sizes)}.")
    return sizes[source][0] / sizes[target][0]


def convert(amount: Amount, unit: str, to: str) -> Amount:
    """Convert between units of one dimension.

    >>> round(convert(42.0, "gallons", "bbl"), 12)
    1.0
    """
    return amount * factor(unit, to)


def at_least(sizes: NDArray[np.float64], threshold: float) -> NDArray[np.bool_]:
    """Compare so that a spill of exactly 50 bbl is at least 50 bbl after any conversion."""
    return sizes >= threshold - abs(threshold) * SAME_SIZE
