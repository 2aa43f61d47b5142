"""Size distributions, the largest spill, the total volume and hole sizes."""

from spillrisk import hookimpl
from spillrisk.hookspecs import Function, SizeFamily
from spillrisk_plugins.sizes.data import Classes, Sample, classes_of, plotting_positions, sample_of
from spillrisk_plugins.sizes.estimation.fits import Fit, NoMaximum, Ranking, fit, rank
from spillrisk_plugins.sizes.estimation.goodness_of_fit import Goodness, fit_table, goodness
from spillrisk_plugins.sizes.families import FAMILIES
from spillrisk_plugins.sizes.functions import (
    bootstrap,
    describe_tail,
    exceed,
    fit_binned,
    fit_sizes,
    quantile,
    sample_size,
)
from spillrisk_plugins.sizes.holes import hole_diameter
from spillrisk_plugins.sizes.limits import Band, Uncertainty, uncertainty
from spillrisk_plugins.sizes.models import Distribution, Observed, SizeModel
from spillrisk_plugins.sizes.observed_tail import ObservedWithTail
from spillrisk_plugins.sizes.text import parse_model
from spillrisk_plugins.sizes.totals.bands import largest_band, total_band
from spillrisk_plugins.sizes.totals.functions import (
    largest,
    largest_quantile,
    total,
    total_quantile,
    total_size,
)

__all__ = [
    "Band",
    "Classes",
    "Distribution",
    "Fit",
    "Goodness",
    "NoMaximum",
    "Observed",
    "ObservedWithTail",
    "Ranking",
    "Sample",
    "SizeModel",
    "Uncertainty",
    "bootstrap",
    "classes_of",
    "describe_tail",
    "exceed",
    "fit",
    "fit_binned",
    "fit_sizes",
    "fit_table",
    "goodness",
    "hole_diameter",
    "largest",
    "largest_band",
    "largest_quantile",
    "parse_model",
    "plotting_positions",
    "quantile",
    "rank",
    "sample_of",
    "sample_size",
    "total",
    "total_band",
    "total_quantile",
    "uncertainty",
]

# The first 18 pipeline spills of Eschenbach and Harper (2006), Table 2.17, in barrels.
_SPILLS = [100, 5000, 19833, 65, 3500, 414, 4000, 250, 50, 300, 135, 900, 50, 100, 80, 5100, 80, 323]
# Fox et al. (1976): spills in Texas, in barrels.
_TEXAS = "lognormal(mu=3.607921, sigma=1.436813)"
_CLASSES = {"edges": [9.5, 49.5, 99.5, 499.5, 999.5], "counts": [175, 667, 160, 252, 37, 29]}


@hookimpl
def spillrisk_size_models() -> list[SizeFamily]:
    return list(FAMILIES)


@hookimpl
def spillrisk_functions() -> list[Function]:
    period = {"expected_count": 1.5, "model": _TEXAS}
    return [
        Function("SR_FIT", fit_sizes, {"sizes": _SPILLS, "shift": 49.5}),
        Function("SR_FIT_BINNED", fit_binned, _CLASSES | {"family": "lognormal"}),
        Function("SR_FIT_TAIL", describe_tail, {"sizes": [round(1000 / rank) for rank in range(1, 51)]}),
        Function(
            "SR_BOOTSTRAP", bootstrap, {"sizes": _SPILLS, "family": "lognormal", "method": "calibrated"}
        ),
        Function("SR_SAMPLE_SIZE", sample_size, {"model": "lognormal(mu=0.5, sigma=1)", "n": [20, 100]}),
        Function("SR_EXCEED", exceed, {"model": _TEXAS, "size": [50, 500, 5000]}),
        Function("SR_QUANTILE", quantile, {"model": _TEXAS, "probability": [0.5, 0.9, 0.99]}),
        Function("SR_LARGEST", largest, period | {"size": [100, 500, 1000]}),
        Function("SR_TOTAL", total, period | {"size": [100, 500, 1000]}),
        Function("SR_TOTAL_QUANTILE", total_size, period | {"probability": [0.5, 0.9, 0.99]}),
        Function("SR_HOLE_DIAMETER", hole_diameter, {"length_mm": 100, "width_mm": 10}),
    ]
