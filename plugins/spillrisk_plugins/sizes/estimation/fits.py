"""Fit one family by maximum likelihood, or rank them all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spillrisk import notes
from spillrisk.errors import InputError, not_a_choice
from spillrisk.hookspecs import SizeFamily
from spillrisk.registry import registry
from spillrisk_plugins.sizes.data import Classes, Sample
from spillrisk_plugins.sizes.estimation.likelihood import Points, batch_of, estimate, scale_is_threshold
from spillrisk_plugins.sizes.models import Curves, SizeModel, shape_name

EVERY_FAMILY = "all"


class NoMaximum(InputError):
    """The likelihood has no peak inside the family's parameters."""


@dataclass(frozen=True)
class Fit:
    model: SizeModel
    data: Sample | Classes
    log_likelihood: float
    aic: float


@dataclass(frozen=True)
class Ranking:
    fits: tuple[Fit, ...]
    """Best first, by AIC. Never empty."""
    refused: dict[str, str]
    """Why each of the other families has no fit."""


@np.errstate(all="ignore")
def fit(data: Sample | Classes, family: str) -> Fit:
    """Return the model of greatest likelihood. Raises NoMaximum if it lies at an edge of the parameters.

    >>> round(fit(Sample(np.array([1.0, 2.0, 6.0])), "exponential").model.mean(), 9)
    3.0
    """
    chosen = registry().size_models.get(family, "family")
    batch = batch_of(data)
    log_scale, shape, at_edge = estimate(chosen, batch)
    curves = Curves(chosen, log_scale, shape, data.shift, data.threshold)
    parameters = {name: values.item() for name, values in curves.parameters().items()}
    if at_edge.item() or not 1e-300 < parameters.get("scale", 1) < np.inf:
        raise NoMaximum(_no_maximum(chosen, data, shape.item()))
    log_likelihood = data.n * batch.mean_log_likelihood(chosen, log_scale, shape).item()
    if isinstance(batch, Points):
        log_likelihood -= batch.logs.sum()  # From the density of ln(size) to that of the size.
    free = len(parameters) - scale_is_threshold(chosen, batch)
    if chosen.starts_at_scale and "scale" in parameters:
        # The way through logarithms must not move the scale off the size that it is.
        if free < len(parameters):
            parameters["scale"] = data.threshold - data.shift
        elif isinstance(data, Sample):
            parameters["scale"] = float(data.sizes[0] - data.shift)
    model = SizeModel(chosen, parameters, data.shift, data.threshold)
    return Fit(model, data, float(log_likelihood), float(2 * free - 2 * log_likelihood))


def rank(data: Sample | Classes, family: str = EVERY_FAMILY, among: Sequence[str] = ()) -> Ranking:
    """Fit the named family, or all of them. One that has no maximum is reported, and the rest are ranked.

    With `among`, "all" means those families and not all that are installed.
    """
    families = registry().size_models
    if family in families:
        return Ranking((fit(data, family),), {})
    if family.strip().lower() != EVERY_FAMILY:
        raise not_a_choice("family", family, [EVERY_FAMILY, *families.names()])
    fits, refused = [], {}
    for name in among or families.names():
        try:
            fits.append(fit(data, name))
        except NoMaximum as error:
            refused[name] = str(error)
            notes.note(str(error))
    if not fits:
        raise NoMaximum(" ".join(refused.values()))
    return Ranking(tuple(sorted(fits, key=lambda found: found.aic)), refused)


def _no_maximum(family: SizeFamily, data: Sample | Classes, shape: float) -> str:
    low, high = family.shape_range
    name = shape_name(family)
    if name and not 1.01 * low < shape < high / 1.01:
        how = f"{name} toward {'0' if shape < 2 * low else 'infinity'}"
    else:
        how = "the likelihood is flat there"
    advice = "Try another family."
    if data.threshold > data.shift and not family.starts_at_scale:
        advice = "Try another family, such as pareto, or a lower threshold."
    return (
        f"{data.name}: the {family.name} fit did not converge ({how}), so there is no best "
        f"{family.name}. {advice}"
    )
