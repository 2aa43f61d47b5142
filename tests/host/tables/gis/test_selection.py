"""Which features a table gets from a file of many."""

import pytest
import shapely
from pyproj import Geod

from gis_aids import RECEPTORS, ROUTE, box, collection, feature, write_with_gdal
from reading_aids import outcomes, read, write
from spillrisk import InputError

MAIN = feature("LineString", [[10, 50], [11, 50]], NAME="Main", size=24, chainage=7, status="open")
SPUR = feature("LineString", [[10, 50], [10, 51]], NAME="Spur", size=8, status="open")
STATION = feature("Point", [10, 50], NAME="Main")
SCHOOL = feature("Polygon", box(10.5, 50.001, 1e-4, 1e-4), NAME="Hill", building="school")
EMPTY = {"type": "Feature", "geometry": None, "properties": None}


@pytest.fixture
def mixed(tmp_path):
    return write(tmp_path, collection(STATION, MAIN, EMPTY, SPUR, SCHOOL), "map.geojson")


def test_a_route_takes_the_lines_and_counts_the_rest(mixed):
    frame, made = read(mixed, table=ROUTE)
    assert frame["name"].tolist() == ["Main", "Main", "Spur", "Spur"]
    assert frame["part"].nunique() == 2
    assert frame["chainage_m"].isna().all()
    assert (
        outcomes(made).items()
        >= {f"left out: {kind}": 1 for kind in ("point", "polygon", "empty feature")}.items()
    )


def test_receptors_take_the_points_and_polygons(mixed):
    frame, made = read(mixed, table=RECEPTORS)
    assert frame["name"].tolist() == ["Main", "Hill"]
    assert outcomes(made)["left out: lines"] == 2


@pytest.mark.parametrize(
    ("where", "lines", "places"),
    [
        ([("name", "main")], {"Main"}, {"Main", "Hill"}),
        ([("SIZE", "8")], {"Spur"}, {"Main", "Hill"}),
        ([("name", "Main"), ("name", "Spur")], {"Main", "Spur"}, {"Main", "Hill"}),
        ([("status", "open"), ("size", "24")], {"Main"}, {"Main", "Hill"}),
        ([("receptors/name", "Hill")], {"Main", "Spur"}, {"Hill"}),
        ([("geometry", "polygon")], {"Main", "Spur"}, {"Hill"}),
        ([("building", "school")], {"Main", "Spur"}, {"Hill"}),
    ],
)
def test_where_chooses_only_in_the_file_that_it_is_meant_for(mixed, where, lines, places):
    assert set(read(mixed, table=ROUTE, where=where)[0]["name"]) == lines
    assert set(read(mixed, table=RECEPTORS, where=where)[0]["name"]) == places


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ([("NAME", "Mian")], "Did you mean 'Main'"),
        ([("NAEM", "Main")], "Did you mean 'NAME'"),
        ([("name", "Main"), ("size", "8")], "no feature meets every"),
    ],
)
def test_a_slip_in_where_is_refused(mixed, where, message):
    with pytest.raises(InputError, match=message):
        read(mixed, table=ROUTE, where=where)


def test_points_are_a_route_only_when_the_user_or_a_chainage_says_so(tmp_path):
    path = write(tmp_path, collection(STATION, feature("Point", [11, 50])), "a.geojson")
    with pytest.raises(InputError, match="holds points, but no line"):
        read(path, table=ROUTE)
    assert read(path, table=ROUTE, where=[("route/geometry", "point")])[0]["longitude"].tolist() == [10, 11]
    survey = collection(
        feature("Point", [10, 50, 3], chainage_m=0), feature("Point", [11, 50, 4], chainage_m=9)
    )
    frame, _ = read(write(tmp_path, survey, "b.geojson"), table=ROUTE)
    assert frame[["chainage_m", "elevation_m"]].to_numpy().tolist() == [[0, 3], [9, 4]]


def test_lines_are_no_receptors(tmp_path):
    with pytest.raises(InputError, match="only lines, but receptors takes points and polygons"):
        read(write(tmp_path, collection(MAIN), "a.geojson"), table=RECEPTORS)


def test_layers_are_not_mixed_unasked(tmp_path):
    path = tmp_path / "a.gpkg"
    for number, layer in enumerate(["pipes", "roads"]):
        write_with_gdal(path, [shapely.LineString([(number, 0), (number, 1)])], layer=layer)
    for number, layer in enumerate(["homes", "valves"]):
        write_with_gdal(path, [shapely.Point(5 + number, 5)], layer=layer)
    with pytest.raises(InputError, match="'pipes', 'roads' could each be the route"):
        read(path, table=ROUTE)
    where = [("layer", "roads"), ("layer", "homes")]
    assert read(path, table=ROUTE, where=where)[0]["longitude"].tolist() == [1, 1]
    assert read(path, table=RECEPTORS, where=where)[0]["longitude"].tolist() == [5]
    write_with_gdal(path, [shapely.LineString([(9, 0), (9, 1)])], layer="Route")
    assert read(path, table=ROUTE)[0]["longitude"].tolist() == [9, 9]


def test_the_lines_of_two_files_stay_apart(tmp_path):
    files = [write(tmp_path, collection(line), f"{at}.geojson") for at, line in enumerate([MAIN, SPUR])]
    assert read(*files, table=ROUTE)[0]["part"].nunique() == 2


def test_only_a_large_outline_is_kept_and_it_is_in_metres(tmp_path):
    hall = feature("MultiPolygon", [box(10, 60, 0.002, 0.0002), box(10, 60.001, 0.002, 0.0002)])
    frame, _ = read(write(tmp_path, collection(SCHOOL, hall), "a.geojson"), table=RECEPTORS)
    area, _ = Geod(ellps="WGS84").geometry_area_perimeter(shapely.geometry.shape(hall["geometry"]))
    assert frame["outline"].notna().tolist() == [False, True]
    assert shapely.from_wkt(frame["outline"][1]).area == pytest.approx(area, rel=0.01)
    assert frame["latitude"][1] == pytest.approx(60.0005)


def test_a_building_on_the_antimeridian_stays_there(tmp_path):
    halves = feature("MultiPolygon", [box(179.9999, -17, 2e-4, 1e-4), box(-179.9999, -17, 2e-4, 1e-4)])
    frame, _ = read(write(tmp_path, collection(halves), "a.geojson"), table=RECEPTORS)
    assert abs(frame["longitude"][0]) == pytest.approx(180)


def test_a_school_that_is_drawn_as_grounds_and_as_a_building_counts_once(tmp_path):
    grounds = feature("Polygon", box(10.5, 50.001, 1e-3, 1e-3), amenity="school", NAME="Grounds")
    cafe = feature("Point", [10.5, 50.001], amenity="cafe", NAME="Cafe")
    frame, _ = read(write(tmp_path, collection(grounds, SCHOOL, cafe), "a.geojson"), table=RECEPTORS)
    assert frame["name"].tolist() == ["Hill", "Cafe"]
