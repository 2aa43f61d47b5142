"""The line as stretches of like pipe, from Scenario and the Stretches table, and the events on each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError, check_limit, listing
from spillrisk.hookspecs import HarmModel
from spillrisk.registry import registry
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.ignition import ignition_probability
from spillrisk_plugins.ignition.pipes import checked_pipe
from spillrisk_plugins.risk.effects import table_events
from spillrisk_plugins.risk.events import LineEvent, fire_event, model_events, product_limits
from spillrisk_plugins.risk.individual import checked_rate
from spillrisk_templates.gas.model.hazard import Hazard
from spillrisk_templates.gas.model.history import History, cause_multiplier

MOST_STRETCHES = 2000
OVERRIDDEN = ("pressure_mpa", "diameter_mm", "maop_mpa", "rupture_rate", "ignition")
"""The settings that a stretch's own value replaces."""
_TOUCHING_M = 1e-3


@dataclass(frozen=True)
class Line:
    edges: Array
    """Chainages, from one end of the route to the other. The rest has a row for each stretch."""
    pressure: Array
    diameter: Array
    maop: Array
    rate: Array
    """Estimate, lower and upper limit, as are `ignition` and `fires`. Limits that are not known are NaN."""
    ignition: Array
    """It and `rate` are all NaN if no event uses them."""
    factor: Array | None = None
    """Multiplies every frequency. `rate` holds it already."""

    @cached_property
    def fires(self) -> Array:
        """Ignited ruptures per km-year."""
        return product_limits(self.rate, self.ignition)


def line_of(inputs: Inputs, route: Route, history: History, rate: Array, model: str) -> Line:
    edges, own = _stretches(inputs, route)

    def value(name: str) -> Array:
        return own[name].fillna(np.nan if inputs[name] is None else inputs[name]).to_numpy(dtype=np.float64)

    pressure, diameter = checked_pipe(value("pressure_mpa") * inputs["pressure_factor"], value("diameter_mm"))
    maop = np.fmax(value("maop_mpa"), pressure)
    checked_pipe(maop, diameter)
    if (value("maop_mpa") < pressure).any():
        notes.warn(
            "The operating pressure is above maop_mpa, so the federal radius uses the operating pressure.",
            rank=1,
        )
    factor = own["rate_factor"].fillna(1).to_numpy() * inputs["rate_factor"]
    hazard, unknown = Hazard.of(inputs), np.full(3, np.nan)
    if not hazard.uses_rate:
        unused = np.tile(unknown, (len(factor), 1))
        return Line(edges, pressure, diameter, maop, unused, unused, factor)
    rates = _typed_or(own["rupture_rate"].to_numpy() * cause_multiplier(inputs, history), rate)
    rates *= factor[:, None]
    checked_rate(rates[:, 0])
    ignition = _typed_or(value("ignition"), unknown)
    if not hazard.uses_record:
        ignition[:, 0] = np.nan_to_num(ignition[:, 0], nan=float(hazard.burns))
    elif (modelled := np.isnan(ignition[:, 0])).any():
        found = ignition_probability(pressure[modelled], diameter[modelled], model, inputs["level"])
        ignition[modelled] = np.column_stack([found.probability, found.lower, found.upper])
    return Line(edges, pressure, diameter, maop, rates, ignition, factor)


def events_of(inputs: Inputs, line: Line, harm: HarmModel) -> list[LineEvent]:
    """Return the line's events. The rupture fire, if there is one, comes first."""
    factor = np.ones(len(line.pressure)) if line.factor is None else line.factor
    if Hazard.of(inputs).has_fire:
        events = [fire_event(harm, line.pressure, line.diameter, line.fires)]
    else:
        events = table_events(inputs.tables["effects"], factor, inputs.where_in)
    for name in dict.fromkeys(inputs["event_model"]):
        model = registry().event_models.get(name, inputs.where("event_model"))
        events += model_events(
            model, inputs["fluid"], line.pressure, line.diameter, line.rate, line.ignition, factor
        )
    if not events:
        raise inputs.fault("event_model", f"it gives no event for {inputs['fluid']}. Fill the Effects table.")
    names = pd.Series([event.name for event in events])
    if names.duplicated().any():
        raise inputs.fault(
            "event_model",
            f"two events are named {listing(names[names.duplicated()])}, so one may count twice. "
            "Rename or remove one.",
        )
    return events


def _typed_or(typed: Array, otherwise: Array) -> Array:
    return np.where(np.isnan(typed)[:, None], otherwise, np.outer(typed, [1, np.nan, np.nan]))


def _stretches(inputs: Inputs, route: Route) -> tuple[Array, pd.DataFrame]:
    """Return the edges, and each stretch's row of the table: a blank one where the table has a gap."""
    table = inputs.tables["stretches"].sort_values("from_m")
    check_limit("Rows of Stretches", len(table), MOST_STRETCHES, "Merge neighbours that are alike.")
    span = f"the route, which runs from {route.start_m:,.0f} to {route.end_m:,.0f} m"
    for wrong, column, fault in (
        (table["to_m"] <= table["from_m"], "to_m", "it must be more than from_m."),
        (
            table["from_m"] < table["to_m"].shift() - _TOUCHING_M,
            "from_m",
            "it overlaps the stretch before it.",
        ),
        (table["from_m"] >= route.end_m, "from_m", f"it is beyond {span}."),
        (table["to_m"] <= route.start_m, "to_m", f"it is before {span}."),
    ):
        if wrong.any():
            raise InputError(f"{inputs.where_in('stretches', wrong.idxmax(), column)}: {fault} Fix the row.")
    inner = np.unique(table[["from_m", "to_m"]].to_numpy().round(3))
    inner = inner[(inner > route.start_m + _TOUCHING_M) & (inner < route.end_m - _TOUCHING_M)]
    edges = np.concatenate([[route.start_m], inner, [route.end_m]])
    middles = (edges[:-1] + edges[1:]) / 2
    rows = table.reset_index(drop=True).reindex(np.searchsorted(table["from_m"], middles) - 1)
    return edges, rows.reset_index(drop=True).where(lambda each: each["to_m"] > middles)
