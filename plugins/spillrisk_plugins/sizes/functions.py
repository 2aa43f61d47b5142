"""The worksheet functions that fit a size model, or read values off one."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array, Numbers, numbers, tail_of
from spillrisk.errors import InputError, check_limit
from spillrisk_plugins.sizes.data import FEWEST_SIZES, MOST_SIZES, classes_of, sample_of
from spillrisk_plugins.sizes.estimation.fits import EVERY_FAMILY, fit, rank
from spillrisk_plugins.sizes.estimation.goodness_of_fit import RESAMPLES, fit_table
from spillrisk_plugins.sizes.estimation.likelihood import Points
from spillrisk_plugins.sizes.estimation.simulation import SEED, check_resamples, generator, refit, refit_work
from spillrisk_plugins.sizes.limits import uncertainty
from spillrisk_plugins.sizes.models import Curves, SizeModel, log_cut
from spillrisk_plugins.sizes.observed_tail import ObservedWithTail
from spillrisk_plugins.sizes.text import Model, as_model, is_observed, parse_model
from spillrisk_plugins.sizes.totals.functions import Size

MOST_BAND_POINTS = 1_000
MOST_SAMPLE_SIZES = 1_000


@dataclass(frozen=True)
class Probability:
    probability: Array


def fit_sizes(
    sizes: Numbers,
    family: str = EVERY_FAMILY,
    threshold: float = 0,
    shift: float = 0,
    resamples: int = RESAMPLES,
    seed: int = SEED,
) -> pd.DataFrame:
    """Fit size distributions by maximum likelihood, and rank them, best first.

    The ranking is by aic = 2 × parameters − 2 × log_likelihood. ks_critical = 1.63/√n is the 1% value of Yi
    et al. (2023), which ignores that the parameters were fitted. p_value (of the Anderson-Darling statistic)
    and ks_p_value allow for that, by refitting simulated samples: under 0.05, the family is in doubt. Zeros
    and values under the threshold or shift are counted in left_out. A fit that does not converge is an
    error; with all families, it comes last with a note and no model.

    Args:
        sizes: Spill volumes or hole diameters, in any one unit.
        family: all, lognormal, weibull, exponential, gamma, pareto, or a plugin's family.
        threshold: The reporting threshold: the fit allows for smaller sizes being missing.
        shift: A fixed origin that is taken off every size, as in Eschenbach and Harper (2006).
        resamples: The number of simulated samples behind the p-values.
        seed: The same seed gives the same numbers.

    >>> fit_sizes([3, 1, 3, 10, 2, 4, 200, 29], "lognormal").aic.round(2).item()
    64.71
    """
    return fit_table(rank(sample_of(sizes, threshold, shift), family), resamples, seed)


def fit_binned(
    edges: Numbers,
    counts: Numbers,
    family: str = EVERY_FAMILY,
    threshold: float = 0,
    shift: float = 0,
    resamples: int = RESAMPLES,
    seed: int = SEED,
) -> pd.DataFrame:
    """Fit size distributions to counts in classes, and rank them, best first.

    log_likelihood = Σ count × ln P(class). The first class starts at 0 or the threshold, and the last has no
    end. The columns are those of SR_FIT, with the statistics taken at the edges. For the grouped data of Fox
    et al. (1976), Table 6, the edges fall on half barrels.

    Args:
        edges: The sizes between the classes, rising: one fewer than the counts.
        counts: The number of spills in each class.
        family: all, lognormal, weibull, exponential, gamma, pareto, or a plugin's family.
        threshold: The reporting threshold, at which the first class starts.
        shift: A fixed origin that is taken off every size.
        resamples: The number of simulated samples behind the p-values.
        seed: The same seed gives the same numbers.

    >>> fit_binned([10, 100, 1000], [175, 827, 289, 29], "lognormal").n.item()
    1320
    """
    return fit_table(rank(classes_of(edges, counts, threshold, shift), family), resamples, seed)


def describe_tail(sizes: Numbers) -> pd.DataFrame:
    """The tail that the model `observed with tail` fits to the largest of the sizes.

    About √n of the n sizes, and at least 10, are over `start`. For those, P(size > start + x) = share ×
    (1 + shape × x / scale)^(−1 / shape): the generalised Pareto distribution, by maximum likelihood with
    shape ≥ 0. Smaller sizes stay as they were observed. To use the model in another function, give
    "observed with tail" as its model and these values as its sizes.

    Args:
        sizes: At least 50 spill volumes or hole diameters, in any one unit.

    >>> describe_tail(range(1, 101)).round(2).iloc[0].tolist()
    [100.0, 10.0, 0.1, 90.0, 0.0, 5.5]
    """
    model = ObservedWithTail(sizes)
    n, in_tail = len(model.sizes), len(model.excess)
    counts = {"n": [n], "n_in_tail": in_tail, "share": in_tail / n}
    return pd.DataFrame(counts | {"start": model.start, "shape": model.shape, "scale": model.scale})


def bootstrap(
    sizes: Numbers,
    family: str,
    threshold: float = 0,
    shift: float = 0,
    resamples: int = 20_000,
    method: str = "percentile",
    level: float = 0.95,
    seed: int = SEED,
    exceeding: Numbers | None = None,
) -> pd.DataFrame:
    """Confidence limits for the parameters of a fitted size distribution, or a band on its curve.

    `percentile` refits resamples of the sizes and takes the middle of the results, as in Yi et al. (2023),
    section 2.4; it is too narrow for small samples. `calibrated` draws the parameters from their fiducial
    distribution instead, and holds its confidence in small samples if the family is right. mean is the mean
    of the draws. A limit is 0 or infinite where too many refits do not converge.

    Args:
        sizes: Spill volumes or hole diameters, in any one unit.
        family: lognormal, weibull, exponential, gamma, pareto, a plugin's family, observed, or observed
            with tail. The last two need `exceeding`.
        threshold: The reporting threshold: the fit allows for smaller sizes being missing.
        shift: A fixed origin that is taken off every size.
        resamples: From 99 to 1,000,000; for percentile, at most 500,000,000 over the number of sizes.
        method: percentile or calibrated.
        level: The two-sided confidence.
        seed: The same seed gives the same numbers.
        exceeding: Sizes at which to give the band instead: size, probability of exceeding it, lower, upper.

    >>> bootstrap([3, 1, 3, 10, 2, 4, 200, 29], "lognormal", method="calibrated").upper.round(1).tolist()
    [3.3, 3.5]
    """
    tail_of(level)
    sample = sample_of(sizes, threshold, shift)
    if is_observed(family) and exceeding is None:
        raise InputError(
            f"exceeding: {family!r} has limits on its curve only. Give the sizes to show them at."
        )
    source = as_model(family, sample.sizes) if is_observed(family) else fit(sample, family)
    drawn = uncertainty(source, method, resamples, seed)
    if exceeding is None:
        return drawn.parameters(level)
    size = numbers(exceeding, "exceeding", at_least=0)
    check_limit("exceeding", len(size), MOST_BAND_POINTS, "Ask for fewer sizes.")
    band = drawn.sf(size, level)
    return pd.DataFrame(
        {"size": size, "probability": band.estimate, "lower": band.lower, "upper": band.upper}
    )


def sample_size(model: str, n: Numbers, repeats: int = 10_000, seed: int = SEED) -> pd.DataFrame:
    """How far a fit's parameters are from the truth, for samples of each size.

    Samples are simulated from the model and fitted. bias is the mean of estimate − truth, and mse is the
    mean of its square. Source: Yi et al. (2023), sections 2.3 and 3.2.

    Args:
        model: The true distribution, as text: lognormal(mu=0.5, sigma=1).
        n: The sample sizes to try.
        repeats: The number of samples of each size.
        seed: The same seed gives the same numbers.

    >>> sample_size("lognormal(mu=0.5, sigma=1)", 100).mse.round(3).tolist()
    [0.01, 0.005]
    """
    truth = parse_model(model)
    counts = numbers(n, "n", at_least=FEWEST_SIZES, at_most=MOST_SIZES, whole=True)
    check_limit("n", len(counts), MOST_SAMPLE_SIZES, "Try fewer sample sizes at a time.")
    cut = log_cut(truth.threshold, truth.shift)
    check_resamples("repeats", repeats, sum(refit_work(truth.family, int(k), cut > -np.inf) for k in counts))
    if truth.family.starts_at_scale and cut > -np.inf and not np.isclose(cut, truth.batch.log_scale).item():
        raise InputError(f"model: a {truth.family.name} starts at its scale, so the threshold must equal it.")
    rows = []
    for count in counts.astype(int):
        make = partial(_simulated, truth, count, generator(seed))
        log_scale, shape, at_edge = refit(truth.family, make, repeats, count)
        if at_edge.any():
            notes.warn(
                f"At n = {count}, {at_edge.mean():.2%} of the fits did not converge and are left out. The "
                "errors are larger than shown.",
                rank=2,
            )
        fitted = Curves(truth.family, log_scale[~at_edge], shape[~at_edge], truth.shift, truth.threshold)
        for name, values in fitted.parameters().items():
            errors = pd.Series(values - truth.parameters[name])
            rows.append((count, name, (errors**2).mean(), errors.mean(), at_edge.mean()))
    return pd.DataFrame(rows, columns=["n", "parameter", "mse", "bias", "share_at_edge"])


def exceed(model: Model, size: Numbers, *, sizes: Numbers | None = None) -> Probability:
    """The probability that one spill, or one hole, is larger than a size.

    With S for the family's survival function, it is S(size − shift) / S(threshold − shift), and 1 under
    the threshold. Sources: Fox et al. (1976), Table 7; Eschenbach and Harper (2006), Table 3.8.

    Args:
        model: A size model, as text: weibull(shape=0.4398, scale=1391, shift=50), or observed with tail.
        size: In the model's unit.
        sizes: The observed sizes, if model is observed or observed with tail.

    >>> exceed("weibull(shape=0.4398, scale=1391, shift=50)", 1000).probability.round(4)
    array([0.4293])
    """
    return Probability(as_model(model, sizes).sf(numbers(size, "size", at_least=0)))


def quantile(model: Model, probability: Numbers, *, sizes: Numbers | None = None) -> Size:
    """The size that one spill, or one hole, stays within with a given probability.

    It is the size at which SR_EXCEED gives 1 − probability, in the model's unit.

    Args:
        model: A size model, as text: lognormal(mu=3.812, sigma=1.422), or observed with tail.
        probability: The probability of not exceeding the size: 0.5 for the median.
        sizes: The observed sizes, if model is observed or observed with tail.

    >>> quantile("lognormal(mu=3.812, sigma=1.422)", 0.5).size.round(2)
    array([45.24])
    """
    return Size(as_model(model, sizes).quantile(probability))


def _simulated(model: SizeModel, n: int, random: np.random.Generator, count: int) -> Points:
    return Points(
        model.simulate(random.standard_exponential((count, n))), log_cut(model.threshold, model.shift)
    )
