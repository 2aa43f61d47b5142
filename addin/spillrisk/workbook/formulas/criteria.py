"""COUNTIFS and its kin. The engine skips errors in them, and overlooks the rows below a sheet's last."""

import re
from collections.abc import Sequence
from typing import Any, cast

from spillrisk.addresses import Area
from spillrisk.errors import CellError
from spillrisk.workbook.formulas.evaluation import Evaluation
from spillrisk.workbook.formulas.values import NUMERAL, Grid, NotComputed, Scalar, shape

WITH_CRITERIA = ("AVERAGEIF", "AVERAGEIFS", "COUNTIF", "COUNTIFS", "MAXIFS", "MINIFS", "SUMIF", "SUMIFS")
_LIKE_A_DATE_OR_AMOUNT = re.compile(r"[<>]=?(?!>).*\d.*|(?:<>|=)?[-+$€£(\s]*\d[\d\s/.,:%)-]*")


def call_with_criteria(evaluation: Evaluation, name: str, given: Sequence[Any]) -> Scalar | Grid:
    engine, arguments = evaluation.engine, list(given)
    if name in ("SUMIF", "AVERAGEIF"):
        tested, criterion, *summed = arguments
        arguments = [_sized_like(tested, summed[0]) if summed else tested, tested, criterion]
    areas = [argument for argument in arguments if isinstance(argument, Area)]
    if len(areas) != len(arguments) - len(arguments) // 2 or len(set(map(shape, areas))) > 1:
        raise NotComputed(f"uses {name} with ranges of different sizes, or with values in their place")
    if any(_is_regional(argument) for argument in arguments if isinstance(argument, str)):
        raise NotComputed(f"uses {name} with a criterion that depends on regional settings")
    for area in areas:
        evaluation.cells.require(area)
    if name.startswith(("SUM", "AVERAGE")) and _has_error(evaluation, areas[0]):
        raise NotComputed(f"uses {name} on a range that holds an error")

    def in_rows(first: int, last: int) -> Any:
        cut = [
            a._replace(top=a.top + first, bottom=a.top + last) if isinstance(a, Area) else a
            for a in arguments
        ]
        for area in cut:
            if isinstance(area, Area):
                engine.reach(area)
        return engine.call(name.removesuffix("S") + "S", cut)

    # Below the used rows all are alike, so one empty row stands for the rest.
    empty = max(0, *(evaluation.cells.used(area.sheet).bottom + 1 - area.top for area in areas))
    result = in_rows(0, min(empty, areas[0].height - 1))
    if name.startswith("COUNT") and (rest := areas[0].height - 1 - empty) > 0:
        result += rest * in_rows(empty, empty)
    return cast(Scalar, result)


def _sized_like(tested: Any, summed: Any) -> Any:
    """SUMIF takes only the corner of its last range."""
    if isinstance(tested, Area) and isinstance(summed, Area):
        return summed._replace(bottom=summed.top + tested.height - 1, right=summed.left + tested.width - 1)
    return summed


def _is_regional(criterion: str) -> bool:
    return bool(_LIKE_A_DATE_OR_AMOUNT.fullmatch(criterion)) and not NUMERAL.fullmatch(
        criterion.lstrip("<>=")
    )


def _has_error(evaluation: Evaluation, area: Area) -> bool:
    derived = evaluation.cells.derived
    if (area, "error") not in derived:
        derived[area, "error"] = isinstance(evaluation.engine.call("SUM", [area]), CellError)
    return bool(derived[area, "error"])
