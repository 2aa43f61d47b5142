"""Probability distributions, from scipy. The engine's lose small tails, and drift for large counts."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from spillrisk.workbook.formulas.values import NUM, Failed, NotComputed

_LARGEST = 1e10


def _within(*conditions: bool) -> None:
    if not all(conditions):
        raise Failed(NUM)


def _inside(*conditions: object) -> None:
    """At the edge of its range, each of Excel's functions has its own rule."""
    if not all(conditions):
        raise NotComputed("uses a distribution at the edge of its range")


def _probability(p: float) -> float:
    _within(0 <= p <= 1)
    _inside(1e-100 < p < 1)
    return p


def _positive(number: float) -> float:
    _within(number > 0)
    return number


def _whole(degrees: float) -> float:
    return _positive(degrees // 1)


def _not_negative(x: float) -> float:
    _within(x >= 0)
    return x


def _beta(x: float, a: float, b: float, cumulative: float, low: float = 0, high: float = 1) -> Any:
    _within(low <= x <= high, low < high, min(a, b) > 0)
    _inside(cumulative or low < x < high)
    z = (x - low) / (high - low)
    log_density = special.xlogy(a - 1, z) + special.xlog1py(b - 1, -z) - special.betaln(a, b)
    return special.betainc(a, b, z) if cumulative else np.exp(log_density) / (high - low)


def _beta_inverse(p: float, a: float, b: float, low: float = 0, high: float = 1) -> Any:
    _within(0 < p < 1, low < high)
    return low + (high - low) * special.betaincinv(_positive(a), _positive(b), p)


def _binomial(successes: float, trials: float, p: float, cumulative: float) -> Any:
    k, n = successes // 1, trials // 1
    _within(0 <= k <= n, 0 <= p <= 1)
    _inside(0 < p < 1, successes >= 0, trials >= 1)
    if cumulative:
        return 1.0 if k == n else special.betaincc(k + 1, n - k, p)
    return _beta(p, k + 1, n - k + 1, False) / (n + 1)


def _gamma(x: float, shape: float, scale: float, cumulative: float) -> Any:
    _within(x >= 0, min(shape, scale) > 0)
    _inside(cumulative or x > 0)
    log_density = special.xlogy(shape - 1, x / scale) - x / scale - special.gammaln(shape)
    return special.gammainc(shape, x / scale) if cumulative else np.exp(log_density) / scale


def _poisson(count: float, mean: float, cumulative: float) -> Any:
    _within(count >= 0, mean >= 0)
    _inside(mean > 0)
    return special.pdtr(count // 1, mean) if cumulative else _gamma(mean, count // 1 + 1, 1, False)


def _student(x: float, degrees: float, cumulative: float) -> Any:
    if degrees % 1 or not cumulative:
        raise NotComputed("uses T.DIST for a density, or with degrees of freedom that are not whole")
    return special.stdtr(_whole(degrees), x)


def _student_two_tailed(p: float, degrees: float) -> Any:
    _inside(not 1 < p < 2)
    return abs(special.stdtrit(_whole(degrees), _probability(p) / 2))


def _fisher(x: float, first: float, second: float, cumulative: float) -> Any:
    if not cumulative:
        raise NotComputed("uses F.DIST for a density")
    return special.fdtr(_whole(first), _whole(second), _not_negative(x))


def _normal(x: float, mean: float, spread: float, cumulative: float) -> Any:
    z = (x - mean) / _positive(spread)
    return special.ndtr(z) if cumulative else np.exp(-z * z / 2) / (spread * math.sqrt(2 * math.pi))


def _normal_inverse(p: float, mean: float = 0, spread: float = 1) -> Any:
    _within(0 < p < 1)
    return mean + _positive(spread) * special.ndtri(p)


def _lognormal(x: float, mean: float, spread: float, cumulative: float = True) -> Any:
    _inside(x != 0)
    return _normal(math.log(_positive(x)), mean, spread, cumulative) / (1 if cumulative else x)


def _weibull(x: float, shape: float, scale: float, cumulative: float) -> Any:
    _within(x >= 0, min(shape, scale) > 0)
    _inside(cumulative or x > 0)
    hazard = np.power(x / scale, shape)
    return -np.expm1(-hazard) if cumulative else shape / x * hazard * np.exp(-hazard)


def _exponential(x: float, rate: float, cumulative: float) -> Any:
    _within(x >= 0, rate > 0)
    return -np.expm1(-rate * x) if cumulative else rate * np.exp(-rate * x)


def _finite(compute: Callable[..., Any]) -> Callable[..., float]:
    def checked(*given: float) -> float:
        _inside(max(map(abs, given)) < _LARGEST)
        with np.errstate(all="ignore"):
            result = float(compute(*given))
        _inside(math.isfinite(result))
        return result

    return checked


_BY_NAMES: dict[str, Callable[..., Any]] = {
    "BETA.DIST": _beta,
    "BETA.INV BETAINV": _beta_inverse,
    "BINOM.DIST BINOMDIST": _binomial,
    "CHISQ.DIST": lambda x, n, cumulative: _gamma(x, _whole(n) / 2, 2, cumulative),
    "CHISQ.DIST.RT CHIDIST": lambda x, n: special.chdtrc(_whole(n), _not_negative(x)),
    "CHISQ.INV": lambda p, n: 2 * special.gammaincinv(_whole(n) / 2, _probability(p)),
    "CHISQ.INV.RT CHIINV": lambda p, n: special.chdtri(_whole(n), _probability(p)),
    "EXPON.DIST EXPONDIST": _exponential,
    "F.DIST": _fisher,
    "F.DIST.RT FDIST": lambda x, m, n: special.fdtrc(_whole(m), _whole(n), _not_negative(x)),
    "F.INV": lambda p, m, n: special.fdtri(_whole(m), _whole(n), _probability(p)),
    "F.INV.RT FINV": lambda p, m, n: 1 / special.fdtri(_whole(n), _whole(m), _probability(p)),
    "GAMMA.DIST GAMMADIST": _gamma,
    "GAMMA.INV GAMMAINV": lambda p, a, b: special.gammaincinv(_positive(a), _probability(p)) * _positive(b),
    "LOGNORM.DIST LOGNORMDIST": _lognormal,
    "LOGNORM.INV LOGINV": lambda *given: np.exp(_normal_inverse(*given)),
    "NORM.DIST NORMDIST": _normal,
    "NORM.INV NORMINV NORM.S.INV NORMSINV": _normal_inverse,
    "NORM.S.DIST NORMSDIST": lambda z, cumulative=True: _normal(z, 0, 1, cumulative),
    "POISSON.DIST POISSON": _poisson,
    "STANDARDIZE": lambda x, mean, spread: (x - mean) / _positive(spread),
    "T.DIST": _student,
    "T.DIST.2T": lambda x, n: 2 * special.stdtr(_whole(n), -_not_negative(x)),
    "T.DIST.RT": lambda x, n: special.stdtr(_whole(n), -x),
    "T.INV": lambda p, n: special.stdtrit(_whole(n), _probability(p)),
    "T.INV.2T TINV": _student_two_tailed,
    "WEIBULL.DIST WEIBULL": _weibull,
}
DISTRIBUTIONS = {name: _finite(compute) for names, compute in _BY_NAMES.items() for name in names.split()}
"""Each takes numbers only."""
