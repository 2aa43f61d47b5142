"""The input tables of the crossing study."""

from dataclasses import replace

from spillrisk.tables.columns import Field, InputTable
from spillrisk.tables.schema import EXPOSURE, INCIDENTS

VALVES = InputTable(
    "valves",
    "Valves",
    "One row per valve, and one wherever the diameter changes or a line enters or leaves the area. "
    "Each line starts and ends at a valve.",
    (
        Field("line", "text", "The line's name, if there are several.", aliases=("pipeline",)),
        Field(
            "position_km",
            "number",
            "Distance along the line.",
            filled=True,
            aliases=("chainage", "station", "distance"),
        ),
        Field("diameter_mm", "number", "Inside diameter from here to the next row.", minimum=0),
        Field("valve", "flag", "No for a point that is not a valve. Blank means yes."),
        Field("in_area", "flag", "No if the pipe up to the next row is outside the area. Blank means yes."),
    ),
)
LOCAL_SPILLS = InputTable(
    "local_spills",
    "Local spills",
    "One row per spill in the area, over the exposure that Scenario gives for it.",
    tuple(
        replace(field, gas_field=None) for field in INCIDENTS.fields if field.name in ("date", "volume_m3")
    ),
)
GROUPED_SIZES = InputTable(
    "grouped_sizes",
    "Grouped sizes",
    "Counts of spills by size. Where one class ends at 4 and the next starts at 5, the edge is 4.5. "
    "Leave the end of the last class blank if it has none.",
    (
        Field("from_m3", "number", "The smallest size in the class.", filled=True, minimum=0),
        Field("to_m3", "number", "The largest size in the class.", required=True, minimum=0),
        Field("spills", "integer", "The number of spills.", filled=True, aliases=("count",), minimum=0),
    ),
)
TABLES = (VALVES, LOCAL_SPILLS, GROUPED_SIZES, INCIDENTS, EXPOSURE)
