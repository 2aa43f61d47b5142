"""The measured holes of each commodity, and the model of their sizes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array, Mask
from spillrisk.errors import InputError, located
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import sizes
from spillrisk_plugins.sizes.data import FEWEST_SIZES
from spillrisk_plugins.sizes.limits import RESAMPLES
from spillrisk_plugins.sizes.observed_tail import tail_start
from spillrisk_templates.common import fits, record
from spillrisk_templates.common.classes import Edges, is_over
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
    """None where there are too few holes for a model."""
    fit: sizes.Fit | None
    """None also where the model is the observed sizes."""
    simulated: bool = False
    """Some are the example's."""

    @property
    def n(self) -> int:
        return len(self.diameters)

    @property
    def is_small(self) -> bool:
        return bool(self.n < self.inputs["bootstrap_below"])

    @cached_property
    def model(self) -> sizes.Distribution | None:
        if self.sample is None:
            return None
        return self.fit.model if self.fit else observed_model(self.diameters)

    @cached_property
    def uncertainty(self) -> sizes.Uncertainty | None:
        if self.model is None:
            return None
        source, method, seed = self.fit or self.model, self.inputs["bootstrap"], self.inputs["seed"]
        if method != "percentile":
            return sizes.uncertainty(source, method, seed=seed)
        resamples = self.inputs["resamples"] if self.is_small else RESAMPLES
        with notes.collect() as noted:
            drawn = sizes.uncertainty(source, method, resamples, seed)
        if noted.warnings:  # One caution, however many commodities there are.
            notes.warn(
                "Percentile confidence intervals are too narrow here. Set bootstrap to calibrated.", rank=2
            )
        return drawn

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
    found.sort(key=lambda holes: -holes.n)
    for holes in found:
        check_model(holes, np.array([inputs["large_hole_mm"]]))
    return found


def observed_model(diameters: Array) -> sizes.Distribution:
    """Return the observed sizes, with a fitted tail if they are enough for one."""
    has_tail = tail_start(np.sort(diameters)) is not None
    return sizes.ObservedWithTail(diameters) if has_tail else sizes.Observed(diameters)


def check_model(holes: Holes, diameters_mm: Array) -> None:
    """Block the answer if the record rejects the model's share over any of these diameters."""
    if failure := _failure(holes, diameters_mm):
        is_auto = holes.inputs["family"] == fits.AUTO
        cure = "Choose a family from the sheet Size fits." if is_auto else f"Set family to {fits.AUTO}."
        fits.block_on_tail(failure, f"{holes.commodity} holes", "mm", cure)


def _failure(holes: Holes, diameters_mm: Array) -> fits.Tail | None:
    if holes.model is None:
        return None
    sample = sizes.sample_of(holes.diameters)
    # Bonferroni: many classes must not make a sound model fail by chance.
    level = 1 - (1 - holes.inputs["level"]) / max(len(diameters_mm), 1)
    return next(filter(None, (fits.failed_tail(sample, holes.model, at, level) for at in diameters_mm)), None)


def _fitted(inputs: Inputs, commodity: str, rows: pd.DataFrame) -> Holes:
    equivalent, diameters = _diameters(rows)
    full_bore, simulated = int(_is_full_bore(rows).sum()), bool(_is_simulated(rows).any())
    holes = Holes(inputs, commodity, diameters, full_bore, None, None, simulated)
    if len(diameters) < FEWEST_TO_FIT or len(set(diameters)) < FEWEST_SIZES:
        return holes
    sample = sizes.sample_of(equivalent, name=commodity)
    with located(f"{inputs.where('family')}, for {commodity}"):
        holes = replace(holes, sample=sample, fit=fits.chosen_model(sample, inputs).fit)
    reported = (np.array([inputs["large_hole_mm"]]), Edges.of(inputs, "hole_classes_mm").sizes)
    if inputs["family"] == fits.AUTO and holes.fit and any(_failure(holes, each) for each in reported):
        notes.warn(
            f"The {commodity} holes reject a lognormal and are too few for a fitted tail, so their observed "
            "shares are used. For a class with no hole, quote the upper limit.",
            rank=1,
        )
        return replace(holes, fit=None)
    return holes


def _diameters(rows: pd.DataFrame) -> tuple[Array, Array]:
    """Return Yi's equivalent diameters, and those for counting."""
    length, width = (rows[name].to_numpy() for name in _DIMENSIONS)
    equivalent = sizes.hole_diameter(length, width).diameter_mm
    return equivalent, np.where(np.isclose(length, width), length, equivalent)


def _is_full_bore(rows: pd.DataFrame) -> Mask:
    bore = rows["diameter_mm"].to_numpy()
    return (bore > 0) & is_over(_diameters(rows)[1] / np.where(bore > 0, bore, np.inf), 1)


def _is_simulated(rows: pd.DataFrame) -> "pd.Series[bool]":
    return rows["id"].str.startswith(SIMULATED, na=False)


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
    _weigh_simulated(measured)
    if len(measured) < len(incidents):
        notes.warn(
            f"Only {len(measured):,} of {len(incidents):,} incidents give a hole's length and width. The "
            "chances describe such holes, not all failures: pinhole leaks are seldom measured.",
            rank=2,
        )
    return _without_ruptures(inputs, measured) if inputs["fluid"] else measured


def _weigh_simulated(measured: pd.DataFrame) -> None:
    simulated = int(_is_simulated(measured).sum())
    if simulated == len(measured):
        notes.warn(
            "This is the example: its holes are simulated from the curves of Yi et al. (2023), so agreement "
            "with those curves shows nothing. Replace the Incidents table with your own.",
            rank=3,
        )
    elif simulated:
        notes.block(
            "simulated_holes",
            f"{simulated:,} of {len(measured):,} holes are the example's simulated ones.",
            f"Delete the rows of Incidents whose id starts with {SIMULATED!r}.",
        )


def _without_ruptures(inputs: Inputs, measured: pd.DataFrame) -> pd.DataFrame:
    """The release cases give ruptures a rate of their own, so they must not count among the holes too."""
    is_rupture = (measured["mode"] == "rupture") | _is_full_bore(measured)
    if is_rupture.all():
        raise inputs.fault(
            "fluid",
            "the release cases keep ruptures apart, but every measured hole is a rupture. Add holes "
            "that are not, or clear fluid.",
        )
    notes.leave_out("incidents", int(is_rupture.sum()), "a rupture, which the release cases keep apart")
    return measured[~is_rupture]
