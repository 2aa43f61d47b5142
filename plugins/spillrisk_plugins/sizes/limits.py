"""The models that the data leave plausible, and the limits and bands that follow from them."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from spillrisk import notes
from spillrisk.arrays import Array, Mask, broadcast, numbers, tail_of
from spillrisk.errors import InputError, check_limit
from spillrisk_plugins.checks import chosen_method
from spillrisk_plugins.sizes.data import FEWEST_SIZES, MOST_SIZES, Sample
from spillrisk_plugins.sizes.estimation.fiducial import draw_parameters
from spillrisk_plugins.sizes.estimation.fits import Fit, fit
from spillrisk_plugins.sizes.estimation.likelihood import Counts, batch_of
from spillrisk_plugins.sizes.estimation.pareto_tail import draw_tails
from spillrisk_plugins.sizes.estimation.simulation import (
    SEED,
    check_resamples,
    generator,
    refit,
    refit_work,
    spread_uniforms,
)
from spillrisk_plugins.sizes.models import SCALES, Curves, Distribution, Observed, SizeModel, Steps
from spillrisk_plugins.sizes.observed_tail import ObservedWithTail, StepsWithTail

METHODS = ("calibrated", "percentile")
RESAMPLES = 4000
# Bands are worked out on at most this many numbers at a time.
_MOST_AT_ONCE = 2_000_000
_MOST_OBSERVED = 50_000
# A Pareto tail overstates a lognormal or Weibull one far beyond the record. For lower limits its shape is
# therefore this many standard errors less, as set by simulating coverage.
_TAIL_BIAS = 0.5
_FEWEST_FOR_PERCENTILE = 200
_QUARTILES = np.log([0.75, 0.25])


@dataclass(frozen=True)
class Band:
    """Limits that hold at each point by itself."""

    estimate: Array
    lower: Array
    upper: Array

    @staticmethod
    def around(estimate: Array, low_draws: Array, high_draws: Array, level: float) -> "Band":
        """Take the limits from draws, one a row. They are widened, if need be, to hold the estimate."""
        lower, upper = _beyond(low_draws, tail_of(level)), -_beyond(-high_draws, tail_of(level))
        return Band(estimate, np.minimum(lower, estimate), np.maximum(upper, estimate))


@dataclass(frozen=True)
class Uncertainty:
    model: Distribution
    smaller: Curves | Steps
    larger: Curves | Steps
    """Draws of the model, for lower and for upper limits on size. They differ only for observed sizes."""
    seed: int = SEED
    calibrated: bool = False
    at_edge: Mask | None = None
    """The resamples whose fit ran off to an edge. Their curves are the ones there."""

    def sf(self, size: ArrayLike, level: float = 0.95) -> Band:
        return self._band(lambda models, at: models.sf(at), numbers(size, "size", at_least=0), level)

    def cdf(self, size: ArrayLike, level: float = 0.95) -> Band:
        exceed = self.sf(size, level)
        return Band(1 - exceed.estimate, 1 - exceed.upper, 1 - exceed.lower)

    def quantile(self, probability: ArrayLike, level: float = 0.95) -> Band:
        probability = numbers(probability, "probability", at_least=0, below=1)
        return self._band(lambda models, at: models.quantile(at), probability, level)

    def between(self, low: ArrayLike, high: ArrayLike, level: float = 0.95) -> Band:
        """Return the probability of a size above `low` and at most `high`, which may be infinite."""
        ends = numbers(np.minimum(high, np.finfo(float).max), "high", at_least=0)
        low, high = broadcast(low=numbers(low, "low", at_least=0), high=ends)
        estimate = self.model.sf(low) - self.model.sf(high)
        draws = self.smaller.sf(low) - self.smaller.sf(high)
        if isinstance(self.larger, Steps):
            # The weight of the size not yet seen may fall in any class.
            return Band.around(estimate, draws, self.larger.sf(low) - self.smaller.sf(high), level)
        band = Band.around(estimate, draws, draws, level)
        if not self.calibrated:
            return band
        # A class's probability peaks where the curve is centred on it, so most draws can fall short of
        # the estimate, which falls short of the truth in the same way. The upper limit makes up both.
        with np.errstate(all="ignore"):
            short = special.logit(estimate) - special.logit(np.median(draws, axis=0))
            raised = special.expit(special.logit(band.upper) + 2 * short)
        two_sided = (self.model.sf(low) < 1) & (self.model.sf(high) > 0)
        return replace(band, upper=np.where(two_sided & np.isfinite(short) & (short > 0), raised, band.upper))

    def parameters(self, level: float = 0.95) -> pd.DataFrame:
        """Return a row for each parameter. A limit that lies at an edge is open: 0 or infinite."""
        model, curves = self.model, self.smaller
        if not isinstance(model, SizeModel) or not isinstance(curves, Curves):
            raise InputError("Observed sizes have no parameters.")
        at_edge = np.zeros(len(curves), dtype=bool) if self.at_edge is None else self.at_edge
        rows = []
        for name, draws in curves.parameters().items():
            estimate = model.parameters[name]
            draws = np.where(np.isclose(draws, estimate, rtol=1e-13, atol=0), estimate, draws)
            runs_off = at_edge & (name not in SCALES or model.threshold > model.shift)
            ends = np.where(draws > estimate, np.inf, -np.inf if name == "mu" else 0)
            opened = np.where(runs_off & (draws != estimate), ends, draws)[:, None]
            band = Band.around(np.array([estimate]), opened, opened, level)
            mean = estimate + (draws[~at_edge] - estimate).mean() if not at_edge.all() else np.nan
            rows.append((name, estimate, mean, band.lower.item(), band.upper.item()))
        return pd.DataFrame(rows, columns=["parameter", "estimate", "mean", "lower", "upper"])

    def _band(self, of: Callable[[Curves | Steps, Array], Array], points: Array, level: float) -> Band:
        parts = []
        for at in np.array_split(
            points, min(len(points), len(points) * len(self.larger) // _MOST_AT_ONCE + 1)
        ):
            low = of(self.smaller, at)
            high = low if self.larger is self.smaller else of(self.larger, at)
            band = Band.around(of(self.model.batch, at)[0], low, high, level)
            parts.append((band.estimate, band.lower, band.upper))
        return Band(*np.hstack(parts))


def uncertainty(
    source: Fit | Distribution,
    method: str = "calibrated",
    resamples: int = RESAMPLES,
    seed: int = SEED,
    n: int | None = None,
) -> Uncertainty:
    """Draw plausible models. A typed model is taken as certain, unless `n` says how many sizes it came from.

    `percentile` refits resamples of the data. `calibrated` holds its confidence in small samples too: see
    `fiducial` for fits; for observed sizes it gives Clopper and Pearson's limits. A fitted tail is drawn
    from its likelihood by either method.
    """
    calibrated = chosen_method(method, METHODS) == "calibrated"
    check_resamples("resamples", resamples)
    if not calibrated:
        _warn_of_narrow_limits(source, n)
    if isinstance(source, Fit):
        return _of_fit(source, calibrated, resamples, seed)
    if isinstance(source, Observed):
        return Uncertainty(source, *_draw_steps(source.sizes, calibrated, resamples, seed), seed, calibrated)
    if isinstance(source, ObservedWithTail):
        return _of_observed_with_tail(source, calibrated, resamples, seed)
    if n is None or not isinstance(source, SizeModel):
        return Uncertainty(source, source.batch, source.batch, seed)
    return _of_typical_sample(source, n, calibrated, resamples, seed)


def _warn_of_narrow_limits(source: Fit | Distribution, n: int | None) -> None:
    if isinstance(source, Observed | ObservedWithTail):
        where = "at sizes that few of the observed values exceed"
    elif (count := source.data.n if isinstance(source, Fit) else n) and count < _FEWEST_FOR_PERCENTILE:
        where = f"for a sample of {count:,}"
    else:
        return
    notes.warn(f"Percentile limits are too narrow {where}. Use the calibrated method instead.", rank=2)


def _of_fit(found: Fit, calibrated: bool, resamples: int, seed: int) -> Uncertainty:
    model, batch = found.model, batch_of(found.data)
    at_edge = None
    if calibrated:
        uniforms = spread_uniforms(resamples, seed)
        log_scale, shape = draw_parameters(model.batch, batch, found.data.n, uniforms)
    else:
        width, random = batch.logs.shape[1], generator(seed)
        work = refit_work(model.family, width, batch.cut > -np.inf, isinstance(batch, Counts))
        check_resamples("resamples", resamples, work)
        log_scale, shape, at_edge = refit(model.family, lambda k: batch.resample(k, random), resamples, width)
        if at_edge.mean() > 0.001:
            notes.warn(
                f"{found.data.name}: {at_edge.mean():.1%} of the resampled {model.family.name} fits did not "
                "converge. They count in the confidence limits, which may be open, but not in the mean.",
                rank=1,
            )
    curves = replace(model.batch, log_scale=log_scale, shape=shape)
    return Uncertainty(model, curves, curves, seed, calibrated, at_edge)


def _of_typical_sample(model: SizeModel, n: int, calibrated: bool, resamples: int, seed: int) -> Uncertainty:
    """Take the draws of a sample laid evenly along the model, and centre them on the model itself."""
    numbers(n, "n", at_least=FEWEST_SIZES, whole=True)
    check_limit("n", n, MOST_SIZES, "Leave it out, to take the model as certain.")
    sample = Sample(model.quantile((np.arange(n) + 0.5) / n), model.threshold, model.shift, name="model")
    typical = fit(sample, model.family.name)
    drawn = _of_fit(typical, calibrated, resamples, seed)
    if model.threshold > model.shift or not isinstance(drawn.smaller, Curves):
        return replace(drawn, model=model)  # Truncated draws lie on a curved ridge, and must stay on it.
    typed, fitted = model.batch, typical.model.batch
    # Scales spread in proportion to the spread of the ln sizes, which the shape sets.
    stretch = np.ptp(typed.logs_at(_QUARTILES)) / np.ptp(fitted.logs_at(_QUARTILES))
    log_scale = typed.log_scale + (drawn.smaller.log_scale - fitted.log_scale) * stretch
    curves = replace(typed, log_scale=log_scale, shape=drawn.smaller.shape * typed.shape / fitted.shape)
    return replace(drawn, model=model, smaller=curves, larger=curves)


def _of_observed_with_tail(
    model: ObservedWithTail, calibrated: bool, resamples: int, seed: int
) -> Uncertainty:
    """Draw the steps as for observed sizes, with the whole tail as one more size, and then draw the tail."""
    pooled = np.where(model.sizes > model.start, np.inf, model.sizes)
    steps = _draw_steps(pooled, calibrated, resamples, seed)
    shape, scale = draw_tails(model.excess, spread_uniforms(len(steps[0]), seed))
    lighter = shape - _TAIL_BIAS * (1 + model.shape) / np.sqrt(len(model.excess))
    smaller, larger = (
        StepsWithTail(each.sizes[:-1], each.above[:, :-1], shapes, scale)
        for each, shapes in zip(steps, (lighter, shape), strict=True)
    )
    return Uncertainty(model, smaller, larger, seed, calibrated)


def _draw_steps(observed: Array, calibrated: bool, resamples: int, seed: int) -> tuple[Steps, Steps]:
    """Return draws for lower limits, and for upper ones."""
    sizes, counts = np.unique(observed, return_counts=True)
    resamples = min(resamples, max(_MOST_AT_ONCE // len(sizes), 199))
    check_limit("different sizes", len(sizes), _MOST_OBSERVED, "Round them, or fit a family.")
    random = generator(seed)
    # The first weight is that of one more size, not yet seen: zero for lower limits, and endless for upper.
    if calibrated:
        weights = random.standard_gamma(np.append(1, counts), (resamples, len(sizes) + 1))
    else:
        weights = random.multinomial(counts.sum(), np.append(0, counts) / counts.sum(), resamples).astype(
            float
        )
    weights /= weights.sum(axis=1, keepdims=True)
    above = np.zeros_like(weights)
    above[:, :-1] = np.cumsum(weights[:, :0:-1], axis=1)[:, ::-1]
    return Steps(sizes, above), Steps(sizes, np.minimum(above + weights[:, :1], 1))


def _beyond(draws: Array, tail: float) -> Array:
    """Return the draw in each column under which a new one falls with probability `tail` at most."""
    place = int((len(draws) + 1) * tail + 1e-9) - 1
    if place < 0 and len(draws) > 1:
        raise InputError(f"level: {1 - 2 * tail:.10g} needs at least {1 / tail - 1:,.0f} resamples.")
    return np.asarray(np.partition(draws, max(place, 0), axis=0)[max(place, 0)])
