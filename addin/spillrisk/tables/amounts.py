"""Read a column of numbers in its field's unit, whichever unit the file gives and wherever it says so."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes, units
from spillrisk.arrays import Array
from spillrisk.errors import InputError, listing, located
from spillrisk.tables.columns import Field
from spillrisk.tables.detect.headers import UNIT_COLUMN, Match, stem, unit_column, unit_like_headers
from spillrisk.tables.raw import RawTable, Texts, header_key
from spillrisk.tables.texts import with_own_words
from spillrisk.tables.values import cells
from spillrisk.tables.values.stations import split_station

_SCALE = re.compile(r"000|thousand|million", re.IGNORECASE)
_MONEY_OR_SHARE = re.compile(r"[$%]")
_BEYOND_FIGURES = re.compile(r"[^-\d.,]")


def read_amounts(
    raw: RawTable, field: Field, match: Match, of_gas: NDArray[np.bool_], units_in: str | None = None
) -> tuple[Array, Array]:
    """Return the numbers in the field's unit; and apart, those of gas, in m³.

    `of_gas` marks the rows whose commodity is a gas. `units_in` heads a column of units, for a field
    that has none of its own.
    """
    target = field.measured_in
    amounts, gas = np.full((2, len(raw)), np.nan)
    if target is None:
        _refuse_scale(raw, field, match)
        return raw.numbers(match.header), gas
    _refuse_money_and_shares(raw, field, match.header)
    numbers, in_cells = _split_off_units(raw, field, match)
    in_header = _header_unit(raw, field, match)
    header = unit_column(raw.headers, field, match.header, raw.options.columns) or units_in
    given, has_own = ~np.isnan(numbers), pd.notna(in_cells)
    in_column = np.full(len(raw), None)
    if header:
        usual = in_header or field.unit or _option_unit(raw, field)
        in_column, unknown = _column_units(raw, header, usual is not None)
        if (unknown := unknown & given & ~has_own).any() and not field.unit_of:
            _report_unknown_units(raw, field, header, unknown)
        # Logs leave the unit out beside a 0, which is the same in any.
        zero = (numbers == 0) & pd.isna(in_column) & ~has_own & ~unknown & (usual is None)
        amounts[zero] = 0
        given &= ~unknown & ~zero
    written = np.where(has_own, in_cells, in_column)
    for text, in_cell in dict.fromkeys(zip(written[given].tolist(), has_own[given].tolist(), strict=True)):
        rows = given & (written == text) & (has_own == in_cell)
        from_column = header if text and not in_cell else None
        with located(raw.where(int(np.argmax(rows)), from_column or match.header)):
            unit = text if in_cell else _row_unit(text, in_header)
            unit = unit or in_header or field.unit or _option_unit(raw, field)
            if unit is None:
                raise InputError(_no_unit(raw, field, match.header))
            if from_column and unit == text and not _suits(unit, field) and raw.row_word != "row":
                raise _wrong_unit(unit, field, in_column[given])
            if field.unit_of and _is_gas(unit):
                continue
            if field.gas_field and _is_gas(unit):
                gas[rows] = units.convert(numbers[rows], unit, "gas m3")
            elif field.gas_field and units.find(unit) == "m3":
                gas[rows & of_gas] = numbers[rows & of_gas]
                amounts[rows & ~of_gas] = units.convert(numbers[rows & ~of_gas], unit, target)
            else:
                to = "gas m3" if field.name == "gas_m3" and _is_gas(unit) else target
                amounts[rows] = units.convert(numbers[rows], unit, to)
    if field.gas_field and (doubtful := of_gas & (amounts > 0)).any():
        notes.warn(
            f"{raw.where(int(np.argmax(doubtful)), match.header)}: a gas has a unit of liquid in "
            f"{doubtful.sum():,} of the rows, which count as liquid. If it is gasoline or condensate, "
            "name it so; otherwise use a unit of gas.",
            3,
        )
    return amounts, gas


def _column_units(raw: RawTable, header: str, has_usual: bool) -> tuple[Texts, NDArray[np.bool_]]:
    """Return each row's unit; and where the file, or the user through Words, says that it is not known."""
    own, mapped = with_own_words(raw, Field(UNIT_COLUMN, "text"), header)
    written = own.texts(header)
    says_so = np.full(len(raw), False) if has_usual else pd.notna(replace(raw, missing=()).texts(header))
    return written, pd.isna(written) & (says_so if mapped is None else says_so | pd.notna(mapped))


def _report_unknown_units(raw: RawTable, field: Field, header: str, rows: NDArray[np.bool_]) -> None:
    notes.warn(
        f"{raw.where(int(np.argmax(rows)), header)}: {rows.sum():,} of the rows have no known unit, so their "
        f"{stem(field)} is left blank. Fill in the unit where you know it.",
        2,
    )


def _wrong_unit(unit: str, field: Field, in_column: Texts) -> InputError:
    """Name every such word at once, since a public log has many."""
    try:
        units.factor(unit, field.measured_in or unit)
    except InputError as error:
        fault = str(error)
    others = [text for text in dict.fromkeys(in_column) if text and text != unit and not _suits(text, field)]
    return InputError(
        f'{fault} Give --map "unit:{unit}=UNIT" to say what it means, or --map "unit:{unit}=" to leave the '
        f"{stem(field)} of such rows blank."
        + (f" Do the same for {listing(map(repr, others))}." if others else "")
        + " If the column holds no units, give --column unit=."
    )


def _refuse_scale(raw: RawTable, field: Field, match: Match) -> None:
    if match.unit and _SCALE.search(match.unit):
        raise InputError(
            f"{raw.name}, column {match.header!r}: {field.name} cannot be given in {match.unit!r}. "
            "Write the numbers in full, and take that out of the header."
        )


def _refuse_money_and_shares(raw: RawTable, field: Field, header: str) -> None:
    column = raw.column(header)
    if _MONEY_OR_SHARE.search("".join(column.texts)):
        text = next(filter(_MONEY_OR_SHARE.search, column.texts))
        where = raw.where(int(np.argmax(column.holds({text}))), header)
        raise InputError(f"{where}: {text!r} cannot be {field.name}. Fix the cell, or rename the column.")


def _split_off_units(raw: RawTable, field: Field, match: Match) -> tuple[Array, Texts]:
    """Return the numbers, and the units of cells such as "50 bbl" or the survey station "12+50"."""
    header = match.header
    column, position = raw.column(header), raw.position(header)
    if position is None or not _BEYOND_FIGURES.search("".join(column.texts)):
        return raw.numbers(header), np.full(len(raw), None)
    stations = _stations(raw, field, match) if units.converts(field.measured_in, "m") else {}
    split = [
        (stations.get(cell) or cells.split_unit(cell)) if isinstance(cell, str) else (cell, None)
        for cell in column.values
    ]
    bare = replace(column, values=[numeral for numeral, _ in split])
    in_cells = np.array([unit for _, unit in split], dtype=object)[column.codes]
    return replace(raw, columns={**raw.columns, position: bare}).numbers(header), in_cells


def _stations(raw: RawTable, field: Field, match: Match) -> dict[str, tuple[float, str]]:
    # On a study's sheet the header is ours, and says nothing of the survey.
    ours = raw.row_word == "row" and header_key(match.header) == header_key(field.name)
    stated = None if ours else match.unit or _option_unit(raw, field)
    with located(f"{raw.name}, column {match.header!r}"):
        stations = {
            text: found for text in raw.column(match.header).texts if (found := split_station(text, stated))
        }
    if stations:
        text, (distance, unit) = next(reversed(stations.items()))
        notes.note(
            f"{raw.name}: {match.header!r} holds survey stations, and {text} is read as {distance:,g} {unit}."
        )
    return stations


def _header_unit(raw: RawTable, field: Field, match: Match) -> str | None:
    with located(f"{raw.name}, column {match.header!r}"):
        if match.unit and not _suits(match.unit, field) and (option := _option_unit(raw, field)):
            notes.warn(
                f"{raw.name}: {match.header!r} is read in {option}, as --unit says, since {match.unit!r} is "
                f"not a known unit of {stem(field)}. Check that the two agree.",
                3,
            )
            return option
    return match.unit


def _row_unit(text: str | None, in_header: str | None) -> str | None:
    """Weigh a row's word in a unit column against the unit in the header."""
    if not text or not in_header or not units.find(in_header):
        return text
    if not (units.converts(text, in_header) or _is_gas(text) or (_is_gas(in_header) and units.find(text))):
        return None  # Beside a header that names its unit, "Unit" may as well be a part of the plant.
    if units.find(text) != units.find(in_header) and not _is_gas(text):
        raise InputError(f"it says {text}, but the header says {in_header}. Take the unit out of the header.")
    return text


def _no_unit(raw: RawTable, field: Field, header: str) -> str:
    option = (
        "" if raw.row_word == "row" else f", or give --unit (or --column {stem(field)}= to skip the column)"
    )
    likely = unit_like_headers(raw.headers) if field.gas_field and option else []
    if likely and not unit_column(raw.headers, field, header, raw.options.columns):
        option += f'. If a column gives each row\'s unit, name it: --column unit="{likely[0]}"'
    return f"no unit is given. Put it in the header, like '{header} ({field.measured_in})'{option}."


def _is_gas(unit: str) -> bool:
    return units.find(unit) in units.like("gas m3")


def _option_unit(raw: RawTable, field: Field) -> str | None:
    """`--unit` speaks only for columns of its own dimension."""
    unit = raw.options.unit
    return unit if unit and _suits(unit, field) else None


def _suits(unit: str, field: Field) -> bool:
    takes_gas = field.gas_field or field.unit_of or field.name == "gas_m3"
    return units.converts(unit, field.measured_in or unit) or bool(takes_gas and _is_gas(unit))
