"""The measured holes of each commodity, and the model fitted to them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError, located
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import sizes
from spillrisk_plugins.sizes.data import FEWEST_SIZES
from spillrisk_templates.common import fits, record
from spillrisk_templates.common.classes import is_over
from spillrisk_templates.puncture.example import SIMULATED

FEWEST_TO_FIT = 5
_DIMENSIONS = ["hole_length_mm", "hole_width_mm"]


@dataclass(frozen=True)
class Holes:
    inputs: Inputs
    commodity: str
    diameters: Array
    """For counting. A round hole has its own, which Yi's equation would put 0.1% higher and over an edge."""
    full_bore: int
    """How many are wider than their pipe."""
    sample: sizes.Sample | None
    fit: sizes.Fit | None
    """Both are None where there are too few holes."""

    @property
    def n(self) -> int:
        return len(self.diameters)

    @property
    def is_small(self) -> bool:
        return bool(self.n < self.inputs["bootstrap_below"])

    @cached_property
    def uncertainty(self) -> sizes.Uncertainty | None:
        if self.fit is None:
            return None
        method, seed = self.inputs["bootstrap"], self.inputs["seed"]
        if method == "percentile" and self.is_small:
            return sizes.uncertainty(self.fit, method, self.inputs["resamples"], seed)
        return sizes.uncertainty(self.fit, method, seed=seed)

    def between(self, low: Array, high: Array) -> sizes.Band:
        """Return the model's chance of each class, or blanks where there is no model."""
        if self.uncertainty is None:
            return sizes.Band(*np.full((3, len(low)), np.nan))
        return self.uncertainty.between(low, high, self.inputs["level"])


def by_commodity(inputs: Inputs) -> list[Holes]:
    """Return each commodity's holes, the most numerous first."""
    measured = _measured(inputs)
    commodities = measured["commodity"].fillna("unknown commodity")
    found = [_fitted(inputs, str(name), rows) for name, rows in measured.groupby(commodities)]
    return sorted(found, key=lambda holes: -holes.n)


def _fitted(inputs: Inputs, commodity: str, rows: pd.DataFrame) -> Holes:
    length, width, bore = (rows[name].to_numpy() for name in (*_DIMENSIONS, "diameter_mm"))
    equivalent = sizes.hole_diameter(length, width).diameter_mm
    diameters = np.where(np.isclose(length, width), length, equivalent)
    full_bore = int(is_over(diameters[bore > 0] / bore[bore > 0], 1).sum())
    if len(diameters) < FEWEST_TO_FIT or len(set(diameters)) < FEWEST_SIZES:
        return Holes(inputs, commodity, diameters, full_bore, None, None)
    sample = sizes.sample_of(equivalent, name=commodity)
    with located(f"{inputs.where('family')}, for {commodity}"):
        return Holes(
            inputs, commodity, diameters, full_bore, sample, fits.chosen_fit(sample, inputs["family"])
        )


def _measured(inputs: Inputs) -> pd.DataFrame:
    incidents = record.filtered(inputs, inputs.tables["incidents"])
    given = incidents[_DIMENSIONS].notna().sum(axis=1)
    usable = (incidents[_DIMENSIONS] > 0).all(axis=1)
    notes.leave_out("incidents", int((given == 0).sum()), "the hole was not measured")
    notes.leave_out("incidents", int((given == 1).sum()), "only one of the hole's dimensions is given")
    notes.leave_out("incidents", int(((given == 2) & ~usable).sum()), "a dimension of the hole is 0")
    measured = incidents[usable]
    if measured.empty:
        raise InputError(
            "No incident that passes the filters has both hole_length_mm and hole_width_mm. Widen the "
            "filters, or add some to the Incidents table. For a round hole, give its diameter in both."
        )
    record.warn_of_repeats(measured)
    simulated = int(measured["id"].str.startswith(SIMULATED, na=False).sum())
    if simulated == len(measured):
        notes.warn(
            "This is the example: its holes are simulated from the curves of Yi et al. (2023), so agreement "
            "with those curves shows nothing. Replace the Incidents table with your own."
        )
    elif simulated:
        notes.warn(f"{simulated:,} of {len(measured):,} holes are the example's simulated ones. Delete them.")
    if len(measured) < len(incidents):
        notes.warn(
            f"Only {len(measured):,} of {len(incidents):,} incidents give a hole's length and width. The "
            "chances describe such holes, not all failures: pinhole leaks are seldom measured."
        )
    return measured
