"""How the forecast moves with the user's alternatives."""

import pandas as pd

from spillrisk import units
from spillrisk.study.alternatives import compare
from spillrisk.study.inputs import Inputs
from spillrisk_templates.liquid.inputs import OF_THE_RECORD
from spillrisk_templates.liquid.model import attributes, network
from spillrisk_templates.liquid.model.history import History, Listed, read_history
from spillrisk_templates.liquid.model.line import Lines, line_forecast
from spillrisk_templates.liquid.model.sizes import Size
from spillrisk_templates.liquid.model.thresholds import key_of, thresholds_of, warn_of_undercounts


def comparison(
    inputs: Inputs, history: History, base: pd.DataFrame, lines: Lines | None = None
) -> pd.DataFrame:
    """Return every case's forecast, with the cases of each size next to each other."""
    shared = lines or Lines.of(history)

    def measure(case: Inputs) -> pd.DataFrame:
        same_record = all(case[setting.name] == inputs[setting.name] for setting in OF_THE_RECORD)
        own = shared if same_record else Lines.of(read_history(case))
        sizes = thresholds_of(case, own.history)
        key = key_of(case, own.history, sizes)
        if isinstance(own.history, Listed):
            warn_of_undercounts(case, own.history.record, sizes, key)
        table = beside_line(network.forecast(case, own.history, sizes), _line(case, own, sizes, key))
        return table.assign(threshold=table["threshold"] * units.factor(case["unit"], inputs["unit"]))

    table = compare(inputs, measure, base).sort_values("threshold", kind="stable")
    base_expected = table["size"].map(base.set_index("size")["expected"])
    return table.assign(
        ratio=table["expected"] / base_expected.where(base_expected > 0),
        label=table["size"] + ": " + table["case"],
    )


def beside_line(forecast: pd.DataFrame, line: pd.DataFrame) -> pd.DataFrame:
    return forecast.assign(
        line_probability=line["probability"],
        line_lower=line["probability_lower"],
        line_upper=line["probability_upper"],
    )


def _line(inputs: Inputs, lines: Lines, sizes: list[Size], key: Size) -> pd.DataFrame:
    return line_forecast(inputs, lines, sizes, attributes.rate_factors(inputs, lines.history, sizes, key))
