"""The commands that make, run and show workbooks."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from spillrisk import notes, saving
from spillrisk.cli.options import FILE, changes_from, changing_options, json_option, overwrite_option
from spillrisk.cli.terminal import REFUSED, printable, say, tell, working
from spillrisk.errors import InputError

if TYPE_CHECKING:
    from spillrisk.workbook.running import Report


def _announce(path: Path, report: "Report | None") -> None:
    if report:
        tell(report.notes)
        click.echo(printable("\n".join(report.outcome.answer)))
    click.echo(f"Saved {path}")


@click.command()
@click.argument("folder", metavar="[DIR]", type=FILE, default="demo")
@overwrite_option
def demo(folder: Path, overwrite: bool) -> None:
    """Build and run every study on its published example.

    A workbook that is in DIR already is run again, and keeps your changes.
    """
    from spillrisk.registry import registry
    from spillrisk.workbook import files
    from spillrisk.workbook.changes import Changes

    saving.make_folder(folder)
    for name in (*registry().studies.names(), files.TOUR):
        path = folder / f"{name}.xlsx"
        is_kept = path.exists() and not overwrite
        with working(f"Making {path}"):
            report = files.run_file(path, Changes()) if is_kept else files.new(name, path, Changes(), True)
        click.echo(f"{path}: {'run again, with your changes kept' if is_kept else 'made'}")
        if report:
            click.echo(printable(f"  {' '.join(report.outcome.answer[:2])}"))


@click.command()
@click.argument("study")
@click.argument("out", type=FILE)
@changing_options
@overwrite_option
def new(study: str, out: Path, overwrite: bool, **options: Any) -> None:
    """Make a computed workbook for a study.

    `spillrisk plugins` lists the studies; `formulas` gives a tour of the worksheet functions.
    OUT ends in .xlsx, or in .xlsm for a workbook with buttons.
    """
    with working(f"Making {out}"):
        from spillrisk.workbook import files

        report = files.new(study, out, changes_from(**options), overwrite)
    _announce(out, report)


@click.command()
@click.argument("books", metavar="BOOK...", nargs=-1, required=True, type=FILE)
@click.option("-o", "--output", type=FILE, help="Save here, and leave BOOK as it is. A folder takes several.")
@changing_options
@overwrite_option
def run(books: tuple[Path, ...], output: Path | None, overwrite: bool, **options: Any) -> None:
    """Compute a workbook's study and formulas again."""
    from spillrisk.workbook import files

    changes = changes_from(**options)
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
            _announce(target, report)
    if status:
        click.get_current_context().exit(status)


@click.command()
@click.argument("book", type=FILE)
@json_option
def show(book: Path, as_json: bool) -> None:
    """Print the results that a workbook holds, without computing."""
    from spillrisk.cli import tables
    from spillrisk.workbook import files

    with working(f"Reading {book}"):
        stored = files.show(book)
    if as_json:
        tables.print_json({name: tables.records(table) for name, table in stored.results.items()})
        return
    click.echo(printable(stored.answer))
    for name, table in stored.results.items():
        click.echo(f"\n{stored.study.result(name).title} ({name})")
        tables.print_table(table)


COMMANDS = (demo, new, run, show)
