"""Match a phrase by its parts, whatever their order, spacing and spelling."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from functools import lru_cache

from spillrisk.tables.values.vocabulary import LINKS, SPELLINGS

_CASE_CHANGE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_CLAUSE_END = re.compile(r"\s[-–—]\s*|[-–—]\s|[,;:/()\[\]]")
_LONGEST_PHRASE = 250
_LONGEST_RUN = 40

Parts = frozenset[str]


@lru_cache(maxsize=8192)
def words_of(text: str) -> tuple[str, ...]:
    """Split at spaces, at signs and where the case changes.

    >>> words_of("GrossLoss (m³)")
    ('gross', 'loss', 'm3')
    """
    spaced = _CASE_CHANGE.sub(" ", unicodedata.normalize("NFKC", text).replace("#", " number "))
    return tuple(re.findall(r"[^\W_]+", spaced.casefold()))


def _singular(word: str) -> str:
    return word[:-1] if len(word) > 3 and word.endswith("s") and not word.endswith("ss") else word


class Phrases:
    """Known phrases and what each means. The first of two with the same parts counts.

    `neutral` words do not change a meaning. `same` gives the word that others stand for.

    >>> known = Phrases({"pipeline": "line", "date of loss": "date"}, neutral=["main"])
    >>> known.exact("Main Pipe Line"), known.exact("LOSSDATE"), known.exact("Loss")
    ('line', 'date', None)
    """

    def __init__(
        self, meanings: Mapping[str, str], neutral: Collection[str] = (), same: Mapping[str, str] = {}
    ) -> None:
        self._same = {**SPELLINGS, **same}
        self._neutral = {*LINKS, *map(_singular, neutral)}
        own = {word for phrase in meanings for word in words_of(phrase)}
        self._lexicon = own | {*map(_singular, own), *self._neutral, *neutral, *self._same}
        self._by_parts: dict[Parts, str] = {}
        self._by_letters: dict[str, str] = {}
        for phrase, meaning in meanings.items():
            self._by_parts.setdefault(self.parts(phrase), meaning)
            self._by_letters.setdefault("".join(words_of(phrase)), meaning)
        self._by_parts.pop(frozenset(), None)

    def parts(self, text: str) -> Parts:
        words = (word for run in words_of(text) for word in self._split_run(run) or (run,))
        plain = (self._same.get(word) or self._same.get(_singular(word), _singular(word)) for word in words)
        return frozenset(part for word in plain for part in word.split()) - self._neutral

    def _split_run(self, run: str) -> tuple[str, ...]:
        """Split "dateofloss" into known words, or return none."""
        if run in self._lexicon or _singular(run) in self._lexicon:
            return (run,)
        for end in range(len(run) - 2 if len(run) <= _LONGEST_RUN else 0, 1, -1):
            if run[:end] in self._lexicon and (rest := self._split_run(run[end:])):
                return (run[:end], *rest)
        return ()

    def exact(self, text: str) -> str | None:
        """Return the meaning of the phrase that has the same parts."""
        if len(text) > _LONGEST_PHRASE:
            return None
        return self._by_letters.get("".join(words_of(text))) or self._by_parts.get(self.parts(text))

    def leading(self, text: str) -> str | None:
        """Also know a phrase that a remark follows, as in "Corrosion - Rust", unless the two disagree."""
        if len(text) > _LONGEST_PHRASE:
            return None
        clauses = [clause for clause in _CLAUSE_END.split(text) if clause.strip()]
        for count in range(len(clauses), 0, -1):
            if meaning := self.exact(" ".join(clauses[:count])):
                agree = all(self.exact(clause) in (None, meaning) for clause in clauses[count:])
                return meaning if agree else None
        return None
