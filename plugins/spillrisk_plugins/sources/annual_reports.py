"""The miles in liquid operators' annual reports: one sheet a year to 2009, and several parts from 2010."""

from typing import Any

import numpy as np
import pandas as pd

from spillrisk import units
from spillrisk.arrays import Array
from spillrisk.hookspecs import Source
from spillrisk.tables.raw import RawTable, Texts
from spillrisk.tables.splits import pair_splits
from spillrisk_plugins.sources import vocabulary
from spillrisk_plugins.sources.form import Columns, Form, first_given, no_zeros
from spillrisk_plugins.sources.mileage import Split, stacked

_SAME_PIPE = "phmsa-liquid-annual"
_REPORT = ("REPORT_YEAR", "OPERATOR_ID", "PARTA5COMMODITY")
_ROUNDING_MILES = 1e-3
_GASES = {"natural gas": r"^NATURAL GAS$", "other": r"^(SYNTHETIC|HYDROGEN|PROPANE|LANDFILL|OTHER) GAS"}


def _diameter(shore: str, inches: float) -> dict[str, object]:
    return {"onshore": shore == "ON", "diameter_mm": round(units.convert(inches, "in", "mm"), 6)}


_DECADES: Split = {
    "PARTIUNKWN|PARTIPRE20UNK": {"install_decade": None},
    "PARTIPRE20": {"install_decade": 1910},
    **{f"PARTI{year}{(year + 9) % 100:02}": {"install_decade": year} for year in range(1920, 2040, 10)},
}
_SIZES_IN = {"4LESS": 4, **{str(size): size for size in range(6, 58, 2)}, "58OVER": 58}
_DIAMETERS: Split = {
    f"PARTH{shore}{size}": _diameter(shore, inches)
    for shore in ("ON", "OFF")
    for size, inches in (*_SIZES_IN.items(), ("_OTHER_PIPE_MILE_TOTAL", np.nan))
}
_SHORES: Split = {"PARTDONTOTAL": {"onshore": True}, "PARTDOFFTOTAL": {"onshore": False}}

# The older form numbers its boxes. The first decade is "before 1920 or unknown", the last size "over 36".
_DECADES_2004: Split = {
    f"DINSTM_{box}": {"install_decade": 1900 + 10 * box if box > 1 else None} for box in range(1, 11)
}
_DIAMETERS_2004: Split = {
    f"ST{shore}M_{box}": _diameter(shore, 2 + 2 * box) for shore in ("ON", "OFF") for box in range(1, 19)
}


def _reports(form: Form, year: str, commodity: str, operator: str) -> Columns:
    # Part H of the gas transmission report has the same headers, and only its commodities tell.
    gas = form.words(commodity, _GASES, None)
    is_gas = bool(pd.notna(gas).any())
    return {
        "year": form.numbers(year, whole=True),
        "system": form.all_rows("gas transmission" if is_gas else "liquid"),
        "commodity": form.words(commodity, _GASES if is_gas else vocabulary.ANNUAL_COMMODITIES),
        "state": form.raw.mapped("STATE_NAME", vocabulary.state_code),
        "operator": form.raw.texts(operator),
        "operator_id": form.operator_id("OPERATOR_ID"),
    }


def _miles(form: Form, split: Split) -> Array:
    miles: Array = np.nansum([form.numbers(header) for header in split], axis=0)
    return miles


def _with_rest(form: Form, split: Split, shared: Columns, total: Array) -> Columns:
    """Stack a split, and add the miles of a report's total that it does not cover."""
    rows = stacked(form, split, shared, whole=False)
    rest = total - _miles(form, split)
    at = np.flatnonzero(rest > _ROUNDING_MILES)
    more = {name: values[at] for name, values in shared.items()}
    more |= {"length_km": units.convert(rest[at], "mi", "km"), "row": np.asarray(form.raw.rows, np.int64)[at]}
    blank = {name: np.full(len(at), np.nan if rows[name].dtype == float else None) for name in rows}
    return {name: np.concatenate([rows[name], more.get(name, blank[name])]) for name in rows}


def _part(raw: RawTable, split: Split, *totals: str) -> Columns:
    form = Form(raw)
    shared = _reports(form, "REPORT_YEAR", "PARTA5COMMODITY", "PARTA2NAMEOFCOMP")
    return _with_rest(form, split, shared, _miles(form, {total: {} for total in totals}))


def _from_2004(raw: RawTable) -> Columns:
    form = Form(raw)
    shared = _reports(form, "YR", "SYSTEM_TYPE", "NAME")
    total = first_given(no_zeros(form.numbers("DINSTMT")), _miles(form, _DECADES_2004))
    decades = pd.DataFrame(_with_rest(form, _DECADES_2004, shared, total))
    diameters = pd.DataFrame(stacked(form, _DIAMETERS_2004, shared, whole=False))
    paired = pair_splits(decades, diameters.astype({"onshore": "boolean"}))
    return {
        str(name): column.to_numpy() if column.dtype.kind in "fi" else _objects(column)
        for name, column in paired.items()
    }


def _objects(column: "pd.Series[Any]") -> Texts:
    return np.where(column.notna(), column.astype(object), np.array(None))


def _no_miles(raw: RawTable) -> Columns:
    return {"year": np.zeros(0), "length_km": np.zeros(0), "row": np.zeros(0, np.int64)}


SOURCES = (
    Source(
        "phmsa-liquid-annual-decades",
        "PHMSA hazardous liquid annual reports, Part I: miles by decade, state and operator",
        "exposure",
        (*_REPORT, "STATE_NAME", "PARTI195059"),
        ("PARTA2NAMEOFCOMP", "PARTITOTAL", *_DECADES),
        lambda raw: _part(raw, _DECADES, "PARTITOTAL"),
        same_pipe=_SAME_PIPE,
    ),
    Source(
        "phmsa-liquid-annual-diameters",
        "PHMSA hazardous liquid annual reports, Part H: miles by diameter, state and operator",
        "exposure",
        (*_REPORT, "STATE_NAME", "PARTHON4LESS"),
        ("PARTA2NAMEOFCOMP", "PARTHONTOTAL", "PARTHOFFTOTAL", *_DIAMETERS),
        lambda raw: _part(raw, _DIAMETERS, "PARTHONTOTAL", "PARTHOFFTOTAL"),
        same_pipe=_SAME_PIPE,
    ),
    Source(
        "phmsa-liquid-annual-totals",
        "PHMSA hazardous liquid annual reports, Parts A to E: miles onshore and offshore, by operator",
        "exposure",
        (*_REPORT, "PARTDTOTALMILES", "PARTDONTOTAL"),
        ("PARTA2NAMEOFCOMP", *_SHORES),
        lambda raw: _part(raw, _SHORES, "PARTDTOTALMILES"),
        same_pipe=_SAME_PIPE,
    ),
    Source(
        "phmsa-liquid-annual-other-parts",
        "PHMSA hazardous liquid annual reports: a part with no miles of its own",
        "exposure",
        ("REPORT_YEAR", "OPERATOR_ID", "|".join(f"PART{letter}*" for letter in "FGJKLMNOPQ")),
        (),
        _no_miles,
        same_pipe=_SAME_PIPE,
    ),
    Source(
        "phmsa-liquid-annual-2004",
        "PHMSA hazardous liquid annual reports, 2004 to 2009: miles by decade, diameter and operator",
        "exposure",
        ("YR", "OPERATOR_ID", "SYSTEM_TYPE", "DINSTMT"),
        ("NAME", *_DECADES_2004, *_DIAMETERS_2004),
        _from_2004,
        same_pipe=_SAME_PIPE,
    ),
)
