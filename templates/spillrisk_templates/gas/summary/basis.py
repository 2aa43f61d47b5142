"""What the answer rests on, what it leaves out, and which of its inputs are not the user's own."""

import numpy as np
import pandas as pd

from spillrisk.study.wording import amount, counted, percent
from spillrisk_plugins.risk.building_types import ALL_TYPES, PERIODS
from spillrisk_plugins.risk.receptors import period_shares
from spillrisk_templates.gas.inputs.settings import RUPTURES, WIDER
from spillrisk_templates.gas.model.assessment import ESTIMATE, LOWER, Assessment
from spillrisk_templates.gas.model.site import building_types

_MOST_TYPES = 4


def events(case: Assessment) -> list[str]:
    hazard, sentences = case.hazard, []
    if hazard.has_table:
        limits = (
            "" if case.has_limits else " Its frequencies have no confidence limits, so the results have none."
        )
        sentences.append(
            f"The risk comes from the Effects table, with the same harm in every direction.{limits}"
        )
    shares = case.risk.shares()
    if len(shares) > 1 and shares["share"].notna().all():
        name, share = shares.nlargest(1, "share")[["event", "share"]].to_numpy()[0]
        part = "nearly all" if 0.995 <= share < 1 else "all" if share == 1 else f"{share:.0%}"
        sentences.append(f"Of {len(shares)} events, {name!r} adds most: {part} of the expected deaths.")
    return sentences


def rate(case: Assessment, failures: pd.DataFrame | None) -> list[str]:
    if not case.hazard.uses_rate:
        return []
    line, record, inputs = case.line, case.history.record, case.inputs
    low, high = line.rate[:, ESTIMATE].min(), line.rate[:, ESTIMATE].max()
    from_record = record is not None and inputs["rupture_rate"] is None
    source = "as typed"
    if record and from_record:
        count = counted(len(case.history.ruptures), "failure" if case.history.is_wider else "rupture")
        source = f"from {count} in {counted(record.last_year - record.first_year + 1, 'year')}"
    if (line.rate[:, ESTIMATE] != case.rate[ESTIMATE]).any() or inputs["cause_factor"] != 1:
        source += ", then changed by stretches or factors"
    sentences = [
        f"The rupture rate is {'' if low == high else 'up to '}{amount(high)} per km-year, {source}."
    ]
    if not from_record or failures is None:
        return [f"{sentences[0]} {_limits(case)}", _left_out(case)]
    verdicts = failures["verdict"].dropna()
    holds = ", and the same verdict" if case.has_people and verdicts.nunique() == 1 else ""
    sentences.append(other_count(case, failures).removesuffix(".") + f"{holds}.")
    inside, outside = failures["fatalities"][inputs["failures"]], failures["fatalities"].iloc[-1]
    if outside > 0:
        sentences.append(
            f"The incidents that the rate leaves out, such as punctures and fires at stations, caused "
            f"{counted(outside, 'death')}; those that it counts caused {np.nan_to_num(inside):,.0f}."
        )
    return [*sentences, _limits(case)]


def _left_out(case: Assessment) -> str:
    if case.hazard.has_plugin:
        return ""
    text = "Leaks, punctures and failures at stations are left out."
    known = " On US gas lines from 2002 to 2021, other failures killed more people than ruptures did."
    return text + known if case.hazard.uses_record else text


def other_count(case: Assessment, failures: pd.DataFrame) -> str:
    """Give the rate of the count of failures that is not in use."""
    count, other = (
        failures[name][RUPTURES if case.history.is_wider else WIDER] for name in ("count", "rate")
    )
    name = "Lam's count, without" if case.history.is_wider else "A wider count, with"
    gives = f"{counted(count, 'failure')} and {amount(other)} per km-year"
    return f"{name} welds and fires of mode 'other', gives {gives}."


def _limits(case: Assessment) -> str:
    line = case.line
    known = {"the rate": ~np.isnan(line.rate[:, LOWER]), "ignition": ~np.isnan(line.ignition[:, LOWER])}
    carried = [
        name if each.all() else f"{name} (on some stretches)" for name, each in known.items() if each.any()
    ]
    certain = ""
    if case.hazard.has_fire and not case.hazard.uses_record and case.inputs["ignition"] is None:
        certain = "Every rupture is taken to ignite. "
    if not carried:
        rest = "" if case.has_limits else ", so the results have none"
        return f"{certain}Neither the rate nor ignition has confidence limits{rest}."
    only = " only" if len(carried) == 1 else ""
    level = percent(case.inputs["level"])
    return f"{certain}The ranges are {level} confidence limits for doubt about {' and '.join(carried)}{only}."


def people(case: Assessment) -> str:
    """Name the building types that drive the answer and still hold our assumptions."""
    if not (assumed := _assumed_types(case)):
        return ""
    shares = period_shares(case.inputs["day_hours"], case.inputs["night_hours"])
    types = ALL_TYPES.set_index("type")
    named = ", ".join(assumed[:_MOST_TYPES]) + (" and others" if len(assumed) > _MOST_TYPES else "")
    text = f"The people in these building types are default assumptions: {named}."
    if assumed[0] != "house":
        text += f" Each {assumed[0]} is taken to hold {types['people'][assumed[0]]:,g} people."
    if "house" in assumed:
        empty = 1 - types[PERIODS].loc["house"].to_numpy(np.float64) @ shares
        time = "half" if np.isclose(empty, 0.5) else f"{empty:.0%} of"
        text += f" A house holds {types['people']['house']:g} people, and is empty {time} the time."
    return text


def _assumed_types(case: Assessment) -> list[str]:
    """Those that add most to the expected deaths come first."""
    rows, receptors, columns = case.rows, case.receptors, ["people", *PERIODS]
    no_times = rows[PERIODS].isna().any(axis=1) & rows["presence"].isna()
    filled = (rows["people"].isna() | no_times).to_numpy()
    deaths = pd.Series(receptors.total_by_row(case.risk.own_risk * receptors.average_people)[filled])
    by_type = deaths.groupby(rows["type"].to_numpy()[filled]).sum().rename(str.lower)
    by_type = by_type[by_type > 0] if by_type.any() else by_type
    own = building_types(case.inputs)
    own, ours = own.set_index(own["type"].str.lower())[columns], ALL_TYPES.set_index("type")[columns]
    return [
        name
        for name in by_type.sort_values(ascending=False, kind="stable").index.unique()
        if name in ours.index and np.allclose(own.loc[name].to_numpy(float), ours.loc[name].to_numpy(float))
    ]


def example(case: Assessment) -> str:
    is_example = case.inputs.is_example("receptors") and case.inputs.is_example("route")
    return "The route and its receptors are illustrative: they are no real place." if is_example else ""


def drivers(case: Assessment) -> list[str]:
    """Return the tables and settings that drive the answer. The host names those that are not the user's."""
    hazard, names = case.hazard, ["route", "receptors", "criteria", "individual_limit"]
    if hazard.uses_rate:
        names += ["pressure_mpa", "diameter_mm", "rupture_rate"]
    if hazard.has_fire:
        names += (
            ["harm", "ignition_model"] if hazard.uses_record and case.inputs["ignition"] is None else ["harm"]
        )
    return names
