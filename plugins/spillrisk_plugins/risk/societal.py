"""The risk to all the people along a route, as worksheet functions."""

from dataclasses import dataclass

import numpy as np

from spillrisk import notes
from spillrisk.arrays import Array, Numbers, Table, numbers
from spillrisk.registry import registry
from spillrisk.tables.typed import read_frame
from spillrisk_plugins.geometry.places import ROUTE_FIELDS, locate
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.geometry.sections import Sections
from spillrisk_plugins.ignition.pipes import checked_pipe
from spillrisk_plugins.risk.consequences import Consequences, consequences
from spillrisk_plugins.risk.curves import exceedance
from spillrisk_plugins.risk.individual import fire_rate
from spillrisk_plugins.risk.receptors import RECEPTOR_FIELDS, Receptors, populate, spread_over_outlines


@dataclass(frozen=True)
class SocietalRisk:
    chainage_m: Array
    fatalities: Array
    casualties: Array
    fatalities_per_km_year: Array
    casualties_per_km_year: Array


@dataclass(frozen=True)
class FnCurve:
    n: Array
    frequency: Array


def societal_risk(
    route: Table,
    receptors: Table,
    pressure_mpa: float,
    diameter_mm: float,
    rupture_rate: float,
    ignition: float | None = None,
    step_m: float = 1,
    harm: str = "c-fer",
) -> SocietalRisk:
    """The expected deaths and casualties from an ignited rupture at each place along a route.

    fatalities is the sum over receptors of people × presence × the chance of death at their distance.
    Multiplied by rupture_rate × ignition it is per km-year. Casualties are deaths and injuries together.
    Each row is the middle of one step. Source: Lam (2015), equation 4.2.

    Args:
        route: A table of points in order, with x_m and y_m, or longitude and latitude, or chainage_m.
            For a network, a column `part` tells its lines apart.
        receptors: A table with x_m and y_m (or longitude and latitude, or chainage_m and offset_m), people,
            presence (share of the time) and exposure (indoor, outdoor). A type fills blanks: house, meeting
            hall, school or playground.
        pressure_mpa: The operating pressure.
        diameter_mm: The outside diameter.
        rupture_rate: Ruptures per km-year.
        ignition: The probability that a rupture ignites. Left out, it comes from SR_IGNITION.
        step_m: The spacing of the rupture sites.
        harm: c-fer, eisenberg, tsao-perry, or a plugin's model.

    >>> import pandas as pd
    >>> route = pd.DataFrame({"x_m": [0, 1000], "y_m": 0})
    >>> house = pd.DataFrame({"x_m": [500], "y_m": 60, "type": "house"})
    >>> float(societal_risk(route, house, 6, 609.6, 2.5e-5).fatalities.max().round(2))
    1.45
    """
    line, people = _site(route, receptors, "average")
    sections = Sections.cut(line, step_m)
    fires, harmed = _harmed(sections, people, pressure_mpa, diameter_mm, rupture_rate, ignition, harm)
    deaths, casualties = harmed.fatalities, harmed.casualties
    return SocietalRisk(sections.chainages, deaths, casualties, deaths * fires, casualties * fires)


def fn_curve(
    route: Table,
    receptors: Table,
    pressure_mpa: float,
    diameter_mm: float,
    rupture_rate: float,
    ignition: float | None = None,
    n: Numbers | None = None,
    start_m: float = 0,
    length_m: float = 1000,
    step_m: float = 1,
    harm: str = "c-fer",
    occupancy: str = "periods",
) -> FnCurve:
    """The F-N curve of a length of route: how often a year a rupture there kills n or more people.

    The frequency adds rupture_rate × ignition × length × share of the time, over the steps and times at which
    the expected deaths are at least n. Source: Lam (2015), equations 4.3 and 4.4. The paper puts the average
    number of people in each building, which hides large events; here a building is full for its share of
    the time, and buildings with only a presence are full at the same time.

    Args:
        route: A table of points in order, as for SR_SOCIETAL_RISK.
        receptors: A table as for SR_SOCIETAL_RISK. In place of presence it may give the share of the people
            who are there in each period: weekday, weekend, evening, night.
        pressure_mpa: The operating pressure.
        diameter_mm: The outside diameter.
        rupture_rate: Ruptures per km-year.
        ignition: The probability that a rupture ignites. Left out, it comes from SR_IGNITION.
        n: The numbers of deaths. Left out, they run from 1 to the most that a rupture kills.
        start_m: Where the length starts, measured from the route's first point.
        length_m: The length of route. In a network it stops at the end of the part where it starts.
        step_m: The spacing of the rupture sites.
        harm: c-fer, eisenberg, tsao-perry, or a plugin's model.
        occupancy: periods, or average for the paper's method.

    >>> import pandas as pd
    >>> route = pd.DataFrame({"x_m": [0, 1000], "y_m": 0})
    >>> school = pd.DataFrame({"x_m": [500], "y_m": 60, "type": "school"})
    >>> (fn_curve(route, school, 6, 609.6, 2.5e-5, n=[400, 401]).frequency * 1e7).round(1)
    array([5.5, 0. ])
    """
    line, people = _site(route, receptors, occupancy)
    start = line.start_m + numbers(start_m, "start_m", at_least=0, below=line.length_m)[0]
    part_end = line.part_edges[line.part_at(np.array([start]))[0] + 1]
    end = min(start + numbers(length_m, "length_m", above=0)[0], part_end)
    if end - start < length_m * 0.999:
        what = "This part of the route" if line.breaks else "The route"
        notes.warn(
            f"{what} ends {end - start:,.0f} m after start_m, so the curve is for that length only.", rank=2
        )
    if line.start_m and start_m:
        notes.warn(
            f"start_m counts from the route's first point, at chainage {line.start_m:,.0f} m, so the curve "
            f"is for chainage {start:,.0f} to {end:,.0f} m.",
            rank=1,
        )
    sections = Sections.cut(line, step_m, np.array([start, end]))
    fires, harmed = _harmed(sections, people, pressure_mpa, diameter_mm, rupture_rate, ignition, harm)
    counts = death_counts(harmed.deaths.max()) if n is None else numbers(n, "n", above=0)
    return FnCurve(counts, exceedance(harmed.deaths, people.time_shares, sections.lengths_km * fires, counts))


def death_counts(most: float) -> Array:
    """Return whole numbers from 1 to `most`, evenly spread on a log axis."""
    return np.unique(np.geomspace(1, max(np.floor(most + 1e-9), 1), 40).round())


def _site(route: Table, receptors: Table, occupancy: str) -> tuple[Route, Receptors]:
    table = read_frame(receptors, RECEPTOR_FIELDS, "receptors")
    line, points = locate(read_frame(route, ROUTE_FIELDS, "route"), table)
    return line, spread_over_outlines(populate(table, points, occupancy), table, line)


def _harmed(
    sections: Sections,
    people: Receptors,
    pressure_mpa: float,
    diameter_mm: float,
    rupture_rate: float,
    ignition: float | None,
    harm: str,
) -> tuple[float, Consequences]:
    model = registry().risk_models.get(harm, "harm")
    pressure, diameter = checked_pipe(pressure_mpa, diameter_mm)
    fires = fire_rate(pressure, diameter, rupture_rate, ignition)
    return float(fires[0]), consequences(sections, people, pressure, diameter, fires[:, None], model)
