"""Small cases of the gas study, for its tests."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from spillrisk import notes
from spillrisk.study.calculation import compute, make_inputs
from spillrisk_templates.gas import STUDY

CERTAIN, DEATHS = np.sqrt(0.1547 * 6 * 609.6**2 / np.array([31.55, 12.62]))
ROUTE = pd.DataFrame({"chainage_m": [0, 3000]})
KNOWN = {"rupture_rate": 1e-5, "ignition": 0.5}


def run(settings=None, **tables):
    with notes.collect() as noted:
        outcome = compute(STUDY, make_inputs(STUDY, settings, {"alternatives": pd.DataFrame(), **tables}))
    return SimpleNamespace(
        **outcome.results,
        results=outcome.results,
        remarks=outcome.remarks,
        headline=outcome.answer[0],
        answer=" ".join(outcome.answer),
        warnings=" ".join(noted.warnings),
        cautions=" ".join(finding.text for finding in noted.cautions),
        blockers=[finding.name for finding in noted.blockers],
    )


def beside(chainage=1500, offset=0, **columns):
    return pd.DataFrame({"chainage_m": chainage, "offset_m": offset, **columns})


def crowd(people, chainage=1500, offset=0):
    return beside(chainage, offset, people=np.atleast_1d(people), presence=1, exposure="outdoor")


def alternatives(*rows):
    return pd.DataFrame(rows, columns=["alternative", "setting", "value"])


def record():
    """Invented: 40 incidents in 2010-2013, of which 24 are ruptures, on 100,000 km."""
    number = np.arange(40)
    incidents = pd.DataFrame(
        {
            "date": pd.date_range("2010-01-10", "2013-12-20", periods=40).normalize(),
            "mode": np.where(number % 5 < 3, "rupture", "leak"),
            "cause": np.where(number % 5 == 0, "external corrosion", "material failure"),
            "location_class": np.where(number % 5 == 1, 3, 1),
            "pressure_mpa": 2 + number % 7,
            "diameter_mm": np.where(number % 2, 273.1, 610),
            "ignited": number % 4 == 0,
            "exploded": number % 3 == 0,
        }
    )
    rows = [(year, km, grade) for year in range(2010, 2014) for km, grade in ((90_000, 1), (10_000, 3))]
    return {
        "incidents": incidents,
        "exposure": pd.DataFrame(rows, columns=["year", "length_km", "location_class"]),
    }


def effects(*rows):
    return pd.DataFrame(rows, columns=["event", "frequency", "distance_m", "outdoor_death", "indoor_death"])


def step(name="Step", frequency=1e-4, reach=100):
    """Certain death out to `reach`, and none beyond."""
    return effects((name, frequency, 0, 1, 1), (name, frequency, reach, 1, 1), (name, frequency, reach, 0, 0))


def criterion(from_n, frequency, slope=0, **more):
    return pd.DataFrame(
        [{"criterion": "Own", "from_n": from_n, "frequency": frequency, "slope": slope, **more}]
    )
