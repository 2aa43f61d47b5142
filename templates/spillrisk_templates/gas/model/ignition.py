"""The ignition model in use: a published one, or a refit to the record."""

import pandas as pd

from spillrisk import notes
from spillrisk.errors import located
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.ignition import ignition_fit
from spillrisk_templates.gas.inputs.settings import REFIT
from spillrisk_templates.gas.model.hazard import Hazard
from spillrisk_templates.gas.model.history import History

_COLUMNS = ["pressure_mpa", "diameter_mm", "ignited"]


def model_in_use(inputs: Inputs, history: History) -> str:
    """Return a model's name, or the text of the refit."""
    if inputs["ignition_model"] != REFIT or not Hazard.of(inputs).uses_record:
        return str(inputs["ignition_model"])
    own = usable_ruptures(history)
    if own.empty:
        raise inputs.fault(
            "ignition_model",
            f"refit needs ruptures on Incidents with {', '.join(_COLUMNS)}. Add some, or choose a model.",
        )
    with located(inputs.where("ignition_model")):
        return ignition_fit(*arguments_of(own)).model


def usable_ruptures(history: History) -> pd.DataFrame:
    # The wider count adds failures because they ignited. They would bias a fit.
    ruptures = history.incidents[history.incidents["mode"] == "rupture"]
    known = (ruptures["pressure_mpa"] > 0) & (ruptures["diameter_mm"] > 0) & ruptures["ignited"].notna()
    notes.leave_out(
        "ruptures, in the ignition fit", int((~known).sum()), "no pressure, diameter or ignition given"
    )
    return ruptures[known]


def arguments_of(ruptures: pd.DataFrame) -> tuple[list[float], list[float], list[bool]]:
    pressure, diameter, ignited = (ruptures[column].tolist() for column in _COLUMNS)
    return pressure, diameter, ignited
