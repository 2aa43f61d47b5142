"""Set an ignition model against the ruptures that were observed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from spillrisk import notes
from spillrisk.arrays import Flags, Numbers, numbers
from spillrisk.errors import InputError
from spillrisk_plugins.ignition.fitting import checked_ruptures
from spillrisk_plugins.ignition.models import checked_classes, find_model

_FEW_IN_GROUP = 5


@dataclass(frozen=True)
class IgnitionCheck:
    hosmer_lemeshow: float
    p_value: float


def ignition_groups(
    pressure_mpa: Numbers,
    diameter_mm: Numbers,
    ignited: Flags,
    model: str = "log-logistic",
    groups: int = 10,
    location_class: Numbers | None = None,
) -> pd.DataFrame:
    """Cut the ruptures at quantiles of the predicted probability; ties stay together.

    Returns each group's mean `pd2`, its `ruptures`, how many `ignited`, and the mean `predicted` probability.
    """
    given = {} if location_class is None else {"location_class": checked_classes(location_class)}
    pressure, diameter, outcomes, *classes = checked_ruptures(pressure_mpa, diameter_mm, ignited, **given)
    numbers(groups, "groups", at_least=3, whole=True)
    if groups > len(outcomes):
        raise InputError(f"groups is {groups}, but there are only {len(outcomes)} ruptures. Ask for fewer.")
    predicted = find_model(model, *classes).probability(pressure, diameter)
    cuts = np.quantile(predicted, np.arange(1, groups) / groups)
    ruptures = pd.DataFrame({"pd2": pressure * diameter**2, "ignited": outcomes, "predicted": predicted})
    return ruptures.groupby(np.searchsorted(cuts, predicted)).agg(
        pd2=("pd2", "mean"),
        ruptures=("pd2", "size"),
        ignited=("ignited", "sum"),
        predicted=("predicted", "mean"),
    )


def ignition_check(
    pressure_mpa: Numbers,
    diameter_mm: Numbers,
    ignited: Flags,
    model: str = "log-logistic",
    groups: int = 10,
    location_class: Numbers | None = None,
    same_data: bool = True,
) -> IgnitionCheck:
    """The Hosmer-Lemeshow test of whether an ignition model fits a record of ruptures.

    The ruptures are cut into groups at quantiles of the predicted probability. The statistic is the sum of
    (ignited − n p)² / (n p (1 − p)), p being a group's mean prediction, and is compared with a chi-square
    distribution. A small p-value speaks against the model. Source: Lam (2015), equation 3.10.

    Args:
        pressure_mpa: Each rupture's pressure at the time.
        diameter_mm: Each rupture's outside diameter.
        ignited: Whether each ignited: Y/N, yes/no, 1/0 or TRUE/FALSE.
        model: A model's name, or the text from SR_IGNITION_FIT. It is tested as it stands, not refitted.
        groups: How many groups; at least 3.
        location_class: Each rupture's class, for a fit that was made with location classes.
        same_data: TRUE if the model was fitted on these ruptures, which costs two degrees of freedom.
            FALSE tests it on new ones.

    >>> ignited = [1, 0, 0, 0, 0] + [1, 1, 1, 0, 0] * 2
    >>> check = ignition_check([2] * 5 + [5] * 5 + [9] * 5, 600, ignited, groups=3)
    >>> round(check.hosmer_lemeshow, 1)
    0.4
    """
    table = ignition_groups(pressure_mpa, diameter_mm, ignited, model, groups, location_class)
    freedom = len(table) - (2 if same_data else 0)
    if freedom < 1:
        raise InputError(
            "pressure_mpa and diameter_mm give too few different probabilities to form 3 groups."
        )
    expected = table["ruptures"] * table["predicted"]
    variance = expected * (1 - table["predicted"])
    if (variance <= 0).any():
        raise InputError("model predicts exactly 0 or 1 for a whole group. Check the units of the ruptures.")
    if table["ruptures"].mean() < _FEW_IN_GROUP:
        notes.note(f"With under {_FEW_IN_GROUP} ruptures in a group the Hosmer-Lemeshow p-value is rough.")
    statistic = float(((table["ignited"] - expected) ** 2 / variance).sum())
    return IgnitionCheck(statistic, float(special.chdtrc(freedom, statistic)))
