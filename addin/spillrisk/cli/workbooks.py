"""The commands that make, run and show workbooks."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from spillrisk import notes, saving
from spillrisk.cli.options import (
    FILE,
    Command,
    assignments,
    changes_from,
    changing_options,
    json_option,
    overwrite_option,
)
from spillrisk.cli.terminal import REFUSED, printable, say, tell, working
from spillrisk.errors import InputError

if TYPE_CHECKING:
    from spillrisk.workbook.changes import Changes
    from spillrisk.workbook.run import Report


verbose_option = click.option("--verbose", is_flag=True, help="Print every finding, and the row counts.")
_RUNNING = (
    click.option("--accept", multiple=True, metavar="NAME=REASON", help="Accept a blocker, and say why."),
    click.option("--strict", is_flag=True, help="Exit with status 2 if the answer cannot be judged."),
    verbose_option,
    overwrite_option,
)


def _run_options(command: Command) -> Command:
    for option in reversed(_RUNNING):
        command = option(command)
    return changing_options(command)


def _changes(accept: tuple[str, ...], **options: Any) -> "Changes":
    return replace(changes_from(**options), accepted=assignments(accept, "--accept NAME=REASON"))


def _say_findings(findings: Sequence[notes.Finding], counts: Sequence[notes.RowCount], verbose: bool) -> None:
    """A blocker stands in the answer already."""
    from spillrisk.study.findings import shown_with_answer

    every = [*counts, *(finding for finding in findings if not finding.blocks)]
    for line in (
        every if verbose else shown_with_answer(findings, "in the workbook. To see all, give --verbose")
    ):
        say(str(line))


def _announce(path: Path, report: "Report | None", verbose: bool) -> None:
    if report:
        click.echo(printable("\n".join(report.outcome.answer)))
        _say_findings(report.notes.findings, report.notes.row_counts, verbose)
    click.echo(f"Saved {path}")


def _status(report: "Report | None", strict: bool) -> int:
    return REFUSED if strict and report and report.notes.blockers else 0


def _exit(status: int) -> None:
    if status:
        click.get_current_context().exit(status)


@click.command()
@click.argument("folder", metavar="[DIR]", type=FILE, default="demo")
@overwrite_option
def demo(folder: Path, overwrite: bool) -> None:
    """Make each study's example, and its report.

    A workbook that is in DIR already is run again, and keeps your changes. A report there is left as it is.
    """
    from spillrisk.actions import files
    from spillrisk.registry import registry
    from spillrisk.workbook.changes import Changes
    from spillrisk.workbook.names import TOUR

    saving.make_folder(folder)
    for name in (*registry().studies.names(), TOUR):
        path = folder / f"{name}.xlsx"
        is_kept = saving.exists(path) and not overwrite
        with working(f"Making {path}"):
            report = files.run_file(path, Changes()) if is_kept else files.new(name, path, Changes(), True)
        click.echo(f"{path}: {'run again, with your changes kept' if is_kept else 'made'}")
        if report:
            click.echo(printable(f"  {' '.join(report.outcome.answer[:2])}"))
            _write_reports(path, overwrite)


def _write_reports(book: Path, overwrite: bool) -> None:
    from spillrisk.report.writing import ENDINGS, write_report

    for path in map(book.with_suffix, ENDINGS):
        if saving.exists(path) and not overwrite:
            click.echo(f"{path}: kept. To update it: spillrisk report {book} -o {path} --overwrite")
            continue
        with notes.collect(), working(f"Making {path}"):  # Any blocker has just been shown.
            write_report(book, path, overwrite=True)
        click.echo(f"{path}: made")


@click.command()
@click.argument("study")
@click.argument("out", type=FILE)
@_run_options
def new(study: str, out: Path, overwrite: bool, strict: bool, verbose: bool, **options: Any) -> None:
    """Make a computed workbook for a study.

    `spillrisk plugins` lists the studies; `formulas` gives a tour of the worksheet functions.
    OUT ends in .xlsx, or in .xlsm for a workbook with buttons.
    """
    with working(f"Making {out}"):
        from spillrisk.actions import files

        report = files.new(study, out, _changes(**options), overwrite)
    _announce(out, report, verbose)
    _exit(_status(report, strict))


@click.command()
@click.argument("books", metavar="BOOK...", nargs=-1, required=True, type=FILE)
@click.option("-o", "--output", type=FILE, help="Save here, and leave BOOK as it is. A folder takes several.")
@_run_options
def run(
    books: tuple[Path, ...], output: Path | None, overwrite: bool, strict: bool, verbose: bool, **options: Any
) -> None:
    """Compute a workbook's study and formulas again."""
    from spillrisk.actions import files

    changes = _changes(**options)
    targets = [output / book.name if output and output.is_dir() else output or book for book in books]
    if output and len(set(targets)) < len(set(books)):
        raise InputError(f"-o {output}: several workbooks need a folder that exists, and different names.")
    status = 0
    for book, target in zip(books, targets, strict=True):
        try:
            with notes.collect() as noted, working(f"Running {book}"):
                report = files.run_file(book, changes, target, overwrite)
        except InputError as error:
            say(f"Error: {error}")
            status = status or REFUSED
        except Exception as error:
            if len(books) == 1:
                raise
            say(f"Error: {book} was left as it is. Run it alone for the details of this fault: {error!r}")
            status = 1
        else:
            tell(noted)
            _announce(target, report, verbose)
            status = status or _status(report, strict)
    _exit(status)


@click.command()
@click.argument("book", type=FILE)
@json_option
@verbose_option
def show(book: Path, as_json: bool, verbose: bool) -> None:
    """Print the results that a workbook holds, without computing."""
    from spillrisk.actions import files
    from spillrisk.cli import tables

    with working(f"Reading {book}"):
        stored = files.read_workbook(book)
    if stored.inputs is None:
        say(f"Warning: {files.stale(book)}")
    if not as_json:
        click.echo(printable(stored.answer.strip()))
    elif stored.is_blocked:
        say(stored.sentences[0])
    _say_findings(stored.findings, stored.row_counts, verbose)
    if as_json:
        tables.print_json({name: tables.records(table) for name, table in stored.results.items()})
        return
    for name, table in stored.results.items():
        click.echo(f"\n{stored.study.result(name).title} ({name})")
        tables.print_table(table)


@click.command()
@click.argument("book", type=FILE)
@click.option("-o", "--output", type=FILE, required=True, help="The new workbook: .xlsx, or .xlsm.")
@_run_options
def upgrade(book: Path, output: Path, overwrite: bool, strict: bool, verbose: bool, **options: Any) -> None:
    """Copy a workbook's inputs into a new one.

    The new workbook has all of today's settings, tables and results. BOOK stays as it is, and whatever of
    yours is only there is listed.
    """
    with working(f"Upgrading {book}"):
        from spillrisk.actions.upgrade import upgrade

        upgraded = upgrade(book, output, _changes(**options), overwrite)
    _announce(output, upgraded.report, verbose)
    click.echo(printable("\n".join(upgraded.lines(str(book)))))
    _exit(_status(upgraded.report, strict))


COMMANDS = (demo, new, run, show, upgrade)
