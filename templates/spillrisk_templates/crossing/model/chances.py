"""The chance of any spill, of a large one and of a large total: Tables 8 to 10 of Fox et al. (1976)."""

import numpy as np
import pandas as pd

from spillrisk import progress
from spillrisk.arrays import Array
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import rates
from spillrisk_templates.common.classes import Edges, between
from spillrisk_templates.common.fits import for_log_axis
from spillrisk_templates.common.settings import distinct_numbers
from spillrisk_templates.crossing.model.case import Case

MOST_PERIODS = 12
_CURVE_POINTS = 31


def any_spill(case: Case) -> pd.DataFrame:
    years = _periods(case.inputs)
    parts = []
    for basis, experience in case.history.experience.items():
        found = rates.forecast(*experience, case.future(years), level=case.inputs["level"])
        parts.append(pd.DataFrame(vars(found)).assign(rate_basis=basis, years=years))
    return pd.concat(parts)


def by_class(case: Case, quantity: str) -> pd.DataFrame:
    """Return the chance of each class of the `largest` spill or the `total`, for each rate and period."""
    # Spills under min_size are not counted, so nothing is known of an edge below it.
    typed = Edges.of(case.inputs, f"{quantity}_classes")
    edges = Edges(np.unique(np.maximum(typed.sizes, case.inputs["min_size"])))
    over = case.largest_over if quantity == "largest" else case.total_over
    periods, rows = _periods(case.inputs), edges.table()
    years, size = np.repeat(periods, len(edges.sizes)), np.tile(edges.sizes, len(periods))
    parts = []
    for basis, experience in case.history.experience.items():
        progress.report(f"Classes of the {quantity}, at the {basis} rate")
        band = over(experience, years, size)
        limits = np.reshape([band.estimate, band.lower, band.upper], (3, len(periods), -1))
        # The lowest class holds the chance of no spill, and has no lower edge to exceed.
        exceed, lower, upper = np.insert(limits, 0, np.nan, axis=2).reshape(3, -1)
        parts.append(
            pd.concat([rows] * len(periods)).assign(
                rate_basis=basis,
                years=np.repeat(periods, len(rows)),
                probability=between(limits[0]).ravel(),
                exceed=exceed,
                lower=lower,
                upper=upper,
            )
        )
    return pd.concat(parts)


def curves(case: Case) -> pd.DataFrame:
    """Return both exceedance curves for the planning period, from under a large size to well past it."""
    inputs, model = case.inputs, case.sizing.model
    large = inputs["large_size"]
    rare = model.quantile(1 - 0.01 / np.clip(case.expected, 1, 1e6)).item()
    usual_total = case.expected * model.quantile(np.linspace(0.005, 0.995, 100)).mean()
    end = max(rare, 3 * usual_total, 10 * large)
    start = max(10 ** np.floor(np.log10(large / 10)), inputs["min_size"])
    size = np.geomspace(start, 10 ** np.ceil(np.log10(end)), _CURVE_POINTS)
    table = pd.DataFrame()
    for name, over in (("largest", case.largest_over), ("total", case.total_over)):
        band = over(case.experience, inputs["years"], size)
        table[[name, f"{name}_lower", f"{name}_upper"]] = np.c_[band.estimate, band.lower, band.upper]
    return for_log_axis(table, 1e-6 * min(case.expected or 1, 1)).assign(size=size)


def _periods(inputs: Inputs) -> Array:
    return np.array(distinct_numbers(inputs, "periods", MOST_PERIODS), dtype=float)
