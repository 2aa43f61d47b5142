"""Coverage of the extension plugin's intervals, and how conservative multiplying three limits is."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy import stats

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk_plugins import sizes
from spillrisk_plugins.extension import combine, extend, extend_by_factor, threshold_rate
from validation.rows import Coverage, holds

METHOD = """\
Spills are drawn as a Poisson count, split at random by size and by cause. Each row gives the lowest coverage
over its cases.

**How conservative is multiplying three limits?** Eschenbach and Harper (2006, section 5.3) leave this open.
The rows for their own counts give the answer: the coverage of the `conservative` limits, their mean width
over that of the `counted` limits, and the coverage of `counted` on the same records. The applicable spills
above a size are themselves a Poisson count, so the `counted` limits already hold the chance variation in size
and cause, and reach their confidence. The `conservative` limits also lean on the size model: with a family
that does not fit they can fall short, and the study warns of such a fit. Neither method covers the doubt
about whether the new region is like the old.

SR_THRESHOLD_RATE's `share` and `rate` each take one of two uncertain factors as known, so they fall short; no
study uses them.
"""

_REPEATS = 20_000
_SLOW_REPEATS = 2_000
_COUNTS = (3, 10, 36, 100)
_GRID = "3 to 100 spills expected"
# The paper's counts of all spills, of those above the size, and of the applicable ones among those.
_PAPER = {
    "pipelines, 50 bbl": (36, 36, 21),
    "pipelines, 100 bbl": (36, 29, 14),
    "pipelines, 1000 bbl": (36, 16, 5),
    "platforms, 50 bbl": (22, 22, 18),
    "platforms, 1000 bbl": (22, 4, 2),
}
_GULF_SIZES = sizes.parse_model("weibull(shape=0.44, scale=1391, shift=49.5)")


def coverages() -> Iterator[Coverage]:
    random = np.random.default_rng(1)
    with notes.collect():
        rows = [
            *_thresholds(random),
            *_extension(random),
            *_fitted(random),
            *_weighted(random),
            *_total(random),
        ]
    yield from rows


def _held(lower: Array, upper: Array, truth: float) -> float:
    return float(holds(lower, truth, upper).mean())


def _records(
    random: np.random.Generator, mean: float, large: float, applies: float, repeats: int
) -> list[Array]:
    count = random.poisson(mean, repeats)
    above = random.binomial(count, large)
    return [count, above, random.binomial(above, applies)]


def _thresholds(random: np.random.Generator) -> Iterator[Coverage]:
    for method in ("share", "both", "rate"):
        held = []
        for mean, large in product(_COUNTS[1:], (0.1, 0.43, 0.8)):
            count, above, _ = _records(random, mean, large, 1, _REPEATS)
            count, above = count[count > 0], above[count > 0]
            found = threshold_rate(count, 1, above / count, method)
            held.append(_held(found.lower, found.upper, mean * large))
        case = "10 to 100 spills expected, 10% to 80% of them large"
        yield Coverage(f"SR_THRESHOLD_RATE, {method}", case, min(held), _REPEATS, default=False)


def _both_methods(
    random: np.random.Generator, mean: float, large: float, applies: float
) -> tuple[float, ...]:
    """Return the coverage of conservative and of counted, and the ratio of their mean widths."""
    count, above, applicable = _records(random, mean, large, applies, _REPEATS)
    found = [extend(count, 1, above, applicable, method=method) for method in ("conservative", "counted")]
    wide, exact = (float(np.mean(each.upper - each.lower)) for each in found)
    return *(_held(each.lower, each.upper, mean * large * applies) for each in found), wide / exact


def _extension(random: np.random.Generator) -> Iterator[Coverage]:
    grid = np.array(
        [_both_methods(random, *case) for case in product(_COUNTS, (0.1, 0.43, 1), (0.1, 0.58, 1))]
    )
    case = f"{_GRID}, 10% to all large, 10% to all applicable"
    widths = f"{grid[:, 2].min():.1f} to {grid[:, 2].max():.1f} times as wide as counted"
    yield Coverage("SR_EXTEND, conservative", f"{case}: {widths}", grid[:, 0].min(), _REPEATS, default=True)
    yield Coverage("SR_EXTEND, counted", case, grid[:, 1].min(), _REPEATS, default=True)
    for name, (count, above, applicable) in _PAPER.items():
        wide, exact, ratio = _both_methods(random, count, above / count, applicable / above)
        case = f"The paper's {name} ({count}, {above}, {applicable} spills)"
        widths = f"{ratio:.1f} times as wide as counted"
        yield Coverage("SR_EXTEND, conservative", f"{case}: {widths}", wide, _REPEATS, default=True)
        yield Coverage("SR_EXTEND, counted", case, exact, _REPEATS, default=True)


def _fitted(random: np.random.Generator) -> Iterator[Coverage]:
    """The study's own route: the share comes from a model fitted to the same spills, rightly or not."""
    size, applies = 1000, 0.31
    truth = _GULF_SIZES.sf(size)[0] * applies
    for mean, family in product((22, 36, 300), ("weibull", "exponential")):
        records = []
        for count in np.maximum(random.poisson(mean, _SLOW_REPEATS // 2), 3):
            spills = np.maximum(_GULF_SIZES.quantile(random.random(count)), 50)
            model = sizes.fit(sizes.sample_of(spills, shift=49.5), family).model
            above = (spills >= size).sum()
            records.append((count, above, random.binomial(above, applies), model.sf(size)[0]))
        count, above, applicable, share = np.transpose(records)
        found = extend(count, 1, above, applicable, share)
        case = f"{mean} spills expected, of Weibull sizes; the share above 1000 bbl from a fitted {family}"
        held = _held(found.lower, found.upper, mean * truth)
        yield Coverage("SR_EXTEND, conservative", case, held, len(records), default=family == "weibull")


def _weighted(random: np.random.Generator) -> Iterator[Coverage]:
    held = []
    for means, weight in product(((1, 1), (2, 3), (14, 7), (40, 1)), (0.1, 1.5, 10)):
        counts = np.array(list(product(*(range(int(stats.poisson.isf(1e-5, mean)) + 1) for mean in means))))
        limits = np.array([[(found := combine(each, 1, [1, weight])).lower, found.upper] for each in counts])
        truth = means[0] + weight * means[1]
        inside = holds(limits[:, 0], truth, limits[:, 1])
        held.append(float(stats.poisson.pmf(counts, means).prod(axis=1) @ inside))
    case = "Two sources, 1 to 40 spills expected of each, the second weighted 0.1 to 10"
    yield Coverage("SR_COMBINE; the fixed-and-variable model", case, min(held), None, default=True)
    for method in ("conservative", "counted"):
        held = []
        for mean, factor in product((10, 36), (0.5, 3)):
            small, other, plain, scaled = random.poisson(
                mean * np.array([0.4, 0.25, 0.25, 0.1]), (_SLOW_REPEATS, 4)
            ).T
            above = other + plain + scaled
            records = zip(small + above, above, np.column_stack([plain, scaled]), strict=True)
            _, lower, upper = np.transpose(
                [extend_by_factor(n, 1, k, groups, [1, factor], method=method) for n, k, groups in records]
            )
            held.append(_held(lower, upper, mean * (0.25 + 0.1 * factor)))
        case = "10 and 36 spills expected; one cause has a factor of 0.5 or 3"
        yield Coverage(
            f"offshore study, rate with factors, {method}", case, min(held), _SLOW_REPEATS, default=True
        )


def _total(random: np.random.Generator) -> Iterator[Coverage]:
    for method in ("conservative", "counted"):
        held = []
        for mean, weight in product(_COUNTS, (0.02, 0.2, 1)):
            pipeline, platform = (
                extend(count, 1, above, applicable, method=method)
                for count, above, applicable in (
                    _records(random, mean, 1, share, _REPEATS) for share in (0.58, 0.82)
                )
            )
            lower, upper = pipeline.lower + weight * platform.lower, pipeline.upper + weight * platform.upper
            held.append(_held(lower, upper, mean * (0.58 + weight * 0.82)))
        case = f"{_GRID} of each facility; the two facilities' limits added"
        yield Coverage(f"offshore study, total, {method}", case, min(held), _REPEATS, default=True)
