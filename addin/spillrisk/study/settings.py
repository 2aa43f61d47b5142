"""A study's settings: how each is declared, and how its cell is read."""

import re
from dataclasses import dataclass
from typing import Any, Literal

from spillrisk import units
from spillrisk.arrays import numbers
from spillrisk.errors import InputError, not_a_choice
from spillrisk.tables.columns import Choices, listed
from spillrisk.tables.values import cells

_THE_DEFAULT = object()


def split_list(cell: object, numeric: bool) -> list[object]:
    """Return the items of a list typed in one place. Semicolons leave commas free to mark decimals."""
    if isinstance(cell, list | tuple):
        return list(cell)
    if not isinstance(cell, str):
        return [cell]
    if numeric and ";" not in cell:
        spaced_and_not = re.search(r",\s", cell) and re.search(r"\d,\d{3}\b", cell)
        if spaced_and_not or re.search(r"\d,0\d", cell):
            raise InputError(
                f"in {cell!r} some commas look like thousands separators. Write a list like 1, 10, 1000."
            )
    items: list[object] = [item.strip() for item in cell.split(";" if ";" in cell else ",") if item.strip()]
    if not items:
        raise InputError(f"{cell!r} lists nothing. Write a list like a, b, c.")
    return items


@dataclass(frozen=True)
class Setting:
    """A labelled, named cell on the Scenario sheet."""

    name: str
    label: str
    kind: Literal["number", "integer", "text", "flag", "numbers", "texts"]
    """`numbers` and `texts` are lists in one cell, and are read as tuples."""
    default: object
    """As it would be typed. None means that the cell may be blank: it is then read as None, or ()."""
    help: str
    unit: str = ""
    """If `spillrisk.units` knows it, the cell also takes text in another unit. With none, the unit is
    the one that ends the name, as in `flow_m3_h`."""
    choices: Choices = ()
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None
    below: float | None = None
    section: str = ""
    """A heading that starts a group of settings."""
    cell_name: str = ""
    """The cell's defined name, where a result or table already has the setting's own name."""
    legacy: object = _THE_DEFAULT
    """For a workbook that was saved before the setting existed: the value that keeps its old meaning, as it
    would be typed. Give it only where that is not the default."""

    def __post_init__(self) -> None:
        if self.legacy is None and self.default is not None:
            raise ValueError(f"{self.name}: `legacy` can be blank only if the default is blank")

    @property
    def legacy_cell(self) -> object:
        return self.default if self.legacy is _THE_DEFAULT else self.legacy

    @property
    def defined_name(self) -> str:
        return self.cell_name or self.name

    def read(self, cell: object) -> Any:
        """Return the cell's value, checked."""
        is_list = self.kind in ("numbers", "texts")
        if cells.is_blank(cell):
            if self.default is not None:
                raise InputError(f"it is blank. {self.help}")
            return () if is_list else None
        if is_list:
            return tuple(map(self._read_one, split_list(cell, numeric=self.kind == "numbers")))
        return self._read_one(cell)

    def as_cell(self, typed: object) -> object:
        """Return what the cell holds once this is typed into it. `read` gives the same for both."""
        value = self.read(typed)
        if value is None or value == ():
            return None
        if self.kind == "flag":
            return "yes" if value else "no"
        if self.kind == "numbers":
            return ", ".join(repr(float(number)).removesuffix(".0") for number in value)
        if self.kind == "texts":
            return "; ".join(value) + ";" if any("," in text for text in value) else ", ".join(value)
        has_unit = isinstance(typed, str) and self._unit and cells.split_unit(typed)[1]
        return str(typed).strip() if has_unit else value

    def _read_one(self, cell: object) -> object:
        if self.kind == "flag":
            return cells.to_flag(cell)
        if self.kind in ("text", "texts"):
            text = cells.to_text(cell)
            if text == self.default and callable(self.choices):
                return text  # To list the choices, every plugin would have to load.
            choices = {choice.lower(): choice for choice in listed(self.choices)}
            if choices and text.lower() not in choices:
                raise not_a_choice("value", text, choices.values())
            return choices.get(text.lower(), text)
        number = cells.to_integer(cell) if self.kind == "integer" else cells.to_number(cell, self._unit)
        numbers(number, "it", at_least=self.minimum, above=self.above, at_most=self.maximum, below=self.below)
        return number

    @property
    def _unit(self) -> str | None:
        return units.find(self.unit) if self.unit else units.of_name(self.name)
