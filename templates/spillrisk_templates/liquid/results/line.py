"""The result sheets about the planned line."""

from spillrisk.study.alternatives import CASE
from spillrisk.study.results import (
    AMOUNT,
    COUNT,
    DECIMAL,
    PERCENT,
    PROBABILITY,
    RATE,
    TEXT,
    Chart,
    Column,
    Result,
    Series,
)
from spillrisk.study.sensitivity import sensitivity_result
from spillrisk_templates.common.limits import BAND, limits

SIZE = Column("size", "Spill size", TEXT, 14)
THRESHOLD = Column("threshold", "At least ({unit})", width=10)
SPILLS = Column("count", "Spills on record", COUNT, 9)
_EXPECTED = Column("expected", "Expected spills on the line", AMOUNT)
_CHANCE = "Chance of at least one spill"
_PROBABILITY = (Column("probability", "Chance of at least one", PROBABILITY, 11), *limits(PROBABILITY))

_FACTOR = "0.00"

OF_THE_LINE = (
    Result(
        "line_forecast",
        "Line forecast",
        "The chance of at least one spill of each size or more in the life of a line like yours. The low and "
        "high ends hold {limits} of lines. Where the record has no spill, read only the high end.",
        (
            THRESHOLD,
            SPILLS,
            Column("probability", "Chance for your line", PROBABILITY, 9),
            Column("probability_lower", "Chance, low end", PROBABILITY, 9),
            Column("probability_upper", "Chance, high end", PROBABILITY, 9),
            Column("expected", "Spills expected", AMOUNT, 10),
            Column("lower", "Spills, low end", COUNT, 8),
            Column("upper", "Spills, high end", COUNT, 8),
            Column("typical_probability", "Chance for a typical line", PROBABILITY, 10),
            Column("network_probability", "Chance at the average rate", PROBABILITY, 10),
        ),
        "SR_LINE_FORECAST: the rate varies between operators as a gamma distribution, and drifts. The chance "
        "and the number of spills come from one distribution. A typical line is one with no record, "
        "diameter or year of its own.",
        (
            Chart(
                "column",
                "Chance of a spill on a line like yours",
                "threshold",
                (
                    Series("probability_lower", "Low end of {limits} of lines"),
                    Series("probability", "Your line"),
                    Series("probability_upper", "High end of {limits} of lines"),
                ),
                "Spill of at least ({unit})",
                _CHANCE,
            ),
        ),
    ),
    Result(
        "forecast",
        "Forecast",
        "The chance of at least one spill of each size or more, if the line spills at the network's average "
        "rate. The limits are the confidence interval of that average, not the range between lines.",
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
        "The chance of at least one spill of each size by each year in service, at the network's average "
        "rate. Dashed lines are its {limits} confidence limits.",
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
        "How many spills the line may have at the network's average rate. The {limits} range allows for "
        "chance and for uneven years, but not for lines that differ: for that, see Line forecast.",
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
        "The base case beside each case on the Alternatives sheet, size by size. The first chance is at the "
        "network's average rate. The last three columns are for a line like yours.",
        (
            CASE,
            THRESHOLD,
            SPILLS,
            _EXPECTED,
            *_PROBABILITY,
            Column("ratio", "Expected, over the base case", DECIMAL, 11),
            Column("label", "Size and case", TEXT, 36),
            Column("line_probability", "Chance for your line", PROBABILITY, 11),
            Column("line_lower", "Its low end", PROBABILITY, 11),
            Column("line_upper", "Its high end", PROBABILITY, 11),
        ),
        "The forecast, computed again with each alternative's settings.",
        (
            Chart(
                "bar",
                "Chance of a spill in each case",
                "label",
                (Series("probability", "At the average rate"), Series("line_probability", "Your line")),
                "Size and case",
                _CHANCE,
                most_bars=30,
            ),
        ),
    ),
    Result(
        "parts",
        "Parts of the answer",
        "What the chance of a spill {key} is made of, at the network's average rate. A facility's row counts "
        "only the spills there. A commodity's row is for a line that carries only that.",
        (
            Column("split", "Split by", TEXT, 12),
            Column("part", "Part", TEXT, 34),
            SPILLS,
            Column("share", "Share of the spills", PERCENT, 11),
            Column("km_years", "Exposure (km-years)", COUNT),
            *_PROBABILITY,
        ),
        "SR_FORECAST, on each part's spills and its mileage.",
    ),
    Result(
        "rate_factors",
        "Rate factors",
        "How often pipe of each class spills, over the average pipe. The multiplier is what a line's whole "
        "rate takes: it is pulled toward 1 where spills are few, and acts only on the share that comes from "
        "pipe.",
        (
            THRESHOLD,
            Column("attribute", "Attribute", TEXT, 20),
            Column("class", "Class", TEXT, 18),
            Column("count", "Spills from pipe", COUNT, 9),
            Column("km_years", "Exposure (km-years)", COUNT),
            Column("factor", "Factor", _FACTOR, 8),
            *limits(_FACTOR),
            Column("lacking", "Spills with no class", COUNT, 9),
            Column("least", "Factor if none of them is here", _FACTOR, 11),
            Column("most", "Factor if all of them are here", _FACTOR, 11),
            Column("pipe_share", "Share of spills from pipe", PERCENT, 11),
            Column("multiplier", "Multiplier", _FACTOR, 11),
            Column("applied", "For your line", TEXT, 12),
        ),
        "SR_RATE_FACTORS, on spills from the line's pipe and welds, in the years whose mileage gives the "
        "attribute.",
    ),
    sensitivity_result("Expected spills {key}, at the average rate", AMOUNT, "+#,##0.0000;-#,##0.0000;0"),
)
