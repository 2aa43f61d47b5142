"""Find the column that holds each field, and the unit that its header names."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from spillrisk import units
from spillrisk.errors import InputError, located
from spillrisk.tables.columns import Field
from spillrisk.tables.raw import header_key
from spillrisk.tables.values.phrases import words_of
from spillrisk.tables.values.vocabulary import BESIDE_UNIT_WORDS, UNIT_WORDS

UNIT_COLUMN = "unit"
"""`--column unit=HEADER` names the column that gives each row's unit."""
_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]\s*", re.DOTALL)
# In brackets, these make "Loss" or "Volume" another thing than a spill's size.
_ANOTHER_QUANTITY = re.compile(r"[$€£]|\b(usd|cad|eur|gbp|dollars?|recovered|remaining)\b", re.IGNORECASE)
_CHANGES_A_UNIT = re.compile(r"\b(1?0{3}s?|thousands?|millions?|k|m|mm|imp|imperial|uk)( of)?$")


class Match(NamedTuple):
    header: str
    unit: str | None
    """As written, so perhaps not a known unit."""


def stem(field: Field) -> str:
    """Return a field's name without its unit: `volume` for `volume_m3`."""
    return units.without_ending(field.name)


def field_named(name: str, fields: Sequence[Field]) -> Field | None:
    """Return the field that the FIELD of `--column FIELD=HEADER` means."""
    key = header_key(name)
    return next((field for field in fields if key in map(header_key, (field.name, stem(field)))), None)


def match_headers(
    headers: Sequence[object], fields: Sequence[Field], chosen: Mapping[str, str]
) -> dict[str, list[Match]]:
    """Return the headers that fit each field best. More than one is a doubt that the user must settle.

    `chosen` is the user's own word, from `--column`, for the files that have that header. An empty
    header there means that the field is not read.
    """
    return {name: ranks[0] for name, ranks in ranked_headers(headers, fields, chosen).items()}


def ranked_headers(
    headers: Sequence[object], fields: Sequence[Field], chosen: Mapping[str, str]
) -> dict[str, list[list[Match]]]:
    """Return all the headers that fit each field: by its very name, then with a unit, then by an alias."""
    texts = [str(header).strip() for header in headers if header_key(header)]
    by_key = {header_key(text): text for text in texts}
    ranked: dict[str, list[list[Match]]] = {}
    for name, wanted in chosen.items():
        if (field := field_named(name, fields)) and not wanted.strip():
            ranked[field.name] = []
        elif field and (header := by_key.get(header_key(wanted))):
            ranked[field.name] = [[Match(header, any_unit(header, field))]]
    spoken_for = {ranks[0][0].header for ranks in ranked.values() if ranks}
    own_names = {header_key(field.name) for field in fields}
    first_words = [(header_key(text).partition(" ")[0], text) for text in texts if text not in spoken_for]
    for field in fields:
        starts = {header_key(name).partition(" ")[0] for name in (field.name, *field.aliases)}
        others = own_names - {header_key(field.name)}
        near = [text for word, text in first_words if word in starts and header_key(text) not in others]
        if near and field.name not in ranked:
            ranked[field.name] = _ranks(near, field)
    return {name: ranks for name, ranks in ranked.items() if ranks}


def _ranks(headers: Sequence[str], field: Field) -> list[list[Match]]:
    ranks = [
        [Match(each, field.measured_in) for each in headers if header_key(each) == header_key(field.name)]
    ]
    for names in ((stem(field), field.name), field.aliases):
        keys = {header_key(name) for name in names}
        taken = {match.header for rank in ranks for match in rank}
        ranks.append(
            [match for each in headers if each not in taken and (match := _named(each, keys, field))]
        )
    return [rank for rank in ranks if rank]


def is_another_quantity(header: str) -> bool:
    bracketed = _BRACKETED.fullmatch(header)
    return bool(_ANOTHER_QUANTITY.search(bracketed[2]) if bracketed else re.search("[$€£%]", header))


def _named(header: str, keys: set[str], field: Field) -> Match | None:
    bracketed = _BRACKETED.fullmatch(header)
    if field.measured_in and is_another_quantity(header):
        return None
    if header_key(header) in keys or (bracketed and header_key(bracketed[1]) in keys):
        return Match(header, any_unit(header, field))
    for key in keys if field.measured_in else ():
        rest = header_key(header).removeprefix(f"{key} ")
        if rest != header_key(header) and (unit := _unit_in(rest.removeprefix("in "), header, field)):
            return Match(header, unit)
    return None


def any_unit(header: str, field: Field) -> str | None:
    """Return the unit in brackets, or among the words, of a header that is known to hold the field."""
    if bracketed := _BRACKETED.fullmatch(header):
        return bracketed[2].removeprefix("in ")
    if not field.measured_in:
        return None
    words = (
        words_of(header)
        if " " not in header_key(header) and not _is_unit(header, header)
        else header_key(header).split()
    )
    for start in range(len(words)):
        if ending := _unit_in(" ".join(words[start:]), header, field):
            # "Thousands of barrels" must not pass for barrels.
            change = _CHANGES_A_UNIT.search(" ".join(words[:start]))
            return f"{change[0]} {ending}" if change else ending
    # "Gallons lost" holds a unit, and "In service" does not.
    for at, word in enumerate(words):
        if len(word) > 2 and _is_unit(word, header) and units.converts(word, field.measured_in):
            change = _CHANGES_A_UNIT.search(" ".join(words[:at]))
            return f"{change[0]} {word}" if change else word
    return None


def _unit_in(words: str, header: str, field: Field) -> str | None:
    """Return the unit that a header's words are. They have lost any stroke: "m3 h" is m3/h."""
    for text in (words, words.replace(" ", "/")):
        # The last letter of "Volume C" is more likely a label than a temperature.
        if _is_unit(text, header) and (len(text) > 1 or units.converts(text, field.measured_in or text)):
            return text
    return None


def _is_unit(text: str, header: str) -> bool:
    with located(f"column {header!r}"):
        return units.find(text) is not None


def unit_column(
    headers: Sequence[object], field: Field, header: str, chosen: Mapping[str, str]
) -> str | None:
    """Return the header of a column that gives each row's unit for the field."""
    if not field.measured_in:
        return None
    keys = [f"{name} {word}" for name in (header_key(header), stem(field)) for word in ("unit", "units")]
    if field.gas_field or field.name == "length_km":
        own_word = [text for name, text in chosen.items() if header_key(name) == UNIT_COLUMN]
        usual = ["unit", "units", "uom", "unit of measure"]
        keys = [*own_word, *keys, *usual] if all(map(header_key, own_word)) else []
    present = {header_key(each): str(each) for each in headers}
    named = next((present[key] for key in map(header_key, keys) if key in present), None)
    if named or not keys or not field.gas_field:
        return named
    allowed = {*UNIT_WORDS, *BESIDE_UNIT_WORDS, *words_of(header)}
    by_parts = [
        text for text in unit_like_headers(headers) if text != header and {*words_of(text)} <= allowed
    ]
    # "Measure" alone may as well be what was done about the spill.
    return by_parts[0] if len(by_parts) == 1 and header_key(by_parts[0]) != "measure" else None


def unit_like_headers(headers: Sequence[object]) -> list[str]:
    return [text.strip() for text in headers if isinstance(text, str) and {*UNIT_WORDS} & {*words_of(text)}]


def told_apart(headers: Sequence[object]) -> Sequence[object]:
    """Spell out the sign of "Operator #" where it stands beside "Operator", since signs do not count."""
    numbered = [header for header in headers if isinstance(header, str) and header.rstrip().endswith("#")]
    plain = {header_key(header) for header in headers if header not in numbered} if numbered else set()
    return [
        f"{str(header).rstrip(' #')} number"
        if header in numbered and header_key(header) in plain - {""}
        else header
        for header in headers
    ]


def only(matches: Sequence[Match], field: Field, where: str) -> Match:
    if len(matches) > 1 and header_key(matches[0].header) == header_key(matches[1].header):
        raise InputError(
            f"{where}: two columns are headed {matches[0].header!r}. Rename or remove one. "
            "If tables stand side by side, put one under the other."
        )
    if len(matches) > 1:
        raise InputError(
            f"{where}: both {matches[0].header!r} and {matches[1].header!r} could be {field.name}. "
            f'Rename one, or give --column {stem(field)}="{matches[0].header}".'
        )
    return matches[0]
