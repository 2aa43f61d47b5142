"""Read a raw table into the typed columns that its fields declare."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError, listing, not_a_choice
from spillrisk.tables.amounts import read_amounts
from spillrisk.tables.columns import Field, listed
from spillrisk.tables.detect.headers import match_headers, only, stem
from spillrisk.tables.raw import RawTable, Texts, header_key
from spillrisk.tables.values.cells import NO_VALUE, to_flag
from spillrisk.tables.values.coded import CodedColumn

_DTYPES = {
    "number": "float64",
    "integer": "float64",
    "text": "str",
    "flag": "boolean",
    "date": "datetime64[s]",
}


def read_frame(frame: pd.DataFrame, fields: Sequence[Field], name: str) -> pd.DataFrame:
    """Check and type a DataFrame, such as a function's table argument. `name` is for messages."""
    columns = {at: CodedColumn.of(frame.iloc[:, at].tolist()) for at in range(frame.shape[1])}
    rows = range(1, len(frame) + 1)
    return read_fields(
        RawTable(name, list(frame), columns, rows, row_word="row", point_is_usual=True), fields
    )


def read_fields(raw: RawTable, fields: Sequence[Field]) -> pd.DataFrame:
    """Return one column per field, indexed by row number. Other columns are ignored."""
    matches = match_headers(raw.headers, fields, raw.options.columns)
    columns: dict[str, Any] = {}
    gases: dict[str, Array] = {}
    for field in fields if len(raw) else ():
        if field.name not in matches:
            if field.required or field.filled:
                raise missing_column(raw, field)
            continue
        match = only(matches[field.name], field, raw.name)
        column: Any
        if field.kind == "text":
            column = _read_texts(raw, field, match.header)
        else:
            # "Unknown" is a word in a text column, but stands for a blank in any other.
            lenient = raw.with_missing(NO_VALUE)
            if field.kind == "date":
                column = lenient.dates(match.header)
            elif field.kind == "flag":
                column = _read_flags(lenient, field, match.header)
            else:
                # A table with a column of its own for gas means liquid by the other.
                of_gas = (
                    columns.get("commodity") == "natural gas" if field.gas_field not in matches else False
                )
                column, gas = read_amounts(lenient, field, match, np.broadcast_to(of_gas, len(raw)))
                check_bounds(raw, field, match.header, np.fmin(column, gas))
                if field.gas_field:
                    gases[field.gas_field] = gas
        check_filled(raw, field, match.header, column)
        columns[field.name] = column
    for name, gas in gases.items():
        columns[name] = np.where(np.isnan(gas), columns.get(name, np.nan), gas)
    return assemble(columns, fields, raw.rows)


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
    return lambda row, name: raw.where_in_row(row, matches[name][0].header if name in matches else name)


def missing_column(raw: RawTable, field: Field) -> InputError:
    found = listing(repr(str(header)) for header in raw.headers if header_key(header))
    advice = "Head a column with that name"
    if raw.row_word != "row":
        advice += f', or give --column {stem(field)}="HEADER"'
    return InputError(f"{raw.name}: there is no column {field.name}. {advice}. The columns are: {found}.")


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
            notes.warn(f"{fault} Such values ({wrong.sum():,} in all) are kept as given: mend or clear them.")


def _read_flags(raw: RawTable, field: Field, header: str) -> Texts:
    return raw.mapped(header, lambda text: to_flag(field.synonyms.get(text.lower(), text)))


def _read_texts(raw: RawTable, field: Field, header: str) -> Texts:
    choices = listed(field.choices)
    words = {**field.synonyms, **{choice: choice for choice in choices}}
    known = {header_key(word): choice for word, choice in words.items()}
    if not choices:
        return (
            raw.mapped(header, lambda text: known.get(header_key(text), text)) if known else raw.texts(header)
        )
    unknown = set()

    def choose(text: str) -> str | None:
        if choice := known.get(header_key(text)):
            return choice
        if text.upper() in NO_VALUE and not field.filled:
            return None
        if field.fallback is None:
            skip = (
                ""
                if raw.row_word == "row" or field.filled
                else f" To skip the column, give --column {field.name}=."
            )
            raise InputError(f"{not_a_choice('value', text, choices)}{skip}")
        unknown.add(text)
        return field.fallback

    column = raw.mapped(header, choose)
    if unknown:
        counts = Counter(text for text in raw.texts(header) if text in unknown)
        examples = listing((f"{text!r} ({rows:,})" for text, rows in counts.most_common()), 4)
        notes.warn(
            f"{raw.name}: {counts.total():,} of the rows count as {field.name} {field.fallback!r} because "
            f"their word is not known: {examples}. The known words are: {listing(choices)}."
        )
    return column
