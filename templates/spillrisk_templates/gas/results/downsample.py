"""Shorten a table that runs along the route, without losing its peaks."""

import numpy as np
import pandas as pd

_MOST_ROWS = 600


def peaks(table: pd.DataFrame, columns: list[str], *also: int) -> tuple[pd.DataFrame, str]:
    """Keep, of each run of rows, those at which one of `columns` is highest. Return a remark too.

    The highest row of every other column is kept as well. Rows are unchanged, so each is true of its place.

    >>> int(peaks(pd.DataFrame({"risk": np.arange(6000) % 4322}), ["risk"])[0]["risk"].idxmax())
    4321
    """
    if len(table) <= _MOST_ROWS:
        return table, ""
    size = -(-len(table) * len(columns) // _MOST_ROWS)
    rows = [0, len(table) - 1, *also]
    for name, column in table.items():
        values = np.nan_to_num(column.to_numpy(np.float64))
        # Along a level peak, the first row is shown and not the one that rounding errors favour.
        heights = np.round(values / (np.abs(values).max() or 1), 9)
        rows.append(int(heights.argmax()))
        if name in columns:
            rows += [at + int(heights[at : at + size].argmax()) for at in range(0, len(table), size)]
    kept = table.iloc[np.unique(rows)]
    return (
        kept,
        f"Shortened from {len(table):,} rows: the highest of every {size:,} are shown, so no peak is lost.",
    )
