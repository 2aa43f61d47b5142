"""Carry each facility's rate over to the new region, and apply it to the plan."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array, Estimate
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.extension import extend_by_factor
from spillrisk_templates.offshore.inputs.tables import PIPELINE
from spillrisk_templates.offshore.model.causes import Factor, Override, key_of, read_factors, read_overrides
from spillrisk_templates.offshore.model.exposure import planned, read_plan
from spillrisk_templates.offshore.model.hazards import Hazard, local_hazards
from spillrisk_templates.offshore.model.record import Record, read_records, sizes_of
from spillrisk_templates.offshore.model.size_models import SizeBasis, size_basis


@dataclass(frozen=True)
class Basis:
    """All that one facility's rate in the new region rests on."""

    record: Record
    factors: dict[str, Factor]
    overrides: dict[float, Override]
    size: SizeBasis
    thresholds: list[float]
    future_exposure: float

    @property
    def facility(self) -> str:
        return self.record.used.facility

    @cached_property
    def spill_factors(self) -> Array:
        return np.array([self.factors[key_of(cause)].factor for cause in self.record.used.spills["cause"]])

    @cached_property
    def distinct_factors(self) -> Array:
        """The factors of the causes that apply. With no such spill, the upper limit still needs one."""
        seen = np.unique(self.spill_factors[self.spill_factors > 0])
        listed = max((each.factor for each in self.factors.values()), default=0)
        return seen if len(seen) else np.array([listed or 1.0])

    def counted(self, threshold: float) -> Array:
        """Return the number of spills that reach the threshold with each of `distinct_factors`."""
        large = self.spill_factors[self.record.used.reaching(threshold)]
        return np.asarray((large == self.distinct_factors[:, None]).sum(axis=1), dtype=np.float64)

    def applicable(self, threshold: float) -> tuple[Array, Array]:
        """Return the applicable counts and their factors. An override takes the mean factor of the spills."""
        counts = self.counted(threshold)
        if threshold not in self.overrides:
            return counts, self.distinct_factors
        weights = next((each for each in (counts, self.counted(self.thresholds[0])) if each.any()), None)
        factor = np.average(self.distinct_factors, weights=weights)
        return np.array([float(self.overrides[threshold].applicable)]), np.array([factor])

    def rates(self, method: str, level: float, exposure: float | None = None) -> Array:
        """Return rate, lower and upper for each threshold, on the facility's own exposure or another."""
        used = self.record.used
        count, exposure = len(used.spills), exposure or used.exposure
        return np.array(
            [
                extend_by_factor(
                    count,
                    exposure,
                    int(used.reaching(size).sum()),
                    *self.applicable(size),
                    share,
                    method,
                    level,
                )
                for size, share in zip(self.thresholds, self.size.shares, strict=True)
            ]
        )

    def expected(self, method: str, level: float) -> Array:
        return self.rates(method, level) * self.future_exposure


@dataclass(frozen=True)
class Forecast:
    thresholds: list[float]
    plan: pd.DataFrame
    bases: list[Basis]
    hazards: list[Hazard]
    expected: dict[str, Array]
    """By facility: the expected spills and their limits at each threshold, by the chosen method."""

    @property
    def pipeline(self) -> Basis | None:
        return next((basis for basis in self.bases if basis.facility == PIPELINE), None)

    @property
    def hazard_shares(self) -> Array:
        """Spills from local hazards are taken to have the sizes of the record's pipeline spills."""
        return self.pipeline.size.shares if self.pipeline else np.zeros(len(self.thresholds))

    @property
    def from_hazards(self) -> Array:
        return sum(hazard.expected for hazard in self.hazards) * self.hazard_shares

    def estimate(self, at: int, facility: str | None = None) -> Estimate[float]:
        """Return the expected spills at one threshold, from one facility or from all sources."""
        return Estimate(*map(float, (self.expected[facility] if facility else self.total)[at]))

    @property
    def total(self) -> Array:
        """The expected spills from all sources at each threshold, with the parts' limits added."""
        return np.asarray(sum(self.expected.values()) + self.from_hazards[:, None])


def make_forecast(inputs: Inputs) -> Forecast:
    thresholds, plan = sizes_of(inputs, "thresholds"), read_plan(inputs)
    records = read_records(inputs, planned(plan))
    factors = read_factors(inputs, planned(plan))
    bases = [
        Basis(
            record,
            factors[facility],
            read_overrides(inputs, record.used, thresholds),
            size_basis(inputs, record.used, thresholds),
            thresholds,
            float(plan[record.used.driver.column].sum()),
        )
        for facility, record in records.items()
    ]
    expected = {basis.facility: basis.expected(inputs["method"], inputs["level"]) for basis in bases}
    for basis in bases:
        _warn_of_counts(basis, expected[basis.facility], inputs["unit"])
    forecast = Forecast(thresholds, plan, bases, local_hazards(inputs, plan), expected)
    _warn_of_unsized_hazards(forecast, inputs["unit"])
    return forecast


def _warn_of_unsized_hazards(forecast: Forecast, unit: str) -> None:
    spills = forecast.from_hazards
    if spills[0] and not spills.all():
        notes.warn(
            f"Local hazards add {spills[0]:.3g} spills, but nothing tells how many of them reach "
            f"{forecast.thresholds[spills.argmin()]:,.10g} {unit}, so the totals from that size up, and "
            "their upper limits, leave them out. Type a pipeline_model on Scenario.",
            rank=3,
        )


def _warn_of_counts(basis: Basis, expected: Array, unit: str) -> None:
    facility, years = basis.facility, basis.record.used.years
    counts = np.array([basis.applicable(threshold)[0].sum() for threshold in basis.thresholds])
    for at in np.flatnonzero(counts == 0)[:1]:
        notes.warn(
            f"No applicable {facility} spill of at least {basis.thresholds[at]:,.10g} {unit} is on record in "
            f"{years}. The estimate of 0 does not mean no risk: quote the upper limit, "
            f"{expected[at, 2]:.3g} spills, or use more years, or override the count.",
            rank=3,
        )
    if basis.overrides:
        changes = " ".join(
            f"At {size:,.10g} {unit}, {override.applicable} replaces {basis.counted(size).sum():.0f}."
            for size, override in sorted(basis.overrides.items())
        )
        notes.warn(
            f"Counts of applicable {facility} spills are set by judgement. {changes} "
            "The reasons are on Extended rates.",
            rank=2,
        )
    if (np.diff(counts) > 0).any() or (np.diff(expected[:, 0]) > 1e-12).any():
        notes.warn(
            f"The {facility} figures put more spills above a larger size than above a smaller one, which "
            "cannot be. Check the overrides. If there are none, use the counted method.",
            rank=3,
        )
