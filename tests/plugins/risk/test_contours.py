import numpy as np
import pandas as pd
import pytest
import shapely

import spillrisk
from spillrisk import InputError, notes
from spillrisk.arrays import Estimate
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.geometry.sections import Sections
from spillrisk_plugins.risk import harm, individual_risk, risk_at
from spillrisk_plugins.risk.consequences import risk_at_points
from spillrisk_plugins.risk.contours import Contour, risk_contours
from spillrisk_plugins.risk.effects import table_effect
from spillrisk_plugins.risk.events import LineEvent, fire_event

FIRE = fire_event(harm.MODELS[0], np.array([6.0]), np.array([609.6]), np.array([[1e-5, 5e-6, 1e-4]]))


def disc(frequency, radius):
    return LineEvent("disc", np.full((1, 3), frequency), [table_effect(np.array([radius]), *np.ones((2, 1)))])


def straight(length, degrees=0):
    heading = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    return Route(np.array([[0, 0], length * heading]) + np.array([-512_345.6, 4_123_456.7]))


def contours(route, events, *levels):
    found = risk_contours(route, route.part_edges[[0, -1]], events, *levels)
    assert all(each.shape.is_valid for each in found)
    return found


def offsets(route, contour):
    """The distances from the route of the contour's sides, away from the ends."""
    points = shapely.get_coordinates(shapely.segmentize(contour.shape, 50))
    chainage, distance = route.nearest(points)
    return distance[(chainage > 400) & (chainage < route.end_m - 400)]


@pytest.mark.parametrize(("length", "degrees"), [(2000, 0), (2000, 45), (2000, 107), (100_000, 31)])
def test_the_contour_of_a_straight_line_is_where_quadrature_puts_it(length, degrees):
    route = straight(length, degrees)
    none, estimate, upper = contours(route, [FIRE], [1e-5, 1e-6], [1e-5])
    assert offsets(route, estimate) == pytest.approx(122.85, abs=0.3)
    assert offsets(route, upper) == pytest.approx(122.85, abs=0.3)
    assert (none.area_m2, none.outline(), upper.upper) == (0, [], True)
    assert len(estimate.shape.geoms) == 1


@pytest.mark.parametrize(("level", "offset"), [(1.6e-5, 60), (1e-7, 100), (1e-30, 100)])
def test_a_step_has_a_sharp_contour(level, offset):
    route = straight(3000, 20)
    assert offsets(route, *contours(route, [disc(1e-4, 100.0)], [level])) == pytest.approx(offset, abs=1)


def test_the_area_of_the_outermost_contour_is_a_strip_and_two_half_circles():
    (contour,) = contours(straight(1000, 20), [disc(1e-4, 100.0)], [1e-12])
    assert contour.area_m2 == pytest.approx(200 * 1000 + np.pi * 100**2, rel=0.005)


def test_a_narrow_contour_beside_a_wide_one_stays_whole():
    route = straight(3000, 33)
    (narrow,) = contours(route, [disc(1e-3, 10.0), disc(1e-8, 800.0)], [1.6e-5 + 1.6e-8])
    assert len(narrow.shape.geoms) == 1
    assert offsets(route, narrow) == pytest.approx(6, abs=0.3)


def test_a_loop_leaves_a_hole_and_far_parts_cost_no_more():
    loop = [[0, 0], [1000, 0], [1000, 1000], [0, 1000], [0, 0]]
    route = Route(np.array([*loop, [3e6, 3e6], [3e6 + 900, 3e6]]), breaks=(5,))
    (contour,) = contours(route, [FIRE], [1e-6])
    assert sorted(len(part.interiors) for part in contour.shape.geoms) == [0, 1]
    rings = contour.outline(30)
    assert len(rings) == 3
    assert sum(map(len, rings)) <= 30
    assert all((ring[0] == ring[-1]).all() for ring in rings)


def test_two_lines_can_put_a_contour_where_neither_would():
    route = Route(np.array([[0, 0], [2000.0, 0], [0, 120], [2000, 120]]), breaks=(2,))
    (contour,) = contours(route, [disc(1e-4, 100.0)], [3e-5])
    assert shapely.contains_xy(contour.shape, 1000, [0, 60, 120]).tolist() == [False, True, False]


@pytest.mark.parametrize("seed", range(3))
def test_contours_agree_with_the_sum_over_sections(seed):
    random = np.random.default_rng(seed)
    route = Route(random.uniform(-250, 250, (14, 2)).cumsum(axis=0), 700, breaks=(8,))
    edges = np.linspace(route.start_m, route.end_m, 4)
    fires = np.outer([1e-5, 0, 3e-5], np.ones(3))
    fire = fire_event(harm.MODELS[seed], np.array([6.0, 3, 9]), np.full(3, 609.6), fires)
    for contour in risk_contours(route, edges, [fire], [3e-6, 1e-6]):
        assert contour.shape.is_valid
        on_contour = shapely.get_coordinates(contour.shape)
        risk = risk_at_points(Sections.cut(route, 1, edges), on_contour, fire, indoors=False)
        assert risk == pytest.approx(contour.level, rel=0.01)


def test_a_receptor_exactly_at_the_level_is_not_inside():
    risk = Estimate(np.array([1e-6, 1.001e-6, 0]), np.zeros(3), np.full(3, 2e-6))
    assert Contour(1e-6, False, shapely.MultiPolygon()).inside(risk).tolist() == [False, True, False]
    assert Contour(1e-6, True, shapely.MultiPolygon()).inside(risk).all()


@pytest.mark.parametrize("level", [0, -1e-6, 6, np.nan])
def test_a_level_is_a_chance(level):
    with pytest.raises(InputError, match="level"):
        contours(straight(100), [FIRE], [level])


@pytest.mark.parametrize("exposure", ["outdoor", "indoor"])
def test_the_risk_beside_a_long_route_is_that_of_a_straight_line_and_half_at_its_end(exposure):
    points = pd.DataFrame({"chainage_m": [1000, 1000, 1000, 0], "offset_m": [0, -120, 900, 0]})
    found = risk_at(pd.DataFrame({"chainage_m": [0, 2000]}), points, 6, 609.6, 2.5e-5, 0.4, exposure)
    expected = individual_risk([0, 120, 900, 0], 6, 609.6, 2.5e-5, 0.4, exposure)
    assert found.fatality == pytest.approx(expected.fatality * [1, 1, 1, 0.5], rel=1e-3)
    assert found.casualty == pytest.approx(expected.casualty * [1, 1, 1, 0.5], rel=3e-3)


def test_the_risk_at_a_point_adds_up_over_parts():
    route = pd.DataFrame({"x_m": [0, 2000, 0, 2000], "y_m": [0, 0, 240, 240], "part": [1, 1, 2, 2]})
    line = {"pressure_mpa": 6, "diameter_mm": 609.6, "rupture_rate": 2.5e-5, "ignition": 0.4}
    with notes.collect():
        found = spillrisk.call("SR_RISK_AT", route=route, points={"x_m": [1000], "y_m": [120]}, **line)
    assert found["fatality"][0] == pytest.approx(2 * individual_risk(120, **line).fatality[0], rel=1e-3)
    with pytest.raises(InputError, match=r"points, row 1 \(y_m\): it is blank"):
        risk_at(route, pd.DataFrame({"x_m": [1000], "y_m": [None]}), **line)
