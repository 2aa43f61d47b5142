"""The study on a valley whose volumes can be worked out by hand."""

import json
import math
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from spillrisk import InputError, notes
from spillrisk.actions import files
from spillrisk.study.calculation import compute, make_inputs
from spillrisk.tables.reader import read_table
from spillrisk.testing import compute_study
from spillrisk.workbook.changes import Changes
from spillrisk_plugins.release import drain_down
from spillrisk_templates.crossing import STUDY
from spillrisk_templates.crossing.inputs.tables import PROFILE
from spillrisk_templates.crossing.model import findings, outflow, stretches
from spillrisk_templates.crossing.model.case import Case
from spillrisk_templates.crossing.model.worst_case import WorstCase

M3_PER_KM = math.pi * 0.25**2 * 1000
VALLEY = pd.DataFrame({"chainage_m": [0, 4000, 10_000], "elevation_m": [140, 100, 160]})
RIVER = pd.DataFrame({"name": ["River"], "from_m": 3900, "to_m": 4100})
SETTINGS = {
    "unit": "m3",
    "model": "exponential(scale=50)",
    "model_count": None,
    "mean_size": None,
    "large_size": 100,
    "regional_count": 20,
    "regional_km_years": 10_000,
    "local_km_years": None,
    "periods": 1,
    "diameter_mm": 500,
    "flow_m3_h": 600,
    "size_source": "typed",
}
PUMPED = 600 * (10 + 5) / 60
NO_TABLES = {name: pd.DataFrame() for name in ("alternatives", "grouped_sizes", "local_spills")}


def valves(*positions_km, **columns):
    return pd.DataFrame({"position_km": positions_km, **columns})


def alternatives(*rows):
    return pd.DataFrame(rows, columns=["alternative", "setting", "value"])


def run(settings=None, **tables):
    return compute_study(STUDY, SETTINGS | (settings or {}), NO_TABLES | {"profile": VALLEY} | tables)


def case(settings=None, **tables):
    """Return a case and its findings, without the cost of every table."""
    with notes.collect() as noted:
        inputs = make_inputs(STUDY, SETTINGS | (settings or {}), NO_TABLES | {"profile": VALLEY} | tables)
        found = Case.of(inputs)
        findings.check_assumptions(found)
    return found, noted


def drained_km(settings=None, release=outflow.rupture, **tables):
    """Return the length that drains to the valley's floor."""
    found, _ = case(settings, **tables)
    [line] = found.lines
    return release(found.inputs, line).drained.larger[line.drainage.index(4000)] / M3_PER_KM


@pytest.fixture(scope="module")
def valley():
    cases = alternatives(
        ("Half the flow", "flow_m3_h", "x 0.5"),
        ("Faster", "detect_min", "4"),
        ("A valve", "added_valves_km", "5"),
    )
    settings = {"historic_m3": 300, "tank_m3": 2000, "tank_credit": 0.5, "recovered_share": 0.25}
    settings |= {"valve_step_m": 1000, "planned_valves": 2, "stretch_weight": 1}
    return run(settings, valves=valves(0, 2, 10), stretches=RIVER, alternatives=cases)


def test_the_outflow_is_what_is_pumped_and_what_the_formula_drains(valley):
    table = valley.results["outflow"]
    away = table[table["valve"].isna()]
    drained = drain_down(VALLEY, 500, away["chainage_m"], [2000])["drained_m3"].to_numpy()
    assert away["rupture"].to_numpy() == pytest.approx(PUMPED + drained)
    assert away["leak"].to_numpy() == pytest.approx(600 * 0.02 * (1440 + 5) / 60 + drained)
    # Before the valve the slope above it drains. After it, the far slope does, down to the valve's height.
    assert table.dropna(subset="valve")["rupture_drained"].tolist() == pytest.approx(
        [2 * M3_PER_KM, 4 * M3_PER_KM]
    )


def test_the_worst_case_lists_three_candidates_and_the_largest(valley):
    table = valley.results["worst_case"]
    rupture = PUMPED + 8 * M3_PER_KM
    assert table["volume_m3"].tolist() == pytest.approx([rupture, 300, 1000, rupture])
    assert table["chainage_m"].iloc[-1] == 4000
    assert table["arithmetic"].iloc[0] == "600.0 m3/h × (10 + 5)/60 h + 1,570.8 m3 drained = 1,720.8 m3"
    assert "The worst-case discharge is 1,721 m3, from a rupture." in " ".join(valley.answer)


@pytest.mark.parametrize(
    ("setting", "more", "largest"), [("historic_m3", 1, 1), ("historic_m3", -1, 0), ("tank_m3", 1, 2)]
)
def test_a_cubic_metre_decides_the_worst_case(setting, more, largest):
    found, _ = case({setting: PUMPED + 10 * M3_PER_KM + more})
    assert WorstCase.of(found.inputs, found.lines).candidates.largest == largest


def test_the_valve_plan_is_that_of_an_exhaustive_search(valley):
    breaks = np.arange(50, 10_000, 100)

    def mean(added):
        return drain_down(VALLEY, 500, breaks, [2000, *added])["drained_m3"].mean()

    least = [min(map(mean, combinations(range(3000, 10_000, 1000), count))) for count in range(3)]
    plan = valley.results["valve_plan"]
    assert plan["mean_drained"].tolist() == pytest.approx(least)
    assert plan["saved"][1:].tolist() == pytest.approx(-np.diff(least))
    assert mean(float(km) * 1000 for km in plan["places_km"].iloc[2].split(";")) == pytest.approx(least[2])


@pytest.mark.parametrize(("allowed", "place"), [(None, 5000), ("no", 6000)])
def test_no_valve_is_planned_where_none_can_stand(allowed, place):
    level = pd.DataFrame({"chainage_m": [0, 10_000], "elevation_m": 5})
    river = RIVER.assign(from_m=3000, to_m=6000, weight=1, valves_allowed=allowed)
    found, _ = case(profile=level, stretches=river)
    assert found.lines[0].best_places(found.inputs, 1)[0].tolist() == [place]


def test_a_stretch_has_its_own_chance_and_a_net_volume(valley):
    river = valley.results["stretch_risk"].iloc[0]
    assert river["probability"] == pytest.approx(1 - math.exp(-20 / 10_000 * 0.2 * 10))
    assert river["rupture"] == pytest.approx(PUMPED + 8 * M3_PER_KM)
    assert river["rupture_net"] == pytest.approx(0.75 * river["rupture"])


def test_alternatives_and_the_tornado_cover_valves_flow_and_detection(valley):
    drained = 8 * M3_PER_KM
    assert valley.results["comparison"]["rupture"].tolist() == pytest.approx(
        [PUMPED + drained, PUMPED / 2 + drained, 90 + drained, PUMPED + 5 * M3_PER_KM]
    )
    change = valley.results["outflow_sensitivity"].set_index("input")["high_change"]
    assert change[["Maximum flow", "Time to detect a rupture", "Valves"]].tolist() == pytest.approx(
        [30, 20, 2 * M3_PER_KM]
    )


@pytest.mark.parametrize(
    ("columns", "settings", "km"),
    [
        ({}, {}, 5),
        ({"kind": "manual"}, {}, 5 + 550 / M3_PER_KM),
        ({}, {"valve_kind": "manual"}, 5 + 550 / M3_PER_KM),
        ({"close_min": 15}, {}, 5 + 100 / M3_PER_KM),
        ({"kind": "manual"}, {"drain_flow_m3_h": 1e5}, 10),
        ({"kind": "manual"}, {"flow_m3_h": None}, 10),
        ({"kind": "non-return"}, {}, 5),
        ({"kind": "check"}, {"reverse_flow": "yes"}, 10),
    ],
)
def test_each_kind_of_valve_holds_back_what_it_can(columns, settings, km):
    assert drained_km(settings, valves=valves(5, **columns)) == pytest.approx(km)


def test_a_slow_leak_drains_slowly_through_a_late_valve():
    found = drained_km(release=outflow.slow_leak, valves=valves(5, kind="manual"))
    assert found == pytest.approx(5 + 12 * 55 / 60 / M3_PER_KM)


def test_a_late_valve_shows_in_the_arithmetic_and_is_a_caution():
    found = run(valves=valves(5, kind="manual"))
    assert (
        "981.7 m3 drained + 550.0 m3 through open valves" in found.results["worst_case"]["arithmetic"].iloc[0]
    )
    assert any(each.weight == "caution" and "up to 2,113 m3" in each.text for each in found.findings)


def test_each_diameter_holds_up_to_the_next_row():
    table = valves(0, 4, 10, diameter_mm=[500, 250, None], valve=["yes", "no", "yes"])
    assert drained_km({"diameter_mm": None}, valves=table) == pytest.approx(4 + 6 / 4)


def test_lines_are_matched_by_name_and_the_worst_one_is_filed():
    profile = pd.concat([VALLEY.assign(line="East"), VALLEY.assign(line="West")])
    found, _ = case(profile=profile, valves=valves(0, 5, 10, 0, 10, line=["east"] * 3 + ["west"] * 2))
    worst = WorstCase.of(found.inputs, found.lines)
    assert (worst.line.name, worst.drained_m3, found.length_km) == ("west", pytest.approx(10 * M3_PER_KM), 20)


def test_overlapping_rows_of_one_stretch_count_once():
    found, _ = case(
        stretches=pd.DataFrame({"name": "Marsh", "from_m": [0, 500, 8000], "to_m": [1000, 1500, 9000]})
    )
    table = stretches.stretch_table(found, stretches.recovery(found))
    assert table["length_km"].tolist() == pytest.approx([2.5])
    assert table["rupture_net"].isna().all()


def test_recovery_is_the_records_by_volume():
    local = pd.DataFrame({"date": "2012-01-01", "volume_m3": [10, 90, 500], "recovered_m3": [10, 30, None]})
    with notes.collect():
        assert stretches.recovery(case(local_spills=local)[0]).share == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("settings", "tables", "blockers"),
    [
        ({"liquid": "HVL"}, {}, ["boiling_liquid"]),
        ({"commodity": "CO2"}, {}, ["boiling_liquid"]),
        ({"commodity": "HVL, crude oil", "liquid": "crude oil"}, {}, []),
        ({"length_km": 3.048}, {}, ["profile_in_feet"]),
        ({}, {"valves": valves(0, 1, 3.048)}, ["profile_in_feet"]),
        ({}, {"valves": valves(3.048)}, []),
    ],
)
def test_blockers(settings, tables, blockers):
    assert [each.name for each in case(settings, **tables)[1].blockers] == blockers


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        ({}, {"valves": valves(0, 12)}, r"row 2 \(position_km\): 12 km is off the profile"),
        ({}, {"stretches": RIVER.assign(to_m=13_000)}, r"row 1 \(to_m\): it is off the profile"),
        ({}, {"stretches": RIVER.assign(to_m=100)}, "more than from_m"),
        ({}, {"profile": VALLEY.assign(line="A"), "valves": valves(0, 9, line="B")}, "no line 'A'"),
        ({}, {"profile": VALLEY.assign(chainage_m=[0, 9, 5])}, r"row 3 \(chainage_m\).*out of order"),
        ({}, {"areas": pd.DataFrame({"name": "Lake", "x_m": [0, 1, 1], "y_m": [0, 0, 1]})}, "coordinates"),
        ({"added_valves_km": 11}, {}, "added_valves_km.*on the profile"),
        ({"added_valves": 3, "valve_step_m": 5000}, {}, "too few free places"),
    ],
)
def test_faults_are_named(settings, tables, message):
    with pytest.raises(InputError, match=message):
        case(settings, **tables)


def test_with_no_flow_no_worst_case_is_given():
    found = run({"flow_m3_h": None, "historic_m3": 5})
    assert "Worst-case discharge" not in found.results["worst_case"]["candidate"].tolist()
    assert "drains the most: 1,963 m3" in " ".join(found.answer)


@pytest.mark.parametrize(
    ("text", "length_m"),
    [
        ("Distance (ft),Elev. (ft)\n0,300\n1250,200\n", 381),
        ("Station,Top of Pipe Elev (ft)\n0+00,300\n12+50,200\n", 381),
        ("Chainage;Level (m)\n0+000;90,5\n1+250;60,5\n", 1250),
    ],
)
def test_a_survey_is_read_in_its_own_units(tmp_path, text, length_m):
    (tmp_path / "survey.csv").write_text(text)
    with notes.collect():
        profile = read_table([tmp_path / "survey.csv"], PROFILE)
    assert case(profile=profile)[0].length_km == pytest.approx(length_m / 1000)


def test_a_gis_route_gives_the_heights_and_a_polygon_the_stretch(tmp_path):
    def saved(name, kind, coordinates):
        feature = {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": kind, "coordinates": coordinates},
        }
        path = tmp_path / f"{name}.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
        return [path]

    route = saved("Route", "LineString", [[0, 0, 140], [0.04, 0, 100], [0.1, 0, 160]])
    lake = saved("Lake", "Polygon", [[[0.03, -1], [0.05, -1], [0.05, 1], [0.03, 1], [0.03, -1]]])
    book = tmp_path / "line.xlsx"
    files.new(
        "crossing", book, Changes(SETTINGS | {"local_km_years": 3000}, {"profile": route, "areas": lake})
    )
    row = files.read_workbook(book).results["stretch_risk"].iloc[0]
    km_per_degree = 6378.137 * math.pi / 180
    assert row["name"] == "Lake"
    assert row[["from_m", "length_km", "rupture"]].tolist() == pytest.approx(
        [30 * km_per_degree, 0.02 * km_per_degree, PUMPED + 0.1 * km_per_degree * M3_PER_KM], rel=1e-4
    )


def changed_example(settings=None, **tables):
    """Run the example as a user would who pastes over some of its tables."""
    own = make_inputs(STUDY, None, tables).tables
    inputs = make_inputs(STUDY, {"periods": 1, "model_count": None} | (settings or {}))
    with notes.collect():
        return compute(STUDY, inputs.changed({name: own[name] for name in tables})).results


def test_own_valves_in_the_example_drop_its_profile_and_refuse_what_needs_it():
    results = changed_example(valves=valves(0, 5, diameter_mm=500))
    assert results["outflow"].empty
    refused = results["comparison"].set_index("case")["expected"].isna()
    assert [name.split(" (")[0] for name in refused.index[refused]] == [
        "Two more remote valves",
        "Detection twice as fast",
    ]


def test_an_own_profile_in_the_example_drops_its_valves_stretches_and_history():
    results = changed_example({"diameter_mm": 500}, profile=VALLEY)
    assert results["worst_case"]["drained_m3"].iloc[0] == pytest.approx(10 * M3_PER_KM)
    assert results["worst_case"]["volume_m3"].isna().tolist() == [False, True, False, False]
    assert results["stretch_risk"].empty
