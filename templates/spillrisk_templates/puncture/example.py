"""A simulated sample, since the holes that Yi et al. (2023) fitted are not in their paper."""

import numpy as np
import pandas as pd

from spillrisk.study.alternatives import alternatives_table
from spillrisk.study.spec import Example
from spillrisk_templates.common import fits
from spillrisk_templates.puncture.model.yi import LOGNORMALS

SIMULATED = "simulated"
"""How the id of every example row starts."""
_HOLES = {"natural gas": 150, "crude oil": 110, "CO2": 18}


def example(own_tables: frozenset[str]) -> Example:
    if "incidents" in own_tables:
        return Example(fits.installed_families())
    alternatives = alternatives_table(
        ("Weibull", "family", "weibull"), ("Yi's percentile limits", "bootstrap", "percentile")
    )
    settings = {"family": "lognormal", **fits.installed_families()}
    return Example(settings, {"alternatives": alternatives, "incidents": _simulated()})


def _simulated() -> pd.DataFrame:
    """Draw round holes from the published lognormals."""
    random = np.random.default_rng(1)
    drawn = [random.lognormal(*LOGNORMALS[name], count) for name, count in _HOLES.items()]
    diameters = np.concatenate(drawn).round(1)
    return pd.DataFrame(
        {
            "id": [f"{SIMULATED} {number + 1}" for number in range(len(diameters))],
            "date": None,
            "commodity": np.repeat(list(_HOLES), list(_HOLES.values())),
            "hole_length_mm": diameters,
            "hole_width_mm": diameters,
        }
    )
