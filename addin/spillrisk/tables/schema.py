"""The incident table and the exposure table: what every source yields."""

from spillrisk.tables.columns import Field, InputTable
from spillrisk.tables.values import vocabulary
from spillrisk.tables.values.dates import EARLIEST_YEAR, LATEST_YEAR

SYSTEMS = ("liquid", "gas transmission", "gas gathering")
COMMODITIES = ("crude oil", "refined product", "HVL", "CO2", "biofuel", "natural gas", "other")
CAUSES = (
    "external corrosion",
    "internal corrosion",
    "unspecified corrosion",
    "material failure",
    "third-party excavation",
    "first- and second-party excavation",
    "unspecified excavation",
    "previously damaged pipe",
    "vehicle",
    "earth movement",
    "natural force",
    "equipment failure",
    "incorrect operation",
    "other",
)
"""Lam's Table 2.1 groups. Short reports give only the family of a cause: those are "unspecified"."""
MODES = ("leak", "puncture", "rupture", "other")
ITEMS = ("pipe", "weld", "valve", "pump", "tank", "other")
FACILITIES = ("line", "station", "tank farm", "platform", "other")
SETTINGS = ("above ground", "below ground", "under water")
GAS_LINE_KINDS = ("transmission system", "distribution system", "storage field")
ALL = "all"
"""In the exposure table's `commodity`: the agency's own total, which stands for the rows beside it."""

_STATE = Field("state", "text", "Two-letter code.", aliases=("province",), synonyms=vocabulary.STATES)
_ONSHORE = Field(
    "onshore", "flag", aliases=("onshore/offshore", "on/offshore"), synonyms=vocabulary.SHORE_WORDS
)

INCIDENTS = InputTable(
    "incidents",
    "Incidents",
    "One row per incident. Leave a cell blank where the value is not known.",
    (
        Field("id", "text", "The report's number.", aliases=vocabulary.ID_HEADERS),
        Field(
            "date",
            "date",
            "The day of the incident.",
            required=True,
            aliases=vocabulary.DATE_HEADERS,
        ),
        _STATE,
        Field("operator", "text", "The company.", aliases=("operator name", "company", "licensee"), width=48),
        Field("system", "text", choices=SYSTEMS),
        Field(
            "commodity",
            "text",
            aliases=("substance", "product"),
            choices=COMMODITIES,
            synonyms=vocabulary.COMMODITY_WORDS,
            fallback="other",
        ),
        Field(
            "volume_m3",
            "number",
            "Liquid released unintentionally.",
            aliases=vocabulary.VOLUME_HEADERS,
            minimum=0,
            # Regulators' exports hold the odd negative correction, which their own totals include.
            strict=False,
            gas_field="gas_m3",
        ),
        Field("intentional_m3", "number", "Liquid released on purpose.", minimum=0),
        Field("gas_m3", "number", "Gas released unintentionally, at standard conditions.", minimum=0),
        Field("cause", "text", choices=CAUSES, synonyms=vocabulary.CAUSE_WORDS, fallback="other"),
        Field("cause_detail", "text", "The cause in the source's own words.", width=48),
        Field("mode", "text", aliases=("failure mode",), choices=MODES, fallback="other"),
        Field("item", "text", choices=ITEMS, fallback="other"),
        Field("facility", "text", choices=FACILITIES, synonyms={"pipeline": "line"}, fallback="other"),
        Field("setting", "text", choices=SETTINGS, synonyms={"underground": "below ground"}),
        _ONSHORE,
        Field("ignited", "flag"),
        Field("exploded", "flag"),
        Field(
            "diameter_mm",
            "number",
            "Nominal pipe diameter.",
            aliases=("pipe diameter", "pipe size"),
            minimum=0,
        ),
        Field("pressure_mpa", "number", "Gauge pressure at the time."),
        Field("location_class", "integer", "1 to 4, for gas lines.", minimum=1, maximum=4),
        Field("install_year", "integer", aliases=("year installed", "installation year")),
        Field("hole_length_mm", "number", minimum=0),
        Field("hole_width_mm", "number", minimum=0),
        Field("fatalities", "integer", aliases=("deaths",), minimum=0),
        Field("injuries", "integer", minimum=0),
        Field("cost_usd", "number", "In dollars of the day.", minimum=0),
        Field("operator_id", "text", "The agency's number for the operator, which outlasts its name."),
        Field("line_kind", "text", "What a gas transmission line belongs to.", choices=GAS_LINE_KINDS),
    ),
)

EXPOSURE = InputTable(
    "exposure",
    "Exposure",
    "Length in service in each year. Rows of one year are added up; "
    "a row whose commodity is 'all' stands for the other commodities' rows.",
    (
        Field(
            "year",
            "integer",
            filled=True,
            aliases=("calendar year", "report year"),
            minimum=EARLIEST_YEAR,
            maximum=LATEST_YEAR,
        ),
        Field(
            "length_km",
            "number",
            "Length in service.",
            filled=True,
            aliases=vocabulary.LENGTH_HEADERS,
            minimum=0,
        ),
        Field("system", "text", choices=SYSTEMS),
        Field("commodity", "text", choices=(ALL, *COMMODITIES), synonyms=vocabulary.COMMODITY_WORDS),
        _ONSHORE,
        _STATE,
        Field("operator", "text", aliases=("operator name", "company"), width=48),
        Field("operator_id", "text"),
        Field("install_decade", "integer", "The decade's first year, such as 1960."),
        Field("diameter_mm", "number", "Nominal diameter.", minimum=0),
        Field("location_class", "integer", minimum=1, maximum=4),
    ),
)

TABLES = {table.name: table for table in (INCIDENTS, EXPOSURE)}
