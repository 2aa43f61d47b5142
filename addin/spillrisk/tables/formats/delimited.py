"""Text files: their delimiter and their quotes."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice

import pandas as pd

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.tables.formats.grids import HEADER_WITHIN_ROWS, Grid, Row, Run
from spillrisk.tables.values import numerals

_DELIMITERS = "\t;,|"
_SHORTEST_RUN, _LONGEST_RUN = 500, 10_000
_LONGEST_LINE = 1_000_000
_DECLARED_DELIMITER = re.compile(r'"?sep=([\t -/:-@|~^])"?\s*', re.IGNORECASE)


def text_grids(data: bytes, name: str, codec: str, guessed: bool) -> list[Grid]:
    """Return the text cut at each delimiter that it may have, the likeliest first."""
    sample = list(islice(filter(str.strip, _lines(data, codec, name)), HEADER_WITHIN_ROWS))
    return [
        Grid(
            name,
            partial(_rows, data, codec, name, delimiter),
            rows_in_runs=partial(_rows_in_runs, data, codec, name, delimiter),
            delimiter=delimiter,
            encoding_is_guess=guessed,
        )
        for delimiter in _delimiters(sample)
    ]


def _lines(data: bytes, codec: str, name: str) -> Iterator[str]:
    text = io.TextIOWrapper(io.BytesIO(data), codec, errors="replace")
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError(f"{name} is not a table: a line has {_LONGEST_LINE:,} characters or more.")
        # Joined files leave marks inside, and old programs end a file with Ctrl-Z.
        yield line.lstrip("\ufeff\x1a")


def _delimiters(sample: list[str]) -> list[str]:
    if sample and (declared := _DECLARED_DELIMITER.fullmatch(sample[0])):
        return [declared[1]]
    one_column_of_numbers = all(numerals.readings(line) != (None, None) for line in sample[1:])
    present = [delimiter for delimiter in _DELIMITERS if any(delimiter in line for line in sample)]
    if one_column_of_numbers and present == [","] and "," not in sample[0]:
        return [";"]

    unquoted = re.sub(r'"[^"]*"', "", "".join(sample)).split("\n")

    def lines_alike(delimiter: str) -> int:
        counts = Counter(line.count(delimiter) for line in unquoted)
        return max((lines for count, lines in counts.items() if count), default=0)

    return sorted(present, key=lines_alike, reverse=True) or [","]


def _rows(data: bytes, codec: str, name: str, delimiter: str) -> Iterator[Row]:
    lines = enumerate(_lines(data, codec, name), 1)
    for number, line in lines:
        if number > 1 or not _DECLARED_DELIMITER.fullmatch(line):
            yield number, _cells(line, number, lines, name, delimiter)


def _rows_in_runs(
    data: bytes, codec: str, name: str, delimiter: str, header_row: int, width: int, positions: Sequence[int]
) -> Iterator[Row | Run]:
    """Hand regular lines to pandas, which is fast, but blind to ragged rows and stray quotes."""
    mark = re.escape(delimiter)
    quoted_cell = re.compile(rf'"(?<![^{mark}]")(?:[^"]++|"")*+"(?={mark}|$)')
    blanks = f'{delimiter} \t\n"'
    lines = enumerate(_lines(data, codec, name), 1)
    run: list[str] = []

    def end_run(last: int) -> Iterator[Row | Run]:
        numbers = range(last - len(run) + 1, last + 1)
        if len(run) < _SHORTEST_RUN:
            for number, line in zip(numbers, run, strict=True):
                yield number, _cells(line, number, iter(()), name, delimiter)
        else:
            text = io.BytesIO("".join(run).encode())
            frame = pd.read_csv(
                text, sep=delimiter, header=None, usecols=list(positions), dtype=object, na_filter=False
            )
            yield Run(numbers, [frame[position].to_numpy() for position in positions])
        run.clear()

    number = 0
    for number, line in lines:
        bare = quoted_cell.sub("q", line) if '"' in line else line
        regular = bare.count(delimiter) == width - 1 and '"' not in bare and "\0" not in bare
        if regular and number > header_row and line.lstrip(blanks):
            run.append(line)
            if len(run) == _LONGEST_RUN:
                yield from end_run(number)
        else:
            yield from end_run(number - 1)
            cells = _cells(line, number, lines, name, delimiter)
            if number > header_row:
                yield number, cells
    yield from end_run(number)


def _cells(line: str, number: int, lines: Iterator[tuple[int, str]], name: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.removesuffix("\n").split(delimiter)
    taken = [line]
    cells = _quoted_row(taken, lines, delimiter)
    if cells is None:
        raise InputError(
            f'{name}, line {number}: a quotation mark (") opens here and runs on into the next rows. '
            "Close it or remove it."
        )
    if len(taken) > 1 and {each.count(delimiter) for each in taken} == {max(len(cells) - 1, 2)}:
        notes.warn(
            f"{name}, line {number}: quotation marks make one row of {len(taken)} lines that look like a "
            "row each. If they are, remove the marks.",
            2,
        )
    return cells


def _quoted_row(taken: list[str], lines: Iterator[tuple[int, str]], delimiter: str) -> list[str] | None:
    """Read a row that may go on over more lines, which join `taken`. None if a stray quote eats rows."""

    def feed() -> Iterator[str]:
        yield taken[0]
        for _, line in lines:
            taken.append(line)
            yield line

    try:
        cells = next(csv.reader(feed(), delimiter=delimiter, skipinitialspace=True))
        if len(taken) > 1:
            next(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return None
    return cells
