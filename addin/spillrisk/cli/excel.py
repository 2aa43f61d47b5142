"""`spillrisk excel`: build, install and check the add-in. Each command imports what it needs."""

from pathlib import Path

import click

from spillrisk import saving
from spillrisk.errors import InputError
from spillrisk.excel.machine import Machine


@click.group()
def excel() -> None:
    """Build, install and check the Excel add-in."""


@excel.command()
@click.argument("out", type=click.Path(path_type=Path), metavar="OUT.xlam")
@click.option("--overwrite", is_flag=True, help="Replace the file if it exists.")
def build(out: Path, overwrite: bool) -> None:
    """Make the add-in from the installed xlwings and plugins."""
    from spillrisk.excel.macros import addin

    if out.suffix.lower() != ".xlam":
        raise InputError(f"{out}: an add-in's name must end in .xlam.")
    with saving.locked(out):
        if not overwrite:
            saving.refuse_existing(out)
        saving.replace_file(out, addin.build(Machine.here()))
    click.echo(f"Wrote {out}.")


@excel.command()
def install() -> None:
    """Build the add-in and put it where Excel finds it.

    Close Excel first. Run this again after an upgrade, or a change of plugins.
    """
    from spillrisk.excel.macros import addin

    for path in addin.install(Machine.here()):
        click.echo(f"Wrote {path}.")
    click.echo("Start Excel: its ribbon now has a spillrisk tab.")


@excel.command()
@click.argument("books", nargs=-1, type=click.Path(path_type=Path), metavar="[BOOK]...")
@click.option("--self-test/--no-self-test", default=True, help="Whether to start Excel and try it out.")
def check(books: tuple[Path, ...], self_test: bool) -> None:
    """Look for faults in the set-up, and in any workbooks named.

    Prints a report to send us. The exit status is 1 if there is a fault.
    """
    from spillrisk.excel.checks.findings import faults_in, report
    from spillrisk.excel.checks.installation import diagnose
    from spillrisk.excel.checks.self_test import drive_excel
    from spillrisk.excel.checks.workbook import diagnose_workbook

    machine = Machine.here()
    findings = [finding for book in books for finding in diagnose_workbook(book, machine)]
    findings[:0] = diagnose(machine)
    if self_test:
        findings += drive_excel(machine)
    click.echo(report(findings))
    if faults_in(findings):
        raise SystemExit(1)
