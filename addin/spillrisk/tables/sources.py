"""Read a raw table through the source that knows its layout."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from spillrisk.hookspecs import Source
from spillrisk.tables.columns import InputTable
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.raw import RawTable
from spillrisk.tables.schema import TABLES
from spillrisk.tables.typed import assemble, check_bounds, check_filled, read_fields
from spillrisk.tables.values.coded import CodedColumn


def read_source(raw: RawTable, source: Source, table: InputTable) -> pd.DataFrame:
    """Return the table's fields, indexed by row number.

    A source that makes several rows of one gives each row's number in a column `row`.
    """
    converted: Any = source.convert(raw)
    columns = {name: np.asarray(converted[name]) for name in converted}
    count = len(next(iter(columns.values())))
    rows = columns.get("row", raw.rows if count == len(raw) else np.arange(1, count + 1))
    shared = TABLES[source.table].fields
    frame = assemble(columns, shared, rows)
    made = replace(raw, headers=(), rows=frame.index.tolist())
    for field in shared:
        check_filled(made, field, field.name, frame[field.name])
        if field.kind in ("number", "integer"):
            check_bounds(made, field, field.name, frame[field.name].to_numpy())
    if table.fields == shared:
        return frame
    # A study's own table takes the columns that fit its fields by name and unit.
    given = frame[[name for name in frame if name in columns]]
    made = replace(
        made,
        headers=list(given),
        columns={at: CodedColumn.of(given[name].tolist()) for at, name in enumerate(given)},
        options=ReadOptions(),
        sheet=None,
        numeric_columns=(),
        origin=raw.name,
    )
    return read_fields(made, table.fields)
