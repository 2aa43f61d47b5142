"""Sheldon's forecast for the Northern Gateway line, from the `liquid` study's example."""

from collections.abc import Iterator

from spillrisk import notes
from spillrisk.study.calculation import compute, make_inputs
from spillrisk_plugins import rates
from spillrisk_templates.liquid import STUDY
from spillrisk_templates.liquid.inputs import EXAMPLE_KM, EXAMPLE_KM_YEARS
from validation.coverage.rates import rate_coverage
from validation.rows import Comparison

TITLE = "Sheldon (2013), Pipeline Accident Probability Estimators"

# By threshold in m³: each printed value, and half a unit in its last place.
_SHARES = {
    1: (0.371, 5e-4),
    10: (0.181, 5e-4),
    100: (0.064, 5e-4),
    1000: (0.008, 5e-4),
    10000: (0.0024, 5e-5),
}
_SHARE_ERRORS = {1: 7.43e-3, 10: 5.92e-3, 100: 3.77e-3, 1000: 1.39e-3, 10000: 0.24e-3}
_PER_CENTURY = {
    0: (283, 0.5),
    1: (105, 0.5),
    10: (51.2, 0.05),
    100: (18.2, 0.05),
    1000: (2.14, 5e-3),
    10000: (0.067, 5e-4),
}
_CENTURY_ERRORS = {
    0: (4.36, 5e-3),
    1: (2.65, 5e-3),
    10: (1.85, 5e-3),
    100: (1.1, 0.05),
    1000: (0.396, 5e-4),
    10000: (0.067, 5e-4),
}


def comparisons() -> Iterator[Comparison]:
    with notes.collect():
        forecast = compute(STUDY, make_inputs(STUDY)).results["forecast"].set_index("threshold")
        counts = forecast["count"].to_dict()
        rows = [*_table_3(counts), *_table_4(counts, forecast["expected"].to_dict()), *_section_5(counts)]
    overall = rates.rate(counts[0], EXAMPLE_KM_YEARS / 1000)
    yield Comparison("Section 6", "accidents per 1000 km-years", 1.21, overall.rate[0], 5e-3)
    yield Comparison("Section 6", "its standard error", 0.0186, overall.se[0], 5e-5)
    yield from rows


def _table_3(counts: dict[float, int]) -> Iterator[Comparison]:
    for size, (printed, tolerance) in _SHARES.items():
        found = rates.proportion(counts[size], counts[0], "wald")
        reason = "A misprint: 1 of 4230 is 0.00024." if size == 10000 else ""
        yield Comparison(
            "Table 3", f"share of at least {size:,} m³", printed, found.proportion[0], tolerance, reason
        )
        yield Comparison(
            "Table 3", f"standard error of the share of {size:,} m³", _SHARE_ERRORS[size], found.se[0], 5e-6
        )


def _table_4(counts: dict[float, int], expected: dict[float, float]) -> Iterator[Comparison]:
    for size, (printed, tolerance) in _PER_CENTURY.items():
        reason = "A misprint: the paper's formula gives 2.34." if size == 1000 else ""
        yield Comparison(
            "Table 4",
            f"spills of at least {size:,} m³ in a century",
            printed,
            expected[size],
            tolerance,
            reason,
        )
        printed, tolerance = _CENTURY_ERRORS[size]
        error = rates.rate(counts[size], EXAMPLE_KM_YEARS).se[0] * EXAMPLE_KM * 100
        yield Comparison("Table 4", f"standard error of the spills of {size:,} m³", printed, error, tolerance)


def _section_5(counts: dict[float, int]) -> Iterator[Comparison]:
    decade = 10 * EXAMPLE_KM
    ours = rates.forecast_covariance(
        counts[100], counts[1000], counts[1000], EXAMPLE_KM_YEARS, decade, decade
    )
    yield Comparison(
        "Section 5",
        "covariance of the ten-year chances of 100 and 1,000 m³",
        counts[1000] * (decade / EXAMPLE_KM_YEARS) ** 2,
        ours.covariance[0],
        1e-6,
        "The paper's formula lacks the factor exp(−m₁ − m₂), and so implies a correlation above 1.",
    )
    for mean in (1, 3):
        yield Comparison(
            "Section 5",
            f"coverage of its 95% normal limits with {mean} expected",
            0.95,
            rate_coverage("wald", mean),
            5e-3,
            "Normal limits are too narrow for small counts. The default here is exact; `wald` gives the "
            "paper's.",
        )
