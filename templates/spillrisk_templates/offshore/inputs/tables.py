"""The input tables of the offshore study."""

from spillrisk.tables.columns import Field, InputTable
from spillrisk.tables.values.dates import EARLIEST_YEAR, LATEST_YEAR

PIPELINE, PLATFORM = FACILITIES = ("pipeline", "platform")
BOTH = "both"

_SYNONYMS = {"line": PIPELINE, "pipelines": PIPELINE, "platforms": PLATFORM}
_YEAR = Field("year", "integer", filled=True, minimum=EARLIEST_YEAR, maximum=LATEST_YEAR)
_MILES = Field(
    "pipeline_miles",
    "number",
    "Length in service. Head the column pipeline_km to give km.",
    unit="mi",
    aliases=(
        "pipeline km",
        *(f"{name}{unit}" for name in ("", "length ", "pipeline length ") for unit in ("km", "mi", "miles")),
    ),
    minimum=0,
)
_PLATFORMS = Field("platforms", "number", "Platforms in service.", minimum=0)
_PRODUCTION = Field(
    "production_million_bbl",
    "number",
    "Optional: the year's oil, for comparison only.",
    minimum=0,
)

TABLES = (
    InputTable(
        "incidents",
        "Incidents",
        "The spills of the region that has a record, one to a row. Count the spills of one storm as one.",
        (
            Field("date", "date", "The day of the spill.", filled=True, aliases=("spill date",)),
            Field(
                "facility",
                "text",
                "What spilled.",
                filled=True,
                choices=(*FACILITIES, "other"),
                synonyms={**_SYNONYMS, "station": "other", "tank farm": "other"},
            ),
            Field(
                "volume_bbl",
                "number",
                "The size of the spill.",
                required=True,
                aliases=("spill size", "spill volume", "size"),
                minimum=0,
            ),
            Field("cause", "text", "In your own words, as on Causes; Unknown will do.", filled=True),
            Field(
                "linked_to",
                "text",
                "Optional, for a pipeline spill: did it come of the line's length, or of a platform?",
                choices=(*FACILITIES, BOTH),
                synonyms=_SYNONYMS,
            ),
        ),
    ),
    InputTable(
        "exposure",
        "Exposure",
        "What was in service in the region that has a record, one row to a year.",
        (
            _YEAR,
            _MILES,
            Field("pipeline_segments", "number", "Optional: for comparison only.", minimum=0),
            _PLATFORMS,
            _PRODUCTION,
        ),
    ),
    InputTable(
        "causes",
        "Causes",
        "How each recorded cause carries over: 0 does not apply, 1 the same, 1.5 half as likely again.",
        (
            Field("cause", "text", "As on Incidents.", filled=True),
            Field("factor", "number", "0 does not apply; 1 the same.", filled=True, minimum=0, maximum=1000),
            Field("facility", "text", "Blank for both.", choices=FACILITIES, synonyms=_SYNONYMS),
            Field("reason", "text", "Why; it is repeated in the results."),
        ),
    ),
    InputTable(
        "overrides",
        "Overrides",
        "Optional: a count of applicable spills set by judgement, in place of the record's.",
        (
            Field("facility", "text", filled=True, choices=FACILITIES, synonyms=_SYNONYMS),
            Field("threshold_bbl", "number", "One of the spill sizes on Scenario.", filled=True, minimum=0),
            Field(
                "applicable",
                "integer",
                "How many of the spills of at least that size to take as applicable.",
                filled=True,
                aliases=("count",),
                minimum=0,
            ),
            Field("reason", "text", "An override needs a reason.", filled=True),
        ),
    ),
    InputTable(
        "plan",
        "Plan",
        "The development in the new region: what is in service, one row to a year.",
        (_YEAR, _MILES, _PLATFORMS, _PRODUCTION),
    ),
    InputTable(
        "ice_gouging",
        "Ice gouging",
        "Optional: the stretches of pipeline that ice can reach. Split them at every few metres of depth.",
        (
            Field("section", "text", "A name for the stretch.", aliases=("name",)),
            Field("length_km", "number", filled=True, aliases=("miles", "km"), minimum=0),
            Field("water_depth_m", "number", filled=True, minimum=0),
            Field("burial_depth_m", "number", "The cover over the pipe.", filled=True, minimum=0),
            Field("first_year", "integer", "Blank for the plan's first year with a pipeline."),
            Field("last_year", "integer", "Blank for its last."),
        ),
    ),
)
