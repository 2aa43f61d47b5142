"""The tables that a run replaces, and what earlier imports found."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.study.findings import accepted_table
from spillrisk.study.inputs import ACCEPTED
from spillrisk.study.spec import Study
from spillrisk.tables.columns import InputTable
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.reader import read_table
from spillrisk.tables.typed import read_frame
from spillrisk.tables.words import WORDS
from spillrisk.workbook.book import Book
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.inputs.tables import read_input_table
from spillrisk.workbook.inputs.words import with_words, words_table
from spillrisk.workbook.log import IMPORT_TOPIC, LogRow, import_findings, import_log, read_log
from spillrisk.workbook.record import Record

_SAMPLE = 12
_CHANGED_SINCE = "(This was found on import, and the table has been edited since.)"


@dataclass
class Imports:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    noted: dict[str, notes.Notes] = field(default_factory=dict)
    """For those tables that come from files."""


def read_imports(book: Book, study: Study, changes: Changes) -> Imports:
    imports = Imports()

    def read(table: InputTable, options: ReadOptions) -> None:
        with notes.collect() as imports.noted[table.name]:
            imports.tables[table.name] = read_table(changes.files[table.name], table, options)

    from_files = {table.name: table for table in study.input_tables if table.name in changes.files}
    if study.is_given(WORDS) and WORDS.name in from_files:  # First, since the other files are read with it.
        read(from_files.pop(WORDS.name), replace(changes.options, words=()))
    if from_files or changes.options.words:
        words = words_table(book, study, changes, imports.tables)
        if changes.options.words:
            imports.tables[WORDS.name] = words
        for table in from_files.values():
            read(table, with_words(changes.options, study, words))
    if changes.accepted:
        rows = imports.tables.get(ACCEPTED.name)
        rows = read_input_table(book, ACCEPTED, ReadOptions())[0] if rows is None else rows
        kept = {name.lower(): reason for name, reason in rows[["blocker", "reason"]].to_numpy().tolist()}
        added = {name.lower(): reason for name, reason in changes.accepted.items()}
        imports.tables[ACCEPTED.name] = read_frame(accepted_table(kept | added), ACCEPTED.fields, "--accept")
    return imports


def carry_imports(
    book: Book, record: Record, imports: Imports, tables: Mapping[str, pd.DataFrame]
) -> list[LogRow]:
    """Raise the findings of this run's imports, and of earlier ones. Return their rows for the About sheet.

    An earlier import stops counting once none of a sample of its rows is left, as after a paste over them.
    """
    earlier = [row for row in read_log(book) if row[0] == IMPORT_TOPIC]
    log: list[LogRow] = []
    for name, table in tables.items():
        if noted := imports.noted.get(name):
            record.imported[name] = _sample(_fingerprints(table))
            log += import_log(name, noted)
            findings = noted.findings
        elif name not in record.imported:  # Format 1 kept no sample, so there is no telling what still holds.
            log += [row for row in earlier if row[1] == name]
            continue
        else:
            now, (total, *sample) = _fingerprints(table), record.imported[name]
            is_same = _sample(now)[0] == total
            if not is_same and not np.isin(sample, now).any():
                del record.imported[name]
                continue
            log += [row for row in earlier if row[1] == name]
            findings = import_findings(earlier, name, "" if is_same else _CHANGED_SINCE)
        for finding in findings:
            notes.record(finding)
    return log


def _fingerprints(table: pd.DataFrame) -> "np.ndarray[tuple[int], np.dtype[np.uint32]]":
    """One for each row, from its numbers and dates, which neither a row of Words nor a new column changes."""
    total = np.zeros(len(table), np.uint64)
    for _, column in table.select_dtypes(["float64", "datetime"]).items():
        filled = column.notna().to_numpy()
        # Spreadsheets keep 15 digits, so the last bits of a number do not count.
        values = column.to_numpy()[filled].astype("float32" if column.dtype == float else "datetime64[D]")
        total[filled] += pd.util.hash_array(values)
    return total.astype(np.uint32)


def _sample(fingerprints: "np.ndarray[tuple[int], np.dtype[np.uint32]]") -> list[int]:
    """Return a checksum that ignores the order of the rows, and then some of the fingerprints."""
    checksum = int(fingerprints.sum(dtype=np.uint64)) + len(fingerprints)
    return [checksum, *np.unique(fingerprints)[-_SAMPLE:].tolist()]
