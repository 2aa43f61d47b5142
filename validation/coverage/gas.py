"""Coverage of the ignition limits, and of the bands on individual risk and the F-N curve."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import special

from spillrisk import InputError, notes
from spillrisk.arrays import Array
from spillrisk_plugins.extension import combine
from spillrisk_plugins.ignition import ignition_fit, ignition_probability
from spillrisk_plugins.risk.events import product_limits
from spillrisk_templates.common.published import published
from validation.rows import Coverage, holds

METHOD = """\
Records of ruptures are drawn from the pressures and diameters of Lam's appendix, and ignite as the built-in
model says. Each is refitted; a record that cannot be fitted is refused and so is not counted. The case of 188
ruptures stands for the built-in model's own limits. The lowest coverage of three pipes is shown: 219 mm at
4 MPa, 610 mm at 6 MPa and 914 mm at 8 MPa.

On a uniform line, individual risk, expected deaths and every point of the F-N curve are a fixed multiple of
the rate of ignited ruptures, so their bands cover exactly when its band does. The bands are tried on each of
the three pipes and on a line made of all three. The harm model and the people are taken as known.
"""

_PRESSURES, _DIAMETERS = np.array([4.0, 6, 8]), np.array([219.1, 609.6, 914.4])
_REPEATS = 2000
_LAM = 188


@dataclass(frozen=True)
class Refits:
    limits: Array
    """By repeat and pipe: the estimate, the lower and upper limits, and the one-sided upper limit."""
    slopes: Array
    """By repeat: the estimate and its standard error."""


def coverages() -> Iterator[Coverage]:
    random = np.random.default_rng(2015)
    with notes.collect():
        refits = {size: _refits("log-logistic", size, random) for size in (20, 50, _LAM)}
        rows = [row for size, each in refits.items() for row in _ignition("log-logistic", size, each)]
        for size in (50, _LAM):
            rows += _ignition("logistic", size, _refits("logistic", size, random))
        for expected in (0.5, 3, 20, 176):
            rows.append(_band(f"{expected:g} ruptures expected", [expected], [1], refits[_LAM], random))
        for size in (20, 50):
            rows.append(
                _band(f"{size} ruptures expected; ignition refitted", [size], [1], refits[size], random)
            )
        rows.append(_band("20 ruptures expected; a cause halved", [13, 7], [1, 0.5], refits[_LAM], random))
    yield from rows


def _refits(form: str, size: int, random: np.random.Generator) -> Refits:
    pipes = published("gas_ruptures_2002_2014")[["pressure_mpa", "diameter_mm"]].to_numpy()
    chances = ignition_probability(*pipes.T, form).probability
    limits, slopes = [], []
    while len(limits) < _REPEATS:
        drawn = random.integers(len(pipes), size=size)
        with suppress(InputError):
            fit = ignition_fit(*pipes[drawn].T, (random.random(size) < chances[drawn]).tolist(), form)
            limits.append(list(vars(ignition_probability(_PRESSURES, _DIAMETERS, fit.model)).values()))
            slopes.append((fit.estimate[1], fit.se[1]))
    return Refits(np.swapaxes(limits, 1, 2), np.array(slopes))


def _lowest(lower: Array | float, truth: Array, upper: Array) -> float:
    return float(holds(lower, truth, upper).mean(axis=0).min())


def _ignition(form: str, size: int, refits: Refits) -> list[Coverage]:
    truth = ignition_probability(_PRESSURES, _DIAMETERS, form).probability
    pd2 = _PRESSURES * _DIAMETERS**2
    slope = np.polyfit(np.log(pd2) if form == "log-logistic" else pd2, special.logit(truth), 1)[:1]
    _, lower, upper, one_sided = refits.limits.T.swapaxes(1, 2)
    estimate, margin = refits.slopes[:, :1], 1.96 * refits.slopes[:, 1:]
    case, default = f"fitted on {size} ruptures", form == "log-logistic"
    found = {
        f"SR_IGNITION, {form}": _lowest(lower, truth, upper),
        f"SR_IGNITION, {form}, one-sided": _lowest(0, truth, one_sided),
        f"SR_IGNITION_FIT, {form}, slope ± 1.96 se": _lowest(estimate - margin, slope, estimate + margin),
    }
    return [Coverage(interval, case, share, _REPEATS, default) for interval, share in found.items()]


def _band(
    case: str, means: list[float], factors: list[float], refits: Refits, random: np.random.Generator
) -> Coverage:
    counts = random.poisson(means, (_REPEATS, len(means)))
    found = [combine(each, 1, 1, factors) for each in counts]
    rates = np.array([[(each.expected, each.lower, each.upper)] for each in found])
    fires = product_limits(rates, refits.limits[..., :3])
    truth = np.dot(means, factors) * ignition_probability(_PRESSURES, _DIAMETERS).probability
    with_total = np.concatenate([fires, fires.sum(axis=1, keepdims=True)], axis=1)
    share = _lowest(with_total[..., 1], np.append(truth, truth.sum()), with_total[..., 2])
    return Coverage("gas study, bands on individual risk and the F-N curve", case, share, _REPEATS, True)
