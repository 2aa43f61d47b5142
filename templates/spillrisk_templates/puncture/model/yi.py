"""The hole-size curves that Yi, Martynov and Mahgerefteh (2023) published, in mm."""

import numpy as np
import pandas as pd

from spillrisk.arrays import Array
from spillrisk_plugins import sizes

LOGNORMALS = {"natural gas": (3.812, 1.422), "crude oil": (2.984, 0.801), "CO2": (2.927, 0.593)}
"""mu and sigma, from Tables 3 to 5."""
_HOLES = {"natural gas": 1072, "crude oil": 816, "CO2": 18}
_NOTES = {
    "natural gas": "Table 3. Recommended there, though its Kolmogorov-Smirnov test rejects it.",
    "crude oil": "Table 4.",
    "CO2": "Table 5: bootstrap means. 95% limits: mu 2.659 to 3.227, sigma 0.354 to 0.791.",
}
_WEIBULLS = (
    ("natural gas", "weibull(shape=0.562, scale=99.475)", "Table 3. Rejected by its test."),
    (
        "CO2",
        "weibull(shape=1.559, scale=26.217)",
        "Table 5: bootstrap means. 95% limits: shape 1.171 to 2.247, scale 17.808 to 36.976.",
    ),
)


def exceed(commodity: str, diameter_mm: Array) -> Array:
    """Return the published chance of a hole over each diameter, or NaN if none was published."""
    if commodity not in LOGNORMALS:
        return np.full(len(diameter_mm), np.nan)
    return sizes.parse_model(_text(commodity)).sf(diameter_mm)


def table() -> pd.DataFrame:
    rows = [(commodity, _text(commodity), note) for commodity, note in _NOTES.items()]
    models = pd.DataFrame([*rows, *_WEIBULLS], columns=["commodity", "model", "note"])
    return models.assign(holes=models["commodity"].map(_HOLES))


def _text(commodity: str) -> str:
    mu, sigma = LOGNORMALS[commodity]
    return f"lognormal(mu={mu}, sigma={sigma})"
