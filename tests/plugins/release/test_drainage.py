import math
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spillrisk
from spillrisk import InputError, notes
from spillrisk_plugins import release
from spillrisk_plugins.release.drainage import Drainage, Valves
from spillrisk_plugins.release.profile import Profile
from spillrisk_plugins.release.valve_placement import best_places, mean_drained

pytestmark = pytest.mark.filterwarnings("ignore::spillrisk.errors.InputWarning")
ONE_M2 = 2000 / math.sqrt(math.pi)  # the diameter in mm at which a metre holds 1 m³
HILLS = pd.DataFrame({"chainage_m": range(0, 7000, 1000), "elevation_m": [50, 10, 30, 0, 40, 20, 60]})


@st.composite
def profiles(draw):
    """Few different heights, so that level legs and crests of equal height are common."""
    legs = draw(st.lists(st.integers(1, 4), min_size=1, max_size=9))
    heights = draw(st.lists(st.integers(0, 5), min_size=len(legs) + 1, max_size=len(legs) + 1))
    return Profile(np.cumsum([0, *legs]) * 100.0, np.array(heights, dtype=float))


def table(profile):
    return pd.DataFrame(vars(profile))


def walked(profile, at, to):
    """The rule itself, in steps of 0.1 m: walk from the break, and keep the highest elevation so far."""
    path = np.linspace(at, to, round(abs(to - at) * 10) + 1)
    height = np.interp(path, profile.chainage_m, profile.elevation_m)
    return 0.1 * np.sum(height[1:] >= np.maximum.accumulate(height)[:-1] - 1e-9)


def brute_force(profile, at, valves):
    behind = max((valve for valve in valves if valve < at), default=profile.start_m)
    ahead = min((valve for valve in valves if valve > at), default=profile.end_m)
    return walked(profile, at, behind) + walked(profile, at, ahead)


@given(profiles(), st.lists(st.integers(1, 99), max_size=3), st.lists(st.integers(0, 100), min_size=1))
def test_drainage_is_that_of_walking_from_the_break(profile, valve_percents, break_percents):
    valves = [profile.end_m * percent / 100 for percent in valve_percents]
    breaks = [
        profile.end_m * percent / 100 for percent in break_percents[:5] if percent not in valve_percents
    ]
    breaks.append(0.0)
    found = release.drain_down(table(profile), ONE_M2, breaks, valves)
    assert found["drained_m3"].tolist() == pytest.approx(
        [brute_force(profile, at, valves) for at in breaks], abs=1
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_worst_case_is_the_largest_of_all_breaks_on_rough_ground(seed):
    random = np.random.default_rng(seed)
    profile = Profile(np.cumsum(random.integers(20, 90, 60)) * 1.0, np.cumsum(random.normal(size=60)))
    valves = profile.start_m + np.array([500.5, 1700.5])
    worst = release.worst_case(table(profile), ONE_M2, 0, 0, 0, valves).iloc[0]
    breaks = np.concatenate([profile.chainage_m, valves - 0.1, valves + 0.1])
    assert worst["drained_m3"] == pytest.approx(max(brute_force(profile, at, valves) for at in breaks), abs=2)
    everywhere = np.linspace(profile.start_m, profile.end_m, 3000)
    assert (
        release.drain_down(table(profile), ONE_M2, everywhere, valves)["drained_m3"].max()
        <= worst["drained_m3"] + 1e-6
    )


@settings(max_examples=25)
@given(profiles(), st.integers(1, 3), st.integers(0, 2**16))
def test_placement_is_that_of_an_exhaustive_search(profile, count, seed):
    random = np.random.default_rng(seed)
    places = np.linspace(0, profile.end_m, 9)[1:-1]
    there = Valves(profile.end_m * np.array([0.3, 0.7]), random.integers(-1, 2, 2) * 1.0, np.zeros(2))
    # Breaks at the middles of many short legs stand for all breaks.
    edges = np.linspace(0, profile.end_m, 401)
    drainage = Drainage(profile.with_points(np.append(edges, (edges[1:] + edges[:-1]) / 2)), 1.0)
    points = drainage.profile.chainage_m
    by_tenth = random.choice([0, 1, 1, 10], 10) + np.eye(10)[0]
    weights = by_tenth[((points[1:] + points[:-1]) / 2 / profile.end_m * 10).astype(int)]
    middles = drainage.index((edges[1:] + edges[:-1]) / 2)

    def mean(added):
        return mean_drained(drainage, there + Valves.closed(added), weights)

    for chosen in best_places(drainage, there, places, count, weights):
        assert mean(chosen) == pytest.approx(min(map(mean, combinations(places, len(chosen)))), abs=1e-7)
    at_middles = drainage.drained(there + Valves.closed(chosen)).after[middles]
    assert len(set(chosen)) == count
    assert mean(chosen) == pytest.approx(np.average(at_middles, weights=np.repeat(by_tenth, 40)), rel=0.02)


def test_on_an_even_slope_the_mean_is_half_of_a_segment():
    slope = pd.DataFrame({"chainage_m": [0, 4000], "elevation_m": [0, 80]})
    found = release.place_valves(slope, ONE_M2, 3, 250)
    assert found.to_numpy() == pytest.approx(np.array([[at, 500, 1000] for at in (1000, 2000, 3000)]))


def test_a_heavy_stretch_draws_the_valves_to_its_ends():
    level = pd.DataFrame({"chainage_m": [0, 9000], "elevation_m": 0})
    river = pd.DataFrame({"from_m": [1000], "to_m": [1200], "weight": [1000]})
    found = release.place_valves(level, ONE_M2, 2, 100, stretches=river)
    assert found["chainage_m"].tolist() == [1000, 1200]
    assert found["mean_drained_m3"][0] == pytest.approx((1000**2 + 1000 * 200**2 + 7800**2) / 208_800)


def test_a_check_valve_stops_only_the_flow_back():
    level = Drainage(Profile(np.array([0.0, 300, 1000]), np.zeros(3)), 1.0)
    for way, expected in ((1, [300, 1000]), (-1, [1000, 700])):
        drained = level.drained(Valves(np.array([300.0]), np.array([way]), np.zeros(1)))
        assert [drained.before[1], drained.after[1]] == pytest.approx(expected)


@pytest.mark.parametrize(("passes", "expected"), [(0, 100), (50, 150), (500, 400), (np.inf, 400)])
def test_a_slow_valve_passes_no_more_than_the_next_one_leaves_behind_it(passes, expected):
    level = Drainage(Profile(np.array([0.0, 100, 400, 1000]), np.zeros(4)), 1.0)
    valves = Valves(np.array([100.0, 400]), np.zeros(2), np.array([passes, 0]))
    assert level.drained(valves).after[0] == pytest.approx(expected)


def test_a_break_at_a_valve_takes_the_larger_side_in_any_unit():
    level = pd.DataFrame({"chainage (ft)": [0, 5280], "elevation (ft)": 7})
    found = spillrisk.call(
        "SR_DRAIN_DOWN", profile=level, diameter_mm=300, at_m="1320 ft", valves_m="0.25 mi"
    )
    assert found["drained_m"].item() == pytest.approx(3960 * 0.3048)


@pytest.mark.parametrize(
    ("others", "volume", "basis"),
    [
        ({}, 3125, "pipeline"),
        ({"historic_m3": 3124}, 3125, "pipeline"),
        ({"historic_m3": 3126}, 3126, "historic"),
        ({"historic_m3": 3126, "tank_m3": 20_000, "tank_credit": 0.75}, 5000, "tank"),
    ],
)
def test_the_worst_case_is_the_largest_of_three(others, volume, basis):
    found = release.worst_case(HILLS, ONE_M2, 500, 10, 5, **others).iloc[0]
    assert found.tolist() == pytest.approx([3000, 125, 3000, volume, basis])


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: release.drain_down(HILLS, 300, [10, 6001]), r"at_m must be on the profile.*item 2"),
        (lambda: release.drain_down(HILLS, 300, 10, -1), "valves_m must be on the profile"),
        (lambda: release.drain_down(HILLS, 0, 10), "diameter_mm"),
        (lambda: release.drain_down(HILLS.assign(line=list("AAAABBB")), 300, 10), "several lines: A, B"),
        (lambda: release.worst_case(HILLS, 300, -1, 1, 1), "flow_m3_h"),
        (lambda: release.worst_case(HILLS, 300, 1, 1, 1, tank_credit=0.76), "tank_credit"),
        (lambda: release.place_valves(HILLS, 300, 2, 2000, 2000), "only 1 free"),
        (lambda: release.place_valves(HILLS, 300, 1, 1e-9), "step_m.*limit"),
    ],
)
def test_faults_are_named(work, message):
    with pytest.raises(InputError, match=message):
        work()


def survey(heights, chainages=None):
    chainages = np.arange(len(heights)) * 100 if chainages is None else chainages
    with notes.collect() as noted:
        found = release.drain_down(pd.DataFrame({"chainage_m": chainages, "elevation_m": heights}), 300, 0)
    return found["drained_m"].item(), noted.findings


@pytest.mark.parametrize(
    ("chainages", "message"),
    [
        ([0, 200, 100, 300], r"row 3 \(chainage_m\): 100 m is out of order"),
        ([300, 200, 250, 0], r"row 3 \(chainage_m\): 250 m is out of order"),
        ([0, 100, 100, 300], r"row 3 \(chainage_m\): it repeats"),
        ([0, None, 200, 300], r"row 2 \(chainage_m\): it is blank"),
    ],
)
def test_a_fault_in_the_chainages_names_its_row(chainages, message):
    with pytest.raises(InputError, match=message):
        survey([1, 2, 3, 4], chainages)


def test_a_survey_may_run_backward_or_repeat_a_row():
    assert survey([3, 2, 1], [200, 100, 0]) == (200, [])
    drained, [finding] = survey([1, 2, 2, 3], [0, 100, 100, 200])
    assert (drained, finding.weight) == (200, "note")
    assert "row 3" in finding.text


def on_a_plain(*middle):
    return [100, 100.5, 100, *middle, 100, 100.5, 100]


@pytest.mark.parametrize(
    ("heights", "step", "expected"),
    [
        (on_a_plain(105), 50, None),
        (on_a_plain(105.1), 50, "caution.*row 4.*spike"),
        (on_a_plain(150), 100, "caution.*row 4.*spike"),
        (on_a_plain(150.1), 100, "profile_spike.*row 4"),
        (on_a_plain(-9999), 100, "profile_spike.*row 4"),
        (on_a_plain(110), 10, "caution"),
        (on_a_plain(110.1), 10, "profile_spike"),
        (on_a_plain(0, 0), 50, "profile_step.*row 4.*from 100 m to 0 m"),
        ([100, 101, 102, 335, 338, 340], 1000, "profile_step.*row 4.*feet"),
        ([100, 101, 102, 250, 253, 255], 1000, None),
        ([5190, 5200], 100, None),
        ([5190, 5201], 100, "caution.*row 2.*feet"),
        ([0, 60, 0, 70, 10, 90, 20], 200, None),
    ],
)
def test_spikes_steps_and_feet_are_weighed_and_name_their_row(heights, step, expected):
    findings = [
        f"{each.weight} {each.name} {each.text}"
        for each in survey(heights, np.arange(len(heights)) * step)[1]
    ]
    assert len(findings) == bool(expected)
    assert not expected or pd.Series(findings).str.contains(expected).all()
