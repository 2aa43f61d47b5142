"""Simple functions that the engine gets wrong, or that are too often used on every cell of an array."""

import math
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal

from spillrisk.errors import CellError
from spillrisk.workbook.formulas.distributions import DISTRIBUTIONS
from spillrisk.workbook.formulas.operators import BINARY
from spillrisk.workbook.formulas.reshaping import RESHAPING
from spillrisk.workbook.formulas.values import (
    NA,
    NUM,
    VALUE,
    Grid,
    NotComputed,
    Scalar,
    number,
    text,
    unfailed,
)
from spillrisk.xlsx.cells import MOST_CHARACTERS

NUMBER_FORMAT = re.compile(r"0\.(0+)E\+(0+)|(#,##0|0+)(?:\.(0+))?(%)?")
_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)


def formatted(value: float, code: str) -> str:
    """Write a number in one of the formats that NUMBER_FORMAT matches.

    >>> formatted(2.675, "0.00"), formatted(-1234.5, "#,##0"), formatted(0.000123, "0.0E+00")
    ('2.68', '-1,235', '1.2E-04')
    """
    mantissa, exponent, whole, decimals, percent = next(NUMBER_FORMAT.finditer(code)).groups("")
    size = Decimal(f"{abs(value):.15g}") * (100 if percent else 1)
    if mantissa:
        size = Context(prec=len(mantissa) + 1, rounding=ROUND_HALF_UP).plus(size)
        power = size.adjusted() if size else 0
        digits = f"{size.scaleb(-power):.{len(mantissa)}f}E{power:+0{len(exponent) + 1}}"
    else:
        size = _EXACT.quantize(size, Decimal(10) ** -len(decimals))
        digits = (
            f"{size:,f}" if "," in whole else f"{size:f}".zfill(len(whole) + len(decimals) + bool(decimals))
        )
    return ("-" if value < 0 and size else "") + digits + percent


def _in_case(change: Callable[[str], str]) -> Callable[[str], str]:
    def apply(words: str) -> str:
        if len(words.swapcase()) != len(words):
            raise NotComputed("changes the case of a letter such as ß")
        return change(words)

    return apply


def _text_join(between: str, skip_empty: bool, *grids: Grid) -> Scalar:
    texts = [text(cell) for grid in grids for row in grid for cell in row]
    joined = between.join(filter(None, texts) if skip_empty else texts)
    return joined if len(joined) <= MOST_CHARACTERS else VALUE


def _frequency(*grids: Grid) -> Grid:
    sizes, edges = (
        [cell for row in grid for cell in row if isinstance(unfailed(cell), float)] for grid in grids
    )
    if not edges:
        raise NotComputed("gives FREQUENCY no edges")
    in_order = sorted(set(edges))
    counts = Counter(bisect_left(in_order, size) for size in sizes)
    # An edge that is repeated counts nothing the second time.
    classes = [*(bisect_left(in_order, edge) for edge in edges), len(in_order)]
    return [[float(counts.pop(each, 0))] for each in classes]


def _sum_product(*grids: Grid) -> Scalar:
    if len({(len(grid), len(grid[0])) for grid in grids}) != 1:
        return VALUE
    factors = [
        [cell if isinstance(unfailed(cell), float) else 0.0 for row in grid for cell in row] for grid in grids
    ]
    total: float = sum(map(math.prod, zip(*factors, strict=True)))
    return total if math.isfinite(total) else NUM


SUBSTITUTES: dict[str, Callable[..., Scalar | Grid]] = {
    **DISTRIBUTIONS,
    **RESHAPING,
    "CONCAT": lambda *grids: _text_join("", True, *grids),
    "FREQUENCY": _frequency,
    "HYPERLINK": lambda link, *shown: shown[0] if shown else link,
    "ISBLANK": lambda value: value is None,
    "ISERR": lambda value: isinstance(value, CellError) and value.code != NA.code,
    "ISERROR": lambda value: isinstance(value, CellError),
    "ISLOGICAL": lambda value: isinstance(value, bool),
    "ISNA": lambda value: isinstance(value, CellError) and value.code == NA.code,
    "ISNONTEXT": lambda value: not isinstance(value, str),
    "ISNUMBER": lambda value: isinstance(value, float),
    "ISTEXT": lambda value: isinstance(value, str),
    "LOWER": _in_case(str.lower),
    "POWER": BINARY["^"],
    "PROPER": _in_case(str.title),
    "SUMPRODUCT": _sum_product,
    "TEXTJOIN": _text_join,
    "UPPER": _in_case(str.upper),
    "VALUE": lambda value: VALUE if isinstance(value, bool) else number(value),
}
"""They get arguments as `built_in.ARGUMENTS` says, but ranges as rows of values."""
