"""The forecast for a line like the user's, which may spill more or less often than the network."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd

from spillrisk.arrays import Array
from spillrisk.errors import located
from spillrisk.study.inputs import Inputs
from spillrisk_plugins import rates
from spillrisk_plugins.rates.lines import Network
from spillrisk_plugins.rates.spread import fit_spread
from spillrisk_templates.liquid.model.history import History, Listed
from spillrisk_templates.liquid.model.network import line_km_years
from spillrisk_templates.liquid.model.operators import Operators, operators_of
from spillrisk_templates.liquid.model.sizes import Size
from spillrisk_templates.liquid.model.us_spread import us_spread


@dataclass(frozen=True)
class Lines:
    """A history, and what it shows of how lines differ. Alternatives with the same history share its fits."""

    history: History
    operators: Operators | None
    _networks: dict[Size, Network] = field(default_factory=dict)

    @classmethod
    def of(cls, history: History) -> Self:
        return cls(history, operators_of(history.record) if isinstance(history, Listed) else None)

    def is_fitted(self, size: Size) -> bool:
        """Tell whether the spread is that of this record's operators, and not of the US record."""
        return self.operators is not None and self.operators.shows_spread(size)

    def network(self, size: Size) -> Network:
        if size not in self._networks:
            count, km_years = self.history.observed(size)
            if self.operators and self.is_fitted(size):
                panel = self.operators.panel(size)
                self._networks[size] = Network(count, km_years, fit_spread(panel), panel.concentration)
            else:
                self._networks[size] = Network(count, km_years, us_spread(size.m3))
        return self._networks[size]


def line_forecast(inputs: Inputs, lines: Lines, sizes: list[Size], factors: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each size. `factors` is the table of `attributes.rate_factors`."""
    future, years, rows = np.array([line_km_years(inputs)]), inputs["years"], []
    applied = factors[factors["applied"] == "applied"].set_index("size") if len(factors) else factors
    for size, own in zip(sizes, _own_records(inputs, lines, sizes), strict=True):
        network = lines.network(size)
        typical = network.line(years)
        rate = with_record = network.line(years, *own) if own else typical
        if size.label in applied.index:
            rate = rate.times(applied["multiplier"][size.label], applied["variance"][size.label])
        with located("length × years × factor"):
            found = rate.forecast(future, inputs["level"])
        rows.append(
            {
                "size": size.label,
                "threshold": size.value,
                "count": int(network.count),
                **{name: values[0] for name, values in vars(found).items()},
                "typical_probability": typical.chance(future)[0],
                "network_probability": rates.forecast(network.count, network.exposure, future).probability[0],
                "with_own_record": with_record.chance(future)[0],
                "own_count": own[0].sum() if own else np.nan,
                "own_km_years": own[1].sum() if own else np.nan,
                "is_fitted": lines.is_fitted(size),
            }
        )
    return pd.DataFrame(rows)


def _own_records(inputs: Inputs, lines: Lines, sizes: list[Size]) -> list[tuple[Array, Array] | None]:
    """Return, for each size, the user's own spills and km-years in each year, if there are any."""
    count, km_years = inputs["own_count"], inputs["own_km_years"]
    if (count is None) != (km_years is None):
        blank, given = ("own_count", "own_km_years") if count is None else ("own_km_years", "own_count")
        raise inputs.fault(blank, f"it is blank. Give it, or clear {given} as well.")
    if inputs["own_operator"] is None:
        evenly = np.full(inputs["own_years"], 1 / inputs["own_years"])
        typed = None if count is None else (count * evenly, km_years * evenly)
        own_size = Size(inputs["own_threshold"], inputs["unit"])
        return [typed if size.label == own_size.label else None for size in sizes]
    if count is not None:
        raise inputs.fault("own_operator", "give either this, or own_count and own_km_years. Clear one.")
    if inputs["operator"] is not None:
        raise inputs.fault(
            "own_operator", "clear the operator filter, which leaves no network to compare with."
        )
    if lines.operators is None or not isinstance(lines.history, Listed):
        raise inputs.fault(
            "own_operator",
            "this needs incidents and mileage by operator, as in PHMSA's annual reports. Add them, or type "
            "own_count and own_km_years instead.",
        )
    own = lines.operators.mileage.groups.isin(lines.operators.own_rows(inputs))
    # If the mileage by operator ends before the record does, the rate has drifted since.
    panels = [lines.operators.panel(size) for size in sizes]
    since = (0, lines.history.record.last_year - (panels[0].first_year + panels[0].years - 1))
    return [
        (np.pad(panel.counts[own].sum(axis=0), since), np.pad(panel.exposures[own].sum(axis=0), since))
        for panel in panels
    ]
