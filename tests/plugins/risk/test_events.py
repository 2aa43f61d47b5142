"""Risk as a sum over events: from a table, from a plugin, and on a network."""

import numpy as np
import pandas as pd
import pytest

from spillrisk import InputError, notes
from spillrisk.hookspecs import Effect, Event, EventModel
from spillrisk.tables.typed import read_frame
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.geometry.sections import Sections
from spillrisk_plugins.risk import harm
from spillrisk_plugins.risk.consequences import total_deaths
from spillrisk_plugins.risk.criteria import Criterion
from spillrisk_plugins.risk.effects import EFFECT_FIELDS, table_events
from spillrisk_plugins.risk.events import LineEvent, fire_event, model_events
from spillrisk_plugins.risk.federal import HYDROGEN_HIGH_SCALE, fire_scale
from spillrisk_plugins.risk.individual import limit_distances, straight_line_risk
from spillrisk_plugins.risk.receptors import Receptors
from spillrisk_plugins.risk.totals import route_risk

C_FER = harm.MODELS[0]
PIPE = np.array([6.0]), np.array([609.6])
CERTAIN, BUILDINGS, DEATHS = np.sqrt(0.1547 * 6 * 609.6**2 / np.array([31.55, 15.77, 12.62]))
STRAIGHT = Route(np.array([[0, 0], [2000.0, 0]]))
COLUMNS = ["event", "frequency", "distance_m", "outdoor_death", "indoor_death"]
COLUMNS += ["frequency_lower", "frequency_upper"]


def read(*rows):
    table = pd.DataFrame(rows, columns=COLUMNS[: max(map(len, rows))])
    with notes.collect() as noted:
        return table_events(read_frame(table, EFFECT_FIELDS, "effects")), noted


def disc(name, frequency, radius):
    return read((name, frequency, 0, 1, 1), (name, None, radius, 1, 1))[0][0]


def people(*rows, indoors=False):
    """Each row is x, y and the number of people, who are always there."""
    rows = np.array(rows, dtype=float).reshape(-1, 3)
    flags = np.zeros(len(rows), bool)
    return Receptors(rows[:, :2], flags | indoors, rows[:, 2:], np.ones(1), flags * 1.0, flags)


@pytest.mark.parametrize(
    "rows",
    [
        [(0, 1), (100, 1)],
        [(100, 1)],
        [(0, 1), (100, 1), (100, 0)],
        [(500, 0), (100, 0), (100, 1), (0, 1), (0, 1)],
        [(0, 1), (100, 1), (100.001, 0), (9000, 0)],
    ],
)
def test_certain_death_to_100_m_is_200_m_of_pipe(rows):
    events = read(*[("cloud", 1e-4, distance, death, death) for distance, death in rows])[0]
    risk = route_risk(Sections.cut(STRAIGHT, 1), people((1000, 0, 1), (1000, 60, 1)), events)
    assert risk.outdoor_risk.value == pytest.approx([2e-5, 1.6e-5])
    assert straight_line_risk(events, 0, np.array([0.0]))[0] == pytest.approx(2e-5, rel=1e-4)
    assert limit_distances(events, 1.6e-5) == pytest.approx(60, abs=0.01)


def test_a_table_that_copies_c_fer_gives_its_risk():
    distance = np.append(0, np.union1d(np.linspace(CERTAIN, BUILDINGS, 20), DEATHS))
    outdoor = np.interp(distance, [CERTAIN, DEATHS], [1, 0])
    indoor = outdoor * np.interp(distance, [CERTAIN, BUILDINGS], [1, 0])
    copied, noted = read(*[("fire", 1e-5, *row) for row in zip(distance, outdoor, indoor, strict=True)])
    random = np.random.default_rng(1)
    rows = random.uniform([0, -140, 0], [2000, 140, 30], (50, 3))
    site = Sections.cut(STRAIGHT, 1), people(*rows, indoors=random.random(50) < 0.7)
    table, model = (
        route_risk(*site, events) for events in (copied, [fire_event(C_FER, *PIPE, np.full((1, 3), 1e-5))])
    )
    n = np.array([1.0, 10, 30])
    assert table.expected_deaths == pytest.approx(model.expected_deaths, rel=5e-4)
    assert table.outdoor_risk.value == pytest.approx(model.outdoor_risk.value)
    assert table.fn(n, 0, 1000).value == pytest.approx(model.fn(n, 0, 1000).value, rel=5e-3)
    assert noted.warnings == []


def test_deaths_stay_apart_by_event():
    events = [disc("small", 1e-3, 50), disc("large", 1e-6, 300)]
    sections, receptors = Sections.cut(STRAIGHT, 1), people((1000, 30, 2), (1000, 180, 100))
    risk = route_risk(sections, receptors, events)
    small, large_near, large_far = 1e-6 * 80, 1e-9 * 2 * np.sqrt(300**2 - 30**2), 1e-9 * 480
    curve = risk.fn(np.array([2.0, 3, 102, 103]), 500, 1500).value
    assert curve == pytest.approx([small + large_near, large_far, large_far, 0], rel=1e-3)
    deaths = np.array([2 * small, 2 * large_near + 100 * large_far])
    shares = risk.shares()
    assert shares["share"].tolist() == pytest.approx(deaths / deaths.sum(), rel=1e-3)
    assert shares["frequency"].tolist() == pytest.approx([1e-3, 1e-6])
    assert shares["most_deaths"].tolist() == [2, 102]
    assert total_deaths(sections, receptors, events) == pytest.approx(deaths.sum(), rel=1e-3)
    assert risk.deaths_per_km_year[1000] == pytest.approx(2e-3 + 102e-6)
    assert risk.fatalities[1000] == pytest.approx((2e-3 + 102e-6) / 1.001e-3)
    sliding = risk.slide([Criterion("line", 10, 1e-4, 2, np.inf)])[0]
    assert sliding.ratio.max() == pytest.approx(large_far / (1e-2 / 102**2))


def test_a_network_adds_individual_risk_but_keeps_each_kilometre_to_its_part():
    twins = Route(np.array([[0, 0], [1200.5, 0], [1200.5, 120], [600, 120]]), breaks=(2,))
    risk = route_risk(Sections.cut(twins, 1), people((1000, 60, 10)), [disc("cloud", 1e-4, 100)])
    assert risk.outdoor_risk.value == pytest.approx(2 * 1.6e-5)
    assert risk.windows.starts[-2:].tolist() == [200.5, 1200.5]
    assert risk.windows.ends[-2:].tolist() == [1200.5, 1801]
    assert risk.slide([])[0].frequency[10].max() == pytest.approx(1.6e-5, rel=0.01)


def test_the_limits_of_a_table_and_a_factor_by_stretch_are_carried():
    table = pd.DataFrame([("cloud", 1e-4, 100, 1, 1, 5e-5, 3e-4)], columns=COLUMNS)
    with notes.collect():
        events = table_events(read_frame(table, EFFECT_FIELDS, "effects"), np.array([1, 0.5]))
    risk = route_risk(Sections.cut(STRAIGHT, 1, np.array([0, 1000, 2000.0])), people((1000, 0, 1)), events)
    assert risk.expected_deaths == pytest.approx(0.15 * np.array([1e-4, 5e-5, 3e-4]))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("a", None, 0, 1, 1), ("a", None, 9, 0, 0)], r"row 1 \(frequency\): it is blank"),
        ([("a", 1e-4, 0, 1, 1), ("A ", 2e-4, 9, 0, 0)], r"row 2 \(frequency\): it differs"),
        ([("a", 1e-4, 0, 1, 1), (None, None, 9, 0, 0)], r"row 2 \(event\)"),
        ([("a", 1e-4, None, None, None)], r"row 1 \(distance_m\): it is blank.*dispersion"),
        ([("a", 1e-4, 0, 1, 1), ("a", None, 9, None, 0)], r"row 2 \(outdoor_death\): it is blank"),
        ([("a", 1e-4, 0, 1, 1), ("a", None, 9, 0, None)], r"row 2 \(indoor_death\): it is blank"),
        ([("a", 1e-4, 0, 100, 1)], "at most 1"),
        ([("a", 1e-4, -5, 1, 1)], "distance_m"),
        ([("a", 1e-4, 0, 1, 1)], "ends at 0 m"),
        ([("a", 1e-4, 1e6, 1, 1)], "at most 50 km"),
        ([("a", 1e-4, *row, 0) for row in [(9, 1), (20, 0.8), (9, 0.5), (20, 0)]], "different chances"),
        ([("a", 1e-4, 9, 1, 1, 1e-5)], r"frequency_upper\): it is blank"),
        ([("a", 1e-4, 9, 1, 1, 2e-4, 3e-4)], r"frequency_lower\): it is above"),
        ([("a", 1e-4, 9, 1, 1, 1e-5, 2e-5)], r"frequency_upper\): it is below"),
    ],
)
def test_bad_tables_are_refused(rows, message):
    with pytest.raises(InputError, match=message):
        read(*rows)


@pytest.mark.parametrize(
    ("frequency", "rows", "weight", "words"),
    [
        (1e-4, [(80, 0.5, 0), (200, 0, 0)], "blocker", "starts at 80 m"),
        (1e-4, [(80, 0.9, 0), (200, 0, 0)], "caution", "starts at 80 m"),
        (1e-4, [(0, 1, 0), (200, 0.3, 0)], "caution", "nobody further away"),
        (1e-4, [(0, 1, 0), (200, 0.01, 0)], "note", "nobody further away"),
        (1e-4, [(0, 1), (200, 0)], "caution", "as if they were outdoors"),
        (1e-4, [(0, 0, 0), (200, 0, 0)], "blocker", "Every chance of death"),
        (1e-4, [(0, 0.2, 0), (90, 1, 0), (200, 0, 0)], "caution", "rises with distance"),
        (1e-4, [(0, 0.1, 1), (200, 0, 0)], "caution", "swapped"),
        (1e-4, [(0, 1, 1), (0.8, 0, 0)], "blocker", "in km"),
        (0.3, [(0, 1, 1), (200, 0, 0)], "blocker", "per 1000 km-years"),
    ],
)
def test_doubtful_tables_get_a_finding(frequency, rows, weight, words):
    (finding,) = read(*[("a", frequency, *row) for row in rows])[1].findings
    assert finding.weight == weight
    assert words in finding.text


def everywhere(distance, indoors):
    return np.ones_like(distance), np.ones_like(distance)


def of_plugin(events):
    rate = np.array([[1e-4, 5e-5, 2e-4]] * 2)
    pipes = np.array([4.0, 8]), np.full(2, 500.0)
    return model_events(
        EventModel("mine", "", events), "CO2", *pipes, rate, np.full((2, 3), 0.25), np.array([1, 0.1])
    )


def test_a_plugins_events_follow_the_pipe_and_are_not_multiplied_by_ignition():
    def events(pipe):
        yield Event("cloud", 1 - pipe.ignition, Effect(everywhere, 10 * pipe.pressure_mpa), per_rupture=True)
        if pipe.pressure_mpa > 5:
            yield Event("hole", 1e-3, Effect(everywhere, 20), limits=(1e-4, 2e-3))

    cloud, hole = of_plugin(events)
    assert hole.frequency == pytest.approx(np.array([[0, 0, 0], [1e-4, 1e-5, 2e-4]]))
    sections = Sections.cut(STRAIGHT, 1, np.array([0, 1000, 2000.0]))
    risk = route_risk(sections, people((500, 0, 1), (1500, 0, 1)), [cloud, hole])
    assert risk.outdoor_risk.value == pytest.approx([0.75e-4 * 0.08, 0.75e-4 * 0.16 + 1e-4 * 0.04])
    assert risk.outdoor_risk.upper[0] == pytest.approx(1.5e-4 * 0.08)


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([Event("a", -1, Effect(everywhere, 9))], "frequency must be at least 0"),
        ([Event("a", 1, Effect(everywhere, 9), limits=(2, 3))], "between its limits"),
        ([Event("a", 1, Effect(everywhere, np.inf))], "reach_m"),
        ([Event("a", 1, Effect(lambda distance, _: (distance, distance), 9))], "at most 1"),
        ([Event("a", 1, Effect(everywhere, 9))] * 2, "two events"),
    ],
)
def test_a_plugins_faults_are_named(events, message):
    with pytest.raises(InputError, match=f"'mine'.*{message}"):
        of_plugin(lambda pipe: events)


@pytest.mark.parametrize(
    ("scale", "factor"),
    [(fire_scale("Hydrogen"), 0.47 / 0.69), (HYDROGEN_HIGH_SCALE, 0.64 / 0.69), (1.7, 1.7)],
)
def test_a_scaled_fire_has_scaled_radii(scale, factor):
    fires = np.array([[1e-5]])
    for fire in (
        fire_event(harm.scaled(C_FER, scale), *PIPE, fires),
        fire_event(C_FER, *PIPE, fires).scaled(scale),
    ):
        on_line = straight_line_risk([fire], 0, np.zeros(1))[0]
        assert on_line == pytest.approx(1e-8 * factor * (CERTAIN + DEATHS), rel=1e-5)


def test_a_short_reach_is_not_lost_beside_a_long_one():
    events = [disc("jet", 1e-2, 5), disc("cloud", 1e-9, 3000)]
    assert limit_distances(events, 8e-5 + 6e-9)[0, 0] == pytest.approx(3, abs=0.01)
    nothing = LineEvent("never", np.zeros((1, 3)), events[0].effects)
    assert not limit_distances([nothing], 1e-6).any()


def test_no_receptors_give_no_risk_and_no_shares():
    risk = route_risk(Sections.cut(STRAIGHT, 1), people(), [disc("cloud", 1e-4, 100)])
    assert risk.expected_deaths == (0, 0, 0)
    assert risk.shares()["share"].isna().all()
    assert not risk.slide([Criterion("line", 1, 1e-4, 2, np.inf)])[1].ratio.any()


def test_windows_taken_in_blocks_have_the_curves_of_their_own_kilometres(monkeypatch):
    monkeypatch.setattr("spillrisk_plugins.risk.curves._WINDOWS_AT_ONCE", 7)
    twins = Route(np.array([[0, 0], [1700.5, 0], [1700.5, 120], [100, 120]]), breaks=(2,))
    crowds = people((150, 30, 4), (1000, 60, 10), (1060, 70, 25), (1600, 150, 12))
    risk = route_risk(Sections.cut(twins, 3), crowds, [disc("cloud", 1e-4, 100)])
    sliding, n = risk.slide([])[0], np.array([3.0, 10, 30])
    direct = [risk.fn(n, *ends).value for ends in zip(risk.windows.starts, risk.windows.ends, strict=True)]
    assert np.transpose([sliding.frequency[each] for each in n]) == pytest.approx(np.array(direct), abs=1e-18)
