"""Writing each example's report, as a multiple of Python's start with pandas."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Measurement, in_turn
from spillrisk import notes
from spillrisk.actions import files
from spillrisk.registry import registry
from spillrisk.report.writing import ENDINGS
from spillrisk.workbook.changes import Changes

_MOST_TIMES, _MOST_MB = 10, 400


def measurements() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder, notes.collect():
        for name in registry().studies.names():
            book = Path(folder, f"{name}.xlsx")
            files.new(name, book, Changes())
            command = ("-m", "spillrisk", "report", book, "--overwrite", "-o")
            both = [in_turn((*command, book.with_suffix(ending)), repeats=3) for ending in ENDINGS]
            task = f"`report` on the {name} example: the slower of Word and HTML"
            yield max(both, key=lambda timed: timed.times).against_start(task, _MOST_TIMES, _MOST_MB)
