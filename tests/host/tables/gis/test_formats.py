"""Each format and coordinate system. GDAL writes the files and PROJ gives the expected places."""

import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from gis_aids import RECEPTORS, ROUTE, collection, feature, write_with_gdal
from reading_aids import read, write
from spillrisk import InputError

LINE = np.array([[-97.0, 35.0, 300.0], [-96.99, 35.01, 310.0], [-96.98, 35.01, 290.0]])
PLACE = ["longitude", "latitude", "elevation_m"]


def line_in(crs, height_unit=1.0):
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(*LINE[:, :2].T)
    return [shapely.linestrings(x, y, LINE[:, 2] / height_unit)]


def zipped(path, *files):
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            archive.write(file, f"export/{file.name}")
    return path


def kml(body, doctype=""):
    return f'<?xml version="1.0"?>{doctype}<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("ending", "crs"),
    [("shp", 26914), ("shp", 4267), ("gpkg", 3857), ("gpkg", 4326), ("geojson", 32614), ("kml", 4326)],
)
def test_a_route_is_read_with_its_heights_and_name(tmp_path, ending, crs, packed):
    path = write_with_gdal(tmp_path / f"a.{ending}", line_in(crs), f"EPSG:{crs}", name=["Süd"])
    if packed:
        path = zipped(tmp_path / ("b.kmz" if ending == "kml" else "b.zip"), *tmp_path.glob("a.*"))
    frame, made = read(path, table=ROUTE)
    assert frame[PLACE].to_numpy() == pytest.approx(LINE, abs=1e-7)
    assert set(frame["name"]) == {"Süd"}
    assert not made.warnings


@pytest.mark.parametrize(("crs", "cautions"), [("EPSG:2267", 1), ("EPSG:2267+6360", 0)])
def test_heights_in_feet_become_metres(tmp_path, crs, cautions):
    frame, made = read(write_with_gdal(tmp_path / "a.gpkg", line_in(2267, 1200 / 3937), crs), table=ROUTE)
    assert frame[PLACE].to_numpy() == pytest.approx(LINE, abs=1e-6)
    assert len(made.cautions) == cautions


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("ending", ["shp", "gpkg", "geojson"])
def test_a_missing_coordinate_system_is_asked_for(tmp_path, ending):
    path = write_with_gdal(tmp_path / f"a.{ending}", line_in(26914), None)
    with pytest.raises(InputError, match="--crs"):
        read(path, table=ROUTE)
    assert read(path, table=ROUTE, crs="EPSG:26914")[0][PLACE].to_numpy() == pytest.approx(LINE, abs=1e-7)
    plain = read(path, table=ROUTE, crs="local")[0]
    assert plain[["x_m", "y_m"]].to_numpy() == pytest.approx(shapely.get_coordinates(line_in(26914)))
    with pytest.raises(InputError, match="'Texas' is not a known coordinate system"):
        read(path, table=ROUTE, crs="Texas")


@pytest.mark.parametrize(("ending", "crs"), [("shp", 3857), ("geojson", 4326)])
def test_the_option_does_not_overrule_a_file(tmp_path, ending, crs):
    path = write_with_gdal(tmp_path / f"a.{ending}", line_in(crs), f"EPSG:{crs}")
    assert read(path, table=ROUTE, crs="EPSG:26914")[0][PLACE].to_numpy() == pytest.approx(LINE, abs=1e-7)


def test_degrees_under_the_name_of_a_grid_are_refused(tmp_path):
    with pytest.raises(InputError, match="look like longitude and latitude"):
        read(write_with_gdal(tmp_path / "a.shp", line_in(4326), "EPSG:26914"), table=ROUTE)


def test_a_shapefile_needs_its_pieces(tmp_path):
    path = write_with_gdal(tmp_path / "a.shp", line_in(4326), name=["main"])
    with pytest.raises(InputError, match=r"Give a\.shp instead"):
        read(tmp_path / "a.dbf", table=ROUTE)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="cut short"):
        read(path, table=ROUTE)
    (tmp_path / "a.dbf").unlink()
    with pytest.raises(InputError, match=r"\.dbf file.*is missing"):
        read(path, table=ROUTE)


@pytest.mark.parametrize(
    ("mode", "heights", "expected"),
    [("absolute", (5, 7), [5, 7]), ("relativeToGround", (5, 7), []), ("clampToGround", (0, 0), [])],
)
def test_only_true_heights_are_kept_from_kml(tmp_path, mode, heights, expected):
    points = "10, 50,{} \n 10.1,50,{}".format(*heights)
    line = f"<LineString><altitudeMode>{mode}</altitudeMode><coordinates>{points}</coordinates></LineString>"
    frame, _ = read(write(tmp_path, kml(f"<Placemark>{line}</Placemark>"), "a.kml"), table=ROUTE)
    assert frame["elevation_m"].dropna().tolist() == expected


def test_a_placemark_with_a_label_point_is_one_building_with_its_attributes(tmp_path):
    ring = "<LinearRing><coordinates>10,50 10.0002,50 10.0002,50.0002 10,50.0002</coordinates></LinearRing>"
    body = f"""<Placemark><name>A &amp; B</name>
        <description><![CDATA[<table><tr><td>people</td><td>12</td></tr></table>]]></description>
        <ExtendedData><Data name="building"><value>school</value></Data></ExtendedData>
        <MultiGeometry><Point><coordinates>11,51</coordinates></Point>
        <Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon></MultiGeometry></Placemark>"""
    frame, _ = read(write(tmp_path, kml(body), "a.kml"), table=RECEPTORS)
    assert frame[["name", "people", "building"]].to_numpy().tolist() == [["A & B", 12, "school"]]
    assert frame[["longitude", "latitude"]].to_numpy()[0] == pytest.approx([10.0001, 50.0001])


class TestLinksAreNotFollowed:
    @pytest.fixture
    def other(self, tmp_path):
        return write(
            tmp_path, collection(feature("LineString", [[1, 1], [2, 2]], name="secret")), "other.geojson"
        )

    @pytest.mark.parametrize("ending", ["vrt", "shp", "gpkg", "kml", "geojson"])
    @pytest.mark.parametrize("packed", [False, True])
    def test_a_virtual_dataset_under_any_name(self, tmp_path, other, ending, packed):
        import pyogrio

        layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
        path = write(tmp_path, f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>", f"a.{ending}")
        if ending == "vrt":
            assert pyogrio.read_info(path)["features"] == 1
        with pytest.raises(InputError):
            read(zipped(tmp_path / "b.zip", path) if packed else path, table=ROUTE)

    def test_a_linked_coordinate_system(self, tmp_path):
        write_with_gdal(tmp_path / "b.shp", line_in(3857), "EPSG:3857")
        link = {"type": "link", "properties": {"href": (tmp_path / "b.prj").as_uri(), "type": "esriwkt"}}
        path = write(
            tmp_path, collection(feature("LineString", [[1e6, 1e6], [2e6, 2e6]]), crs=link), "a.json"
        )
        with pytest.raises(InputError, match="coordinate system is not known"):
            read(path, table=ROUTE)

    def test_a_network_link_and_an_entity(self, tmp_path, other):
        body = f"""<NetworkLink><Link><href>{other.as_uri()}</href></Link></NetworkLink>
            <Placemark><name>a&other;</name>
            <LineString><coordinates>10,50 11,50</coordinates></LineString></Placemark>"""
        text = kml(body, f'<!DOCTYPE kml [<!ENTITY other SYSTEM "{other.as_uri()}">]>')
        frame, made = read(write(tmp_path, text, "a.kml"), table=ROUTE)
        assert frame[["longitude", "name"]].to_numpy().tolist() == [[10, "a"], [11, "a"]]
        assert "links are not followed" in made.cautions[0].text

    def test_a_virtual_table_in_a_geopackage(self, tmp_path, other):
        path = write_with_gdal(tmp_path / "a.gpkg", line_in(4326))
        with closing(sqlite3.connect(path)) as database:
            database.execute("PRAGMA writable_schema = ON")
            sql = f"CREATE VIRTUAL TABLE b USING VirtualOGR('{other}')"
            database.execute("INSERT INTO sqlite_master VALUES ('table', 'b', 'b', 0, ?)", [sql])
            database.commit()
        with pytest.raises(InputError, match="links are not followed"):
            read(path, table=ROUTE)
