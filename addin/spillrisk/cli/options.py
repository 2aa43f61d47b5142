"""Options that several commands share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from spillrisk.errors import InputError

if TYPE_CHECKING:
    from spillrisk.tables.options import ReadOptions
    from spillrisk.workbook.changes import Changes

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)
overwrite_option = click.option("--overwrite", is_flag=True, help="Replace the output if it exists.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")

_READING = (
    click.option("--column", multiple=True, metavar="FIELD=HEADER", help="The header that holds a field."),
    click.option("--unit", help="The unit of a column that names none, such as bbl."),
    click.option("--decimal", metavar="point|comma", help="The decimal mark, where a file leaves it open."),
    click.option("--date-order", metavar="dmy|mdy|ymd", help="The order of a date's parts, likewise."),
    click.option("--encoding", help="The text encoding, such as cp1250, likewise."),
    click.option("--sheet", help="The sheet to read from a spreadsheet."),
    click.option(
        "--map",
        "words",
        multiple=True,
        metavar="FIELD:WORD=VALUE",
        help="What a word means, such as commodity:Dilbit=crude oil.",
    ),
    click.option(
        "--where",
        multiple=True,
        metavar="PROPERTY=VALUE",
        help="Choose the features of a GIS file, such as NAME=Main or layer=pipes.",
    ),
    click.option("--crs", help="The coordinate system of a GIS file that declares none, such as EPSG:26914."),
)
_CHANGING = (
    click.option("--incidents", multiple=True, type=FILE, help="A file of incidents. Repeat it for more."),
    click.option("--exposure", multiple=True, type=FILE, help="A file of mileage. Repeat it for more."),
    click.option("--table", multiple=True, metavar="NAME=FILE", help="A file for any input table."),
    click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help="Change a setting."),
)


def reading_options(command: Command) -> Command:
    for option in reversed(_READING):
        command = option(command)
    return command


def changing_options(command: Command) -> Command:
    command = reading_options(command)
    for option in reversed(_CHANGING):
        command = option(command)
    return command


def pairs(texts: Iterable[str], form: str) -> list[tuple[str, str]]:
    found = []
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise InputError(f"{text!r} is not of the form {form}.")
        found.append((name.strip(), value))
    return found


def assignments(texts: Iterable[str], form: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, value in pairs(texts, form):
        if name in found:
            raise InputError(f"{name} is given twice ({form}). Give it once.")
        found[name] = value
    return found


def _word(text: str) -> tuple[str, str, str]:
    """Split at the first colon and the last equals sign, since the word may hold either."""
    field, _, rest = text.partition(":")
    word, equals, value = rest.rpartition("=")
    if not (field.strip() and word.strip() and equals):
        raise InputError(f"{text!r} is not of the form --map FIELD:WORD=VALUE.")
    return field.strip(), word.strip(), value.strip()


def read_options(
    column: Iterable[str], *, words: Iterable[str] = (), where: Iterable[str] = (), **others: str | None
) -> "ReadOptions":
    from spillrisk.tables.options import ReadOptions, Word

    return ReadOptions(
        assignments(column, "--column FIELD=HEADER"),
        words=tuple(Word(*_word(text)) for text in words),
        where=tuple(pairs(where, "--where PROPERTY=VALUE")),
        **others,
    )


def changes_from(
    incidents: Iterable[Path],
    exposure: Iterable[Path],
    table: Iterable[str],
    settings: Iterable[str],
    **reading: Any,
) -> "Changes":
    from spillrisk.workbook.changes import Changes

    given = [("incidents", path) for path in incidents] + [("exposure", path) for path in exposure]
    given += [(name.lower(), Path(path).expanduser()) for name, path in pairs(table, "--table NAME=FILE")]
    files: dict[str, list[Path]] = {}
    for name, path in given:
        files.setdefault(name, []).append(path)
    return Changes(assignments(settings, "--set NAME=VALUE"), files, read_options(**reading))
