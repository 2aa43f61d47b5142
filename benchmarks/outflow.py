"""Drain-down and valve placement on a long survey, as multiples of Python's start with pandas."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import Measurement, in_turn

LENGTH_M, SURVEY_STEP_M, VALVE_STEP_M, VALVES = 1_000_000, 10, 500, 20
_MOST_TIMES, _MOST_MB = 10, 1000
_FORMULA = (
    "import sys, pandas; from spillrisk_plugins import release; "
    f"release.place_valves(pandas.read_csv(sys.argv[1]), 500, {VALVES}, {VALVE_STEP_M})"
)
_SETTINGS = ("diameter_mm=500", "flow_m3_h=1500", f"planned_valves={VALVES}", f"valve_step_m={VALVE_STEP_M}")


def survey() -> pd.DataFrame:
    """Return rolling hills, with a roughness that makes thousands of small crests."""
    chainage = np.arange(0, LENGTH_M + 1, SURVEY_STEP_M)
    rough = np.cumsum(np.random.default_rng(1).normal(0, 0.3, len(chainage)))
    elevation = 600 + 250 * np.sin(chainage / 70_000) + 40 * np.sin(chainage / 2300) + rough
    return pd.DataFrame({"chainage_m": chainage, "elevation_m": elevation.round(2)})


def measurements() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        profile, book = Path(folder, "profile.csv"), Path(folder, "line.xlsx")
        survey().to_csv(profile, index=False)
        options = ["--table", f"profile={profile}", *(f"--set={setting}" for setting in _SETTINGS)]
        for task, arguments in (
            ("SR_PLACE_VALVES", ("-c", _FORMULA, profile)),
            ("`new crossing`", ("-m", "spillrisk", "new", "crossing", book, "--overwrite", *options)),
            ("`run`", ("-m", "spillrisk", "run", book)),
        ):
            what = f"{task}: 1,000 km surveyed every 10 m, {VALVES} valves from places {VALVE_STEP_M} m apart"
            yield in_turn(arguments, repeats=3).against_start(what, _MOST_TIMES, _MOST_MB)
