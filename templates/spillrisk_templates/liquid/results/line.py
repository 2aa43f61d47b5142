"""The result sheets about the planned line."""

from spillrisk.study.results import (
    AMOUNT,
    COUNT,
    DECIMAL,
    PROBABILITY,
    RATE,
    TEXT,
    Chart,
    Column,
    Result,
    Series,
)
from spillrisk_templates.common.decisions import CASE, sensitivity_result
from spillrisk_templates.common.limits import BAND, limits

SIZE = Column("size", "Spill size", TEXT, 14)
THRESHOLD = Column("threshold", "At least ({unit})", width=10)
SPILLS = Column("count", "Spills on record", COUNT, 9)
_EXPECTED = Column("expected", "Expected spills on the line", AMOUNT)
_CHANCE = "Chance of at least one spill"
_PROBABILITY = (Column("probability", "Chance of at least one", PROBABILITY, 11), *limits(PROBABILITY))

OF_THE_LINE = (
    Result(
        "forecast",
        "Forecast",
        "The chance of at least one spill of each size or more in the life of the line. The limits are "
        "those of the chance.",
        (THRESHOLD, SPILLS, Column("rate", "Rate per km-year", RATE, 11), _EXPECTED, *_PROBABILITY),
        "SR_FORECAST. Rate = factor × count / km-years; chance = 1 − exp(−rate × length × years); {method} "
        "limits. Sheldon (2013), section 5.",
        (
            Chart(
                "column",
                "Chance of a spill in the life of the line",
                "threshold",
                (
                    Series("lower", "Lower {limits} limit"),
                    Series("probability", "Estimate"),
                    Series("upper", "Upper {limits} limit"),
                ),
                "Spill of at least ({unit})",
                _CHANCE,
            ),
        ),
    ),
    Result(
        "probability_by_year",
        "Chance over time",
        "The chance of at least one spill of each size by each year in service. Dashed lines are its "
        "{limits} limits.",
        (SIZE, THRESHOLD, Column("year", "Years in service"), *_PROBABILITY),
        "SR_FORECAST, at each time. Sheldon (2013), Figure 4.",
        (
            Chart(
                "scatter",
                "Chance of a spill by each year, with {limits} limits",
                "year",
                (Series("probability"), *BAND),
                "Years in service",
                _CHANCE,
                by="size",
            ),
        ),
    ),
    Result(
        "prediction",
        "Number of spills",
        "How many spills the line may have in its life. The {limits} range allows for chance, for the "
        "uncertain rate and for years that vary more than Poisson.",
        (
            SIZE,
            THRESHOLD,
            _EXPECTED,
            Column("lower", "Low end", COUNT),
            Column("upper", "High end", COUNT),
            Column("poisson_lower", "Low end if Poisson", COUNT),
            Column("poisson_upper", "High end if Poisson", COUNT),
        ),
        "SR_PREDICT: a negative binomial, widened by the dispersion of the yearly counts.",
        (
            Chart(
                "column",
                "Spills in the life of the line",
                "size",
                (Series("lower", "Low end"), Series("expected", "Expected"), Series("upper", "High end")),
                "Spill size",
                "Number of spills",
            ),
        ),
    ),
    Result(
        "comparison",
        "Comparison",
        "The base case beside each case on the Alternatives sheet, size by size.",
        (
            CASE,
            THRESHOLD,
            SPILLS,
            _EXPECTED,
            *_PROBABILITY,
            Column("ratio", "Expected, over the base case", DECIMAL, 11),
            Column("label", "Size and case", TEXT, 36),
        ),
        "The forecast, computed again with each alternative's settings.",
        (
            Chart(
                "bar",
                "Chance of a spill in each case",
                "label",
                (Series("probability", "Chance"),),
                "Size and case",
                _CHANCE,
                most_bars=30,
            ),
        ),
    ),
    sensitivity_result("Expected spills {key}", AMOUNT, "+#,##0.0000;-#,##0.0000;0"),
)
