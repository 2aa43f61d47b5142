"""The settings of the offshore study."""

from dataclasses import replace

from spillrisk.registry import registry
from spillrisk.study.settings import Setting
from spillrisk.tables.values.dates import EARLIEST_YEAR, LATEST_YEAR
from spillrisk_plugins.extension.seabed import STRUDEL_RATE
from spillrisk_templates.common.fits import BEST_AMONG, FAMILY
from spillrisk_templates.common.settings import FIRST_YEAR, LAST_YEAR, LEVEL, SEED, UNIT


def _years(facility: str) -> tuple[Setting, ...]:
    return tuple(
        replace(
            year,
            name=f"{facility}_{year.name}",
            label=f"{year.label}, {facility} spills",
            help=f"Blank for the {year.label.lower()} on Exposure.",
            section="",
        )
        for year in (FIRST_YEAR, LAST_YEAR)
    )


def _sizes(facility: str, family: str) -> tuple[Setting, ...]:
    return (
        replace(FAMILY, name=f"{facility}_family", label=f"Family to fit, {facility} spills", default=family),
        Setting(
            f"{facility}_model",
            f"Typed size model, {facility} spills",
            "text",
            None,
            "Blank to fit one. Or type one, such as weibull(shape=0.44, scale=1391, shift=50).",
        ),
    )


def _scale(facility: str, what: str) -> Setting:
    help_text = f"Multiplies the Plan's {what} in every year. For alternatives."
    return Setting(f"{facility}_scale", f"Scale on the plan's {what}", "number", 1, help_text, above=0)


SETTINGS = (
    Setting(
        "thresholds",
        "Spill sizes",
        "numbers",
        "50, 100, 500, 1000",
        "Results are for spills of at least each size. The record must be complete from the smallest.",
        above=0,
        section="What to estimate",
    ),
    replace(UNIT, default="bbl"),
    Setting(
        "method",
        "Extension method",
        "text",
        "conservative",
        "For the totals. conservative has the wider limits; counted needs no size model.",
        choices=lambda: registry().extension_methods.names(),
    ),
    LEVEL,
    _scale("pipeline", "pipeline length"),
    _scale("platform", "platforms"),
    Setting(
        "cause_factors",
        "Changes to the causes' factors",
        "text",
        None,
        "In place of the Causes table's, for alternatives: Corrosion=0.5; Hurricane=0.1",
        section="The record",
    ),
    Setting("use_overrides", "Use the overrides", "flag", "yes", "no sets the Overrides table aside."),
    *_years("pipeline"),
    *_years("platform"),
    Setting(
        "split_year",
        "First year of 'after'",
        "integer",
        None,
        "For the before/after comparison. Choose it without looking at the spills. Blank for the middle.",
        minimum=EARLIEST_YEAR,
        maximum=LATEST_YEAR,
    ),
    Setting(
        "share_method",
        "Limits on the causes' shares",
        "text",
        "exact",
        "The other two are too narrow for rare causes.",
        choices=("exact", "goodman", "eschenbach-harper"),
    ),
    Setting(
        "size_fit",
        "How sizes are fitted",
        "text",
        "truncated",
        "truncated allows for unrecorded smaller spills; shifted starts the curve at the smallest size.",
        choices=("truncated", "shifted"),
        section="Size models",
    ),
    Setting(
        "shift_below",
        "Shift below the smallest size",
        "number",
        0.5,
        "A shifted curve starts this far below it: half the step to which sizes are rounded.",
        above=0,
    ),
    *_sizes("pipeline", "weibull"),
    *_sizes("platform", "lognormal"),
    BEST_AMONG,
    Setting(
        "check_sizes",
        "Larger sizes to compare the fits at",
        "numbers",
        None,
        "For the Size consistency sheet, besides the spill sizes above.",
        above=0,
    ),
    SEED,
    Setting(
        "gouges_per_km_year",
        "Ice gouges",
        "number",
        5.2,
        "New gouges along the route. 5.2 is from the Beaufort Sea.",
        unit="per km-year",
        minimum=0,
        section="Local hazards to pipelines",
    ),
    Setting(
        "gouge_angle_deg",
        "Angle between route and gouges",
        "number",
        90,
        "90 is the worst case.",
        unit="deg",
        above=0,
        maximum=90,
    ),
    Setting(
        "new_gouges_only",
        "Depths of fresh gouges",
        "flag",
        "no",
        "yes allows for old gouges having filled in: about ten times the contacts at 2.5 m.",
    ),
    Setting(
        "extra_burial_m",
        "Bury deeper by",
        "number",
        0,
        "Added to every burial depth on Ice gouging. Negative if soil pushed below a keel can do harm.",
        unit="m",
    ),
    Setting(
        "spill_given_contact",
        "Chance that a keel contact spills",
        "number",
        1,
        "1 takes every contact as a spill.",
        minimum=0,
        maximum=1,
    ),
    Setting(
        "strudel_miles",
        "Length open to strudel scour",
        "number",
        0,
        "In shallow water off river mouths; the mean over the years with a pipeline.",
        unit="mi",
        minimum=0,
    ),
    Setting(
        "strudel_rate",
        "Strudel scour spills",
        "number",
        STRUDEL_RATE,
        "On that length. 2.9e-5 is from a study of one Beaufort Sea route.",
        unit="per mile-year",
        minimum=0,
    ),
    Setting(
        "upheaval_ratio",
        "Upheaval buckling over strudel scour",
        "number",
        1,
        "1 takes the two as equally likely; 0 leaves buckling out.",
        minimum=0,
    ),
    Setting(
        "design_return_years",
        "Design standard: one spill in",
        "number",
        None,
        "For a hazard with no statistics, such as thaw settlement, on all the pipelines. Blank for none.",
        unit="year",
        above=0,
    ),
)
