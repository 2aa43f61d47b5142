import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spillrisk import InputError
from spillrisk.study.calculation import make_inputs
from spillrisk_templates.common.classes import Edges
from spillrisk_templates.crossing import STUDY
from spillrisk_templates.crossing.model import sections as drainage

M3_PER_KM = math.pi * 0.25**2 * 1000  # of 500 mm pipe


def sections(valves, **changes):
    inputs = make_inputs(STUDY, {"unit": "m3", **changes}, {"valves": pd.DataFrame(valves)})
    return drainage.sections(inputs)


def test_a_mile_of_12_inch_pipe_holds_738_barrels():
    table = sections({"position (mi)": [0, 1], "diameter (in)": 12}, unit="bbl")
    assert table["volume"].item() == pytest.approx(math.pi / 4 * 5280 * 1728 / 231 / 42)


def test_the_share_is_of_length_not_of_sections():
    table = sections({"position_km": [10, 0, 1]}, diameter_mm=500)
    shares = drainage.by_class(table, Edges(np.array([200, 1000])))
    assert shares["share"].tolist() == pytest.approx([0.1, 0, 0.9])


def test_pipe_outside_the_area_drains_into_it_but_adds_no_length():
    valves = {
        "position_km": [0, 4, 5, 10],
        "valve": [None, "no", "no", None],
        "in_area": ["no", None, "no", None],
        "diameter_mm": [500, 500, 250, None],
    }
    table = sections(valves)
    assert table["in_area_km"].item() == pytest.approx(1)
    assert table["volume"].item() == pytest.approx((5 + 5 / 4) * M3_PER_KM)


def test_lines_are_kept_apart():
    table = sections({"line": list("ABAB"), "position_km": [0, 0, 2, 3]}, diameter_mm=500)
    assert dict(zip(table["line"], table["volume"] / M3_PER_KM, strict=True)) == pytest.approx(
        {"A": 2, "B": 3}
    )


def test_a_spacing_splits_only_the_longer_sections():
    table = sections({"position_km": [0, 3, 15]}, diameter_mm=500, valve_spacing_km=5)
    assert table["to_km"].tolist() == pytest.approx([3, 7, 11, 15])


def test_a_short_crossing_takes_the_whole_section():
    table = sections({}, length_km=2, diameter_mm=500, valve_spacing_km=20)
    assert table[["in_area_km", "volume"]].to_numpy().tolist() == [pytest.approx([2, 20 * M3_PER_KM])]


@settings(max_examples=15)
@given(st.lists(st.integers(0, 500), min_size=2, max_size=8, unique=True), st.floats(0.5, 100))
def test_added_valves_keep_length_and_volume(positions, spacing):
    table = sections({"position_km": positions}, diameter_mm=500, valve_spacing_km=spacing)
    assert table["volume"].sum() == pytest.approx(np.ptp(positions) * M3_PER_KM)
    assert table["in_area_km"].max() <= spacing * (1 + 1e-8)


@pytest.mark.parametrize(
    ("valves", "changes", "message"),
    [
        ({"position_km": [0, 5]}, {}, r"row 1 \(diameter_mm\)"),
        ({"position_km": [0]}, {"diameter_mm": 500}, "only one row"),
        ({"position_km": [0, 5, 5]}, {"diameter_mm": 500}, "row 3.*same position"),
        ({"position_km": [0, 5], "valve": ["yes", "no"]}, {"diameter_mm": 500}, "row 2.*end at a valve"),
        ({"position_km": [0, 5], "line": ["A", None]}, {"diameter_mm": 500}, "row 2.*every row"),
        ({"position_km": [0, 5], "in_area": "no"}, {"diameter_mm": 500}, "no part of any line"),
        ({"position_km": [0, 5]}, {"diameter_mm": 500, "valve_spacing_km": 1e-9}, "limit"),
        ({}, {"length_km": 5, "valve_spacing_km": 1}, "diameter_mm"),
    ],
)
def test_faults_are_named(valves, changes, message):
    with pytest.raises(InputError, match=message):
        sections(valves, **changes)
