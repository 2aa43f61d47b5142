"""The size model of the crossing study, from whichever source the user chose, held against the record."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from spillrisk import notes, units
from spillrisk.errors import located
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import rates, sizes
from spillrisk_plugins.sizes.data import FEWEST_SIZES
from spillrisk_templates.common import fits
from spillrisk_templates.common.classes import is_over
from spillrisk_templates.common.wording import amount, chance, counted
from spillrisk_templates.crossing.model.grouped_sizes import grouped_sizes

_MEANS_DIFFER = 0.25


class Tail(NamedTuple):
    """The share of spills over a size, where the record and the model disagree."""

    size: float
    observed: float
    modelled: float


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
        fit = fits.chosen_fit(data, inputs["family"])
    return Sizing(fit.model, fit, data, mean, f"{fit.model.family.name}, fitted to {data.n:,.0f} spills")


def warn_of_tail(inputs: Inputs, found: Sizing) -> None:
    """Say where the model and the record part ways, since the answer hangs on the largest sizes."""
    unit = inputs["unit"]
    if isinstance(found.model, sizes.Observed):
        notes.warn(
            f"With observed sizes, no spill is larger than the largest on record, "
            f"{amount(found.model.sizes[-1])} {unit}."
        )
        return
    offer = "To use the observed sizes as the model, set size_source to observed"
    offer += "." if isinstance(found.data, sizes.Sample) else " and list the spills in Incidents."
    mean = found.model.mean()
    if found.sample_mean and abs(mean / found.sample_mean - 1) > _MEANS_DIFFER:
        weight, error = ("heavier", "low") if mean < found.sample_mean else ("lighter", "high")
        shown = f"{amount(mean, 4)} {unit}" if np.isfinite(mean) else "infinite"
        notes.warn(
            f"The size model's mean is {shown}, but the sample's is {amount(found.sample_mean, 5)} {unit}. "
            f"The real tail is {weight}, so large spills and totals may come out too {error}. {offer}"
        )
    if tail := missed_tail(inputs, found):
        notes.warn(
            f"The size model puts {chance(tail.modelled)} of spills over {tail.size:,.6g} {unit}, but the "
            f"record has {chance(tail.observed)}. The limits do not allow for a model of the wrong shape."
        )


def missed_tail(inputs: Inputs, found: Sizing) -> Tail | None:
    """Return the shares of large spills, if the model's is outside the exact limits of the record's."""
    if found.data is None or isinstance(found.model, sizes.Observed):
        return None
    size, over, reaching = _observed_over(found.data, inputs["large_size"])
    # Sizes are rounded, so a spill reported at just this size may lie on either side of it.
    observed = rates.proportion([over, reaching], found.data.n, level=inputs["level"])
    modelled = found.model.sf(size).item()
    if observed.lower[0] <= modelled <= observed.upper[1]:
        return None
    return Tail(size, observed.proportion[0], modelled)


def _observed_over(data: sizes.Sample | sizes.Classes, size: float) -> tuple[float, float, float]:
    """Return the size, or the class edge nearest to it, and how many spills are over it, and reach it."""
    if isinstance(data, sizes.Sample):
        return size, is_over(data.sizes, size).sum(), units.at_least(data.sizes, size).sum()
    at = np.abs(np.log(data.edges / size)).argmin()
    over = data.counts[at + 1 :].sum()
    return data.edges[at], over, over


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
            "smaller ones too, so the results may be too high. Set min_size to match."
        )
    return model
