"""What every simulation of sizes shares: the seed, the limits, and work in pieces of bounded memory."""

from collections.abc import Callable, Iterator

import numpy as np

from spillrisk import progress
from spillrisk.arrays import Array, numbers
from spillrisk.errors import check_limit
from spillrisk.hookspecs import SizeFamily
from spillrisk_plugins.sizes.estimation.likelihood import Counts, Points, estimate
from spillrisk_plugins.sizes.estimation.optimiser import Estimates

SEED = 1
FEWEST_RESAMPLES = 99
MOST_RESAMPLES = 1_000_000
MOST_VALUES = 500_000_000
"""Resamples times the work of each, as `refit_work` counts it."""
# What a fit costs, in values of a family that has a quick fit of its own.
_SEARCHED_VALUE = 25
_CLASS = 200
_THRESHOLD = 400
# Pieces of this many values stay in the processor's cache.
_PIECE = 100_000


def generator(seed: int) -> np.random.Generator:
    numbers(seed, "seed", at_least=0, whole=True)
    return np.random.default_rng(int(seed))


def spread_uniforms(count: int, seed: int) -> Array:
    """Return rows of three uniform values. Any run of rows fills the cube more evenly than chance would."""
    steps = np.array([(1 + 5**0.5) / 2, 2**0.5, 3**0.5])
    return np.asarray((generator(seed).random(3) + np.arange(count)[:, None] * steps) % 1)


def refit_work(family: SizeFamily, values: int, truncated: bool, grouped: bool = False) -> int:
    """Return the work of fitting one sample of so many values, or classes if `grouped`."""
    each = _CLASS if grouped else 1 if family.solve else _SEARCHED_VALUE
    return values * each + _THRESHOLD * truncated


def check_resamples(name: str, resamples: int, work_each: int = 1) -> None:
    numbers(resamples, name, at_least=FEWEST_RESAMPLES, whole=True)
    check_limit(name, resamples, MOST_RESAMPLES, "Ask for fewer: 20,000 is plenty.")
    advice = f"The work grows as {name} times values or classes, so ask for fewer of either."
    check_limit(name, resamples, MOST_VALUES // work_each, advice)


def pieces(resamples: int, values_each: int, step: str) -> Iterator[slice]:
    """Yield which of the resamples to make next, and report progress."""
    each = max(1, _PIECE // values_each)
    for done in range(0, resamples, each):
        progress.report(step, done / resamples)
        yield slice(done, min(done + each, resamples))


def refit(
    family: SizeFamily, make: Callable[[int], Points | Counts], resamples: int, values_each: int
) -> Estimates:
    """Fit the family to `resamples` samples, which `make` supplies a number at a time."""
    parts = [
        estimate(family, make(rows.stop - rows.start))
        for rows in pieces(resamples, values_each, "Refitting sizes")
    ]
    return Estimates(*map(np.concatenate, zip(*parts, strict=True)))
