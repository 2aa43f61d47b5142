"""The command that turns files into the incident table or the exposure table."""

from collections.abc import Sequence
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
    if output is None:
        click.echo(_imported(paths, None, options)[0], nl=False)
        return
    with saving.locked(output):
        if not overwrite:
            saving.refuse_existing(output)
        data, count = _imported(paths, output, options)
        saving.replace_file(output, data, sources=paths)
    say(f"Saved {count:,} rows in {output}")


def _imported(paths: Sequence[Path], output: Path | None, options: dict[str, Any]) -> tuple[bytes, int]:
    """Return the output's bytes, and the number of rows."""
    with working("Importing"):
        from spillrisk.cli.tables import as_csv
        from spillrisk.tables.reader import read_any

        table, rows = read_any(paths, read_options(**options))
        if output and output.suffix.lower() == ".xlsx":
            from spillrisk.tables.words import as_written
            from spillrisk.workbook.layout.study import lay_out_table

            return lay_out_table(table, as_written(rows), output.name).to_bytes(), len(rows)
        text = as_csv(rows)
        # Without the mark, Excel reads a file in the local code page.
        return text.encode("utf-8-sig" if output and not text.isascii() else "utf-8"), len(rows)
