"""The record operator by operator, and the back-test of the forecast on their later years."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.rates.backtests import RANGES, backtest_groups
from spillrisk_plugins.rates.spread import Panel
from spillrisk_templates.common.record import Record, filters, weights
from spillrisk_templates.liquid.model.sizes import Size

FEWEST_OPERATORS = FEWEST_SPILLS = 10
"""Fewer cannot show the spread between operators."""
LEAST_TESTED_KM = 1000
_TESTED_SHARE_OF_YEARS, _FEWEST_YEARS = 0.25, 4


@dataclass(frozen=True)
class Operators:
    column: str
    """What tells them apart: operator_id or operator."""
    mileage: Panel
    names: pd.DataFrame
    """Each operator and operator_id of the mileage, the latest first."""
    spills: pd.DataFrame
    """The incidents of the mileage's years. `cell` is each one's place in the panel, or -1 if it has none."""

    def panel(self, size: Size) -> Panel:
        """Only a spill whose operator has mileage in its year counts."""
        cells, shape = self.spills["cell"].to_numpy(), self.mileage.counts.shape
        counted = cells[(cells >= 0) & size.reached_by(self.spills["size_m3"])]
        counts = np.bincount(counted, minlength=self.mileage.counts.size).reshape(shape)
        return replace(self.mileage, counts=counts.astype(np.float64))

    def network_counts(self, size: Size) -> Array:
        years = self.spills["year"].to_numpy(dtype=int)[size.reached_by(self.spills["size_m3"])]
        return np.bincount(years - self.mileage.first_year, minlength=self.mileage.years).astype(np.float64)

    def shows_spread(self, size: Size) -> bool:
        return len(self.mileage.groups) >= FEWEST_OPERATORS and self.panel(size).counts.sum() >= FEWEST_SPILLS

    def labels(self) -> "pd.Series[str]":
        """Return each one's latest name, with its number."""
        latest = self.names.drop_duplicates(self.column).set_index(self.column, drop=False)
        return (latest["operator"] + " (" + latest["operator_id"] + ")").fillna(latest[self.column])

    def own_rows(self, inputs: Inputs) -> "pd.Index[str]":
        """Return the operators that `own_operator` names."""
        names = self.names.assign(operator_id=None) if self.column == "operator" else self.names
        _, found = filters.find_operators(inputs, "own_operator", names)
        own = self.mileage.groups[self.mileage.groups.isin(found)]
        unmatched = self.spills.loc[(self.spills["cell"] < 0) & self.spills[self.column].isin(own), "year"]
        if len(unmatched):
            notes.warn(
                f"Your operator's record leaves out {len(unmatched):,} of its incidents, because it has no "
                f"mileage in their years, such as {unmatched.min():.0f}.",
                weights.MOVES_THE_ANSWER,
            )
        return own


def operator_column(record: Record) -> str:
    """Names change from report to report, but numbers last."""
    numbered = record.incidents["operator_id"].notna().any() and record.is_split_by("operator_id")
    return "operator_id" if numbered else "operator"


def operators_of(record: Record) -> Operators | None:
    """Return None if the mileage is not split by operator, or most spills cannot be matched to it."""
    column = operator_column(record)
    rows = record.exposure_by(column)
    rows = rows[rows["length_km"] > 0]
    if rows.empty or not record.follows_filters:
        return None
    mileage = Panel.of(
        pd.DataFrame({"group": rows[column], "year": rows["year"], "count": 0, "exposure": rows["length_km"]})
    )
    spills = record.incidents.loc[
        record.incidents["year"].isin(rows["year"].unique()), [column, "year", "size_m3"]
    ]
    at = mileage.groups.get_indexer(pd.Index(spills[column]))
    cells = at * mileage.years + spills["year"].to_numpy(dtype=int) - mileage.first_year
    matched = (at >= 0) & (mileage.exposures.ravel()[np.maximum(cells, 0)] > 0)
    if (unmatched := int((~matched).sum())) > weights.LARGE * len(spills):
        notes.warn(
            f"For {unmatched:,} of {len(spills):,} incidents the Exposure table has no mileage of their "
            "operator, so operators are not compared. Give operator_id in both tables.",
            weights.SHOULD_BE_KNOWN,
        )
        return None
    notes.leave_out("incidents", unmatched, "from the operators' records only: no mileage for their operator")
    names = rows[["operator", "operator_id", "year"]].sort_values("year", ascending=False, kind="stable")
    names = names.drop(columns="year").drop_duplicates()
    return Operators(column, mileage, names, spills.assign(cell=np.where(matched, cells, -1)))


def backtest(operators: Operators | None, sizes: list[Size], level: float) -> tuple[pd.DataFrame, str]:
    """Predict the larger operators' last years from the earlier ones. Return the table, and a remark."""
    years = operators.mileage.years if operators else 0
    fitted, tables = years - round(years * _TESTED_SHARE_OF_YEARS), []
    for size in sizes if years >= _FEWEST_YEARS else ():
        if operators and operators.shows_spread(size):
            panel = operators.panel(size)
            least = min(LEAST_TESTED_KM, np.sort(panel.exposures[:, fitted:].mean(axis=1))[-FEWEST_OPERATORS])
            found = backtest_groups(panel, operators.network_counts(size), fitted, max(least, 1e-9), level)
            tables += [found.assign(size=size.label, threshold=size.value)] if len(found) else []
    if not operators or not tables:
        return pd.DataFrame(), (
            f"This needs {_FEWEST_YEARS} years of mileage for {FEWEST_OPERATORS} operators, and "
            f"{FEWEST_SPILLS} spills. PHMSA's annual reports give the mileage: add them with --exposure."
        )
    table = pd.concat(tables).sort_values(["threshold", "exposure"], ascending=[True, False])
    held = {f"{name}_held": table[f"{name}_held"].map({True: "yes", False: "no"}) for name in RANGES}
    first = operators.mileage.first_year
    return (
        table.assign(operator=table["group"].map(operators.labels()), **held),
        f"The years from {first + fitted} on are predicted from those of {first} to {first + fitted - 1}.",
    )
