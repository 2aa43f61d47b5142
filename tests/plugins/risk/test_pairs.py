import numpy as np
import pytest
from scipy.spatial import KDTree

from spillrisk_plugins.geometry.circles import Circles
from spillrisk_plugins.geometry.pairs import near
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.geometry.sections import Sections


@pytest.mark.parametrize(("count", "spread"), [(1, 1), (40, 0), (40, 3000), (40, 4e6)])
def test_the_points_in_circles_are_those_of_a_kd_tree(count, spread):
    random = np.random.default_rng(count)
    centres, radii = random.uniform(-spread, spread, (count, 2)), random.uniform(1, 400, count)
    points = np.vstack([centres.repeat(60, axis=0) + random.normal(0, 200, (count * 60, 2)), [1e15, -1e15]])
    circles, rows = Circles(centres, radii, points).points_in(slice(0, count))
    expected = KDTree(points).query_ball_point(centres, radii + 0.01, return_sorted=True)
    assert [sorted(rows[circles == each]) for each in range(count)] == list(expected)


@pytest.mark.parametrize("step", [1, 3.7, 90])
def test_every_point_meets_each_section_in_reach_once(step):
    random = np.random.default_rng(2)
    route = Route(random.uniform(-300, 300, (9, 2)).cumsum(axis=0), 50, breaks=(3, 6))
    sections = Sections.cut(route, step, np.linspace(route.start_m, route.end_m, 4))
    points, reach = random.uniform(-700, 700, (300, 2)), np.array([20.0, 300, 90])
    met = np.zeros(len(sections.stretch))
    for pairs in near(sections, points, reach):
        in_reach = pairs.distance <= reach[pairs.stretch]
        met[pairs.part] += pairs.by_section(in_reach, pairs.rows[:, None] + 1.0)[:, 0]
    distance = np.linalg.norm(sections.middles[:, None] - points, axis=2)
    assert met.tolist() == ((distance <= reach[sections.stretch, None]) @ np.arange(1, 301)).tolist()
    assert np.isin(route.part_edges, sections.edges).all()
