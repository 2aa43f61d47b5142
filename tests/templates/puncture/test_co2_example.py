"""The page docs/co2.md: its effects belong to its release cases, and its contours follow from them."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize

from spillrisk import notes
from spillrisk.study.calculation import compute, make_inputs
from spillrisk_templates.gas import STUDY as GAS
from templates.puncture.samples import run

ROOT = Path(__file__).parents[3]
PAGE = " ".join((ROOT / "docs" / "co2.md").read_text("utf-8").split())
EFFECTS = pd.read_csv(ROOT / "examples" / "co2" / "effects.csv")
LINE = {"fluid": "CO2", "pressure_mpa": 10, "diameter_mm": 300, "hole_rate": 1e-4, "rupture_rate": 2.7e-5}


def straight_line_risk(offset):
    def risk(rows):
        def death(along):
            return np.interp(math.hypot(along, offset), rows["distance_m"], rows["outdoor_death"])

        return rows["frequency"].iloc[0] * 2 * integrate.quad(death, 0, 220, limit=200)[0] / 1000

    return sum(risk(rows) for _, rows in EFFECTS.groupby("event"))


def test_the_effects_file_has_the_frequencies_of_the_release_cases():
    cases = run(None, hole_classes_mm="25, 100", **LINE)[0]["release_cases"]
    pasted = EFFECTS.dropna(subset="frequency")
    assert pasted["event"].tolist() == (cases["event"] + " (illustrative)").tolist()
    assert pasted["frequency"].to_numpy() == pytest.approx(cases["frequency"], rel=0.002)
    assert f"| {cases['kg_s'].iloc[-1]:,.0f} |" in PAGE


def test_the_contours_lie_where_the_page_and_quadrature_say():
    with notes.collect():
        contours = compute(GAS, make_inputs(GAS, {"fluid": "CO2"}, {"effects": EFFECTS})).results["contours"]
    for level in (1e-6, 1e-7):
        distance = optimize.brentq(lambda offset, level=level: straight_line_risk(offset) - level, 1, 219)
        assert contours.set_index("level")["distance_m"][level] == pytest.approx(distance, abs=1)
        assert f" {distance:.0f} m" in PAGE
