"""Draw parameters from their generalised fiducial distribution (Hannig 2009), for confidence limits.

Its density is the likelihood times J = √det(AᵀA), where A holds how each ln size would move with each
parameter if its probability were held still. For a plain or shifted lognormal, Weibull, exponential or
Pareto that makes the limits exact; for a lognormal they are Student's and the chi-square ones.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import special

from spillrisk.arrays import Array
from spillrisk.hookspecs import SizeFamily
from spillrisk_plugins.sizes.estimation.likelihood import Counts, Points, scale_is_threshold
from spillrisk_plugins.sizes.estimation.optimiser import Rows
from spillrisk_plugins.sizes.models import Curves, shape_name

# A grid reaches to where the logarithm of the density is this far under its peak.
_DEPTH = 11.0
_SHAPES = 45
_SCALES = 27
_SEARCH_POINTS = 16
_MOVED_SIZES = 4
# Small truncated samples look lighter-tailed than they are. Two allowances, set by simulating coverage, and
# both fading as n grows: such a sample counts for this many sizes fewer, and the root of a likelihood
# ratio for this much less, over √n.
_SIZES_LOST = 2.5
_ROOT_BIAS = 1.5


@np.errstate(all="ignore")
def draw_parameters(fitted: Curves, batch: Points | Counts, n: int, uniforms: Array) -> tuple[Array, Array]:
    """Return a ln scale and a shape for each row of two `uniforms`. The batch holds one sample, of n."""
    family = fitted.family
    worth = float(n)
    if batch.cut > -np.inf and shape_name(family) and not family.starts_at_scale:
        worth = n**2 / (n + _SIZES_LOST)
    density = _Density(family, batch, worth)
    rows = np.zeros(len(uniforms), dtype=np.intp)
    if not shape_name(family):
        return _invert(*density.tabulate(np.zeros(1)), rows, uniforms[:, 1]), np.ones(len(uniforms))
    low, high = np.log(family.shape_range)
    outward = np.log(fitted.shape) + 2 * np.sinh(np.linspace(-4, 4, _SHAPES // 3)) / np.sqrt(n)
    searched = np.concatenate([[low], np.clip(outward, low, high), [high]])[None]
    profile = density.profile(searched)
    log_shapes = _narrowed(searched, profile, _SHAPES)[0]
    scales, log_density = density.tabulate(log_shapes)
    marginal = np.logaddexp.reduce(log_density, axis=1)
    if not density.fixed_scale:
        marginal += np.log(scales[:, 1] - scales[:, 0])
    # A truncated likelihood can stay high all the way to an edge. The confidence that lies beyond an edge
    # is left on it: the p-value of the likelihood ratio there.
    peak = batch.mean_log_likelihood(family, fitted.log_scale, fitted.shape) * worth
    root = np.sqrt(2 * np.maximum(peak - profile[0, [0, -1]], 0))
    first, last = special.ndtr(-np.maximum(root - _ROOT_BIAS / np.sqrt(n), 0))
    inside = np.clip((uniforms[:, 0] - first) / max(1 - first - last, 1e-9), 0, 1)
    log_shape = _invert(log_shapes[None], marginal[None], rows, inside)
    place = np.interp(log_shape, log_shapes, np.arange(_SHAPES))
    rows = np.minimum(place.astype(np.intp), _SHAPES - 2)
    before, after = (_invert(scales, log_density, rows + step, uniforms[:, 1]) for step in (0, 1))
    return before + (place - rows) * (after - before), np.exp(log_shape)


class _Density:
    """The logarithm of the density, on grids that have a row of ln scales for each ln shape."""

    def __init__(self, family: SizeFamily, batch: Points | Counts, n: float) -> None:
        self._family, self._n = family, n
        self._batch = _condensed(batch) if isinstance(batch, Points) else batch
        self.fixed_scale = scale_is_threshold(family, batch)
        centre, spread = batch.moments()
        # Toward an edge, the ln scale of a truncated fit falls as far as sigma² over the spread.
        self._start = centre + spread * np.sinh(np.linspace(-20, 10, _SEARCH_POINTS))
        if self.fixed_scale:
            self._start = np.full(_SEARCH_POINTS, batch.cut)
        elif family.starts_at_scale:
            first = 0 if isinstance(batch, Points) else np.argmax(batch.counts > 0)
            self._start = batch.logs[0, first] - spread * np.sinh(np.linspace(10, 0, _SEARCH_POINTS))
        # J is smooth, so a few sizes from across the sample stand for all of them.
        above = batch.logs[batch.logs > batch.cut]
        self._moved = np.unique(np.quantile(above, np.linspace(0.1, 0.9, _MOVED_SIZES)))

    def profile(self, log_shapes: Array) -> Array:
        """Return roughly the greatest log-likelihood at each shape of a row."""
        return np.asarray(self._search(np.exp(log_shapes.T))[1].max(axis=1)[None])

    def tabulate(self, log_shapes: Array) -> tuple[Array, Array]:
        shapes = np.exp(log_shapes)[:, None]

        def log_density(scales: Array) -> Array:
            return self._log_likelihood(scales, shapes) + self._log_jacobian(scales, shapes)

        return _zoom(log_density, _narrowed(*self._search(shapes), _SCALES))

    def _search(self, shapes: Array) -> tuple[Array, Array]:
        start = np.tile(self._start, (len(shapes), 1))
        return _zoom(lambda scales: self._log_likelihood(scales, shapes), start)

    def _log_likelihood(self, scales: Array, shapes: Array) -> Array:
        return self._n * self._batch.mean_log_likelihood(self._family, scales, shapes)

    def _log_jacobian(self, scales: Array, shapes: Array) -> Array:
        family, cut = self._family, self._batch.cut
        z = np.append(self._moved, [cut] if cut > -np.inf else [])[:, None, None] - scales
        log_sf = family.log_sf(z, shapes)
        hazard = np.exp(family.log_pdf(z, shapes) - log_sf)
        columns = [] if self.fixed_scale else [hazard]
        if shape_name(family):
            columns.append(family.log_sf(z, shapes * (1 + 1e-5)) - log_sf)
        if cut > -np.inf:
            columns, hazard = [column[:-1] - column[-1] for column in columns], hazard[:-1]
        a, *others = (np.where(hazard > 0, column / hazard, 0) for column in columns)
        determinant = (a * a).sum(axis=0)
        for b in others:
            determinant *= ((b - a * (a * b).sum(axis=0) / determinant) ** 2).sum(axis=0)
        return np.asarray(np.log(determinant) / 2)


def _condensed(batch: Points) -> Points:
    """Share each ln size between its neighbours on a fine lattice, so that the work does not grow with n."""
    logs = batch.logs[0]
    place = (logs - logs[0]) / logs.std() * 24
    below = place.astype(np.intp)
    length = below[-1] + 2
    weights = np.bincount(below, below + 1 - place, length) + np.bincount(below + 1, place - below, length)
    used = np.flatnonzero(weights)
    if len(used) >= len(logs):
        return batch
    return replace(batch, logs=(logs[0] + used * logs.std() / 24)[None], weights=weights[used] / len(logs))


def _zoom(log_density: Callable[[Array], Array], grid: Array) -> tuple[Array, Array]:
    """Narrow each row of the grid until the density's bulk fills much of it. Return it, and the values."""
    for _ in range(20):
        values = log_density(grid)
        values[~np.isfinite(values)] = -np.inf
        narrower = _narrowed(grid, values, grid.shape[1])
        if not (narrower[:, -1] - narrower[:, 0] < 0.55 * (grid[:, -1] - grid[:, 0])).any():
            return grid, values
        evaluated, grid = grid, narrower
    return evaluated, values


def _narrowed(grid: Array, values: Array, points: int) -> Array:
    """Return even rows that span each row's bulk, and one point more on either side."""
    bulk = values >= values.max(axis=1, keepdims=True) - _DEPTH
    rows, last = np.arange(len(grid)), grid.shape[1] - 1
    low = grid[rows, np.maximum(bulk.argmax(axis=1) - 1, 0), None]
    high = grid[rows, np.minimum(last - bulk[:, ::-1].argmax(axis=1) + 1, last), None]
    return np.asarray(high - (high - low) * (np.arange(points)[::-1] / (points - 1)))


def _invert(grid: Array, log_density: Array, rows: Rows, probability: Array) -> Array:
    """Return a quantile of each named row."""
    relative = np.nan_to_num(log_density - log_density.max(axis=1, keepdims=True), nan=0, neginf=-700)
    # Cut each cell in four, with the logarithm of the density linear across it.
    parts = relative[:, :-1, None] + np.diff(relative)[:, :, None] * np.arange(1, 8, 2) / 8
    cdf = np.cumsum(np.exp(parts).reshape(len(grid), -1), axis=1)
    cdf = np.hstack([np.zeros((len(grid), 1)), cdf / cdf[:, -1:]])
    # Rows laid end to end are searched in one go.
    ends = 2 * np.arange(len(grid))[:, None]
    shares = np.tile(np.linspace(0, 1, cdf.shape[1]), len(grid))
    share = np.interp(probability + 2 * rows, (cdf + ends).ravel(), shares)
    return np.asarray(grid[rows, 0] + share * (grid[rows, -1] - grid[rows, 0]))
