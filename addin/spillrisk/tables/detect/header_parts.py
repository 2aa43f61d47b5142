"""Find the fields that no header names outright, from the parts of the headers and the cells below them."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache

from spillrisk import units
from spillrisk.errors import InputError
from spillrisk.tables.columns import Field
from spillrisk.tables.detect.headers import any_unit, field_named, is_another_quantity, stem, unit_column
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.raw import header_key
from spillrisk.tables.texts import choice_of
from spillrisk.tables.values import cells, numerals
from spillrisk.tables.values.dates import is_date
from spillrisk.tables.values.phrases import Phrases, words_of
from spillrisk.tables.values.vocabulary import NEUTRAL_IN_HEADERS, SAME_IN_HEADERS, VAGUE_IN_HEADERS

_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")
_LONGEST_HEADER = 80

Rows = Sequence[Sequence[object]]


def infer_columns(
    headers: Sequence[object],
    below: Rows,
    fields: Sequence[Field],
    taken: Collection[str],
    options: ReadOptions,
) -> dict[str, str]:
    """Return a header for each of these fields that has one clear fit among the headers not `taken`."""
    spare = {
        at: text
        for at, header in enumerate(headers)
        if isinstance(header, str)
        and (text := header.strip()) not in taken
        and 0 < len(text) < _LONGEST_HEADER
    }
    chosen = [field_named(name, fields) for name in options.columns]
    inferred: dict[str, str] = {}
    for field in fields:
        if field in chosen:
            continue
        names = (stem(field), *field.aliases, *field.hints)
        ranks = {
            # Of "Oil Spill Volume", which holds size classes, and "Oil BBLs Spilled", the second is wanted.
            at: (not _are_all_amounts(field, column_sample(below, at)), rank)
            for at, text in spare.items()
            if (rank := _rank(text, names, field.measured_in)) is not None
            and _could_hold(field, text, headers, column_sample(below, at), options)
        }
        best = [at for at, rank in ranks.items() if rank == min(ranks.values())]
        if len(best) == 1:
            inferred[field.name] = spare.pop(best[0])
    return inferred


@lru_cache(maxsize=256)
def _phrases(names: tuple[str, ...]) -> Phrases:
    return Phrases({name: str(names.index(name)) for name in names}, NEUTRAL_IN_HEADERS, SAME_IN_HEADERS)


@lru_cache(maxsize=65_536)
def _rank(header: str, names: tuple[str, ...], unit: str | None) -> int | None:
    """Return the position of the first name that has the header's parts."""
    if unit and is_another_quantity(header):
        return None
    found = (_phrases(names).exact(text) for text in _without_unit(header, unit))
    return next((int(rank) for rank in found if rank), None)


def _without_unit(header: str, unit: str | None) -> Iterator[str]:
    yield header
    yield _BRACKETS.sub("", header)
    words = words_of(header)
    for size in (2, 1) if unit else ():
        for start in range(len(words) - size + 1):
            if _is_unit(" ".join(words[start : start + size])):
                yield " ".join(words[:start] + words[start + size :])


def _is_unit(text: str) -> bool:
    try:
        return units.find(text) is not None
    except InputError:  # An ambiguous unit is refused when its column is read.
        return True


def column_sample(below: Rows, position: int) -> list[object]:
    """Return the cells that say something."""
    column = (row[position] for row in below if position < len(row))
    return [
        cell
        for cell in column
        if not cells.is_blank(cell) and str(cell).strip().upper() not in cells.NO_VALUE
    ]


def _could_hold(
    field: Field, header: str, headers: Sequence[object], sample: Sequence[object], options: ReadOptions
) -> bool:
    """A guess must not stop an import that would go through without it."""
    is_one_word = len(words_of(header)) == 1
    # "No." may only count the rows, and would make different incidents in two files look like one.
    if not looks_like(field, sample) or (field.name == "id" and is_one_word):
        return False
    if field.choices and not {*VAGUE_IN_HEADERS}.isdisjoint(words_of(header)):
        return any(choice_of(field)(str(cell)) for cell in sample)
    if not field.measured_in or field.unit_of:
        return True
    unit = any_unit(header, field)
    is_stated = units.converts(unit or options.unit, field.measured_in) or bool(
        unit_column(headers, field, header, options.columns)
    )
    if field.gas_field or field.filled:
        # The table is of little use without these, so a missing unit is asked for. But "Leaks" is a count.
        return not is_one_word or (is_stated and not header_key(header).endswith("s"))
    return is_stated


def looks_like(field: Field, sample: Sequence[object]) -> bool:
    """Tell whether most of these cells could be the field's."""
    if field.kind == "text":
        if field.choices and field.fallback is None:
            return all(choice_of(field)(str(cell)) for cell in sample)
        # "Oil Released" may hold a volume, and not the kind of oil.
        return not field.choices or sum(map(_is_amount, sample)) <= len(sample) / 2
    if field.kind == "flag":
        return all(cells.is_flag(field.synonyms.get(str(cell).lower(), cell)) for cell in sample)
    test = is_date if field.kind == "date" else _is_amount
    return sum(map(test, sample)) >= len(sample) / 2


def _are_all_amounts(field: Field, sample: Sequence[object]) -> bool:
    return field.kind == "number" and all(map(_is_amount, sample))


def _is_amount(cell: object) -> bool:
    if not isinstance(cell, str):
        return cells.is_number(cell)
    numeral, _ = cells.split_unit(cell.replace("+", ""))
    return "$" not in cell and "%" not in cell and numerals.readings(numeral) != (None, None)
