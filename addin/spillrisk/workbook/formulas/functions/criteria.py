"""COUNTIFS and its kin. Only the filled cells are read, and the blank ones are counted."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from spillrisk.addresses import Area
from spillrisk.errors import CellError
from spillrisk.workbook.formulas.cells import Cells
from spillrisk.workbook.formulas.evaluation import Evaluation
from spillrisk.workbook.formulas.functions.aggregates import aggregate
from spillrisk.workbook.formulas.functions.index import Index, index_of
from spillrisk.workbook.formulas.values import NUMERAL, Grid, NotComputed, Scalar, number, shape

WITH_CRITERIA = ("AVERAGEIF", "AVERAGEIFS", "COUNTIF", "COUNTIFS", "MAXIFS", "MINIFS", "SUMIF", "SUMIFS")
_CRITERION = re.compile(r"(<=|>=|<>|<|>|=|)(.*)", re.DOTALL)
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_LIKE_A_DATE_OR_AMOUNT = re.compile(rf"(?=.*\d)(?:[-+$€£¥(\s\d/.,:%)e]|[ap]m?|{_MONTH})+", re.IGNORECASE)


class _Matches(NamedTuple):
    positions: frozenset[int]
    all_but: bool = False
    """The criterion holds everywhere but at these positions, so for blank cells too."""


def call_with_criteria(evaluation: Evaluation, name: str, given: Sequence[Any]) -> Scalar | Grid:
    cells, arguments = evaluation.cells, list(given)
    if name in ("SUMIF", "AVERAGEIF"):
        tested, criterion, *summed = arguments
        arguments = [_sized_like(tested, summed[0]) if summed else tested, tested, criterion]
    areas = [argument for argument in arguments if isinstance(argument, Area)]
    if len(areas) != len(arguments) - len(arguments) // 2 or len(set(map(shape, areas))) > 1:
        raise NotComputed(f"uses {name} with ranges of different sizes, or with values in their place")
    for area in areas:
        cells.require(area)
    tests = arguments[len(arguments) % 2 :]
    matches = [_matches_in(cells, *test) for test in zip(tests[::2], tests[1::2], strict=True)]
    excluded = frozenset[int]().union(*(each.positions for each in matches if each.all_but))
    required = sorted((each.positions for each in matches if not each.all_but), key=len)
    chosen = required[0].intersection(*required[1:]) - excluded if required else None
    if name.startswith("COUNT"):
        return float(areas[0].height * areas[0].width - len(excluded) if chosen is None else len(chosen))
    values = index_of(cells, areas[0]).cells
    positions = sorted(values.keys() - excluded if chosen is None else values.keys() & chosen)
    return aggregate(cells, name.partition("IF")[0], [[[values[at] for at in positions]]])


def _sized_like(tested: Any, summed: Any) -> Any:
    """SUMIF takes only the corner of its last range."""
    if isinstance(tested, Area) and isinstance(summed, Area):
        return summed._replace(bottom=summed.top + tested.height - 1, right=summed.left + tested.width - 1)
    return summed


def _matches_in(cells: Cells, area: Area, criterion: Scalar) -> _Matches:
    key = ("criterion", area, type(criterion), criterion)
    return cells.once(key, lambda: _matches(cells, area, criterion))


def _matches(cells: Cells, area: Area, criterion: Scalar) -> _Matches:
    index = index_of(cells, area)
    sign, wanted = _read(criterion)
    if wanted == "":
        # "" finds blanks and empty texts, "=" only blanks, and "<>" all else.
        empty_texts = index.texts.get("", ()) if not sign else ()
        return _Matches(frozenset(index.cells).difference(empty_texts), all_but=sign != "<>")
    if sign in ("", "=", "<>"):
        found = index.equal_to(wanted, wildcards=True)
        if not isinstance(wanted, str):
            spelled = cells.once(("spelled", area), lambda: _spelled_out(index)).get(
                (type(wanted), wanted), []
            )
            if spelled and (sign == "<>" or isinstance(wanted, bool)):
                raise NotComputed("tests a range that holds the same value as text")
            found = found + spelled
        return _Matches(frozenset(found), all_but=sign == "<>")
    if not isinstance(wanted, float):
        raise NotComputed("tests the order of something other than numbers")
    start, stop = index.span(wanted)
    part = {"<": slice(start), "<=": slice(stop), ">": slice(stop, None), ">=": slice(start, None)}[sign]
    return _Matches(frozenset(index.numbers[1][part]))


def _read(criterion: Scalar) -> tuple[str, float | str | bool]:
    """Return a criterion's sign, and what it compares with. A blank cell stands for 0."""
    if isinstance(criterion, CellError) or (
        isinstance(criterion, str) and criterion.lstrip("<>=")[:1] == "#"
    ):
        raise NotComputed("has an error value as a criterion")
    if not isinstance(criterion, str):
        return "=", 0.0 if criterion is None else criterion
    sign, rest = next(_CRITERION.finditer(criterion)).groups()
    if not rest and sign not in ("", "=", "<>"):
        raise NotComputed("has a criterion that compares with nothing")
    return sign, _typed(rest)


def _typed(text: str) -> float | str | bool:
    if NUMERAL.fullmatch(text):
        return number(text)
    if _LIKE_A_DATE_OR_AMOUNT.fullmatch(text) and not re.fullmatch(r"[A-Za-z]-?\d+", text):
        raise NotComputed("tests a date or an amount written as text, which depends on regional settings")
    return {"true": True, "false": False}.get(text.lower(), text)


def _spelled_out(index: Index) -> dict[tuple[type, object], list[int]]:
    """To a test for equality, the text "5" is the number 5."""
    found: dict[tuple[type, object], list[int]] = {}
    for text, positions in index.texts.items():
        if not isinstance(value := _typed(text), str):
            found.setdefault((type(value), value), []).extend(positions)
    return found
