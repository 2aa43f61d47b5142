"""Size classes between edges that the user chooses. A size on an edge is in the class below it."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import units
from spillrisk.arrays import Array
from spillrisk.study.inputs import Inputs
from spillrisk_templates.common.settings import distinct_numbers

MOST_EDGES = 40


@dataclass(frozen=True)
class Edges:
    sizes: Array
    """Rising. There is one class more than there are edges."""

    @classmethod
    def of(cls, inputs: Inputs, setting: str) -> Self:
        return cls(np.array(distinct_numbers(inputs, setting, MOST_EDGES), dtype=float))

    def table(self) -> pd.DataFrame:
        """Return size_class (in words), above and up_to.

        >>> Edges(np.array([10, 2500])).table()["size_class"].tolist()
        ['up to 10', '10 to 2,500', 'over 2,500']
        """
        shown = [f"{edge:,.10g}" for edge in self.sizes]
        inner = [f"{low} to {high}" for low, high in pairwise(shown)]
        return pd.DataFrame(
            {
                "size_class": [f"up to {shown[0]}", *inner, f"over {shown[-1]}"],
                "above": np.append(0, self.sizes),
                "up_to": np.append(self.sizes, np.nan),
            }
        )

    def add_up(self, sizes: Array, weights: Array | None = None) -> Array:
        """Count the sizes in each class, or add up their weights."""
        which = sum(is_over(sizes, edge).astype(int) for edge in self.sizes)
        return np.bincount(which, weights, len(self.sizes) + 1).astype(float)


def is_over(sizes: Array, edge: float) -> NDArray[np.bool_]:
    """Compare so that a size of exactly 50 bbl is not over 50 bbl after any conversion."""
    return ~units.at_least(-sizes, -edge)


def between(exceed: Array) -> Array:
    """Turn the chances of exceeding each edge (the last axis) into the chance of each class.

    >>> between(np.array([0.75, 0.25]))
    array([0.25, 0.5 , 0.25])
    """
    return np.maximum(-np.diff(exceed, prepend=1, append=0), 0)
