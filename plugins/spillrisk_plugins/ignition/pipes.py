"""Check a pipe's pressure and diameter, and spot a number that was typed in the wrong unit.

A wrong unit moves the risk many times over, so it is a blocker.
"""

import numpy as np
from numpy.typing import ArrayLike

from spillrisk import notes
from spillrisk.arrays import Array, numbers

# Onshore transmission lines run below 25 MPa, and from 2 inches (60.3 mm) to 56 inches (1422 mm).
_LIKELY_PRESSURE_UNITS = ((100_000, "Pa"), (3000, "kPa"), (150, "psi"), (25, "bar"))
_LIKELY_DIAMETER_UNITS = ((1.6, "m"), (60, "in"))
_WIDEST_MM = 1600


def checked_pipe(pressure_mpa: ArrayLike, diameter_mm: ArrayLike) -> tuple[Array, Array]:
    """Return both as arrays, with a blocker for any value that is implausible in its unit."""
    pressure = numbers(pressure_mpa, "pressure_mpa", above=0)
    diameter = numbers(diameter_mm, "diameter_mm", above=0)
    warn_of_pressure(pressure.max())
    warn_of_diameter(diameter.min())
    if diameter.max() > _WIDEST_MM:
        cause = f"A diameter of {diameter.max():g} mm is wider than any gas transmission line."
        notes.block("unlikely_diameter", cause, "Check it.")
    return pressure, diameter


def checked_record(pressure_mpa: ArrayLike, diameter_mm: ArrayLike) -> tuple[Array, Array]:
    """The same for a record of ruptures. A few of those are on odd pipe, so only the median is judged."""
    pressure = numbers(pressure_mpa, "pressure_mpa", above=0)
    diameter = numbers(diameter_mm, "diameter_mm", above=0)
    with notes.collect() as noted:
        checked_pipe(np.median(pressure), np.median(diameter))
    for text in noted.warnings:
        notes.warn(f"In the record of ruptures, the median pipe is unlikely. {text}", rank=3)
    return pressure, diameter


def warn_of_pressure(pressure: float) -> None:
    if unit := next((unit for least, unit in _LIKELY_PRESSURE_UNITS if pressure > least), None):
        advice = "convert it to MPa" if unit == "Pa" else f"write '{pressure:g} {unit}'"
        notes.block(
            "unlikely_pressure",
            f"A pressure of {pressure:g} MPa is far above that of any gas transmission line.",
            f"If it is in {unit}, {advice}.",
        )


def warn_of_diameter(diameter: float) -> None:
    if unit := next((unit for most, unit in _LIKELY_DIAMETER_UNITS if diameter < most), None):
        notes.block(
            "unlikely_diameter",
            f"A diameter of {diameter:g} mm is very small for a gas transmission line.",
            f"If it is in {'inches' if unit == 'in' else 'metres'}, write '{diameter:g} {unit}'.",
        )
