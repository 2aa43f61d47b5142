"""The sizes that a model is fitted to: single values, or counts in classes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spillrisk import notes, units
from spillrisk.arrays import Array, numbers, require
from spillrisk.errors import InputError, check_limit
from spillrisk.units import SAME_SIZE
from spillrisk_plugins.checks import event_counts

FEWEST_SIZES = 3
MOST_SIZES = 1_000_000
MOST_CLASSES = 1_000


@dataclass(frozen=True)
class Sample:
    sizes: Array
    """Those that are fitted, from the smallest up."""
    threshold: float = 0.0
    shift: float = 0.0
    left_out: int = 0
    name: str = "sizes"

    @property
    def n(self) -> int:
        return len(self.sizes)


@dataclass(frozen=True)
class Classes:
    edges: Array
    """The inner edges. The first class starts at the threshold, and the last has no end."""
    counts: Array
    threshold: float = 0.0
    shift: float = 0.0
    left_out: int = 0
    name: str = "counts"

    @property
    def n(self) -> int:
        return int(self.counts.sum())


def sample_of(sizes: ArrayLike, threshold: float = 0.0, shift: float = 0.0, name: str = "sizes") -> Sample:
    """Check sizes for fitting. Zeros, and values under the threshold or shift, are reported and left out."""
    values = np.sort(numbers(sizes, name, at_least=0))
    check_limit(name, len(values), MOST_SIZES, "Count them in classes, and fit the counts.")
    least = _least(threshold, shift)
    zeros = int((values == 0).sum())
    kept = np.maximum(values[units.at_least(values, least) & (values > 0)], least)
    under = f"under the {'threshold' if threshold >= shift else 'shift'} of {least:,.10g}"
    for count, reason in ((zeros, "zero"), (len(values) - len(kept) - zeros, under)):
        if count:
            notes.leave_out(name, count, f"of the fit, the size being {reason}")
            notes.note(f"{name}: the fit leaves out {count:,} of {len(values):,} for being {reason}.")
    if tied := int((kept <= shift * (1 + SAME_SIZE)).sum()):
        raise InputError(
            f"{name}: with {tied:,} at the shift of {shift:,.10g}, the likelihood has no maximum. Give that "
            "value as the threshold instead, or put the shift half a unit of rounding under it."
        )
    if len(kept) < FEWEST_SIZES:
        where = f"of at least {least:,.10g}" if least else "above zero"
        raise InputError(f"{name}: a fit needs at least {FEWEST_SIZES} values {where}, not {len(kept)}.")
    if kept[-1] <= kept[0] * (1 + SAME_SIZE):
        raise InputError(f"{name}: every value is {kept[0]:,.10g}. A fit needs values that differ.")
    return Sample(kept, float(threshold), float(shift), len(values) - len(kept), name)


def classes_of(edges: ArrayLike, counts: ArrayLike, threshold: float = 0.0, shift: float = 0.0) -> Classes:
    """Check grouped counts for fitting."""
    edges = numbers(edges, "edges", above=_least(threshold, shift))
    counts = event_counts(counts, "counts")
    check_limit("counts", len(counts), MOST_CLASSES, "Merge neighbouring classes.")
    require(np.diff(edges, prepend=0) > 0, edges, "edges", "more than the edge before")
    if len(counts) != len(edges) + 1:
        raise InputError(
            f"counts has {len(counts)} values, so edges needs the {len(counts) - 1} between those classes, "
            f"not {len(edges)}. The first class starts at the threshold or 0, and the last has no end."
        )
    if (used := np.count_nonzero(counts)) < FEWEST_SIZES:
        raise InputError(
            f"counts: a fit needs at least {FEWEST_SIZES} classes that are not empty, not {used}."
        )
    return Classes(edges, counts, float(threshold), float(shift))


def plotting_positions(data: Sample | Classes) -> tuple[Array, Array]:
    """Return sizes, and the observed share at or under each, for a probability plot."""
    if isinstance(data, Classes):
        return data.edges, np.cumsum(data.counts)[:-1] / data.n
    return data.sizes, (np.arange(data.n) + 0.5) / data.n


def _least(threshold: float, shift: float) -> float:
    return max(numbers(threshold, "threshold", at_least=0).item(), numbers(shift, "shift", at_least=0).item())
