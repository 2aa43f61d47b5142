import numpy as np
import pandas as pd
import pytest
import shapely

from gis_aids import RECEPTORS, ROUTE, box, collection, feature
from reading_aids import read, write
from spillrisk import InputError, notes
from spillrisk.tables.typed import read_frame
from spillrisk_plugins.geometry.building_tags import TYPE_OF_TAG
from spillrisk_plugins.geometry.outlines import outlines_on_plan
from spillrisk_plugins.geometry.places import locate
from spillrisk_plugins.geometry.route import Route
from spillrisk_plugins.risk.building_types import ALL_TYPES, BUILDING_TYPES, with_types
from spillrisk_plugins.risk.receptors import RECEPTOR_FIELDS, populate, spread_over_outlines

STRAIGHT = Route(np.array([[0.0, 0.0], [2000.0, 0.0]]))


def receptors(*rows):
    return read_frame(pd.DataFrame(rows), RECEPTOR_FIELDS, "receptors")


def types_of(*rows, types=ALL_TYPES, usual="house"):
    with notes.collect() as made:
        return with_types(receptors(*rows), types, usual)["type"].tolist(), made


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"building": "apartments"}, "block of flats"),
        ({"building": "Semidetached House"}, "house"),
        ({"type": "garages"}, "garage"),
        ({"type": "multipolygon", "building": "school"}, "school"),
        ({"type": "office", "building": "school"}, "office"),
        ({"building": "yes", "amenity": "hospital"}, "hospital"),
        ({"building": "house", "amenity": "kindergarten"}, "kindergarten"),
        ({"building": "school", "amenity": "cafe"}, "school"),
        ({"building": "yes", "amenity": "atm"}, "house"),
        ({"amenity": "bench"}, "unoccupied"),
        ({"building": "garage;apartments"}, "block of flats"),
        ({"building": "yes"}, "house"),
    ],
)
def test_tags_tell_the_type(tags, expected):
    found, made = types_of(tags)
    assert found == [expected]
    assert not made.cautions


def types_in(folder, *features):
    table, made = read(write(folder, collection(*features), "a.geojson"), table=RECEPTORS)
    assert not made.cautions
    return with_types(table, ALL_TYPES, "house")["type"].tolist()


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        ({"building": "yes", "tourism": "hotel"}, "hotel"),
        ({"building": "yes", "shop": "bakery"}, "shop"),
        ({"building": "retail", "shop": "supermarket"}, "supermarket"),
        ({"building": "yes", "building:use": "school"}, "school"),
        ({"building": "yes", "amenity": "school", "leisure": "playground"}, "school"),
        ({"building": "detached", "office": "no"}, "house"),
        ({"leisure": "playground"}, "playground"),
        ({"type": "way", "tags": {"building": "school"}}, "school"),
        ({"building": "yes", "other_tags": '"roof"=>"a \\"b\\"","amenity"=>"school"'}, "school"),
        ({"class": "school", "subtype": "education"}, "school"),
        ({"fclass": "hospital"}, "hospital"),
        ({"BLDG_TYPE": "Primary School", "X": 500_000, "Y": 5_540_000}, "school"),
        ({"OCC_CLS": "Residential", "PRIM_OCC": "Multi - Family Dwelling"}, "block of flats"),
    ],
)
def test_the_type_is_found_where_other_files_keep_it(tmp_path, properties, expected):
    assert types_in(tmp_path, feature("Point", [10, 50], **properties)) == [expected]


def test_a_building_drawn_as_a_closed_line_is_read_and_a_ring_main_is_not(tmp_path):
    school = feature("LineString", box(10, 50, 1e-4, 1e-4)[0], building="school")
    assert types_in(tmp_path, feature("LineString", box(10, 50, 1, 1)[0]), school) == ["school"]


def test_a_hotel_that_is_drawn_as_a_point_and_as_a_building_counts_once(tmp_path):
    building = feature("Polygon", box(10, 50, 1e-4, 1e-4), building="hotel")
    assert types_in(tmp_path, building, feature("Point", [10, 50], tourism="hotel")) == ["hotel"]


@pytest.mark.parametrize(
    ("row", "caution"),
    [
        ({"name": "Hill Primary School", "building": "yes"}, "names suggest more people: 'Hill Primary"),
        ({"name": "4 School Lane", "building": "yes"}, ""),
        ({"name": "Old School", "type": "house"}, ""),
        ({"name": "Hill School", "people": 200}, ""),
        ({"name": "Number 7"}, "No receptor has a type"),
    ],
)
def test_taking_the_usual_type_is_a_caution_where_it_may_hide_a_crowd(row, caution):
    texts = [each.text for each in types_of(row)[1].cautions]
    assert [caution in text for text in texts] == ([True] if caution else [])


def test_every_tag_has_a_type_with_its_basis():
    assert set(TYPE_OF_TAG.values()) <= set(ALL_TYPES.dropna(subset="basis")["type"])


def test_unknown_words_take_the_usual_type_and_are_listed():
    found, made = types_of({"building": "yurt"}, {"type": "Kita"}, {"building": "yurt"}, usual="office")
    assert found == ["office"] * 3
    assert "'yurt' (2), 'Kita' (1)" in made.cautions[0].text


@pytest.mark.parametrize(("word", "message"), [("shcool", "Did you mean 'school'"), ("yes", "does not say")])
def test_with_no_usual_type_nothing_is_guessed(word, message):
    with pytest.raises(InputError, match=f"row 2.*building.*{message}.*receptor_type"):
        types_of({"building": "house"}, {"building": word}, usual=None)


def test_the_users_own_type_comes_before_a_tag():
    own = pd.concat([ALL_TYPES, BUILDING_TYPES[:1].assign(type="Barn")], ignore_index=True)
    assert types_of({"building": "barn"}, types=own)[0] == ["Barn"]


def test_a_type_that_the_users_table_lacks_is_told_with_its_people():
    assert "block of flats (24)" in types_of({"type": "flats"}, types=BUILDING_TYPES)[1].cautions[0].text


def test_a_garage_holds_nobody_and_is_no_building_unless_people_are_given():
    table = receptors({"building": "garage"}, {"building": "garage", "people": 2}, {"building": "house"})
    found = populate(table, np.zeros((3, 2)), types=ALL_TYPES)
    assert found.average_people == pytest.approx([0, 2, 1.45])
    assert found.buildings.tolist() == [0, 1, 1]


def spread(*rows):
    table = receptors(*rows)
    return spread_over_outlines(populate(table, table[["x_m", "y_m"]].to_numpy()), table, STRAIGHT)


@pytest.mark.parametrize(
    ("side", "more", "cautions"), [(32, {}, 1), (31, {}, 0), (32, {"people": 4}, 0), (32, {"y_m": 600}, 0)]
)
def test_a_very_large_house_near_the_route_is_a_caution(side, more, cautions):
    with notes.collect() as made:
        spread({"x_m": 9, "y_m": 90, "type": "house", "outline": shapely.box(0, 0, side, side).wkt, **more})
    assert ["covers 1,024 m²" in each.text for each in made.cautions] == [True] * cautions


@pytest.mark.parametrize(
    ("people", "buildings", "expected"), [(19.9, 1, False), (20, 1, True), (39, 2, False)]
)
def test_twenty_people_to_a_building_make_an_identified_site(people, buildings, expected):
    table = receptors({"type": "house", "people": people, "buildings": buildings})
    assert populate(table, np.zeros((1, 2))).identified.tolist() == [expected]


def test_a_large_outline_shares_its_people_by_area_and_is_still_one_building():
    shape = shapely.box(-20, -150, 20, 150) | shapely.box(20, 110, 100, 150)
    school = {"x_m": 1000, "y_m": 200, "type": "school", "outline": shape.wkt}
    house = {"x_m": 5, "y_m": 9, "type": "house"}
    found = spread(house, school, {**school, "y_m": 9000})
    assert found.total_by_row(found.people[:, 0]) == pytest.approx([0, 400, 400])
    assert found.total_by_row(found.buildings).tolist() == [1, 1, 1]
    assert found.identified.sum() == 2
    assert found.points[[0, 2]].tolist() == [[5, 9], [1000, 9000]]
    assert 50 < found.points[1, 1] < 58
    pieces = found.rows == 1
    middle = np.average(found.points[pieces], axis=0, weights=found.people[pieces, 0])
    assert middle == pytest.approx(shapely.get_coordinates(shape.centroid)[0] + [1000, 200])
    # The share within 120 m of a rupture, against the area that a circle cuts from the outline.
    within = np.hypot(*(found.points - [1000, 0]).T) <= 120
    exact = shape.intersection(shapely.Point(0, -200).buffer(120)).area / shape.area
    assert found.people[within & pieces, 0].sum() / 400 == pytest.approx(exact, abs=0.02)


@pytest.mark.parametrize(
    "text", ["large", "POINT (1 1)", "POLYGON EMPTY", "POLYGON ((0 0, 1e6 0, 0 9, 0 0))"]
)
def test_a_bad_outline_is_named(text):
    with pytest.raises(InputError, match=r"row 1.*outline.*not an outline"):
        spread({"x_m": 0, "y_m": 50, "type": "house", "outline": text})


def test_an_outline_lies_on_the_plan_where_the_file_has_it(tmp_path):
    """Far from the plan's centre, north is not up."""
    corners = [[20, 60], [20.004, 60], [20, 60.001], [20, 60]]
    text = collection(feature("LineString", [[4, 60], [20, 60]]), feature("Polygon", [corners]))
    path = write(tmp_path, text, "a.geojson")
    table = read(path, table=RECEPTORS)[0]
    route, points = locate(read(path, table=ROUTE)[0], table)
    (outline,) = outlines_on_plan(table["outline"], points, route)
    assert outline.hausdorff_distance(shapely.Polygon(route.projection.to_metres(np.array(corners)))) < 0.5
