"""The result tables and charts of the puncture study."""

from spillrisk.study.alternatives import CASE
from spillrisk.study.results import (
    AMOUNT,
    COUNT,
    DECIMAL,
    PROBABILITY,
    PROBABILITY_CHANGE,
    RATE,
    TEXT,
    Chart,
    Column,
    Result,
    Series,
)
from spillrisk.study.sensitivity import sensitivity_result
from spillrisk_templates.common import fits
from spillrisk_templates.common.limits import limits

_COMMODITY = Column("commodity", "Commodity", TEXT, 19)
_HOLES = Column("holes", "Holes", COUNT, 7)
_OBSERVED = Column("observed", "Observed share", PROBABILITY, 10)
_PUBLISHED = Column("published", "Published by Yi et al.", PROBABILITY, 10)
_MODEL = Column("model", "Model (mm)", TEXT, 62)
_NO_REPRODUCTION = (
    "The lognormals of Yi et al. (2023), Tables 3 to 5, are for comparison only: they rest on other data."
)

RESULTS = (
    Result(
        "comparison",
        "Comparison",
        "The chance that a measured hole is large, in the base case and each alternative. "
        "Large means over {large}, unless an alternative changes that.",
        (
            CASE,
            _COMMODITY,
            _HOLES,
            _OBSERVED,
            Column("large_hole", "Chance of a large hole", PROBABILITY, 10),
            *limits(PROBABILITY),
            _PUBLISHED,
        ),
        f"Each alternative is computed in full, with the same seed. {_NO_REPRODUCTION}",
    ),
    Result(
        "hole_classes",
        "Hole classes",
        "The chance that a measured hole is in each class, by the fitted model and as observed. "
        "A commodity's classes add up to 100%.",
        (
            _COMMODITY,
            Column("size_class", "Class (mm)", TEXT, 13),
            Column("above", "Over (mm)", width=7),
            Column("up_to", "Up to (mm)", width=7),
            Column("probability", "Chance by the model", PROBABILITY, 10),
            *limits(PROBABILITY),
            Column("frequency", "Frequency (per km-year)", RATE, 11),
            _HOLES,
            _OBSERVED,
            Column("observed_lower", "Observed, lower", PROBABILITY, 10),
            Column("observed_upper", "Observed, upper", PROBABILITY, 10),
            _PUBLISHED,
        ),
        "Equivalent diameter by equation 1 of Yi et al. (2023). The observed shares have exact binomial "
        "limits. All limits hold for each class by itself.",
    ),
    Result(
        "release_cases",
        "Release cases",
        "The cases to take to a dispersion study. Each class is shown by its largest hole, and a rupture by "
        "two open ends. The flow is the initial one: for a large hole it falls within seconds.",
        (
            Column("event", "Event", TEXT, 20),
            Column("frequency", "Frequency (per km-year)", RATE, 11),
            Column("size_class", "Class (mm)", TEXT, 13),
            Column("share", "Share of holes", PROBABILITY, 10),
            Column("hole_mm", "Diameter (mm)", AMOUNT, 10),
            Column("kg_s", "Initial flow (kg/s)", AMOUNT, 11),
        ),
        "A hole's frequency is the rate of holes times its class's share. The flow is that of SR_DISCHARGE, "
        "by homogeneous equilibrium.",
    ),
    Result(
        "commodities",
        "Commodities",
        "Each commodity's holes and its model. By Yi's rule a sample of under {bootstrap_below} is "
        "bootstrapped, and a larger one is tested against the critical value.",
        (
            _COMMODITY,
            _HOLES,
            Column("median_mm", "Median (mm)", AMOUNT, 9),
            Column("largest_mm", "Largest (mm)", AMOUNT, 9),
            Column("full_bore", "Wider than the pipe", COUNT, 9),
            Column("rule", "Yi's rule", TEXT, 20),
            Column("ks", "K-S distance", DECIMAL, 9),
            Column("ks_critical", "K-S critical", DECIMAL, 9),
            Column("ks_p_value", "K-S p-value", DECIMAL, 9),
            _MODEL,
        ),
        "Yi et al. (2023), sections 2.4 and 3.2. Their critical value, 1.63/√n, ignores that the parameters "
        "were fitted and so accepts too much; the p-value allows for it.",
    ),
    Result(
        "curves",
        "Curves",
        "The chance that a hole is no larger than each diameter, as fitted here and by Yi et al.",
        (
            _COMMODITY,
            Column("diameter_mm", "Diameter (mm)", AMOUNT, 10),
            Column("fitted", "Fitted here", PROBABILITY, 10),
            _PUBLISHED,
        ),
        _NO_REPRODUCTION,
        (
            Chart(
                "scatter",
                "Hole sizes, as fitted here and as published",
                "diameter_mm",
                (Series("fitted", "fitted"), Series("published", "published", "dashed")),
                "Equivalent diameter (mm)",
                "Share of holes no larger",
                by="commodity",
                log_x=True,
            ),
        ),
    ),
    fits.curve_result("Diameter (mm)", _COMMODITY),
    fits.ranking_result(_COMMODITY),
    fits.parameters_result(_COMMODITY),
    Result(
        "published",
        "Published models",
        "The models of Yi et al. (2023), ready for SR_EXCEED and SR_QUANTILE.",
        (_COMMODITY, _HOLES, Column("model", "Model (mm)", TEXT, 36), Column("note", "Note", TEXT, 80)),
        "Yi et al. (2023), Tables 2 to 5.",
    ),
    sensitivity_result("Chance of a large hole", PROBABILITY, PROBABILITY_CHANGE),
)
