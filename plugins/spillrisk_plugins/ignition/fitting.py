"""Fit an ignition model to a record of ruptures."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from spillrisk import notes
from spillrisk.arrays import Array, Flags, Numbers, NumbersOrBlanks, broadcast
from spillrisk.errors import InputError
from spillrisk.functions.arguments import as_cells
from spillrisk.tables.values import cells
from spillrisk_plugins.checks import chosen_method
from spillrisk_plugins.ignition.logit import TERMS, Logit, design
from spillrisk_plugins.ignition.models import checked_classes
from spillrisk_plugins.ignition.pipes import checked_record

_FEW_OUTCOMES = 10
_MOST_STEPS = 60


@dataclass(frozen=True)
class IgnitionFit:
    term: tuple[str, ...]
    estimate: Array
    se: Array
    wald: Array
    p_value: Array
    model: str


def checked_ruptures(
    pressure_mpa: Numbers, diameter_mm: Numbers, ignited: Flags, **others: Array
) -> tuple[Array, ...]:
    """Return pressure, diameter, the outcomes as 0 or 1, and any other columns, all of one length."""
    pressure, diameter = checked_record(pressure_mpa, diameter_mm)
    outcomes = np.array([cells.to_flag(cell) for cell in as_cells(ignited, "ignited")], dtype=np.float64)
    return broadcast(pressure_mpa=pressure, diameter_mm=diameter, ignited=outcomes, **others)


def ignition_fit(
    pressure_mpa: Numbers,
    diameter_mm: Numbers,
    ignited: Flags,
    model: str = "log-logistic",
    location_class: NumbersOrBlanks | None = None,
) -> IgnitionFit:
    """Fit the probability of ignition to your own ruptures, by maximum likelihood.

    logit(probability) = a + b x + c z. In the logistic model x is pd² in MPa·mm² and z is the location class;
    in the log-logistic model they are the logarithms of these. wald = estimate / se. Give the text in the
    model column to SR_IGNITION. Ruptures are taken to be independent. Source: Lam (2015), section 3.3.2.

    Args:
        pressure_mpa: Each rupture's pressure at the time.
        diameter_mm: Each rupture's outside diameter.
        ignited: Whether each ignited: Y/N, yes/no, 1/0 or TRUE/FALSE.
        model: log-logistic or logistic.
        location_class: Each rupture's class, 1 to 4, to add the term c. Ruptures whose class is blank are
            left out, with a warning.

    >>> with notes.collect():
    ...     ignition_fit([2, 2, 2, 8, 8, 8], 500, [0, 0, 1, 0, 1, 1]).estimate.round(3)
    array([-13.816,   1.   ])
    """
    form = chosen_method(model, TERMS, "model")
    given = {}
    if location_class is not None:
        # Blanks below the last rupture are the end of the range, not ruptures of unknown class.
        column = np.atleast_1d(np.asarray(location_class, dtype=np.float64))
        spare = np.isnan(column[np.size(ignited) :]).all()
        given["location_class"] = column[: np.size(ignited)] if spare else column
    pressure, diameter, outcomes, *classes = checked_ruptures(pressure_mpa, diameter_mm, ignited, **given)
    if classes:
        known = ~np.isnan(classes[0])
        if not known.all():
            notes.warn(
                f"{(~known).sum():,} of {len(known):,} ruptures have no location_class and are left out.",
                rank=2,
            )
        pressure, diameter, outcomes = pressure[known], diameter[known], outcomes[known]
        classes = [checked_classes(classes[0][known])]
    rows = design(form, pressure, diameter, *classes)
    _refuse_unfit(rows, outcomes, pressure * diameter**2)
    estimate, covariance = _maximise(rows, outcomes)
    se = np.sqrt(np.diag(covariance))
    ranges = (pressure.min(), pressure.max(), diameter.min(), diameter.max())
    text = Logit(form, estimate, covariance, ranges).text()
    p_value = 2 * special.ndtr(-np.abs(estimate / se))
    return IgnitionFit(TERMS[form][: len(se)], estimate, se, estimate / se, p_value, text)


def _refuse_unfit(rows: Array, outcomes: Array, pd2: Array) -> None:
    lit, unlit = pd2[outcomes == 1], pd2[outcomes == 0]
    advice = "Add more ruptures, or use a published model."
    if not lit.size or not unlit.size:
        raise InputError(
            f"ignited: {'all' if lit.size else 'none'} of the {len(pd2):,} ruptures ignited, and a fit needs "
            f"some of each kind. {advice}"
        )
    spread = np.ptp(rows[:, 1:], axis=0)
    if spread[0] == 0:
        raise InputError(f"pressure_mpa and diameter_mm give every rupture the same pd². {advice}")
    if np.linalg.matrix_rank(rows / np.abs(rows).max(axis=0).clip(1e-300)) < rows.shape[1]:
        raise InputError("location_class does not vary, or varies only in step with pd². Leave it out.")
    if lit.min() >= unlit.max() or lit.max() <= unlit.min():
        raise InputError(
            "ignited: the data are separated. The ruptures that ignited all lie on one side of a value of "
            f"pd² and the rest on the other, so the slope has no finite estimate. {advice}"
        )
    if min(lit.size, unlit.size) < _FEW_OUTCOMES:
        notes.warn(
            f"The ignition fit rests on {lit.size} ruptures that ignited and {unlit.size} that did not. "
            f"With fewer than {_FEW_OUTCOMES} of either it is rough.",
            rank=1,
        )


def _maximise(rows: Array, outcomes: Array) -> tuple[Array, Array]:
    """Newton's method with step halving, on orthonormal columns since pd² is of the order of 10⁶."""
    basis, triangle = np.linalg.qr(rows)

    def likelihood(at: Array) -> float:
        return float(special.log_expit((2 * outcomes - 1) * (basis @ at)).sum())

    estimate = np.zeros(rows.shape[1])
    for _ in range(_MOST_STEPS):
        fitted = special.expit(basis @ estimate)
        information = basis.T * (fitted * (1 - fitted)) @ basis
        if np.linalg.eigvalsh(information)[0] < 1e-12:
            break
        step = np.linalg.solve(information, basis.T @ (outcomes - fitted))
        if np.abs(step).max() < 1e-9 * (1 + np.abs(estimate).max()):
            back = np.linalg.inv(triangle)
            return back @ (estimate + step), back @ np.linalg.inv(information) @ back.T
        while likelihood(estimate + step) < likelihood(estimate) - 1e-9:
            step /= 2
        estimate = estimate + step
    raise InputError(
        "ignited: the fit did not converge, because the data are separated or nearly so: the predictors tell "
        "exactly which of some ruptures ignited. Add more ruptures, or leave out location_class."
    )
