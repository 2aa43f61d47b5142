"""Whether one constant rate fits the years: yearly rates, trend, over-dispersion and the back-test."""

import pandas as pd

from spillrisk import notes
from spillrisk.study.inputs import Inputs
from spillrisk.study.wording import SIGNIFICANT, percent
from spillrisk_plugins import rates
from spillrisk_plugins.rates.backtests import YEARS_TO_PREDICT_FROM
from spillrisk_templates.common.record.weights import SHOULD_BE_KNOWN
from spillrisk_templates.liquid.model.sizes import Size, in_prose

Yearly = dict[Size, pd.DataFrame]
"""For each size, the columns year, count and km_years."""

_FEWEST_YEARS, _FEWEST_SPILLS = 4, 10
_TREND_COLUMNS = ("yearly_ratio", "lower", "upper", "p_value", "dispersion", "dispersion_p")


def yearly_rates(inputs: Inputs, yearly: Yearly) -> pd.DataFrame:
    table = pd.concat(years.assign(size=size.label, threshold=size.value) for size, years in yearly.items())
    found = rates.rate(table["count"], table["km_years"], inputs["method"], inputs["level"])
    return table.assign(**vars(found))


def trends(inputs: Inputs, yearly: Yearly) -> pd.DataFrame:
    """Test each size for a trend and for over-dispersion, and warn of what is found."""
    rows = [
        {"size": size.label, "threshold": size.value, "count": years["count"].sum()}
        | _tests(years, inputs["level"])
        for size, years in yearly.items()
    ]
    table = pd.DataFrame(rows, columns=["size", "threshold", "count", *_TREND_COLUMNS, "verdict"])
    _warn(table)
    return table


def _tests(years: pd.DataFrame, level: float) -> dict[str, object]:
    year, counts, km_years = years[["year", "count", "km_years"]].to_numpy().T
    if len(years) < _FEWEST_YEARS or counts.sum() < _FEWEST_SPILLS:
        return {"verdict": "Too few years or spills to test"}
    # The forecast uses one rate, so the dispersion that matters is about that, not about the trend.
    scatter = rates.predict(counts, km_years, 0)
    varies = f"years vary {'more' if scatter.dispersion_p < SIGNIFICANT else 'no more'} than chance"
    found: dict[str, object] = {"dispersion": scatter.dispersion, "dispersion_p": scatter.dispersion_p}
    if counts.sum() in (counts[0], counts[-1]):
        return found | {"verdict": f"All in one year; {varies}"}
    fit = rates.trend(year, counts, km_years, level, "quasi-poisson")
    direction = (
        "No clear trend" if fit.p_value >= SIGNIFICANT else "Rising" if fit.yearly_ratio > 1 else "Falling"
    )
    return vars(fit) | found | {"verdict": f"{direction}; {varies}"}


def _warn(table: pd.DataFrame) -> None:
    """Name the size with the clearest sign. The Trends sheet has the rest."""
    if (table["p_value"] < SIGNIFICANT).any():
        size, ratio = table.sort_values("p_value")[["size", "yearly_ratio"]].iloc[0]
        notes.warn(
            f"The rate has a trend: for spills of {in_prose(size)} it {'rises' if ratio > 1 else 'falls'} by "
            f"{abs(ratio - 1):.1%} a year. The forecast holds it at its average over the record. See Trends, "
            "and try a later first_year.",
            SHOULD_BE_KNOWN,
        )
    if (table["dispersion_p"] < SIGNIFICANT).any():
        size, factor = table.sort_values("dispersion_p")[["size", "dispersion"]].iloc[0]
        notes.warn(
            f"The yearly counts are over-dispersed: for spills of {in_prose(size)} they vary {factor:.1f} "
            "times as much as chance would make them. The confidence interval of the network's average is "
            "too narrow at such sizes. See Trends."
        )


def backtest(inputs: Inputs, yearly: Yearly) -> tuple[pd.DataFrame, str]:
    """Predict each year from all the years before it. Return the table, and the score in words."""
    level = inputs["backtest_level"]
    tables = [
        pd.DataFrame(vars(rates.backtest(years["year"], years["count"], years["km_years"], level))).assign(
            size=size.label, threshold=size.value
        )
        for size, years in yearly.items()
        # A size that seldom occurs would pad the score with ranges that can hardly miss.
        if len(years) > YEARS_TO_PREDICT_FROM and years["count"].sum() >= _FEWEST_SPILLS
    ]
    if not tables:
        return (
            pd.DataFrame(),
            f"A back-test needs a record of at least {YEARS_TO_PREDICT_FROM + 1} years and "
            f"{_FEWEST_SPILLS} spills.",
        )
    table = pd.concat(tables, ignore_index=True).astype({"year": int, "count": int})
    held, poisson_held, words = table["held"], table["poisson_held"], {True: "yes", False: "no"}
    return table.assign(held=held.map(words), poisson_held=poisson_held.map(words)), (
        f"Predicting each past year from the years before, the {percent(level)} ranges held {held.sum()} of "
        f"{len(table)} counts; plain Poisson ranges held {poisson_held.sum()}."
    )
