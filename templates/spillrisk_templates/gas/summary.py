"""The Summary's sentences."""

import numpy as np
import pandas as pd

from spillrisk_plugins.risk.curves import km_inside
from spillrisk_templates.common.wording import amount, percent
from spillrisk_templates.gas.example import LAM_LINE
from spillrisk_templates.gas.model.assessment import (
    ESTIMATE,
    IN_DOUBT,
    LOWER,
    MET,
    NOT_JUDGED,
    NOT_MET,
    UPPER,
    Assessment,
)

_VERDICTS = {
    MET: "The risk criteria are met along the whole route of {length} km.",
    IN_DOUBT: "The risk criteria are met on the best estimate along the route of {length} km, "
    "but not at its upper confidence limit.",
    NOT_MET: "The risk criteria are not met on this route of {length} km.",
    NOT_JUDGED: "This route of {length} km cannot be judged until the Receptors table lists its people.",
}
_EXAMPLE_VALUES = {"pressure_mpa": "pressure", "diameter_mm": "diameter", "rupture_rate": "rupture rate"}
_MOST_NAMED = 3


def answer(case: Assessment, verdicts: pd.DataFrame, comparison: pd.DataFrame) -> list[str]:
    opening = _VERDICTS[case.verdict].format(length=amount(case.sections.route.length_m / 1000))
    if case.verdict in (IN_DOUBT, NOT_MET) and len(comparison) > 1:
        passing = comparison["case"][comparison["verdict"] == MET]
        opening += (
            f" They would be fully met with {' or '.join(map(repr, passing[:_MOST_NAMED]))}."
            if len(passing)
            else " No alternative fully meets them."
        )
    sentences = [opening, _individual(case, verdicts)]
    if case.has_people:
        sentences += [_societal(case, verdicts), _totals(case)]
    return [sentence for sentence in (*sentences, _basis(case), _example_left(case)) if sentence]


def _places(rows: pd.DataFrame) -> str:
    spans = [
        f"{start:,.0f} m" if end - start < 1 else f"{start:,.0f} to {end:,.0f} m"
        for start, end in rows[["from_m", "to_m"]].to_numpy()
    ]
    return _and([*spans[:_MOST_NAMED], "elsewhere (see Verdicts)"] if len(spans) > _MOST_NAMED else spans)


def _and(items: list[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def _individual(case: Assessment, verdicts: pd.DataFrame) -> str:
    limit = f"1 in {1 / case.inputs['individual_limit']:,.0f} a year"
    distance, lower, upper = case.limit_distances.max(axis=0)
    if distance:
        band = f" (between {lower:,.0f} and {upper:,.0f} m)" if upper - lower >= 1 else ""
        text = (
            f"A person outdoors has a risk of death above {limit} up to {distance:,.0f} m from the line{band}"
        )
    else:
        text = (
            f"Beside a straight length of the line, a person's risk of death is below {limit} at any distance"
        )
    if not case.has_people:
        return f"{text}."
    if not (count := int(case.over_limit.sum())):
        return f"{text}; no receptor is over that limit."
    over = verdicts[verdicts["receptors"].notna() & (verdicts["verdict"] == NOT_MET)]
    subject = "1 receptor is" if count == 1 else f"{count:,} receptors are"
    return f"{text}; {subject} over that limit, at chainage {_places(over)}."


def _societal(case: Assessment, verdicts: pd.DataFrame) -> str:
    if not case.criteria:
        return "The Criteria table has no line, so the risk of many deaths at once is not judged."
    window, (start, end) = case.worst_window, case.worst_km
    row = int(
        case.sliding_upper.ratio[:, window].argmax()
        if not case.window_ratios[0].any()
        else case.sliding.ratio[:, window].argmax()
    )
    criterion, ratio, upper = (
        case.criteria[row],
        case.sliding.ratio[row, window],
        case.sliding_upper.ratio[row, window],
    )
    if not upper:
        return "No rupture is expected to kill enough people at once for an F-N criterion to apply."
    band = f" ({amount(upper, 3)} at the upper limit)" if upper > ratio else ""
    text = (
        f"The risk of many deaths at once is highest on the kilometre from {start:,.0f} to {end:,.0f} m, "
        f"at {amount(ratio, 3)} times the criterion '{criterion.name}'{band}"
    )
    deaths = case.harmed.deaths.max(axis=1) * (km_inside(case.sections, start, end) > 0)
    highest = np.flatnonzero(deaths >= deaths.max() * (1 - 1e-9))
    peak = case.sections.chainages[highest[highest - highest[0] == np.arange(len(highest))]].mean()
    text += f", with up to {int(deaths.max() + 1e-6):,} deaths from a rupture near {peak:,.0f} m"
    broken = verdicts[verdicts["n"].notna() & (verdicts["verdict"] == NOT_MET)]
    return (
        f"{text}; the kilometres that break a criterion span {_places(broken)}."
        if len(broken)
        else f"{text}."
    )


def _totals(case: Assessment) -> str:
    deaths = case.expected_deaths
    length = case.areas["length_m"].sum()
    share = f"{length:,.0f} m" if length else "none"
    areas = f"{share} of it is a high consequence area under the US rule"
    if not deaths[ESTIMATE]:
        bound = f" (one in {_years(deaths[UPPER])} years at the upper limit)" if deaths[UPPER] else ""
        return f"No death is expected on the route{bound}, and {areas}."
    band = ""
    if deaths[UPPER] > deaths[LOWER] > 0:
        band = f" (between {_years(deaths[UPPER])} and {_years(deaths[LOWER])})"
    return (
        f"On average the route would cause one death in {_years(deaths[ESTIMATE])} years{band}, and {areas}."
    )


def _years(deaths: float) -> str:
    return amount(float(f"{1 / deaths:.2g}"))


def _basis(case: Assessment) -> str:
    line, record = case.line, case.history.record
    low, high = line.rate[:, ESTIMATE].min(), line.rate[:, ESTIMATE].max()
    rates = amount(low) if low == high else f"{amount(low)} to {amount(high)}"
    source = "as typed"
    if record and case.inputs["rupture_rate"] is None:
        source = f"from {len(case.history.ruptures):,} ruptures in {record.first_year}-{record.last_year}"
    if (line.rate[:, ESTIMATE] != case.rate[ESTIMATE]).any() or case.inputs["cause_factor"] != 1:
        source += ", then changed by stretches or factors"
    known = {"the rate": ~np.isnan(line.rate[:, LOWER]), "ignition": ~np.isnan(line.ignition[:, LOWER])}
    carried = [
        name if each.all() else f"{name} (on some stretches)" for name, each in known.items() if each.any()
    ]
    if carried:
        only = " only" if len(carried) == 1 else ""
        level = percent(case.inputs["level"])
        bands = f"the ranges are {level} limits that allow for doubt about {_and(carried)}{only}"
    else:
        bands = "neither it nor ignition has confidence limits, so the results have none"
    return f"The rupture rate is {rates} per km-year, {source}; {bands}."


def _example_left(case: Assessment) -> str:
    inputs = case.inputs
    tables = [table for table in ("route", "receptors") if inputs.is_example(table)]
    values = [word for name, word in _EXAMPLE_VALUES.items() if inputs[name] == LAM_LINE[name]]
    parts = [f"the {_and(tables)}, illustrative only"] if tables else []
    parts += [f"the {_and(values)} of Lam's line (2015)"] if values else []
    return f"Still as in the example, so replace or confirm: {'; '.join(parts)}." if parts else ""
