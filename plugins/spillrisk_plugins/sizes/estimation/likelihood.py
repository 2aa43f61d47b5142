"""Batches of samples, one a row: their likelihoods, and the parameters that maximise them.

Sizes are held as ln(size − shift), and `cut` is the threshold on that scale, or -inf.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from spillrisk.arrays import Array
from spillrisk.hookspecs import SizeFamily
from spillrisk_plugins.sizes.data import Classes, Sample
from spillrisk_plugins.sizes.estimation.optimiser import Estimates, Rows, maximise, maximise_nearby
from spillrisk_plugins.sizes.models import Curves, log_cut, shape_name

ALL = slice(None)


@dataclass(frozen=True)
class Points:
    logs: Array
    cut: float
    weights: Array | None = None
    """The share of the sample that each column stands for, if they are not equal."""

    def mean_log_likelihood(
        self, family: SizeFamily, log_scale: Array, shape: Array, rows: Rows | slice = ALL
    ) -> Array:
        terms = family.log_pdf(self.logs[rows] - log_scale[..., None], shape[..., None])
        mean = terms @ (
            np.full(terms.shape[-1], 1 / terms.shape[-1]) if self.weights is None else self.weights
        )
        return mean - family.log_sf(self.cut - log_scale, shape) if self.cut > -np.inf else mean

    def moments(self) -> tuple[Array, Array]:
        return self.logs.mean(axis=1), self.logs.std(axis=1)

    def resample(self, count: int, random: np.random.Generator) -> "Points":
        n = self.logs.shape[1]
        return replace(self, logs=self.logs[0].take(random.integers(n, size=(count, n))))


@dataclass(frozen=True)
class Counts:
    logs: Array
    """The inner edges, in one row."""
    cut: float
    counts: Array

    def log_shares(self, family: SizeFamily, log_scale: Array, shape: Array) -> Array:
        """Return the logarithm of each class's probability."""
        log_sf = family.log_sf(np.append(self.cut, self.logs) - log_scale[..., None], shape[..., None])
        shares = log_sf - log_sf[..., :1]
        shares[..., :-1] += np.log(-np.expm1(np.diff(log_sf)))
        return shares

    def mean_log_likelihood(
        self, family: SizeFamily, log_scale: Array, shape: Array, rows: Rows | slice = ALL
    ) -> Array:
        counts = self.counts[rows]
        terms = np.where(counts > 0, counts * self.log_shares(family, log_scale, shape), 0)
        return np.asarray(terms.sum(axis=-1) / counts.sum(axis=-1))

    def moments(self) -> tuple[Array, Array]:
        """Return rough ones, with each class at its edges."""
        edges = self.logs[0]
        middles = (np.append(edges[0], edges) + np.append(edges, edges[-1])) / 2
        shares = self.counts / self.counts.sum(axis=1, keepdims=True)
        mean = shares @ middles
        variance = (shares * (middles - mean[:, None]) ** 2).sum(axis=1)
        return mean, np.sqrt(variance + np.diff(edges).min() ** 2 / 12)

    def resample(self, count: int, random: np.random.Generator, shares: Array | None = None) -> "Counts":
        n = int(self.counts[0].sum())
        shares = self.counts[0] if shares is None else shares
        return replace(self, counts=random.multinomial(n, shares / shares.sum(), count).astype(np.float64))


def batch_of(data: Sample | Classes) -> Points | Counts:
    cut = log_cut(data.threshold, data.shift)
    if isinstance(data, Classes):
        return Counts(np.log(data.edges - data.shift)[None], cut, data.counts[None])
    return Points(np.maximum(np.log(data.sizes - data.shift), cut)[None], cut)


def scale_is_threshold(family: SizeFamily, batch: Points | Counts) -> bool:
    """Tell whether the scale is not estimated: above a threshold, the data say nothing of it."""
    return family.starts_at_scale and batch.cut > -np.inf


@np.errstate(all="ignore")
def estimate(family: SizeFamily, batch: Points | Counts) -> Estimates:
    """Fit every row by maximum likelihood."""
    if isinstance(batch, Points) and family.solve:
        low, high = family.shape_range
        log_scale, shape = family.solve(batch.logs, batch.cut)
        inside = (shape > low * (1 + 1e-9)) & (shape < high * (1 - 1e-9)) & np.isfinite(log_scale)
        return Estimates(log_scale, shape, ~inside)
    if isinstance(batch, Points):
        return _search(family, batch)
    # Resamples of a few counts repeat often.
    counts, rows = np.unique(batch.counts, axis=0, return_inverse=True)
    log_scale, shape, at_edge = _search(family, replace(batch, counts=counts))
    return Estimates(log_scale[rows], shape[rows], at_edge[rows])


@np.errstate(all="ignore")
def estimate_near(fitted: Curves, batch: Points | Counts) -> Estimates:
    """Fit rows that were simulated from one fitted model, and so lie near it."""
    family = fitted.family
    if isinstance(batch, Points) or batch.cut > -np.inf or family.starts_at_scale or not shape_name(family):
        return estimate(family, batch)
    count = len(batch.counts)
    log_scale, shape, lost = maximise_nearby(
        partial(batch.mean_log_likelihood, family), fitted.log_scale.repeat(count), fitted.shape.repeat(count)
    )
    at_edge = np.zeros(count, dtype=bool)
    if lost.any():
        searched = estimate(family, replace(batch, counts=batch.counts[lost]))
        log_scale[lost], shape[lost], at_edge[lost] = searched
    return Estimates(log_scale, shape, at_edge)


def _search(family: SizeFamily, batch: Points | Counts) -> Estimates:
    centre, spread = batch.moments()
    fixed_scale = scale_is_threshold(family, batch)
    if fixed_scale:
        centre = np.full_like(centre, batch.cut)
    elif family.starts_at_scale and isinstance(batch, Points):
        centre, fixed_scale = batch.logs.min(axis=1), True
    elif family.starts_at_scale:
        centre = np.full_like(centre, batch.logs.min()) - spread
    return maximise(
        partial(batch.mean_log_likelihood, family),
        centre,
        np.maximum(spread, 1e-7),
        family.shape_range if shape_name(family) else None,
        fixed_scale,
    )
