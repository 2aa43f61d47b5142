"""The Words table, in which a user says what a word means; and the words that are still unknown.

A typed table holds only a field's own choices. Where a row's word was unknown or came from the Words table,
the word as written stays in an extra column, so that it can go back into the workbook's cell.
"""

from collections.abc import Iterable, Sequence

import pandas as pd

from spillrisk import notes, units
from spillrisk.errors import InputError, located, not_a_choice
from spillrisk.tables.columns import Field, InputTable, listed
from spillrisk.tables.detect.headers import UNIT_COLUMN, field_named, stem
from spillrisk.tables.options import Word
from spillrisk.tables.raw import header_key
from spillrisk.tables.texts import MAPPED, UNKNOWN, choice_of, word_key
from spillrisk.tables.typed import assemble
from spillrisk.tables.values.cells import to_flag

WORDS = InputTable(
    "words",
    "Words",
    "Say what a word in your data means. For example: commodity, Dilbit, crude oil.",
    (
        Field("field", "text", "The column that holds the word, such as commodity.", filled=True, width=18),
        Field("word", "text", "The word as your data has it.", filled=True, width=36),
        Field("value", "text", "What it means. Leave it blank if the word means 'no value'.", width=28),
    ),
)


def of_table(rows: pd.DataFrame) -> tuple[Word, ...]:
    """Return the rows of a Words table."""
    cells = rows[list(Word._fields)].astype(object).fillna("")
    return tuple(Word(*row) for row in cells.itertuples(index=False))


def merged(rows: pd.DataFrame, given: Sequence[Word]) -> pd.DataFrame:
    """Return a Words table with these words added. Each replaces any row for the same word."""
    new = set(map(_key, given))
    words = [word for word in of_table(rows) if _key(word) not in new] + list(dict.fromkeys(given))
    columns = {name: [word[at] or None for word in words] for at, name in enumerate(Word._fields)}
    return assemble(columns, WORDS.fields, range(1, len(words) + 1))


def _key(word: Word) -> tuple[str, str]:
    return header_key(word.field), word_key(word.word)


def check(words: Sequence[Word], tables: Iterable[InputTable]) -> None:
    """Refuse a word for no field, a value that its field cannot hold, and a word with two meanings."""
    fields = [field for table in tables if table.name != WORDS.name for field in table.fields]
    meanings: dict[tuple[str, str], str] = {}
    for word in words:
        with located(f"Words (--map), {word.field}:{word.word}"):
            named = [field for field in fields if field_named(word.field, [field])]
            if not named and header_key(word.field) != UNIT_COLUMN:
                raise not_a_choice("field", word.field, dict.fromkeys([*map(stem, fields), UNIT_COLUMN]))
            if word.value and named:
                _check_value(word.value, named)
            elif word.value:
                units.dimension(word.value)
            if word_key(first := meanings.setdefault(_key(word), word.value)) != word_key(word.value):
                raise InputError(f"it means both {first!r} and {word.value!r}. Keep one of the two.")


def _check_value(value: str, fields: Sequence[Field]) -> None:
    if all(field.kind == "flag" for field in fields):
        to_flag(fields[0].synonyms.get(value.lower(), value))
    elif all(field.choices and not choice_of(field)(value) for field in fields):
        raise not_a_choice("value", value, listed(fields[0].choices))


def unknown(rows: pd.DataFrame, field: str) -> "pd.Series[str]":
    """Return the word as written where it is not known, so that the field holds its fallback; else NaN."""
    if UNKNOWN + field in rows:
        return rows[UNKNOWN + field]
    return pd.Series(None, index=rows.index, dtype="str")


def as_written(rows: pd.DataFrame) -> pd.DataFrame:
    """Put unknown and mapped words back in their cells, where a later row of Words can still reach them."""
    for name in list(rows):
        for extra in (f"{UNKNOWN}{name}", f"{MAPPED}{name}"):
            if extra in rows:
                rows = rows.assign(**{str(name): rows[extra].fillna(rows[name])}).drop(columns=extra)
    return rows


def without_mapped(rows: pd.DataFrame) -> pd.DataFrame:
    """Keep the meanings alone, for a table that goes on without its Words."""
    return rows.drop(columns=[f"{MAPPED}{name}" for name in rows if f"{MAPPED}{name}" in rows])


def warn_of_unused(words: Sequence[Word], rows: pd.DataFrame, table: InputTable) -> None:
    """A misspelt word would otherwise change nothing, in silence."""
    for word in words:
        field = field_named(word.field, table.fields)
        if field and field.kind == "text" and field.takes_words:
            names = [MAPPED + each.name for each in table.fields if field.name in (each.name, each.words_of)]
            used = {word_key(text) for name in names if name in rows for text in rows[name].dropna().unique()}
            if word_key(word.word) not in used:
                notes.warn(
                    f"--map {word.field}:{word.word} changes nothing: no row has that {field.name}.", 2
                )
