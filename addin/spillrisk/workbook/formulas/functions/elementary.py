"""Functions of one or two numbers, with the errors that Excel gives."""

import math
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal

from spillrisk.workbook.formulas.functions.domains import unknown
from spillrisk.workbook.formulas.values import DIV0, NUM, NotComputed, Scalar

# Excel reduces a large angle less exactly, and refuses one of 2^27.
_LARGEST_ANGLE = 1e6
_MOST_DIGITS = 100


def _rounded(way: str) -> Callable[..., float]:
    def apply(size: float, digits: float = 0) -> float:
        if abs(digits) > _MOST_DIGITS:
            raise unknown("ROUND")
        shown, exact = (
            Context(prec=500, rounding=way).quantize(Decimal(written), Decimal(1).scaleb(-int(digits)))
            for written in (f"{size:.15g}", repr(size))
        )
        if shown != exact and not math.isclose(shown, exact, rel_tol=1e-14):
            raise NotComputed("rounds a number whose 16th digit decides the result")
        return float(exact)

    return apply


def _of_angle(compute: Callable[[float], float]) -> Callable[[float], float]:
    def apply(angle: float) -> float:
        if abs(angle) > _LARGEST_ANGLE:
            raise unknown(compute.__name__.upper())
        return compute(angle)

    return apply


def _log(size: float, base: float = 10) -> float:
    return math.log10(size) if base == 10 else math.log(size, base)


def _factorial(count: float) -> float:
    if not 0 <= count < 171:
        raise OverflowError
    return math.factorial(int(count))


def _log_gamma(size: float) -> float:
    if size <= 0:
        raise ValueError
    return math.lgamma(size)


def _with_errors(compute: Callable[..., float]) -> Callable[..., Scalar]:
    def apply(*numbers: float) -> Scalar:
        try:
            result = float(compute(*numbers)) + 0.0
        except ZeroDivisionError:
            return DIV0
        except (OverflowError, ValueError):
            return NUM
        return result if math.isfinite(result) else NUM

    return apply


_AS_IN_PYTHON = (
    "acos acosh asin asinh atan atanh cosh degrees erf erfc exp gamma log10 radians sinh sqrt tanh"
)
_BY_NAME: dict[str, Callable[..., float]] = {
    **{name.upper(): getattr(math, name) for name in _AS_IN_PYTHON.split()},
    **{compute.__name__.upper(): _of_angle(compute) for compute in (math.cos, math.sin, math.tan)},
    "ABS": abs,
    "ATAN2": lambda x, y: math.atan2(y + 0.0, x) if x or y else 1 / x,
    "ERF": lambda first, *last: math.erf(*last) - math.erf(first) if last else math.erf(first),
    "FACT": _factorial,
    "GAMMALN": _log_gamma,
    "LN": lambda size: math.log(size),
    "LOG": _log,
    "ROUND": _rounded(ROUND_HALF_UP),
    "ROUNDDOWN": _rounded(ROUND_DOWN),
    "ROUNDUP": _rounded(ROUND_UP),
    "SIGN": lambda size: (size > 0) - (size < 0),
    "TRUNC": _rounded(ROUND_DOWN),
}
ELEMENTARY = {name: _with_errors(compute) for name, compute in _BY_NAME.items()}
