"""Make a size model from its text."""

from typing import TYPE_CHECKING

import numpy as np

from spillrisk.arrays import Numbers, numbers
from spillrisk.errors import InputError, located, not_a_choice
from spillrisk.registry import registry
from spillrisk_plugins import model_text
from spillrisk_plugins.sizes.models import Distribution, Observed, SizeModel
from spillrisk_plugins.sizes.observed_tail import OBSERVED_WITH_TAIL, ObservedWithTail

# Python callers may pass a model itself. To the host, which reads annotations, a model is text.
if TYPE_CHECKING:
    Model = str | Distribution
else:
    Model = str

_EXAMPLE = "lognormal(mu=3.812, sigma=1.422)"
_OF_SIZES: dict[str, type[Observed | ObservedWithTail]] = {
    "observed": Observed,
    OBSERVED_WITH_TAIL: ObservedWithTail,
}
_ORIGINS = ("shift", "threshold")
# Beyond this, rounding would spoil the probabilities that are conditional on the threshold.
_LEAST_LOG_SF = -1e9


def parse_model(text: str) -> SizeModel:
    """Return the model that the text describes.

    >>> parse_model("Weibull(scale=1391, shape=0.4398, shift=50)").text
    'weibull(shape=0.4398, scale=1391, shift=50)'
    """
    with located("model"):
        if is_observed(text):
            raise InputError(f"{text!r} has no parameters, and here a model like {_EXAMPLE} is needed.")
        name, values = model_text.parse_model(text, _EXAMPLE)
        family = registry().size_models.get(name, "family")
        for name, value in values.items():
            if name in _ORIGINS:
                numbers(value, name, at_least=0)
            elif name not in family.parameters:
                raise not_a_choice("parameter", name, (*family.parameters, *_ORIGINS))
            elif name != "mu":
                numbers(value, name, above=0)
        if missing := [name for name in family.parameters if name not in values]:
            raise InputError(f"{family.name} needs a value for {' and '.join(missing)}.")
        parameters = {name: values[name] for name in family.parameters}
        shift, threshold = (values.get(name, 0.0) for name in _ORIGINS)
        if (
            not SizeModel(family, parameters, shift).batch.log_sf(np.array([threshold])).item()
            > _LEAST_LOG_SF
        ):
            raise InputError(f"this {family.name} never reaches the threshold. Check the parameters' unit.")
        return SizeModel(family, parameters, shift, threshold)


def as_model(model: Model, sizes: Numbers | None = None) -> Distribution:
    """Return the model that a function's arguments `model` and `sizes` describe."""
    if isinstance(model, str) and is_observed(model):
        if sizes is None:
            raise InputError(f"sizes: the model {model!r} needs the observed sizes. Give them after pick.")
        return _OF_SIZES[_plain(model)](sizes)
    if sizes is not None:
        raise InputError(f"sizes is used only if model is observed or {OBSERVED_WITH_TAIL}. Leave it out.")
    return parse_model(model) if isinstance(model, str) else model


def is_observed(text: str) -> bool:
    return _plain(text) in _OF_SIZES


def _plain(text: str) -> str:
    return " ".join(text.lower().split())
