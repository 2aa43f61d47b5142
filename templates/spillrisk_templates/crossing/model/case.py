"""The chance of any spill, of a large one and of a large total: Tables 8 to 10 of Fox et al. (1976)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self, TypeVar

import numpy as np
import pandas as pd

from spillrisk import notes, progress
from spillrisk.arrays import Array
from spillrisk.errors import located
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import rates, sizes
from spillrisk_templates.common.classes import Edges, between
from spillrisk_templates.common.fits import for_log_axis
from spillrisk_templates.common.settings import distinct_numbers
from spillrisk_templates.crossing.model import frequency
from spillrisk_templates.crossing.model.sections import sections
from spillrisk_templates.crossing.model.size_model import Sizing, sizing

MOST_PERIODS = 12
_CURVE_POINTS = 31

Years = TypeVar("Years", float, Array)


@dataclass(frozen=True)
class Case:
    """The base case or an alternative."""

    inputs: Inputs
    history: frequency.History
    sizing: Sizing
    sections: pd.DataFrame | None
    length_km: float

    @classmethod
    def of(cls, inputs: Inputs) -> Self:
        if inputs["large_size"] < inputs["min_size"]:
            raise inputs.fault(
                "large_size",
                f"it is under min_size, {inputs['min_size']:g}, and smaller spills are not counted. "
                "Raise it, or lower min_size.",
            )
        between_valves = sections(inputs)
        history = frequency.history(inputs)
        return cls(
            inputs, history, sizing(inputs, history.sizes), between_valves, _length_km(inputs, between_valves)
        )

    @cached_property
    def uncertainty(self) -> sizes.Uncertainty:
        return self.sizing.uncertainty(self.inputs)

    @property
    def experience(self) -> frequency.Experience:
        """The record that the plan rests on."""
        return self.history.experience[self.inputs["rate_basis"]]

    @property
    def expected(self) -> float:
        """The number of spills to expect in the planning period."""
        return self.experience.rate * self.future(float(self.inputs["years"]))

    def future(self, years: Years) -> Years:
        """Return the km-years ahead. A factor on the rate acts as one on the exposure."""
        factor: float = self.inputs["rate_factor"]
        return self.length_km * factor * years

    def largest_over(self, experience: frequency.Experience, years: Years, size: Array) -> sizes.Band:
        return sizes.largest_band(
            self.uncertainty, *experience, self.future(years), size, self.inputs["level"]
        )

    def total_over(self, experience: frequency.Experience, years: Years, size: Array) -> sizes.Band:
        future, method = self.future(years), self.inputs["total_method"]
        with located("The total"):
            if method == "fft":
                return sizes.total_band(self.uncertainty, *experience, future, size, self.inputs["level"])
            notes.warn(
                "The total is by the approximation of Fox et al., which can be far off either way and "
                "has no limits. Set total_method to fft unless you are reproducing the paper."
            )
            expected = experience.rate * future
            exceed = sizes.total(expected, self.sizing.model, size, method, self.sizing.sample_mean).exceed
        return sizes.Band(exceed, np.full(len(size), np.nan), np.full(len(size), np.nan))


def headline(case: Case) -> pd.DataFrame:
    """Return the row that compares the case with the others."""
    years, large = case.inputs["years"], np.array([case.inputs["large_size"]])
    largest = case.largest_over(case.experience, years, large)
    total = case.total_over(case.experience, years, large)
    sections = case.sections
    return pd.DataFrame(
        {
            "expected": case.expected,
            "any_spill": -np.expm1(-case.expected),
            "large_spill": largest.estimate,
            "lower": largest.lower,
            "upper": largest.upper,
            "large_total": total.estimate,
            "drain_down": np.nan
            if sections is None
            else sections["volume"][sections["in_area_km"] > 0].max(),
        }
    )


def any_spill(case: Case) -> pd.DataFrame:
    years = _periods(case.inputs)
    parts = []
    for basis, experience in case.history.experience.items():
        found = rates.forecast(*experience, case.future(years), level=case.inputs["level"])
        parts.append(pd.DataFrame(vars(found)).assign(rate_basis=basis, years=years))
    return pd.concat(parts)


def by_class(case: Case, quantity: str) -> pd.DataFrame:
    """Return the chance of each class of the `largest` spill or the `total`, for each rate and period."""
    # Spills under min_size are not counted, so nothing is known of an edge below it.
    typed = Edges.of(case.inputs, f"{quantity}_classes")
    edges = Edges(np.unique(np.maximum(typed.sizes, case.inputs["min_size"])))
    over = case.largest_over if quantity == "largest" else case.total_over
    periods, rows = _periods(case.inputs), edges.table()
    years, size = np.repeat(periods, len(edges.sizes)), np.tile(edges.sizes, len(periods))
    parts = []
    for basis, experience in case.history.experience.items():
        progress.report(f"Classes of the {quantity}, at the {basis} rate")
        band = over(experience, years, size)
        limits = np.reshape([band.estimate, band.lower, band.upper], (3, len(periods), -1))
        # The lowest class holds the chance of no spill, and has no lower edge to exceed.
        exceed, lower, upper = np.insert(limits, 0, np.nan, axis=2).reshape(3, -1)
        parts.append(
            pd.concat([rows] * len(periods)).assign(
                rate_basis=basis,
                years=np.repeat(periods, len(rows)),
                probability=between(limits[0]).ravel(),
                exceed=exceed,
                lower=lower,
                upper=upper,
            )
        )
    return pd.concat(parts)


def curves(case: Case) -> pd.DataFrame:
    """Return both exceedance curves for the planning period, from under a large size to well past it."""
    inputs, model = case.inputs, case.sizing.model
    large = inputs["large_size"]
    rare = model.quantile(1 - 0.01 / np.clip(case.expected, 1, 1e6)).item()
    usual_total = case.expected * model.quantile(np.linspace(0.005, 0.995, 100)).mean()
    end = max(rare, 3 * usual_total, 10 * large)
    start = max(10 ** np.floor(np.log10(large / 10)), inputs["min_size"])
    size = np.geomspace(start, 10 ** np.ceil(np.log10(end)), _CURVE_POINTS)
    table = pd.DataFrame()
    for name, over in (("largest", case.largest_over), ("total", case.total_over)):
        band = over(case.experience, inputs["years"], size)
        table[[name, f"{name}_lower", f"{name}_upper"]] = np.c_[band.estimate, band.lower, band.upper]
    return for_log_axis(table, 1e-6 * min(case.expected or 1, 1)).assign(size=size)


def _periods(inputs: Inputs) -> Array:
    return np.array(distinct_numbers(inputs, "periods", MOST_PERIODS), dtype=float)


def _length_km(inputs: Inputs, sections: pd.DataFrame | None) -> float:
    typed: float | None = inputs["length_km"]
    if sections is None:
        if typed is None:
            raise inputs.fault("length_km", "it is blank. Give the length, or fill in the Valves table.")
        return typed
    measured = float(sections["in_area_km"].sum())
    if typed and abs(typed / measured - 1) > 0.01:
        notes.warn(
            f"The chances are for the typed length of {typed:,.6g} km, but the drain-down is for the "
            f"{measured:,.6g} km in the Valves table. Clear length_km to use that length for both."
        )
    return typed or measured
