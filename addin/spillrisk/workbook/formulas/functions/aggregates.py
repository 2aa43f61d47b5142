"""Functions of all the numbers in some ranges. Only the filled cells are read."""

import math
from collections.abc import Callable
from itertools import chain, pairwise
from typing import Any

import numpy as np

from spillrisk.addresses import Area
from spillrisk.errors import CellError
from spillrisk.workbook.formulas.cells import Cells
from spillrisk.workbook.formulas.functions.domains import unknown
from spillrisk.workbook.formulas.values import (
    DIV0,
    NUM,
    VALUE,
    Block,
    Failed,
    Grid,
    Scalar,
    Value,
    same_number,
    shape,
)

Sample = list[float]


class Unknown(Exception):
    """What Excel gives for these arguments is not known."""


def filled(cells: Cells, block: Block) -> list[Any]:
    if isinstance(block, Area):
        return cells.filled_values(block)
    return [cell for row in block for cell in row if cell is not None]


def sample(cells: Cells, given: Value, kinds: tuple[type, ...] = (float,)) -> Sample:
    """Return the numbers of a range or array, whose text and flags do not count; or one number."""
    if not isinstance(given, Area | list):
        if type(given) not in (*kinds, CellError):
            raise Unknown  # Each function has its own rule for text or a flag that is given directly.
        given = [[given]]
    found = filled(cells, given)
    numbers = [cell for cell in found if type(cell) in kinds]
    if len(numbers) < len(found) and (errors := [cell for cell in found if isinstance(cell, CellError)]):
        raise Failed(errors[0])
    return numbers


def _need(holds: object) -> None:
    if not holds:
        raise Unknown


def _at_least(count: int, numbers: Sample, error: CellError = DIV0) -> Any:
    if len(numbers) < count:
        raise Failed(error)
    return np.array(numbers)


def _sum(numbers: Sample) -> float:
    *earlier, last = numbers or [0.0]
    total = 0.0
    for number in earlier:  # From Python 3.12 `sum` corrects for rounding, and Excel does not.
        total += number
    return 0.0 if same_number(total, -last) else total + last


def _deviations(numbers: Sample, least: int) -> Any:
    values = _at_least(least, numbers)
    return values - values.mean() if np.ptp(values) else values * 0


def _variance(lost: int, power: float) -> Callable[[Sample], Any]:
    return lambda numbers: ((_deviations(numbers, 1 + lost) ** 2).sum() / (len(numbers) - lost)) ** power


def _standardised(numbers: Sample, least: int) -> Any:
    _need(len(numbers) >= least and np.ptp(numbers))
    return _deviations(numbers, least) / _variance(1, 0.5)(numbers)


def _skew(numbers: Sample) -> Any:
    n = len(numbers)
    return (_standardised(numbers, 3) ** 3).sum() * n / ((n - 1) * (n - 2))


def _kurtosis(numbers: Sample) -> Any:
    n, fourth = len(numbers), (_standardised(numbers, 4) ** 4).sum()
    return (fourth * n * (n + 1) / (n - 1) - 3 * (n - 1) ** 2) / ((n - 2) * (n - 3))


def _positive(numbers: Sample) -> Any:
    _need(numbers and min(numbers) > 0)
    return np.array(numbers)


def _some(numbers: Sample) -> Sample:
    _need(numbers)
    return numbers


OF_NUMBERS: dict[str, Callable[[Sample], Any]] = {
    "AVEDEV": lambda numbers: abs(_deviations(_some(numbers), 1)).mean(),
    "AVERAGE": lambda numbers: _sum(numbers) / len(numbers) if numbers else DIV0,
    "DEVSQ": lambda numbers: (_deviations(_some(numbers), 1) ** 2).sum(),
    "GEOMEAN": lambda numbers: np.exp(np.log(_positive(numbers)).mean()),
    "HARMEAN": lambda numbers: 1 / (1 / _positive(numbers)).mean(),
    "KURT": _kurtosis,
    "MAX": lambda numbers: max(numbers, default=0.0),
    "MEDIAN": lambda numbers: np.median(_at_least(1, numbers, NUM)),
    "MIN": lambda numbers: min(numbers, default=0.0),
    "PRODUCT": lambda numbers: math.prod(numbers or [0.0]),
    "SKEW": _skew,
    "SUM": _sum,
    "SUMSQ": lambda numbers: _sum([number * number for number in numbers]),
    **dict.fromkeys(("STDEV", "STDEV.S"), _variance(1, 0.5)),
    **dict.fromkeys(("STDEVP", "STDEV.P"), _variance(0, 0.5)),
    **dict.fromkeys(("VAR", "VAR.S"), _variance(1, 1)),
    **dict.fromkeys(("VARP", "VAR.P"), _variance(0, 1)),
}
_OF_FLAGS: dict[str, Callable[[Sample], bool]] = {
    "AND": all,
    "OR": any,
    "XOR": lambda flags: sum(map(bool, flags)) % 2 == 1,
}


def _count(cells: Cells, *given: Value) -> float:
    _need(not any(isinstance(each, str | bool | None) for each in given))
    blocks = (each if isinstance(each, Area | list) else [[each]] for each in given)
    return sum(type(cell) is float for block in blocks for cell in filled(cells, block))


def _count_filled(cells: Cells, *given: Value) -> float:
    # In a computed array, Excel may count what was a blank cell.
    _need(not any(each is None or (isinstance(each, list) and None in chain(*each)) for each in given))
    return sum(len(filled(cells, each)) if isinstance(each, Area | list) else 1 for each in given)


def _count_blank(cells: Cells, area: Value) -> float:
    if not isinstance(area, Area):
        raise Unknown
    return area.height * area.width - sum(cell != "" for cell in filled(cells, area))


def _in_order(cells: Cells, given: Value) -> Any:
    """Sorted once, for a column of ranks."""
    if isinstance(given, Area):
        return cells.once(("sorted", given), lambda: np.sort(sample(cells, given)))
    return np.sort(sample(cells, given))


def _nth(sign: int) -> Callable[..., Any]:
    def find(cells: Cells, given: Value, place: float) -> Any:
        numbers = _in_order(cells, given)[::sign]
        _need(place % 1 == 0)
        return numbers[int(place) - 1] if 1 <= place <= len(numbers) else NUM

    return find


def _quantile(parts: int, exclusive: bool) -> Callable[..., Any]:
    def find(cells: Cells, given: Value, share: float) -> Any:
        numbers = _in_order(cells, given)
        _need(len(numbers) and (parts == 1 or share % 1 == 0))
        place = share / parts * (len(numbers) + (1 if exclusive else -1)) - exclusive
        if not 0 <= share <= parts or not -1e-9 <= place <= len(numbers) - 1 + 1e-9:
            return NUM
        _need(0 <= place <= len(numbers) - 1)
        return np.interp(place, np.arange(len(numbers)), numbers)

    return find


def _rank(of_ties: float) -> Callable[..., Any]:
    def find(cells: Cells, number: float, area: Value, rising: float = 0) -> Any:
        _need(isinstance(area, Area))
        try:
            numbers = _in_order(cells, area)
        except Failed:
            raise Unknown from None
        below, up_to = np.searchsorted(numbers, number), np.searchsorted(numbers, number, "right")
        _need(up_to > below)
        return (below if rising else len(numbers) - up_to) + 1 + of_ties * (up_to - below - 1)

    return find


def _paired(compute: Callable[[Any, Any, Any, Any], Any]) -> Callable[..., Any]:
    """`compute` gets the deviations of y and x, then their means."""

    def apply(cells: Cells, ys: Grid, xs: Grid) -> Any:
        _need(shape(ys) == shape(xs))
        pairs = [pair for rows in zip(ys, xs, strict=True) for pair in zip(*rows, strict=True)]
        _need(not any(isinstance(cell, CellError | bool) for pair in pairs for cell in pair))
        pairs = [pair for pair in pairs if type(pair[0]) is type(pair[1]) is float]
        _need(len(pairs) > 1)
        y, x = np.array(pairs).T
        _need(np.ptp(y) and np.ptp(x))
        return compute(y - y.mean(), x - x.mean(), y.mean(), x.mean())

    return apply


def _forecast(cells: Cells, at: float, ys: Grid, xs: Grid) -> Any:
    return _paired(lambda y, x, y0, x0: y0 + y @ x / (x @ x) * (at - x0))(cells, ys, xs)


def _present_value(rate: float, flows: Sample, first: int) -> float:
    return math.fsum(flow / (1 + rate) ** period for period, flow in enumerate(flows, first))


def _npv(cells: Cells, rate: float, *given: Value) -> float:
    _need(rate > -1)
    return _present_value(rate, [flow for each in given for flow in sample(cells, each)], 1)


def _irr(cells: Cells, given: Value, guess: float = 0.1) -> float:
    """With one change of sign there is one answer, and Excel's search finds it if it is moderate."""
    from scipy.optimize import brentq

    _need(
        not any(
            isinstance(cell, CellError)
            for cell in filled(cells, given if isinstance(given, Area | list) else [[NUM]])
        )
    )
    flows, low, high = sample(cells, given), -0.25, 1.0
    changes = sum(a * b < 0 for a, b in pairwise(filter(None, flows)))
    _need(changes == 1 and 0 <= guess <= 0.5 and len(flows) <= 60 and flows[0])
    _need(_present_value(low, flows, 0) * _present_value(high, flows, 0) < 0)
    return brentq(_present_value, low, high, (flows, 0), xtol=1e-15)


_OTHERS: dict[str, Callable[..., Any]] = {
    "COUNT": _count,
    "COUNTA": _count_filled,
    "COUNTBLANK": _count_blank,
    "LARGE": _nth(-1),
    "SMALL": _nth(1),
    **dict.fromkeys(("PERCENTILE", "PERCENTILE.INC"), _quantile(1, exclusive=False)),
    **dict.fromkeys(("QUARTILE", "QUARTILE.INC"), _quantile(4, exclusive=False)),
    "PERCENTILE.EXC": _quantile(1, exclusive=True),
    "QUARTILE.EXC": _quantile(4, exclusive=True),
    **dict.fromkeys(("RANK", "RANK.EQ"), _rank(0)),
    "RANK.AVG": _rank(0.5),
    **dict.fromkeys(("CORREL", "PEARSON"), _paired(lambda y, x, *_: y @ x / np.sqrt((x @ x) * (y @ y)))),
    "RSQ": _paired(lambda y, x, *_: (y @ x) ** 2 / ((x @ x) * (y @ y))),
    "COVARIANCE.P": _paired(lambda y, x, *_: y @ x / len(x)),
    "COVARIANCE.S": _paired(lambda y, x, *_: y @ x / (len(x) - 1)),
    "SLOPE": _paired(lambda y, x, *_: y @ x / (x @ x)),
    "INTERCEPT": lambda cells, ys, xs: _forecast(cells, 0.0, ys, xs),
    **dict.fromkeys(("FORECAST", "FORECAST.LINEAR"), _forecast),
    "NPV": _npv,
    "IRR": _irr,
}
AGGREGATES = frozenset({*OF_NUMBERS, *_OF_FLAGS, *_OTHERS})


def aggregate(cells: Cells, name: str, arguments: list[Any]) -> Scalar:
    try:
        with np.errstate(all="ignore"):
            if name in _OF_FLAGS:
                flags = [flag for each in arguments for flag in sample(cells, each, (float, bool))]
                return _OF_FLAGS[name](flags) if flags else VALUE
            if name in OF_NUMBERS:
                result = OF_NUMBERS[name]([number for each in arguments for number in sample(cells, each)])
            else:
                result = _OTHERS[name](cells, *arguments)
        _need(isinstance(result, CellError) or math.isfinite(result))
    except Unknown:
        raise unknown(name) from None
    return result if isinstance(result, CellError) else float(result)
