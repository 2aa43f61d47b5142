"""Make, run and read workbooks on disk.

Whatever needs pandas is imported late, so that a large workbook is being read while it loads.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from spillrisk import notes, progress, saving
from spillrisk.errors import InputError, located, not_a_choice
from spillrisk.workbook import audit_cells, names
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.file_book import FileBook
from spillrisk.workbook.names import TOUR

if TYPE_CHECKING:
    import pandas as pd

    from spillrisk.workbook.run import Report
    from spillrisk.workbook.stored import Stored

_STALE_RANK = 100
_SUFFIXES = (".xlsx", ".xlsm")


def new(name: str, path: Path, changes: Changes, overwrite: bool = False) -> Report | None:
    """Make a computed workbook of a study, or the tour of the formulas, which has no report."""
    from spillrisk.registry import registry

    if name != TOUR and name not in registry().studies:
        raise not_a_choice("study", name, [*registry().studies.names(), TOUR])
    check_suffix(path)
    if name == TOUR and changes.needs_a_study:
        raise InputError("The tour of the formulas takes no settings and no tables. Leave them out.")
    with saving.locked(path):
        if not overwrite:
            saving.refuse_existing(path)
        book = _lay_out(name, path, changes)
        report = _update(book, changes)
        save_new(book, path, changes.paths)
    return report


def _lay_out(name: str, path: Path, changes: Changes) -> FileBook:
    """openpyxl is slow to import, and only a new workbook needs it."""
    from spillrisk.registry import registry

    if name == TOUR:
        from spillrisk.workbook.layout.tour import lay_out_tour

        return FileBook(lay_out_tour(), path.name)
    from spillrisk.workbook.layout.study import lay_out_study

    study = registry().studies.get(name, "study")
    changes.check(study)
    return lay_out_study(study, frozenset(changes.files), path.name)


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: a workbook's name must end in .xlsx, or in .xlsm for one with buttons.")


def save_new(book: FileBook, path: Path, sources: Sequence[Path]) -> None:
    data = book.to_bytes()
    if path.suffix.lower() == ".xlsm":
        from spillrisk.excel.macros.standalone import with_macros

        data = with_macros(data)
    saving.replace_file(path, data, sources=sources)


def run_file(
    path: Path, changes: Changes, output: Path | None = None, overwrite: bool = False
) -> Report | None:
    """Run a workbook's study, if it has one, and its formulas. Save it in place, or as `output`."""
    in_place = output is None or output.resolve() == path.resolve()
    target = output or path
    if target.suffix.lower() != path.suffix.lower():
        raise InputError(f"{target} must end in {path.suffix}, like the workbook that is run.")
    with saving.locked(target):
        if not (in_place or overwrite):
            saving.refuse_existing(target)
        saving.refuse_open(target)
        book = open_workbook(path)
        with located(str(path)):
            report = _update(book, changes)
        progress.report(f"Saving {target.name}")
        original, sources = (book.package.original, []) if in_place else (None, [path])
        saving.replace_file(target, book.to_bytes(), original, sources=[*sources, *changes.paths])
    return report


def run(
    path: str | Path,
    output: str | Path | None = None,
    *,
    settings: Mapping[str, object] | None = None,
    tables: Mapping[str, str | Path | Sequence[str | Path]] | None = None,
    overwrite: bool = False,
    accept: Mapping[str, str] | None = None,
    strict: bool = False,
) -> dict[str, pd.DataFrame]:
    """Run a workbook and return its results by name. Its cautions and blockers are raised as InputWarning.

    `settings`, `tables` (files by table name) and `accept` (reasons by blocker) do what `--set`, `--table`
    and `--accept` do. With `strict`, a blocker raises InputError once the workbook is saved.
    """
    files = {
        name: [Path(given)] if isinstance(given, str | Path) else [Path(each) for each in given]
        for name, given in (tables or {}).items()
    }
    changes = Changes(settings or {}, files, accepted=accept or {})
    report = run_file(Path(path), changes, Path(output) if output else None, overwrite)
    if report is None:
        return {}
    if strict and report.notes.blockers:
        raise InputError(f"{path}: {report.notes.blockers[0]}")
    for finding in report.notes.findings:
        if finding.weight != "note":
            notes.record(finding)
    return dict(report.outcome.results)


def read_workbook(path: str | Path) -> Stored:
    """Return all that a saved workbook holds of its last run, without computing."""
    book = open_workbook(Path(path))
    from spillrisk.workbook.stored import read_stored

    with located(str(path)):
        return read_stored(book)


def stale(path: Path) -> str:
    return f"The inputs of {path} have changed since these results were made. Run it again."


def show(path: Path) -> Stored:
    """Return what the last run stored, and raise its findings. Warn if the inputs have changed since."""
    stored = read_workbook(path)
    if stored.inputs is None:
        notes.warn(stale(path), _STALE_RANK)
    for finding in stored.findings:
        notes.record(finding)
    return stored


def open_workbook(path: Path) -> FileBook:
    book = FileBook(saving.read_file(path), str(path))
    if book.named(names.STUDY):
        book.read_tables_ahead()
    return book


def _update(book: FileBook, changes: Changes) -> Report | None:
    from spillrisk.workbook.run import run_study
    from spillrisk.workbook.stored import study_of

    audit_cells.clear_saved_values(book)
    recalculate = partial(_recalculate, book) if audit_cells.has_other_formulas(book) else None
    if changes.needs_a_study or study_of(book):
        return run_study(book, changes, recalculate)
    if recalculate:
        recalculate()
    else:
        notes.warn(f"{book.package.name} has no study and no formula, so there was nothing to compute.")
    return None


def recalculate_formulas(book: FileBook) -> None:
    """Bring the user's formulas up to date, in memory."""
    if audit_cells.has_other_formulas(book):
        _recalculate(book)


def _recalculate(book: FileBook) -> None:
    from spillrisk.workbook.formulas.recalculation import recalculate

    progress.report("Recalculating formulas")
    recalculate(book)
