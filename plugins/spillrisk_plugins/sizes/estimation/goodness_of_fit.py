"""Goodness of fit, with p-values from samples that are simulated from the fit and fitted in their turn."""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from spillrisk.arrays import Array
from spillrisk.hookspecs import SizeFamily
from spillrisk.units import SAME_SIZE
from spillrisk_plugins.sizes.data import Classes, Sample
from spillrisk_plugins.sizes.estimation.fits import Fit, Ranking
from spillrisk_plugins.sizes.estimation.likelihood import (
    Counts,
    Points,
    batch_of,
    estimate_near,
    scale_is_threshold,
)
from spillrisk_plugins.sizes.estimation.simulation import SEED, check_resamples, generator, pieces, refit_work

RESAMPLES = 999
_KS_AT_ONE_PERCENT = 1.63
# Beyond this sample size the distributions of the scaled statistics no longer change.
_LARGEST_SIMULATED = 200


@dataclass(frozen=True)
class Goodness:
    ks: float
    ks_critical: float
    """Yi's 1% value, which ignores that the parameters were fitted."""
    anderson_darling: float
    p_value: float
    """Of the Anderson-Darling statistic."""
    ks_p_value: float


@np.errstate(all="ignore")
def goodness(fit: Fit, resamples: int = RESAMPLES, seed: int = SEED) -> Goodness:
    """Test a fit. A small p-value is evidence that the sizes do not come from this family."""
    model, batch, n = fit.model, batch_of(fit.data), fit.data.n
    family, fitted = model.family, model.batch
    width = _width(fit.data)
    check_resamples("resamples", resamples, _work(fit))
    random = generator(seed)
    ks, anderson_darling = _statistics(family, batch, fitted.log_scale, fitted.shape)
    same_evidence = ks
    if isinstance(batch, Points):
        # √n D + 1/(6√n) has all but the same distribution at every n.
        same_evidence = (np.sqrt(n) * ks + (n**-0.5 - width**-0.5) / 6) / np.sqrt(width)
    as_large = np.ones(2)
    for rows in pieces(resamples, width, f"Testing the {family.name} fit"):
        count = rows.stop - rows.start
        simulated: Points | Counts
        if isinstance(batch, Points):
            exponentials = np.sort(random.standard_exponential((count, width)), axis=1)
            simulated = Points(model.simulate(exponentials), batch.cut)
        else:
            shares = np.exp(batch.log_shares(family, fitted.log_scale, fitted.shape))[0]
            simulated = batch.resample(count, random, np.nan_to_num(shares))
        statistics = _statistics(family, simulated, *estimate_near(fitted, simulated)[:2])
        as_large += (~(np.array(statistics) < np.array([same_evidence, anderson_darling]) - 1e-6)).sum(axis=1)
    ks_p_value, p_value = as_large / (resamples + 1)
    if isinstance(batch, Counts) and width <= len(model.parameters) + 1 - scale_is_threshold(family, batch):
        ks_p_value = p_value = np.nan  # So few classes are fitted exactly, and leave nothing to test.
    return Goodness(ks.item(), _KS_AT_ONE_PERCENT / n**0.5, anderson_darling.item(), p_value, ks_p_value)


def fit_table(ranking: Ranking, resamples: int = RESAMPLES, seed: int = SEED) -> pd.DataFrame:
    """Return a row for each family, best first. Those with no fit come last, with the reason."""
    data = ranking.fits[0].data
    check_resamples("resamples", resamples, sum(map(_work, ranking.fits)))
    rows = [
        {"family": fit.model.family.name, "model": fit.model.text, "n": data.n}
        | {"log_likelihood": fit.log_likelihood, "aic": fit.aic}
        | asdict(goodness(fit, resamples, seed))
        | {"left_out": data.left_out, "note": ""}
        for fit in ranking.fits
    ]
    rows += [
        {"family": name, "model": "", "n": data.n, "left_out": data.left_out, "note": reason}
        for name, reason in ranking.refused.items()
    ]
    return pd.DataFrame(rows)


def _width(data: Sample | Classes) -> int:
    """Return the number of values, or of classes, in each simulated sample."""
    return len(data.counts) if isinstance(data, Classes) else min(data.n, _LARGEST_SIMULATED)


def _work(fit: Fit) -> int:
    data = fit.data
    return refit_work(fit.model.family, _width(data), data.threshold > data.shift, isinstance(data, Classes))


def _statistics(
    family: SizeFamily, batch: Points | Counts, log_scale: Array, shape: Array
) -> tuple[Array, Array]:
    """Return the Kolmogorov-Smirnov and Anderson-Darling statistics of each row. Points must be sorted."""
    if isinstance(batch, Counts):
        return _grouped_statistics(batch.counts, np.exp(batch.log_shares(family, log_scale, shape)))
    log_scale, shape = log_scale[:, None], shape[:, None]
    log_sf = family.log_sf(batch.logs - log_scale, shape) - family.log_sf(batch.cut - log_scale, shape)
    cdf = -np.expm1(log_sf)
    n = cdf.shape[1]
    middles = (np.arange(n) + 0.5) / n
    ks = np.abs(cdf - middles).max(axis=1) + 0.5 / n
    # A size at the model's very start would make the statistic infinite: it goes a little way in.
    start = np.maximum(log_scale, batch.cut) if family.starts_at_scale else batch.cut
    at_start = (cdf <= 0) | (batch.logs <= start + SAME_SIZE)
    cdf = np.where(at_start, np.where(at_start, 1 / n, cdf).min(axis=1, keepdims=True) / 2, cdf)
    return ks, -n - 2 * (np.log(cdf) @ middles + log_sf @ middles[::-1])


def _grouped_statistics(counts: Array, shares: Array) -> tuple[Array, Array]:
    n = counts.sum(axis=1, keepdims=True)
    cdf, sf = np.cumsum(shares, axis=1)[:, :-1], np.cumsum(shares[:, ::-1], axis=1)[:, -2::-1]
    observed = np.cumsum(counts, axis=1)[:, :-1] / n
    gaps = np.where(cdf < 0.5, observed - cdf, sf - (1 - observed))
    terms = n * gaps**2 * (shares[:, :-1] + shares[:, 1:]) / (2 * cdf * sf)
    return np.abs(gaps).max(axis=1), np.nansum(terms, axis=1)
