"""The national mileage tables, and the miles in liquid operators' annual reports."""

from collections.abc import Mapping

import numpy as np

from spillrisk import notes, units
from spillrisk.hookspecs import Source
from spillrisk.tables.raw import RawTable
from spillrisk.tables.schema import ALL
from spillrisk_plugins.sources import vocabulary
from spillrisk_plugins.sources.form import Columns, Form

_TOTAL = "PIPE TOTAL"
_ROUNDING = 0.01

Split = Mapping[str, Mapping[str, object]]
"""For each column of miles, what is known of the pipe in it."""


def _liquid_type(name: str) -> str:
    return f"SYSTEM TYPE: {name}|{name}"


def _transmission(shore: str) -> str:
    """The agency breaks these headers over lines, in the middle of words."""
    return "|".join(f"{shore}{a}SHORE TRANS{b}MISSION" for a in (" ", "") for b in (" ", ""))


_LIQUID: Split = {
    _TOTAL: {"commodity": ALL},
    _liquid_type("CRUDE OIL"): {"commodity": "crude oil"},
    _liquid_type("PETROLEUM / REFINED PRODUCTS"): {"commodity": "refined product"},
    _liquid_type("HVLs"): {"commodity": "HVL"},
    _liquid_type("CO2 OR OTHER"): {"commodity": "CO2"},
    _liquid_type("FUEL GRADE ETHANOL"): {"commodity": "biofuel"},
}
_GAS: Split = {
    _transmission("ON"): {"system": "gas transmission", "onshore": True},
    _transmission("OFF"): {"system": "gas transmission", "onshore": False},
    "ONSHORE GATHERING": {"system": "gas gathering", "onshore": True},
    "OFFSHORE GATHERING": {"system": "gas gathering", "onshore": False},
}
_DECADES: Split = {
    "PARTIUNKWN|PARTIPRE20UNK": {"install_decade": None},
    "PARTIPRE20": {"install_decade": 1910},
    **{f"PARTI{year}{(year + 9) % 100:02}": {"install_decade": year} for year in range(1920, 2040, 10)},
}
_SIZES_IN = {"4LESS": 4, **{str(size): size for size in range(6, 58, 2)}, "58OVER": 58}
_DIAMETERS: Split = {
    f"PARTH{shore}{size}": {"onshore": shore == "ON", "diameter_mm": units.convert(inches, "in", "mm")}
    for shore in ("ON", "OFF")
    for size, inches in (*_SIZES_IN.items(), ("_OTHER_PIPE_MILE_TOTAL", np.nan))
}
_ANNUAL = ("REPORT_YEAR", "OPERATOR_ID", "PARTA5COMMODITY", "STATE_NAME")


def _stacked(form: Form, split: Split, shared: Columns, *, whole: bool) -> Columns:
    """Make a row of each cell that holds some miles."""
    miles = np.column_stack([form.numbers(header, whole=whole) for header in split])
    row, column = np.nonzero(np.nan_to_num(miles))
    kinds = list(split.values())
    return {
        **{name: values[row] for name, values in shared.items()},
        **{name: np.array([kind[name] for kind in kinds], dtype=object)[column] for name in kinds[0]},
        "length_km": units.convert(miles[row, column], "mi", "km"),
        "row": np.asarray(form.raw.rows, dtype=np.int64)[row],
    }


def _national(raw: RawTable, split: Split) -> Columns:
    form = Form(raw)
    total = form.numbers(_TOTAL, whole=True)
    parts = np.nansum([form.numbers(header, whole=True) for header in split if header != _TOTAL], axis=0)
    if (off := np.abs(parts - total) > _ROUNDING * total).any():
        at = int(np.argmax(off))
        notes.warn(
            f"{raw.where(at, _TOTAL)}: it is {total[at]:,.0f} miles, but the other columns add up to "
            f"{parts[at]:,.0f}. Check that none of them is blank or missing."
        )
    shared = {"year": form.numbers("YEAR", whole=True), "system": form.all_rows("liquid")}
    return _stacked(form, split, shared, whole=True)


def _annual(raw: RawTable, split: Split) -> Columns:
    form = Form(raw)
    shared = {
        "year": form.numbers("REPORT_YEAR", whole=True),
        "system": form.all_rows("liquid"),
        "commodity": form.words("PARTA5COMMODITY", vocabulary.COMMODITIES),
        "state": form.raw.mapped("STATE_NAME", vocabulary.state_code),
        "operator": form.raw.texts("PARTA2NAMEOFCOMP"),
        "operator_id": form.identifier("OPERATOR_ID"),
    }
    return _stacked(form, split, shared, whole=False)


SOURCES = (
    Source(
        "phmsa-liquid-mileage",
        "PHMSA hazardous liquid mileage by year and commodity",
        "exposure",
        ("YEAR", _TOTAL, _liquid_type("CRUDE OIL")),
        tuple(_LIQUID),
        lambda raw: _national(raw, _LIQUID),
    ),
    Source(
        "phmsa-gas-mileage",
        "PHMSA gas transmission and gathering mileage by year",
        "exposure",
        ("YEAR", _transmission("ON"), _transmission("OFF")),
        (_TOTAL, *_GAS),
        lambda raw: _national(raw, _GAS),
    ),
    Source(
        "phmsa-liquid-annual-decades",
        "PHMSA hazardous liquid annual reports, Part I: miles by decade, state and operator",
        "exposure",
        (*_ANNUAL, "PARTI195059"),
        ("PARTA2NAMEOFCOMP", *_DECADES),
        lambda raw: _annual(raw, _DECADES),
    ),
    Source(
        "phmsa-liquid-annual-diameters",
        "PHMSA hazardous liquid annual reports, Part H: miles by diameter, state and operator",
        "exposure",
        (*_ANNUAL, "PARTHON4LESS"),
        ("PARTA2NAMEOFCOMP", *_DIAMETERS),
        lambda raw: _annual(raw, _DIAMETERS),
    ),
)
