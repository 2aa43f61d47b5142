"""The forecast for one line, tested on US operators' later years; and the shipped spread, computed again."""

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

TITLE = "The forecast for one line, out of sample"
FOLDER = Path(__file__).resolve().parents[3] / "shared" / "data" / "phmsa"
LAST_FITTED_YEARS = (2009, 2014)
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


def out_of_sample(operators: Operators, refit: bool = True) -> pd.DataFrame:
    rows = []
    for last in LAST_FITTED_YEARS:
        for size in SIZES:
            fitted, counts = last - us_spread.FIRST_YEAR + 1, operators.network_counts(size)
            table = backtest_groups(operators.panel(size), counts, fitted, LEAST_TESTED_KM, 0.95, refit)
            means = table.filter(regex="_held|_score").mean()
            rows.append({"last": last, "size": size, "operators": len(table), **means})
    table = pd.DataFrame(rows)
    table["change"] = table["unseen_score"] / table["network_score"] - 1
    most = [-0.15 if size.value <= 1 else 0.1 for size in table["size"]]
    return table.assign(
        met=(table["unseen_held"] >= 0.9) & (table["own_held"] >= 0.85) & (table["change"] <= most)
    )


def measured_spread(operators: Operators) -> dict[int, tuple[float, float, float]]:
    return {size: fit_spread(operators.panel(Size(size, "m3"))).figures() for size in us_spread.FIGURES}


def _table(headers: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (headers, ["---"] * len(headers), *rows))


def _score_row(row: pd.Series) -> list[str]:
    cells = [
        f"{row[f'{name}_held'] * row['operators']:.0f} ({row[f'{name}_held']:.0%}); "
        f"{row[f'{name}_score']:.1f}"
        for name in RANGES
    ]
    years = [f"{us_spread.FIRST_YEAR}-{row['last']}", f"{row['last'] + 1}-{us_spread.LAST_YEAR}"]
    return [*years, row["size"].label, str(row["operators"]), *cells, f"{row['change']:+.1%}"]


def section() -> str:
    if not (FOLDER / "annual").is_dir():
        return "This needs PHMSA's liquid accident reports and annual reports, which were not found."
    operators = us_operators()
    scores = out_of_sample(operators)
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
        _table(headers, [_score_row(row) for _, row in scores.iterrows()]),
        _READING.format(verdict=verdict),
        _SPREAD,
        _table(["Size", "Spread", "Its error", "Persistence", "As shipped"], spreads),
    )
    return "\n\n".join(part.strip() for part in parts)
