"""Two ways to fill a result's declared columns."""

from collections.abc import Iterable, Sequence

import pandas as pd

from spillrisk.study.results import Result


def from_rows(result: Result, rows: Iterable[Sequence[object]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=[column.name for column in result.columns])


def stacked(result: Result, tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Put tables under one another. A column that one of them lacks is blank."""
    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
    return table.reindex(columns=[column.name for column in result.columns])
