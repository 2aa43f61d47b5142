"""The F-N criteria of the Criteria table."""

import numpy as np

from spillrisk.errors import InputError, check_limit
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.risk.criteria import Criterion

_MOST_CRITERIA = 20


def criteria_of(inputs: Inputs) -> list[Criterion]:
    table = inputs.tables["criteria"].fillna({"to_n": np.inf})
    check_limit("Rows of Criteria", len(table), _MOST_CRITERIA, "Delete some.")
    if (backwards := table["to_n"] < table["from_n"]).any():
        cell = inputs.where_in("criteria", backwards.idxmax(), "to_n")
        raise InputError(f"{cell}: it is less than from_n. Raise it, or clear it.")
    return [
        Criterion(*row) for row in table[["criterion", "from_n", "frequency", "slope", "to_n"]].to_numpy()
    ]
