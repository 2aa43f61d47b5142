"""Set the F-N curve of every kilometre against the criterion lines."""

from dataclasses import dataclass

import numpy as np

from spillrisk.arrays import Array
from spillrisk.errors import InputError, check_limit
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.risk.curves import Windows

REPORTED_N = (1, 3, 10, 30, 100, 300)
_MOST_CRITERIA = 20


@dataclass(frozen=True)
class Criterion:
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


def criteria_of(inputs: Inputs) -> list[Criterion]:
    table = inputs.tables["criteria"].fillna({"to_n": np.inf})
    check_limit("Rows of Criteria", len(table), _MOST_CRITERIA, "Delete some.")
    if (backwards := table["to_n"] < table["from_n"]).any():
        cell = inputs.where_in("criteria", backwards.idxmax(), "to_n")
        raise InputError(f"{cell}: it is less than from_n. Raise it, or clear it.")
    return [
        Criterion(*row) for row in table[["criterion", "from_n", "frequency", "slope", "to_n"]].to_numpy()
    ]


def slide(
    windows: Windows, deaths: Array, time_shares: Array, yearly: Array, criteria: list[Criterion]
) -> list[Sliding]:
    """Return a Sliding for each row of `yearly`.

    A falling line is nearest to a stepped curve at the end of a step, or at its own end: all are tried.
    """
    ratio = np.zeros((len(criteria), len(yearly), len(windows.starts)))
    at_n = np.full_like(ratio, np.nan)
    reported = {}
    also = np.array([*REPORTED_N, *(each.to_n for each in criteria if np.isfinite(each.to_n))])
    for n, frequency in windows.curves(deaths, time_shares, yearly, also):
        if n in REPORTED_N:
            reported[int(n)] = frequency
        for row, criterion in enumerate(criteria):
            if criterion.from_n <= n <= criterion.to_n:
                here = frequency / criterion.limit(n)
                np.copyto(at_n[row], n, where=here > ratio[row])
                np.maximum(ratio[row], here, out=ratio[row])
    return [
        Sliding(ratio[:, row], at_n[:, row], {n: each[row] for n, each in reported.items()})
        for row in range(len(yearly))
    ]


def worst_of(*measures: Array) -> int:
    """Return the position that is highest by the first measure; later ones settle ties."""
    rounded = [(each / (each.max() or 1)).round(9) for each in measures[::-1]]
    return int(np.lexsort(rounded)[-1])
