"""The results of the offshore study, in the order of their sheets."""

import pandas as pd

from spillrisk.study.inputs import Inputs
from spillrisk_templates.offshore.model.forecast import Forecast
from spillrisk_templates.offshore.results import (
    checks,
    comparison,
    extension,
    fixed_variable,
    hazards,
    history,
    life_of_field,
    sensitivity,
    size_fits,
)

RESULTS = (
    life_of_field.TOTALS,
    life_of_field.LIFE_OF_FIELD,
    comparison.COMPARISON,
    sensitivity.SENSITIVITY,
    life_of_field.CUMULATIVE,
    hazards.LOCAL_HAZARDS,
    extension.EXTENDED_RATES,
    fixed_variable.FIXED_VARIABLE,
    life_of_field.BY_PRODUCTION,
    extension.CAUSE_SHARES,
    history.RECORD_RATES,
    history.CORRELATIONS,
    checks.CHECKS,
    history.GAPS,
    size_fits.SIZE_FITS,
    size_fits.SIZE_PARAMETERS,
    size_fits.SIZE_CURVE,
    size_fits.SIZE_CONSISTENCY,
)
_IF_EMPTY = {
    "local_hazards": "None is entered: see Ice gouging, and the last section of Scenario.",
    "by_production": "It needs production on Exposure and on Plan, for every year.",
    "correlations": "It needs at least three years of exposure that varies.",
    "cause_shares": "There is no spill in the years used.",
    "spill_gaps": "It needs spills on at least two days.",
    "size_fits": "No size model could be fitted.",
    "size_parameters": "No size model was fitted.",
    "size_curve": "There are too few different sizes.",
    "size_consistency": "It needs a size model, and at least two spill sizes on Scenario.",
}


def tables_of(inputs: Inputs, forecast: Forecast) -> dict[str, pd.DataFrame]:
    records = [basis.record for basis in forecast.bases]
    tables = {
        **size_fits.size_tables(inputs, forecast),
        "totals": life_of_field.totals(forecast),
        "life_of_field": life_of_field.life_of_field(inputs, forecast),
        "cumulative_risk": life_of_field.cumulative(inputs, forecast),
        "by_production": life_of_field.by_production(inputs, forecast),
        "local_hazards": hazards.hazard_table(forecast.hazards),
        "extended_rates": extension.extended_rates(inputs, forecast),
        "cause_shares": extension.cause_shares(inputs, forecast),
        "record_rates": history.record_rates(inputs, records),
        "correlations": history.correlations(inputs),
        "spill_gaps": history.gap_table([period for record in records for period in record.periods]),
        "checks": checks.checks(inputs, records),
        "sensitivity": sensitivity.sensitivity(inputs, forecast),
    }
    if forecast.pipeline and not fixed_variable.obstacle(forecast):
        tables["fixed_and_variable"] = fixed_variable.parts(forecast.pipeline, forecast.plan, inputs["level"])
    # Last, so that the base case's findings are not taken for an alternative's.
    return tables | {"comparison": comparison.comparison(inputs, forecast)}


def remarks_on(tables: dict[str, pd.DataFrame], forecast: Forecast) -> dict[str, str]:
    remarks = {name: why for name, why in _IF_EMPTY.items() if tables[name].empty}
    if obstacle := fixed_variable.obstacle(forecast):
        remarks["fixed_and_variable"] = f"Not computed. {obstacle}"
    if not all(limits[:, 0].all() for limits in forecast.expected.values()):
        advice = "Where the record has no applicable spill, 0 does not mean no risk: quote the upper limit."
        remarks |= dict.fromkeys(("totals", "life_of_field", "cumulative_risk"), advice)
    return remarks
