"""The size model of each facility, and the share of spills that it puts above each threshold."""

from dataclasses import dataclass

import numpy as np

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError, located
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import sizes
from spillrisk_plugins.rates.proportions import clopper_pearson
from spillrisk_templates.common import fits
from spillrisk_templates.offshore.model.record import Period

_CLASH_TAIL = 0.005
"""A modelled share outside the 99% limits of the counted one fails the check of its tail."""


@dataclass(frozen=True)
class SizeBasis:
    model: sizes.SizeModel | None
    """Of the spills that reach the smallest threshold. None where none could be fitted."""
    fit: sizes.Fit | None
    shares: Array
    """Of those spills, the share that reach each threshold."""


def sample_above(inputs: Inputs, period: Period, threshold: float) -> sizes.Sample:
    """Return the sizes that reach a threshold, to be fitted in the way that `size_fit` says."""
    values = np.maximum(period.sizes[period.reaching(threshold)], threshold)
    name = f"{period.facility.title()} sizes"
    if not len(values):
        raise InputError(f"None of them reaches {threshold:,.10g} {inputs['unit']}.")
    if inputs["size_fit"] == "shifted":
        return sizes.sample_of(values, shift=threshold - inputs["shift_below"], name=name)
    return sizes.sample_of(values, threshold=threshold, name=name)


def size_basis(inputs: Inputs, used: Period, thresholds: list[float]) -> SizeBasis:
    smallest = thresholds[0]
    if inputs["size_fit"] == "shifted" and inputs["shift_below"] >= smallest:
        raise inputs.fault("shift_below", f"it must be less than the smallest spill size, {smallest:g}.")
    fit, counts = None, np.array([used.reaching(threshold).sum() for threshold in thresholds])
    if inputs[f"{used.facility}_model"]:
        model = _typed(inputs, f"{used.facility}_model", smallest)
    else:
        family = inputs[f"{used.facility}_family"]
        among = fits.families_for_best(inputs) if family == fits.BEST else ()
        try:
            fit = fits.chosen_fit(sample_above(inputs, used, smallest), family, among)
        except InputError as error:
            notes.warn(
                f"No size model could be fitted to the {used.facility} spills of {used.years}, so their "
                f"counted shares stand in for it. {error}",
                rank=2,
            )
            return SizeBasis(None, None, np.concatenate([[1], counts[1:] / max(counts[0], 1)]))
        model = fit.model
    shares = reach(model, thresholds)
    lower, upper = clopper_pearson(counts, np.full_like(counts, counts[0]), _CLASH_TAIL)
    for at in np.flatnonzero((shares < lower) | (shares > upper))[:1]:
        clash = (
            f"The {used.facility} size model has {shares[at]:.1%} of spills reach {thresholds[at]:,.10g} "
            f"{inputs['unit']}. On record, {counts[at]} of {counts[0]} did."
        )
        if inputs["method"] == "counted":
            notes.warn(f"{clash} Local hazards, and the conservative rows, rest on that model.", rank=2)
        else:
            notes.block(fits.SIZE_MODEL_BLOCKER, clash, "Change the model, or set method to counted.")
    return SizeBasis(model, fit, shares)


def reach(model: sizes.SizeModel, ascending: list[float]) -> Array:
    """Return the share of spills that reach each size, of those that reach the first."""
    # What a shifted model puts just under the first size belongs to spills that were rounded up to it.
    return np.concatenate([[1], model.sf(ascending)[1:]])


def _typed(inputs: Inputs, setting: str, smallest: float) -> sizes.SizeModel:
    with located(inputs.where(setting)):
        model = sizes.parse_model(inputs[setting])
        if (start := max(model.shift, model.threshold)) > smallest:
            raise InputError(
                f"it describes only spills of at least {start:g}, but the smallest size is {smallest:g}. "
                "Change one of them."
            )
        if model.sf(smallest)[0] < 1e-9:
            raise InputError(f"it has no spills as large as {smallest:g} {inputs['unit']}. Check its unit.")
    if model.shift > 0 and model.shift >= smallest - inputs["shift_below"]:
        return model
    return sizes.SizeModel(model.family, model.parameters, model.shift, smallest)
