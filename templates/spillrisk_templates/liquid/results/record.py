"""The result sheets about the record, which need a list of incidents."""

from spillrisk.study.results import (
    AMOUNT,
    COUNT,
    DECIMAL,
    PERCENT,
    RATE,
    SMALL_NUMBER,
    TEXT,
    YEAR,
    Chart,
    Column,
    Result,
    Series,
)
from spillrisk_plugins.rates.backtests import YEARS_TO_PREDICT_FROM
from spillrisk_templates.common.limits import BAND, limits
from spillrisk_templates.liquid.model.breakdowns import KINDS
from spillrisk_templates.liquid.results.line import SIZE, SPILLS, THRESHOLD

_YEAR = Column("year", "Year", YEAR, 8)
_KM_YEARS = Column("km_years", "Exposure (km-years)", COUNT)
_SHARE = Column("share", "Share of incidents", PERCENT, 11)
_PER_KM_YEAR = "Spills per km-year"


def _by(kind: str) -> Result:
    return Result(
        f"by_{kind}",
        f"By {kind}",
        f"The counted incidents by {kind}. The limits hold for all the shares at once.",
        (
            Column(kind, kind.capitalize(), TEXT, 34 if kind == "cause" else 16),
            Column("count", "Incidents", COUNT, 11),
            _SHARE,
            *limits(PERCENT),
            Column("key_count", "Spills {key}", COUNT),
            Column("volume", "Known volume ({unit})", COUNT),
        ),
        "SR_SHARES, with exact simultaneous limits.",
        (
            Chart(
                "bar",
                f"Incidents by {kind}",
                kind,
                (Series("count", "Incidents"),),
                kind.capitalize(),
                "Incidents",
            ),
        ),
    )


def _tested(name: str, label: str) -> tuple[Column, ...]:
    return (
        Column(f"{name}_lower", f"{label}: low end", COUNT, 10),
        Column(f"{name}_upper", f"{label}: high end", COUNT, 10),
        Column(f"{name}_held", f"{label}: held", width=10),
    )


OF_INCIDENTS = (
    Result(
        "yearly_rates",
        "Yearly rates",
        "The record's rate in each year, with no factor applied.",
        (SIZE, THRESHOLD, _YEAR, SPILLS, _KM_YEARS, Column("rate", "Rate per km-year", RATE), *limits(RATE)),
        "SR_RATE, on each year's spills and mileage.",
        (
            Chart(
                "scatter",
                "Rate in each year",
                "year",
                (Series("rate", style="line and points"),),
                "Year",
                _PER_KM_YEAR,
                by="size",
            ),
        ),
    ),
    Result(
        "trends",
        "Trends",
        "Whether one constant rate fits the years. A yearly ratio of 1 is no trend, and a dispersion of 1 "
        "is Poisson scatter. A p-value under 0.05 is more than chance.",
        (
            SIZE,
            THRESHOLD,
            SPILLS,
            Column("yearly_ratio", "Rate over the year before's", DECIMAL),
            *limits(DECIMAL),
            Column("p_value", "p-value of the trend", SMALL_NUMBER, 11),
            Column("dispersion", "Dispersion", "0.00", 11),
            Column("dispersion_p", "p-value of the dispersion", SMALL_NUMBER, 11),
            Column("verdict", "Verdict", TEXT, 42),
        ),
        "SR_TREND: quasi-Poisson regression on the year. Dispersion: Pearson's χ² about one rate "
        "(SR_PREDICT).",
    ),
    Result(
        "backtest",
        "Back-test",
        "The network's count in each year against the range predicted from the years before it, starting "
        f"with {YEARS_TO_PREDICT_FROM} years. The sizes share their spills, so their misses tend to come "
        "together.",
        (
            SIZE,
            THRESHOLD,
            _YEAR,
            SPILLS,
            Column("expected", "Predicted", AMOUNT, 11),
            Column("lower", "Low end", COUNT, 9),
            Column("upper", "High end", COUNT, 9),
            Column("held", "Held", width=6),
            Column("poisson_lower", "Low end if Poisson", COUNT, 10),
            Column("poisson_upper", "High end if Poisson", COUNT, 10),
            Column("poisson_held", "Held if Poisson", width=10),
        ),
        "SR_BACKTEST: SR_PREDICT on the earlier years' counts and mileage and the year's own mileage.",
        (
            Chart(
                "scatter",
                "Each year's count (points) and its predicted range",
                "year",
                (Series("count", style="points"), *BAND),
                "Year",
                "Spills in the year",
                by="size",
            ),
        ),
    ),
    Result(
        "operator_backtest",
        "Operator back-test",
        "Each large operator's later spills against three {limits} ranges: for a line with no record, for "
        "one with the operator's own record, and at the network's average rate.",
        (
            SIZE,
            THRESHOLD,
            Column("operator", "Operator", TEXT, 50),
            Column("exposure", "Later km-years", COUNT, 10),
            Column("count", "Later spills", COUNT, 8),
            *_tested("unseen", "No record"),
            *_tested("own", "Own record"),
            *_tested("network", "Network"),
        ),
        "SR_LINE_FORECAST and SR_PREDICT, fitted to the first three quarters of the years. With no record, "
        "the operator is left out of the average rate, but not out of the spread.",
    ),
    Result(
        "group_rates",
        "Rates by group",
        "The rate of each {group_by}. Groups with little data are pulled toward the average. Rank by "
        "the pooled rate, not the raw one.",
        (
            Column("group", "Group", TEXT, 46),
            SPILLS,
            _KM_YEARS,
            Column("raw_rate", "Raw rate per km-year", RATE, 11),
            Column("rate", "Pooled rate per km-year", RATE),
            *limits(RATE),
            Column("weight", "Weight of own record", PERCENT, 11),
        ),
        "SR_POOL: gamma-Poisson partial pooling and its likelihood-ratio test, on the years whose mileage "
        "is split by group.",
        (
            Chart(
                "bar",
                "Pooled rate of each {group_by}",
                "group",
                (Series("rate", "Pooled rate"),),
                "Group",
                _PER_KM_YEAR,
                most_bars=25,
            ),
        ),
    ),
    Result(
        "size_histogram",
        "Sizes",
        "The counted incidents by size. Each class is half a power of ten wide, and holds its lower edge.",
        (
            Column("size_class", "Size ({unit})", TEXT, 20),
            Column("at_least", "At least ({unit})", AMOUNT),
            Column("below", "Below ({unit})", AMOUNT),
            Column("count", "Incidents", COUNT, 11),
            _SHARE,
        ),
        "A logarithmic histogram, after Sheldon (2013), Figure 2.",
        (
            Chart(
                "column",
                "Incidents by size",
                "size_class",
                (Series("count", "Incidents"),),
                "Size ({unit}), in logarithmic classes",
                "Incidents",
            ),
        ),
    ),
    *map(_by, KINDS),
)
