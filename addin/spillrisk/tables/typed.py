"""Read a raw table into the typed columns that its fields declare."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spillrisk import notes
from spillrisk.arrays import Array, Mask
from spillrisk.errors import InputError, listing
from spillrisk.tables.amounts import read_amounts
from spillrisk.tables.columns import Field
from spillrisk.tables.detect.headers import Match, match_headers, only, stem, unit_column
from spillrisk.tables.options import ReadOptions, Word
from spillrisk.tables.raw import RawTable, Texts, header_key
from spillrisk.tables.texts import MAPPED, UNKNOWN, names_a_gas, read_flags, read_texts, with_own_words
from spillrisk.tables.values.cells import NO_VALUE
from spillrisk.tables.values.coded import CodedColumn

_DTYPES = {
    "number": "float64",
    "integer": "float64",
    "text": "str",
    "flag": "boolean",
    "date": "datetime64[s]",
}


def read_frame(
    frame: pd.DataFrame, fields: Sequence[Field], name: str, words: Sequence[Word] = ()
) -> pd.DataFrame:
    """Check and type a DataFrame, such as a function's table argument. `name` is for messages."""
    columns = {at: CodedColumn.of(frame.iloc[:, at].tolist()) for at in range(frame.shape[1])}
    rows = range(1, len(frame) + 1)
    options = ReadOptions(words=words)
    return read_fields(
        RawTable(name, list(frame), columns, rows, options, row_word="row", point_is_usual=True), fields
    )


def read_fields(raw: RawTable, fields: Sequence[Field]) -> pd.DataFrame:
    """Return one column per field, indexed by row number. Other columns are ignored.

    Words that are unknown or mapped also stay as written, in the extra columns that `words` describes.
    """
    ranked = match_headers(raw.headers, fields, raw.options.columns) if len(raw) else {}
    matches = {
        field.name: only(ranked[field.name], field, raw.name) for field in fields if field.name in ranked
    }
    columns: dict[str, Any] = {}
    written: dict[str, Texts | None] = {}
    gases: dict[str, Array] = {}
    for field in fields if len(raw) else ():
        if field.name not in matches:
            if field.required or field.filled:
                raise missing_column(raw, field)
            continue
        header = matches[field.name].header
        own, mapped = with_own_words(_with_unknown_words(raw, field, header), field, header)
        # "Unknown" is a word in a text column, but stands for a blank in any other.
        lenient = own.with_missing(NO_VALUE)
        column: Any
        if field.kind == "text":
            column, written[UNKNOWN + field.name] = read_texts(own, field, header)
            written[MAPPED + field.name] = mapped
        elif field.kind == "date":
            column = lenient.dates(header)
        elif field.kind == "flag":
            column = read_flags(lenient, field, header)
        else:
            of_gas = np.broadcast_to(columns.get("commodity") == "natural gas", len(raw))
            if field.gas_field and (strange := written.get(f"{UNKNOWN}commodity")) is not None:
                of_gas = of_gas | np.fromiter(map(names_a_gas, strange), bool, len(raw))
            if field.gas_field in matches:
                of_gas = of_gas & _newly_gas(raw, written.get(f"{MAPPED}commodity"), matches[field.gas_field])
            column, gas = _read_numbers(lenient, field, fields, matches, of_gas)
            if field.gas_field:
                gases[field.gas_field] = gas
        check_filled(raw, field, header, column)
        columns[field.name] = column
    for name, gas in gases.items():
        columns[name] = np.where(np.isnan(gas), columns.get(name, np.nan), gas)
    extra = {name: words for name, words in written.items() if words is not None}
    return assemble(columns | extra, [*fields, *(Field(name, "text") for name in extra)], raw.rows)


def _with_unknown_words(raw: RawTable, field: Field, header: str) -> RawTable:
    """A table that spillrisk wrote has its unknown words in a column of their own. Put them back."""
    if field.fallback is None or raw.position(UNKNOWN + field.name) not in raw.columns:
        return raw
    values, words = raw.texts(header), raw.texts(UNKNOWN + field.name)
    column = CodedColumn.of(np.where((values == field.fallback) & pd.notna(words), words, values).tolist())
    return replace(raw, columns=raw.columns | {raw.position(header) or 0: column})


def _newly_gas(raw: RawTable, mapped: Texts | None, gas: Match) -> Mask:
    """A table with a column for gas means liquid by the other, unless Words has only now called it gas."""
    if mapped is None:
        return np.full(len(raw), False)
    return pd.notna(mapped) & raw.column(gas.header).holds({None})


def _read_numbers(
    raw: RawTable, field: Field, fields: Sequence[Field], matches: Mapping[str, Match], of_gas: Mask
) -> tuple[Array, Array]:
    match = matches[field.name]
    whole = next((each for each in fields if each.name == field.unit_of and each.name in matches), None)
    units_in = None
    if whole and match.unit is None:
        match = match._replace(unit=matches[whole.name].unit)
        units_in = unit_column(raw.headers, whole, matches[whole.name].header, raw.options.columns)
    try:
        column, gas = read_amounts(raw, field, match, of_gas, units_in)
    except InputError as fault:
        # Logs also say "yes" or "80%" under such a header.
        if not field.unit_of or header_key(match.header) == header_key(field.name):
            raise
        notes.warn(f"The column {match.header!r} is not read as {field.name}. {fault}", 1)
        column, gas = np.full((2, len(raw)), np.nan)
    check_bounds(raw, field, match.header, np.fmin(column, gas))
    return column, gas


def assemble(columns: Mapping[str, Any], fields: Sequence[Field], rows: ArrayLike) -> pd.DataFrame:
    """Put columns in the fields' order and types. A column that is not given is blank."""

    def typed_column(field: Field) -> Any:
        given = np.asarray(columns.get(field.name, [None]))
        typed = pd.array(given, dtype=_DTYPES[field.kind])  # type: ignore[call-overload]
        return typed if field.name in columns else typed.repeat(np.size(rows))

    typed = {field.name: typed_column(field) for field in fields}
    return pd.DataFrame(typed, index=pd.Index(np.asarray(rows, dtype=np.int64), name="row"))


def cell_namer(raw: RawTable, fields: Sequence[Field]) -> Callable[[int, str], str]:
    """Return a function that names the cell of a row number and a field."""
    matches = match_headers(raw.headers, fields, raw.options.columns)
    raw = replace(raw, columns={}, rows=())  # The function lives through a run, and needs no cells.
    return lambda row, name: raw.where_in_row(row, matches[name][0].header if name in matches else name)


def missing_column(raw: RawTable, field: Field, likely: Sequence[str] = ()) -> InputError:
    """`likely` are the headers whose cells would suit the field."""
    found = listing(repr(str(header)) for header in raw.headers if header_key(header))
    advice = "Head a column with that name"
    if raw.row_word != "row":
        advice += f", or give {column_options(field, likely)}"
    return InputError(f"{raw.name}: there is no column {field.name}. {advice}. The columns are: {found}.")


def column_options(field: Field, likely: Sequence[str]) -> str:
    """Propose the exact options that would name a field's column."""
    return " or ".join(f'--column {stem(field)}="{header}"' for header in likely[:3] or ["HEADER"])


def check_filled(raw: RawTable, field: Field, header: str, column: Any) -> None:
    if field.filled and (blank := pd.isna(column)).any():
        where = raw.where(int(np.argmax(blank)), header)
        raise InputError(f"{where}: it is blank. Fill it in, or delete the row. {field.help}".strip())


def check_bounds(raw: RawTable, field: Field, header: str, column: Array) -> None:
    faults = {"a whole number": column % 1 > 0} if field.kind == "integer" else {}
    if field.minimum is not None:
        faults[f"at least {field.minimum:g}"] = column < field.minimum
    if field.maximum is not None:
        faults[f"at most {field.maximum:g}"] = column > field.maximum
    for must_be, wrong in faults.items():
        if wrong.any():
            at = int(np.argmax(wrong))
            value = f"{column[at]:.10g} {field.measured_in or ''}".strip()
            fault = f"{raw.where(at, header)}: it must be {must_be}, not {value}."
            if field.strict:
                raise InputError(fault)
            advice = f"Such values ({wrong.sum():,} in all) are kept as given: fix or clear them."
            notes.warn(f"{fault} {advice}", 1, recurs=True)
