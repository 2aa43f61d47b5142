"""The F-N curves: of the worst kilometre, and of every kilometre."""

import numpy as np
import pandas as pd

from spillrisk.study.alternatives import BASE_CASE
from spillrisk.study.results import COUNT, RATE, TEXT, Chart, Column, Result, Series
from spillrisk_plugins.risk.criteria import REPORTED_N
from spillrisk_plugins.risk.curves import SLIDE_M, whole_deaths
from spillrisk_plugins.risk.societal import death_counts
from spillrisk_templates.gas.model.assessment import Assessment
from spillrisk_templates.gas.results.downsample import peaks

RATIO = "[=0]0;[<0.01]0.0E+00;#,##0.00"
BAND_METHOD = (
    "The band joins the confidence limits of the rupture rate and of ignition on a log scale; "
    "it leaves out doubt about the fire model, the harm model and the people."
)
_START = "Start of the kilometre (m)"

RESULTS = (
    Result(
        "fn_curve",
        "F-N curve",
        "How often an event on the worst kilometre kills N or more people, beside the criteria and the "
        "worst kilometre of each alternative. The worst is the one that stands highest against a criterion.",
        (
            Column("curve", "Curve", TEXT, 28),
            Column("n", "Deaths, N", COUNT, 10),
            Column("frequency", "N or more, per year", RATE),
            Column("lower", "Lower limit", RATE),
            Column("upper", "Upper limit", RATE),
        ),
        "Lam (2015), equations 4.3 and 4.4, for each period of the week. N is the expected deaths. "
        f"{BAND_METHOD}",
        (
            Chart(
                "scatter",
                "F-N curve of the worst kilometre",
                "n",
                (Series("frequency"), Series("lower", style="dashed"), Series("upper", style="dashed")),
                "Deaths, N",
                "Frequency of N or more, per year",
                by="curve",
                log_x=True,
                log_y=True,
            ),
        ),
    ),
    Result(
        "fn_sliding",
        "F-N by kilometre",
        "Each row is one kilometre's F-N curve: the yearly frequency of N or more deaths, and its highest "
        "ratio to a criterion.",
        (
            Column("from_m", "From (m)", COUNT, 10),
            Column("to_m", "To (m)", COUNT, 10),
            Column("ratio", "Ratio to criterion", RATIO, 10),
            Column("upper_ratio", "At the upper limit", RATIO, 10),
            Column("expected_deaths", "Expected deaths a year", RATE, 11),
            *(Column(f"frequency_{n}", f"N ≥ {n}", RATE, 10) for n in REPORTED_N),
        ),
        f"A kilometre slides along the route {SLIDE_M} m at a time, and is set against the criteria at every "
        "N.",
        (
            Chart(
                "scatter",
                "Each kilometre against the criteria",
                "from_m",
                (Series("ratio", "Estimate"), Series("upper_ratio", "Upper limit", "dashed")),
                _START,
                "Ratio to criterion (met up to 1)",
            ),
            Chart(
                "scatter",
                "Frequency of N or more deaths, by kilometre",
                "from_m",
                tuple(Series(f"frequency_{n}", f"N ≥ {n}") for n in REPORTED_N[::2]),
                _START,
                "Frequency per year",
            ),
        ),
    ),
)


def worst_curve(case: Assessment) -> pd.DataFrame:
    """Return n, frequency, lower and upper, with the points that come nearest to the criteria among them."""
    nearest = case.sliding.at_n[:, case.worst_window]
    n = np.union1d(
        death_counts(whole_deaths(np.array(case.largest_event[:1]))[0]), nearest[~np.isnan(nearest)]
    )
    frequency, lower, upper = (np.where(each > 0, each, np.nan) for each in case.worst_curve(n))
    return pd.DataFrame({"n": n, "frequency": frequency, "lower": lower, "upper": upper})[upper > 0]


def fn_curves(case: Assessment, alternatives: list[pd.DataFrame]) -> pd.DataFrame:
    base = worst_curve(case).assign(curve=BASE_CASE)
    curves = pd.concat([base, *(curve.drop(columns=["lower", "upper"]) for curve in alternatives)])
    most = curves["n"].max() if len(curves) else 1
    lines = []
    for criterion in case.criteria:
        n = np.unique([criterion.from_n, min(criterion.to_n, max(most * 1.5 // 1, criterion.from_n * 10))])
        lines.append(
            pd.DataFrame({"curve": f"Criterion: {criterion.name}", "n": n, "frequency": criterion.limit(n)})
        )
    return pd.concat([curves, *lines])


def fn_sliding(case: Assessment) -> tuple[pd.DataFrame, str]:
    ratio, upper = case.window_ratios if case.criteria else (np.nan, np.nan)
    table = pd.DataFrame(
        {
            "from_m": case.windows.starts,
            "to_m": case.windows.ends,
            "ratio": ratio,
            "upper_ratio": upper,
            "expected_deaths": case.window_deaths,
            **{f"frequency_{n}": frequency for n, frequency in case.sliding.frequency.items()},
        }
    )
    return peaks(table, ["ratio", "expected_deaths"], case.worst_window)
