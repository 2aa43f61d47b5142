"""Simple functions that the engine gets wrong, or that are too often used on every cell of an array."""

import math
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Context, Decimal

from spillrisk.errors import CellError
from spillrisk.workbook.formulas.functions.arrays import RESHAPING
from spillrisk.workbook.formulas.functions.distributions import DISTRIBUTIONS
from spillrisk.workbook.formulas.functions.domains import unknown
from spillrisk.workbook.formulas.functions.elementary import ELEMENTARY
from spillrisk.workbook.formulas.operators import BINARY
from spillrisk.workbook.formulas.values import (
    NA,
    NUM,
    VALUE,
    Grid,
    NotComputed,
    Scalar,
    number,
    shape,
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


def _has_no_pair(letter: str) -> bool:
    return (
        letter.swapcase().swapcase() != letter or (letter.isalpha() and letter > "\u04ff") or letter in "ªº"
    )


def _in_case(change: Callable[[str], str]) -> Callable[[str], str]:
    def apply(words: str) -> str:
        if not words.isascii() and (set(words) & set("Σµÿ") or any(map(_has_no_pair, words))):
            raise NotComputed("changes the case of a letter such as ß")
        return change(words)

    return apply


def _fixed(size: float, digits: float = 2, no_commas: bool = False) -> str:
    if not 0 <= digits <= 15 or abs(size) >= 1e15:
        raise unknown("FIXED")
    return formatted(size, ("0" if no_commas else "#,##0") + ("." + "0" * int(digits)).removesuffix("."))


def _value(value: Scalar) -> Scalar:
    if value is None:
        raise unknown("VALUE")
    return VALUE if isinstance(value, bool) else number(value)


def _text_join(between: Scalar, skip_empty: bool, *grids: Grid) -> Scalar:
    texts = [text(cell) for grid in grids for row in grid for cell in row]
    joined = text(between).join(filter(None, texts) if skip_empty else texts)
    if len(joined) > MOST_CHARACTERS:
        raise NotComputed("makes a text that is too long for a cell")
    return joined


def _frequency(*grids: Grid) -> Grid:
    sizes, edges = (
        [cell for row in grid for cell in row if isinstance(unfailed(cell), float)] for grid in grids
    )
    if not sizes or len(edges) < math.prod(shape(grids[1])):
        raise unknown("FREQUENCY")
    in_order = sorted(set(edges))
    counts = Counter(bisect_left(in_order, size) for size in sizes)
    # An edge that is repeated counts nothing the second time.
    classes = [*(bisect_left(in_order, edge) for edge in edges), len(in_order)]
    return [[float(counts.pop(each, 0))] for each in classes]


def _sum_product(*grids: Grid) -> Scalar:
    if any(shape(grid) == (1, 1) and not isinstance(grid[0][0], float | CellError) for grid in grids):
        raise unknown("SUMPRODUCT")
    if len(set(map(shape, grids))) != 1:
        if any(isinstance(cell, CellError) for grid in grids for row in grid for cell in row):
            raise unknown("SUMPRODUCT")
        return VALUE
    factors = [
        [cell if isinstance(unfailed(cell), float) else 0.0 for row in grid for cell in row] for grid in grids
    ]
    total: float = sum(map(math.prod, zip(*factors, strict=True)))
    return total if math.isfinite(total) else NUM


SUBSTITUTES: dict[str, Callable[..., Scalar | Grid]] = {
    **DISTRIBUTIONS,
    **ELEMENTARY,
    **RESHAPING,
    "CONCAT": lambda *grids: _text_join("", True, *grids),
    "CONCATENATE": lambda *texts: _text_join("", True, [list(texts)]),
    "FIXED": _fixed,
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
    "N": lambda value: float(value) if isinstance(value, float | bool) else 0.0,
    "NOT": lambda flag: not flag,
    "POWER": BINARY["^"],
    "PROPER": _in_case(str.title),
    "SUMPRODUCT": _sum_product,
    "T": lambda value: value if isinstance(value, str) else "",
    "TEXTJOIN": _text_join,
    "TRIM": lambda words: re.sub(" +", " ", words.strip(" ")),
    "UPPER": _in_case(str.upper),
    "VALUE": _value,
}
"""They get arguments as `built_in.ARGUMENTS` says, but ranges as rows of values."""
