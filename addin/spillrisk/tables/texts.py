"""Read a column of words: the user's own meanings first, then the field's choices and the known phrases."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from spillrisk import notes
from spillrisk.errors import CellError, InputError, listing, not_a_choice
from spillrisk.tables.columns import Field, listed
from spillrisk.tables.detect.headers import field_named
from spillrisk.tables.raw import RawTable, Texts, header_key
from spillrisk.tables.values.cells import NO_VALUE, to_flag, to_text
from spillrisk.tables.values.phrases import Phrases, words_of
from spillrisk.tables.values.vocabulary import GAS_WORDS, NEUTRAL_IN_WORDS, NOT_GAS_WORDS

UNKNOWN, MAPPED = "unknown_", "mapped_"
"""Before a field's name: the extra columns that keep such words as they were written."""
_MATERIAL_SHARE = 0.05


def word_key(word: str) -> str:
    """Signs count, since "<5" is not "5"."""
    return "".join(word.replace("_", " ").casefold().split())


@lru_cache(maxsize=64)
def _phrases(meanings: tuple[tuple[str, str], ...]) -> Phrases:
    return Phrases(dict(meanings), NEUTRAL_IN_WORDS)


def _meanings(field: Field) -> dict[str, str]:
    return {**field.synonyms, **{choice: choice for choice in listed(field.choices)}}


def choice_of(field: Field) -> Callable[[str], str | None]:
    """Return a function that gives the choice that a text means, if it is known."""
    meanings = _meanings(field)
    by_key = {header_key(word): choice for word, choice in meanings.items()}

    def choose(text: str) -> str | None:
        if (known := by_key.get(header_key(text))) or not field.choices or text.upper() in NO_VALUE:
            return known
        phrases = _phrases(tuple(meanings.items()))
        return phrases.leading(text) if field.synonyms else phrases.exact(text)

    return choose


@lru_cache(maxsize=4096)
def names_a_gas(word: str | None) -> bool:
    """Tell whether a commodity that is not known is plainly a gas, such as "Acid Gas" or "Nitrogen"."""
    parts = set(words_of(word or ""))
    return not parts.isdisjoint(GAS_WORDS) and parts.isdisjoint(NOT_GAS_WORDS)


def with_own_words(raw: RawTable, field: Field, header: str) -> tuple[RawTable, Texts | None]:
    """Put the user's meanings in place of their words. Also return the words, where there are any."""
    own = {
        word_key(each.word): each.value
        for named in (replace(field, name=field.words_of or field.name), field)
        for each in raw.options.words
        if field_named(each.field, [named])
    }
    position = raw.position(header)
    if not own or position is None or not field.takes_words:
        return raw, None
    column = raw.columns[position]
    texts = [None if cell is None or isinstance(cell, CellError) else to_text(cell) for cell in column.values]
    words = [text if text and word_key(text) in own else None for text in texts]
    if not any(words):
        return raw, None
    values = [
        (own[word_key(word)] or None) if word else cell
        for word, cell in zip(words, column.values, strict=True)
    ]
    changed = replace(raw, columns={**raw.columns, position: replace(column, values=values)})
    return changed, np.array(words, dtype=object)[column.codes]


def read_flags(raw: RawTable, field: Field, header: str) -> Texts:
    def flag(text: str) -> bool:
        try:
            return to_flag(field.synonyms.get(text.lower(), text))
        except InputError as fault:
            raise InputError(f"{fault} {_how_to_map(field, text, 'yes')}") from None

    return raw.mapped(header, flag)


def read_texts(raw: RawTable, field: Field, header: str) -> tuple[Texts, Texts | None]:
    """Return the values; and the words that are not known, if there are any."""
    choose = cache(choice_of(field))
    if not field.choices:
        return raw.mapped(header, lambda text: choose(text) or text) if field.synonyms else raw.texts(
            header
        ), None
    unknown = set()
    taken = {}

    def value(text: str) -> str | None:
        if choice := choose(text):
            taken[text] = choice
            return choice
        if text.upper() in NO_VALUE and not field.filled:
            return None
        if field.fallback is None:
            raise _not_known(raw, field, text)
        unknown.add(text)
        return field.fallback

    column = raw.mapped(header, value)
    _note_meanings(raw, field, taken)
    if not unknown:
        return column, None
    words = raw.mapped(header, lambda text: text if text in unknown else None)
    _report_unknown(raw, field, Counter(filter(None, words)))
    return column, words


def _how_to_map(field: Field, word: str, value: str = "VALUE") -> str:
    return f'To say what it means, add a row to the Words sheet, or give --map "{field.name}:{word}={value}".'


def _not_known(raw: RawTable, field: Field, text: str) -> InputError:
    fault = f"{not_a_choice('value', text, listed(field.choices))} {_how_to_map(field, text)}"
    if raw.row_word != "row" and not field.filled:
        fault += f" To skip the column, give --column {field.name}=."
    return InputError(fault)


def _note_meanings(raw: RawTable, field: Field, taken: dict[str, str]) -> None:
    """Name the words that were matched by their parts, so that the user can check them."""
    listed_words = set(map(header_key, _meanings(field)))
    pairs = [f"{text!r} as {value}" for text, value in taken.items() if header_key(text) not in listed_words]
    if pairs:
        notes.count_rows(raw.name, len(raw), f"read with the {field.name} {listing(pairs, 12)}")


def _report_unknown(raw: RawTable, field: Field, counts: Counter[str]) -> None:
    examples = listing((f"{text!r} ({rows:,})" for text, rows in counts.most_common()), 4)
    message = (
        f"{raw.name}: {counts.total():,} of the rows count as {field.name} {field.fallback!r} because their "
        f"word is not known: {examples}. {_how_to_map(field, counts.most_common(1)[0][0])} "
        f"The values are: {listing(listed(field.choices))}."
    )
    if counts.total() >= _MATERIAL_SHARE * len(raw):
        notes.warn(message, 1, recurs=True)
    else:
        notes.note(message, recurs=True)
