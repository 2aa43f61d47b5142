"""Carry the uncertainty of the rate and of the sizes through to the largest spill and the total.

The expected count is drawn from gamma(count) for lower limits and gamma(count + 1) for upper ones, so with
sizes that are certain the bands are the exact Poisson limits.
"""

from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from spillrisk.arrays import Array, Mask, broadcast, numbers, tail_of
from spillrisk.errors import check_limit
from spillrisk_plugins.checks import event_counts
from spillrisk_plugins.rates.intervals import exact_limits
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
MOST_EXPECTED = 100_000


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
    estimate, low, high = (
        -np.expm1(-drawn[:, None] * future * models.sf(size))
        for drawn, models in zip(counts, (sizes.model.batch, sizes.smaller, sizes.larger), strict=True)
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
    smaller, larger = sizes.smaller[:draws], sizes.larger[:draws]
    # One spill alone gives the whole answer at size 0, and a floor everywhere.
    low = -np.expm1(-fewer[:, None] * future * smaller.sf(size))
    high = -np.expm1(-more[:, None] * future * larger.sf(size))
    grids = _grids(model, float(np.median(more)), future, size, budget)
    budget.spend(sum(draws * cells * len(uses) for (_, cells, _), uses in grids.items()) // _DRAWN_CELLS_EACH)
    for (step, cells, on_lattice), uses in grids.items():
        for rows in pieces(draws, cells, "Adding up spills"):
            grid = Grid(smaller[rows], step, cells, _ROUGH.padding)
            upper_grid = (
                grid if sizes.larger is sizes.smaller else Grid(larger[rows], step, cells, _ROUGH.padding)
            )
            for share, at in uses:
                for bound, own, count_drawn in ((low, grid, fewer), (high, upper_grid, more)):
                    expected = count_drawn[rows] * share
                    exceed, noise = own.exceed(expected, size[at], 0, on_lattice)
                    exceed[exceed <= 10 * noise] = 0
                    bound[rows, at] = np.clip(exceed, bound[rows, at], -np.expm1(-expected[:, None]))
    return Band.around(estimate, low, high, level)


def _grids(
    model: Curves | Steps, count: float, future: Array, size: Array, budget: Budget
) -> dict[tuple[float, int, bool], list[tuple[float, Mask]]]:
    """Return each grid's step, cells and on_lattice, with the future exposures and sizes that it serves.

    The grid that is fine enough for the fitted model serves its draws too.
    """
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
    tail = np.array([tail_of(level)])
    chances = tail if draws == 1 else spread_uniforms(draws, sizes.seed)[:, 2]
    return seen, *exact_limits(seen, chances)
