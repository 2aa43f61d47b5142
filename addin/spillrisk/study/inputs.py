"""The checked settings and tables that a study computes from."""

import hashlib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import pandas as pd

from spillrisk.addresses import row_name
from spillrisk.errors import InputError, located
from spillrisk.study.settings import Setting
from spillrisk.tables.columns import Field, InputTable
from spillrisk.tables.values import cells
from spillrisk.tables.words import as_written

ALTERNATIVES = InputTable(
    "alternatives",
    "Alternatives",
    "Each row changes one setting; rows with the same name make one alternative. "
    "Write the value as on Scenario, or as 'x 0.8' to scale the base case.",
    (
        Field("alternative", "text", "A name for the alternative.", filled=True, aliases=("name",)),
        Field("setting", "text", "The setting's name, from the Scenario sheet.", filled=True),
        Field("value", "text", "The new value. Blank clears the setting.", required=True),
    ),
)
ACCEPTED = InputTable(
    "accepted_blockers",
    "Accepted blockers",
    "To get an answer in spite of a blocker, give its name and your reason. The Summary and the report show "
    "both.",
    (
        Field("blocker", "text", "The blocker's name, from the Findings sheet.", filled=True, width=24),
        Field("reason", "text", "Why the answer can be used all the same.", filled=True, width=48),
    ),
)
_SCALED = re.compile(r"[x×]\s*([\d.,]+)", re.IGNORECASE)


@dataclass(frozen=True)
class Inputs:
    """`inputs["years"]` is a setting; `inputs.tables["route"]` is a table, indexed by sheet row."""

    declared: Mapping[str, Setting]
    settings: Mapping[str, Any]
    tables: Mapping[str, pd.DataFrame]
    example_tables: Callable[[], Mapping[str, pd.DataFrame]]
    setting_cells: Mapping[str, str] = field(default_factory=dict)
    table_cells: Mapping[str, Callable[[int, str], str]] = field(default_factory=dict)
    absent: frozenset[str] = frozenset()
    """The settings that the workbook is too old to have."""
    absent_tables: frozenset[str] = frozenset()
    given: frozenset[str] = frozenset()
    """The settings that the user has set by name, even if to the default."""
    _compared: dict[str, tuple[pd.DataFrame, bool]] = field(default_factory=dict, repr=False, compare=False)
    """The last answer of `is_example` for each table. Copies share it, and a run asks many times."""

    def __getitem__(self, setting: str) -> Any:
        return self.settings[setting]

    def where(self, setting: str) -> str:
        """Name a setting and its cell, for `located` and for messages: "Scenario!B7 (years)"."""
        cell = self.setting_cells.get(setting)
        return f"{cell} ({setting})" if cell else setting

    def where_in(self, table: str, row: Any, column: str) -> str:
        """Name a table's cell, from the row's index label: "Route!B9 (y_m)"."""
        name_cell = self.table_cells.get(table)
        return name_cell(int(row), column) if name_cell else row_name(table, row, column)

    def fault(self, setting: str, message: str) -> InputError:
        return InputError(f"{self.where(setting)}: {message}")

    def changed(self, tables: Mapping[str, pd.DataFrame] | None = None, /, **settings: object) -> Self:
        """Return a copy with some tables or settings replaced. The values are not checked again."""
        return replace(self, settings={**self.settings, **settings}, tables={**self.tables, **(tables or {})})

    def is_example(self, table: str) -> bool:
        """Tell whether a table still holds the example's rows, so that the Summary can say so."""
        example, own = self.example_tables().get(table), self.tables[table]
        if example is None or own.empty or len(example) != len(own):
            return False
        if table not in self._compared or self._compared[table][0] is not own:
            is_same = own.reset_index(drop=True).equals(example.reset_index(drop=True))
            is_same = is_same or sorted(row_hashes(example)) == sorted(row_hashes(own))
            self._compared[table] = own, is_same
        return self._compared[table][1]

    def example_rows(self, table: str) -> "pd.Index[Any]":
        """Return the rows of the example that are left in a table that was changed, as by a shorter paste."""
        example, own = self.example_tables().get(table), self.tables[table]
        if example is None or example.empty or own.empty or self.is_example(table):
            return own.index[:0]
        theirs, ours = row_hashes(example), row_hashes(own)
        left = own.index[pd.Series(ours).isin(theirs)]
        # One row may agree by chance, such as a route's origin, but hardly the last one in its old place.
        is_last = len(ours) == len(theirs) and ours[-1] == theirs[-1]
        return left if len(left) > 1 or is_last else left[:0]

    def alternatives(self) -> dict[str, Self]:
        """Return the inputs of each of the user's alternatives, by name."""
        cases: dict[str, Self] = {}
        seen = set()
        for row, name, setting, value in self.tables[ALTERNATIVES.name].itertuples():
            where = self.where_in(ALTERNATIVES.name, row, "value")
            with located(where):
                if (name, setting) in seen:
                    raise InputError(f"{name!r} sets {setting} twice. Delete one of the rows.")
                seen.add((name, setting))
                case = cases.get(name, self).changed(**{setting: self._read_change(setting, value)})
            cases[name] = replace(case, setting_cells={**case.setting_cells, setting: where})
        return cases

    def _read_change(self, setting: str, value: object) -> object:
        if isinstance(value, str) and (scaled := _SCALED.fullmatch(value)):
            base = self[setting]
            if not cells.is_number(base):
                raise InputError(f"{value!r} cannot scale {setting}, which has no number on Scenario.")
            value = base * cells.to_number(scaled[1])
        return self.declared[setting].read(value)

    def digest(self) -> str:
        """Return a fingerprint of the inputs. The order of rows counts, as it does along a route."""
        # What a later release adds is absent or blank, and must leave the digest as it is.
        settings = {name: value for name, value in self.settings.items() if name not in self.absent}
        tables = {
            name: as_written(rows).dropna(axis=1, how="all")
            for name, rows in self.tables.items()
            if len(rows)
        }
        return digest_of(settings | {f"{name} columns": list(rows) for name, rows in tables.items()}, tables)


def digest_of(settings: Mapping[str, object], tables: Mapping[str, pd.DataFrame]) -> str:
    parts = [f"{name}={value!r}" for name, value in sorted(settings.items())]
    parts += [f"{name}={row_hashes(table)}" for name, table in sorted(tables.items())]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:32]


def row_hashes(table: pd.DataFrame) -> list[int]:
    if table.empty:
        return []
    # Spreadsheets keep 15 digits, so the last bits of a number do not count.
    rounded = table.astype(dict.fromkeys(table.select_dtypes("float64"), "float32"))
    return pd.util.hash_pandas_object(rounded, index=False).tolist()
