"""How the forecast moves with the user's alternatives."""

import pandas as pd

from spillrisk import units
from spillrisk.study.inputs import Inputs
from spillrisk_templates.common import decisions
from spillrisk_templates.liquid.inputs import OF_THE_RECORD
from spillrisk_templates.liquid.model import network
from spillrisk_templates.liquid.model.history import (
    History,
    Listed,
    read_history,
)
from spillrisk_templates.liquid.model.thresholds import thresholds_of, warn_of_undercounts


def comparison(inputs: Inputs, history: History, base: pd.DataFrame) -> pd.DataFrame:
    """Return every case's forecast, with the cases of each size next to each other."""

    def measure(case: Inputs) -> pd.DataFrame:
        same_record = all(case[setting.name] == inputs[setting.name] for setting in OF_THE_RECORD)
        own = history if same_record else read_history(case)
        sizes = thresholds_of(case, own)
        if isinstance(own, Listed):
            warn_of_undercounts(case, own.record, sizes)
        table = network.forecast(case, own, sizes)
        return table.assign(threshold=table["threshold"] * units.factor(case["unit"], inputs["unit"]))

    table = decisions.compare(inputs, measure, base).sort_values("threshold", kind="stable")
    base_expected = table["size"].map(base.set_index("size")["expected"])
    return table.assign(
        ratio=table["expected"] / base_expected.where(base_expected > 0),
        label=table["size"] + ": " + table["case"],
    )
