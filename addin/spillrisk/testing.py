"""Help for a plugin's own tests. It needs no test framework: a check that fails raises AssertionError."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from spillrisk import notes
from spillrisk.actions import files
from spillrisk.functions.dispatch import evaluate
from spillrisk.functions.signature import signature_of
from spillrisk.hookspecs import Function
from spillrisk.notes import Finding, collect
from spillrisk.registry import registry
from spillrisk.study.calculation import compute, make_inputs
from spillrisk.study.spec import Study
from spillrisk.workbook.changes import Changes

__all__ = [
    "Computed",
    "check_function",
    "check_study",
    "collect",
    "compute_study",
    "installed",
    "new_workbook",
]


@contextmanager
def installed(plugin: object, name: str = "under-test") -> Iterator[None]:
    """Load a module as a plugin for a while, with no entry point. Fail if any of it is refused."""
    registry.cache_clear()
    try:
        registry().load_waiting()
        known = len(registry().problems)
        if not registry().has_plugin(plugin):
            registry().register(plugin, name)
        _require(not registry().problems[known:], " ".join(registry().problems[known:]))
        yield
    finally:
        registry.cache_clear()


@dataclass(frozen=True)
class Computed:
    answer: list[str]
    results: Mapping[str, pd.DataFrame]
    findings: list[Finding]


def compute_study(
    study: Study | str,
    settings: Mapping[str, object] | None = None,
    tables: Mapping[str, pd.DataFrame] | None = None,
) -> Computed:
    """Run a study with no workbook, on its example with these settings and tables in place."""
    study = registry().studies.get(study, "study") if isinstance(study, str) else study
    with notes.collect() as noted:
        outcome = compute(study, make_inputs(study, settings, tables))
    return Computed(list(outcome.answer), outcome.results, noted.findings)


def new_workbook(study: str, path: str | Path, settings: Mapping[str, object] | None = None) -> Path:
    """Make a study's workbook, as `spillrisk new` does."""
    files.new(study, Path(path), Changes(settings or {}))
    return Path(path)


def check_function(function: Function) -> None:
    """Check that Excel would take the function, that each argument has help, and that its example runs."""
    without_help = [each.name for each in signature_of(function).arguments if not each.help]
    _require(not without_help, f"{function.name}: the docstring's Args section lacks {without_help}.")
    with notes.collect():
        _require(bool(evaluate(function, function.example)), f"{function.name}: its example gives no column.")


def check_study(study: str, folder: str | Path) -> None:
    """Check that a study's example makes a workbook that is not blocked, and that runs the same again."""
    path = new_workbook(study, Path(folder) / f"{study}.xlsx")
    first = files.read_workbook(path)
    _require(not first.is_blocked, first.answer)
    _require(first.inputs is not None, "The inputs that are read back differ from those that were written.")
    _require(not first.results[first.study.headline].empty, "The headline result is empty.")
    files.run_file(path, Changes())
    for name, table in files.read_workbook(path).results.items():
        _require(table.equals(first.results[name]), f"The result {name} differs from run to run.")


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise AssertionError(message)
