"""The short, explicit table of units. One of them divided by another is a unit too: bbl/day, kg/m3.

A barrel is 42 US gallons; general unit libraries mean 31.5 by it, which is why none is used.
"""

import re
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from spillrisk.errors import InputError, not_a_choice

BARREL_M3 = 0.158987294928
MILE_KM = 1.609344
_CUBIC_FOOT_M3 = 0.028316846592
_YEAR_S = 365.25 * 86_400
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
        "mmcf": (_CUBIC_FOOT_M3 * 1e6, "mmscf"),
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
    "time": {
        "year": (_YEAR_S, "yr"),
        "month": (_YEAR_S / 12, ""),
        "week": (7 * 86_400.0, ""),
        "day": (86_400.0, "d"),
        "h": (3600.0, "hr,hour"),
        "min": (60.0, "minute"),
        "s": (1.0, "sec,second"),
    },
    "area": {
        "m2": (1.0, "sq m,square metre,square meter"),
        "mm2": (1e-6, ""),
        "km2": (1e6, "sq km,square kilometre,square kilometer"),
        "ha": (1e4, "hectare"),
        "in2": (0.0254**2, "sq in"),
        "ft2": (0.3048**2, "sq ft,square foot,square feet"),
        "acre": (43_560 * 0.3048**2, ""),
        "mi2": ((MILE_KM * 1e3) ** 2, "sq mi,square mile"),
    },
    "mass": {
        "kg": (1.0, "kilogram"),
        "g": (1e-3, "gram"),
        "tonne": (1e3, "t,metric ton"),
        "lb": (0.45359237, "lbm,pound"),
    },
    "temperature": {
        "°C": (1.0, "c,degc,deg c,degree c,degrees c,celsius,degrees celsius"),
        "K": (1.0, "kelvin"),
        "°F": (5 / 9, "f,degf,deg f,degree f,degrees f,fahrenheit,degrees fahrenheit"),
    },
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
_ZERO_KELVIN = {"°C": -273.15, "K": 0.0, "°F": -459.67}
# Under a stroke only: alone, ft3 may be liquid or gas.
_DIVISORS = {"ft3": ("volume", _CUBIC_FOOT_M3), "cm3": ("volume", 1e-6)}
_ABBREVIATIONS = {
    "bpd": "bbl/day",
    "bopd": "bbl/day",
    "bph": "bbl/h",
    "gpm": "gal/min",
    "mph": "mi/h",
    "mmscfd": "mmcf/day",
}
# The names and the usual units of the common quotients, for messages.
_QUOTIENTS = {
    "volume per time": ("flow", "m3/h,m3/s,m3/day,L/s,bbl/h,bbl/day,gal/min"),
    "mass per time": ("mass flow", "kg/s,kg/h,tonne/h,tonne/day,lb/s,lb/h"),
    "mass per volume": ("density", "kg/m3,kg/L,g/cm3,lb/ft3,lb/gal"),
    "length per time": ("speed", "m/s,km/h,ft/s,mi/h"),
}
_DIMENSION = {unit: dimension for dimension, units in _TABLE.items() for unit in units}
_SPELLINGS = {
    spelling.lower().replace("-year", " year"): unit
    for units in _TABLE.values()
    for unit, (_, others) in units.items()
    for spelling in (unit, *filter(None, others.split(",")))
}
# How a name ends. These come first, longest first, so that `_per_km_year` is not taken for less.
_NAME_ENDINGS = {
    "_per_km_year": "per km-year",
    "_kw_m2": "kW/m2",
    "_million_bbl": "million bbl",
}
_NAME_WORDS = {
    **{word: word for word in ("m3", "bbl", "mm", "m", "km", "m2", "km2", "kg", "deg", "s", "min", "h")},
    **{"mpa": "MPa", "kpa": "kPa", "c": "°C"},
}
_ONLY_AS_DIVISOR = ("day", "year")
_NEVER_DIVIDED = ("s", "min", "h", "c")
"""`depth_min_m` is a least depth in metres."""
_FOREIGN_WORDS = ("usd", "pa", "mol", "kmol", "j", "kj", "mj", "w", "kw", "mw", "kn", "g", "mg", "lb")
"""`price_usd_m3` is no volume."""
_NAMES_WITHOUT_UNIT = ("kruskal_h",)
SAME_SIZE = 1e-9
"""Sizes this close, relatively, are one. Conversions err by about 1e-15, and no report is this exact."""

Amount = TypeVar("Amount", float, NDArray[np.float64])


class _Unit(NamedTuple):
    name: str
    dimension: str
    size: float


def _simple(text: str) -> _Unit | None:
    name = _SPELLINGS.get(text) or (_SPELLINGS.get(text[:-1]) if text.endswith("s") else None)
    return _Unit(name, _DIMENSION[name], _TABLE[_DIMENSION[name]][name][0]) if name else None


def _quotient(text: str) -> _Unit | None:
    parts = [part.strip() for part in re.split(r"/|\bper\b", text)]
    if len(parts) != 2:
        return None
    below = _Unit(parts[1], *_DIVISORS[parts[1]]) if parts[1] in _DIVISORS else _simple(parts[1])
    if below and not parts[0]:
        return _Unit(f"per {below.name}", f"number per {below.dimension}", 1 / below.size)
    above = _parse(parts[0])
    if not above or not below or "temperature" in (above.dimension, below.dimension):
        return None
    kind = f"{above.dimension} per {below.dimension}"
    return _Unit(f"{above.name}/{below.name}", _QUOTIENTS.get(kind, (kind,))[0], above.size / below.size)


@lru_cache(maxsize=4096)
def _parse(text: str) -> _Unit | None:
    plain = re.sub(r"[\s_]+", " ", text.lower().translate(str.maketrans("²³º", "23°")))
    plain = plain.strip().removesuffix("(s)").strip(" .")
    plain = re.sub(r"(?<=[a-z])\^", "", plain).replace("-year", " year").replace("-yr", " year")
    if plain.removesuffix("s") == "mbbl":
        raise InputError(
            f"{text!r} means a thousand barrels to some and a million to others. "
            "Write 'thousand bbl' or 'million bbl'."
        )
    return _simple(plain.replace("° ", "°")) or _quotient(_ABBREVIATIONS.get(plain, plain))


def _known(unit: str) -> _Unit:
    if (parsed := _parse(unit)) is None:
        raise not_a_choice("unit", unit, _DIMENSION)
    return parsed


def find(text: str) -> str | None:
    """Return the table's name for a unit as a person wrote it, or None.

    >>> find("Barrels per day"), find("kg/m³")
    ('bbl/day', 'kg/m3')
    """
    return parsed.name if (parsed := _parse(text)) else None


def dimension(unit: str) -> str:
    return _known(unit).dimension


def like(unit: str) -> list[str]:
    """List the units that convert to `unit`; for a quotient, the usual ones."""
    known = _known(unit)
    if known.dimension in _TABLE:
        return list(_TABLE[known.dimension])
    return dict(_QUOTIENTS.values()).get(known.dimension, known.name).split(",")


def converts(text: str | None, to: str) -> bool:
    """Tell whether the text is a unit of the same dimension as `to`."""
    parsed = _parse(text) if text else None
    return parsed is not None and parsed.dimension == dimension(to)


@lru_cache(maxsize=1024)
def _ending(name: str) -> tuple[str, str | None]:
    """Split a name into its subject and its unit."""
    for ending, unit in _NAME_ENDINGS.items():
        if name.endswith(ending):
            return name.removesuffix(ending), unit
    *words, last = name.split("_")
    below = _NAME_WORDS.get(last)
    if not words or name in _NAMES_WITHOUT_UNIT or not (below or last in _ONLY_AS_DIVISOR):
        return name, None
    says_per = words[-1] == "per"
    words = words[:-1] if says_per else words
    before = words[-1] if words else ""
    if before in _FOREIGN_WORDS and (says_per or len(words) > 1):
        return name, None
    # `km_year` is a product, and `m3_day` a quotient.
    if before in _NAME_WORDS and before not in _NEVER_DIVIDED and (says_per or last != "year"):
        above = _NAME_WORDS[before]
        if below is None or not converts(above, below) or says_per:
            return "_".join(words[:-1]) or name, find(f"{above}/{below or last}")
    if says_per:
        return name, find(f"per {below}") if below else None
    return ("_".join(words), below) if below else (name, None)


def of_name(name: str) -> str | None:
    """Return the unit that ends the name of an argument, a column or a setting.

    >>> [of_name(name) for name in ("diameter_mm", "density_kg_m3", "flow_m3_h", "price_usd_m3")]
    ['mm', 'kg/m3', 'm3/h', None]
    """
    return _ending(name)[1]


def without_ending(name: str) -> str:
    """Return a name without the unit that ends it."""
    return _ending(name)[0]


def _pair(unit: str, to: str) -> tuple[_Unit, _Unit]:
    source, target = _parse(unit), _known(to)
    if source is None:
        raise not_a_choice("unit", unit, like(to))
    if (source.dimension, target.dimension) == ("mass", "volume"):
        raise InputError(
            f"{unit!r} is not known as a volume. A mass is not a unit of volume: divide it by the density, "
            f"and use one of: {', '.join(like(to))}."
        )
    if source.dimension != target.dimension:
        raise InputError(f"{unit!r} is not a unit of {target.dimension}. Use one of: {', '.join(like(to))}.")
    return source, target


@lru_cache(maxsize=256)
def factor(unit: str, to: str) -> float:
    """Return how many of `to` make one `unit`. For temperatures, that holds for differences only."""
    source, target = _pair(unit, to)
    return source.size / target.size


def convert(amount: Amount, unit: str, to: str) -> Amount:
    """Convert between units of one dimension.

    >>> round(convert(42.0, "gallons", "bbl"), 12), round(convert(212.0, "F", "C"), 12)
    (1.0, 100.0)
    """
    source, target = _pair(unit, to)
    if source.dimension == "temperature" and source != target:
        return (amount - _ZERO_KELVIN[source.name]) * factor(unit, to) + _ZERO_KELVIN[target.name]
    return amount * factor(unit, to)


def at_least(sizes: NDArray[np.float64], threshold: float) -> NDArray[np.bool_]:
    """Compare so that a spill of exactly 50 bbl is at least 50 bbl after any conversion."""
    return sizes >= threshold - abs(threshold) * SAME_SIZE
