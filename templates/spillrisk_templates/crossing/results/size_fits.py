"""The sheets that set the size model against the record."""

import pandas as pd

from spillrisk import notes
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import sizes
from spillrisk_templates.common import fits
from spillrisk_templates.crossing.model.size_model import Sizing


def tables(inputs: Inputs, found: Sizing, uncertainty: sizes.Uncertainty) -> dict[str, pd.DataFrame]:
    if found.data is None:
        return {}
    level, seed = inputs["level"], inputs["seed"]
    results = {"size_fits": fits.ranking_table(found.data, seed, inputs["best_among"])}
    if isinstance(found.model, sizes.Observed):
        # Observed sizes against themselves would show nothing.
        with notes.collect():
            best = fits.chosen_fit(found.data, results["size_fits"]["family"].iloc[0])
            uncertainty = sizes.uncertainty(best, seed=seed)
    results["size_curve"] = fits.curve_table(found.data, uncertainty, level)
    if found.fit:
        resamples = fits.YI_RESAMPLES if found.data.n < fits.SMALL_SAMPLE else fits.RESAMPLES
        results["size_parameters"] = fits.parameter_table(found.fit, level, seed, resamples)
    return results
