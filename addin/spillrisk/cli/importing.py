"""The command that turns files into the incident table or the exposure table."""

from pathlib import Path
from typing import Any

import click

from spillrisk import saving
from spillrisk.cli.options import FILE, overwrite_option, read_options, reading_options
from spillrisk.cli.terminal import say, working
from spillrisk.errors import InputError


@click.command("import")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=FILE)
@click.option("-o", "--output", type=FILE, help="A .csv or .xlsx file. Without it, CSV is printed.")
@reading_options
@overwrite_option
def import_(paths: tuple[Path, ...], output: Path | None, overwrite: bool, **options: Any) -> None:
    """Read incident files, or mileage files, into one clean table."""
    if output and output.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"-o {output}: the name must end in .csv or .xlsx.")
    if output and not overwrite:
        saving.refuse_existing(output)
    with working("Importing"):
        from spillrisk.cli.tables import as_csv
        from spillrisk.tables.reader import read_any

        table, rows = read_any(paths, read_options(**options))
        if output and output.suffix.lower() == ".xlsx":
            from spillrisk.workbook.layout.study import lay_out_table

            data = lay_out_table(table, rows, output.name).to_bytes()
        else:
            text = as_csv(rows)
            # Without the mark, Excel reads a file in the local code page.
            data = text.encode("utf-8-sig" if output and not text.isascii() else "utf-8")
    if output:
        saving.replace_file(output, data)
        say(f"Saved {len(rows):,} rows in {output}")
    else:
        click.echo(data, nl=False)
