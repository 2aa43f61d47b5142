"""The gas study's input tables."""

from spillrisk.tables.columns import Field, InputTable
from spillrisk.tables.schema import EXPOSURE, INCIDENTS
from spillrisk_plugins.geometry.places import ROUTE_FIELDS
from spillrisk_plugins.risk.building_types import TYPE_FIELDS
from spillrisk_plugins.risk.effects import EFFECT_FIELDS
from spillrisk_plugins.risk.receptors import RECEPTOR_FIELDS

_AS_SCENARIO = "Blank for the value on Scenario."

TABLES = (
    InputTable(
        "route",
        "Route",
        "The line's points, in order: x_m and y_m, or longitude and latitude. "
        "For several lines, number each in part. For a straight line, give only the chainage_m of its ends.",
        ROUTE_FIELDS,
    ),
    InputTable(
        "stretches",
        "Stretches",
        "Optional: lengths of the line that differ from Scenario. They must not overlap.",
        (
            Field("from_m", "number", "The chainage at which it starts.", filled=True, aliases=("start",)),
            Field("to_m", "number", "The chainage at which it ends.", filled=True, aliases=("end",)),
            Field("pressure_mpa", "number", _AS_SCENARIO, minimum=0.001),
            Field("diameter_mm", "number", _AS_SCENARIO, minimum=0.001),
            Field("maop_mpa", "number", _AS_SCENARIO, minimum=0.001),
            Field("rupture_rate", "number", _AS_SCENARIO, unit="per km-year", minimum=0),
            Field("rate_factor", "number", "Multiplies the rate and its limits. Blank is 1.", minimum=0),
            Field(
                "ignition",
                "number",
                "A probability. Blank for Scenario's or the model's.",
                minimum=0,
                maximum=1,
            ),
        ),
    ),
    InputTable(
        "receptors",
        "Receptors",
        "Buildings and places where people gather. Give a place, and a type or else people, exposure and "
        "the share of them present in each period.",
        RECEPTOR_FIELDS,
    ),
    InputTable(
        "building_types",
        "Building types",
        "Assumptions: who is in each type of building, and when. They fill the blank cells of Receptors. "
        "Replace them with what you know of your route.",
        TYPE_FIELDS,
    ),
    InputTable(
        "criteria",
        "Criteria",
        "Lines that the F-N curve of every kilometre must stay under: F = frequency × (from_n / N)^slope.",
        (
            Field("criterion", "text", "A name for the line.", filled=True, aliases=("name",)),
            Field("from_n", "integer", "The number of deaths at which it starts.", filled=True, minimum=1),
            Field("frequency", "number", "Per year and km of line, at from_n.", filled=True, minimum=1e-15),
            Field(
                "slope",
                "number",
                "2 if ten times the deaths must be 100 times rarer.",
                filled=True,
                minimum=0,
                maximum=10,
            ),
            Field("to_n", "integer", "Where it ends. Blank for no end.", minimum=1),
        ),
    ),
    InputTable(
        "effects",
        "Effects",
        "Optional: events from your own dispersion or fire study, with a row for each distance. They replace "
        "the rupture fire. Harm is linear between rows, and the same in every direction.",
        EFFECT_FIELDS,
    ),
    INCIDENTS,
    EXPOSURE,
)
