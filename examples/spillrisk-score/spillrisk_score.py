"""An example plugin: one more rate method, and one more function."""

import numpy as np
from scipy import special

from spillrisk.plugin import Array, Function, Numbers, RateMethod, hookimpl, numbers


def score_limits(count: Array, tail: float) -> tuple[Array, Array]:
    z = -special.ndtri(tail)
    centre, margin = count + z**2 / 2, z * np.sqrt(count + z**2 / 4)
    return centre - margin, centre + margin


def return_period(rate: Numbers, length_km: float = 1.0) -> dict[str, Array]:
    """The mean number of years between spills on a line.

    Args:
        rate: Spills per km-year.
        length_km: The length of the line.
    """
    spills_a_year = numbers(rate, "rate", above=0) * numbers(length_km, "length_km", above=0)
    return {"years": 1 / spills_a_year}


@hookimpl
def spillrisk_rate_methods() -> list[RateMethod]:
    return [RateMethod("score", "Limits that invert the score test.", score_limits)]


@hookimpl
def spillrisk_functions() -> list[Function]:
    return [Function("RETURN_PERIOD", return_period, example={"rate": 0.0002, "length_km": 500})]
