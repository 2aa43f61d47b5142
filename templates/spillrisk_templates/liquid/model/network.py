"""The forecast at the network's average rate: the chance of each size, over time, and how many spills."""

import numpy as np
import pandas as pd

from spillrisk.errors import located
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import rates
from spillrisk_plugins.rates.backtests import count_ranges
from spillrisk_templates.liquid.model.history import History, Listed
from spillrisk_templates.liquid.model.sizes import Size


def line_km_years(inputs: Inputs) -> float:
    """Return the km-years of the record's pipe that would spill as often as the planned line."""
    return float(inputs["length"] * inputs["years"] * inputs["factor"])


def forecast(inputs: Inputs, history: History, sizes: list[Size]) -> pd.DataFrame:
    counts, km_years = np.array([history.observed(size) for size in sizes]).T
    found = rates.forecast(counts, km_years, line_km_years(inputs), inputs["method"], inputs["level"])
    return pd.DataFrame(
        {
            "size": [size.label for size in sizes],
            "threshold": [size.value for size in sizes],
            "count": counts.astype(int),
            "rate": counts / km_years * inputs["factor"],
            **vars(found),
        }
    )


def over_time(inputs: Inputs, history: History, sizes: list[Size]) -> pd.DataFrame:
    life = inputs["years"]
    steps = int(life) if life == int(life) and 10 <= life <= 100 else 50
    years = np.linspace(0, life, steps + 1)
    futures = years / life * line_km_years(inputs)
    tables = []
    for size in sizes:
        found = rates.forecast(*history.observed(size), futures, inputs["method"], inputs["level"])
        tables.append(
            pd.DataFrame({"size": size.label, "threshold": size.value, "year": years, **vars(found)})
        )
    return pd.concat(tables)


def prediction(inputs: Inputs, history: History, sizes: list[Size]) -> pd.DataFrame:
    """Return the range of the number of spills, with the plain Poisson range beside it."""
    rows = []
    for size in sizes:
        counts, km_years = np.array([history.observed(size)]).T
        if isinstance(history, Listed):
            counts, km_years = history.yearly(size)[["count", "km_years"]].to_numpy().T
        with located("length × years × factor"):
            ranges = count_ranges(counts, km_years, line_km_years(inputs), inputs["level"])
        rows.append({"size": size.label, "threshold": size.value, **ranges})
    return pd.DataFrame(rows)
