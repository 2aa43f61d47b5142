"""The gas study's Scenario sheet."""

from dataclasses import replace

from spillrisk.registry import registry
from spillrisk.study.settings import Setting
from spillrisk.tables.schema import CAUSES
from spillrisk_plugins.risk.federal import FLUIDS, NATURAL_GAS
from spillrisk_plugins.risk.receptors import OCCUPANCIES
from spillrisk_templates.common import settings as common

REFIT = "refit"
CO2 = "CO2"
RUPTURES, WIDER = "ruptures", "wider"
COST_TERMS = ("years", "discount", "value_of_life", "disproportion")
FILTERS = (common.ONSHORE, common.LINE_KIND, common.ITEM, common.STATE, common.OPERATOR)
_RATE = "per km-year"


def _number(name: str, label: str, default: float | None, help_text: str, unit: str = "") -> Setting:
    return Setting(name, label, "number", default, help_text, unit, minimum=0)


def _positive(name: str, label: str, default: float | None, help_text: str, unit: str = "") -> Setting:
    return Setting(name, label, "number", default, help_text, unit, above=0)


SETTINGS = (
    Setting(
        "fluid",
        "Fluid",
        "text",
        NATURAL_GAS,
        "hydrogen needs your own rupture rate. CO2 needs the Effects table.",
        choices=(*FLUIDS, CO2),
        section="The line, where Stretches does not say otherwise",
    ),
    _positive("pressure_mpa", "Operating pressure", 6.0, "Or with its unit: 870 psi.", "MPa"),
    _positive("diameter_mm", "Outside diameter", 609.6, "Or with its unit: 24 in.", "mm"),
    _positive(
        "maop_mpa",
        "Highest allowed pressure",
        None,
        "For the federal radius. Blank for the operating pressure.",
        "MPa",
    ),
    replace(
        _number(
            "rupture_rate", "Rupture rate", None, "Blank to estimate it from Incidents and Exposure.", _RATE
        ),
        cell_name="typed_rupture_rate",
    ),
    _number(
        "rupture_rate_lower",
        "Lower limit of the rate",
        None,
        "Of a typed rate, for the bands. Optional.",
        _RATE,
    ),
    _number(
        "rupture_rate_upper",
        "Upper limit of the rate",
        None,
        "Of a typed rate, for the bands. Optional.",
        _RATE,
    ),
    Setting(
        "ignition_model",
        "Ignition model",
        "text",
        "log-logistic",
        "refit fits the log-logistic model to the ruptures on Incidents.",
        choices=lambda: [*registry().ignition_models.names(), REFIT],
        section="Fire and harm",
    ),
    replace(
        _number("ignition", "Probability of ignition", None, "Blank to use the model; for hydrogen, 1."),
        maximum=1,
    ),
    Setting(
        "harm",
        "Harm model",
        "text",
        "c-fer",
        "How the chance of death falls with distance.",
        choices=lambda: registry().risk_models.names(),
    ),
    Setting(
        "event_model",
        "Events from plugins",
        "texts",
        None,
        "Optional. They are added to the fire, or to the Effects table.",
        choices=lambda: registry().event_models.names(),
    ),
    Setting(
        "occupancy",
        "People in the F-N curve",
        "text",
        "periods",
        "average is Lam's method, which hides large events.",
        choices=OCCUPANCIES,
    ),
    replace(
        _number("day_hours", "Length of the day", 8, "For the weekday and weekend periods.", "hours"),
        maximum=24,
    ),
    replace(
        _number("night_hours", "Length of the night", 12, "The rest of the 24 is evening.", "hours"),
        maximum=24,
    ),
    Setting(
        "receptor_type",
        "Usual building type",
        "text",
        None,
        "For receptors whose type is blank or not known.",
    ),
    replace(
        _positive(
            "individual_limit", "Limit of individual risk", 1e-6, "The Dutch limit is 1e-6.", "per year"
        ),
        section="Criteria and precision",
        below=1,
    ),
    Setting(
        "contour_levels",
        "Contour levels",
        "numbers",
        "1e-5, 1e-6, 1e-7",
        "Such as 1e-5, 1e-6, 1e-7. The limit is always drawn too.",
        "per year",
        above=0,
        below=1,
    ),
    common.LEVEL,
    _positive("step_m", "Spacing of rupture sites", 1, "Raise it to run a long route sooner.", "m"),
    replace(
        _positive(
            "pressure_factor", "Factor on pressure", 1, "Multiplies the operating pressure of every stretch."
        ),
        section="Measures, for alternatives",
    ),
    _number("setback_m", "Set-back", 0, "Receptors nearer than this are moved out to it.", "m"),
    _number("extra_offset_m", "Extra distance", 0, "Every receptor is moved this much further out.", "m"),
    _number("people_factor", "Factor on people", 1, "Multiplies the people at every receptor."),
    _number("rate_factor", "Factor on the rupture rate", 1, "Multiplies the rate of every stretch."),
    Setting("factor_cause", "Cause to change", "texts", None, "One, or several with commas.", choices=CAUSES),
    _number("cause_factor", "Factor on that cause", 1, "0.5 halves its ruptures."),
    _number("cost", "Cost of the measure", None, "Set it for each alternative, in any one currency."),
    _number(
        "yearly_cost",
        "Yearly cost of the measure",
        None,
        "Upkeep or lost income. Set it for each alternative.",
    ),
    replace(
        _positive("years", "Life of a measure", None, "How long it avoids deaths.", "years"),
        section="Costs and benefits: yours to enter",
    ),
    replace(_number("discount", "Discount rate", None, "A year: 0.035 or 3.5%."), below=1),
    _positive(
        "value_of_life", "Value of a life", None, "Your regulator's figure, in the currency of the costs."
    ),
    replace(
        _number(
            "disproportion", "Disproportion factor", None, "The cost may be this many times the benefit."
        ),
        minimum=1,
    ),
    common.FIRST_YEAR,
    common.LAST_YEAR,
    Setting(
        "system",
        "System",
        "text",
        "gas transmission",
        "The published ignition and harm models are for transmission lines.",
        choices=("gas transmission", "gas gathering"),
    ),
    *FILTERS,
    Setting(
        "failures",
        "Failures that count",
        "text",
        RUPTURES,
        "ruptures is Lam's count. wider adds welds, and fires of mode 'other'.",
        choices=(RUPTURES, WIDER),
    ),
    Setting(
        "explosion_ignites",
        "An explosion is an ignition",
        "flag",
        "yes",
        "As in Lam. Many older reports tick only the explosion.",
    ),
)
