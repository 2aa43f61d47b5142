"""Risk criteria: the verdict on a ratio, and the F-N curve of every kilometre against the criterion lines."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spillrisk.arrays import Array, Mask
from spillrisk_plugins.risk.curves import Outcomes, Windows

REPORTED_N = (1, 3, 10, 30, 100, 300)
MET, IN_DOUBT, NOT_MET, NOT_JUDGED = "met", "in doubt", "not met", "not judged"
_DIGITS = 9


def exceeds(ratio: Array | float) -> Mask:
    """Whether a risk is above its criterion. One that equals it, but for rounding errors, is not."""
    return np.asarray(ratio > 1 + 10.0**-_DIGITS)


def judge(ratio: float, upper_ratio: float) -> str:
    """A criterion is in doubt if the estimate meets it and the upper confidence limit does not."""
    if np.isnan(ratio):
        return NOT_JUDGED
    if exceeds(ratio):
        return NOT_MET
    return IN_DOUBT if exceeds(upper_ratio) else MET


@dataclass(frozen=True)
class Criterion:
    """The line F = frequency × (from_n / N)^slope. It holds from `from_n` to `to_n`, both included."""

    name: str
    from_n: float
    frequency: float
    slope: float
    to_n: float

    def limit(self, n: Array | float) -> Array:
        return np.asarray(self.frequency * (self.from_n / n) ** self.slope)


@dataclass(frozen=True)
class Sliding:
    """Each array has a column for each window."""

    ratio: Array
    """A row for each criterion: the highest ratio of the curve to the line."""
    at_n: Array
    """Where it is highest; NaN if the curve does not reach the line's range of N."""
    frequency: dict[int, Array]
    """By each of REPORTED_N."""

    @classmethod
    def joined(cls, blocks: Sequence["Sliding"]) -> "Sliding":
        """Put blocks of windows end to end."""
        return cls(
            np.hstack([each.ratio for each in blocks]),
            np.hstack([each.at_n for each in blocks]),
            {n: np.hstack([each.frequency[n] for each in blocks]) for n in blocks[0].frequency},
        )


def slide(
    windows: Windows, deaths: Array, time_shares: Array, yearly: Array, criteria: list[Criterion]
) -> list[Sliding]:
    """Return `against_criteria` for one event: a Sliding for each row of `yearly`."""
    return against_criteria(windows, [windows.outcomes(deaths, time_shares, yearly)], criteria)


def against_criteria(
    windows: Windows, by_event: Sequence[Outcomes], criteria: Sequence[Criterion]
) -> list[Sliding]:
    """Set each window's curve against the criteria. Return a Sliding for each estimate of the frequencies.

    A falling line is nearest to a stepped curve at the end of a step, or at its own end: all are tried.
    """
    estimates = len(by_event[0].frequencies)
    ratio = np.zeros((len(criteria), estimates, len(windows.starts)))
    at_n = np.full_like(ratio, np.nan)
    reported = {}
    line_ends = [each.to_n for each in criteria if np.isfinite(each.to_n)]
    for n, frequency in windows.summed_curves(by_event, np.array([*REPORTED_N, *line_ends])):
        if n in REPORTED_N:
            reported[int(n)] = frequency
        for row, criterion in enumerate(criteria):
            if criterion.from_n <= n <= criterion.to_n:
                here = frequency / criterion.limit(n)
                np.copyto(at_n[row], n, where=here > ratio[row])
                np.maximum(ratio[row], here, out=ratio[row])
    return [
        Sliding(ratio[:, row], at_n[:, row], {n: each[row] for n, each in reported.items()})
        for row in range(estimates)
    ]


def worst_of(*measures: Array) -> int:
    """Return the position that is highest by the first measure; later ones settle ties."""
    rounded = [(each / (each.max() or 1)).round(_DIGITS) for each in measures[::-1]]
    return int(np.lexsort(rounded)[-1])
