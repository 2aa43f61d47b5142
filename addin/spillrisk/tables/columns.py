"""How an input table and its columns are declared."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from spillrisk import units

Choices = Sequence[str] | Callable[[], Sequence[str]]
"""A fixed list, or a function that asks the registry, so that new plugins show up."""


def listed(choices: Choices) -> Sequence[str]:
    return choices() if callable(choices) else choices


@dataclass(frozen=True)
class Field:
    """A column of an input table.

    It is read as float64 (number, integer; blank is NaN), datetime64 (date), boolean (flag; blank is NA)
    or str (text; blank is NaN).
    """

    name: str
    kind: Literal["number", "integer", "text", "date", "flag"]
    help: str = ""
    required: bool = False
    """The header must be there, unless the table has no rows. Otherwise a missing column is all blank."""
    filled: bool = False
    """Required, and no cell may be blank."""
    unit: str | None = None
    """Only where the name does not end in it. A header or a cell may give another unit."""
    aliases: tuple[str, ...] = ()
    """Other headers that mean this column."""
    choices: Choices = ()
    """The allowed texts, in any case, offered as a drop-down."""
    synonyms: Mapping[str, str] = field(default_factory=dict)
    """Other words for the choices, for "yes" and "no", or for some values of a free text."""
    fallback: str | None = None
    """The choice that unknown words become, with a warning. Without one they are an error."""
    minimum: float | None = None
    maximum: float | None = None
    strict: bool = True
    """Whether a number beyond the minimum or maximum is an error. Otherwise it is kept, with a warning."""
    gas_field: str | None = None
    """For a liquid volume: the field that takes the rows whose unit is one of gas."""
    width: int = 12
    """The characters that its column has room for, if the example's rows need no more."""
    hints: tuple[str, ...] = ()
    """Headers that are taken only if no other fits and their cells suit the field. The best comes first."""
    unit_of: str | None = None
    """For a share of another field's amount: that field, whose unit it has where it names none."""
    words_of: str | None = None
    """Another field whose rows in the Words table also hold for this one, after its own."""
    takes_words: bool = True
    """False for a column that defines words, which the Words table must not rename."""

    @property
    def measured_in(self) -> str | None:
        return self.unit or units.of_name(self.name)


@dataclass(frozen=True)
class InputTable:
    name: str
    """Lower case: the NAME of `--table NAME=FILE`, and the Excel table's name."""
    title: str
    """The sheet's name."""
    help: str
    fields: tuple[Field, ...]
