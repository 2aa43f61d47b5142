"""Fox et al. (1976), section VI. The tables of chances come from the crossing study's own example."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from scipy import special

from spillrisk import notes
from spillrisk.study.calculation import compute, make_inputs
from spillrisk_plugins import rates, sizes
from spillrisk_templates.common.published import published
from spillrisk_templates.crossing import STUDY
from spillrisk_templates.crossing.example import MODEL
from validation.rows import Comparison

TITLE = (
    "Fox, Camann, Shultz and Kunka (1976), Review of hydrocarbon transmission lines crossing the Edwards "
    "Underground Reservoir"
)

_CASES = {"regional": "Case 1", "local": "Case 2"}
_TABLE_7 = {4.5: (0.0716, 0.0306), 49.5: (0.5810, 0.2898), 499.5: (0.9651, 0.9684), 999.5: (0.9892, 0.9990)}
_TABLE_8_LOCAL = {1: 0.7769, 2: 0.9502, 3: 0.9889, 5: 0.9994}
# By rate and years: the chance of each class, from the lowest up.
_TABLE_9 = {
    ("regional", 1): (0.0555, 0.2828, 0.3240, 0.2174, 0.1166, 0.0032),
    ("regional", 5): (0.0, 0.0044, 0.1230, 0.3993, 0.4547, 0.0158),
    ("local", 1): (0.6923, 0.1789, 0.0777, 0.0349, 0.0157, 0.0004),
    ("local", 20): (0.0006, 0.0628, 0.2870, 0.3712, 0.2688, 0.0081),
}
_TABLE_10 = {
    ("regional", 1): (0.01849, 0.13578, 0.26881, 0.26939, 0.17573, 0.08480),
    ("local", 10): (0.0033, 0.0465, 0.1559, 0.2450, 0.2378, 0.1644),
}
_TOTAL_EDGES = [500.5, 1000.5, 1500.5, 2000.5, 2500.5, 3000.5, 5000.5]
_APPROXIMATION = (
    "The paper's equation 6 swaps in exponential sizes, with the sample's mean, for two or more spills. "
    "The default is the compound lognormal itself."
)


def comparisons() -> Iterator[Comparison]:
    papers = _example(total_method="fox-1976", total_classes=_TOTAL_EDGES, periods=[1, 2, 3, 5, 10, 20])
    yield from _rates(papers["rates"].set_index("rate_basis"))
    yield from _sizes()
    yield from _any_spill(papers["any_spill"].set_index(["rate_basis", "years"])["probability"])
    # Many expected spills magnify the paper's small errors in the normal distribution.
    yield from _classes("Table 9", "largest spill", _TABLE_9, papers["largest"], 1.5e-3)
    yield from _classes("Table 10", "total by fox-1976", _TABLE_10, papers["total"], 2e-4)
    exact = sizes.total(papers["any_spill"]["expected"][0], MODEL, [500, 5000])
    for quantity, printed, ours in (
        ("at most 500", 0.01849, exact.at_most[0]),
        ("over 5000", 0.0002, exact.exceed[1]),
    ):
        name = f"Case 1, 1 year: total {quantity} bbl, by default"
        yield Comparison("Table 10", name, printed, ours, 5e-5, _APPROXIMATION)
    length = papers["drain_down"]["length_km"].sum() / 1.609344
    yield Comparison(
        "Section VI.G",
        "Miles in all drain-down classes",
        0.7 + 2 + 30 + 104 + 31 + 38 + 40,
        length,
        0.5,
        "The paper's classes add up to more than the 236.8 miles of its Table 2. It gives no valve "
        "positions, so its shares cannot be reproduced; the example's valves are illustrative.",
    )


def _example(**settings: object) -> Mapping[str, pd.DataFrame]:
    alternatives = pd.DataFrame(columns=["alternative", "setting", "value"])
    inputs = make_inputs(STUDY, settings, {"alternatives": alternatives})
    with notes.collect():
        return compute(STUDY, inputs).results


def _rates(table: pd.DataFrame) -> Iterator[Comparison]:
    for basis, name, printed, tolerance in (
        ("regional", "Texas", 49.79, 5e-3),
        ("local", "Edwards", 6.334, 5e-4),
    ):
        ours = table["rate"][basis] * 1609.344
        yield Comparison("Section VI.E", f"{name} rate per 1000 mile-years", printed, ours, tolerance)
    rest_of_texas = (1520 + 1563 + 1319, 3 * 26.276)
    ours = rates.rate(*rest_of_texas).rate[0]
    yield Comparison("Section VI.E", "Rest of Texas, 1973-1975, per 1000 mile-years", 55.843, ours, 5e-4)
    one_sided = rates.rate_ratio(9, 6 * 0.2368, *rest_of_texas).p_value[0] / 2
    yield Comparison(
        "Section VI.E",
        "Test of equal rates, as a normal deviate",
        6.23,
        -special.ndtri(one_sided),
        5e-3,
        "The paper's statistic treats rates as counts, so it changes with the unit: per mile-year it would "
        "be 0.197. Ours is the exact conditional test. Both reject equal rates.",
    )


def _sizes() -> Iterator[Comparison]:
    lognormal, exponential = sizes.parse_model(MODEL), sizes.parse_model("exponential(scale=144.65)")
    for size, printed in _TABLE_7.items():
        for model, value in zip((lognormal, exponential), printed, strict=True):
            name = f"P(size ≤ {size} bbl), {model.family.name}"
            yield Comparison("Table 7", name, value, model.cdf(size).item(), 3e-4)
    reason = "The paper's value is that of a normal deviate 0.01 higher. So is its value at 59.5 bbl."
    yield Comparison(
        "Table 7", "P(size ≤ 19.5 bbl), lognormal", 0.3323, lognormal.cdf(19.5).item(), 3e-4, reason
    )
    bins = published("texas_1975_volume_bins")
    edges, counts = bins["to_bbl"].to_numpy()[:-1] + 0.5, bins["spills"].to_numpy()
    observed = np.cumsum(counts)[:-1] / counts.sum()
    for model, distance in ((lognormal, 0.0569), (exponential, 0.3481)):
        ours = np.abs(model.cdf(edges) - observed).max()
        yield Comparison(
            "Section VI.D", f"Kolmogorov-Smirnov distance, {model.family.name}", distance, ours, 2e-4
        )
    fitted = sizes.fit(sizes.classes_of(edges, counts), "lognormal").model.parameters
    for name, value in (("mu", 1.5669), ("sigma", 0.6240)):
        yield Comparison(
            "Section VI.D",
            f"Lognormal {name}, base 10",
            value,
            fitted[name] / math.log(10),
            5e-5,
            "The paper fits the 1320 sizes, but prints only their grouped counts, which we fit.",
        )
    yield Comparison(
        "Section VI.D",
        "Mean spill in bbl: the sample's, against the lognormal's",
        144.65,
        lognormal.mean(),
        5e-3,
        "The real tail is heavier than the paper's lognormal. The study warns of such a gap.",
    )


def _any_spill(chance: "pd.Series[float]") -> Iterator[Comparison]:
    for years, printed in _TABLE_8_LOCAL.items():
        yield Comparison("Table 8", f"Case 2, {years} y: any spill", printed, chance["local", years], 5e-5)
    for basis, years, printed, tolerance, reason in (
        ("regional", 1, 0.999998, 5e-7, "A misprint: 1 − exp(−11.79) is 0.999992."),
        ("regional", 2, 0.999999999994, 5e-13, "A 9 too many: 1 − exp(−23.58) is 0.99999999994."),
        ("local", 10, 0.999997, 5e-7, "A 9 too few: 1 − exp(−15) is 0.9999997."),
    ):
        name = f"{_CASES[basis]}, {years} y: any spill"
        yield Comparison("Table 8", name, printed, chance[basis, years], tolerance, reason)


def _classes(
    place: str,
    what: str,
    printed: Mapping[tuple[str, int], tuple[float, ...]],
    table: pd.DataFrame,
    tolerance: float,
) -> Iterator[Comparison]:
    for (basis, years), values in printed.items():
        rows = table[(table["rate_basis"] == basis) & (table["years"] == years)]
        for value, size_class, ours in zip(values, rows["size_class"], rows["probability"], strict=False):
            name = f"{_CASES[basis]}, {years} y: {what} {size_class} bbl"
            yield Comparison(place, name, value, ours, tolerance)
