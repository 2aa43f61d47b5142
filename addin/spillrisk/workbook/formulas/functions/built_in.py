"""Excel's own functions: the kinds of argument that each is computed for, and who computes it."""

from collections.abc import Callable
from itertools import chain, cycle
from typing import Any

from spillrisk.addresses import Area
from spillrisk.errors import CellError
from spillrisk.workbook.formulas import values
from spillrisk.workbook.formulas.evaluation import Scope
from spillrisk.workbook.formulas.functions.aggregates import AGGREGATES, aggregate
from spillrisk.workbook.formulas.functions.criteria import WITH_CRITERIA, call_with_criteria
from spillrisk.workbook.formulas.functions.distributions import DISTRIBUTIONS
from spillrisk.workbook.formulas.functions.domains import check_arguments, unknown
from spillrisk.workbook.formulas.functions.substitutes import NUMBER_FORMAT, SUBSTITUTES, formatted
from spillrisk.workbook.formulas.syntax import OMITTED, Node
from spillrisk.workbook.formulas.values import (
    Grid,
    NotComputed,
    Scalar,
    Value,
    as_grid,
    each,
    number,
    shape,
    text,
)
from spillrisk.xlsx.cells import MOST_CHARACTERS

# One letter for each argument; those after + repeat. Single values, which an array gives one after
# another: n number, t text, b flag, v any but an error, e any. Single values that no range may give:
# x number, s any but an error. Whole: r range, a range or computed array.
_BY_ARGUMENTS = {
    "": "FALSE NA NOW PI TODAY TRUE",
    "+n": """
        ABS ACOS ACOSH ASIN ASINH ATAN ATAN2 ATANH CEILING CEILING.MATH COMBIN COS COSH DEGREES EVEN EXP FACT
        FLOOR FLOOR.MATH INT LN LOG LOG10 MOD ODD POWER RADIANS ROUND ROUNDDOWN ROUNDUP SIGN SIN SINH SQRT TAN
        TANH TRUNC SEQUENCE CHAR DATE DAY DAYS HOUR MINUTE MONTH SECOND TIME WEEKDAY ISOWEEKNUM YEAR
        FV NPER PMT PV GAMMA GAMMALN
    """,
    "+x": "EDATE EOMONTH ERF ERFC ISEVEN ISODD MROUND QUOTIENT WEEKNUM YEARFRAC",
    "+r": """
        AND AVEDEV AVERAGE CONCAT COUNT COUNTA COUNTBLANK DEVSQ GEOMEAN HARMEAN KURT MAX MEDIAN MIN OR PRODUCT
        SKEW STDEV STDEV.P STDEV.S STDEVP SUM SUMSQ VAR VAR.P VAR.S VARP XOR
    """,
    "+a": """
        CORREL COVARIANCE.P COVARIANCE.S FREQUENCY HSTACK INTERCEPT PEARSON RSQ SLOPE
        SUMPRODUCT TRANSPOSE VSTACK
    """,
    "+t": "CONCATENATE EXACT LEN LOWER PROPER TRIM UPPER CODE",
    "t+n": "LEFT MID REPT RIGHT",
    "ttn": "FIND SEARCH",
    "tttn": "SUBSTITUTE",
    "tnnt": "REPLACE",
    "sb+r": "TEXTJOIN",
    "vt": "TEXT",
    "tv": "HYPERLINK",
    "nnt": "DATEDIF",
    "nnb": "FIXED",
    "b": "NOT",
    "s": "N T",
    "v": "VALUE",
    "e": "ISBLANK ISERR ISERROR ISLOGICAL ISNA ISNONTEXT ISNUMBER ISTEXT",
    "rn": """
        LARGE PERCENTILE PERCENTILE.EXC PERCENTILE.INC QUARTILE QUARTILE.EXC QUARTILE.INC SMALL IRR
    """,
    "xrn": "RANK RANK.AVG RANK.EQ",
    "n+r": "NPV",
    "naa": "FORECAST FORECAST.LINEAR",
    "rer": "AVERAGEIF COUNTIF SUMIF",
    "+re": "COUNTIFS",
    "r+re": "AVERAGEIFS MAXIFS MINIFS SUMIFS",
    "aaa": "FILTER",
    "annb": "SORT",
    "a+an": "SORTBY",
    "abb": "UNIQUE",
    "ann": "DROP TAKE",
    "a+n": "CHOOSECOLS CHOOSEROWS",
}
ARGUMENTS = {name: kinds for kinds, names in _BY_ARGUMENTS.items() for name in names.split()}
ARGUMENTS |= dict.fromkeys(DISTRIBUTIONS, "+n")
_CUMULATIVE_AFTER = {
    1: "NORM.S.DIST",
    2: "CHISQ.DIST EXPON.DIST EXPONDIST POISSON POISSON.DIST T.DIST",
    3: """
        BETA.DIST BINOM.DIST BINOMDIST F.DIST GAMMA.DIST GAMMADIST LOGNORM.DIST NORM.DIST NORMDIST WEIBULL
        WEIBULL.DIST
    """,
}
ARGUMENTS |= {
    name: "n" * count + "b+n" for count, names in _CUMULATIVE_AFTER.items() for name in names.split()
}
# These may have an argument left out between commas.
_WITH_GAPS = (
    "DROP",
    "FV",
    "NPER",
    "PMT",
    "PV",
    "SEQUENCE",
    "SORT",
    "SORTBY",
    "TAKE",
    "TEXTJOIN",
    "UNIQUE",
    "CONCAT",
    "CONCATENATE",
    "ROUND",
    "ROUNDDOWN",
    "ROUNDUP",
)
_GAP_MEANS = {("SORT", "n"): 1.0, ("SORTBY", "n"): 1.0, ("TEXTJOIN", "b"): True}
_GIVE_ERRORS = ("FIND", "MOD", "NA", "QUOTIENT", "SEARCH")


def _only_a_number(value: Scalar) -> float:
    """Excel's newer functions take no flag for a number, and differ on text."""
    if isinstance(value, bool | str):
        raise NotComputed("gives text or a flag where only a number is known to match Excel")
    return number(value)


def _not_text(value: Scalar) -> bool:
    if isinstance(value, str):
        raise NotComputed("gives text where TRUE or FALSE belongs")
    return values.flag(value)


_CONVERSIONS: dict[str, Callable[[Scalar], Scalar]] = {
    "n": number,
    "x": _only_a_number,
    "t": text,
    "b": _not_text,
    "v": values.unfailed,
    "s": values.unfailed,
    "e": lambda value: value,
}


def call_built_in(scope: Scope, name: str, parts: tuple[Node, ...]) -> Value:
    if OMITTED in parts and name not in _WITH_GAPS:
        raise unknown(name)
    once, _, repeated = ARGUMENTS[name].partition("+")
    kinds = [kind for kind, _ in zip(chain(once, cycle(repeated or "e")), parts, strict=False)]
    arguments = [_argument(scope, name, kind, part) for kind, part in zip(kinds, parts, strict=True)]
    singles = [at for at, kind in enumerate(kinds) if kind in _CONVERSIONS and arguments[at] is not OMITTED]
    known: dict[object, Scalar | Grid] = {}

    def call_once(*cells: Scalar) -> Scalar | Grid:
        if (key := (*cells, *map(type, cells))) not in known:  # To Python, TRUE is 1.
            for at, cell in zip(singles, cells, strict=True):
                arguments[at] = _CONVERSIONS[kinds[at]](cell)
            known[key] = _call(scope, name, arguments)
        return known[key]

    return each(call_once, *(arguments[at] for at in singles))


def _argument(scope: Scope, name: str, kind: str, part: Node) -> Any:
    if part is OMITTED:
        if name not in SUBSTITUTES:
            return OMITTED
        return _GAP_MEANS.get((name, kind)) if kind in _CONVERSIONS else [[None]]
    if kind == "a":
        return as_grid(scope.with_arrays().operand(part))
    value = scope.value(part)
    if (
        kind in "xs"
        and isinstance(value, Area | list)
        and shape(value) != (1, 1)
        and (kind == "s" or isinstance(value, Area))
    ):
        raise unknown(name)
    if kind in _CONVERSIONS:
        return scope.contents(value)
    if name in SUBSTITUTES:
        return as_grid(scope.with_arrays().contents(value))
    if isinstance(value, Area):
        scope.evaluation.cells.require(value)
    return value


def _call(scope: Scope, name: str, arguments: list[Any]) -> Scalar | Grid:
    cells = scope.evaluation.cells
    if name in SUBSTITUTES:
        return SUBSTITUTES[name](*arguments)
    if name in AGGREGATES:
        return aggregate(cells, name, arguments)
    if name in WITH_CRITERIA:
        return call_with_criteria(scope.evaluation, name, arguments)
    match name, arguments:
        case "TEXT", [float(value), str(code)] if NUMBER_FORMAT.fullmatch(code):
            return formatted(value, code)
    check_arguments(name, arguments, cells.book.date1904)
    result = scope.evaluation.engine.call(name, arguments)
    is_failure = isinstance(result, CellError) and name not in _GIVE_ERRORS
    if is_failure or (isinstance(result, str) and len(result) > MOST_CHARACTERS):
        raise unknown(name)
    return result
