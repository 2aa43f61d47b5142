"""How well the size models fit, and whether fits from different thresholds agree."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from spillrisk import notes, progress
from spillrisk.errors import InputError
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import AMOUNT, COUNT, TEXT, Column, Result
from spillrisk.study.wording import SIGNIFICANT
from spillrisk_plugins import sizes
from spillrisk_plugins.sizes.data import FEWEST_SIZES
from spillrisk_templates.common import fits
from spillrisk_templates.common.frames import from_rows, stacked
from spillrisk_templates.offshore.model.forecast import Basis, Forecast
from spillrisk_templates.offshore.model.record import Period, sizes_of
from spillrisk_templates.offshore.model.size_models import reach, sample_above
from spillrisk_templates.offshore.results.columns import FACILITY, THRESHOLD, YEARS

SIZE_FITS = replace(
    fits.ranking_result(FACILITY),
    description="The model fitted to each facility's spills in the years used. A small p-value says that "
    "the family does not describe the sizes: try another, or best.",
)
SIZE_PARAMETERS = fits.parameters_result(FACILITY)
SIZE_CURVE = fits.curve_result("Spill size ({unit})", FACILITY)
SIZE_CONSISTENCY = Result(
    "size_consistency",
    "Size consistency",
    "How many times as common the smaller size is as the larger, by models fitted from different thresholds. "
    "If the rows of one pair of sizes agree, the model of all the spills can speak for the large ones.",
    (
        FACILITY,
        YEARS,
        Column("smaller", "Smaller size ({unit})", THRESHOLD.format, 10),
        Column("larger", "Larger size ({unit})", THRESHOLD.format, 10),
        Column("fitted_from", "Fitted from ({unit})", THRESHOLD.format, 10),
        Column("spills", "Spills fitted", COUNT, 8),
        Column("ratio", "Ratio by the model", AMOUNT, 10),
        Column("counted_ratio", "Ratio as counted", AMOUNT, 10),
        Column("model", "Model", TEXT, 76),
    ),
    "P(at least the smaller size) over P(at least the larger), as in Tables 3.6 and 3.15 of Eschenbach and "
    "Harper (2006).",
)


def size_tables(inputs: Inputs, forecast: Forecast) -> dict[str, pd.DataFrame]:
    level, seed = inputs["level"], inputs["seed"]
    parts: dict[Result, list[pd.DataFrame]] = {SIZE_FITS: [], SIZE_PARAMETERS: [], SIZE_CURVE: []}
    consistency = []
    for basis in forecast.bases:
        facility, model, fit = basis.facility, basis.size.model, basis.size.fit
        progress.report(f"Size model of {facility} spills")
        if model is None:
            continue
        if fit:
            tested = sizes.fit_table(sizes.rank(fit.data, model.family.name), seed=seed)
            _warn_of_misfit(basis, tested["p_value"].iloc[0])
            parts[SIZE_FITS].append(tested.assign(facility=facility))
            parameters = fits.parameter_table(fit, level, seed, fits.RESAMPLES)
            parts[SIZE_PARAMETERS].append(parameters.assign(facility=facility))
        else:
            typed = {"facility": facility, "family": model.family.name, "model": model.text}
            parts[SIZE_FITS].append(pd.DataFrame([typed | {"note": "Typed on Scenario, so not tested."}]))
        if len(np.unique(basis.record.used.sizes)) >= FEWEST_SIZES:
            sample = sample_above(inputs, basis.record.used, forecast.thresholds[0])
            curve = fits.curve_table(sample, sizes.uncertainty(fit or model, seed=seed), level)
            parts[SIZE_CURVE].append(curve.assign(facility=facility))
        for period in basis.record.periods:
            consistency.append(_consistency(inputs, period, model.family.name, forecast.thresholds))
    parts[SIZE_CONSISTENCY] = consistency
    return {result.name: stacked(result, tables) for result, tables in parts.items()}


def _warn_of_misfit(basis: Basis, p_value: float) -> None:
    if p_value < SIGNIFICANT:
        notes.warn(
            f"The size model fits the {basis.facility} spills poorly (p = {p_value:.2g}). For the larger "
            "sizes, compare with the counted method on Life of field, which needs no size model.",
            rank=2,
        )


def _consistency(inputs: Inputs, period: Period, family: str, thresholds: list[float]) -> pd.DataFrame:
    compared = sorted({*thresholds, *sizes_of(inputs, "check_sizes")})
    rows = []
    for threshold in thresholds:
        ascending = [size for size in compared if size >= threshold]
        counts = np.array([period.reaching(size).sum() for size in ascending])
        try:
            with notes.collect():
                model = sizes.fit(sample_above(inputs, period, threshold), family).model
            text, shares = model.text, reach(model, ascending)
        except InputError:
            text, shares = "No fit: too few spills, or the likelihood has no maximum.", counts * np.nan
        with np.errstate(all="ignore"):
            ratios = np.array([shares[:-1] / shares[1:], counts[:-1] / counts[1:]]).T
        # Beyond a million a ratio says only that the model has run out.
        for pair, both in zip(pairwise(ascending), np.where(ratios < 1e6, ratios, np.nan), strict=True):
            rows.append((period.facility, period.years, *pair, threshold, counts[0], *both, text))
    return from_rows(SIZE_CONSISTENCY, sorted(rows))
