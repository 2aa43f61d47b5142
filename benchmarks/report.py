"""Writing each example's report, as a multiple of Python's start with pandas."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Measurement, process, python_start
from spillrisk import notes
from spillrisk.actions import files
from spillrisk.registry import registry
from spillrisk.report.writing import ENDINGS
from spillrisk.workbook.changes import Changes

_MOST_TIMES = 10


def measurements() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder, notes.collect():
        for name in registry().studies.names():
            book = Path(folder, f"{name}.xlsx")
            files.new(name, book, Changes())
            start = python_start()
            command = ("-m", "spillrisk", "report", book, "--overwrite", "-o")
            times = {ending: process(*command, book.with_suffix(ending))[0] for ending in ENDINGS}
            yield Measurement(
                f"`report` on the {name} example",
                "; ".join(
                    f"{ending}: {each:.1f} s ({each / start:.1f} times)" for ending, each in times.items()
                ),
                f"Python's start: {start:.2f} s",
                f"{_MOST_TIMES} times",
                max(times.values()) <= _MOST_TIMES * start,
            )
