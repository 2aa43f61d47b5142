"""The rule by which the United States asked for reports of liquid spills until 2002."""

import numpy as np
import pandas as pd

from spillrisk import notes, units
from spillrisk_templates.common.record.weights import MOVES_THE_ANSWER

_CHANGED = 2002
_SIZE_M3 = 50 * units.BARREL_M3
_COST_USD = 50_000


def reportable(incidents: pd.DataFrame, sizes_m3: "pd.Series[float]") -> "pd.Series[bool]":
    harmful = (
        (incidents[["fatalities", "injuries"]] > 0).any(axis=1)
        | incidents[["ignited", "exploded"]].fillna(False).any(axis=1)
        | (incidents["cost_usd"] > _COST_USD)
    )
    return harmful | pd.Series(units.at_least(np.asarray(sizes_m3, float), _SIZE_M3), incidents.index)


def misses(size_m3: float) -> bool:
    """Tell whether a spill of this size could go unreported."""
    return not units.at_least(np.array(size_m3), _SIZE_M3)


def warn_of_missed(first_year: float, smallest_m3: float, remedy: str) -> None:
    if first_year < _CHANGED and misses(smallest_m3):
        notes.warn(
            "Before 2002 the United States asked for no report of most spills under 50 bbl (7.95 m3). If "
            f"these are its reports, the rates of smaller sizes are too low: start in 2002, or {remedy}.",
            MOVES_THE_ANSWER,
        )
