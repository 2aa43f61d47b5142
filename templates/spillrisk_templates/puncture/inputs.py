"""The settings and the input table of the puncture study."""

from dataclasses import replace

from spillrisk.study.settings import Setting
from spillrisk.tables.schema import COMMODITIES, INCIDENTS
from spillrisk_plugins.release.fluids import FLUIDS
from spillrisk_templates.common import fits, settings
from spillrisk_templates.puncture.model.yi import LOGNORMALS

PUBLISHED = "published"
_LEADING = ("id", "date", "commodity", "mode", "diameter_mm", "hole_length_mm", "hole_width_mm")
_HOLES_FIRST = tuple(sorted(INCIDENTS.fields, key=lambda field: field.name not in _LEADING))
TABLES = (replace(INCIDENTS, fields=_HOLES_FIRST),)

_RELEASE_CASES = (
    Setting(
        "fluid",
        "Fluid in your line",
        "text",
        None,
        "Blank for no release cases. With a fluid, ruptures leave the holes and get their own rate.",
        choices=FLUIDS,
        section="Release cases",
    ),
    Setting("pressure_mpa", "Pressure", "number", None, "Gauge.", "MPa", above=0),
    Setting("temperature_c", "Temperature", "number", 15, "Of the fluid in the pipe.", "°C"),
    Setting("diameter_mm", "Inside diameter", "number", None, "No hole is taken as larger.", "mm", above=0),
    Setting(
        "coefficient", "Discharge coefficient", "number", 1, "1 gives the largest flow.", above=0, maximum=1
    ),
    Setting(
        "rupture_rate",
        "Rate of ruptures",
        "number",
        None,
        "Full-bore breaks. Do not count them in the rate of holes as well.",
        "per km-year",
        above=0,
    ),
    Setting(
        "hole_sizes_from",
        "Hole sizes from",
        "text",
        None,
        "Blank for your own holes of that fluid or, if they are too few, its published curve.",
        choices=(*COMMODITIES, *(f"{PUBLISHED} {commodity}" for commodity in LOGNORMALS)),
    ),
)

SETTINGS = (
    Setting(
        "hole_classes_mm",
        "Hole-size classes",
        "numbers",
        "10, 25, 50, 100, 150",
        "The edges between the classes.",
        "mm",
        above=0,
        section="What to report",
    ),
    Setting(
        "large_hole_mm",
        "Size of a large hole",
        "number",
        50,
        "The Summary gives the chance of a hole over this.",
        "mm",
        above=0,
    ),
    Setting(
        "hole_rate",
        "Rate of such holes",
        "number",
        None,
        "Optional: gives each class a frequency. Count only failures like the measured ones.",
        "per km-year",
        above=0,
    ),
    *_RELEASE_CASES,
    replace(fits.FAMILY_OR_TAIL, section="How to fit"),
    fits.BEST_AMONG,
    Setting(
        "bootstrap_below",
        "Bootstrap below",
        "integer",
        fits.SMALL_SAMPLE,
        "Yi's rule: a smaller sample is bootstrapped, and a larger one is tested.",
        "holes",
        minimum=0,
    ),
    Setting(
        "resamples",
        "Resamples",
        "integer",
        fits.YI_RESAMPLES,
        "For Yi's percentile bootstrap of a small sample.",
        minimum=1000,
        maximum=200_000,
    ),
    fits.BOOTSTRAP,
    settings.LEVEL,
    settings.SEED,
    replace(settings.FIRST_YEAR, help="Blank for no limit."),
    replace(settings.LAST_YEAR, help="Blank for no limit."),
    settings.COMMODITY,
    settings.ONSHORE,
    settings.FACILITY,
    settings.ITEM,
    settings.CAUSE,
    settings.MODE,
    settings.STATE,
    settings.OPERATOR,
)
