"""The commands that list what the plugins offer, and call a function."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

import click

from spillrisk.cli.options import assignments, json_option
from spillrisk.cli.terminal import working
from spillrisk.errors import InputError, located

if TYPE_CHECKING:
    from spillrisk.functions.signature import Argument


@click.command()
@click.argument("name")
@click.argument("arguments", metavar="[ARG=VALUE]...", nargs=-1)
@json_option
def call(name: str, arguments: tuple[str, ...], as_json: bool) -> None:
    """Call a worksheet function.

    VALUE is a number, text, a list a,b,c or a file's column @file.csv:column. A table is @file.csv.
    """
    with working(f"Computing {name}"):
        from spillrisk.cli import tables
        from spillrisk.functions import calling
        from spillrisk.functions.signature import signature_of
        from spillrisk.registry import registry

        declared = {
            each.name: each for each in signature_of(registry().functions.get(name, "function")).arguments
        }
        given = {}
        for key, text in assignments(arguments, "ARG=VALUE").items():
            with located(key):
                given[key] = _value_of(text, declared[key]) if key in declared else text
        table = calling.call(name, **given)
    if as_json:
        tables.print_json(tables.records(table))
    else:
        tables.print_table(table)


def _value_of(text: str, argument: "Argument") -> object:
    from spillrisk.study.settings import split_list

    if text.startswith("@"):
        from spillrisk.tables.importing import read_cells_frame, read_column

        if argument.kind == "table":
            return read_cells_frame(Path(text[1:]).expanduser())
        path, _, column = text[1:].rpartition(":")
        if not path or Path(text[1:]).is_file():
            raise InputError(f"name the column too: {text}:column")
        return read_column(Path(path).expanduser(), column)
    if not text.strip() or (argument.kind == "text" and "(" in text):
        return text
    if "" in map(str.strip, text.rstrip(",; ").split(";" if ";" in text else ",")):
        raise InputError(f"{text!r} has a blank in it. Fill it in, or remove the extra comma.")
    return split_list(text, numeric=argument.kind not in ("text", "dates", "flags"))


@click.command()
@click.argument("name", required=False)
def functions(name: str | None) -> None:
    """List the worksheet functions, or explain one."""
    from spillrisk.functions.signature import signature_of
    from spillrisk.registry import registry

    if name is None:
        width = max(map(len, registry().functions.names()), default=0)
        for function in registry().functions:
            click.echo(f"{function.name:{width}}  {signature_of(function).summary}")
        return
    function = registry().functions.get(name, "function")
    signature = signature_of(function)
    click.echo(f"{signature.usage(function.name)}\n\n{signature.summary}\n\n{signature.details}\n")
    for argument in signature.arguments:
        click.echo(textwrap.fill(f"{argument.name}: {argument.explanation}", 100, subsequent_indent="    "))


@click.command()
def plugins() -> None:
    """List the installed plugins and what each offers."""
    from spillrisk.registry import registry

    registry().load_waiting()
    for plugin, version in registry().versions.items():
        click.echo(f"{plugin} ({version})")
        for hook, catalogue in registry().catalogues().items():
            if offered := catalogue.names(plugin):
                line = f"  {hook.replace('_', ' ')}: {', '.join(offered)}"
                click.echo(textwrap.fill(line, 100, subsequent_indent="    ", break_on_hyphens=False))


COMMANDS = (call, functions, plugins)
