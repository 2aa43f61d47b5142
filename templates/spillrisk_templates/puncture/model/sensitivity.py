"""What moves the chance of a large hole."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from spillrisk.arrays import Array
from spillrisk.study.sensitivity import Swing, sensitivity, swing_among, swing_of
from spillrisk_plugins import sizes
from spillrisk_templates.common import fits
from spillrisk_templates.puncture.model import yi
from spillrisk_templates.puncture.model.holes import Holes, observed_model


def sensitivity_table(holes: Holes, sample: sizes.Sample, fit: sizes.Fit | None) -> pd.DataFrame:
    """`fit` is None where the model is the observed sizes."""
    inputs, size = holes.inputs, np.array([holes.inputs["large_hole_mm"]])
    model = fit.model if fit else observed_model(holes.diameters)
    band = holes.between(size, np.array([np.inf]))
    base, published = band.estimate.item(), yi.exceed(holes.commodity, size).item()

    def large(other: sizes.Distribution) -> float:
        return float(other.sf(size).item())

    swings = [
        Swing("Fit, within its limits", "lower limit", "upper limit", band.lower.item(), band.upper.item()),
        fits.model_swing(sample, large, holes.diameters, inputs[fits.BEST_AMONG.name]),
        swing_of(inputs, "large_hole_mm", lambda changed: model.sf(changed["large_hole_mm"]).item()),
    ]
    without = map(large, _one_hole_fewer(sample.sizes if fit else np.sort(holes.diameters), fit))
    swings.append(Swing("One hole fewer", "without the largest", "without the smallest", *without))
    if pd.notna(published):
        swings.append(
            swing_among("This fit or the published one", {"this fit": base, "Yi et al.": published})
        )
    return sensitivity(base, swings)


def _one_hole_fewer(ascending: Array, fit: sizes.Fit | None) -> Iterator[sizes.Distribution]:
    for rest in (ascending[:-1], ascending[1:]):
        yield sizes.fit(sizes.sample_of(rest), fit.model.family.name).model if fit else observed_model(rest)
