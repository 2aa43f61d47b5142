"""Settings that mean the same in every study. Use `dataclasses.replace` for another default or section."""

from spillrisk import units
from spillrisk.errors import check_limit
from spillrisk.registry import registry
from spillrisk.study.inputs import Inputs
from spillrisk.study.settings import Setting
from spillrisk.tables import schema
from spillrisk.tables.values.dates import EARLIEST_YEAR, LATEST_YEAR

LEVEL = Setting("level", "Confidence level", "number", 0.95, "Two-sided: 0.95 for 95%.", above=0, below=1)
SEED = Setting("seed", "Random seed", "integer", 1, "The same seed gives the same numbers.", minimum=0)
UNIT = Setting(
    "unit",
    "Unit of spill size",
    "text",
    "m3",
    "For the sizes typed here and shown.",
    choices=units.like("m3"),
)
METHOD = Setting(
    "method",
    "Confidence limits",
    "text",
    "exact",
    "How the limits of a rate are found.",
    choices=lambda: registry().rate_methods.names(),
)


def _filter(name: str, label: str, choices: tuple[str, ...] = (), example: str = "") -> Setting:
    help_text = f"Blank for all. Separate several with commas{example}."
    return Setting(name, label, "texts", None, help_text, choices=choices)


# `record.select` applies whichever of these the study declares.
FIRST_YEAR = Setting(
    "first_year",
    "First year",
    "integer",
    None,
    "Blank for the first whole year with data.",
    minimum=EARLIEST_YEAR,
    maximum=LATEST_YEAR,
    section="Which incidents count",
)
LAST_YEAR = Setting(
    "last_year",
    "Last year",
    "integer",
    None,
    "Blank for the last whole year with data.",
    minimum=EARLIEST_YEAR,
    maximum=LATEST_YEAR,
)
COMMODITY = _filter("commodity", "Commodity", schema.COMMODITIES)
ONSHORE = Setting(
    "onshore", "Onshore", "flag", None, "yes for onshore only, no for offshore only, blank for both."
)
FACILITY = _filter("facility", "Facility", schema.FACILITIES)
ITEM = _filter("item", "Item that failed", schema.ITEMS)
CAUSE = _filter("cause", "Cause", schema.CAUSES)
MODE = _filter("mode", "Failure mode", schema.MODES)
LINE_KIND = _filter("line_kind", "Kind of gas line", schema.GAS_LINE_KINDS)
STATE = _filter("state", "State", example=": TX, OK")
OPERATOR = Setting(
    "operator", "Operator", "text", None, "Part of a name, or the operator's number. Separate several with ;"
)


def distinct_numbers(inputs: Inputs, setting: str, most: int) -> list[float]:
    """Return a setting's list of numbers, smallest first."""
    values: list[float] = sorted(set(inputs[setting]))
    check_limit(f"{inputs.where(setting)}: values", len(values), most, "List fewer.")
    return values
