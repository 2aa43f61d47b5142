"""Each event's share of the risk."""

import numpy as np
import pandas as pd

from spillrisk.study.results import COUNT, PERCENT, RATE, TEXT, Column, Result
from spillrisk_templates.gas.model.assessment import Assessment

RESULT = Result(
    "events",
    "Events",
    "The events that the risk is the sum of, and the share of each in the expected deaths.",
    (
        Column("event", "Event", TEXT, 30),
        Column("frequency", "Per km-year", RATE, 11),
        Column("reach_m", "Harm reaches (m)", COUNT, 10),
        Column("expected_deaths", "Expected deaths a year", RATE, 11),
        Column("share", "Share", PERCENT, 9),
        Column("individual_risk", "Highest individual risk", RATE, 11),
        Column("most_deaths", "Most deaths at once", "#,##0.0", 11),
    ),
    "Frequency × chance of death × people, added up along the route. Frequencies are means over the route. "
    "Deaths are kept apart by event, so the F-N curve keeps the largest.",
)


def event_shares(case: Assessment) -> pd.DataFrame:
    table = case.risk.shares()
    if case.has_people:
        return table
    return table.assign(expected_deaths=np.nan, individual_risk=np.nan, most_deaths=np.nan)
