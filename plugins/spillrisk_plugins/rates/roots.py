"""Root finding for whole arrays at once, without scipy.optimize, which is slow to import."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spillrisk.arrays import Array


def bisect(
    too_small: Callable[[Array], NDArray[np.bool_]], low: ArrayLike, high: ArrayLike, halvings: int = 60
) -> Array:
    """Return the point between each `low` and `high` at which `too_small` turns false."""
    below, above = np.asarray(low, dtype=np.float64), np.asarray(high, dtype=np.float64)
    for _ in range(halvings):
        middle = (below + above) / 2
        rise = too_small(middle)
        below, above = np.where(rise, middle, below), np.where(rise, above, middle)
    return above
