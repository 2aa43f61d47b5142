"""What the agency's forms share: their words for a blank, their units and their typing errors."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spillrisk import notes, units
from spillrisk.arrays import Array
from spillrisk.hookspecs import Source
from spillrisk.tables.raw import RawTable, Texts
from spillrisk.tables.values.cells import NO_VALUE, to_flag
from spillrisk_plugins.sources.vocabulary import Vocabulary

Columns = Mapping[str, NDArray[Any]]

_BLANKS = ("NULL", "NO DATA", "NOT GIVEN", "DATA NOT SPECIFIED", "NA", "NAN", "-")
"""Not "N/A", which is a real answer in the columns of words."""
_WIDEST_PIPE_IN = 60
_FIRST_PIPE_YEAR, _LAST_PIPE_YEAR = 1860, 2100
_ATMOSPHERE_PSI, _HIGHEST_PSI = 15, 9998  # 9999 stands for not known.


class Form:
    """A file's columns, read the agency's way. A header may be "A|B", and an absent column is blank."""

    def __init__(self, raw: RawTable) -> None:
        self.raw = replace(raw, usual_date_order="mdy").with_missing(_BLANKS)
        self._figures = self.raw.with_missing(NO_VALUE)

    def all_rows(self, value: str) -> Texts:
        return np.full(len(self.raw), value, dtype=object)

    def words(self, header: str, vocabulary: Vocabulary, otherwise: str | None = "other") -> Texts:
        def choose(text: str) -> str | None:
            plain = " ".join(unicodedata.normalize("NFKC", text).upper().split()).rstrip(".")
            return next(
                (word for word, pattern in vocabulary.items() if re.search(pattern, plain)), otherwise
            )

        return self.raw.mapped(header, choose)

    def identifier(self, header: str) -> Texts:
        """Return a number as text, less any separators or decimals that a spreadsheet gave it."""
        return self.raw.mapped(header, _bare_number)

    def operator_id(self, header: str) -> Texts:
        """Return the number in the one spelling that joins reports to mileage. 0 stands for not known."""
        return self.raw.mapped(header, lambda text: _bare_number(text).lstrip("0") or None)

    def flags(self, header: str) -> Texts:
        return self._figures.flags(header)

    def onshore(self, header: str) -> Texts:
        """Read a column that answers "offshore?" with yes or no, or with ONSHORE or OFFSHORE."""
        shores = {"ONSHORE": True, "OFFSHORE": False}
        return self._figures.mapped(
            header, lambda text: shores[text.upper()] if text.upper() in shores else not to_flag(text)
        )

    def not_flags(self, header: str) -> Texts:
        flags = self.flags(header)
        return np.where(pd.isna(flags), None, ~flags.astype(bool))  # type: ignore[call-overload, no-any-return]

    def numbers(self, header: str, *, whole: bool = False) -> Array:
        return self._figures.numbers(header, whole=whole)

    def amount(self, header: str, unit: str, to: str) -> Array:
        return units.convert(self.numbers(header), unit, to)

    def size_mm(self, header: str) -> Array:
        """Read inches. Nothing has a size of 0, so that is a box left empty."""
        return no_zeros(self.amount(header, "in", "mm"))

    def diameter_mm(self, header: str) -> Array:
        """Read a nominal size. Some reports lack the decimal point (6625 for 6.625), and give no value."""
        inches = no_zeros(self.numbers(header))
        return units.convert(self._within(inches, 0, _WIDEST_PIPE_IN, "diameter"), "in", "mm")

    def pressure_mpa(self, header: str) -> Array:
        psi = self._within(self.numbers(header), -_ATMOSPHERE_PSI, _HIGHEST_PSI, "pressure")
        return units.convert(psi, "psi", "MPa")

    def year(self, header: str, before: NDArray[np.datetime64] | None = None) -> Array:
        """Read a year of installation, for which 0 and 9999 stand for not known.

        On a form that has years of two digits, such a year is the last one `before` the accident.
        """
        years = no_zeros(self.numbers(header, whole=True))
        if before is not None:
            accident = pd.DatetimeIndex(before).year.to_numpy(float)
            years = np.where((years > 0) & (years < 100), accident - (accident - years) % 100, years)
        return self._within(years, _FIRST_PIPE_YEAR, _LAST_PIPE_YEAR, "year of installation")

    def _within(self, values: Array, lowest: float, highest: float, what: str) -> Array:
        slips = (values < lowest) | (values > highest)
        if slips.any():
            notes.count_rows(self.raw.name, slips.sum(), f"with an impossible {what}, read as blank")
        return np.where(slips, np.nan, values)

    def location_class(self, header: str) -> Array:
        return self.words(header, {digit: digit for digit in "1234"}, None).astype(float)


def _bare_number(text: str) -> str:
    if text.isdigit():
        return text
    if scientific := re.fullmatch(r"(\d)[.,](\d+)[eE]\+?(\d\d?)", text):
        first, rest, power = scientific.groups()
        return first + rest[: int(power)] if len(rest) >= int(power) else text  # Else digits are lost.
    return re.sub(r"[.,]00?$|(?<=\d)[\s,.'’](?=\d{3})", "", text)


def first_given(*columns: NDArray[Any]) -> NDArray[Any]:
    result = columns[0]
    for column in columns[1:]:
        result = np.where(pd.isna(result), column, result)
    return result


def no_zeros(values: Array) -> Array:
    return np.where(values == 0, np.nan, values)


def source(
    name: str,
    description: str,
    signature: str,
    columns: str,
    convert: Callable[[Form], Columns],
    has_revisions: bool = True,
) -> Source:
    """Declare an incident layout. Headers are parted by spaces, and the report's number comes first."""
    return Source(
        name,
        description,
        "incidents",
        tuple(signature.split()),
        tuple(columns.split()),
        lambda raw: convert(Form(raw)),
        has_revisions=has_revisions,
    )
