"""Read a raw table through the source that knows its layout, and check the result like any file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.errors import InputError, listing
from spillrisk.hookspecs import Source
from spillrisk.tables.columns import Field, InputTable, listed
from spillrisk.tables.detect.headers import field_named, match_headers
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.raw import RawTable
from spillrisk.tables.schema import TABLES
from spillrisk.tables.typed import assemble, check_bounds, check_filled, read_fields
from spillrisk.tables.values.coded import CodedColumn
from spillrisk.tables.words import as_written

Columns = Mapping[str, NDArray[Any]]


def read_source(raw: RawTable, source: Source, table: InputTable) -> pd.DataFrame:
    """Return the table's fields, indexed by row number.

    A source that makes several rows of one gives each row's number in a column `row`.
    """
    converted: Any = source.convert(raw)
    columns = {str(name): np.asarray(converted[name]) for name in converted}
    count = _common_length(columns, source)
    rows = columns.pop("row", raw.rows if count == len(raw) else np.arange(1, count + 1))
    shared = TABLES[source.table].fields
    _check_names(columns, shared, source)
    made = replace(raw, headers=(), columns={}, rows=np.asarray(rows).tolist(), sheet=None, origin=raw.name)
    if _is_typed(columns, shared, raw.options):
        frame = assemble(columns, shared, rows)
        for field in shared:
            check_filled(made, field, field.name, frame[field.name])
            if field.kind in ("number", "integer"):
                check_bounds(made, field, field.name, frame[field.name].to_numpy())
    else:
        frame = _read_again(made, pd.DataFrame(columns), shared)
    if table.fields == shared:
        return frame
    # A study's own table takes the columns that fit its fields by name and unit.
    written = as_written(frame)
    return _read_again(
        made, written[[name for name in written if name in columns or written[name].count()]], table.fields
    )


def _common_length(columns: Columns, source: Source) -> int:
    shapes = {column.shape for column in columns.values()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1:
        raise InputError(f"The source {source.name!r} must return columns of one length. Tell its author.")
    return int(shape[0])


def _check_names(columns: Columns, fields: Sequence[Field], source: Source) -> None:
    matches = match_headers(list(columns), fields, {})
    read = {match.header for found in matches.values() for match in found}
    for name in (name for name in columns if name not in read):
        close = get_close_matches(
            name.lower(), [field.name for field in fields if field.name not in matches], 1
        )
        notes.warn(
            f"The source {source.name!r} returns a column {name!r}, which the {source.table} table does not "
            f"have, so it is not read.{f' It may mean {close[0]!r}.' if close else ''} Tell its author.",
            3,
        )
    if absent := [
        field.name for field in fields if (field.required or field.filled) and field.name not in matches
    ]:
        raise InputError(
            f"The source {source.name!r} returns no column {listing(absent)}. Its columns are: "
            f"{listing(columns)}. Tell its author."
        )


def _is_typed(columns: Columns, fields: Sequence[Field], options: ReadOptions) -> bool:
    """Tell whether reading the columns like a file's would change nothing. That takes far longer."""
    by_name = {field.name: field for field in fields}
    if any(field_named(word.field, fields) for word in options.words) or not columns.keys() <= by_name.keys():
        return False
    may_hold_gas = "volume_m3" in columns and "gas_m3" not in columns and "commodity" in columns
    if may_hold_gas and "natural gas" in set(columns["commodity"].tolist()):
        return False
    return all(_holds_own_values(column, by_name[name]) for name, column in columns.items())


def _holds_own_values(column: NDArray[Any], field: Field) -> bool:
    if field.kind == "date":
        return column.dtype.kind == "M"
    if field.kind in ("number", "integer"):
        return column.dtype.kind in "fiu" and not np.isinf(column).any()
    values = set(column.tolist()) - {None}
    if field.kind == "flag":
        return all(isinstance(value, bool | np.bool_) for value in values)
    if field.choices:
        return values <= set(listed(field.choices))
    return set(map(type, values)) <= {str} and (
        not field.synonyms or all(field.synonyms.get(value.lower(), value) == value for value in values)
    )


def _read_again(made: RawTable, given: pd.DataFrame, fields: Sequence[Field]) -> pd.DataFrame:
    columns = {at: CodedColumn.of(given[name].tolist()) for at, name in enumerate(given)}
    options = ReadOptions(words=made.options.words, date_order=made.options.date_order)
    return read_fields(
        replace(made, headers=list(given), columns=columns, options=options, numeric_columns=()), fields
    )
