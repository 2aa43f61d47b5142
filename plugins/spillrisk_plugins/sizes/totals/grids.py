"""The compound Poisson total on one grid, by the fast Fourier transform.

Each size is shared between the two nearest nodes, which keeps its mean. The transform is that of the
probabilities of exceeding the nodes, so a small probability is never a difference from 1. The case of just
one spill is taken out and added back exactly.
"""

import numpy as np

from spillrisk.arrays import Array
from spillrisk.units import SAME_SIZE
from spillrisk_plugins.sizes.models import Curves, Steps
from spillrisk_plugins.sizes.observed_tail import StepsWithTail

# Cells beyond the largest size asked for, which reading needs.
MARGIN = 16
_MIDPOINT = [0.5]
_GAUSS = [0.5 - 12**-0.5, 0.5 + 12**-0.5]
# Cells near the least size, where the survival function can fall steeply, are cut finer.
_STEEP_CELLS = 32
_ATOM_CELLS = 4


class Grid:
    """`cells` nodes, `step` apart, for each model of a batch.

    The transform is `padding` times as long. It is damped so that what wraps round is 1e-2 to the power
    of `padding` of the result. A `tilt`, per unit of size, lifts a far tail above the rounding error.
    """

    def __init__(
        self, models: Curves | Steps, step: float, cells: int, padding: int, tilt: float = 0.0
    ) -> None:
        self._models, self._step, self._cells = models, step, cells
        self._length = cells * padding
        self._damping = 4.6 / cells - tilt * step
        self._log_z = -self._damping - 2j * np.pi * np.arange(self._length // 2 + 1) / self._length
        self._one_less_z = -np.expm1(self._log_z)
        damped = np.exp(np.log(_cell_means(models, step, cells)) - self._damping * np.arange(cells))
        self._largest_term = damped.max(axis=1, keepdims=True)
        self._transform = np.fft.rfft(damped, self._length)

    def exceed(self, expected: Array, size: Array, start: float, on_lattice: bool) -> tuple[Array, Array]:
        """Return P(total > size) for each model and size, and a bound on its rounding error.

        The grid is moved up to `start`, under which the total must have no weight. With `on_lattice`,
        every size that a spill can have is a node.
        """
        expected, skipped = expected[:, None], int(start / self._step)
        just_one = expected * np.exp(-expected)
        exponent = self._transform * self._one_less_z
        exponent *= -expected
        if skipped:
            exponent -= skipped * self._log_z
        transform = np.expm1(exponent, out=exponent)
        transform /= -self._one_less_z
        transform -= just_one * self._transform
        damped = np.fft.irfft(transform, self._length)
        largest = np.maximum(np.abs(damped).max(axis=1, keepdims=True), just_one * self._largest_term)
        place = size / self._step - skipped

        def node(index: Array) -> Array:
            return np.asarray(damped[:, index.astype(np.intp)] * np.exp(self._damping * index))

        def between(at: Array) -> Array:
            below = np.floor(np.maximum(at - 0.5, 0))
            return node(below) + (at - 0.5 - below) * (node(below + 1) - node(below))

        if on_lattice:
            several = node(np.floor(place + size / self._step * SAME_SIZE))
        elif isinstance(self._models, Steps):
            # A total can equal a round size exactly, and then does not exceed it. So come from the right,
            # clear of the cells that it was shared over, along the gentler of two slopes.
            near, middle, far = (between(place + _ATOM_CELLS * k) for k in (1, 2, 3))
            several = near + np.minimum(near - middle, middle - far)
        else:
            several = between(place)
        noise = 4e-15 * (1 + skipped / self._cells) * largest * np.exp(self._damping * place)
        return several + just_one * self._models.sf(size), noise


def lattice_step(models: Curves | Steps, finest: float) -> float | None:
    """Return a step of at least `finest` of which every size is a multiple, if there is one."""
    if isinstance(models, Curves | StepsWithTail) or models.sizes[-1] <= 0:
        return None
    sizes = models.sizes[models.sizes > 0]
    steps = sizes[0] / np.arange(1, min(sizes[0] / finest, 10_000) // 1 + 1)
    for size in sizes[1:]:
        if not len(steps):
            break
        steps = steps[np.abs(size / steps - np.round(size / steps)) <= size / steps * SAME_SIZE / 10]
    return float(steps[0]) if len(steps) else None


def _cell_means(models: Curves | Steps, step: float, cells: int) -> Array:
    """Return the mean of the survival function over each cell, by Gauss's rule on pieces of the cells."""
    nodes = step * np.arange(cells + 1)
    if isinstance(models, StepsWithTail):
        breaks, rule = np.append(models.sizes, models.sizes[-1] + _steep_part(step, cells)), _GAUSS
    elif isinstance(models, Steps):
        breaks, rule = models.sizes, _MIDPOINT
    else:
        breaks, rule = models.quantile(np.zeros(1)).min() + _steep_part(step, cells), _GAUSS
    points = np.union1d(nodes, breaks[breaks < nodes[-1]])
    widths = np.diff(points)
    areas = sum(models.sf(points[:-1] + share * widths) for share in rule) * widths / len(rule)
    return np.asarray(np.add.reduceat(areas, np.searchsorted(points, nodes[:-1]), axis=1) / step)


def _steep_part(step: float, cells: int) -> Array:
    """Return finer breaks for the first cells of a smooth curve, measured from where it starts."""
    count = min(cells // 3, 2048)
    return np.append(0, _STEEP_CELLS * step * np.geomspace(max(count**-4.0, 1e-13), 1, count))
