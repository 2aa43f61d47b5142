"""The limit on the work of one call for totals, which cannot be told before its grids have settled."""

from collections.abc import Iterator

import numpy as np

from spillrisk import progress
from spillrisk.arrays import Array
from spillrisk.errors import InputError
from spillrisk_plugins.sizes.estimation.optimiser import Rows

MOST_CELLS = 60_000_000
# The rest of the work is judged by what is done, once this share of the limit is spent.
_TRIAL = 0.1


class Budget:
    """Counts grid cells, not seconds, so that a call is refused on every machine or on none."""

    def __init__(self) -> None:
        self._spent = 0
        self._share_done: float | None = None

    def spend(self, cells: int) -> None:
        progress.report("Adding up spills", self._share_done)
        self._spent += cells
        _check(self._spent)

    def each_count(self, expected: Array) -> Iterator[tuple[float, Rows]]:
        """Yield each expected count and its rows, and refuse early if the rest are sure to be too much."""
        # The smallest come first and are the least work, so the forecast errs low.
        counts = np.unique(expected)
        for done, count in enumerate(counts):
            if done:
                self._share_done = done / len(counts)
                if self._spent > _TRIAL * MOST_CELLS:
                    _check(self._spent / self._share_done)
            yield float(count), np.flatnonzero(expected == count)


def _check(cells: float) -> None:
    if cells > MOST_CELLS:
        raise InputError(
            f"These totals need more than the limit of {MOST_CELLS:,} grid cells. "
            "Ask for fewer expected counts, periods, sizes or probabilities, or for a band at a lower level."
        )
