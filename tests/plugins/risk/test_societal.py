import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

from spillrisk import InputError, notes
from spillrisk.registry import registry
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.geometry.sections import Sections
from spillrisk_plugins.risk import fn_curve, societal_risk
from spillrisk_plugins.risk.curves import Windows, exceedance, km_inside

LINE = (6, 609.6, 1e-4, 1)
STRAIGHT = pd.DataFrame({"x_m": [0, 1000], "y_m": 0})
CERTAIN = np.sqrt(0.1547 * 6 * 609.6**2 / 31.55)
# How often a rupture is near enough to kill everybody who is 60 m off the line.
ALL_DIE = 1e-7 * 2 * np.sqrt(CERTAIN**2 - 60**2)
TEN = {"people": [10], "presence": 1, "exposure": "outdoor"}


def at(x=500, y=60, **columns):
    return pd.DataFrame({"x_m": x, "y_m": y, **columns})


def winding(random):
    return np.vstack([[0, 0], random.uniform([50, -300], [400, 300], (8, 2)).cumsum(axis=0)])


@pytest.mark.parametrize(("harm", "step"), [("c-fer", 1), ("c-fer", 7), ("tsao-perry", 3)])
def test_a_winding_route_agrees_with_brute_force(harm, step):
    random = np.random.default_rng(step)
    points, count = winding(random), 600
    people = at(
        *random.uniform([0, -400], [900, 400], (count, 2)).T,
        people=random.uniform(0, 9, count),
        presence=random.random(count),
        exposure=random.choice(["indoor", "outdoor"], count),
    )
    found = societal_risk(pd.DataFrame(points, columns=["x_m", "y_m"]), people, *LINE, step, harm)
    along = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
    x, y = (np.interp(found.chainage_m, along, each)[:, None] for each in points.T)
    distance = np.hypot(x - people["x_m"].to_numpy(), y - people["y_m"].to_numpy())
    model = registry().risk_models.get(harm, "harm")
    chances = np.where(
        people["exposure"] == "indoor", *(model.harm(distance, 6, 609.6, side) for side in (True, False))
    )
    deaths, casualties = chances @ (people["people"] * people["presence"]).to_numpy()
    assert len(deaths) == np.ceil(along[-1] / step)
    assert found.fatalities == pytest.approx(deaths, abs=1e-9)
    assert found.casualties_per_km_year == pytest.approx(casualties * 1e-4, abs=1e-12)


def test_a_school_is_full_for_its_share_of_the_week_unless_averaged():
    school = at(type=["School"])
    assert fn_curve(STRAIGHT, school, *LINE, [400, 401]).frequency == pytest.approx(
        [ALL_DIE * 40 / 168, 0], rel=0.01
    )
    averaged = fn_curve(STRAIGHT, school, *LINE, [400 * 40 / 168, 96], occupancy="average")
    assert averaged.frequency == pytest.approx([ALL_DIE, 0], rel=0.01)


def test_people_add_up_only_in_periods_that_they_share():
    people = at(type=["school", "meeting hall", "house"], people=[None, None, 50])
    found = fn_curve(STRAIGHT, people, *LINE, [500, 501]).frequency
    assert found == pytest.approx([ALL_DIE * 40 / 168, 0], rel=0.01)


@pytest.mark.parametrize("others", [0, 40])
def test_receptors_with_a_presence_are_full_together(others):
    presence = [0.2, 0.7, *np.linspace(0.01, 0.99, others)]
    people = at(
        y=[60, 60] + [900] * others, people=[30, 5] + [1] * others, presence=presence, exposure="outdoor"
    )
    assert fn_curve(STRAIGHT, people, *LINE, 35).frequency == pytest.approx(0.2 * ALL_DIE, rel=0.01)


def test_only_the_chosen_length_counts():
    assert fn_curve(STRAIGHT, at(**TEN), *LINE, 10, 500, 300).frequency == pytest.approx(
        ALL_DIE / 2, rel=0.01
    )
    with notes.collect() as noted:
        fn_curve(STRAIGHT, at(**TEN), *LINE, 10, 500)
    assert "ends 500 m after start_m" in noted.warnings[0]
    with pytest.raises(InputError, match="start_m"):
        fn_curve(STRAIGHT, at(**TEN), *LINE, 10, 1000)


@pytest.mark.parametrize(("longitude", "latitude", "bearing"), [(-97.2, 31.4, 70), (179.995, -62, 90)])
def test_degrees_chainage_and_metres_give_one_answer(longitude, latitude, bearing):
    earth = Geod(ellps="WGS84")
    end, middle = (earth.fwd(longitude, latitude, bearing, metres) for metres in (1000, 500))
    place = earth.fwd(*middle[:2], middle[2] + 90, 130)
    route = pd.DataFrame({"lon": [longitude, end[0]], "lat": [latitude, end[1]]})
    expected = societal_risk(STRAIGHT, at(y=130, **TEN), *LINE).fatalities
    by_chainage = pd.DataFrame({"chainage_m": 500, "offset_m": 130, **TEN})
    for people in (pd.DataFrame({"longitude": place[0], "latitude": place[1], **TEN}), by_chainage):
        assert societal_risk(route, people, *LINE).fatalities[:1000] == pytest.approx(expected, abs=1e-3)
    found = societal_risk(pd.DataFrame({"chainage (km)": [8, 7]}), by_chainage.assign(chainage_m=7500), *LINE)
    assert found.fatalities == pytest.approx(expected)
    assert found.chainage_m[0] == 7000.5


@pytest.mark.parametrize(
    ("route", "people", "message"),
    [
        (at([-97.2, -97.1], [31.4, 31.5]), at(**TEN), "route: x_m and y_m look like degrees"),
        (
            STRAIGHT,
            at([-97.2, -97.1], [31.4, 31.5], type="house"),
            "receptors: x_m and y_m look like degrees",
        ),
        (STRAIGHT + 5e5, at(-97.2, 31.4, **TEN), "receptors: x_m and y_m look like degrees"),
        (STRAIGHT, pd.DataFrame({"longitude": 5, "latitude": 52, **TEN}), "different maps"),
        (STRAIGHT[:1], at(**TEN), "at least two rows"),
        (STRAIGHT * 0, at(**TEN), "no length"),
        (at([0, 500, 900], [0, None, 0]), at(**TEN), r"route, row 2 \(y_m\): it is blank"),
        (STRAIGHT, at(people=[3], exposure="indoor"), r"row 1 \(presence\): it is blank"),
        (STRAIGHT, at(presence=[1], exposure="indoor"), r"row 1 \(people\): it is blank"),
        (STRAIGHT, at(type=["shcool"]), "Did you mean 'school'"),
        (STRAIGHT, at(**TEN, night=1), "both a presence and shares"),
        (STRAIGHT, at(**TEN | {"presence": 50}), "at most 1"),
        (STRAIGHT * 1e5, at(**TEN), "length over step_m.*limit of 10,000,000"),
    ],
)
def test_bad_tables_are_refused(route, people, message):
    with pytest.raises(InputError, match=message):
        societal_risk(route, people, *LINE)


@pytest.mark.parametrize(
    ("route", "people", "step", "words"),
    [
        (at([0, 900, 400, 1000], 0), at(**TEN), 1, "doubles back"),
        (STRAIGHT, at(y=5000, **TEN), 1, "No receptor is close enough"),
        (STRAIGHT + 5e5, at([5e5, 0], [5e5, 0], type="school"), 1, "row 2 (place): it is more than 10 km"),
        (
            pd.DataFrame({"lon": [-97.2, -97.19], "lat": 31.4}),
            pd.DataFrame({"lon": [-97.195, 97.195], "lat": 31.4, "type": "school"}),
            1,
            "such receptors (1 in all)",
        ),
        (STRAIGHT, at(**TEN), 100, "step of 100 m is coarse"),
        (STRAIGHT.assign(chainage_m=[0, 1500]), at(**TEN), 1, "measured chainage"),
        (at([0, 400, 1000], 0, chainage_m=[0, 700, 1000]), at(**TEN), 1, "row 2 (chainage_m): it is 700"),
        (at([0, 400, 1000], 0, chainage_m=[None, 5400, None]), at(**TEN), 1, "points it is 400 m"),
        (at([0, 50_000], 0, chainage_m=[0, 50_400]), at(**TEN), 20, "measured chainage"),
        (STRAIGHT, pd.DataFrame({"chainage_m": 1100, "offset_m": 0, **TEN}), 1, "beyond the route"),
    ],
)
def test_doubtful_tables_get_a_warning(route, people, step, words):
    with notes.collect() as noted:
        societal_risk(route, people, *LINE, step)
    assert words in " ".join(noted.warnings)


def test_the_nearest_place_agrees_with_a_fine_search():
    random = np.random.default_rng(3)
    route = Route(winding(random))
    points = route.at(random.uniform(-100, route.end_m + 100, 200)) + random.uniform(-300, 300, (200, 2))
    fine = route.at(np.union1d(np.arange(0, route.end_m, 0.5), route.chainages))
    expected = np.linalg.norm(points[:, None] - fine, axis=2).min(axis=1)
    assert route.nearest(points)[1] == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("step", [1, 7, 60])
def test_sliding_windows_agree_with_one_curve_at_a_time(step):
    random = np.random.default_rng(step)
    sections = Sections.cut(Route(np.array([[0, 0], [1640.0, 0]]), 120), step)
    deaths, shares = random.exponential(2, (len(sections.stretch), 2)), np.array([0.3, 0.7])
    windows = Windows(sections)
    curves = windows.curves(deaths, shares, sections.lengths_km[None], np.array([1.0]))
    found = {n: frequency for n, (frequency,) in curves}
    expected = [
        exceedance(deaths, shares, km_inside(sections, start, start + 1000), np.array(list(found)))
        for start in windows.starts
    ]
    assert windows.ends[-1] == 1760
    assert pytest.approx(np.array(expected), abs=1e-12) == np.array(list(found.values())).T


def test_a_route_in_both_metres_and_degrees_takes_receptors_in_either():
    east, north = 1000 / 111_319.5, 130 / 110_574.3
    route = STRAIGHT.assign(longitude=[10, 10 + east], latitude=0)
    people = pd.DataFrame({"longitude": 10 + east / 2, "latitude": north, **TEN})
    expected = societal_risk(route, at(y=130, **TEN), *LINE).fatalities
    assert societal_risk(route, people, *LINE).fatalities[:1000] == pytest.approx(expected, abs=1e-3)


def test_a_start_that_could_be_taken_for_a_chainage_is_spelt_out():
    people = pd.DataFrame({"chainage_m": 3500, "offset_m": 60, **TEN})
    with notes.collect() as noted:
        fn_curve(pd.DataFrame({"chainage_m": [1000, 9000]}), people, *LINE, 10, 2000)
    assert "for chainage 3,000 to 4,000 m" in noted.warnings[0]


def test_a_grid_needs_its_unit_since_many_are_in_feet():
    with pytest.raises(InputError, match=r"no unit is given.*'Easting \(m\)'"):
        societal_risk(STRAIGHT.set_axis(["Easting", "Northing"], axis=1), at(**TEN), *LINE)
    in_feet = (STRAIGHT / 0.3048).set_axis(["Easting (ft)", "Y (ft)"], axis=1)
    assert societal_risk(in_feet, at(**TEN), *LINE).fatalities.sum() == pytest.approx(
        societal_risk(STRAIGHT, at(**TEN), *LINE).fatalities.sum()
    )
