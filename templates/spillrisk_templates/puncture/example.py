"""A simulated sample, since the holes that Yi et al. (2023) fitted are not in their paper."""

import numpy as np
import pandas as pd

from spillrisk.study.spec import Example
from spillrisk_templates.common.decisions import alternatives_table
from spillrisk_templates.puncture.yi import LOGNORMALS

SIMULATED = "simulated"
"""How the id of every example row starts."""
_HOLES = {"natural gas": 150, "crude oil": 110, "CO2": 18}


def example(own_tables: frozenset[str]) -> Example:
    alternatives = alternatives_table(
        ("Weibull", "family", "weibull"), ("Yi's percentile limits", "bootstrap", "percentile")
    )
    incidents = {} if "incidents" in own_tables else {"incidents": _simulated()}
    return Example(tables={"alternatives": alternatives, **incidents})


def _simulated() -> pd.DataFrame:
    """Draw round holes from the published lognormals."""
    random = np.random.default_rng(1)
    diameters = np.concatenate([random.lognormal(*LOGNORMALS[name], n) for name, n in _HOLES.items()]).round(
        1
    )
    return pd.DataFrame(
        {
            "id": [f"{SIMULATED} {number + 1}" for number in range(len(diameters))],
            "date": None,
            "commodity": np.repeat(list(_HOLES), list(_HOLES.values())),
            "hole_length_mm": diameters,
            "hole_width_mm": diameters,
        }
    )
