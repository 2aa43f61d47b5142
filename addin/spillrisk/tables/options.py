"""What the user can say about a file that does not say it itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from spillrisk import units
from spillrisk.errors import located, not_a_choice

DECIMALS = ("point", "comma")
DATE_ORDERS = ("dmy", "mdy", "ymd")
_USUAL_ENCODINGS = ("utf-8", "utf-16", "cp1250", "cp1251", "cp1252", "cp850", "cp932", "gbk", "mac-roman")


class Word(NamedTuple):
    """The user's own statement of what a word means in a field. An empty value means a blank."""

    field: str
    word: str
    value: str


@dataclass(frozen=True)
class ReadOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    """The header that holds each field."""
    unit: str | None = None
    """For a column that names no unit itself."""
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    where: Sequence[tuple[str, str]] = ()
    """Properties and their values, which choose the features of a GIS file."""
    crs: str | None = None
    """The coordinate system of a GIS file that declares none."""
    words: Sequence[Word] = ()

    def __post_init__(self) -> None:
        if self.decimal not in (None, *DECIMALS):
            raise not_a_choice("--decimal", self.decimal, DECIMALS)
        if self.date_order not in (None, *DATE_ORDERS):
            raise not_a_choice("--date-order", self.date_order, DATE_ORDERS)
        try:
            b" ".decode(self.encoding or "ascii", "ignore")
        except (LookupError, ValueError):
            raise not_a_choice("--encoding", self.encoding, _USUAL_ENCODINGS) from None
        with located("--unit"):
            if self.unit is not None:
                units.factor(self.unit, self.unit)
