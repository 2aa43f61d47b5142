"""The template of a study."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import pandas as pd

from spillrisk.functions.names import check_excel_name, check_sheet_name
from spillrisk.study.alternatives import comparison_result
from spillrisk.study.audit import Audit
from spillrisk.study.inputs import ACCEPTED, ALTERNATIVES, Inputs
from spillrisk.study.maps import Map
from spillrisk.study.outline import Outline
from spillrisk.study.results import Outcome, Result
from spillrisk.study.sensitivity import automatic_sensitivity_result
from spillrisk.study.settings import Setting
from spillrisk.tables.columns import InputTable
from spillrisk.tables.words import WORDS

_Part = TypeVar("_Part", InputTable, Result)


@dataclass(frozen=True)
class Example:
    """What a new workbook starts with, before the user's own files and `--set` are applied."""

    settings: Mapping[str, object] = field(default_factory=dict)
    """In place of the defaults, as they would be typed."""
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """A table that is left out starts empty. Every study has a table named `alternatives`."""
    accepted: Mapping[str, str] = field(default_factory=dict)
    """The reason for accepting each of some blockers, by name. It holds only as long as the study's
    `example`, given the tables that the user has changed, still returns it."""


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    description: str
    settings: tuple[Setting, ...]
    tables: tuple[InputTable, ...]
    results: tuple[Result, ...]
    compute: Callable[[Inputs], Outcome]
    example: Callable[[frozenset[str]], Example]
    """Given the names of the tables that the user brings, so that it can leave out what they replace."""
    headline: str
    """The result that the Summary repeats: a short one, at most about 100 characters wide."""
    main_chart: str
    """The result whose first chart the Summary repeats."""
    measure: str = ""
    """A study with no result named `sensitivity` gets one. It follows this column in the first row of the
    headline result; by default the first column of numbers that the settings move."""
    varied: tuple[str, ...] | None = None
    """The settings that it moves; by default all that hold one number, but `level`, `seed` and calendar
    years. With none, there is no such result."""
    legacy_headline: str = ""
    legacy_main_chart: str = ""
    """What the Summary of a workbook of format 1 has a place for, where that has changed since."""
    audit: Audit | None = None
    map_layers: Callable[[Inputs, Mapping[str, pd.DataFrame]], Map] | None = None
    """Given the inputs and the stored results, the study's map, for `export` and the report."""
    outline: Callable[[Inputs, Mapping[str, pd.DataFrame]], Outline] | None = None
    """Given the inputs and the stored results, what the report should hold. Without it, all the results."""

    def __post_init__(self) -> None:
        names, sheets = self._names(), self._sheets()
        for name in names:
            check_excel_name(name)
        for sheet in sheets:
            check_sheet_name(sheet)
        results = {result.name: result for result in self.results}
        for name in (self.headline, self.main_chart):
            if name not in results:
                raise ValueError(f"the study {self.name!r} has no result named {name!r}")
        for group in (names, sheets):
            if twice := [name for name, uses in Counter(map(str.lower, group)).items() if uses > 1]:
                raise ValueError(f"the study {self.name!r} uses the name {twice[0]!r} twice")

    def _names(self) -> list[str]:
        parts: tuple[InputTable | Result, ...] = (ALTERNATIVES, *self.tables, *self.results)
        return [setting.defined_name for setting in self.settings] + [part.name for part in parts]

    def _sheets(self) -> list[str]:
        parts: tuple[InputTable | Result, ...] = (ALTERNATIVES, *self.tables, *self.results)
        return [
            "Summary",
            "Scenario",
            "About",
            "Lists",
            *(["Audit"] if self.audit else []),
            *(part.title for part in parts),
        ]

    def free_title(self, title: str) -> str:
        """Return a name for one of the host's sheets that the study does not use itself."""
        return f"{title} (spillrisk)" if title.lower() in map(str.lower, self._sheets()) else title

    def _with_room(self, *parts: _Part) -> tuple[_Part, ...]:
        """The host adds a table or result only if the study has nothing of that name."""
        taken = {name.lower() for name in self._names()}
        return tuple(
            replace(part, title=self.free_title(part.title)) for part in parts if part.name not in taken
        )

    @cached_property
    def input_tables(self) -> tuple[InputTable, ...]:
        """The table of alternatives, the study's own tables, and those that the host adds."""
        name, setting, value = ALTERNATIVES.fields
        setting = replace(setting, choices=[each.name for each in self.settings])
        return (replace(ALTERNATIVES, fields=(name, setting, value)), *self.tables, *self._added_tables)

    @cached_property
    def _added_tables(self) -> tuple[InputTable, ...]:
        return self._with_room(WORDS, ACCEPTED)

    def is_given(self, table: InputTable) -> bool:
        """Tell whether the study has this table of the host's, and not one of its own by that name."""
        return any(each.name == table.name for each in self._added_tables)

    @cached_property
    def added_results(self) -> tuple[Result, ...]:
        """The comparison and the tornado that the host computes, for a study that has none of its own."""
        headline = {result.name: result for result in self.results}[self.headline]
        tornado = [automatic_sensitivity_result(headline, self.measure)] if self.varied != () else []
        return self._with_room(comparison_result(headline), *tornado)

    @property
    def all_results(self) -> tuple[Result, ...]:
        return (*self.results, *self.added_results)

    def result(self, name: str) -> Result:
        return {result.name: result for result in self.all_results}[name]
