"""Distributions of size: a family with its parameters, or the observed values themselves."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from spillrisk.arrays import Array, numbers
from spillrisk.hookspecs import SizeFamily
from spillrisk.units import SAME_SIZE
from spillrisk_plugins.rates.roots import bisect
from spillrisk_plugins.sizes.estimation.optimiser import Rows

SCALES = ("scale", "mu")


def shape_name(family: SizeFamily) -> str | None:
    return next((name for name in family.parameters if name not in SCALES), None)


def log_cut(threshold: float, shift: float) -> float:
    """Return the logarithm of the threshold, measured from the shift: -inf if it cuts nothing off."""
    return float(np.log(threshold - shift)) if threshold > shift else -np.inf


@dataclass(frozen=True)
class Curves:
    """Many models of one family. Each method gives a row for each of them."""

    family: SizeFamily
    log_scale: Array
    shape: Array
    shift: float
    threshold: float

    def __len__(self) -> int:
        return len(self.log_scale)

    def __getitem__(self, rows: slice | Rows) -> "Curves":
        return replace(self, log_scale=self.log_scale[rows], shape=self.shape[rows])

    @np.errstate(over="ignore")
    def parameters(self) -> dict[str, Array]:
        scales = {"mu": self.log_scale, "scale": np.exp(self.log_scale)}
        return {name: scales.get(name, self.shape) for name in self.family.parameters}

    @np.errstate(all="ignore")
    def log_sf(self, size: Array) -> Array:
        logs = np.log(np.maximum(size - self.shift, 0))
        whole = self.family.log_sf(logs - self.log_scale[:, None], self.shape[:, None])
        return np.minimum(whole - self._log_reached, 0)

    def sf(self, size: Array) -> Array:
        return np.exp(self.log_sf(size))

    @np.errstate(over="ignore")
    def quantile(self, probability: Array) -> Array:
        return np.maximum(self.shift + np.exp(self.logs_at(np.log1p(-probability))), self.threshold)

    @np.errstate(all="ignore")
    def logs_at(self, log_sf: Array) -> Array:
        """Return ln(size − shift) where the logarithm of the probability of exceeding it is `log_sf`."""
        target, shape = np.broadcast_arrays(log_sf + self._log_reached, self.shape[:, None])
        inverse = self.family.inverse_log_sf
        z = inverse(target, shape) if inverse else np.full(target.shape, np.nan)
        if (unsolved := ~(z < np.inf)).any():
            target, shape = target[unsolved], shape[unsolved]
            z[unsolved] = np.sinh(bisect(lambda t: self.family.log_sf(np.sinh(t), shape) > target, -15, 15))
        return z + self.log_scale[:, None]

    @cached_property
    def _log_reached(self) -> Array:
        cut = log_cut(self.threshold, self.shift)
        return self.family.log_sf(cut - self.log_scale[:, None], self.shape[:, None])


@dataclass(frozen=True)
class Steps:
    """Many step distributions on the same sorted sizes. Each method gives a row for each of them."""

    sizes: Array
    above: Array
    """The probability of exceeding what is under the first size, and then of exceeding each size."""

    def __len__(self) -> int:
        return len(self.above)

    def __getitem__(self, rows: slice | Rows) -> "Steps":
        return Steps(self.sizes, self.above[rows])

    @np.errstate(over="ignore")  # The largest float stands for an endless size.
    def sf(self, size: Array) -> Array:
        return self.above[:, np.searchsorted(self.sizes, size * (1 + SAME_SIZE), side="right")]

    def quantile(self, probability: Array) -> Array:
        sizes = np.concatenate([[0], self.sizes, [np.inf]])
        exceed = np.minimum(1 - probability + 1e-12, 1 - 1e-12)
        return np.array([sizes[np.searchsorted(-row, -exceed)] for row in self.above])


class Distribution:
    """What every model of size offers."""

    @property
    def batch(self) -> Curves | Steps:
        """The model as a batch of one."""
        raise NotImplementedError

    def mean(self) -> float:
        raise NotImplementedError

    def sf(self, size: ArrayLike) -> Array:
        """Return the probability of exceeding each size."""
        return np.asarray(self.batch.sf(np.atleast_1d(np.asarray(size, dtype=np.float64)))[0])

    def cdf(self, size: ArrayLike) -> Array:
        return 1 - self.sf(size)

    def quantile(self, probability: ArrayLike) -> Array:
        """Return the least size that is not exceeded with each probability."""
        return np.asarray(self.batch.quantile(numbers(probability, "probability", at_least=0, below=1))[0])


@dataclass(frozen=True)
class SizeModel(Distribution):
    """size = shift + a value from the family, given that it reaches the threshold."""

    family: SizeFamily
    parameters: Mapping[str, float]
    shift: float = 0.0
    threshold: float = 0.0

    @property
    def text(self) -> str:
        """The model as `parse_model` reads it, with every digit."""
        values = {name: self.parameters[name] for name in self.family.parameters}
        values |= {name: getattr(self, name) for name in ("shift", "threshold") if getattr(self, name)}
        terms = (f"{name}={repr(float(value)).removesuffix('.0')}" for name, value in values.items())
        return f"{self.family.name}({', '.join(terms)})"

    @cached_property
    def batch(self) -> Curves:
        values = self.parameters
        log_scale = values["mu"] if "mu" in values else np.log(values["scale"])
        shape = values[name] if (name := shape_name(self.family)) else 1
        row = np.array([[log_scale], [shape]], dtype=np.float64)
        return Curves(self.family, row[0], row[1], self.shift, self.threshold)

    @np.errstate(over="ignore")
    def mean(self) -> float:
        """Return the mean size, which is infinite for the heaviest tails."""
        # The integral of the quantile function, over ln(-ln sf): the trapezoid rule is all but exact there.
        points, step = np.linspace(-36, 12, 2401, retstep=True)
        terms = np.exp(self.batch.logs_at(-np.exp(points))[0] - np.exp(points) + points)
        total = terms.sum()
        return float(self.shift + total * step) if terms[-1] <= 1e-12 * total else np.inf

    def simulate(self, exponentials: Array) -> Array:
        """Turn standard exponential values into values of ln(size − shift), in the same order."""
        return np.interp(np.log(exponentials), *self._quantile_table)

    @cached_property
    def _quantile_table(self) -> tuple[Array, Array]:
        points = np.linspace(-24, 3.6, 4096)
        return points, np.maximum(self.batch.logs_at(-np.exp(points))[0], -745)


class Observed(Distribution):
    """The observed sizes as the model: each is as likely as the others, and no other size occurs."""

    def __init__(self, sizes: ArrayLike) -> None:
        self.sizes = np.sort(numbers(sizes, "sizes", at_least=0))

    @cached_property
    def batch(self) -> Steps:
        distinct = np.unique(self.sizes)
        larger = len(self.sizes) - np.searchsorted(self.sizes, distinct, side="right")
        return Steps(distinct, np.concatenate([[1], larger / len(self.sizes)])[None])

    def mean(self) -> float:
        return float(self.sizes.mean())
