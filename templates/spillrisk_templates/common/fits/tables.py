"""How a study shows a size fit: the families ranked, the parameters' limits, and the curve against the data.

Each `*_result` declares a table, and the function beside it fills it. `group` is a first column, for a study
that shows several fits in one table.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.study.results import AMOUNT, COUNT, DECIMAL, PROBABILITY, TEXT, Chart, Column, Result, Series
from spillrisk_plugins import sizes
from spillrisk_templates.common.fits.choice import ranked
from spillrisk_templates.common.limits import BAND

SMALL_SAMPLE = 100
YI_RESAMPLES = 20_000
"""Yi et al. (2023) bootstrap a sample of fewer than SMALL_SAMPLE values this many times."""
RESAMPLES = 2000
"""For percentile limits that only stand beside the calibrated ones."""
_MOST_POINTS = 80


def ranking_table(data: sizes.Sample | sizes.Classes, seed: int, among: Sequence[str] = ()) -> pd.DataFrame:
    """`among` is the setting `BEST_AMONG`."""
    # Simulating a large sample is slow, and its verdict is seldom close.
    resamples = 999 if data.n < 500 else 199
    return sizes.fit_table(ranked(data, among), resamples, seed)


def ranking_result(*group: Column) -> Result:
    return Result(
        "size_fits",
        "Size fits",
        "Each family, best first by AIC. A small p-value says that the family does not describe the sizes; "
        "a large sample rejects nearly every family, so look at the fitted curve too.",
        (
            *group,
            Column("family", "Family", TEXT),
            Column("n", "Values", COUNT, 8),
            Column("log_likelihood", "Log-likelihood", "#,##0.0", 11),
            Column("aic", "AIC", "#,##0.0", 10),
            Column("ks", "K-S distance", DECIMAL, 9),
            Column("ks_critical", "K-S critical, 1.63/√n", DECIMAL, 10),
            Column("ks_p_value", "K-S p-value", DECIMAL, 9),
            Column("anderson_darling", "Anderson-Darling", "[>=100000]0.0E+00;#,##0.00", 10),
            Column("p_value", "A-D p-value", DECIMAL, 9),
            Column("model", "Model", TEXT, 76),
            Column("note", "Note", TEXT, 40),
        ),
        "Maximum likelihood. The critical value is that of Yi et al. (2023), equation 11, which ignores that "
        "the parameters were fitted; the p-values allow for it by simulation.",
    )


def parameters_result(*group: Column) -> Result:
    return Result(
        "size_parameters",
        "Size parameters",
        "The fitted parameters with calibrated limits. Yi's percentile limits stand beside them: "
        "they are too narrow for small samples. A limit is blank if it is open or was not computed.",
        (
            *group,
            Column("family", "Family", TEXT),
            Column("parameter", "Parameter", TEXT, 11),
            Column("estimate", "Estimate", DECIMAL, 11),
            Column("lower", "Calibrated lower", DECIMAL, 11),
            Column("upper", "Calibrated upper", DECIMAL, 11),
            Column("percentile_mean", "Bootstrap mean", DECIMAL, 11),
            Column("percentile_lower", "Percentile lower", DECIMAL, 11),
            Column("percentile_upper", "Percentile upper", DECIMAL, 11),
        ),
        "As SR_BOOTSTRAP. The percentile method is that of Yi et al. (2023), section 2.4. A resample whose "
        "fit does not converge counts in the limits, but not in the mean.",
    )


def parameter_table(fit: sizes.Fit, level: float, seed: int, resamples: int) -> pd.DataFrame:
    """Return both kinds of limits. With no `resamples`, the percentile columns are blank."""
    table = sizes.uncertainty(fit, "calibrated", seed=seed).parameters(level)
    names = ["mean", "lower", "upper"]
    if resamples:
        with notes.collect():  # No answer rests on these limits, and the table's description explains.
            percentile = sizes.uncertainty(fit, "percentile", resamples, seed).parameters(level)[names]
    else:
        percentile = pd.DataFrame(np.nan, table.index, names)
    table = table.join(percentile.add_prefix("percentile_")).assign(family=fit.model.family.name)
    return table.replace([np.inf, -np.inf], np.nan)


def curve_result(size: str, *group: Column) -> Result:
    """Declare `size_curve` and its two charts. `size` names the size with its unit: "Spill size ({unit})"."""
    by = group[0].name if group else None
    return Result(
        "size_curve",
        "Fitted against observed",
        "The share of the values that reach each size, as observed and by the model. "
        "On the probability plot, a model that fits leaves the points on the straight line.",
        (
            *group,
            Column("size", size, AMOUNT, 11),
            Column("observed", "Observed share", PROBABILITY, 10),
            Column("fitted", "Model's share", PROBABILITY, 10),
            Column("lower", "Lower limit", PROBABILITY, 10),
            Column("upper", "Upper limit", PROBABILITY, 10),
            Column("fitted_size", "Model's size at this rank", AMOUNT, 11),
        ),
        f"At most {_MOST_POINTS} of the sizes, closer together in the tails. The limits hold at each "
        "size by itself. The probability plot uses Hazen's positions, (rank − 0.5)/n.",
        (
            Chart(
                "scatter",
                "Fitted against observed",
                "size",
                (Series("observed", "Observed", "points"), Series("fitted", "Model"), *BAND),
                size,
                "Share that reach this size",
                by,
                log_x=True,
                log_y=True,
            ),
            Chart(
                "scatter",
                "Probability plot",
                "size",
                (Series("fitted_size", "Model", "points"), Series("size", "Perfect fit")),
                f"{size}, observed",
                f"{size}, by the model",
                by,
                log_x=True,
                log_y=True,
            ),
        ),
    )


def curve_table(
    data: sizes.Sample | sizes.Classes, uncertainty: sizes.Uncertainty, level: float
) -> pd.DataFrame:
    size, reach, position = _points(data)
    band = uncertainty.sf(size, level)
    table = pd.DataFrame(
        {
            "size": size,
            "observed": reach,
            "fitted": band.estimate,
            "lower": band.lower,
            "upper": band.upper,
            "fitted_size": uncertainty.model.quantile(position),
        }
    )
    return for_log_axis(table)


def for_log_axis(table: pd.DataFrame, least: float = 1e-9) -> pd.DataFrame:
    """Blank the values that would stretch a log axis out of all use."""
    return table.where(table >= least)


def _points(data: sizes.Sample | sizes.Classes) -> tuple[Array, Array, Array]:
    """Return sizes, the share that reaches each, and its plotting position."""
    size, position = sizes.plotting_positions(data)
    if isinstance(data, sizes.Classes):
        inside = (position > 0) & (position < 1)
        return size[inside], 1 - position[inside], position[inside]
    shown = np.arange(data.n)
    if data.n > _MOST_POINTS:
        from_end = np.geomspace(1, data.n / 2, _MOST_POINTS // 2).round().astype(int)
        shown = np.union1d(from_end - 1, data.n - from_end)
    return size[shown], 1 - np.searchsorted(size, size[shown]) / data.n, position[shown]
