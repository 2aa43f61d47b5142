"""Know an agency's layout by its headers, and know a file that only just misses one."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from spillrisk.errors import InputError, listing
from spillrisk.hookspecs import Source
from spillrisk.registry import registry
from spillrisk.tables.raw import header_key

_MOST_MISSING = 2
_FEWEST_FOUND = 3
_SHARE_TO_BE_SURE, _COUNT_TO_BE_SURE = 0.6, 6


@dataclass(frozen=True)
class UnreadForm(Source):
    """A form that is known only so that it is not taken for a damaged copy of another, or for a plain log."""


def unread_form(name: str, description: str, signature: Sequence[str]) -> UnreadForm:
    return UnreadForm(name, description, "incidents", tuple(signature), (), lambda _: {})


class NearMiss(NamedTuple):
    source: Source
    missing: list[str]
    share: float
    """Of all the source's columns, the share that the file has."""
    is_sure: bool
    """Otherwise it may be a user's own extract of a few columns."""

    def fault(self, name: str) -> InputError:
        return InputError(
            f"{name} has the layout {self.source.name} ({self.source.description}), but lacks the column "
            f"{listing(self.missing)}. Restore the column or its header, or download the file again."
        )


@lru_cache(maxsize=8192)
def _letters(header: str) -> str:
    return header_key(header).replace(" ", "")


def _keys(headers: Sequence[object]) -> set[str]:
    return {_letters(header) for header in headers if isinstance(header, str) and header}


def _has(keys: Collection[str], names: str) -> bool:
    return any(
        any(key.startswith(_letters(name)) for key in keys) if name.endswith("*") else _letters(name) in keys
        for name in names.split("|")
    )


def recognise(headers: Sequence[object], table_name: str | None = None) -> Source | None:
    """Return the source whose signature the headers hold."""
    keys = _keys(headers)
    for source in _readers():
        if table_name in (None, source.table) and _fits(keys, source):
            return None if recognise_unread(headers) else source
    return None


def recognise_unread(headers: Sequence[object]) -> UnreadForm | None:
    keys = _keys(headers)
    forms = (source for source in registry().sources if isinstance(source, UnreadForm))
    return next((form for form in forms if _fits(keys, form)), None)


def _readers() -> list[Source]:
    return [source for source in registry().sources if not isinstance(source, UnreadForm)]


def _fits(keys: Collection[str], source: Source) -> bool:
    return all(_has(keys, names) for names in source.signature)


def near_miss(headers: Sequence[object]) -> NearMiss | None:
    """Return the layout that the headers come closest to, if they lack only a little of it."""
    keys = _keys(headers)
    misses = []
    for source in _readers():
        missing = [names.split("|")[0] for names in source.signature if not _has(keys, names)]
        if not missing:
            return None
        if len(missing) > _MOST_MISSING or len(missing) == len(source.signature) or "*" in "".join(missing):
            continue
        columns = {*source.signature, *source.columns}
        found = sum(_has(keys, names) for names in columns)
        is_sure = found >= max(_COUNT_TO_BE_SURE, _SHARE_TO_BE_SURE * len(columns))
        if is_sure or (len(missing) == 1 and len(source.signature) > _FEWEST_FOUND):
            misses.append(NearMiss(source, missing, found / len(columns), is_sure))
    return max(misses, key=lambda miss: (miss.is_sure, miss.share), default=None)
