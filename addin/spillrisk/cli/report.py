"""The command that writes a study's report."""

from pathlib import Path

import click

from spillrisk.cli.options import FILE, overwrite_option
from spillrisk.cli.terminal import working


@click.command()
@click.argument("book", type=FILE)
@click.option("-o", "--output", type=FILE, required=True, help="A .docx or .html file.")
@overwrite_option
def report(book: Path, output: Path, overwrite: bool) -> None:
    """Write a workbook's report, for Word or as a web page.

    The Word file is for editing. The HTML file opens in any browser, offline. Run the workbook first.
    """
    with working(f"Reading {book}"):
        from spillrisk.report import write_report

        write_report(book, output, overwrite)
    click.echo(f"Saved {output}")
