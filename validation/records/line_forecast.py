"""The forecast for one line, tested on US operators' later years; and the shipped spread, computed again."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from spillrisk import notes
from spillrisk.study.calculation import make_inputs
from spillrisk.tables.reader import read_table
from spillrisk.tables.schema import EXPOSURE, INCIDENTS
from spillrisk_plugins.rates.backtests import RANGES, backtest_groups
from spillrisk_plugins.rates.spread import fit_spread
from spillrisk_templates.liquid import STUDY
from spillrisk_templates.liquid.model import us_spread
from spillrisk_templates.liquid.model.history import read_history
from spillrisk_templates.liquid.model.operators import LEAST_TESTED_KM, Operators, operators_of
from spillrisk_templates.liquid.model.sizes import Size
from validation.rows import table

TITLE = "The forecast for one line, out of sample"
FOLDER = Path(__file__).resolve().parents[3] / "shared" / "data" / "phmsa"
LAST_FITTED_YEARS = (2009, 2014)
OTHER_YEARS = [year for year in range(2006, 2018) if year not in LAST_FITTED_YEARS]
SIZES = [Size(value, "m3") for value in (0, 1, 10, 100)]

_METHOD = f"""\
The model is fitted to PHMSA's liquid accident reports and annual reports of the earlier years. It then
gives a 95% range for the later count of each operator that averaged at least {LEAST_TESTED_KM:,} km in the
later years.

- **Network** is SR_PREDICT on all the earlier spills and mileage.
- **Unseen** is SR_LINE_FORECAST, fitted again without that operator.
- **Own record** is SR_LINE_FORECAST with the operator as `group`. A new operator has no record to add.

Each cell gives the operators that the range held, then the mean interval score: the width of the range plus
40 times any miss. Lower is better. The last column compares the unseen score with the network's.
"""
_READING = """\
The targets are these. Unseen operators are held at least 90% of the time. Their score is at least 15%
better than the network's at any size and at 1 m3, and at most 10% worse at the others. Operators with their
own record are held at least 85% of the time. {verdict}

The spread and the drift are estimated from the earlier years alone. The form of the model was chosen while
these two splits were in view, so they are not a blind test of that choice. At 100 m3 the network's range
already holds nearly every operator, so a wider range costs more than it gains. About 2% of the spills have
an operator with no mileage in their year: they count in the network's rate, and in no operator's record.
"""
_OTHER_SPLITS = f"""\
The next table repeats the test on the {len(OTHER_YEARS)} other splits, whose fitted years end from
{OTHER_YEARS[0]} to {OTHER_YEARS[-1]}. An unseen operator is left out of the average rate here, but not out of
the spread. Where a target is missed, it is that for the score: the gain is least for large spills, and where
few years are fitted or tested.
"""
_SPREAD = """\
Where a record cannot show how lines differ, the `liquid` study uses these figures from 2004 to 2018. The
spread is the standard deviation of the operators' rates over their mean. Its error is that of its
logarithm. Persistence is the share of an operator's distance from the mean that is left after ten years.
"""


def us_operators(folder: Path = FOLDER) -> Operators:
    reports = [
        folder / f"accident_hazardous_liquid_{span}.txt" for span in ("jan2002_dec2009", "jan2010_present")
    ]
    with notes.collect():
        tables = {
            "incidents": read_table(reports, INCIDENTS),
            "exposure": read_table(sorted((folder / "annual").glob("*.xlsx")), EXPOSURE),
        }
        years = {"first_year": us_spread.FIRST_YEAR, "last_year": us_spread.LAST_YEAR}
        return operators_of(read_history(make_inputs(STUDY, years).changed(tables)).record)


def out_of_sample(operators: Operators, last_fitted_years: Iterable[int], refit: bool) -> pd.DataFrame:
    rows = []
    for last in last_fitted_years:
        for size in SIZES:
            fitted, counts = last - us_spread.FIRST_YEAR + 1, operators.network_counts(size)
            found = backtest_groups(operators.panel(size), counts, fitted, LEAST_TESTED_KM, 0.95, refit)
            means = found.filter(regex="_held|_score").mean()
            rows.append({"last": last, "size": size, "operators": len(found), **means})
    found = pd.DataFrame(rows)
    found["change"] = found["unseen_score"] / found["network_score"] - 1
    most = [-0.15 if size.value <= 1 else 0.1 for size in found["size"]]
    return found.assign(
        met=(found["unseen_held"] >= 0.9) & (found["own_held"] >= 0.85) & (found["change"] <= most)
    )


def measured_spread(operators: Operators) -> dict[int, tuple[float, float, float]]:
    return {size: fit_spread(operators.panel(Size(size, "m3"))).figures() for size in us_spread.FIGURES}


def _score_row(row: pd.Series) -> list[str]:
    cells = [
        f"{row[f'{name}_held'] * row['operators']:.0f} ({row[f'{name}_held']:.0%}); "
        f"{row[f'{name}_score']:.1f}"
        for name in RANGES
    ]
    years = [f"{us_spread.FIRST_YEAR}-{row['last']}", f"{row['last'] + 1}-{us_spread.LAST_YEAR}"]
    return [*years, row["size"].label, str(row["operators"]), *cells, f"{row['change']:+.1%}"]


def _other_splits(operators: Operators) -> str:
    rows = [
        [
            size.label,
            *(f"{splits[f'{name}_held'].min():.0%}" for name in RANGES),
            ", ".join(f"{change:+.0%}" for change in splits["change"].quantile([0, 0.5, 1])),
            f"{splits['met'].sum()} of {len(splits)}",
        ]
        for size, splits in out_of_sample(operators, OTHER_YEARS, refit=False).groupby("size", sort=False)
    ]
    held = [f"{name}: least held" for name in ("Network", "Unseen", "Own record")]
    return table(["Size", *held, "Change in score: best, median, worst", "Targets met"], rows)


def section() -> str:
    if not (FOLDER / "annual").is_dir():
        return "This needs PHMSA's liquid accident reports and annual reports, which were not found."
    operators = us_operators()
    scores = out_of_sample(operators, LAST_FITTED_YEARS, refit=True)
    missed = [f"{row['size'].label} fitted to {row['last']}" for _, row in scores[~scores["met"]].iterrows()]
    verdict = f"They are missed for: {'; '.join(missed)}." if missed else "Every row meets them."
    spreads = [
        [
            Size(size, "m3").label,
            *(f"{value:.2f}" for value in found),
            ", ".join(f"{value:.2f}" for value in us_spread.FIGURES[size]),
        ]
        for size, found in measured_spread(operators).items()
    ]
    headers = ["Fitted", "Tested", "Size", "Operators", "Network", "Unseen", "Own record", "Change in score"]
    parts = (
        _METHOD,
        table(headers, [_score_row(row) for _, row in scores.iterrows()]),
        _READING.format(verdict=verdict),
        _OTHER_SPLITS,
        _other_splits(operators),
        _SPREAD,
        table(["Size", "Spread", "Its error", "Persistence", "As shipped"], spreads),
    )
    return "\n\n".join(part.strip() for part in parts)
