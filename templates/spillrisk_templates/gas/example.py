"""Lam's line (2015, section 4.3), on a route and among buildings that are our own illustration."""

import numpy as np
import pandas as pd

from spillrisk.study.alternatives import alternatives_table
from spillrisk.study.spec import Example
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.risk.building_types import ALL_TYPES

LAM_LINE = {"pressure_mpa": 6.0, "diameter_mm": 609.6, "rupture_rate": 2.5e-5}
_LAM_FILTERS = {"onshore": "yes", "line_kind": "transmission system", "item": "pipe"}

_ROUTE = np.array([[0.0, 0], [700, 180], [1500, 120], [2200, 480]])
# The first and last chainage of each street, and its offset. The houses are 40 m apart.
_STREETS = (
    (380, 620, -125),
    (380, 620, -175),
    (780, 1020, 165),
    (780, 1020, 215),
    (1300, 1460, -150),
    (1700, 2020, -230),
)
_SITES = (
    ("School", "school", 1400, 110),
    ("School playground", "playground", 1480, 190),
    ("Meeting hall", "meeting hall", 900, -145),
    ("Park playground", "playground", 520, 155),
)
_CRITERIA = pd.DataFrame([{"criterion": "Dutch guide value", "from_n": 10, "frequency": 1e-4, "slope": 2}])
_ALTERNATIVES = alternatives_table(
    ("Pressure 30% lower", "pressure_factor", "0.7"),
    ("Set-back of 145 m", "setback_m", "145"),
    ("External corrosion halved", "factor_cause", "external corrosion"),
    ("External corrosion halved", "cause_factor", "0.5"),
)
_FOR_EFFECTS = alternatives_table(
    ("Set-back of 145 m", "setback_m", "145"), ("Frequencies halved", "rate_factor", "0.5")
)


def example(own_tables: frozenset[str]) -> Example:
    settings: dict[str, object] = {**LAM_LINE, **_LAM_FILTERS}
    tables = {"building_types": ALL_TYPES, "criteria": _CRITERIA, "alternatives": _ALTERNATIVES}
    if {"incidents", "exposure"} <= own_tables:
        settings["rupture_rate"] = None
    if "effects" in own_tables:
        tables["alternatives"] = _FOR_EFFECTS
    if "route" not in own_tables:
        tables |= {"route": pd.DataFrame(_ROUTE, columns=["x_m", "y_m"]), "receptors": _receptors()}
    return Example(settings, tables)


def _receptors() -> pd.DataFrame:
    places = [
        (chainage, offset) for first, last, offset in _STREETS for chainage in range(first, last + 1, 40)
    ]
    houses = [(f"House {number}", "house", *place) for number, place in enumerate(places, 1)]
    table = pd.DataFrame([*_SITES, *houses], columns=["name", "type", "chainage", "offset"])
    x, y = Route(_ROUTE).at(table["chainage"].to_numpy(), table["offset"].to_numpy()).round().T
    return table[["name", "type"]].assign(x_m=x, y_m=y)
