"""The tables of Eschenbach and Harper, recomputed from their spill lists and yearly exposure."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spillrisk import call, notes
from spillrisk.study.calculation import compute, make_inputs
from spillrisk_templates.common.published import published
from spillrisk_templates.offshore import STUDY
from validation.rows import Comparison

TITLE = (
    "Eschenbach and Harper (2006), Alternative Oil Spill Occurrence Estimators for the Beaufort/Chukchi Sea "
    "OCS (Statistical Approach)"
)

Results = Mapping[str, pd.DataFrame]
_RATE = ("rate", "lower", "upper")
_LIMITS = ("lower", "upper")
_EXPECTED = ("expected", "lower", "upper")
_SIZES = ("50 bbl", "100 bbl", "500 bbl", "1000 bbl")
_TYPED = {
    "pipeline_model": "weibull(shape=0.4398, scale=1391, shift=50)",
    "platform_model": "lognormal(mu=5.047, sigma=1.606, shift=49.9)",
}
_TIES = (
    "The paper moves tied sizes apart and fits the shift too; we fix it half a barrel under the threshold."
)
_TWO_N = "The paper's upper limit has 2n degrees of freedom where the exact limit has 2n + 2."


def comparisons() -> Iterator[Comparison]:
    with notes.collect():
        example = compute(STUDY, make_inputs(STUDY)).results
        # The paper's own size models, so that chapter 4 is compared apart from the fit.
        typed = compute(STUDY, make_inputs(STUDY, _TYPED)).results
        rows = [*_causes(example), *_record(example), *_gaps(example), *_sizes(example)]
        rows += [*_extension(typed), *_life_of_field(typed)]
    yield from sorted(rows, key=lambda row: [int(part) for part in row.place.split()[1].split(".")])


def _rows(
    place: str,
    what: str,
    names: Sequence[str],
    printed: str,
    ours: ArrayLike,
    reason: str = "",
    units: float = 1,
) -> Iterator[Comparison]:
    """Compare figures as the paper prints them, to within some `units` of their last digit."""
    for name, text, value in zip(names, printed.split(), np.ravel(ours), strict=True):
        digits, _, exponent = text.partition("e")
        last = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
        yield Comparison(place, f"{what}, {name}", float(text), float(value), units * last, reason)


def _limits(table: pd.DataFrame, columns: Sequence[str] = _RATE) -> ArrayLike:
    return table[list(columns)].iloc[0].to_numpy(dtype=float)


def _causes(example: Results) -> Iterator[Comparison]:
    pairs = example["correlations"].set_index(["variable", "other"])["correlation"]
    names = ("year and miles", "miles and platforms", "platforms and production")
    keys = [
        ("year", "pipeline_miles"),
        ("pipeline_miles", "platforms"),
        ("platforms", "production_million_bbl"),
    ]
    yield from _rows("Table 2.16", "Correlation", names, "0.990 0.875 0.480", pairs[keys])
    counts = [9, 6, 14, 4, 2, 1]
    for place, what, of, level, printed in (
        ("Table 2.23", "Third-party share, 80%", counts, 0.8, "0.118 0.382"),
        ("Table 2.24", "Third-party share", counts, 0.95, "0.077 0.423"),
        ("Table 2.25", "Third-party share in Bercha's list", [16, 4, 4, 2, 4, 1], 0.95, "0.301 0.731"),
        ("Table 2.26", "Hurricane share of platform spills", [7, 35, 23, 6, 5, 2], 0.95, "0.012 0.167"),
        ("Table 2.27", "Process share in Bercha's list", [13, 3, 1, 2, 2], 0.95, "0.37 0.866"),
    ):
        found = call("SR_SHARES", counts=of, method="eschenbach-harper", level=level)
        yield from _rows(place, f"{what} (eschenbach-harper)", _LIMITS, printed, _limits(found, _LIMITS))
    goodman = _limits(call("SR_SHARES", counts=counts), _LIMITS)
    reason = "Tables 2.23-2.27 cite Goodman, but are normal intervals with z = Φ⁻¹(1 − α/k)."
    yield from _rows("Table 2.24", "Third-party share (goodman)", _LIMITS, "0.077 0.423", goodman, reason)
    for normal, exact, count, total, margin, printed in (
        ("Table 2.28", "Table 2.29", 21, 36, "0.135", "0.408 0.745"),
        ("Table 2.30", "Table 2.31", 71, 78, "0.053", "0.824 0.963"),
    ):
        wald = call("SR_PROPORTION", count=count, total=total, method="wald")
        reason = "The paper uses the one-sided z, 1.645, for a two-sided 95% interval."
        ours = wald["upper"] - wald["proportion"]
        yield from _rows(normal, "Applicable share", ["normal margin"], margin, ours, reason)
        found = call("SR_PROPORTION", count=count, total=total)
        yield from _rows(exact, "Applicable share", _LIMITS, printed, _limits(found, _LIMITS))


def _record(example: Results) -> Iterator[Comparison]:
    rates = example["record_rates"]
    for place, facility, per, printed in (
        ("Table 3.3", "pipeline", "1000 mile-years", "0.223 0.156 0.308"),
        ("Table 3.3", "pipeline", "year", "1.059 0.742 1.466"),
        ("Table 3.14", "platform", "1000 platform-years", "0.3903 0.2446 0.5909"),
        ("Table 3.14", "platform", "billion bbl", "3.252 2.038 4.923"),
        ("Table 4.2", "pipeline", "billion bbl", "2.8927 2.0260 4.0048"),
    ):
        found = rates[(rates["facility"] == facility) & (rates["per"] == per)]
        yield from _rows(place, f"{facility.title()} spills per {per}", _RATE, printed, _limits(found))
    production = published("gom_exposure")["ocs_production_million_bbl"].sum() / 1000
    whole, what = _limits(call("SR_RATE", count=36, exposure=production)), "Pipeline spills per billion bbl"
    yield from _rows("Table 3.3", what, _RATE, "2.660 1.863 3.682", whole)
    reason = "Tables 3.7-3.11 divide by 13.235, the production between the first and last spill, not 13.535."
    yield from _rows("Table 3.7", what, _RATE, "2.72 1.91 3.77", whole, reason)
    for place, method, printed in (
        ("Table 3.9", "share", "0.69 1.61"),
        ("Table 3.10", "both", "0.486 2.231"),
        ("Table 3.11", "rate", "0.8179 1.6167"),
    ):
        found = call("SR_THRESHOLD_RATE", count=36, exposure=13.235, share_above=0.4293, method=method)
        yield from _rows(
            place, f"1000 bbl, on 13.235 ({method})", _LIMITS, printed, _limits(found, _LIMITS), units=2
        )


def _gaps(example: Results) -> Iterator[Comparison]:
    large = published("ocs_large_spills_1964_1999").query("facility == 'pipeline'")
    names = ("mean_gap", "anderson_darling", "p_value")
    found = call("SR_POISSON_CHECK", gaps=call("SR_GAPS", dates=large["date"])["gap"])
    yield from _rows(
        "Section 3.3.1", "Gaps of large spills", names, "773.6 0.337 0.739", _limits(found, names)
    )
    gaps, what = example["spill_gaps"].query("record == 'Pipeline 1972-2005'"), "Mean pipeline gap"
    yield from _rows("Table 3.4", what, ["days"], "347.3", gaps["days"].mean())
    reason = "The paper's figure follows if every day is 1/365 of a year, which overcounts leap years."
    yield from _rows("Table 3.4", what, ["mile-years"], "4539", gaps["gap"].mean(), reason)
    checks = example["checks"].query("years == '1972-2005'").set_index(["facility", "statistic"]).sort_index()
    slope = checks.loc[:, ["value", "p_value"]].xs("Slope (days per year)", level=1)
    yield from _rows(
        "Section 3.5.5", "Trend in pipeline gaps", ["p"], "0.155", slope.loc["pipeline", "p_value"]
    )
    yield from _rows(
        "Figure 3.30", "Trend in platform gaps", ("slope", "p"), "5.774 0.009", slope.loc["platform"]
    )
    platform, names = checks.loc["platform"], ("platform-years", "production", "days")
    p_values = platform.loc["Anderson-Darling", "p_value"]
    yield from _rows("Section 3.6.1", "Poisson check of platforms, p", names, "0.011 0.017 0.304", p_values)
    for name, printed in (("Welch's t", "-2.65 0.012"), ("Kruskal-Wallis H", "10.41 0.001")):
        yield from _rows(
            "Table 3.13", name, ("value", "p"), printed, platform.loc[name, ["value", "p_value"]]
        )
    # The paper's ratio counts gaps, each in the period in which it starts.
    spans = example["spill_gaps"].query("record == 'Platform 1972-2005'")
    early, late = (spans.loc[(spans["year"] >= 1990) == is_late, "days"] for is_late in (False, True))
    ratio = call(
        "SR_RATE_RATIO",
        count=len(late),
        exposure=late.sum(),
        base_count=len(early),
        base_exposure=early.sum(),
    )
    what, reason = "Platform rate from 1990 over that before", "The printed limits are not the exact ones."
    yield from _rows("Section 3.6.1", what, ["ratio"], "0.5041", ratio["ratio"], units=2)
    yield from _rows("Section 3.6.1", what, _LIMITS, "0.3051 0.8330", _limits(ratio, _LIMITS), reason)


def _sizes(example: Results) -> Iterator[Comparison]:
    shares = example["extended_rates"].query("threshold > 50").set_index("facility")["share_above"]
    what = "Share of spills by the fitted model"
    yield from _rows("Table 3.8", what, _SIZES[1:], "0.7932 0.5440 0.4293", shares["pipeline"], units=10)
    yield from _rows("Table 4.12", what, _SIZES[1:], "0.7597 0.2541 0.1299", shares["platform"], _TIES)
    for place, count, share, printed in (
        ("Table 3.8", 36, 0.4293, "0.2551 0.5924"),
        ("Table 4.12", 22, 0.1299, "0.0291 0.3491"),
    ):
        found = call("SR_THRESHOLD_RATE", count=count, exposure=count, share_above=share)
        yield from _rows(place, "Share above 1000 bbl", _LIMITS, printed, _limits(found, _LIMITS))
    ratios = (
        example["size_consistency"]
        .query("years == '1972-2005'")
        .set_index(["facility", "smaller"])
        .sort_index()
    )
    names = [f"fitted from {size}" for size in _SIZES]
    for place, facility, smaller, what, printed, reason in (
        ("Table 3.6", "pipeline", 1000, "1000 against 2000 bbl", "1.37 1.34 1.24 1.16", ""),
        ("Table 3.6", "pipeline", 2000, "2000 against 15,000 bbl", "5.37 5.62", _TIES),
        ("Table 3.15", "platform", 100, "100 against 500 bbl", "3.02 3.67", _TIES),
        ("Table 3.15", "platform", 2000, "2000 against 15,000 bbl", "10.91 5.76", _TIES),
    ):
        shown = len(printed.split())
        yield from _rows(
            place, what, names[:shown], printed, ratios.loc[(facility, smaller), "ratio"][:shown], reason
        )


def _extension(typed: Results) -> Iterator[Comparison]:
    rates = typed["extended_rates"].set_index(["facility", "threshold"])
    for place, facility, method, size, printed in (
        ("Table 4.5", "pipeline", "conservative", 50, "0.1298 0.0635 0.2294"),
        ("Table 4.5", "pipeline", "conservative", 100, "0.0852 0.0294 0.1908"),
        ("Table 4.5", "pipeline", "conservative", 1000, "0.0299 0.0044 0.1071"),
        ("Table 4.7", "pipeline", "counted", 50, "0.1298 0.0803 0.1984"),
        ("Table 4.7", "pipeline", "counted", 1000, "0.0309 0.0100 0.0721"),
        ("Table 4.14", "platform", "conservative", 50, "0.3193 0.1461 0.5602"),
        ("Table 4.14", "platform", "conservative", 500, "0.0595 0.00385 0.2811"),
        ("Table 4.14", "platform", "conservative", 1000, "0.0254 0.00048 0.1923"),
        ("Table 4.16", "platform", "counted", 1000, "0.0355 0.0043 0.1282"),
    ):
        ours = rates.loc[(facility, size), [f"{method}_{name}" for name in _RATE]]
        yield from _rows(place, f"{facility.title()}, {method}, {size} bbl", _RATE, printed, ours)
    depths = (5, 20, 35)
    for new_only, printed in ((False, "3.65e-8 1.74e-4 1.82e-2"), (True, "3.64e-7 1.74e-3 1.82e-1")):
        found = call("SR_ICE_GOUGE", water_depth_m=depths, new_only=new_only)
        what = f"Keel contacts per km-year, {'new' if new_only else 'all'} gouges"
        yield from _rows("Table 4.17", what, [f"{depth} m" for depth in depths], printed, found)
    strudel = typed["local_hazards"].query("hazard == 'Strudel scour'")["expected"]
    yield from _rows("Section 4.4.2", "Strudel scour", ["expected spills"], "0.009", strudel, units=0.5)


def _life_of_field(typed: Results) -> Iterator[Comparison]:
    # The paper multiplies rates that it has rounded, such as 0.2294 and 2.661.
    for result, facility, printed, units in (
        ("life_of_field", "pipeline", "0.2641 0.1292 0.4668", 2),
        ("life_of_field", "platform", "0.0473 0.0216 0.0829", 1),
        ("by_production", "pipeline", "2.3212 1.1359 4.1034", 1),
        ("by_production", "platform", "3.6605 1.6741 6.4213", 7),
    ):
        ours = _limits(typed[result][typed[result]["facility"] == facility], _EXPECTED)
        what = f"{facility.title()} spills{' by production' * (result == 'by_production')}"
        yield from _rows("Table 4.18", what, _EXPECTED, printed, ours, units=units)
    life = typed["life_of_field"].query("facility == 'pipeline'").set_index("method")
    reason = "The paper's row labels are off by one: this row holds the upper limit of the rate."
    expected = life.loc["conservative", "expected"].iloc[0]
    yield from _rows(
        "Table 4.18", "Pipeline spills", ["the row labelled 'LOF # spills'"], "0.2294", expected, reason
    )
    for link, printed, upper in (
        ("pipeline", "0.0865 0.0473", "0.1374"),
        ("platform", "0.0699 0.0281", "0.1305"),
    ):
        part, what = (
            typed["fixed_and_variable"].set_index("linked_to").loc[link],
            f"Linked to a {link}, 50 bbl",
        )
        yield from _rows("Table 5.3", what, _RATE[:2], printed, _limits(part, ("rate", "rate_lower")))
        yield from _rows("Table 5.3", what, ["upper"], upper, _limits(part, ["rate_upper"]), _TWO_N)
    both, what = life.loc["fixed-and-variable"], "Fixed and variable together"
    yield from _rows("Table 5.4", what, _SIZES, "0.186 0.121 0.031 0.030", both["expected"])
    reason = "The paper adds the two parts' limits; ours are Fay and Feuer's for a weighted sum of counts."
    yield from _rows("Table 5.4", f"{what}, 50 bbl", _LIMITS, "0.100 0.299", _limits(both, _LIMITS), reason)
    counted = _limits(life.loc["counted"], _EXPECTED)
    yield from _rows("Table 5.5", "Pipeline spills, counted", _EXPECTED, "0.2641 0.1635 0.4037", counted)
