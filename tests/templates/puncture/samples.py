import math

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.study.calculation import compute, make_inputs
from spillrisk_templates.puncture import STUDY

ROUND = 1.55 * (math.pi / 4) ** 0.625 / math.pi**0.25
"""Yi's equation 1 for a circle of diameter 1."""
WIDTHS = np.random.default_rng(8).lognormal(3, 0.8, 18).round(1)
NO_ALTERNATIVES = pd.DataFrame(columns=["alternative", "setting", "value"])


def holes(widths, commodity="CO2", **columns):
    table = {"commodity": commodity, "hole_length_mm": widths, "hole_width_mm": widths, "date": "2015-01-01"}
    return pd.DataFrame(table | columns)


def run(incidents, **settings):
    tables = {} if incidents is None else {"incidents": incidents, "alternatives": NO_ALTERNATIVES}
    with notes.collect() as noted:
        outcome = compute(STUDY, make_inputs(STUDY, {"resamples": 2000, **settings}, tables))
    return outcome.results, " ".join([*outcome.answer, *noted.warnings]), noted.row_counts
