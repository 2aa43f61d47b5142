"""Choose the grids for a compound Poisson total, and refine them until the result stands still."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from spillrisk.arrays import Array, Mask
from spillrisk.errors import InputError
from spillrisk_plugins.rates.roots import bisect
from spillrisk_plugins.sizes.models import Curves, Steps
from spillrisk_plugins.sizes.totals.budget import Budget
from spillrisk_plugins.sizes.totals.grids import MARGIN, Grid, lattice_step

# One grid serves the sizes down to this share of its width.
_SPAN = 1 / 16
# A tilt is held to this over the grid's width, so that nothing overflows.
_STEEPEST = 640.0
# A tilted grid serves smaller sizes down to this over its tilt. Further down, what wraps round could show.
_TILT_REACH = 10.0
# A chance that is proved to be under this is given as 0.
_SMALLEST = 1e-200


@dataclass(frozen=True)
class Accuracy:
    absolute: float
    relative: float
    """Both bound the change from one grid to the next, which has twice the cells."""
    slack: float
    """The change before that may be this many times as large. It guards against agreement by chance."""
    first_cells: int
    most_cells: int
    lattice_cells: int
    """Observed sizes that are all multiples of one step get a grid on it, if that has no more cells."""
    observed_cells: tuple[int, int]
    """The first and the most for other observed sizes. Coarse grids can agree by missing the same step."""
    padding: int
    extrapolate: bool
    """Use Richardson's extrapolation: the error of a smooth model goes as the step squared."""


FULL = Accuracy(
    3e-5,
    2e-3,
    slack=4,
    first_cells=2**9,
    most_cells=2**19,
    lattice_cells=2**17,
    observed_cells=(2**14, 2**17),
    padding=3,
    extrapolate=True,
)


class Settled(NamedTuple):
    exceed: Array
    trusted: Mask
    """False where the value is lost in rounding, or still moved on the finest grid."""
    step: float
    cells: int
    on_lattice: bool


@np.errstate(all="ignore")
def exceedance(
    model: Curves | Steps,
    expected: Array,
    size: Array,
    budget: Budget,
    negligible: float = 0.0,
    accuracy: Accuracy = FULL,
) -> Array:
    """Return P(total > size) for each pair, or refuse. Values under `negligible` need keep no digits."""
    result = np.empty(len(size))
    for count, rows in budget.each_count(expected):
        result[rows] = exceedance_of_count(model, count, size[rows], budget, negligible, accuracy)
    return result


@np.errstate(all="ignore")
def exceedance_of_count(
    model: Curves | Steps,
    expected: float,
    size: Array,
    budget: Budget,
    negligible: float,
    accuracy: Accuracy = FULL,
) -> Array:
    # Up to twice the least size, two spills are always too many; and spills of nothing do not count.
    some = model.sf(np.zeros(1)).item()
    least = model.quantile(np.zeros(1)).item() if isinstance(model, Curves) else 0
    result: Array = (
        special.pdtrc(1, expected * some) + expected * np.exp(-expected * some) * model.sf(size)[0]
    )
    pending = (size > 2 * least) & (expected * some > 0)
    if not pending.any():
        return result
    start, least_width = _window(model, expected, size.max())
    result[pending & (size < start)] = 1
    widths = np.maximum(size - start, least_width)
    for group, width in groups(widths, pending & (size >= start)):
        settled = settle(model, expected, size[group], start, width, budget, accuracy, negligible)
        result[group] = settled.exceed
        hard = np.flatnonzero(group)[~settled.trusted]
        hard = hard[np.argsort(-size[hard])]
        while len(hard):
            found, trusted = _tilted(model, expected, size[hard], start, widths[hard[0]], budget, negligible)
            result[hard], hard = found, hard[~trusted]
    return np.clip(result, 0.0, float(-np.expm1(-expected)))


def groups(widths: Array, pending: Mask) -> Iterator[tuple[Mask, float]]:
    """Yield the sizes that can share a grid, and that grid's width."""
    while pending.any():
        width = widths[pending].max()
        group = pending & (widths >= width * _SPAN)
        yield group, width
        pending = pending & ~group


def settle(
    model: Curves | Steps,
    expected: float,
    size: Array,
    start: float,
    width: float,
    budget: Budget,
    accuracy: Accuracy,
    negligible: float,
    tilt: float = 0.0,
    needed: int | None = None,
) -> Settled:
    """Double the cells of one model's grid until the results agree: all, or the first `needed`."""
    lattice = lattice_step(model, width / (accuracy.lattice_cells - MARGIN))
    cells, most_cells = accuracy.first_cells, accuracy.most_cells
    if lattice:
        fewest = int(width / lattice) + MARGIN
        block = 2 ** (fewest.bit_length() - 4)  # Transforms are quick for a small multiple of a power of 2.
        cells = (fewest // block + 1) * block
    elif isinstance(model, Steps):
        cells, most_cells = accuracy.observed_cells[0], most_cells if start else accuracy.observed_cells[1]
    before = coarser = np.full(len(size), np.nan)
    last_change = np.full(len(size), np.inf)
    coarsest = _ripple_step(model, expected, size) if accuracy.extrapolate else np.inf
    while True:
        budget.spend(cells + len(size) // 8)
        step = lattice or width / (cells - MARGIN)
        grid = Grid(model, step, cells, accuracy.padding, tilt)
        [exceed], [noise] = grid.exceed(np.array([expected]), size, start, bool(lattice))
        if accuracy.extrapolate and isinstance(model, Curves):
            ratio, coarser = exceed / coarser, exceed
            exceed = exceed * np.where((ratio > 0) & (ratio < np.inf), np.cbrt(ratio), 1)
        digits = accuracy.relative * np.maximum(exceed, negligible)
        allowed = np.maximum(np.minimum(accuracy.absolute, digits), noise)
        change = np.nan_to_num(np.abs(exceed - before), nan=np.inf)
        steady = (change <= allowed) & ~(last_change > accuracy.slack * allowed) & (step <= coarsest)
        before, last_change = exceed, change
        finest = bool(lattice) or cells >= most_cells
        if finest or steady[:needed].all():
            # Observed sizes are exact on a lattice. Off it, the finest grid only blurs a step very near by.
            sharp = steady | (finest and isinstance(model, Steps))
            trusted = sharp & (noise <= np.minimum(digits, accuracy.absolute))
            return Settled(exceed, trusted, step, cells, bool(lattice))
        cells *= 2


def _ripple_step(model: Curves | Steps, expected: float, size: Array) -> float:
    """Return the longest step that shows the ripple in a total of sizes that are all nearly the same.

    Coarser grids smooth it away, and so agree with each other on a wrong value.
    """
    low, usual, high = model.quantile(np.array([0.25, 0.5, 0.75]))[0]
    narrow = (high - low) * np.sqrt(max(expected, 9)) < usual
    within_reach = size.min() < 4 * usual * (expected + 10)
    return float(usual / (4 * np.sqrt(expected + 1))) if narrow and within_reach else np.inf


def _tilted(
    model: Curves | Steps,
    expected: float,
    sizes: Array,
    start: float,
    width: float,
    budget: Budget,
    negligible: float,
) -> tuple[Array, Mask]:
    """Give the first size a grid of its own, tilted by Chernoff's bound so that this total is a usual one.

    Return the chance at every size, and which of them that grid serves. The sizes are falling.
    """
    size = sizes[0]
    at, areas = _areas(model, width)
    at, log_areas = at[areas > 0], np.log(expected * areas[areas > 0])

    def too_gentle(log_tilt: Array) -> Mask:
        lift = np.exp(log_tilt) * at
        return np.asarray(np.exp(log_areas + lift) @ (1 + lift) < size)

    tilt = np.exp(bisect(too_gentle, np.log(1e-2 / width), np.log(1e9 / width))).item()
    log_bounds = tilt * (np.exp(log_areas + tilt * at).sum() - sizes)
    one_is_enough = expected * model.sf(np.array([width])).item()
    budget.spend(len(at))
    if (nothing := np.exp(log_bounds) + one_is_enough <= max(negligible, _SMALLEST))[0]:
        return np.zeros(len(sizes)), nothing
    tilt = min(tilt, _STEEPEST / width)
    settled = settle(model, expected, sizes, start, width, budget, FULL, negligible, tilt, needed=1)
    if not settled.trusted[0]:
        raise InputError(
            f"size: the chance that the total exceeds {size:,.10g} "
            + (
                "is too small to give to two digits. Leave that size out."
                if log_bounds[0] < -20
                else "does not settle on the finest grid. Try a slightly different size, or fewer spills."
            )
        )
    return settled.exceed, settled.trusted & (tilt * (size - sizes) <= _TILT_REACH)


def _window(model: Curves | Steps, expected: float, top: float) -> tuple[float, float]:
    """Return a total that is all but sure to be exceeded, and the least width of a grid that starts there.

    With sizes capped at any value, the total is under its mean by k standard deviations with a chance of
    at most exp(-k²/2).
    """
    if expected < 64:
        return 0.0, 0.0
    cap, areas = _areas(model, top)
    mean, sd = expected * np.cumsum(areas), np.sqrt(expected * np.cumsum(2 * cap * areas))
    starts = np.where(cap <= 3 * sd, 0.99 * mean - 8 * sd, 0)
    best = starts.argmax()
    return (starts[best], 8 * sd[best] + 0.01 * mean[best]) if starts[best] > 0 else (0.0, 0.0)


def _areas(model: Curves | Steps, top: float) -> tuple[Array, Array]:
    """Return the middles of fine pieces of the sizes up to `top`, and the area under sf in each."""
    points = np.append(0, top * np.geomspace(1e-12, 1, 4096))
    middles = (points[1:] + points[:-1]) / 2
    return middles, model.sf(middles)[0] * np.diff(points)
