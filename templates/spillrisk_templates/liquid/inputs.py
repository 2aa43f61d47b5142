"""The settings and input tables of the liquid study."""

from dataclasses import replace

from spillrisk.study.settings import Setting
from spillrisk.tables import schema
from spillrisk.tables.columns import Field, InputTable
from spillrisk_templates.common import settings

# Sheldon (2013), section 6.
EXAMPLE_KM, EXAMPLE_YEARS, EXAMPLE_KM_YEARS = 2340, 100, 3_494_103

USUAL_THRESHOLDS = (0.0, 1.0, 10.0, 100.0, 1000.0, 10000.0)
BY_AGE = "miles by age"

_LINE = (
    Setting(
        "length",
        "Length of the line",
        "number",
        EXAMPLE_KM,
        "Count each pipe of a twinned line.",
        "km",
        above=0,
        maximum=10_000_000,
        section="The planned line",
    ),
    Setting(
        "years",
        "Years in service",
        "number",
        EXAMPLE_YEARS,
        "How far ahead to forecast.",
        "year",
        above=0,
        maximum=1000,
    ),
    Setting(
        "factor",
        "Factor on the rate",
        "number",
        1,
        "Your judgement: 0.5 if the line should spill half as often as the record.",
        above=0,
        maximum=1000,
    ),
    Setting(
        "thresholds",
        "Spill sizes",
        "numbers",
        None,
        "Such as 1, 10, 1000. Blank for those of Counts, or 0 and 1 to 10000.",
        minimum=0,
        section="Spill sizes",
    ),
    settings.UNIT,
    Setting(
        "key_threshold",
        "Size that matters most",
        "number",
        None,
        "For the Summary. Blank for the largest size that 10 spills reached.",
        minimum=0,
    ),
)
_OF_YOUR_OWN = (
    Setting(
        "diameter",
        "Diameter",
        "number",
        None,
        "Nominal, such as 24 in. Blank for the record's mix. It needs mileage by diameter.",
        "mm",
        minimum=50,
        maximum=2000,
        section="What you know of your line (optional)",
    ),
    Setting(
        "install_year",
        "Year of construction",
        "integer",
        None,
        "Blank for the record's mix. It needs mileage by decade.",
        minimum=1850,
        maximum=2200,
    ),
    Setting(
        "own_operator",
        "Your operator",
        "text",
        None,
        "Part of its name, or its number. Its record then moves the forecast. It needs mileage by operator.",
    ),
    Setting(
        "own_count",
        "Spills in your own record",
        "integer",
        None,
        "Count them as the record does, with the same filters.",
        minimum=0,
        maximum=1_000_000,
    ),
    Setting(
        "own_km_years", "Exposure of your record", "number", None, "Length times years.", "km-year", above=0
    ),
    Setting(
        "own_threshold",
        "Smallest spill in your count",
        "number",
        0,
        "In the unit of spill size; 0 for every incident. Your record moves the forecast for this size only.",
        minimum=0,
    ),
    Setting(
        "own_years",
        "Years that your record covers",
        "integer",
        10,
        "Up to now. Older years count for less.",
        minimum=1,
        maximum=100,
    ),
)
FILTERS = (
    replace(settings.COMMODITY, choices=tuple(name for name in schema.COMMODITIES if name != "natural gas")),
    settings.ONSHORE,
    settings.FACILITY,
    settings.ITEM,
    settings.CAUSE,
    settings.STATE,
    settings.OPERATOR,
)
OF_THE_RECORD = (
    settings.FIRST_YEAR,
    settings.LAST_YEAR,
    *FILTERS,
    Setting(
        "intentional",
        "Add intentional releases",
        "flag",
        False,
        "yes adds what was released on purpose to each spill's size.",
    ),
    Setting(
        "pre_2002_rule",
        "Pre-2002 reporting rule",
        "flag",
        False,
        "yes keeps only 50 bbl, a casualty, a fire or explosion, or over $50,000.",
    ),
    Setting(
        "exposure_method",
        "Exposure",
        "text",
        "yearly mileage",
        "Add up each year's mileage, or take Sheldon's miles by decade times age.",
        choices=("yearly mileage", BY_AGE),
    ),
)
"""The settings that choose among incidents, and so cannot apply to a table of counts."""
_METHODS = (
    Setting(
        "group_by",
        "Compare rates by",
        "text",
        "commodity",
        "Exposure must be split the same way.",
        choices=("commodity", "state", "operator"),
        section="Rates by group",
    ),
    Setting(
        "group_threshold",
        "Smallest spill compared",
        "number",
        0,
        "In the unit of spill size. 0 for every incident.",
        minimum=0,
    ),
    replace(settings.METHOD, section="Uncertainty"),
    settings.LEVEL,
    Setting(
        "backtest_level",
        "Level of the back-test",
        "number",
        0.9,
        "The share of years that its ranges should hold.",
        above=0,
        below=1,
    ),
)
SETTINGS = (*_LINE, *_OF_YOUR_OWN, *OF_THE_RECORD, *_METHODS)

COUNTS = InputTable(
    "counts",
    "Counts",
    "Published counts, used only while Incidents is empty. One row per size: "
    "how many spills were at least that large, and over how much exposure.",
    (
        Field("threshold_m3", "number", "The size; 0 for every incident.", filled=True, minimum=0),
        Field("count", "integer", "Spills of at least that size.", filled=True, minimum=0),
        Field("km_years", "number", "Length times years observed.", filled=True, unit="km-year", minimum=0),
    ),
)
TABLES = (COUNTS, schema.INCIDENTS, schema.EXPOSURE)
