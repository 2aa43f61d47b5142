"""The published ignition models, and the probability that a rupture ignites."""

from dataclasses import dataclass

import numpy as np

from spillrisk import notes
from spillrisk.arrays import Array, Numbers, broadcast, numbers, tail_of
from spillrisk.errors import located
from spillrisk.hookspecs import IgnitionModel
from spillrisk.registry import registry
from spillrisk_plugins.ignition.logit import Logit
from spillrisk_plugins.ignition.pipes import checked_pipe

# Fitted to the 188 ruptures of Lam (2015), appendix A; the paper prints them rounded.
_LAM_RANGES = "p_min=0.3, p_max=14.6, d_min=13.7, d_max=914.4"
_LAM_LOG_LOGISTIC = "a=-15.36133276, b=1.061117319, se_a=2.729379708, se_b=0.1952829999, r_ab=-0.997827241"
_LAM_LOGISTIC = (
    "a=-1.863384352, b=7.587691624e-07, se_a=0.2665823569, se_b=1.464212355e-07, r_ab=-0.7490027751"
)
_RANGE_ROUNDING = 1e-4
_TRUSTED_FROM = 0.1


def _acton(year: int, data: str, intercept: float, slope: float, most: float) -> IgnitionModel:
    def probability(pressure: Array, diameter: Array) -> Array:
        bar, metres = pressure * 10, diameter / 1000
        return np.minimum(intercept + slope * bar * metres**2, most)

    description = f"Acton and Baldwin's capped line in pd², from {data}. It has no confidence limits."
    return IgnitionModel(f"acton-{year}", description, probability)


MODELS = (
    Logit.from_text(f"log-logistic({_LAM_LOG_LOGISTIC}, {_LAM_RANGES})").model(
        "Lam's model in ln(pd²), from 188 US ruptures of 2002-2014."
    ),
    Logit.from_text(f"logistic({_LAM_LOGISTIC}, {_LAM_RANGES})").model(
        "Lam's other model, in pd². It fits the same ruptures less well."
    ),
    _acton(1996, "PIPESAFE ruptures of 1970-1996", 0.0725, 0.0151, 0.8),
    _acton(2004, "PIPESAFE ruptures of 1970-2004", 0.0584, 0.0160, 0.83),
    _acton(2007, "PIPESAFE ruptures to 2004 and US ones of 2002-2007", 0.0555, 0.0137, 0.81),
)


@dataclass(frozen=True)
class Ignition:
    probability: Array
    lower: Array
    upper: Array
    upper_one_sided: Array


def checked_classes(location_class: Numbers) -> Array:
    return numbers(location_class, "location_class", at_least=1, at_most=4, whole=True)


def find_model(model: str, location_class: Array | None = None) -> IgnitionModel:
    """Return the model that a name or a fit's text stands for."""
    if "(" not in model or model in registry().ignition_models:
        return registry().ignition_models.get(model, "model")
    with located("model"):
        return Logit.from_text(model).model(location_class=location_class)


def ignition_probability(
    pressure_mpa: Numbers,
    diameter_mm: Numbers,
    model: str = "log-logistic",
    level: float = 0.95,
    location_class: Numbers | None = None,
) -> Ignition:
    """The probability that the rupture of a natural gas transmission line ignites, with confidence limits.

    The default is 1 / (1 + exp(−a − b ln(pd²))), with p in MPa, d in mm, a = −15.361 and b = 1.0611. The
    limits are normal on the logit scale, and are empty for a model that has none. A pipe outside the fitted
    range gets a caution. So does a probability under 10%, since later ruptures ignited more often than that.
    Source: Lam (2015), equations 3.1, 3.8, 3.9 and 3.11-3.13.

    Args:
        pressure_mpa: The operating pressure, or the highest allowed for a cautious answer.
        diameter_mm: The outside diameter.
        model: log-logistic, logistic, acton-1996, acton-2004, acton-2007, a plugin's model, or the text
            from SR_IGNITION_FIT.
        level: The confidence, of the two limits together and of upper_one_sided alone.
        location_class: 1 to 4. Only a fit that was made with location classes uses it.

    >>> ignition_probability(6, 609.6).probability.round(3)
    array([0.537])
    """
    pressure, diameter = checked_pipe(pressure_mpa, diameter_mm)
    given = {} if location_class is None else {"location_class": checked_classes(location_class)}
    pressure, diameter, *classes = broadcast(pressure_mpa=pressure, diameter_mm=diameter, **given)
    chosen = find_model(model, *classes)
    tail = tail_of(level)
    _warn_outside(pressure, chosen.pressure_range_mpa, "pressure", "MPa")
    _warn_outside(diameter, chosen.diameter_range_mm, "diameter", "mm")
    limits = [
        chosen.quantile(pressure, diameter, q) if chosen.quantile else np.full(len(pressure), np.nan)
        for q in (tail, 1 - tail, level)
    ]
    probability = chosen.probability(pressure, diameter)
    _warn_if_low(probability)
    return Ignition(probability, *limits)


def _warn_if_low(probability: Array) -> None:
    if (probability < _TRUSTED_FROM).any():
        notes.warn(
            "The ignition model predicts under 10% for this pipe, which may be too low. "
            "Of 13 later US ruptures for which Lam's model did so, 4 ignited. "
            "Try an ignition of 0.3 as well.",
            rank=3,
        )


def _warn_outside(values: Array, fitted: tuple[float, float] | None, name: str, unit: str) -> None:
    if fitted is None:
        return
    outside = values[
        (values < fitted[0] * (1 - _RANGE_ROUNDING)) | (values > fitted[1] * (1 + _RANGE_ROUNDING))
    ]
    if outside.size:
        notes.warn(
            f"A {name} of {outside[0]:g} {unit} is outside the range that the ignition model was fitted on "
            f"({fitted[0]:g} to {fitted[1]:g} {unit}), so its probability is an extrapolation.",
            rank=2,
        )
