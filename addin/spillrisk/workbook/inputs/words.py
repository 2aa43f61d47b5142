"""A workbook's Words table, with which all its other tables and any imported files are read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from spillrisk import notes
from spillrisk.study.spec import Study
from spillrisk.tables import words
from spillrisk.tables.columns import InputTable
from spillrisk.tables.options import ReadOptions, Word
from spillrisk.tables.texts import MAPPED
from spillrisk.tables.typed import assemble
from spillrisk.tables.words import WORDS
from spillrisk.workbook.book import Book
from spillrisk.workbook.changes import Changes
from spillrisk.workbook.growth import places_of
from spillrisk.workbook.inputs.tables import read_input_table


def words_table(
    book: Book, study: Study, changes: Changes, imported: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """Return the table as it is once the words of `--map` are in it."""
    if not study.is_given(WORDS) or WORDS.name not in places_of(book, study).tables:
        rows = assemble({}, WORDS.fields, ())
    elif WORDS.name in imported:
        rows = imported[WORDS.name]
    else:
        with notes.collect():  # It is read again with the other tables.
            rows = read_input_table(book, WORDS, ReadOptions())[0]
    return words.merged(rows, changes.options.words) if changes.options.words else rows


def with_words(options: ReadOptions, study: Study, table: pd.DataFrame) -> ReadOptions:
    if table.empty:
        return options
    meanings = words.of_table(table)
    words.check(meanings, study.input_tables)
    return replace(options, words=meanings)


def warn_of_unused_words(given: Sequence[Word], study: Study, tables: Mapping[str, pd.DataFrame]) -> None:
    """Several tables may have a word's field. It is enough that one of them has the word."""
    if given:
        mapped = pd.concat([rows.filter(like=MAPPED) for rows in tables.values()], ignore_index=True)
        fields = tuple(field for table in study.tables for field in table.fields)
        words.warn_of_unused(given, mapped, InputTable(study.name, study.title, "", fields))
