"""The command that calls a worksheet function."""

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
        from spillrisk.functions import dispatch as calling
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
        from spillrisk.tables.reader import read_cells_frame, read_column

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
