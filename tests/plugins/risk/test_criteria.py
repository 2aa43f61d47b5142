"""The boundaries of every rule that decides a verdict."""

import numpy as np
import pandas as pd
import pytest

from spillrisk import notes
from spillrisk.tables.typed import read_frame
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.geometry.sections import Sections
from spillrisk_plugins.geometry.setback import set_back
from spillrisk_plugins.ignition.pipes import checked_pipe
from spillrisk_plugins.risk.criteria import Criterion, judge, slide, worst_of
from spillrisk_plugins.risk.curves import Windows, exceedance
from spillrisk_plugins.risk.federal import high_consequence_areas
from spillrisk_plugins.risk.individual import checked_rate
from spillrisk_plugins.risk.receptors import RECEPTOR_FIELDS, populate

DUTCH = Criterion("Dutch", 10, 1e-4, 2, np.inf)


def line(length):
    return Route(np.array([[0, 0], [length, 0]], dtype=float))


def against(criterion, deaths, frequency=1e-4, length=1000):
    """Every metre of the line kills `deaths`, at `frequency` per km-year."""
    sections = Sections.cut(line(length), 1)
    yearly = sections.lengths_km[None] * frequency
    return slide(Windows(sections), np.full((length, 1), deaths), np.ones(1), yearly, [criterion])[0]


@pytest.mark.parametrize(("deaths", "ratio"), [(9.99, 0), (10 - 1e-14, 1), (10, 1), (10.99, 1), (11, 1.21)])
def test_a_criterion_holds_from_its_first_n(deaths, ratio):
    found = against(DUTCH, deaths)
    assert found.ratio == pytest.approx(ratio)
    assert np.isnan(found.at_n).all() == (ratio == 0)


@pytest.mark.parametrize(("deaths", "n"), [(19, 19), (20, 20), (21, 20), (500, 20)])
def test_a_criterion_holds_up_to_its_last_n(deaths, n):
    found = against(Criterion("short", 10, 1e-4, 2, 20), deaths)
    assert found.ratio == pytest.approx((n / 10) ** 2)
    assert found.at_n == n


def test_a_curve_that_lies_on_the_line_meets_it_in_every_kilometre():
    assert {judge(ratio, ratio) for ratio in against(DUTCH, 10, length=9000).ratio[0]} == {"met"}


@pytest.mark.parametrize(
    ("ratio", "upper", "verdict"),
    [
        (1, 1, "met"),
        (1, 1.000001, "in doubt"),
        (1.000001, 1.000001, "not met"),
        (0, 0, "met"),
        (np.nan, np.nan, "not judged"),
    ],
)
def test_the_verdict_turns_just_above_one(ratio, upper, verdict):
    assert judge(ratio, upper) == verdict


def test_n_or_more_includes_n():
    found = exceedance(
        np.array([[0.1 + 0.7], [3]]) * 10, np.ones(1), np.array([1, 10]), np.array([8, 8.01, 30, 31])
    )
    assert found.tolist() == [11, 10, 10, 0]


@pytest.mark.parametrize(("length", "starts"), [(999, [0]), (1000, [0]), (1001, [0, 1]), (1050, [0, 25, 50])])
def test_the_windows_reach_both_ends(length, starts):
    windows = Windows(Sections.cut(line(length), 1))
    assert windows.starts.tolist() == starts
    assert windows.ends[-1] == length


def test_later_measures_settle_ties():
    assert worst_of(np.array([1, 1 - 1e-13, 0.5]), np.array([1, 2, 3.0])) == 1


def areas(route=None, x=500.5, y=60.0, **columns):
    table = read_frame(pd.DataFrame({"presence": [1], "exposure": "indoor", **columns}), RECEPTOR_FIELDS, "")
    receptors = populate(table, np.array([[x, y]]))
    return high_consequence_areas(Sections.cut(route or line(1000), 1), receptors, np.array([100.0]))


@pytest.mark.parametrize(
    ("columns", "counts"),
    [
        ({"people": 19.9}, False),
        ({"people": 20}, True),
        ({"people": 20, "exposure": "outdoor"}, True),
        ({"people": 39, "buildings": 2}, False),
        ({"people": 40, "buildings": 2}, True),
        ({"people": 500, "identified_site": "no"}, False),
        ({"people": 1, "identified_site": "yes"}, True),
        ({"people": 1, "buildings": 19}, False),
        ({"people": 1, "buildings": 20}, True),
        ({"people": 20, "y": 100}, True),
        ({"people": 20, "y": 100.01}, False),
    ],
)
def test_a_high_consequence_area_needs_20_buildings_or_20_people_in_the_circle(columns, counts):
    assert len(areas(**columns)) == counts


def test_an_area_runs_to_the_far_edges_of_its_circles_but_stays_in_its_part():
    assert areas(people=20)[["from_m", "to_m"]].to_numpy().tolist() == [[320.5, 680.5]]
    fork = Route(np.array([[0, 0], [500.0, 0], [500, 120], [1500, 120]]), breaks=(2,))
    assert areas(fork, people=20)[["from_m", "to_m"]].to_numpy().tolist() == [[320.5, 500], [500, 680.5]]


def test_a_set_back_moves_only_the_nearer_receptors_and_keeps_their_side():
    points = np.array([[500, 30], [500, -30], [500, 100], [500, 150.0], [500, 0]])
    assert set_back(line(1000), points, 0, 100)[:, 1] == pytest.approx([100, -100, 100, 150, 100])
    assert set_back(line(1000), points, 20, 100)[:, 1] == pytest.approx([100, -100, 120, 170, 100])


def test_a_set_back_inside_a_bend_clears_both_legs():
    bend = Route(np.array([[0, 1000], [0, 0], [1000.0, 0]]))
    assert set_back(bend, np.array([[30, 40.0]]), 0, 100) == pytest.approx(100)


@pytest.mark.parametrize(
    ("pressure", "diameter", "rate", "blockers"),
    [
        (25, 60, 5e-3, []),
        (0.1, 1600, 0, []),
        (25.1, 600, 1e-5, ["unlikely_pressure"]),
        (6, 59, 1e-5, ["unlikely_diameter"]),
        (6, 1601, 1e-5, ["unlikely_diameter"]),
        (6, 600, 5.1e-3, ["unlikely_rate"]),
    ],
)
def test_a_likely_wrong_unit_is_a_blocker(pressure, diameter, rate, blockers):
    with notes.collect() as noted:
        checked_pipe(pressure, diameter)
        checked_rate(rate)
    assert [finding.name for finding in noted.findings] == blockers
