"""The national mileage tables."""

from collections.abc import Mapping

import numpy as np

from spillrisk import notes, units
from spillrisk.hookspecs import Source
from spillrisk.tables.raw import RawTable
from spillrisk.tables.schema import ALL
from spillrisk_plugins.sources.form import Columns, Form

_TOTAL = "PIPE TOTAL"
_NUMBERS = ("install_decade", "diameter_mm")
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


def stacked(form: Form, split: Split, shared: Columns, *, whole: bool) -> Columns:
    """Make a row of each cell that holds some miles."""
    miles = np.column_stack([form.numbers(header, whole=whole) for header in split])
    row, column = np.nonzero(np.nan_to_num(miles))
    kinds = list(split.values())
    return {
        **{name: values[row] for name, values in shared.items()},
        **{
            name: np.array([kind[name] for kind in kinds], dtype=float if name in _NUMBERS else object)[
                column
            ]
            for name in kinds[0]
        },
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
            f"{parts[at]:,.0f}. Check that none of them is blank or missing.",
            2,
        )
    shared = {"year": form.numbers("YEAR", whole=True), "system": form.all_rows("liquid")}
    return stacked(form, split, shared, whole=True)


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
)
