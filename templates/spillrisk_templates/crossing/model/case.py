"""One case of the study, and the row that compares it with the others."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self, TypeVar

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import located
from spillrisk.study.alternatives import AlternativeRefused
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import sizes
from spillrisk_templates.crossing.inputs.outflow_settings import OUTFLOW_SETTINGS
from spillrisk_templates.crossing.model import frequency
from spillrisk_templates.crossing.model.lines import Line, surveyed_lines, with_surveyed_valves
from spillrisk_templates.crossing.model.outflow import largest_releases
from spillrisk_templates.crossing.model.sections import sections
from spillrisk_templates.crossing.model.size_model import Sizing, sizing
from spillrisk_templates.crossing.model.surveys import Survey, read_surveys

Years = TypeVar("Years", float, Array)

# An alternative shares with the base case whatever its settings leave as it is.
_OF_RATE = {"rate_basis", "rate_factor", "years"}
_OF_OUTFLOW = {setting.name for setting in OUTFLOW_SETTINGS}
_LEAVE_THE_SIZES = _OF_RATE | _OF_OUTFLOW | {"length_km", "diameter_mm", "valve_spacing_km"}
_LEAVE_THE_PIPE = _OF_RATE | {"size_source", "family", "flow_m3_h", "detect_min", "leak_detect_min"}


@dataclass(frozen=True)
class Case:
    """The base case or an alternative."""

    inputs: Inputs
    history: frequency.History
    sizing: Sizing
    sections: pd.DataFrame | None
    length_km: float
    surveys: dict[str, Survey] = field(default_factory=dict)
    lines: tuple[Line, ...] = ()
    """Those that have a profile."""
    same_sizes: "Case | None" = None
    """The base case, if this alternative has its size model."""

    @classmethod
    def of(cls, inputs: Inputs, base: "Case | None" = None) -> Self:
        """An alternative changes no table, so it takes the surveys of its `base`."""
        if inputs["large_size"] < inputs["min_size"]:
            raise inputs.fault(
                "large_size",
                f"it is under min_size, {inputs['min_size']:g}, and smaller spills are not counted. "
                "Raise it, or lower min_size.",
            )
        changed = {name for name in inputs.settings if base and inputs[name] != base.inputs[name]}
        surveys = base.surveys if base else read_surveys(inputs)
        if base and changed <= _LEAVE_THE_PIPE:
            lines, between_valves = base.lines, base.sections
        else:
            lines = surveyed_lines(inputs, surveys)
            between_valves = sections(with_surveyed_valves(inputs, lines))
        if changed and changed <= _OF_OUTFLOW and not lines:
            raise AlternativeRefused("it acts only on the outflow, which needs a profile and a diameter.")
        length_km = _length_km(inputs, between_valves, surveys)
        history = frequency.history(inputs)
        same_sizes = base if changed <= _LEAVE_THE_SIZES else None
        found = same_sizes.sizing if same_sizes else sizing(inputs, history.sizes)
        return cls(inputs, history, found, between_valves, length_km, surveys, lines, same_sizes)

    @cached_property
    def uncertainty(self) -> sizes.Uncertainty:
        return self.same_sizes.uncertainty if self.same_sizes else self.sizing.uncertainty(self.inputs)

    @cached_property
    def large_chances(self) -> tuple[sizes.Band, sizes.Band]:
        """The chance of a large spill and of a large total, in the planning period."""
        years, large = self.inputs["years"], np.array([self.inputs["large_size"]])
        base = self.same_sizes
        plan = (self.experience, self.future(years))
        if base and plan == (base.experience, base.future(base.inputs["years"])):
            return base.large_chances
        return self.largest_over(self.experience, years, large), self.total_over(
            self.experience, years, large
        )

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
                "has no limits. Set total_method to fft unless you are reproducing the paper.",
                rank=3,
            )
            expected = experience.rate * future
            exceed = sizes.total(expected, self.sizing.model, size, method, self.sizing.sample_mean).exceed
        return sizes.Band(exceed, np.full(len(size), np.nan), np.full(len(size), np.nan))


def headline(case: Case) -> pd.DataFrame:
    """Return the row that compares the case with the others."""
    largest, total = case.large_chances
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
            **largest_releases(case.inputs, case.lines),
        }
    )


def _length_km(inputs: Inputs, sections: pd.DataFrame | None, surveys: dict[str, Survey]) -> float:
    typed: float | None = inputs["length_km"]
    if sections is None:
        if typed is None and surveys:
            return sum(survey.profile.length_m for survey in surveys.values()) / 1000
        if typed is None:
            raise inputs.fault("length_km", "it is blank. Give the length, or fill in the Valves table.")
        return typed
    measured = float(sections["in_area_km"].sum())
    if typed and abs(typed / measured - 1) > 0.01:
        notes.warn(
            f"The chances are for the typed length of {typed:,.6g} km, but the drain-down is for the "
            f"{measured:,.6g} km in {'Valves and Profile' if surveys else 'the Valves table'}. Clear "
            "length_km to use that length for both.",
            rank=2,
        )
    return typed or measured
