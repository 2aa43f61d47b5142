"""The input tables of the crossing study."""

from dataclasses import replace

from spillrisk.tables.columns import Field, InputTable
from spillrisk.tables.schema import EXPOSURE, INCIDENTS
from spillrisk_plugins.geometry.profile import AREA_FIELDS, LINE_FIELDS
from spillrisk_plugins.release.profile import CHAINAGE_HEADERS, PROFILE_FIELDS
from spillrisk_templates.crossing.inputs.outflow_settings import CHECK, MANUAL, REMOTE, VALVE_KINDS

_KIND_WORDS = {
    **dict.fromkeys(("remote control", "remotely controlled", "remotely operated", "rcv", "rov"), REMOTE),
    **dict.fromkeys(("automatic", "asv", "motor operated", "mov", "esdv"), REMOTE),
    **dict.fromkeys(("hand", "hand operated", "manually operated"), MANUAL),
    **dict.fromkeys(("check valve", "non-return", "non-return valve", "nrv"), CHECK),
}


def _ends(*words: str) -> tuple[str, ...]:
    """Return the headers of a stretch's end, such as "begin station"."""
    return (*words, *(f"{word} {place}" for word in words for place in CHAINAGE_HEADERS))


VALVES = InputTable(
    "valves",
    "Valves",
    "One row per valve, and one wherever the diameter changes or a line enters or leaves the area. "
    "Each line starts and ends at a valve, or at the ends of its profile.",
    (
        Field("line", "text", "The line's name, if there are several.", aliases=("pipeline",)),
        Field(
            "position_km",
            "number",
            "Distance along the line.",
            filled=True,
            aliases=CHAINAGE_HEADERS,
        ),
        Field("diameter_mm", "number", "Inside diameter from here to the next row.", minimum=0),
        Field("valve", "flag", "No for a point that is not a valve. Blank means yes."),
        Field("in_area", "flag", "No if the pipe up to the next row is outside the area. Blank means yes."),
        Field(
            "kind",
            "text",
            "Blank takes valve_kind on Scenario.",
            aliases=("type", "valve type", "valve kind"),
            choices=VALVE_KINDS,
            synonyms=_KIND_WORDS,
            fallback=MANUAL,
        ),
        Field(
            "close_min",
            "number",
            "From the order to shut down until it is closed. Blank takes the time for its kind.",
            aliases=("time to close", "closing time", "closure time", "close time"),
            minimum=0,
        ),
    ),
)
PROFILE = InputTable(
    "profile",
    "Profile",
    "The elevation along each line, from valve to valve, in order of chainage. With the coordinates of a GIS "
    "route, chainage_m may be blank. Leave the table empty to take all the pipe between two valves to drain.",
    (*PROFILE_FIELDS, *LINE_FIELDS),
)
STRETCHES = InputTable(
    "stretches",
    "Stretches",
    "Sensitive stretches of a line that has a profile, such as a river crossing. Rows of one name are taken "
    "together. Include the slopes from which a spill would run into it. Polygons go in Areas.",
    (
        Field("name", "text", "Such as the river's name.", filled=True, aliases=("stretch",), width=24),
        PROFILE_FIELDS[0],
        Field(
            "from_m",
            "number",
            "The chainage where it starts.",
            filled=True,
            aliases=_ends("from", "start", "begin"),
        ),
        Field("to_m", "number", "The chainage where it ends.", filled=True, aliases=_ends("to", "end")),
        Field(
            "weight", "number", "In choosing places for valves. Blank takes stretch_weight.", minimum=0.001
        ),
        Field(
            "valves_allowed", "flag", "No if a new valve cannot stand in it, as in a river. Blank means yes."
        ),
    ),
)
AREAS = InputTable(
    "areas",
    "Areas",
    "Sensitive areas as polygons, one row per corner: import a GIS file. Where the profile's coordinates lie "
    "inside one, the line has a sensitive stretch.",
    AREA_FIELDS,
)
LOCAL_SPILLS = InputTable(
    "local_spills",
    "Local spills",
    "One row per spill in the area, over the exposure that Scenario gives for it.",
    tuple(
        replace(field, gas_field=None)
        for field in INCIDENTS.fields
        if field.name in ("date", "volume_m3", "recovered_m3")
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
TABLES = (VALVES, PROFILE, STRETCHES, AREAS, LOCAL_SPILLS, GROUPED_SIZES, INCIDENTS, EXPOSURE)
