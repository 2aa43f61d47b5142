"""The size model of the crossing study, from whichever source the user chose, held against the record."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spillrisk import notes, units
from spillrisk.errors import located
from spillrisk.study.inputs import Inputs
from spillrisk.study.wording import amount, counted
from spillrisk_plugins import sizes
from spillrisk_plugins.sizes.data import FEWEST_SIZES
from spillrisk_templates.common import fits
from spillrisk_templates.common.classes import is_over
from spillrisk_templates.crossing.example import PAPERS_MODEL_BLOCKER, is_papers_model
from spillrisk_templates.crossing.model.grouped_sizes import grouped_sizes

_MEANS_DIFFER = 0.25


class Sizing(NamedTuple):
    model: sizes.Distribution
    fit: sizes.Fit | None
    data: sizes.Sample | sizes.Classes | None
    """What the model was fitted to or, if it is typed, what it can be compared with."""
    sample_mean: float | None
    origin: str
    """In words, to follow "Sizes are"."""

    def uncertainty(self, inputs: Inputs) -> sizes.Uncertainty:
        n = inputs["model_count"] if inputs["size_source"] == "typed" else None
        return sizes.uncertainty(self.fit or self.model, inputs["bootstrap"], seed=inputs["seed"], n=n)


def sizing(inputs: Inputs, spilled: "pd.Series[float]") -> Sizing:
    source = inputs["size_source"]
    if source == "typed":
        data = _sample(inputs, spilled) if spilled.nunique() >= FEWEST_SIZES else grouped_sizes(inputs)
        mean = inputs["mean_size"] or (float(spilled.mean()) if len(spilled) else None)
        return Sizing(_typed(inputs), None, data, mean, "from the typed model")
    if source == "observed" and len(spilled):
        # Observed sizes need no fit, so any number will do.
        data = _sample(inputs, spilled) if spilled.nunique() >= FEWEST_SIZES else None
        origin = f"the {counted(len(spilled), 'observed value')}"
        return Sizing(sizes.Observed(spilled.to_numpy()), None, data, float(spilled.mean()), origin)
    if source == "grouped":
        data, mean = grouped_sizes(inputs), inputs["mean_size"]
        if data is None:
            raise inputs.fault("size_source", "the Grouped sizes table is empty. Fill it in.")
    else:
        data, mean = _sample(inputs, spilled), float(spilled.mean())
    with located(inputs.where("family")):
        model, fit = fits.chosen_model(data, inputs)
    if fit is None:
        return Sizing(model, None, data, mean, f"the {data.n:,} observed values, with a fitted tail")
    return Sizing(model, fit, data, mean, f"{fit.model.family.name}, fitted to {data.n:,.0f} spills")


def check_tail(inputs: Inputs, found: Sizing) -> None:
    """Say where the model and the record part ways, since the answer hangs on the largest sizes."""
    unit, large, model = inputs["unit"], inputs["large_size"], found.model
    if isinstance(model, sizes.Observed):
        largest = f"{amount(model.sizes[-1])} {unit}"
        text = f"With observed sizes, no spill is larger than the largest on record, {largest}."
        if is_over(model.sizes, large).any():
            notes.note(text)
        else:
            notes.warn(
                f"{text} So the chance of a large spill comes out as 0: go by its upper limit.", rank=3
            )
    elif tail := missed_tail(inputs, found):
        is_papers = inputs["size_source"] == "typed" and is_papers_model(inputs, found.data)
        name = PAPERS_MODEL_BLOCKER if is_papers else fits.SIZE_MODEL_BLOCKER
        fits.block_on_tail(tail, "spills", unit, _cure(inputs, found), name)
    elif isinstance(found.data, sizes.Sample) and not units.at_least(found.data.sizes, large).any():
        notes.warn(
            f"No spill on record reaches {large:,.10g} {unit}, so the chance of one rests on the size model "
            "alone.",
            rank=1,
        )
    if isinstance(model, sizes.SizeModel) and found.sample_mean:
        _check_mean(inputs, model.mean(), found.sample_mean, _cure(inputs, found))


def missed_tail(inputs: Inputs, found: Sizing) -> fits.Tail | None:
    """Return the shares of large spills, if the model's is outside the exact limits of the record's."""
    if found.data is None or isinstance(found.model, sizes.Observed):
        return None
    return fits.failed_tail(found.data, found.model, inputs["large_size"], inputs["level"])


def _check_mean(inputs: Inputs, mean: float, sample_mean: float, cure: str) -> None:
    if abs(mean / sample_mean - 1) > _MEANS_DIFFER:
        weight, error = ("heavier", "low") if mean < sample_mean else ("lighter", "high")
        shown = f"{amount(mean, 4)} {inputs['unit']}" if np.isfinite(mean) else "infinite"
        notes.warn(
            f"The size model's mean is {shown}, but the sample's is {amount(sample_mean, 5)} "
            f"{inputs['unit']}. The real tail is {weight}, so large spills and totals may come out too "
            f"{error}. {cure}",
            rank=2,
        )


def _cure(inputs: Inputs, found: Sizing) -> str:
    if not isinstance(found.data, sizes.Sample):
        return (
            "Choose a model from Size fits, or list the spills in Incidents and set size_source to incidents."
        )
    if inputs["size_source"] == "typed":
        return "To use the record's sizes, set size_source to incidents or observed."
    return f"{fits.tail_cure(found.data, found.model)} Or set size_source to observed."


def _sample(inputs: Inputs, spilled: "pd.Series[float]") -> sizes.Sample:
    if spilled.nunique() < FEWEST_SIZES:
        raise inputs.fault(
            "size_source",
            f"the incidents that count have {counted(spilled.nunique(), 'different size')}, and a fit needs "
            f"at least {FEWEST_SIZES}. Widen the filters, or choose grouped or typed.",
        )
    return sizes.sample_of(spilled.to_numpy(), inputs["min_size"], name="incidents")


def _typed(inputs: Inputs) -> sizes.SizeModel:
    if inputs["model"] is None:
        raise inputs.fault("model", "it is blank. Type a model, or choose another size_source.")
    with located(inputs.where("model")):
        model = sizes.parse_model(inputs["model"])
    least = inputs["min_size"]
    if model.cdf(least).item() > 0.01:
        raise inputs.fault(
            "model",
            f"only spills of at least {least:g} count, but the model has smaller ones. "
            f"Add threshold={least:g} to it.",
        )
    if (start := max(model.threshold, model.shift)) > least:
        notes.warn(
            f"The typed model is of spills of at least {start:g} {inputs['unit']}, but the rates count "
            "smaller ones too, so the results may be too high. Set min_size to match.",
            rank=3,
        )
    return model
