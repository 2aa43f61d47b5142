"""A table's cells under their headers, read column by column into typed arrays."""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spillrisk.addresses import cell_name, table_name
from spillrisk.arrays import Array
from spillrisk.errors import CellError, InputError, listing, located
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.values import cells, numerals
from spillrisk.tables.values.coded import CodedColumn
from spillrisk.tables.values.dates import to_dates

Texts = NDArray[np.object_]
"""Each element is a str, or None for a blank."""


def header_key(header: object) -> str:
    """Reduce a header to what identifies it, whatever its case, spacing and punctuation."""
    if isinstance(header, str):
        return _key(header)
    return "" if cells.is_blank(header) or isinstance(header, CellError) else _key(cells.to_text(header))


@lru_cache(maxsize=8192)
def _key(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))


def positions_by_key(headers: Sequence[object]) -> dict[str, list[int]]:
    positions: dict[str, list[int]] = {}
    for position, header in enumerate(headers):
        positions.setdefault(header_key(header), []).append(position)
    # Some exports spell the same headers without spaces.
    return {key.replace(" ", ""): found for key, found in positions.items()} | positions


def positions_of(header: str, positions: Mapping[str, list[int]]) -> list[int]:
    """Look a header up in what `positions_by_key` returned."""
    key = header_key(header)
    return positions.get(key) or positions.get(key.replace(" ", ""), [])


@dataclass
class RawTable:
    """A header may be given as "A|B", meaning the first of them that the table has.

    Columns that the table lacks read as blank.
    """

    origin: str
    """The file, or empty for a table in the workbook being run."""
    headers: Sequence[object]
    columns: dict[int, CodedColumn]
    """By position among the headers; only those that were asked for."""
    rows: Sequence[int]
    """Each row's number in the file or on the sheet."""
    options: ReadOptions = field(default_factory=ReadOptions)
    sheet: str | None = None
    first_column: int = 1
    row_word: str = "line"
    date1904: bool = False
    point_is_usual: bool = False
    """Whether "1.234" has a decimal point, where nothing else in the table tells."""
    usual_date_order: str | None = None
    known_layout: bool = False
    missing: Collection[str] = ()
    """Upper-case words that stand for a blank."""
    numeric_columns: Collection[int] = ()
    """The columns that can tell the decimal mark of another; all, if none is named."""

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def name(self) -> str:
        return table_name(self.origin, self.sheet)

    def with_missing(self, words: Collection[str]) -> "RawTable":
        """Return a view in which these words, too, stand for a blank."""
        return replace(self, missing={*self.missing, *words})

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        return positions_by_key(self.headers)

    def position(self, header: str) -> int | None:
        for each in header.split("|"):
            found = positions_of(each, self._positions)
            if len(found) > 1:
                raise InputError(f"{self.name}: two columns are headed {each!r}. Rename or remove one.")
            if found:
                return found[0]
        return None

    def chosen(self, field_name: str, usual: str) -> str:
        """Return the header that the user's `--column` gives for a field, if the table has it."""
        headers = (
            header
            for name, header in self.options.columns.items()
            if header_key(name) == header_key(field_name)
        )
        return next((header for header in headers if header and self.position(header) is not None), usual)

    def require(self, *headers: str) -> None:
        if absent := [header.split("|")[0] for header in headers if self.position(header) is None]:
            raise InputError(f"{self.name}: there is no column {listing(absent)}. Restore it.")

    def where(self, at: int, header: str) -> str:
        """Name the cell in the row at position `at`, for a message."""
        return self.where_in_row(self.rows[at], header)

    def where_in_row(self, row: int, header: str) -> str:
        position = self.position(header)
        shown = header if position is None else " ".join(str(self.headers[position]).split())
        if self.sheet is None or position is None:
            return f"{self.name}, {self.row_word} {row} ({shown})"
        cell = f"{cell_name(self.sheet, row, self.first_column + position)} ({shown})"
        return f"{self.origin}, {cell}" if self.origin else cell

    def texts(self, header: str) -> Texts:
        column = self.column(header)
        if set(map(type, column.values)) <= {str, type(None)}:
            return np.array(column.values, dtype=object)[column.codes]
        return self.mapped(header, str)

    def mapped(self, header: str, convert: Callable[[str], object]) -> Texts:
        """Return `convert` of each filled cell's text; it is called once for each distinct text."""
        return self._each(
            header, lambda cell: convert(cell if type(cell) is str else cells.to_text(cell)), None, object
        )

    def flags(self, header: str) -> NDArray[np.object_]:
        """Return True, False or None for each row."""
        return self._each(header, cells.to_flag, None, object)

    def numbers(self, header: str, *, whole: bool = False) -> Array:
        """Return floats, NaN for blanks.

        `whole` says that the source writes no fractions, so "1,234" and "1.234" are both thousands.
        """
        column = self.column(header)
        decimal = self._decimal_mark(column, header, whole)
        plain = numerals.plain_numbers(column.values) if decimal != "comma" else None
        if plain is not None:
            return plain[column.codes]
        return self._each(header, lambda cell: cells.to_number(cell, decimal=decimal), np.nan, np.float64)

    def dates(self, header: str) -> NDArray[np.datetime64]:
        column = self.column(header)
        days = to_dates(
            column.values,
            lambda code: self._where_first(header, code),
            order=self.options.date_order,
            usual_order=self.usual_date_order or self._order_in_header(header),
            date1904=self.date1904,
        )
        return days[column.codes]

    def _order_in_header(self, header: str) -> str | None:
        """Read a hint such as "Date (dd/mm/yy)"."""
        hint = re.search(r"\b(d+ m+ y+|m+ d+ y+|y+ m+ d+)\b", header_key(header))
        return "".join(part[0] for part in hint[1].split()) if hint else None

    def column(self, header: str) -> CodedColumn:
        """Return the cells, with None for whatever stands for a blank."""
        position = self.position(header)
        if position is None:
            return CodedColumn([None], np.zeros(len(self), np.int32))
        column = self.columns[position]
        words = column.words if self.missing else ()
        if blanks := {word for word in words if word.upper() in self.missing}:
            return replace(column, values=[None if cell in blanks else cell for cell in column.values])
        return column

    def _where_first(self, header: str, code: int) -> str:
        return self.where(int(np.argmax(self.column(header).codes == code)), header)

    def _each(
        self, header: str, convert: Callable[[object], object], blank: object, dtype: type
    ) -> NDArray[Any]:
        column = self.column(header)
        converted: list[object] = []
        try:
            converted.extend(blank if cell is None else convert(cell) for cell in column.values)
        except InputError:
            with located(self._where_first(header, len(converted))):
                raise
        return np.fromiter(converted, dtype=dtype, count=len(converted))[column.codes]

    def _decimal_mark(self, column: CodedColumn, header: str, whole: bool) -> str | None:
        if not numerals.MAY_BE_GROUPED.search("\n".join(column.texts)):
            return None
        marked = {
            cell: code
            for code, cell in enumerate(column.values)
            if isinstance(cell, str) and ("," in cell or "." in cell)
        }
        shown = numerals.marks_shown(marked)
        if len(shown) == 2:
            raise InputError(
                f"{self._where_first(header, marked[shown['comma']])}: the column has both "
                f"{shown['comma']!r} and {shown['point']!r}. Use one decimal mark throughout."
            )
        doubtful = [numeral for numeral in marked if numerals.is_ambiguous(numeral)]
        if shown or not doubtful:
            return next(iter(shown), None)
        # The user's word may be meant for another file than an agency's, whose habits are known.
        if self.options.decimal and not self.known_layout:
            return self.options.decimal
        if len(self._marks_in_any_column) == 1:
            return next(iter(self._marks_in_any_column))
        if whole:
            return "point" if "," in doubtful[0] else "comma"
        if self.options.decimal and any("," in numeral for numeral in doubtful):
            return self.options.decimal
        if self.point_is_usual and not any("," in numeral for numeral in doubtful):
            return "point"
        point, comma = numerals.readings(doubtful[0])
        advice = (
            "Retype it as a number" if self.row_word == "row" else "Give --decimal point or --decimal comma"
        )
        raise InputError(
            f"{self._where_first(header, marked[doubtful[0]])}: {doubtful[0]!r} could be {point:g} or "
            f"{comma:g}, and nothing in the table tells which. {advice}."
        )

    @cached_property
    def _marks_in_any_column(self) -> dict[str, str]:
        positions = self.numeric_columns or self.columns
        return numerals.marks_shown(text for position in positions for text in self.columns[position].texts)
