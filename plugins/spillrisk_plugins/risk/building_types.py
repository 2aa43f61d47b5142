"""Who is in each type of building, and which type a word or an OpenStreetMap tag means."""

from collections import Counter

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.addresses import row_name
from spillrisk.errors import InputError, listing, not_a_choice
from spillrisk.tables.columns import Field
from spillrisk.tables.raw import header_key
from spillrisk_plugins.geometry.building_tags import BUSY_PLACE, NO_TYPE, TYPE_OF_TAG, UNOCCUPIED
from spillrisk_plugins.geometry.places import Where
from spillrisk_plugins.risk.individual import EXPOSURES

PERIODS = ["weekday", "weekend", "evening", "night"]
_WHEN = ("by day, Monday to Friday", "by day at the weekend", "in the evening", "at night")
USE_FIELDS = (
    Field("people", "number", "How many, when it is full.", aliases=("occupants", "population"), minimum=0),
    Field("exposure", "text", choices=EXPOSURES, synonyms={"indoors": "indoor", "outdoors": "outdoor"}),
    *(
        Field(period, "number", f"The share of the people who are there {when}.", minimum=0, maximum=1)
        for period, when in zip(PERIODS, _WHEN, strict=True)
    ),
    Field("identified_site", "flag", "As in 49 CFR 192.903. Blank means yes from 20 people to a building."),
)
TYPE_FIELDS = (
    Field("type", "text", "The name that Receptors uses.", filled=True, takes_words=False),
    *USE_FIELDS,
    Field(
        "basis", "text", "Where the figures come from. Replace an assumption with what you know.", width=24
    ),
)
WORD_COLUMNS = ["type", "building", "amenity"]
BUILDING_TYPES = pd.DataFrame(
    [
        ("house", 2.9, "indoor", 0.0, 0.0, 0.0, 1.0, None),
        ("meeting hall", 100.0, "indoor", 1.0, 1.0, 0.0, 0.0, None),
        ("school", 400.0, "indoor", 1.0, 0.0, 0.0, 0.0, None),
        ("playground", 20.0, "outdoor", 1.0, 1.0, 0.0, 0.0, None),
    ],
    columns=["type", *(field.name for field in USE_FIELDS)],
)
"""Lam (2015), Table 4.1. The paper gives the hours; which periods they fall in is our choice."""
_ASSUMED_TYPES = pd.DataFrame(
    [
        ("row of houses", 9.0, "indoor", 0.3, 0.5, 0.8, 1.0, None),
        ("block of flats", 24.0, "indoor", 0.3, 0.5, 0.8, 1.0, None),
        ("hotel", 80.0, "indoor", 0.2, 0.3, 0.7, 1.0, None),
        ("care home", 60.0, "indoor", 1.0, 1.0, 1.0, 0.8, True),
        ("hospital", 500.0, "indoor", 1.0, 0.7, 0.6, 0.5, True),
        ("prison", 300.0, "indoor", 1.0, 1.0, 1.0, 0.9, True),
        ("kindergarten", 60.0, "indoor", 1.0, 0.0, 0.0, 0.0, True),
        ("office", 40.0, "indoor", 1.0, 0.05, 0.05, 0.0, None),
        ("shop", 15.0, "indoor", 1.0, 1.0, 0.3, 0.0, None),
        ("supermarket", 150.0, "indoor", 0.7, 1.0, 0.5, 0.0, None),
        ("restaurant", 40.0, "indoor", 0.4, 0.6, 1.0, 0.0, None),
        ("factory", 30.0, "indoor", 1.0, 0.2, 0.3, 0.1, None),
        ("warehouse", 5.0, "indoor", 1.0, 0.2, 0.2, 0.0, None),
        ("station", 30.0, "indoor", 1.0, 0.5, 0.5, 0.1, None),
        ("place of worship", 100.0, "indoor", 0.05, 1.0, 0.1, 0.0, None),
        ("sports hall", 60.0, "indoor", 0.5, 1.0, 1.0, 0.0, None),
        ("stadium", 1000.0, "outdoor", 0.02, 1.0, 0.05, 0.0, None),
        ("market", 100.0, "outdoor", 0.3, 1.0, 0.0, 0.0, None),
        ("garage", 0.0, "indoor", 1.0, 1.0, 1.0, 1.0, None),
        (UNOCCUPIED, 0.0, "indoor", 1.0, 1.0, 1.0, 1.0, None),
    ],
    columns=BUILDING_TYPES.columns,
)
"""Round figures for one building, from no survey."""
ASSUMPTION = "assumption"
ALL_TYPES = pd.concat(
    [BUILDING_TYPES.assign(basis="Lam (2015), Table 4.1"), _ASSUMED_TYPES.assign(basis=ASSUMPTION)],
    ignore_index=True,
)


def complete_types(types: pd.DataFrame) -> pd.DataFrame:
    """Return the user's types, followed by the built-in ones that they lack."""
    lacking = ALL_TYPES[~ALL_TYPES["type"].isin(types["type"].str.lower())]
    return pd.concat([types, lacking], ignore_index=True) if len(lacking) else types


def with_types(
    table: pd.DataFrame, types: pd.DataFrame, usual: str | None = None, where: Where = row_name
) -> pd.DataFrame:
    """Return the receptors with the building type that each one's words mean, or else the `usual` one.

    A known `type` comes first. Of `building` and `amenity`, the one that holds more people counts.

    >>> from spillrisk.tables.typed import read_frame
    >>> from spillrisk_plugins.risk.receptors import RECEPTOR_FIELDS
    >>> tags = pd.DataFrame({"building": ["apartments", "yes"], "amenity": ["cafe", "school"]})
    >>> with_types(read_frame(tags, RECEPTOR_FIELDS, "receptors"), ALL_TYPES)["type"].tolist()
    ['restaurant', 'school']
    """
    vocabulary, rows = _Vocabulary(types), np.flatnonzero(_needs_type(table))
    words = table.reindex(columns=WORD_COLUMNS).iloc[rows]
    codes = words.groupby(WORD_COLUMNS, dropna=False, sort=False).ngroup().to_numpy()
    _, firsts, counts = np.unique(codes, return_index=True, return_counts=True)
    found: list[str | None] = []
    unknown: Counter[str] = Counter()
    untyped = wordless = 0
    for (row, *own), count in zip(words.iloc[firsts].fillna("").itertuples(), counts, strict=True):
        kind, strange = vocabulary.type_of(*own)
        if kind is None and usual is None and any(own):
            raise _no_type(own, strange, row, types, where)
        unknown.update(dict.fromkeys(strange, int(count)))
        untyped += count if kind is None and any(own) and not strange else 0
        wordless += 0 if any(own) else count
        found.append(kind)
    kinds = table["type"].to_numpy(dtype=object, copy=True)
    kinds[rows] = np.array(found, dtype=object)[codes]
    _report(unknown, untyped, usual, set(filter(None, found)), types)
    if usual is not None:
        _report_usual(table.iloc[rows[pd.isna(kinds[rows])]], wordless, len(table), usual, where)
    typed = pd.Series(kinds, index=table.index, dtype="str")
    return table.assign(type=typed if usual is None else typed.fillna(usual))


def _needs_type(table: pd.DataFrame) -> pd.Series:
    no_times = table[PERIODS].isna().any(axis=1) & table["presence"].isna()
    return no_times | table[["people", "exposure"]].isna().any(axis=1)


class _Vocabulary:
    def __init__(self, types: pd.DataFrame) -> None:
        every = complete_types(types)
        self._people = dict(zip(every["type"], every["people"].fillna(0), strict=True))
        self._exact: dict[str, str] = {name.lower(): name for name in every["type"]}
        self._types = {header_key(tag): self._exact[kind] for tag, kind in TYPE_OF_TAG.items()}
        self._types |= {header_key(name): name for name in every["type"][::-1]}

    def type_of(self, kind: str, building: str, amenity: str) -> tuple[str | None, list[str]]:
        """Return the type, if the words tell it, and the words that are not known."""
        if found := self._meaning(kind):
            return found, []
        of_building, of_amenity = self._meaning(building), self._meaning(amenity)
        if building and not of_building and of_amenity and not self._people[of_amenity]:
            of_amenity = None  # A cash machine in a building says nothing of who else is there.
        known = [each for each in (of_building, of_amenity) if each]
        strange = [
            word
            for word in (kind, building, amenity)
            if header_key(word) not in NO_TYPE and not self._meaning(word)
        ]
        return max(known, key=self._people.__getitem__, default=None), strange

    def _meaning(self, word: str) -> str | None:
        if found := self._exact.get(word.lower()):
            return found
        if "=" in word:
            # As in "shop=bakery", where the key may be all that is known.
            known = filter(None, (self._types.get(header_key(each)) for each in word.split("=")))
            return max(known, key=self._people.__getitem__, default=None)
        meanings = [self._types.get(header_key(each), "") for each in word.split(";")]
        return max(meanings, key=self._people.__getitem__) if all(meanings) else None


def _no_type(words: list[str], strange: list[str], row: int, types: pd.DataFrame, where: Where) -> InputError:
    word = strange[0] if strange else next(filter(None, words))
    cell = where("receptors", row, WORD_COLUMNS[words.index(word)])
    usual = "set receptor_type for all such rows, as with --set receptor_type=house"
    if not strange:
        return InputError(
            f"{cell}: {word!r} does not say what kind of building it is. Give a type, or {usual}."
        )
    return InputError(f"{not_a_choice(cell, word, types['type'])} Or say what it means on Words, or {usual}.")


def _report_usual(taking: pd.DataFrame, wordless: int, in_all: int, usual: str, where: Where) -> None:
    """A school that is taken for a house makes the risk many times too low."""
    taking = taking[taking["people"].isna()]
    names = taking["name"].dropna()
    if len(busy := names[names.str.contains(BUSY_PLACE, case=False)]) and usual.lower() == "house":
        shown = listing(map(repr, busy.unique()), 4)
        notes.warn(
            f"These receptors count as houses, but their names suggest more people: {shown}. Give each its "
            f"type, starting at {where('receptors', busy.index[0], 'type')}.",
            rank=3,
        )
    if wordless == in_all == len(taking) > 0:
        notes.warn(
            f"No receptor has a type, so each is taken to be a {usual}. Give any school, hospital or block "
            'of flats its type. If a column of your file tells the type, give --column type="HEADER".',
            rank=2,
        )
    elif wordless and len(taking):
        notes.note(f"Receptors with no type and no tag ({wordless:,} in all) take receptor_type, {usual}.")


def _report(
    unknown: Counter[str], untyped: int, usual: str | None, used: set[str], types: pd.DataFrame
) -> None:
    if unknown:
        words = listing((f"{word!r} ({count:,})" for word, count in unknown.most_common()), 40)
        taken = (
            f"take receptor_type, {usual}, unless another tag tells their type"
            if usual
            else "go by another tag"
        )
        notes.warn(
            f"Receptors with these unknown words {taken}: {words}. Say what a word means on Words, or with "
            f'--map "type:{unknown.most_common()[0][0]}=TYPE".',
            rank=3,
        )
    if untyped:
        notes.note(
            f"Buildings that are tagged with no type ({untyped:,} in all) take receptor_type, {usual}."
        )
    if unlisted := sorted(used - set(types["type"]) - {usual}):
        people = ALL_TYPES.set_index("type")["people"]
        notes.warn(
            "These types are not in the table of building types, so they hold the people that spillrisk "
            f"assumes: {listing(f'{kind} ({people[kind]:g})' for kind in unlisted)}.",
            rank=2,
        )
