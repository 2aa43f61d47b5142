from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod
from validation.records import route_lengths

from spillrisk import InputError, notes
from spillrisk.tables.typed import read_frame
from spillrisk_plugins.geometry.places import PLACE_FIELDS, ROUTE_FIELDS, locate, read_route

MAIN = [(0, 0), (1000, 0), (2000, 0)]


def network(*lines):
    rows = [(*point, str(number)) for number, line in enumerate(lines) for point in line]
    columns = ["x_m", "y_m", "elevation_m"][: len(rows[0]) - 1]
    with notes.collect() as made:
        return read_route(
            read_frame(pd.DataFrame(rows, columns=[*columns, "part"]), ROUTE_FIELDS, "route")
        ), made


def lengths(*lines):
    return np.diff(network(*lines)[0].part_edges).round(2).tolist()


@given(st.permutations(range(5)), st.lists(st.booleans(), min_size=5, max_size=5))
def test_lines_join_in_any_order_and_direction(order, flipped):
    points = [(400 * at, 300 * (at % 2), at) for at in range(6)]
    route, made = network(*(points[at : at + 2][:: -1 if flipped[at] else 1] for at in order))
    assert np.column_stack([route.points, route.elevations]).tolist() in (
        [list(each) for each in points[::step]] for step in (1, -1)
    )
    assert route.length_m == pytest.approx(2500)
    assert not made.warnings


def test_lines_in_order_are_followed_in_that_order():
    assert network([(500, 0), (0, 0)], [(900, 0), (500, 0)])[0].points[0].tolist() == [0, 0]


@pytest.mark.parametrize(("gap", "expected"), [(7, [3000]), (100, [3000]), (100.5, [2000, 899.5])])
def test_a_gap_is_bridged_up_to_100_m(gap, expected):
    assert lengths(MAIN, [(2000 + gap, 0), (3000, 0)]) == expected


def test_a_wider_gap_between_ends_that_face_each_other_is_a_caution():
    assert "150 m at x 2,000 and y 0" in network(MAIN, [(2150, 0), (3000, 0)])[1].cautions[0].text
    assert not network(MAIN, [(0, 150), (2000, 150)])[1].warnings


@pytest.mark.parametrize(
    ("longitudes", "blockers", "cautions"),
    [([10, 10.1, -10.2], ["route_leap"], 0), ([10, 11, 26], [], 1), ([10, 10.1, 20], [], 0)],
    ids=["wrong sign", "sketch", "sound"],
)
def test_a_leap_in_a_route_is_weighed(longitudes, blockers, cautions):
    with notes.collect() as made:
        read_route(pd.DataFrame({"longitude": longitudes, "latitude": 50}))
    assert [each.name for each in made.blockers] == blockers
    assert sum("km from the point before it" in each.text for each in made.cautions) == cautions


def test_lines_all_over_the_globe_are_a_blocker():
    places = [(x + step, y, f"{x} {y}") for x in range(-90, 91, 30) for y in (-50, 0, 50) for step in (0, 1)]
    with notes.collect() as made:
        read_route(pd.DataFrame(places, columns=["longitude", "latitude", "part"]))
    assert [each.name for each in made.blockers] == ["route_too_wide"]


def test_a_gap_is_listed_with_its_size_and_place():
    (text,) = network(MAIN, [(2007, 0), (3000, 0)])[1].warnings
    assert "7 m at chainage 2,000 m (x 2,000 and y 0)" in text


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([[(1000, 0), (1000, 500)], MAIN], [2000, 500]),
        ([MAIN[:2], [(1000, 0), (1000, 1500)], MAIN[1:]], [2000, 1500]),
        ([MAIN, [(0, 8), (2000, 8)]], [2000, 2000]),
        ([MAIN, [(500, 0), (500, 300)], [(550, 0), (550, -200)]], [2000, 300, 200]),
        ([[(0, 0), (500, 0), (500, 500)], [(500, 500), (0, 500), (0, 0)]], [2000]),
        ([MAIN, [(1000, -300), (1000, 300)]], [2000, 600]),
    ],
    ids=["branch", "junction", "twin lines", "two branches", "ring", "crossing"],
)
def test_what_stays_apart_is_a_further_part(lines, expected):
    assert lengths(*lines) == expected


@pytest.mark.parametrize(
    ("other", "expected", "twice"),
    [
        (MAIN, [2000], 2000),
        (MAIN[::-1], [2000], 2000),
        ([(300, 0.4), (700, -0.3), (1800, 0.2)], [2000], 1500),
        ([(1500, 0), (2600, 0)], [2600], 500),
        ([(0, 0), (700, 0), (700, 400)], [2000, 400], 700),
    ],
)
def test_pipe_that_is_drawn_twice_counts_once(other, expected, twice):
    assert lengths(MAIN, other) == expected
    assert f"{twice:,} m of the route is drawn twice" in network(MAIN, other)[1].cautions[0].text


@pytest.mark.parametrize(("overlap", "weight"), [(10, "note"), (30, "caution")])
def test_a_slight_overlap_is_only_a_note(overlap, weight):
    assert [each.weight for each in network(MAIN, [(2000 - overlap, 0), (3000, 0)])[1].findings] == [weight]


def test_several_pipelines_in_one_route_are_a_caution():
    table = pd.DataFrame(
        {"x_m": [0, 900, 0, 500], "y_m": [0, 0, 700, 700], "part": [*"1122"], "name": [*"AABB"]}
    )
    with notes.collect() as made:
        read_route(table)
    assert (
        '2 pipelines, which are studied together: A, B. To study one of a GIS file, give --where name="A"'
        in made.cautions[0].text
    )


def test_a_line_that_returns_along_itself_counts_once():
    assert lengths([*MAIN, (500, 0)]) == [2000]


@pytest.mark.parametrize("count", [500, 6000], ids=["every leg", "KD-tree"])
def test_places_on_a_network_agree_with_shapely(count):
    route, _ = network([(0, 0), (900, 0), (900, 700)], [(400, 0), (400, 300)], [(0, 900), (300, 1300)])
    points = np.random.default_rng(1).uniform(-300, 1500, (count, 2))
    lines = shapely.MultiLineString([part.points for part in route.parts])
    chainage, distance = route.nearest(points)
    assert distance == pytest.approx(shapely.distance(lines, shapely.points(points)), abs=1e-4)
    assert np.hypot(*(route.at(chainage) - points).T) == pytest.approx(distance, abs=1e-4)
    assert [each.tolist() for each in route.between(1500, 1650)] == [
        [[900, 600], [900, 700]],
        [[0, 900], [30, 940]],
    ]


@pytest.mark.parametrize(
    ("end", "left"), [((1000, 0), (500, 50)), ((0, 1000), (-50, 500)), ((-1000, 0), (-500, -50))]
)
def test_a_positive_offset_is_to_the_left_looking_along_the_route(end, left):
    route = read_frame(pd.DataFrame([(0, 0), end], columns=["x_m", "y_m"]), PLACE_FIELDS, "route")
    places = read_frame(pd.DataFrame({"chainage_m": 500, "offset_m": [50, -50]}), PLACE_FIELDS, "receptors")
    assert locate(route, places)[1] == pytest.approx(np.array([left, np.subtract(end, left)]))


def test_a_blank_part_among_filled_ones_is_refused():
    table = pd.DataFrame({"x_m": [0, 500, 900], "y_m": 0, "part": ["a", None, "a"]})
    with pytest.raises(InputError, match=r"row 2.*part.*blank"):
        read_route(read_frame(table, ROUTE_FIELDS, "route"))


def test_real_routes_have_their_published_lengths(agency_data):
    routes = list(route_lengths.measured(agency_data / "gis"))
    assert len(routes) == 30
    for route in routes:
        assert route.km == pytest.approx(route.reference_km, rel=0.002), route.name


@pytest.mark.parametrize(
    "corners",
    [
        [(10, 50), (10.5, 50.2)],
        [(178, -17), (-178, -16)],
        [(70, 66), (40, 57), (10, 50)],
        [(80, 42), (112, 38), (114, 22)],
        [(150, 60), (-170, 65), (-130, 58), (-115, 40)],
        [(120, -20), (148, -20), (148, -36), (120, -33), (120, -21)],
    ],
    ids=["short", "antimeridian", "4,000 km", "bent", "long across the antimeridian", "loop"],
)
def test_distances_on_the_plan_are_geodesic(corners):
    earth, random = Geod(ellps="WGS84"), np.random.default_rng(2)
    degrees = np.vstack([earth.npts(*a, *b, 60) for a, b in pairwise(corners)])
    route = read_route(pd.DataFrame(degrees, columns=["longitude", "latitude"]))
    assert route.length_m == pytest.approx(earth.line_length(*degrees.T), rel=0.001)
    beside = np.column_stack(
        earth.fwd(*degrees.T, random.uniform(0, 360, len(degrees)), np.full(len(degrees), 300))[:2]
    )
    points = route.projection.to_metres(beside)
    assert np.hypot(*(points - route.points).T) == pytest.approx(300, rel=0.003)
    assert route.projection.to_degrees(points) == pytest.approx(beside, abs=1e-8)
    anywhere = np.column_stack(
        [(corners[0][0] + random.uniform(-120, 120, 500) + 180) % 360 - 180, random.uniform(-60, 80, 500)]
    )
    assert route.projection.to_degrees(route.projection.to_metres(anywhere)) == pytest.approx(
        anywhere, abs=1e-3
    )
