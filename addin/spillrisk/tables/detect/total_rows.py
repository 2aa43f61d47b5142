"""Rows under a header that are not data: totals, notes, and the header again."""

import math
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import compress

import numpy as np

from spillrisk.arrays import Array
from spillrisk.tables.raw import RawTable, header_key
from spillrisk.tables.values import cells, numerals

_TOTAL = re.compile(
    r"\W*+(\d{4} )?((grand |sub[- ]?)?totals?|sum|summe|gesamt|totaal|totale|average|mean)"
    r"( \d{4}| \(.*\)| (of |for )?all\b.*)?\W*",
    re.IGNORECASE,
)
# These may as well be names or remarks, so the rest of the row must bear them out.
_PERHAPS_SUM = re.compile(r".{1,40} (sub[- ]?)?totals?:?|all( \w+)?", re.IGNORECASE)
_PERHAPS_SUMMARY = re.compile(
    r"((grand |sub[- ]?)?totals?|sum|average|mean|median|count|max(imum)?|min(imum)?)( \S+){0,3}:?",
    re.IGNORECASE,
)
_ANY_LABEL = re.compile(r"tota|sum|gesamt|average|mean|median|count|max|min|all")
_NOTE = re.compile(
    r"\s*([*#†©]|(notes?|sources?|data as of|generated|exported|printed|created|end of|totals?|page)\b"
    r"|\(?\d[\d,]* (rows?|records?)\b)",
    re.IGNORECASE,
)
_TOTALS_ROW = "a totals row"
_ROWS_FOR_A_SUM = 2


class _Sums:
    """Running totals of the columns, with a decimal point and with a comma."""

    def __init__(self, raw: RawTable) -> None:
        self._raw = raw
        self._running: dict[int, Array] = {}

    def adds_up(self, position: int, start: int, at: int, skipping: Collection[int] = ()) -> bool:
        """Tell whether a cell is the sum of those from `start` down to it."""
        totals = [total for total in _numbers(self._raw.columns[position][at]) if total]
        if not totals:
            return False
        running = self._down(position)
        skipped = np.array([each for each in skipping if start <= each < at], dtype=int)
        *sums, count = running[at] - running[start] - (running[skipped + 1] - running[skipped]).sum(axis=0)
        return count >= _ROWS_FOR_A_SUM and any(
            math.isclose(total, each, rel_tol=1e-3) for total in totals for each in sums
        )

    def _down(self, position: int) -> Array:
        if position not in self._running:
            column = self._raw.columns[position]
            terms = [(each[0], each[-1], 1) if each else (0, 0, 0) for each in map(_numbers, column.values)]
            self._running[position] = np.vstack([np.zeros(3), np.array(terms)[column.codes].cumsum(axis=0)])
        return self._running[position]


def drop_total_rows(
    raw: RawTable, names: Collection[int], needed: Collection[int], worded: Collection[int] = ()
) -> tuple[RawTable, Counter[str]]:
    """Return the table without such rows, and how many went for each reason.

    `names` are the columns in which "Total" may be somebody's name; `needed` are those that data rows fill;
    `worded` are those with words of their own, such as "all".
    """
    reasons: dict[int, str] = {}
    sums = _Sums(raw)
    for position, column in raw.columns.items():
        header = str(raw.headers[position]).strip()
        if header not in column.texts and not _ANY_LABEL.search("\n".join(column.texts).lower()):
            continue
        loose = () if position in worded else (_PERHAPS_SUM, _PERHAPS_SUMMARY)
        labels = [
            code
            for code, cell in enumerate(column.values)
            if isinstance(cell, str)
            and (cell == header or any(pattern.fullmatch(cell) for pattern in (_TOTAL, *loose)))
        ]
        start = 0
        for at in np.flatnonzero(np.isin(column.codes, labels)).tolist() if labels else ():
            label = str(column[at])
            if label == header and _is_header(raw, at):
                reasons[at] = "the header again"
            elif is_total_label(label):
                if (
                    position not in names
                    or _lacks(raw, at, needed)
                    or _is_sum(raw, sums, at, position, start)
                ):
                    reasons[at] = _TOTALS_ROW
            elif label != header and (
                ((position in needed or _lacks(raw, at, needed)) and _only_numbers(raw, at, but=position))
                or (_PERHAPS_SUM.fullmatch(label) and _is_sum(raw, sums, at, position, start))
            ):
                reasons[at] = _TOTALS_ROW
            start = at + 1
    _drop_bare_sums(raw, sums, reasons, needed, last=_drop_footnotes(raw, reasons))
    return without(raw, reasons), Counter(reasons.values())


def is_total_label(cell: object) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(cell))


def without(raw: RawTable, positions: Collection[int]) -> RawTable:
    if not positions:
        return raw
    keep = np.full(len(raw), True)
    keep[list(positions)] = False
    columns = {position: column.where(keep) for position, column in raw.columns.items()}
    return replace(raw, columns=columns, rows=list(compress(raw.rows, keep)))


def _filled(raw: RawTable, at: int) -> dict[int, object]:
    return {
        position: column[at] for position, column in raw.columns.items() if not cells.is_blank(column[at])
    }


def _is_header(raw: RawTable, at: int) -> bool:
    return all(
        header_key(cell) == header_key(raw.headers[position]) for position, cell in _filled(raw, at).items()
    )


def _lacks(raw: RawTable, at: int, needed: Collection[int]) -> bool:
    return any(cells.is_blank(raw.columns[position][at]) for position in needed)


def _only_numbers(raw: RawTable, at: int, but: int | None = None) -> bool:
    return all(_numbers(cell) for position, cell in _filled(raw, at).items() if position != but)


def _is_sum(raw: RawTable, sums: _Sums, at: int, label: int, start: int) -> bool:
    """Tell "Total" from a company of that name: each other cell is a sum, or repeats the one above."""
    others = _filled(raw, at).keys() - {label}
    new = {each for each in others if raw.columns[each][at] != raw.columns[each][at - 1]}
    if not all(_numbers(raw.columns[each][at]) for each in new):
        return False
    starts = {start, 0} if at == len(raw) - 1 else {start}
    added = {position for position in others if any(sums.adds_up(position, each, at) for each in starts)}
    return bool(added) and new <= added


def _drop_footnotes(raw: RawTable, reasons: dict[int, str]) -> int:
    """Mark the lone texts that end the table. Return the position of the last row before them."""
    start = len(raw)
    while start and (start - 1 in reasons or _lone_text(raw, start - 1)):
        start -= 1
    apart = False
    last = start - 1
    for at in range(start, len(raw)):
        text = _lone_text(raw, at)
        after_gap = at > 0 and raw.sheet is not None and raw.rows[at] > raw.rows[at - 1] + 1
        apart = apart or at in reasons or bool(_NOTE.match(text)) or (after_gap and " " in text)
        if apart or len(re.findall(r"[^\W\d]{2,}", text)) > 3:
            reasons.setdefault(at, "a note under the table")
        else:
            last = at
    return last


def _lone_text(raw: RawTable, at: int) -> str:
    filled = list(_filled(raw, at).values())
    lone = len(filled) == 1 and len(raw.columns) > 1 and isinstance(filled[0], str)
    return str(filled[0]) if lone and not _numbers(filled[0]) else ""


def _drop_bare_sums(
    raw: RawTable, sums: _Sums, reasons: dict[int, str], needed: Collection[int], last: int
) -> None:
    """Mark the totals and subtotals that have no label."""
    lacking = np.full(len(raw), False)
    for position in needed:
        lacking |= raw.columns[position].holds({None})
    marked = np.full(len(raw), False)
    marked[list(reasons)] = True
    start = 0
    for at in np.flatnonzero(lacking | marked).tolist():
        if not marked[at] and _only_numbers(raw, at):
            added = [
                sums.adds_up(position, start, at) or (at == last and sums.adds_up(position, 0, at, reasons))
                for position in _filled(raw, at)
            ]
            if any(added) and (at == last or all(added)):
                reasons[at] = _TOTALS_ROW
        if at in reasons:
            start = at + 1


def _numbers(cell: object) -> list[float]:
    """Return what a cell may be, with a decimal point and with a comma."""
    if isinstance(cell, str):
        return [number for number in numerals.readings(cell) if number is not None]
    return [cell] if isinstance(cell, float) else _numbers(str(cell)) if isinstance(cell, int) else []
