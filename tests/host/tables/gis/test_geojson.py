import json

import numpy as np
import pytest

from gis_aids import collection, feature
from reading_aids import outcomes, read, write
from spillrisk import InputError
from spillrisk.tables.columns import Field, InputTable

PLACES = InputTable(
    "places",
    "Places",
    "",
    (Field("longitude", "number"), Field("latitude", "number"), Field("pressure_mpa", "number")),
)


def rows(folder, text):
    frame, made = read(write(folder, text, "map.geojson"), table=PLACES)
    assert outcomes(made) == {"read": len(frame), "used": len(frame)}
    return frame.dropna(axis=1).to_numpy()


def test_lines_are_joined_whichever_way_they_were_drawn(tmp_path):
    text = collection(
        feature("LineString", [[1, 50, 200], [0, 50, 210]], pressure_mpa=7),
        feature("MultiLineString", [[[1, 50], [2, 51]], [[3, 51], [2, 51]]], pressure_mpa="50 bar"),
    )
    assert rows(tmp_path, text).tolist() == [[0, 50, 7], [1, 50, 5], [2, 51, 5], [3, 51, 5]]


def test_a_bare_geometry_is_read(tmp_path):
    assert rows(tmp_path, '{"type": "LineString", "coordinates": [[0, 1], [2, 3]]}').tolist() == [
        [0, 1],
        [2, 3],
    ]


def test_numbers_in_quotes_and_features_without_their_type_are_read(tmp_path):
    untyped = {"geometry": {"type": "Point", "coordinates": [3, 4]}, "properties": {}}
    assert rows(tmp_path, collection(feature("Point", ["1", "2.5"]), untyped)).tolist() == [[1, 2.5], [3, 4]]
    assert rows(tmp_path, collection(untyped["geometry"])).tolist() == [[3, 4]]


POINTS = [json.dumps(feature("Point", [x, 2])) for x in (1, 3)]


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(POINTS),
        "".join(f"\x1e{each}\n" for each in POINTS),
        f"[{','.join(POINTS)}]",
        collection(*(json.loads(collection(json.loads(each), crs="EPSG:4326")) for each in POINTS)),
    ],
    ids=["lines", "sequence", "list", "nested"],
)
def test_features_are_read_however_they_are_gathered(tmp_path, text):
    assert rows(tmp_path, text).tolist() == [[1, 2], [3, 2]]


@pytest.mark.parametrize(
    ("about", "blockers"),
    [
        ({"properties": {"exceededTransferLimit": True}}, ["partial_download"]),
        ({"exceededTransferLimit": True}, ["partial_download"]),
        ({"numberMatched": 2}, ["partial_download"]),
        ({"numberMatched": 1, "exceededTransferLimit": False}, []),
        ({"totalFeatures": "unknown"}, []),
    ],
)
def test_a_download_that_its_server_cut_short_is_a_blocker(tmp_path, about, blockers):
    path = write(tmp_path, collection(feature("Point", [1, 2]), **about), "map.geojson")
    assert [each.name for each in read(path, table=PLACES)[1].blockers] == blockers


def test_a_polygon_stands_at_its_centroid(tmp_path):
    square, hole = [[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]], [[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]]
    text = collection(
        feature("Point", [5, 6]),
        feature("Polygon", [[[0, 0], [0, 3], [3, 0], [0, 0]]]),
        feature("MultiPolygon", [[square, hole]]),
    )
    assert rows(tmp_path, text) == pytest.approx(np.array([[5, 6], [1, 1], [7 / 3, 7 / 3]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            collection(feature("MultiLineString", [[[0, 0], [1, 0]], [[2, 0], [3, 0]]])),
            "does not start where",
        ),
        (
            collection(feature("Point", [0, 0]), feature("LineString", [[0, 0], [1, 0]])),
            "both lines and points",
        ),
        (collection(feature("Point", [500_000, 4e6])), "feature 1: .*not a longitude"),
        (collection(feature("Point", [1, 1]), crs={"properties": {"name": "EPSG:99"}}), "EPSG:99.*--crs"),
        (collection({"type": "Feature", "geometry": None}), "no feature with a position"),
        (collection(feature("Point", [1, 1], pressure_mpa="high")), r"feature 1 \(pressure_mpa\)"),
        ('{"type": "Point", ', "not valid JSON"),
        ('var route = {"type": "Point"};', "JavaScript.*`var route =`"),
        (collection(feature("Point", [1, 1]), feature("Point", ["a", 1])), "feature 2 is not valid"),
        (collection(feature("Point", [1, 1]), feature("LineString", [[1]])), "feature 2 is not valid"),
        (collection(feature("Point", [1, 1]), {"type": "Point", "coordinates": [1, 1]}), "feature 2 is not"),
        ('// A map\n{"type": "Point"}', "must start with {"),
        ('{"spatialReference": {"wkid": 4326}, "features": []}', "Esri JSON"),
        ('{"type": "Topology", "arcs": []}', "is TopoJSON"),
        ('<?xml version="1.0"?><gpx version="1.1"/>', "is GPX.*Export it as GeoPackage"),
        ('<a xmlns:gml="http://www.opengis.net/gml/3.2"/>', "is GML"),
        (b"fgb\x03fgb\x00{\x00\x00", "is FlatGeobuf"),
        ("  0\r\nSECTION\r\n  2\r\n", "is a CAD drawing"),
        (collection(crs="EPSG:3857") + collection(crs="EPSG:4326"), "different coordinate systems"),
        (collection(feature("LineString", [[None, 1], [1, 1]])), "feature 1: .*not a longitude"),
        ('{"a": 1}', "not valid GeoJSON"),
        ("[" * 5000, "not valid GeoJSON"),
    ],
    ids=range(22),
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(InputError, match=f"^map.geojson.*{message}"):
        rows(tmp_path, text)
