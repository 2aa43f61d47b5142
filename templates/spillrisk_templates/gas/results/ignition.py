"""The ignition model: how it was fitted, how well it fits, and its look-up table."""

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import COUNT, PERCENT, SMALL_NUMBER, TEXT, Chart, Column, Result, Series
from spillrisk.study.wording import SIGNIFICANT
from spillrisk_plugins.ignition import ignition_check, ignition_fit, ignition_groups, ignition_probability
from spillrisk_plugins.ignition.logit import TERMS
from spillrisk_plugins.rates import proportion
from spillrisk_templates.common.published import published
from spillrisk_templates.gas.inputs.settings import REFIT
from spillrisk_templates.gas.model.history import History
from spillrisk_templates.gas.model.ignition import arguments_of, usable_ruptures

_LOOK_UP_PD2 = 1e5 * np.array([0.05, 1, 2.5, 5, 7.5, 10, 15, 20, 30, 40, 60, 100])
_LOOK_UP_MPA = 6.0
_GROUP_SIZE = 10
_PD2 = "pd² (MPa·mm²)"
_SMALL_OR_NOT = "[>=0.001]0.000;[<=-0.001]-0.000;0.00E+00"
_LIMITS = (Column("lower", "Lower limit", PERCENT, 10), Column("upper", "Upper limit", PERCENT, 10))

RESULTS = (
    Result(
        "ignition_fit",
        "Ignition fit",
        "Both logistic models, fitted to Lam's ruptures and to any of your own. "
        "A Hosmer-Lemeshow p-value under 0.05 speaks against a model.",
        (
            Column("data", "Ruptures", TEXT, 22),
            Column("form", "Model", TEXT, 12),
            Column("term", "Term", TEXT, 10),
            Column("estimate", "Estimate", _SMALL_OR_NOT, 11),
            Column("se", "Standard error", _SMALL_OR_NOT, 11),
            Column("wald", "Wald statistic", "0.00", 10),
            Column("p_value", "p-value", SMALL_NUMBER, 11),
            Column("hosmer_lemeshow", "Hosmer-Lemeshow", "0.00", 12),
            Column("fit_p_value", "Its p-value", SMALL_NUMBER, 10),
        ),
        "Maximum likelihood, and the Hosmer-Lemeshow test: Lam (2015), sections 3.3.2 and 3.3.3.",
    ),
    Result(
        "ignition_check",
        "Ignition check",
        "The model in use against the ruptures that happened, in groups by predicted probability.",
        (
            Column("pd2", f"Mean {_PD2}", COUNT, 15),
            Column("ruptures", "Ruptures", COUNT, 10),
            Column("ignited", "Ignited", COUNT, 10),
            Column("predicted", "Predicted share", PERCENT, 11),
            Column("observed", "Observed share", PERCENT, 11),
            *_LIMITS,
        ),
        "Groups as in the Hosmer-Lemeshow test, with exact binomial limits on the observed share.",
        (
            Chart(
                "scatter",
                "Ignition: model against record",
                "pd2",
                (Series("predicted", "Predicted"), Series("observed", "Observed", "points")),
                _PD2,
                "Share of ruptures that ignite",
                log_x=True,
            ),
        ),
    ),
    Result(
        "ignition_table",
        "Ignition table",
        "The probability of ignition by pd²: pressure in MPa times the square of the diameter in mm.",
        (
            Column("pd2", _PD2, COUNT, 15),
            Column("probability", "Probability", PERCENT, 12),
            *_LIMITS,
            Column("upper_one_sided", "One-sided upper limit", PERCENT, 12),
        ),
        f"The model in use, at {_LOOK_UP_MPA:g} MPa. The one-sided limit is that of Lam (2015), Table 3.4.",
        (
            Chart(
                "scatter",
                "Probability that a rupture ignites",
                "pd2",
                (
                    Series("probability", "Probability"),
                    Series("lower", "Confidence limits", "dashed"),
                    Series("upper", style="dashed"),
                ),
                _PD2,
                "Probability",
                log_x=True,
            ),
        ),
    ),
)


def ignition_sheets(
    inputs: Inputs, history: History, model: str
) -> tuple[dict[str, pd.DataFrame], dict[str, str]]:
    """Return the results, and the remarks on them."""
    lam, own, level = published("gas_ruptures_2002_2014"), usable_ruptures(history), inputs["level"]
    in_use = f"The model is {inputs['ignition_model']}"
    if inputs["ignition"] is not None:
        in_use += ", but the risk uses the probability typed on Scenario"
    remarks = {"ignition_table": f"{in_use}."}
    fits = _fits(lam, f"Lam (2015): {len(lam)}")
    # A warning from here would matter only for the model in use, which has warned already.
    with notes.collect():
        if len(own):
            try:
                fits += _fits(own, f"Incidents: {len(own):,}")
            except InputError as error:
                remarks["ignition_fit"] = f"Your ruptures give no fit: {error}"
        look_up = ignition_probability(_LOOK_UP_MPA, np.sqrt(_LOOK_UP_PD2 / _LOOK_UP_MPA), model, level)
        checked = own if len(own) >= 3 * _GROUP_SIZE else lam
        groups = ignition_groups(*arguments_of(checked), model, _groups(checked))
        fitted_on = own if inputs["ignition_model"] == REFIT else lam if model in TERMS else None
        p_value = _check(checked, model, same_data=checked is fitted_on)[1]
    whose = "the ruptures on Incidents" if checked is own else "Lam's ruptures"
    test = "" if np.isnan(p_value) else f" Hosmer-Lemeshow p-value: {p_value:.3f}."
    remarks["ignition_check"] = f"{in_use}. It is checked on {whose}.{test}"
    if checked is own and p_value < SIGNIFICANT and inputs["ignition"] is None:
        notes.warn(
            f"The ignition model fits the ruptures on Incidents badly (p = {p_value:.2g}). See Ignition "
            "check.",
            rank=1,
        )
    observed = proportion(groups["ignited"], groups["ruptures"], level=level)
    return {
        "ignition_fit": pd.concat(fits),
        "ignition_check": groups.assign(
            observed=observed.proportion, lower=observed.lower, upper=observed.upper
        ),
        "ignition_table": pd.DataFrame({"pd2": _LOOK_UP_PD2, **vars(look_up)}),
    }, remarks


def _groups(ruptures: pd.DataFrame) -> int:
    return int(np.clip(len(ruptures) // _GROUP_SIZE, 3, 10))


def _check(ruptures: pd.DataFrame, model: str, *, same_data: bool) -> tuple[float, float]:
    """Return the statistic and p-value, or NaN where the ruptures are too alike to be grouped."""
    try:
        check = ignition_check(*arguments_of(ruptures), model, _groups(ruptures), same_data=same_data)
    except InputError:
        return np.nan, np.nan
    return check.hosmer_lemeshow, check.p_value


def _fits(ruptures: pd.DataFrame, data: str) -> list[pd.DataFrame]:
    tables = []
    for form in TERMS:
        fit = ignition_fit(*arguments_of(ruptures), form)
        statistic, p_value = _check(ruptures, fit.model, same_data=True)
        tables.append(
            pd.DataFrame(vars(fit)).assign(
                data=data, form=form, hosmer_lemeshow=statistic, fit_p_value=p_value
            )
        )
    return tables
