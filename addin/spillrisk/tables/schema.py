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

_STATE = Field(
    "state",
    "text",
    "Two-letter code.",
    aliases=("province",),
    synonyms=vocabulary.STATES,
    hints=("incident state", "state name", "province name"),
)
_ONSHORE = Field(
    "onshore",
    "flag",
    aliases=("onshore/offshore", "on/offshore"),
    synonyms=vocabulary.SHORE_WORDS,
    hints=("pipeline location",),
)

INCIDENTS = InputTable(
    "incidents",
    "Incidents",
    "One row per incident. Leave a cell blank where the value is not known.",
    (
        Field("id", "text", "The report's number.", aliases=vocabulary.ID_HEADERS, hints=vocabulary.ID_HINTS),
        Field(
            "date",
            "date",
            "The day of the incident.",
            required=True,
            aliases=vocabulary.DATE_HEADERS,
            hints=vocabulary.DATE_HINTS,
        ),
        _STATE,
        Field(
            "operator",
            "text",
            "The company.",
            aliases=("operator name", "company", "licensee"),
            width=48,
            hints=("company name", "licensee name"),
        ),
        Field("system", "text", choices=SYSTEMS),
        Field(
            "commodity",
            "text",
            aliases=("substance", "product"),
            choices=COMMODITIES,
            synonyms=vocabulary.COMMODITY_WORDS | vocabulary.OTHER_LIQUIDS,
            fallback="other",
            hints=vocabulary.COMMODITY_HINTS,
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
            hints=vocabulary.VOLUME_HINTS,
        ),
        Field(
            "intentional_m3",
            "number",
            "Liquid released on purpose.",
            minimum=0,
            hints=("intentional release",),
        ),
        Field(
            "gas_m3",
            "number",
            "Gas released unintentionally, at standard conditions.",
            minimum=0,
            hints=("gas volume", "gas released", "gas volume released"),
        ),
        Field(
            "cause",
            "text",
            choices=CAUSES,
            synonyms=vocabulary.CAUSE_WORDS,
            fallback="other",
            hints=vocabulary.CAUSE_HINTS,
        ),
        Field(
            "cause_detail",
            "text",
            "The cause in the source's own words.",
            width=48,
            hints=("cause subcategory",),
        ),
        Field(
            "mode",
            "text",
            aliases=("failure mode",),
            choices=MODES,
            synonyms=vocabulary.MODE_WORDS,
            fallback="other",
            hints=("failure type",),
        ),
        Field(
            "item",
            "text",
            choices=ITEMS,
            synonyms=vocabulary.ITEM_WORDS,
            fallback="other",
            hints=("item involved",),
        ),
        Field(
            "facility",
            "text",
            choices=FACILITIES,
            synonyms=vocabulary.FACILITY_WORDS,
            fallback="other",
            hints=("facility type", "system part involved"),
        ),
        Field("setting", "text", choices=SETTINGS, synonyms=vocabulary.SETTING_WORDS),
        _ONSHORE,
        Field("ignited", "flag", hints=("ignition", "liquid ignition", "fire")),
        Field("exploded", "flag", hints=("explosion", "liquid explosion")),
        Field(
            "diameter_mm",
            "number",
            "Nominal pipe diameter.",
            aliases=("pipe diameter", "pipe size"),
            hints=("nominal diameter", "nominal pipe size", "pipeline diameter"),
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
        Field(
            "recovered_m3",
            "number",
            "Liquid that was recovered afterwards.",
            minimum=0,
            strict=False,
            hints=vocabulary.RECOVERED_HINTS,
            unit_of="volume_m3",
        ),
        Field(
            "product_released",
            "flag",
            "No if none of the line's product came out, as in a fire or a leak of water.",
        ),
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
            hints=vocabulary.LENGTH_HINTS,
            minimum=0,
        ),
        Field("system", "text", choices=SYSTEMS),
        Field(
            "commodity",
            "text",
            choices=(ALL, *COMMODITIES),
            synonyms=vocabulary.COMMODITY_WORDS,
            hints=vocabulary.COMMODITY_HINTS,
        ),
        _ONSHORE,
        _STATE,
        Field("operator", "text", aliases=("operator name", "company"), width=48),
        Field("operator_id", "text"),
        Field("install_decade", "integer", "The decade's first year, such as 1960."),
        Field("diameter_mm", "number", "Nominal diameter.", minimum=0),
        Field("location_class", "integer", minimum=1, maximum=4),
        Field(
            "separate_splits",
            "flag",
            "Yes where the source gives lengths by decade and, apart, by diameter. "
            "Add up by either, never by both.",
        ),
    ),
)

TABLES = {table.name: table for table in (INCIDENTS, EXPOSURE)}
