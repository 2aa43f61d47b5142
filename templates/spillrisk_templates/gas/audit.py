"""The Audit sheet: the rate, ignition, the radii and the risk beside a straight line, in Excel's formulas.

Coefficients are written out, and the risk is in closed form, so that the check shares no code with the study.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from spillrisk.study.audit import Audit, Limitation, Step, constants, number, quantity, quoted
from spillrisk.study.results import COUNT, PERCENT, RATE
from spillrisk.tables.schema import ITEMS, MODES
from spillrisk_plugins.rates import rate
from spillrisk_plugins.risk.federal import FLUIDS, HYDROGEN, NATURAL_GAS, radius_factor
from spillrisk_plugins.risk.individual import straight_line_risk
from spillrisk_templates.common.record import audit as record
from spillrisk_templates.gas.inputs.settings import FILTERS, WIDER
from spillrisk_templates.gas.model.assessment import ESTIMATE, Assessment
from spillrisk_templates.gas.model.hazard import RADII

_NOT_USED = "not used"
_METRES = "#,##0.0"
_IS_TYPED = 'typed_rupture_rate<>""'
_IS_HYDROGEN = f"TRIM(fluid)={quoted(HYDROGEN)}"


def _unless_typed(step: Step) -> Step:
    """A typed rate needs no record."""
    own = [replace(each, condition=f"IF({_IS_TYPED},FALSE,{each.condition})") for each in step.limitations]
    formula = f"IF({_IS_TYPED},{quoted(_NOT_USED)},{step.formula})"
    return replace(step, formula=formula, limitations=(_NO_FIRE, *own))


def _none_of(setting: str, *choices: str) -> str:
    return f"ISNA(MATCH(TRIM({setting}),{constants(choices)},0))"


_NO_FIRE = Limitation(
    f"OR(COUNTA(effects[event],effects[distance_m])>0,{_none_of('fluid', *FLUIDS)})",
    "The formulas are for the rupture fire, not for the Effects table or CO2.",
)
_NO_RECORD = Limitation(
    f"OR({_IS_HYDROGEN},COUNTA(incidents[date])=0,COUNTA(exposure[year])=0)",
    "There is no typed rate, and no record for this fluid.",
)
_BLIND = Limitation(
    "OR("
    + ",".join(
        f'AND({name}<>"",SUMPRODUCT({record.incident_test("system", ())}*(incidents[{name}]<>""))=0)'
        for name in ("onshore", "line_kind", "item")
    )
    + ")",
    "A filter tests a column that no incident fills. Clear that filter on Scenario.",
)
_STRETCHES = Limitation(
    "COUNTA(stretches[from_m],stretches[to_m])>0", "The formulas do not cover the Stretches table."
)

_IS_WIDER = f"(TRIM(failures)={quoted(WIDER)})"
_WANTED_ITEMS = f'item&REPT(",weld",{_IS_WIDER}*ISNUMBER(SEARCH("pipe",item)))'
_OF_ITEM = f'((item="")+(incidents[item]<>"")*ISNUMBER(SEARCH(incidents[item],{_WANTED_ITEMS})))'
_ON_PIPE = '((incidents[item]="")+(incidents[item]="pipe")+(incidents[item]="weld"))'
_EXPLODED = f"{record.is_yes('explosion_ignites')}*{record.is_yes('incidents[exploded]')}"
_IGNITED = f"({record.is_yes('incidents[ignited]')}+{_EXPLODED}>0)"
_COUNTS = f'((incidents[mode]="rupture")+{_IS_WIDER}*(incidents[mode]="other")*{_IGNITED}*{_ON_PIPE})'
_PASSES = record.incident_test("system", [each for each in FILTERS if each.name != "item"])
_ODD_WORDS = Limitation(
    f"OR({record.unknown_words('incidents[mode]', MODES)},IF({_IS_WIDER},OR("
    + ",".join(map(record.unknown_flags, ("incidents[ignited]", "incidents[exploded]", "explosion_ignites")))
    + f",{record.unknown_words('incidents[item]', ITEMS)}),FALSE))",
    "The incidents table holds words that are not the standard ones.",
)
_FIRST_YEAR, _LAST_YEAR = (
    replace(step, limitations=(_NO_RECORD, *step.limitations)) for step in record.year_steps()
)
_KM_YEARS = record.km_years_step("system", FILTERS)
_TAIL = f"(1-{number('level')})/2"

_RECORD = (
    replace(_FIRST_YEAR, section="The rupture rate"),
    _LAST_YEAR,
    Step(
        "count",
        "Ruptures",
        f"SUMPRODUCT({_PASSES}*{_OF_ITEM}*{_COUNTS})",
        "The rows of Incidents of mode rupture that are in those years and pass the filters. The wider count "
        "adds welds, and fires of mode 'other'.",
        COUNT,
        (*record.incident_limitations(FILTERS, texts=["mode", "ignited", "exploded"]), _BLIND, _ODD_WORDS),
    ),
    replace(_KM_YEARS, limitations=(_BLIND, *_KM_YEARS.limitations)),
    Step("record_rate", "Rate of the record", "audit_count/audit_km_years", "Ruptures ÷ km-years.", RATE),
    Step(
        "lower",
        "Its lower confidence limit",
        f"IF(audit_count=0,0,GAMMAINV({_TAIL},audit_count,1)/audit_km_years)",
        "The exact limit: GAMMAINV((1 − level) ÷ 2, ruptures, 1) ÷ km-years.",
        RATE,
    ),
    Step(
        "upper",
        "Its upper confidence limit",
        f"GAMMAINV(1-{_TAIL},audit_count+1,1)/audit_km_years",
        "GAMMAINV((1 + level) ÷ 2, ruptures + 1, 1) ÷ km-years.",
        RATE,
    ),
)
_RATE = Step(
    "rate",
    "Ruptures per km-year",
    f"IF({_IS_TYPED},{number('typed_rupture_rate')},audit_record_rate)*{number('rate_factor')}",
    "The typed rate, or else the record's, × the factor on the rate.",
    RATE,
    (_STRETCHES, Limitation("cause_factor<>1", "The formulas do not cover a factor on a cause.")),
)

_PD2 = "audit_pressure*audit_diameter^2"
_MODELS = {
    "log-logistic": f"1/(1+EXP(15.36133276-1.061117319*LN({_PD2})))",
    "logistic": f"1/(1+EXP(1.863384352-7.587691624E-7*{_PD2}))",
    "acton-1996": f"MIN(0.0725+0.0151*{_PD2}/100000,0.8)",
    "acton-2004": f"MIN(0.0584+0.016*{_PD2}/100000,0.83)",
    "acton-2007": f"MIN(0.0555+0.0137*{_PD2}/100000,0.81)",
}
_MODELLED = f"CHOOSE(MATCH(TRIM(ignition_model),{constants(_MODELS)},0),{','.join(_MODELS.values())})"
_IGNITION = (
    Step(
        "pressure",
        "Pressure, p (MPa)",
        f"{quantity('pressure_mpa', 'MPa')}*{number('pressure_factor')}",
        "The operating pressure × the factor on pressure.",
        "0.00",
        (_NO_FIRE, _STRETCHES),
        section="Ignition",
    ),
    Step(
        "diameter",
        "Diameter, d (mm)",
        quantity("diameter_mm", "mm"),
        "From Scenario.",
        _METRES,
        (_NO_FIRE, _STRETCHES),
    ),
    Step(
        "ignition",
        "Chance of ignition",
        f'IF(ignition<>"",{number("ignition")},IF({_IS_HYDROGEN},1,{_MODELLED}))',
        "As typed. Or else 1 for hydrogen, and the model's for natural gas. The log-logistic model is "
        "1 ÷ (1 + exp(15.361 − 1.0611 × ln(p × d²))).",
        PERCENT,
        (
            Limitation(
                f'AND(ignition="",TRIM(fluid)={quoted(NATURAL_GAS)},{_none_of("ignition_model", *_MODELS)})',
                "The formulas do not cover a refit, or a plugin's model.",
            ),
        ),
    ),
    Step("fires", "Fires per km-year", "audit_rate*audit_ignition", "Ruptures × chance of ignition.", RATE),
)

_FACTOR = Step(
    "factor",
    "Radius factor",
    f"IF({_IS_HYDROGEN},0.47,0.69)",
    "0.69 for natural gas, and 0.47 for hydrogen.",
    "0.00",
    (_NO_FIRE,),
    section="Radii of the fire",
)
_HIGHEST_MPA = f'IF(maop_mpa="",audit_pressure,MAX(audit_pressure,{quantity("maop_mpa", "MPa")}))'
_RADII = (
    *(
        Step(
            name,
            f"{label} (m)",
            f"SQRT(0.1547*{_PD2}/{heat})*audit_factor/0.69",
            f"√(0.1547 × p × d² ÷ {heat} kW/m²) × radius factor ÷ 0.69.",
            _METRES,
        )
        for name, label, heat in RADII
    ),
    Step(
        "impact_radius_m",
        "Federal impact radius (m)",
        f"0.3048*audit_factor*SQRT({_HIGHEST_MPA}*145.0377377)*audit_diameter/25.4",
        "Radius factor × √psi × inches, in feet, at the highest allowed pressure.",
        _METRES,
    ),
)


def _risk_at(offset: str) -> str:
    """The chance of death falls linearly between two radii, so it is the difference of two cones."""

    def slice_of_cone(radius: str) -> str:
        half_chord = f"SQRT(ABS({radius}^2-{offset}^2))"
        return f"({radius}*{half_chord}-{offset}^2*LN(({radius}+{half_chord})/{offset}))*({offset}<{radius})"

    inner, outer = "audit_certain_death_m", "audit_deaths_m"
    return f"audit_fires*({slice_of_cone(outer)}-{slice_of_cone(inner)})/({outer}-{inner})/1000"


_TRIED = 10_000
_OFFSETS = f'((ROW(INDIRECT("1:{_TRIED}"))-0.5)*audit_deaths_m/{_TRIED})'
_RISK = (
    Step(
        "on_the_line",
        "On the line",
        "audit_fires*(audit_certain_death_m+audit_deaths_m)/1000",
        "Fires × (A + B) in km. Death is certain within A, the radius of certain death, and falls linearly "
        "to none at B, the radius of deaths outdoors.",
        RATE,
        (
            Limitation('TRIM(harm)<>"c-fer"', "The formulas cover the harm model c-fer only."),
            Limitation('event_model<>""', "The formulas do not cover events from plugins."),
        ),
        1e-4,
        "A year's chance of death outdoors, beside a straight line",
    ),
    Step(
        "at_100_m",
        "At 100 m",
        f"IF(audit_on_the_line>0,{_risk_at('100')},0)",
        "At a distance y: fires × (G(B) − G(A)) ÷ (B − A) ÷ 1000, where G(R) = R × √(R² − y²) − y² × "
        "acosh(R ÷ y). G is 0 beyond R.",
        RATE,
        tolerance=2e-3,
    ),
    Step(
        "limit_distance_m",
        "Distance to the limit (m)",
        f"IF(audit_on_the_line>{number('individual_limit')},"
        f"SUMPRODUCT(--({_risk_at(_OFFSETS)}>individual_limit))*audit_deaths_m/{_TRIED},0)",
        f"How far that risk stays above the limit of individual risk, tried at {_TRIED:,} distances. This is "
        "the distance on the Summary.",
        _METRES,
        tolerance=5e-3,
    ),
)

AUDIT = Audit((*map(_unless_typed, _RECORD), _RATE, *_IGNITION, _FACTOR, *_RADII, *_RISK))


def values(case: Assessment, radii: pd.DataFrame) -> dict[str, object]:
    """Return the study's own value of each step that it has one for."""
    if not case.hazard.has_fire:
        return {}
    found: dict[str, object] = dict.fromkeys((step.name for step in _RECORD), _NOT_USED)
    if (chosen := case.history.record) and case.inputs["rupture_rate"] is None:
        count = len(case.history.ruptures)
        estimate = rate(count, chosen.km_years, level=case.inputs["level"])
        found = {
            "first_year": chosen.first_year,
            "last_year": chosen.last_year,
            "count": count,
            "km_years": chosen.km_years,
            "record_rate": estimate.rate[0],
            "lower": estimate.lower[0],
            "upper": estimate.upper[0],
        }
    found["factor"] = radius_factor(case.hazard.fluid)
    if len(case.inputs.tables["stretches"]):
        return found
    line = radii.iloc[0]
    on_the_line, at_100_m = straight_line_risk(case.risk.events, 0, np.array([0.0, 100]))[0][:, ESTIMATE]
    return found | {
        "rate": line["rupture_rate"],
        "pressure": line["pressure_mpa"],
        "diameter": line["diameter_mm"],
        "fires": case.line.fires[0, ESTIMATE],
        **{step.name: line[step.name] for step in _RADII},
        **{name: line[name] for name in ("ignition", "limit_distance_m")},
        "on_the_line": on_the_line,
        "at_100_m": at_100_m,
    }
