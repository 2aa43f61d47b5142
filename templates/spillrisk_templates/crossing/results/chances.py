"""The results that give the chance of a spill, of a large one and of a large total."""

from spillrisk.study.alternatives import CASE
from spillrisk.study.results import (
    AMOUNT,
    COUNT,
    PROBABILITY,
    RATE,
    SMALL_NUMBER,
    TEXT,
    Chart,
    Column,
    Result,
    Series,
)
from spillrisk_templates.common.limits import BAND, limits

_ROUNDED_CHANCE = '[<0.00005]"<0.01%";[>0.999]">99.9%";0.00%'
"""For a difference of two chances, whose smaller digits mean nothing."""
_BASIS = Column("rate_basis", "Rate", TEXT, 10)
_YEARS = Column("years", "Years", width=7)
_EXPECTED = Column("expected", "Expected spills", AMOUNT, 10)
CLASS_COLUMNS = (
    Column("size_class", "Class ({unit})", TEXT, 22),
    Column("above", "Over ({unit})", width=10),
    Column("up_to", "Up to ({unit})", width=10),
)
_BANDS = "The confidence limits carry the uncertainty of the rate and of the size model."


def _classes(name: str, title: str, what: str, method: str) -> Result:
    return Result(
        name,
        title,
        f"The chance that {what} falls in each class, and that it is in that class or a higher one. "
        "A period with no spill is in the lowest class.",
        (
            _BASIS,
            _YEARS,
            *CLASS_COLUMNS,
            Column("probability", "Chance of this class", _ROUNDED_CHANCE, 11),
            Column("exceed", "Chance of this class or higher", PROBABILITY, 12),
            *limits(PROBABILITY),
        ),
        f"{method} {_BANDS}",
    )


def _banded(name: str, label: str) -> tuple[Series, ...]:
    return (
        Series(name, label),
        Series(f"{name}_lower", style="dashed"),
        Series(f"{name}_upper", style="dashed"),
    )


CHANCES = (
    Result(
        "comparison",
        "Comparison",
        "The base case and each alternative, over its planning period. Large means over {large} {unit}, "
        "unless an alternative changes that.",
        (
            CASE,
            _EXPECTED,
            Column("any_spill", "Chance of any spill", PROBABILITY, 10),
            Column("large_spill", "Chance of a large spill", PROBABILITY, 10),
            *limits(PROBABILITY),
            Column("large_total", "Chance of a large total", PROBABILITY, 10),
            Column("drain_down", "Most between two valves ({unit})", AMOUNT, 10),
            Column("rupture", "Largest rupture outflow ({unit})", AMOUNT, 9),
            Column("leak", "Largest slow leak ({unit})", AMOUNT, 9),
        ),
        "Each alternative is computed in full, with the same seed. Valves change volumes, not chances: "
        "the size model comes from the record, whatever valves those lines had.",
    ),
    Result(
        "rates",
        "Rates",
        "The region's rate and the area's own. The ratio is the area's rate over that of the rest of the "
        "region; a small p-value says that chance alone would rarely set them so far apart.",
        (
            _BASIS,
            Column("spills", "Spills", COUNT, 8),
            Column("km_years", "Exposure in km-years", AMOUNT, 12),
            Column("rate", "Spills per km-year", RATE, 11),
            *limits(RATE),
            Column("ratio", "Ratio", AMOUNT, 9),
            Column("ratio_lower", "Lower limit of ratio", AMOUNT, 10),
            Column("ratio_upper", "Upper limit of ratio", AMOUNT, 10),
            Column("p_value", "p-value", SMALL_NUMBER, 10),
        ),
        "Exact Poisson limits, and the exact two-sided conditional test in place of that of Fox et al. "
        "(1976), section VI.E, whose value changes with the unit of the rate. No factor is applied.",
    ),
    Result(
        "any_spill",
        "Any spill",
        "The chance of at least one spill in the area in each period.",
        (
            _BASIS,
            _YEARS,
            _EXPECTED,
            Column("probability", "Chance of any spill", PROBABILITY, 11),
            *limits(PROBABILITY),
        ),
        "1 − exp(−expected), with exact limits. Fox et al. (1976), Table 8.",
        (
            Chart(
                "scatter",
                "Chance of at least one spill",
                "years",
                (Series("probability", "estimate", "line and points"), *BAND),
                "Period (years)",
                "Chance",
                by="rate_basis",
            ),
        ),
    ),
    _classes(
        "largest",
        "Largest spill",
        "the period's largest spill",
        "exp(−expected × P(size > v)): equation 9 and Table 9 of Fox et al. (1976) in closed form.",
    ),
    _classes(
        "total",
        "Total volume",
        "the sum of the period's spills",
        "The compound Poisson distribution by FFT, or on request equation 6 of Fox et al. (1976), which "
        "gives their Table 10.",
    ),
    Result(
        "exceedance",
        "Exceedance",
        "The chance that the largest spill, and the sum of all spills, is over each volume in {period}, "
        "at the {rate_basis} rate. A chance too small to draw is left blank.",
        (
            Column("size", "Volume ({unit})", AMOUNT, 11),
            Column("largest", "Largest spill", PROBABILITY, 10),
            Column("largest_lower", "Largest, lower", PROBABILITY, 10),
            Column("largest_upper", "Largest, upper", PROBABILITY, 10),
            Column("total", "Total", PROBABILITY, 10),
            Column("total_lower", "Total, lower", PROBABILITY, 10),
            Column("total_upper", "Total, upper", PROBABILITY, 10),
        ),
        f"As the largest spill and the total volume. {_BANDS}",
        (
            Chart(
                "scatter",
                "Chance of exceeding a volume in {period}, with {limits} limits",
                "size",
                (*_banded("largest", "Largest spill"), *_banded("total", "Total of all spills")),
                "Volume ({unit})",
                "Chance",
                log_x=True,
                log_y=True,
            ),
        ),
    ),
)
