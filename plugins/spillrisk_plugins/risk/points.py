"""Individual risk at given points beside a route of any shape."""

import numpy as np

from spillrisk.addresses import row_name
from spillrisk.arrays import Table
from spillrisk.errors import InputError
from spillrisk.registry import registry
from spillrisk.tables.typed import read_frame
from spillrisk_plugins.geometry.places import PLACE_FIELDS, ROUTE_FIELDS, locate
from spillrisk_plugins.geometry.sections import MOST_SECTIONS, Sections
from spillrisk_plugins.ignition.pipes import checked_pipe
from spillrisk_plugins.risk.consequences import risk_at_points
from spillrisk_plugins.risk.events import CASUALTY, DEATH, fire_event
from spillrisk_plugins.risk.individual import IndividualRisk, fire_rate, is_indoors

_STEPS_IN_REACH = 200


def risk_at(
    route: Table,
    points: Table,
    pressure_mpa: float,
    diameter_mm: float,
    rupture_rate: float,
    ignition: float | None = None,
    exposure: str = "outdoor",
    harm: str = "c-fer",
) -> IndividualRisk:
    """The yearly chance of death, and of death or injury, for a person who is always at each point.

    It is SR_INDIVIDUAL_RISK for the route as it runs: the risk is higher inside a bend and between two
    lines, and lower near an end. All parts of a network add up. Only ignited ruptures of natural gas count.
    Source: Lam (2015), equation 4.5.

    Args:
        route: A table of points in order, as for SR_SOCIETAL_RISK.
        points: A table with x_m and y_m, or longitude and latitude, or chainage_m and offset_m.
        pressure_mpa: The operating pressure.
        diameter_mm: The outside diameter.
        rupture_rate: Ruptures per km-year.
        ignition: The probability that a rupture ignites. Left out, it comes from SR_IGNITION.
        exposure: outdoor or indoor.
        harm: c-fer, eisenberg, tsao-perry, or a plugin's model.

    >>> import pandas as pd
    >>> route = pd.DataFrame({"x_m": [0, 0, 1000], "y_m": [1000, 0, 0]})
    >>> points = pd.DataFrame({"x_m": [50, -50], "y_m": [50, -50]})
    >>> (risk_at(route, points, 6, 609.6, 2.5e-5, 0.4).fatality * 1e6).round(1)
    array([3.5, 1.5])
    """
    model, indoors = registry().risk_models.get(harm, "harm"), is_indoors(exposure)
    pressure, diameter = checked_pipe(pressure_mpa, diameter_mm)
    fires = fire_rate(pressure, diameter, rupture_rate, ignition)
    fire = fire_event(model, pressure, diameter, fires[:, None])
    table = read_frame(points, PLACE_FIELDS, "points")
    if table.empty:
        raise InputError("points has no rows. Give a row for each place, under the headers x_m and y_m.")
    line, places = locate(read_frame(route, ROUTE_FIELDS, "route"), table, _cell_name)
    step = np.clip(fire.reach_m[0] / _STEPS_IN_REACH, min(2 * line.length_m / MOST_SECTIONS, 1), 1)
    sections = Sections.cut(line, step)
    return IndividualRisk(
        *(risk_at_points(sections, places, fire, indoors, kind) for kind in (DEATH, CASUALTY))
    )


def _cell_name(table: str, row: object, column: str) -> str:
    return row_name("points" if table == "receptors" else table, row, column)
