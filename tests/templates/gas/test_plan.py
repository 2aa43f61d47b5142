"""Networks, contours, the plan and the map."""

import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx
from tests.templates.gas.cases import ROUTE, criterion, crowd, run, step

from spillrisk import notes
from spillrisk.study.calculation import make_inputs
from spillrisk_templates.gas import STUDY

TWO_LINES = pd.DataFrame({"part": [1, 1, 2, 2], "x_m": [0, 3000, 0, 2000], "y_m": [0, 0, 120, 120]})
BETWEEN = pd.DataFrame({"x_m": [1000], "y_m": 60, "people": 12, "presence": 1, "exposure": "outdoor"})


def layers_of(settings=None, **tables):
    with notes.collect():
        return STUDY.map_layers(make_inputs(STUDY, settings, tables), {})


def test_the_contour_of_a_straight_line_lies_where_quadrature_puts_it():
    found = run({"ignition": 0.4}, route=ROUTE, receptors=crowd(1))
    assert found.contours.set_index("level")["distance_m"][1e-6] == approx(122.85, abs=0.1)
    ring = shapely.Polygon(found.plan.query("feature == '1e-6'")[["x_m", "line_y_m"]].to_numpy())
    across = ring.intersection(shapely.LineString([(1500, -500), (1500, 500)]))
    assert across.bounds[1::2] == approx((-122.85, 122.85), abs=1)


def test_each_contour_counts_its_people_and_its_area():
    # The risk at an offset y is 2e-7 × √(100² − y²): over 1e-5 to 86.6 m, and over 1e-6 to 99.87 m.
    people = crowd([10, 4, 7], offset=[86, -95, 101]).assign(presence=[0.5, 1, 1])
    found = run({"contour_levels": "1e-5, 1e-3"}, route=ROUTE * 3, receptors=people, effects=step())
    table = found.contours
    assert table["level"].tolist() == [1e-3, 1e-5, 1e-6]
    assert table[["receptors", "people", "most_people"]].to_numpy().tolist() == [
        [0] * 3,
        [1, 5, 10],
        [2, 9, 14],
    ]
    assert table["area_m2"].tolist() == approx([0, 9000 * 173.2, 9000 * 199.7 + np.pi * 95**2], rel=0.01)


def test_the_upper_limits_contour_is_beside_the_criterions():
    table = step().assign(frequency_lower=5e-5, frequency_upper=2e-4)
    found = run({"individual_limit": 1e-5}, route=ROUTE, receptors=crowd(3, offset=92), effects=table)
    upper = found.contours.query("basis == 'upper limit'")
    assert upper[["level", "distance_m", "people"]].to_numpy().tolist() == [
        approx([1e-5, 96.82, 3], rel=1e-3)
    ]
    drawn = found.plan.query("feature == '1e-5'")
    assert [drawn["line_y_m"].max(), drawn["dashed_y_m"].max()] == approx([86.6, 96.82], abs=1)


def test_a_network_adds_individual_risk_and_judges_each_part_alone():
    found = run(route=TWO_LINES, receptors=BETWEEN, effects=step(), criteria=criterion(10, 2e-5))
    parts = found.route_parts[["part", "from_m", "to_m", "length_km"]]
    assert parts.to_numpy().tolist() == [[1, 0, 3000, 3], [2, 3000, 5000, 2]]
    assert found.top_receptors["individual_risk"][0] == approx(2 * 1.6e-5, rel=0.01)
    assert found.comparison["fn_ratio"][0] == approx(0.8, rel=0.01)
    assert "network of 5 km" in found.headline
    assert found.plan.query("feature == 'Route'")["x_m"].isna().sum() == 1


def test_a_long_route_gets_a_plan_of_its_worst_kilometre():
    found = run({"step_m": 5}, route=ROUTE * 10, receptors=crowd([50, 1], [21_000, 900], 60))
    assert found.plan_detail["x_m"].between(19_500, 22_500).sum() == found.plan_detail["x_m"].count() > 0
    assert found.plan_detail.query("feature == '1e-6'")["line_y_m"].max() == approx(130.9, abs=1)


def test_a_large_building_is_judged_at_its_nearest_part():
    outline = "POLYGON ((-20 -100, 20 -100, 20 100, -20 100, -20 -100))"
    found = run(route=ROUTE, receptors=crowd(10, offset=150).assign(outline=outline), effects=step())
    assert found.comparison["receptors_over"][0] == 1
    assert found.top_receptors["average_people"].tolist() == approx([10])
    assert found.contours.set_index("level")["people"][1e-6] == approx(2.5, abs=0.6)


def test_the_map_agrees_with_the_tables():
    found, drawn = run(), layers_of()
    assert drawn.to_degrees is None
    shapes, rows = {}, {}
    for layer in drawn.layers:
        assert len(layer.shapes) == len(layer.attributes)
        assert shapely.is_valid(layer.shapes).all()
        shapes.setdefault(layer.name, []).extend(layer.shapes)
        rows[layer.name] = pd.concat([rows.get(layer.name), layer.attributes])
    base = found.comparison.iloc[0]
    assert sorted(shapely.area(shapes["contour"])) == approx(sorted(found.contours["area_m2"])[1:])
    assert shapely.length(shapes["high_consequence_area"]).sum() == approx(base["hca_m"])
    assert shapely.length(shapes["worst_km"]).tolist() == approx([1000])
    assert rows["worst_km"]["fn_ratio"].tolist() == approx([base["fn_ratio"]])
    over = rows["receptor"]["verdict"].to_numpy() == "not met"
    assert over.sum() == base["receptors_over"]
    assert (shapely.contains(shapes["contour"][-1], shapes["receptor"]) == over).all()


@pytest.mark.parametrize("fluid", ["natural gas", "CO2"])
def test_a_route_in_degrees_goes_back_to_its_place(fluid):
    route = pd.DataFrame({"longitude": [5.0, 5.03], "latitude": [52.0, 52.01]})
    drawn = layers_of({"fluid": fluid}, route=route)
    (line,) = next(layer.shapes for layer in drawn.layers if layer.name == "route")
    assert drawn.to_degrees(shapely.get_coordinates(line)) == approx(route.to_numpy())
