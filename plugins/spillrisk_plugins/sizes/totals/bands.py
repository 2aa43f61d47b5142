"""Carry the uncertainty of the rate and of the sizes through to the largest spill and the total.

The expected count is drawn from gamma(count) for lower limits and gamma(count + 1) for upper ones, so with
sizes that are certain the bands are the exact Poisson limits.
"""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from spillrisk.arrays import Array, Mask, broadcast, numbers, tail_of
from spillrisk.errors import check_limit
from spillrisk_plugins.checks import event_counts
from spillrisk_plugins.rates.intervals import exact_limits
from spillrisk_plugins.sizes.estimation.optimiser import Rows
from spillrisk_plugins.sizes.estimation.simulation import pieces, spread_uniforms
from spillrisk_plugins.sizes.limits import Band, Uncertainty
from spillrisk_plugins.sizes.models import Curves, Steps
from spillrisk_plugins.sizes.totals.budget import Budget
from spillrisk_plugins.sizes.totals.compound import FULL, Accuracy, exceedance, groups, settle
from spillrisk_plugins.sizes.totals.grids import Grid

# A limit is itself uncertain in its second digit, so its grids can be coarse.
_ROUGH = Accuracy(
    4e-3,
    0.06,
    slack=np.inf,
    first_cells=2**6,
    most_cells=2**14,
    lattice_cells=2**8,
    observed_cells=(2**7, 2**10),
    padding=2,
    extrapolate=False,
)
_ESTIMATE = replace(FULL, absolute=1e-4, lattice_cells=2**14, observed_cells=(2**11, 2**14))
_NEGLIGIBLE = 1e-9
_DRAWS_IN_A_TAIL = 6
# So many cells of a draw, for both limits, are as much work as one cell of an estimate.
_DRAWN_CELLS_EACH = 2
_COMPARED_SIZES = 16
_MOST_COMPARED = 1200
MOST_EXPECTED = 100_000

Grids = dict[tuple[float, int, bool], list[tuple[float, Mask]]]
"""Each grid's step, cells and on_lattice, with the future exposures and sizes that it serves."""


def largest_band(
    sizes: Uncertainty,
    count: float | None,
    exposure: float,
    future_exposure: ArrayLike,
    size: ArrayLike,
    level: float = 0.95,
) -> Band:
    """Return P(largest spill > size) in a future exposure. With no count, the rate is 1 / exposure."""
    future, size = _checked(exposure, future_exposure, size)
    counts = _counts(count, sizes, len(sizes.larger), level)
    distinct, column = np.unique(size, return_inverse=True)
    smaller = sizes.smaller.sf(distinct)
    larger = smaller if sizes.larger is sizes.smaller else sizes.larger.sf(distinct)
    estimate, low, high = (
        -np.expm1(-drawn[:, None] * future * exceed[:, column])
        for drawn, exceed in zip(counts, (sizes.model.batch.sf(distinct), smaller, larger), strict=True)
    )
    return Band.around(estimate[0], low, high, level)


@np.errstate(all="ignore")
def total_band(
    sizes: Uncertainty,
    count: float | None,
    exposure: float,
    future_exposure: ArrayLike,
    size: ArrayLike,
    level: float = 0.95,
) -> Band:
    """Return P(total > size) in a future exposure. Values under 1e-9 do not keep their digits."""
    future, size = _checked(exposure, future_exposure, size)
    draws = min(round(_DRAWS_IN_A_TAIL / tail_of(level)) - 1, len(sizes.larger))
    seen, fewer, more = _counts(count, sizes, draws, level)
    check_limit("expected spills", more.max() * future.max(), MOST_EXPECTED, "Take a shorter period or line.")
    model, budget = sizes.model.batch, Budget()
    exact = partial(exceedance, model, size=size, budget=budget, negligible=_NEGLIGIBLE, accuracy=_ESTIMATE)
    estimate = exact(seen * future)
    if draws == 1:
        return Band(estimate, exact(fewer * future), exact(more * future))
    grids = _grids(model, float(np.median(more)), future, size, budget)
    budget.spend(sum(draws * cells * len(uses) for (_, cells, _), uses in grids.items()) // _DRAWN_CELLS_EACH)
    # A draw that cannot decide a limit is left at the far end from it.
    low, high = np.ones((draws, len(size))), np.zeros((draws, len(size)))
    for bound, models, counts, side in ((low, sizes.smaller, fewer, -1), (high, sizes.larger, more, 1)):
        rows = _contenders(models[:draws], counts, size.max(), side, int((draws + 1) * tail_of(level)) + 1)
        bound[rows] = _drawn_totals(models[rows], counts[rows], grids, future, size)
    return Band.around(estimate, low, high, level)


def _contenders(models: Curves | Steps, counts: Array, top: float, side: int, rank: int) -> Rows:
    """Return the draws that may be among the `rank` highest at some size, or with `side` -1 the lowest.

    If one draw expects more spills than another over every size, it also exceeds every total more often.
    """
    if isinstance(models, Steps) or len(models) > _MOST_COMPARED:
        return np.arange(len(models))
    body = models[:1].quantile(np.linspace(0, 0.9, _COMPARED_SIZES))[0].clip(max=top)
    tail = np.geomspace(max(body[-1], _NEGLIGIBLE), max(top, _NEGLIGIBLE), _COMPARED_SIZES)
    beaten = np.ones((len(models), len(models)), dtype=bool)
    for expected in (side * counts[:, None] * models.sf(np.append(body, tail))).T:
        beaten &= expected[:, None] < expected
    return np.flatnonzero(beaten.sum(axis=1) < rank)


def _drawn_totals(models: Curves | Steps, counts: Array, grids: Grids, future: Array, size: Array) -> Array:
    """Return P(total > size), with a row for each draw."""
    # One spill alone gives the whole answer at size 0, and a floor everywhere.
    totals: Array = -np.expm1(-counts[:, None] * future * models.sf(size))
    for (step, cells, on_lattice), uses in grids.items():
        for rows in pieces(len(models), cells, "Adding up spills"):
            grid = Grid(models[rows], step, cells, _ROUGH.padding)
            for share, at in uses:
                expected = counts[rows] * share
                exceed, noise = grid.exceed(expected, size[at], 0, on_lattice)
                exceed[exceed <= 10 * noise] = 0
                totals[rows, at] = np.clip(exceed, totals[rows, at], -np.expm1(-expected[:, None]))
    return totals


def _grids(model: Curves | Steps, count: float, future: Array, size: Array, budget: Budget) -> Grids:
    """The grid that is fine enough for the fitted model serves its draws too."""
    grids = defaultdict(list)
    for group, width in groups(size, size > 0):
        for share in np.unique(future[group & (future > 0)]):
            at = group & (future == share)
            found = settle(model, count * share, size[at], 0, width, budget, _ROUGH, 1e-4)
            grids[found.step, found.cells, found.on_lattice].append((share, at))
    return grids


def _checked(exposure: float, future_exposure: ArrayLike, size: ArrayLike) -> tuple[Array, Array]:
    """Return the future exposures as shares of the past one, and the sizes."""
    future, size = broadcast(
        future_exposure=numbers(future_exposure, "future_exposure", at_least=0),
        size=numbers(size, "size", at_least=0),
    )
    return future / numbers(exposure, "exposure", above=0).item(), size


def _counts(count: float | None, sizes: Uncertainty, draws: int, level: float) -> tuple[Array, Array, Array]:
    """Return the count expected in the past exposure: its estimate, and draws for each of the two limits."""
    if count is None:
        return np.ones(1), np.ones(draws), np.ones(draws)
    seen = event_counts(count, "count")
    if draws == 1:
        return seen, *exact_limits(seen, np.array([tail_of(level)]))
    return seen, *_drawn_counts(seen.item(), draws, sizes.seed)


@lru_cache(maxsize=8)
def _drawn_counts(count: float, draws: int, seed: int) -> tuple[Array, Array]:
    return exact_limits(np.array([count]), spread_uniforms(draws, seed)[:, 2])
