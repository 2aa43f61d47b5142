"""The settings of the crossing study."""

from spillrisk.study.settings import Setting
from spillrisk_plugins.sizes.totals.functions import TOTAL_METHODS
from spillrisk_templates.common import fits, settings
from spillrisk_templates.crossing.inputs.outflow_settings import OUTFLOW_SETTINGS

RATE_BASES = ("regional", "local")
SIZE_SOURCES = ("incidents", "observed", "grouped", "typed")
_UNIT = "unit of size"

_CROSSING = (
    Setting(
        "length_km",
        "Length in the area",
        "number",
        None,
        "Of all the lines together. Blank to take it from Valves or Profile.",
        "km",
        above=0,
        section="The crossing",
    ),
    Setting("years", "Planning period", "number", 10, "For the Summary and the curves.", "year", above=0),
    settings.UNIT,
    Setting(
        "large_size",
        "Size of a large spill",
        "number",
        100,
        "The Summary gives the chance of a spill over this.",
        _UNIT,
        above=0,
    ),
    Setting(
        "min_size",
        "Count spills of at least",
        "number",
        0,
        "Applies to rates and sizes alike. Typed counts must be of such spills.",
        _UNIT,
        minimum=0,
    ),
)
_RATE = (
    Setting(
        "rate_basis",
        "Rate to plan with",
        "text",
        "regional",
        "The region's record, or the area's own. The tables give both.",
        choices=RATE_BASES,
        section="How often",
    ),
    Setting("rate_factor", "Factor on the rate", "number", 1, "0.5 for a measure that halves it.", above=0),
    Setting(
        "regional_count",
        "Spills in the region",
        "integer",
        None,
        "Blank to count them in the Incidents table.",
        minimum=0,
    ),
    Setting(
        "regional_km_years",
        "Exposure of the region",
        "number",
        None,
        "Length times years. Blank to take it from the Exposure table.",
        "km-year",
        above=0,
    ),
    Setting(
        "local_count",
        "Spills in the area",
        "integer",
        None,
        "Blank to count them in the Local spills table. Type 0 if there were none.",
        minimum=0,
    ),
    Setting(
        "local_km_years",
        "Exposure of the area",
        "number",
        None,
        "Length times the years of its record. Blank if the area has no record.",
        "km-year",
        above=0,
    ),
    Setting(
        "overlap_count",
        "Spills in both records",
        "integer",
        0,
        "The area's spills that the region's count includes. The test counts them once.",
        minimum=0,
    ),
    Setting(
        "overlap_km_years",
        "Exposure in both records",
        "number",
        0,
        "The area's exposure that the region's includes.",
        "km-year",
        minimum=0,
    ),
)
_SIZES = (
    Setting(
        "size_source",
        "Sizes come from",
        "text",
        "incidents",
        "incidents or grouped: that table, with the model below. observed: the incidents' own sizes only.",
        choices=SIZE_SOURCES,
        section="How large",
    ),
    fits.FAMILY_OR_TAIL,
    fits.BEST_AMONG,
    Setting(
        "model", "Typed model", "text", None, "Such as lognormal(mu=3.6, sigma=1.4), in the unit of size."
    ),
    Setting(
        "model_count",
        "Spills behind the typed model",
        "integer",
        None,
        "Lets the limits allow for the error of its fit. Blank to take the model as exact.",
        minimum=5,
        maximum=1_000_000,
    ),
    Setting(
        "mean_size",
        "Mean size of the sample",
        "number",
        None,
        "To check a typed or grouped model against. Incidents give their own.",
        _UNIT,
        above=0,
    ),
    Setting(
        "total_method",
        "Method for the total",
        "text",
        "fft",
        "fox-1976 is the paper's approximation, which can be far off.",
        choices=TOTAL_METHODS,
    ),
)
_DRAINAGE = (
    Setting(
        "diameter_mm",
        "Inside diameter",
        "number",
        None,
        "Used wherever the Valves table gives none.",
        "mm",
        above=0,
        section="Drain-down",
    ),
    Setting(
        "valve_spacing_km",
        "Greatest valve spacing",
        "number",
        None,
        "Adds valves to longer sections. With no Valves table, valves are this far apart.",
        "km",
        above=0,
    ),
)


def _edges(name: str, label: str, default: str) -> Setting:
    return Setting(name, label, "numbers", default, "The edges between the classes.", _UNIT, above=0)


_TABLES_AND_LIMITS = (
    Setting(
        "periods",
        "Periods",
        "numbers",
        "1, 5, 10, 20",
        "The periods of the tables.",
        "year",
        above=0,
        section="Tables and limits",
    ),
    _edges("largest_classes", "Classes of the largest spill", "1, 10, 100, 1000"),
    _edges("total_classes", "Classes of the total", "1, 10, 100, 1000"),
    _edges("drain_classes", "Classes of drain-down volume", "100, 250, 500, 1000, 2500, 5000"),
    fits.BOOTSTRAP,
    settings.LEVEL,
    settings.SEED,
)
FILTERS = (
    settings.FIRST_YEAR,
    settings.LAST_YEAR,
    settings.COMMODITY,
    settings.ONSHORE,
    settings.FACILITY,
    settings.ITEM,
    settings.CAUSE,
    settings.STATE,
    settings.OPERATOR,
)
SETTINGS = (*_CROSSING, *_RATE, *_SIZES, *_DRAINAGE, *OUTFLOW_SETTINGS, *_TABLES_AND_LIMITS, *FILTERS)
