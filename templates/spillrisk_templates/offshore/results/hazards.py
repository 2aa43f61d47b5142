"""The table of local hazards."""

import numpy as np
import pandas as pd

from spillrisk.study.results import RATE, TEXT, Column, Result
from spillrisk_templates.common.frames import from_rows
from spillrisk_templates.offshore.model.hazards import Hazard
from spillrisk_templates.offshore.results.columns import EXPECTED, EXPOSURE

LOCAL_HAZARDS = Result(
    "local_hazards",
    "Local hazards",
    "Pipeline spills from hazards that the record does not hold. These are engineering estimates with no "
    "confidence limits, and a hazard that is not listed is not counted.",
    (
        Column("hazard", "Hazard", TEXT, 19),
        Column("detail", "Where, or how", TEXT, 50),
        Column("rate", "Spills per unit of exposure", RATE),
        *EXPOSURE,
        EXPECTED[0],
        EXPECTED[-1],
    ),
    "Ice gouging by equations 2.1 and 4.1 of Eschenbach and Harper (2006); strudel scour, upheaval buckling "
    "and the design standard by their section 4.4.",
)


def hazard_table(hazards: list[Hazard]) -> pd.DataFrame:
    rows = [
        (h.name, h.detail, h.rate, h.exposure.sum(), h.exposure_unit, h.expected, -np.expm1(-h.expected))
        for h in hazards
    ]
    return from_rows(LOCAL_HAZARDS, rows)
