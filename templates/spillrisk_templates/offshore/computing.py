"""Compute the offshore study."""

from spillrisk import progress
from spillrisk.study.inputs import Inputs
from spillrisk.study.results import Outcome
from spillrisk_templates.common.wording import percent
from spillrisk_templates.offshore import (
    carrying,
    checks,
    decisions,
    fixed_variable,
    hazards,
    history,
    life_of_field,
    sensitivity,
    size_fits,
)
from spillrisk_templates.offshore.forecast import Forecast, make_forecast
from spillrisk_templates.offshore.summary import answer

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


def compute(inputs: Inputs) -> Outcome:
    progress.report("Carrying the rates over")
    forecast = make_forecast(inputs)
    records = [basis.record for basis in forecast.bases]
    periods = [period for record in records for period in record.periods]
    size_tables = size_fits.size_tables(inputs, forecast)
    results = {
        "totals": life_of_field.totals(forecast),
        "life_of_field": life_of_field.life_of_field(inputs, forecast),
        "cumulative_risk": life_of_field.cumulative(inputs, forecast),
        "by_production": life_of_field.by_production(inputs, forecast),
        "local_hazards": hazards.hazard_table(forecast.hazards),
        "extended_rates": carrying.extended_rates(inputs, forecast),
        "cause_shares": carrying.cause_shares(inputs, forecast),
        "record_rates": history.record_rates(inputs, records),
        "correlations": history.correlations(inputs),
        "spill_gaps": history.gap_table(periods),
        "checks": checks.checks(inputs, records),
        **size_tables,
        "sensitivity": sensitivity.sensitivity(inputs, forecast),
    }
    remarks = {name: why for name, why in _IF_EMPTY.items() if results[name].empty} | _remarks(forecast)
    if forecast.pipeline and "fixed_and_variable" not in remarks:
        results["fixed_and_variable"] = fixed_variable.parts(
            forecast.pipeline, forecast.plan, inputs["level"]
        )
    sentences = answer(inputs, forecast, results["sensitivity"])
    results["comparison"] = decisions.comparison(inputs, forecast)
    labels = {
        "smallest": f"{forecast.thresholds[0]:,.10g} {inputs['unit']}",
        "confidence": percent(inputs["level"]),
    }
    return Outcome(sentences, results, remarks, labels)


def _remarks(forecast: Forecast) -> dict[str, str]:
    remarks = {}
    if obstacle := fixed_variable.obstacle(forecast):
        remarks["fixed_and_variable"] = f"Not computed. {obstacle}"
    if not all(limits[:, 0].all() for limits in forecast.expected.values()):
        advice = "Where the record has no applicable spill, 0 does not mean no risk: quote the upper limit."
        remarks |= dict.fromkeys(("totals", "life_of_field", "cumulative_risk"), advice)
    return remarks
