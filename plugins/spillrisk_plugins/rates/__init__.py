"""Rates, forecasts and proportions with their limits, and checks of the Poisson model behind them."""

from spillrisk import hookimpl
from spillrisk.hookspecs import Function, RateMethod
from spillrisk_plugins.rates.backtests import backtest
from spillrisk_plugins.rates.event_gaps import gaps
from spillrisk_plugins.rates.factors import rate_factors
from spillrisk_plugins.rates.gap_checks import compare_gaps, gap_trend, poisson_check
from spillrisk_plugins.rates.groups import pool
from spillrisk_plugins.rates.intervals import METHODS
from spillrisk_plugins.rates.lines import line_forecast
from spillrisk_plugins.rates.poisson import forecast, forecast_covariance, rate, rate_ratio
from spillrisk_plugins.rates.proportions import proportion, shares
from spillrisk_plugins.rates.yearly import predict, trend

__all__ = [
    "backtest",
    "compare_gaps",
    "forecast",
    "forecast_covariance",
    "gap_trend",
    "gaps",
    "line_forecast",
    "poisson_check",
    "pool",
    "predict",
    "proportion",
    "rate",
    "rate_factors",
    "rate_ratio",
    "shares",
    "trend",
]

# The first Gulf of Mexico pipeline spills of Eschenbach and Harper (2006), Table 2.17.
_DATES = ["1972-06-13", "1973-05-12", "1974-04-17", "1974-05-21", "1974-09-11", "1976-02-29"]
_GAPS = [17, 145, 171, 214, 59, 27, 54, 25]
_YEARLY_COUNTS = [12, 30, 9, 25, 14]
_YEARLY_EXPOSURE = [1000, 1040, 1100, 1150, 1210]
_OPERATORS = [
    ["group", "year", "count", "exposure"],
    ["A", 2017, 12, 4000],
    ["A", 2018, 17, 4100],
    ["B", 2017, 1, 2500],
    ["B", 2018, 0, 2500],
    ["C", 2017, 4, 900],
    ["C", 2018, 6, 950],
]
_DIAMETERS = [
    ["class", "count", "exposure"],
    ["small", 12, 90000],
    ["medium", 9, 40000],
    ["large", 11, 20000],
]


@hookimpl
def spillrisk_rate_methods() -> list[RateMethod]:
    return list(METHODS)


@hookimpl
def spillrisk_functions() -> list[Function]:
    return [
        Function("SR_RATE", rate, {"count": 36, "exposure": 161.796}),
        Function(
            "SR_FORECAST", forecast, {"count": [272, 35, 1], "exposure": 3494103, "future_exposure": 23400}
        ),
        Function(
            "SR_FORECAST_COVARIANCE",
            forecast_covariance,
            {
                "count_a": 272,
                "count_b": 35,
                "count_both": 35,
                "exposure": 3494103,
                "future_a": 23400,
                "future_b": 23400,
            },
        ),
        Function(
            "SR_RATE_RATIO",
            rate_ratio,
            {"count": 9, "exposure": 1.4208, "base_count": 4402, "base_exposure": 78.828},
        ),
        Function("SR_PROPORTION", proportion, {"count": 21, "total": 36}),
        Function("SR_SHARES", shares, {"counts": [9, 6, 14, 7]}),
        Function("SR_GAPS", gaps, {"dates": _DATES}),
        Function("SR_POISSON_CHECK", poisson_check, {"gaps": _GAPS}),
        Function("SR_GAP_TREND", gap_trend, {"dates": _DATES}),
        Function("SR_COMPARE_GAPS", compare_gaps, {"gaps": _GAPS, "later_gaps": [440, 697, 63, 162, 89]}),
        Function(
            "SR_TREND",
            trend,
            {
                "years": [2014, 2015, 2016, 2017, 2018],
                "counts": [30, 25, 24, 18, 14],
                "exposure": _YEARLY_EXPOSURE,
            },
        ),
        Function("SR_POOL", pool, {"counts": [2, 95, 180, 41], "exposures": [200, 100000, 110000, 50000]}),
        Function(
            "SR_PREDICT",
            predict,
            {"counts": _YEARLY_COUNTS, "exposures": _YEARLY_EXPOSURE, "future_exposure": 1250},
        ),
        Function(
            "SR_BACKTEST",
            backtest,
            {"years": list(range(2012, 2019)), "counts": [12, 30, 9, 25, 14, 21, 52], "exposures": 1000},
        ),
        Function(
            "SR_LINE_FORECAST", line_forecast, {"record": _OPERATORS, "future_exposure": 300, "group": "B"}
        ),
        Function("SR_RATE_FACTORS", rate_factors, {"record": _DIAMETERS, "base": "small"}),
    ]
