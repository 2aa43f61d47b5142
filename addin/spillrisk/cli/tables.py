"""Tables as text, JSON and CSV."""

import datetime
import json
import re
from typing import Any

import click
import numpy as np
import pandas as pd

from spillrisk.cli.terminal import printable
from spillrisk.errors import CellError
from spillrisk.workbook.edits import cells_of

# A spreadsheet that opens a CSV file takes text that starts with one of these for a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Some spreadsheets split on semicolons and tabs too.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_LARGEST_EXACT_INTEGER = 2**53


def _plain(cell: object) -> object:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < _LARGEST_EXACT_INTEGER:
        return int(cell)
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    return cell.code if isinstance(cell, CellError) else cell


def _columns(table: pd.DataFrame) -> list[list[Any]]:
    return [[_plain(cell) for cell in cells_of(column)] for _, column in table.items()]


def records(table: pd.DataFrame) -> list[dict[str, object]]:
    return [dict(zip(map(str, table), row, strict=True)) for row in zip(*_columns(table), strict=True)]


def print_json(value: object) -> None:
    click.echo(json.dumps(value, indent=1, allow_nan=False))


def print_table(table: pd.DataFrame) -> None:
    shown = []
    for name, cells in zip(table, _columns(table), strict=True):
        texts = [str(name)] + [_short(cell) for cell in cells]
        width = max(map(len, texts))
        align = str.ljust if any(isinstance(cell, str) for cell in cells) else str.rjust
        shown.append([align(text, width) for text in texts])
    for row in zip(*shown, strict=True):
        click.echo("  ".join(row).rstrip())


def _short(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.0f}" if 1e6 <= abs(cell) < 1e15 else f"{cell:.6g}"
    return "" if cell is None else printable(str(cell))


def as_csv(table: pd.DataFrame) -> str:
    rows = zip(*(_csv_fields(column) for _, column in table.items()), strict=True)
    return "\r\n".join([",".join(map(_csv_field, table)), *map(",".join, rows), ""])


def _csv_fields(column: "pd.Series[Any]") -> list[str]:
    """Format each distinct value once, which is several times as fast as the csv module."""
    codes, distinct = pd.factorize(column)
    cells = cells_of(pd.Series(distinct))
    if distinct.dtype == np.float64 and (np.abs(distinct) < _LARGEST_EXACT_INTEGER).all():
        fields = [repr(cell + 0.0).removesuffix(".0") for cell in cells]  # Adding 0 makes -0 plain 0.
    else:
        fields = list(map(_csv_field, cells))
    by_row: list[str] = np.array([*fields, ""], dtype=object)[codes].tolist()  # The code of a blank is -1.
    return by_row


def _csv_field(cell: object) -> str:
    if not isinstance(cell, str):
        return str(_plain(cell)).lower()
    text = f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
