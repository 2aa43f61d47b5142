"""Sheldon's exposure: one year's miles by decade of installation, times their age."""

import pandas as pd

from spillrisk import notes
from spillrisk.errors import check_limit
from spillrisk.study.inputs import Inputs
from spillrisk_templates.common.record import mileage, weights

_MOST_ROWS = 1_000_000


def exposure_by_age(inputs: Inputs) -> pd.DataFrame:
    """Return an exposure table in which each pipe is in service from the first year of its decade on.

    Pipe of unknown age counts as the oldest, as in Sheldon (2013), listing 2.
    """
    table = inputs.tables["exposure"]
    table = table[table["system"].fillna("liquid") == "liquid"]
    report_year = table.loc[table["install_decade"].notna(), "year"].max()
    if pd.isna(report_year):
        raise inputs.fault(
            "exposure_method",
            "miles by age needs the column install_decade of the Exposure table. "
            "Give PHMSA's annual report with --exposure, or choose yearly mileage.",
        )
    with notes.collect():
        report = mileage.drop_duplicate_mileage(table[table["year"] == report_year], detailed=True)
    notes.leave_out("exposure", len(table) - len(report), f"not the miles by decade of {report_year:.0f}")
    notes.warn(
        f"The exposure is Sheldon's miles by age: the pipe of {report_year:.0f}, in service from the start "
        "of its decade. It misses pipe retired before that year or built after it, and takes owners as "
        "unchanged.",
        weights.SHOULD_BE_KNOWN,
    )
    known = [*inputs.tables["incidents"]["date"].dt.year.dropna().unique(), report_year]
    given = [year for year in (inputs["first_year"], inputs["last_year"]) if year]
    first = inputs["first_year"] or int(min(known + given))
    last = inputs["last_year"] or int(max(known + given))
    years = range(min(first, last), max(first, last) + 1)
    check_limit("Exposure rows times years", len(report) * len(years), _MOST_ROWS, "Choose fewer years.")
    since = report["install_decade"].fillna(0)
    return pd.concat([report[since <= year].assign(year=float(year)) for year in years], ignore_index=True)
