"""What depends on the line alone: hazard radii, and individual risk against distance."""

import numpy as np
import pandas as pd

from spillrisk.study.results import COUNT, PERCENT, RATE, Chart, Column, Result, Series
from spillrisk_plugins.risk import harm
from spillrisk_plugins.risk.criteria import worst_of
from spillrisk_plugins.risk.federal import HYDROGEN, fire_scale
from spillrisk_plugins.risk.individual import straight_line_risk
from spillrisk_templates.gas.model.assessment import ESTIMATE, LOWER, UPPER, Assessment
from spillrisk_templates.gas.model.hazard import RADII
from spillrisk_templates.gas.results.societal import BAND_METHOD

NO_INJURIES = "The Effects table gives no injuries, so casualties are blank."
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
            Column("ignition", "Chance of ignition", PERCENT, 10),
            *(Column(name, f"{label} (m)", COUNT, 10) for name, label, _ in RADII),
            Column("impact_radius_m", "Federal impact radius (m)", COUNT, 11),
            Column("limit_distance_m", "Distance to limit (m)", COUNT, 10),
            Column("limit_distance_lower_m", "Lower limit (m)", COUNT, 9),
            Column("limit_distance_upper_m", "Upper limit (m)", COUNT, 9),
        ),
        f"Lam (2015), equation 4.1, at {', '.join(str(intensity) for *_, intensity in RADII)} kW/m². "
        "The potential impact radius is that of 49 CFR 192.903. "
        "For hydrogen all radii are scaled by 0.47/0.69.",
    ),
)


def individual_risk(case: Assessment) -> tuple[pd.DataFrame, str]:
    edges, events = case.line.edges, case.risk.events
    extent = np.sum([event.frequency[:, ESTIMATE] * event.reach_m for event in events], axis=0)
    at = worst_of(case.limit_distances[:, ESTIMATE], extent)
    reach = max(event.reach_m[at] for event in events)
    spacing = next((step for step in (1, 2, 5, 10, 20) if reach / step <= 80), np.ceil(reach / 80))
    offsets = np.arange(0.0, reach + spacing, spacing)
    columns = {"offset_m": offsets, "limit": case.inputs["individual_limit"]}
    for side in ("outdoor", "indoor"):
        death, casualty = straight_line_risk(events, at, offsets, side == "indoor")
        for name, which in (("fatality", ESTIMATE), ("lower", LOWER), ("upper", UPPER)):
            columns[f"{side}_{name}"] = death[:, which]
        columns[f"{side}_casualty"] = np.nan if case.hazard.has_table else casualty[:, ESTIMATE]
    remarks = [NO_INJURIES] if case.hazard.has_table else []
    if len(edges) > 2:
        remarks.append(
            f"For the stretch whose risk reaches furthest: {edges[at]:,.0f} to {edges[at + 1]:,.0f} m."
        )
    return pd.DataFrame(columns), " ".join(remarks)


def on_radii(case: Assessment) -> str:
    hazard = case.hazard
    remarks = [] if hazard.has_fire else ["There is no rupture fire: Events gives the reach of each event."]
    if hazard.fluid == HYDROGEN:
        remarks.append("The radii are hydrogen's, with the factor 0.47: a screening that leaves out blast.")
    if hazard.burns and case.inputs["maop_mpa"] is None:
        remarks.append("Where maop_mpa is blank the federal radius uses the operating pressure.")
    return " ".join(remarks)


def hazard_radii(case: Assessment) -> pd.DataFrame:
    line, hazard = case.line, case.hazard
    scale = fire_scale(hazard.fluid) if hazard.has_fire else np.nan
    uses_pipe = hazard.burns or hazard.uses_rate
    return pd.DataFrame(
        {
            "from_m": line.edges[:-1],
            "to_m": line.edges[1:],
            "pressure_mpa": line.pressure if uses_pipe else np.nan,
            "diameter_mm": line.diameter if uses_pipe else np.nan,
            "rupture_rate": line.rate[:, ESTIMATE],
            "ignition": line.ignition[:, ESTIMATE],
            **{
                name: scale * harm.radius(line.pressure, line.diameter, intensity)
                for name, _, intensity in RADII
            },
            "impact_radius_m": case.impact_radii,
            "limit_distance_m": case.limit_distances[:, ESTIMATE],
            "limit_distance_lower_m": case.limit_distances[:, LOWER],
            "limit_distance_upper_m": case.limit_distances[:, UPPER],
        }
    )
