"""Maximise many likelihoods at once: one for each row of a batch."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spillrisk.arrays import Array, Mask

Rows = NDArray[np.intp]
Objective = Callable[[Array, Array, Rows], Array]
"""(ln scale, shape, the rows that they belong to) -> the mean log-likelihood of each of those rows."""

_MOST_STEPS = 50
_LEVEL = 1e-11
_STARTS = 15
_CLEAR_STEP = 0.25
_SHAPE_STEP = 1e-3
_SCALE_STEP = 1e-4
# Under this curvature, a million values could not tell a parameter from e times itself.
_FLAT = 1e-6
_NEARBY_STEPS = 8
_CLEAR_PEAK = 1e-2
_SETTLED = 1e-5


class Estimates(NamedTuple):
    log_scale: Array
    shape: Array
    at_edge: Mask
    """The likelihood has no peak: it still rises, or is flat, where the search ended."""


def climb(
    derivatives: Callable[[Array, Rows], tuple[Array, Array]],
    start: Array,
    bounds: tuple[float, float] = (-np.inf, np.inf),
    unit: Array | float = 1.0,
    last_step: float = 1e-6,
) -> tuple[Array, Array]:
    """Return each row's peak, and the curvature there: NaN where none was found.

    Newton's method on (slope, curvature), with bisection whenever it would leave the bracket.
    `unit` is the longest first step. The error is about the square of `last_step`, in that unit.
    """
    position = np.clip(start, *bounds)
    unit = np.broadcast_to(unit, position.shape)
    below, above = np.full_like(position, -np.inf), np.full_like(position, np.inf)
    curvature = np.empty_like(position)
    rows = np.arange(len(position))
    for turn in range(_MOST_STEPS):
        here = position[rows]
        slope, bend = derivatives(here, rows)
        rising = slope > 0
        low, high = np.where(rising, here, below[rows]), np.where(rising, above[rows], here)
        reach = unit[rows] * 1.5**turn
        step = np.where((bend < 0) & np.isfinite(bend), -slope / bend, np.where(rising, reach, -reach))
        step[np.abs(slope) * unit[rows] < _LEVEL] = 0
        there = np.clip(here + np.clip(step, -reach, reach), *bounds)
        tolerance = last_step * unit[rows]
        outside = ((there <= low) | (there >= high)) & (np.abs(there - here) > tolerance)
        there = np.where(outside, (low + high) / 2, there)
        position[rows], curvature[rows], below[rows], above[rows] = there, bend, low, high
        rows = rows[np.abs(there - here) > tolerance]
        if not len(rows):
            break
    curvature[rows] = np.nan
    return position, curvature


def maximise(
    objective: Objective,
    centre: Array,
    spread: Array,
    shape_range: tuple[float, float] | None,
    fixed_scale: bool = False,
) -> Estimates:
    """Search over the shape, with the best scale at each shape.

    A truncated likelihood has a long curved ridge, on which a joint search stalls and reports success.
    `centre` and `spread` are those of the ln sizes; with `fixed_scale` the centre is the ln scale.
    """
    log_scale = centre.copy()
    flat = np.zeros(len(centre), dtype=bool)

    def profile(log_shape: Array, rows: Rows) -> Array:
        shape = np.exp(log_shape)

        def width(at: Array, among: Rows) -> Array:
            return spread[among] + np.abs(at - centre[among])

        def derivatives(at: Array, part: Rows) -> tuple[Array, Array]:
            among = rows[part]
            step = _SCALE_STEP * width(at, among)
            return _differences(lambda value: objective(value, shape[part], among), at, step)

        if not fixed_scale:
            unit = width(log_scale[rows], rows)
            log_scale[rows], curvature = climb(derivatives, log_scale[rows], unit=unit)
            flat[rows] = ~(curvature * np.maximum(width(log_scale[rows], rows), 1) ** 2 < -_FLAT)
        return objective(log_scale[rows], shape, rows)

    every = np.arange(len(centre))
    if not shape_range:
        best = profile(np.zeros_like(centre), every)
        return Estimates(log_scale, np.ones_like(centre), flat | ~np.isfinite(best))
    low, high = np.log(shape_range)
    tried = np.linspace(low, high, _STARTS)
    at_centre = np.array([objective(centre, np.full_like(centre, shape), every) for shape in np.exp(tried)])
    log_shape, curvature = climb(
        lambda at, rows: _differences(lambda value: profile(value, rows), at, _SHAPE_STEP),
        tried[np.nan_to_num(at_centre, nan=-np.inf).argmax(axis=0)],
        (low, high),
    )
    best = profile(log_shape, every)
    found, at_edge = log_scale.copy(), flat | (log_shape <= low) | (log_shape >= high) | np.isnan(curvature)
    # Rounding can fake a peak on a plateau. A true one is clearly above both sides.
    for side in (-_CLEAR_STEP, _CLEAR_STEP):
        at_edge |= ~(profile(log_shape + side, every) < best - _FLAT * _CLEAR_STEP**2)
        log_scale[:] = found
    return Estimates(found, np.exp(log_shape), at_edge)


def maximise_nearby(objective: Objective, log_scale: Array, shape: Array) -> Estimates:
    """Take Newton's steps in both parameters, from a start near the peak. It is far quicker than `maximise`.

    A row that shows no clear peak within a few short steps is marked `at_edge`: search it in full.
    """
    rows, position = np.arange(len(shape)), np.array([log_scale, np.log(shape)])
    found = np.zeros(len(rows), dtype=bool)
    offsets = _SCALE_STEP * np.array([[0, 1, -1, 0, 0, 1], [0, 0, 0, 1, -1, 1]])
    for _ in range(_NEARBY_STEPS):
        scales, log_shapes = position[:, None, rows] + offsets[:, :, None]
        here, right, left, up, down, both = objective(scales, np.exp(log_shapes), rows) / _SCALE_STEP**2
        slope_x, slope_y = (right - left) * _SCALE_STEP / 2, (up - down) * _SCALE_STEP / 2
        xx, yy, xy = right - 2 * here + left, up - 2 * here + down, both - right - up + here
        determinant = xx * yy - xy**2
        step = np.array([xy * slope_y - yy * slope_x, xy * slope_x - xx * slope_y]) / determinant
        length = np.hypot(*step)
        is_sound = (xx < 0) & (determinant > _CLEAR_PEAK) & (length < 1)
        position[:, rows] += step
        found[rows] = is_sound & (length < _SETTLED)
        if not len(rows := rows[is_sound & ~found[rows]]):
            break
    return Estimates(position[0], np.exp(position[1]), ~found)


def _differences(function: Callable[[Array], Array], at: Array, step: Array | float) -> tuple[Array, Array]:
    before, here, after = function(at - step), function(at), function(at + step)
    return (after - before) / (2 * step), (after - 2 * here + before) / step**2
