"""What depends on the line alone: hazard radii, and individual risk against distance."""

import numpy as np
import pandas as pd

from spillrisk.study.results import COUNT, DECIMAL, RATE, Chart, Column, Result, Series
from spillrisk_plugins.risk import harm
from spillrisk_plugins.risk.individual import harmful_km
from spillrisk_templates.gas.model.assessment import ESTIMATE, LOWER, UPPER, Assessment
from spillrisk_templates.gas.model.criteria import worst_of
from spillrisk_templates.gas.results.societal import BAND_METHOD

_RADII = (
    ("certain_death_m", "Certain death", harm.CERTAIN),
    ("building_fires_m", "Buildings ignite", harm.BUILDINGS_BEGIN),
    ("deaths_m", "Deaths outdoors", harm.DEATHS_BEGIN),
    ("burns_m", "Burns", harm.BURNS_BEGIN),
)
_DISTANCE, _CHANCE = "Distance from the line (m)", "Chance per year"

RESULTS = (
    Result(
        "individual_risk",
        "Individual risk",
        "The yearly chance of death, or of death or injury (casualty), for a person who is always at one "
        "distance from a long, straight line.",
        (
            Column("offset_m", "Distance (m)", COUNT, 10),
            Column("outdoor_fatality", "Death outdoors", RATE, 11),
            Column("outdoor_lower", "Lower limit", RATE, 11),
            Column("outdoor_upper", "Upper limit", RATE, 11),
            Column("indoor_fatality", "Death indoors", RATE, 11),
            Column("indoor_lower", "Lower limit, indoors", RATE, 11),
            Column("indoor_upper", "Upper limit, indoors", RATE, 11),
            Column("outdoor_casualty", "Casualty outdoors", RATE, 11),
            Column("indoor_casualty", "Casualty indoors", RATE, 11),
            Column("limit", "Criterion", RATE, 11),
        ),
        f"Lam (2015), equation 4.5. {BAND_METHOD}",
        (
            Chart(
                "scatter",
                "Individual risk of death",
                "offset_m",
                (
                    Series("outdoor_fatality", "Outdoors"),
                    Series("outdoor_lower", "Its confidence limits", "dashed"),
                    Series("outdoor_upper", style="dashed"),
                    Series("indoor_fatality", "Indoors"),
                    Series("limit", "Criterion"),
                ),
                _DISTANCE,
                _CHANCE,
            ),
            Chart(
                "scatter",
                "Individual risk of death or injury",
                "offset_m",
                (Series("outdoor_casualty", "Outdoors"), Series("indoor_casualty", "Indoors")),
                _DISTANCE,
                _CHANCE,
            ),
        ),
    ),
    Result(
        "hazard_radii",
        "Hazard radii",
        "For each stretch: the values used, how far each kind of harm reaches, and the distance at which the "
        "individual risk outdoors falls to its limit.",
        (
            Column("from_m", "From (m)", COUNT, 9),
            Column("to_m", "To (m)", COUNT, 9),
            Column("pressure_mpa", "Pressure (MPa)", "0.00", 9),
            Column("diameter_mm", "Diameter (mm)", "0.0", 10),
            Column("rupture_rate", "Ruptures per km-year", RATE, 11),
            Column("ignition", "Chance of ignition", DECIMAL, 10),
            *(Column(name, f"{label} (m)", COUNT, 10) for name, label, _ in _RADII),
            Column("impact_radius_m", "Federal impact radius (m)", COUNT, 11),
            Column("limit_distance_m", "Distance to limit (m)", COUNT, 10),
            Column("limit_distance_lower_m", "Lower limit (m)", COUNT, 9),
            Column("limit_distance_upper_m", "Upper limit (m)", COUNT, 9),
        ),
        f"Lam (2015), equation 4.1, at {', '.join(str(intensity) for *_, intensity in _RADII)} kW/m². "
        "The potential impact radius is that of 49 CFR 192.903, for natural gas.",
    ),
)


def individual_risk(case: Assessment) -> tuple[pd.DataFrame, str]:
    line = case.line
    at = worst_of(
        case.limit_distances[:, ESTIMATE], line.fires[:, ESTIMATE] * line.pressure**0.5 * line.diameter
    )
    pipe = line.pressure[at], line.diameter[at]
    reach = case.harm.reach_m(*pipe)
    spacing = next((step for step in (1, 2, 5, 10, 20) if reach / step <= 80), np.ceil(reach / 80))
    offsets = np.arange(0.0, reach + spacing, spacing)
    columns = {"offset_m": offsets, "limit": case.inputs["individual_limit"]}
    for side in ("outdoor", "indoor"):
        lethal, harmful = harmful_km(offsets, *pipe, side == "indoor", case.harm)
        for name, which in (("fatality", ESTIMATE), ("lower", LOWER), ("upper", UPPER)):
            columns[f"{side}_{name}"] = lethal * line.fires[at, which]
        columns[f"{side}_casualty"] = harmful * line.fires[at, ESTIMATE]
    remark = (
        f"For the stretch whose risk reaches furthest: {line.edges[at]:,.0f} to {line.edges[at + 1]:,.0f} m."
    )
    return pd.DataFrame(columns), remark if len(line.fires) > 1 else ""


def hazard_radii(case: Assessment) -> pd.DataFrame:
    line = case.line
    return pd.DataFrame(
        {
            "from_m": line.edges[:-1],
            "to_m": line.edges[1:],
            "pressure_mpa": line.pressure,
            "diameter_mm": line.diameter,
            "rupture_rate": line.rate[:, ESTIMATE],
            "ignition": line.ignition[:, ESTIMATE],
            **{name: harm.radius(line.pressure, line.diameter, intensity) for name, _, intensity in _RADII},
            "impact_radius_m": case.impact_radii,
            "limit_distance_m": case.limit_distances[:, ESTIMATE],
            "limit_distance_lower_m": case.limit_distances[:, LOWER],
            "limit_distance_upper_m": case.limit_distances[:, UPPER],
        }
    )
