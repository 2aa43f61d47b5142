"""Hold a size model against its own record, at the size that the answer is about."""

from typing import NamedTuple

import numpy as np

from spillrisk import notes, units
from spillrisk.study.wording import chance
from spillrisk_plugins import rates, sizes
from spillrisk_plugins.sizes.observed_tail import OBSERVED_WITH_TAIL, tail_start
from spillrisk_templates.common.classes import is_over

SIZE_MODEL_BLOCKER = "size_model"


class Tail(NamedTuple):
    """The share of values over a size, where the record and the model disagree."""

    size: float
    observed: float
    modelled: float


def failed_tail(
    data: sizes.Sample | sizes.Classes, model: sizes.Distribution, size: float, level: float
) -> Tail | None:
    """Return the shares over `size`, if the model's is outside the record's exact confidence interval."""
    size, over, reaching = _observed_over(data, size)
    # Sizes are rounded, so a value reported at just this size may lie on either side of it.
    observed = rates.proportion([over, reaching], data.n, level=level)
    modelled = model.sf(size).item()
    if observed.lower[0] <= modelled <= observed.upper[1]:
        return None
    return Tail(size, observed.proportion[0], modelled)


def block_on_tail(tail: Tail, things: str, unit: str, cure: str, name: str = SIZE_MODEL_BLOCKER) -> None:
    """Raise the blocker. `things` are what was measured, such as "spills" or "crude oil holes"."""
    in_record = chance(tail.observed) if tail.observed else "none"
    notes.block(
        name,
        f"The size model has the wrong shape: it puts {chance(tail.modelled)} of {things} over "
        f"{tail.size:,.6g} {unit}, but the record has {in_record}.",
        cure,
    )


def tail_cure(data: sizes.Sample | sizes.Classes, model: sizes.Distribution) -> str:
    """Return what to do about a fitted model that fails the check."""
    has_tail = isinstance(data, sizes.Sample) and tail_start(data.sizes) is not None
    if has_tail and not isinstance(model, sizes.ObservedWithTail):
        return f"Set family to {OBSERVED_WITH_TAIL}."
    return "Choose another family from the sheet Size fits."


def _observed_over(data: sizes.Sample | sizes.Classes, size: float) -> tuple[float, float, float]:
    """Return the size, or the class edge nearest to it, and how many values are over it, and reach it."""
    if isinstance(data, sizes.Sample):
        return size, is_over(data.sizes, size).sum(), units.at_least(data.sizes, size).sum()
    at = np.abs(np.log(data.edges / size)).argmin()
    over = data.counts[at + 1 :].sum()
    return data.edges[at], over, over
