"""What the rupture rate counts and leaves out, and whether the verdict turns on that."""

import pandas as pd

from spillrisk import notes
from spillrisk.study.results import COUNT, RATE, TEXT, Column, Result
from spillrisk_plugins.rates import rate
from spillrisk_templates.common.record import Record, filtered, of_system
from spillrisk_templates.gas.inputs.settings import RUPTURES, WIDER
from spillrisk_templates.gas.model.assessment import Assessment, assess
from spillrisk_templates.gas.model.history import history_of

_LABELS = {RUPTURES: "Ruptures (Lam's count)", WIDER: "Wider: also welds, and fires of mode 'other'"}
LEFT_OUT = "left out"

RESULT = Result(
    "failures_counted",
    "Failures counted",
    "Lam's count of ruptures beside the wider count, with the verdict that each gives. The last row is all "
    "that the count in use leaves out: leaks, punctures, stations and other kinds of line.",
    (
        Column("failures", "Failures", TEXT, 42),
        Column("in_use", "In use", TEXT, 7),
        Column("count", "Incidents", COUNT, 10),
        Column("rate", "Rate per km-year", RATE, 11),
        Column("lower", "Lower limit", RATE, 11),
        Column("upper", "Upper limit", RATE, 11),
        Column("fatalities", "Deaths", COUNT, 9),
        Column("injuries", "Injuries", COUNT, 9),
        Column("verdict", "Criteria", TEXT, 16, verdict=True),
    ),
    "Counts over km-years, with exact Poisson limits. The wider count treats an ignited failure of the pipe "
    "or a weld that was filed under mode 'other' as a rupture.",
)


def failures_counted(case: Assessment, record: Record) -> pd.DataFrame:
    """Return a row for each choice of `failures`, then one for what is left out, indexed by those names."""
    inputs, rows = case.inputs, {}
    from_record = inputs["rupture_rate"] is None
    # The base case has raised the findings about this record already.
    with notes.collect():
        for choice, label in _LABELS.items():
            in_use, changed = choice == inputs["failures"], inputs.changed(failures=choice)
            other = case if in_use else assess(changed, case) if from_record else None
            counted = (other.history if other else history_of(changed)).ruptures
            found = rate(len(counted), record.km_years, level=inputs["level"])
            rows[choice] = _totals(label, counted) | {
                "in_use": "yes" if in_use and from_record else "no",
                "rate": found.rate[0],
                "lower": found.lower[0],
                "upper": found.upper[0],
                "verdict": other.verdict if other and from_record else None,
            }
        everything = _all_incidents(case, record)
    left_out = everything.drop(index=case.history.ruptures.index, errors="ignore")
    rows[LEFT_OUT] = _totals("Left out of the count in use", left_out)
    return pd.DataFrame(rows.values(), index=list(rows))


def _all_incidents(case: Assessment, record: Record) -> pd.DataFrame:
    """The incidents of the same years and pipe, whatever failed."""
    incidents = of_system(case.inputs.tables["incidents"], case.inputs["system"])
    inputs = case.inputs.changed(item=(), line_kind=())
    if incidents["onshore"].isna().all():
        inputs = inputs.changed(onshore=None)
    return filtered(inputs, incidents, (record.first_year, record.last_year))


def _totals(label: str, incidents: pd.DataFrame) -> dict[str, object]:
    people = incidents[["fatalities", "injuries"]].astype(float).sum(min_count=min(len(incidents), 1))
    return {"failures": label, "count": len(incidents), **{str(name): n for name, n in people.items()}}
