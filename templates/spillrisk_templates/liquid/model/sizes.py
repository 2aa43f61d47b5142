"""Spill sizes as the user types and reads them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import units


@dataclass(frozen=True)
class Size:
    """A threshold: a spill counts if it is at least this large."""

    value: float
    unit: str

    @property
    def m3(self) -> float:
        return units.convert(self.value, self.unit, "m3")

    @property
    def written(self) -> str:
        return f"{float(f'{self.value:.6g}'):,.15g} {self.unit}"

    @property
    def label(self) -> str:
        """For a legend or a cell."""
        return f"≥ {self.written}" if self.value else "Any size"

    @property
    def words(self) -> str:
        """To follow "a spill" in a sentence."""
        return f"of at least {self.written}" if self.value else "of any size"

    def reached_by(self, sizes_m3: "pd.Series[float]") -> NDArray[np.bool_]:
        """Tell which spills count. One of unknown size reaches only 0."""
        return units.at_least(np.asarray(sizes_m3, dtype=np.float64), self.m3) | (self.value == 0)

    def count_in(self, sizes_m3: "pd.Series[float]") -> int:
        return int(self.reached_by(sizes_m3).sum())


def in_prose(label: str) -> str:
    """Put a `Size.label` into words for a warning."""
    return label.replace("≥", "at least").replace("Any", "any")
