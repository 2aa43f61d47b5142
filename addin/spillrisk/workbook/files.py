"""Make, run and read workbooks on disk.

Whatever needs pandas is imported late, so that a large workbook is being read while it loads.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from spillrisk import notes, progress, saving
from spillrisk.errors import InputError, located, not_a_choice
from spillrisk.workbook import names
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.file_book import FileBook

if TYPE_CHECKING:
    import pandas as pd

    from spillrisk.study.spec import Study
    from spillrisk.workbook.running import Report

TOUR = "formulas"
_SUFFIXES = (".xlsx", ".xlsm")


def new(name: str, path: Path, changes: Changes, overwrite: bool = False) -> Report | None:
    """Make a computed workbook of a study, or the tour of the formulas, which has no report."""
    from spillrisk.registry import registry

    if name != TOUR and name not in registry().studies:
        raise not_a_choice("study", name, [*registry().studies.names(), TOUR])
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: a workbook's name must end in .xlsx, or in .xlsm for one with buttons.")
    if name == TOUR and (changes.settings or changes.files):
        raise InputError("The tour of the formulas takes no settings and no tables. Leave them out.")
    if not overwrite:
        saving.refuse_existing(path)
    # openpyxl is slow to import, and only a new workbook needs it.
    if name == TOUR:
        from spillrisk.workbook.formulas.tour import lay_out_tour

        book = FileBook(lay_out_tour(), path.name)
    else:
        from spillrisk.workbook.layout.study import lay_out_study

        study = registry().studies.get(name, "study")
        changes.check(study)
        book = lay_out_study(study, frozenset(changes.files), path.name)
    report = _update(book, changes)
    data = book.to_bytes()
    if path.suffix.lower() == ".xlsm":
        from spillrisk.excel.standalone import with_macros

        data = with_macros(data)
    saving.replace_file(path, data)
    return report


def run_file(
    path: Path, changes: Changes, output: Path | None = None, overwrite: bool = False
) -> Report | None:
    """Run a workbook's study, if it has one, and its formulas. Save it in place, or as `output`."""
    in_place = output is None or output.resolve() == path.resolve()
    target = output or path
    if target.suffix.lower() != path.suffix.lower():
        raise InputError(f"{target} must end in {path.suffix}, like the workbook that is run.")
    if not (in_place or overwrite):
        saving.refuse_existing(target)
    saving.refuse_open(target)
    book = _open(path)
    with located(str(path)):
        report = _update(book, changes)
    progress.report(f"Saving {target.name}")
    saving.replace_file(target, book.to_bytes(), book.package.original if in_place else None)
    return report


def run(
    path: str | Path,
    output: str | Path | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    tables: Mapping[str, str | Path | Sequence[str | Path]] | None = None,
    overwrite: bool = False,
) -> dict[str, pd.DataFrame]:
    """Run a workbook and return its results by name. Its warnings are raised as InputWarning.

    `settings` and `tables` (files by table name) do what `--set` and `--table` do.
    """
    files = {
        name: [Path(given)] if isinstance(given, str | Path) else [Path(each) for each in given]
        for name, given in (tables or {}).items()
    }
    report = run_file(Path(path), Changes(settings or {}, files), Path(output) if output else None, overwrite)
    for warning in report.notes.warnings if report else ():
        notes.warn(warning)
    return dict(report.outcome.results) if report else {}


@dataclass(frozen=True)
class Stored:
    study: Study
    answer: str
    results: dict[str, pd.DataFrame]


def show(path: Path) -> Stored:
    """Return what the last run stored. Warn if the inputs have changed since."""
    book = _open(path)
    from spillrisk.workbook.stored import results_are_current, stored_results, study_of, value_of

    with located(str(path)):
        study = study_of(book)
        if study is None:
            raise InputError("it is not a study workbook, so it has no results.")
    if not results_are_current(book, study):
        notes.warn(f"The inputs of {path} have changed since these results were made. Run it again.")
    for warning in str(value_of(book, names.WARNINGS) or "").splitlines():
        notes.warn(warning.removeprefix("Warning: "))
    answer = "\n".join(str(value_of(book, name) or "") for name in (names.ANSWER, names.REASONS))
    return Stored(study, answer, stored_results(book, study))


def _open(path: Path) -> FileBook:
    book = FileBook(saving.read_file(path), str(path))
    if book.named(names.STUDY):
        book.read_tables_ahead()
    return book


def _update(book: FileBook, changes: Changes) -> Report | None:
    from spillrisk.workbook.running import run_study
    from spillrisk.workbook.stored import study_of

    recalculate = partial(_recalculate, book) if book.has_formulas() else None
    if changes.settings or changes.files or study_of(book):
        return run_study(book, changes, recalculate)
    if recalculate:
        recalculate()
    else:
        notes.warn(f"{book.package.name} has no study and no formula, so there was nothing to compute.")
    return None


def _recalculate(book: FileBook) -> None:
    from spillrisk.workbook.formulas.recalculation import recalculate

    progress.report("Recalculating formulas")
    recalculate(book)
