"""From GIS files, through a workbook, to a map."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod

from gis_aids import box, collection, feature, read_with_gdal
from reading_aids import write
from spillrisk import InputError, notes
from spillrisk.actions import files
from spillrisk.report.export import ENDINGS, export_map
from spillrisk.tables.options import ReadOptions, Word
from spillrisk.workbook.changes import Changes

EARTH = Geod(ellps="WGS84")
ROUTE = collection(
    feature("LineString", [[10, 50.02], [10, 50.01]], name="Main"),
    feature("Point", [10, 50], name="Station"),
    feature("LineString", [[10, 50], [10, 50.0099]], name="Main"),
    feature("LineString", [[11, 50], [11, 50.01]], name="Other"),
)
BUILDINGS = [
    feature("Polygon", box(10.001, 50.01, 2e-4, 1e-4), building="school", name="=School()"),
    feature("Polygon", box(9.999, 50.005, 1e-4, 1e-4), building="garage", name="Garage"),
    feature("Polygon", box(10.003, 50.015, 1e-4, 1e-4), building="yes", name="Home", type="multipolygon"),
    feature("Point", [9.996, 50.012], building="Kita", name="Little ones"),
]


def study(folder, route, buildings, **options):
    tables = {"route": [route], "receptors": [buildings]}
    changes = Changes({"receptor_type": "house", "ignition": 0.4}, tables, ReadOptions(**options))
    return SimpleNamespace(path=folder / "gas.xlsx", report=files.new("gas", folder / "gas.xlsx", changes))


def invented(folder, buildings, **options):
    route, buildings = write(folder, ROUTE, "route.geojson"), write(folder, buildings, "buildings.geojson")
    return study(folder, route, buildings, where=[("name", "Main")], **options)


def features_of(book, ending=".gpkg"):
    with notes.collect():
        export_map(book, book.with_suffix(ending), overwrite=True)
    return read_with_gdal(book.with_suffix(ending))


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    words = [Word("type", "Kita", "kindergarten"), Word("type", "garage", "shop")]
    return invented(tmp_path_factory.mktemp("gis"), collection(*BUILDINGS), words=words)


def test_a_second_run_keeps_the_route_the_words_and_the_answer(made):
    again = files.run_file(made.path, Changes())
    assert again.outcome.answer == made.report.outcome.answer
    length_km = EARTH.inv(10, 50, 10, 50.02)[2] / 1000
    assert again.outcome.results["route_parts"]["length_km"].tolist() == pytest.approx([length_km])
    assert any("11 m at chainage" in text for text in again.notes.warnings)
    assert not [each for each in again.notes.cautions if "Kita" in each.text]


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_map_holds_the_study(made, ending):
    features = features_of(made.path, ending)
    assert shapely.is_valid(features["shape"]).all()
    assert set(features["layer"]) == {"route", "contour", "receptor", "high_consequence_area", "worst_km"}
    sites = features.query("layer == 'receptor'").set_index("name")
    types = {"=School()": "school", "Garage": "shop", "Home": "house", "Little ones": "kindergarten"}
    assert sites["type"].to_dict() == types
    assert sites.loc["Home", "shape"].coords[0] == pytest.approx((10.003, 50.015), abs=1e-7)
    (contour,) = features.query("level == 1e-6 and basis == 'estimate'")["shape"]
    assert sites["shape"].map(contour.contains).tolist() == (sites["individual_risk"] > 1e-6).tolist()
    west, _, east, _ = contour.bounds
    # The half-width for a straight line, from the closed form of the risk.
    assert EARTH.inv([west, east], [50.01] * 2, [10, 10], [50.01] * 2)[2] == pytest.approx(
        [122.85] * 2, abs=1
    )


def test_a_partial_download_blocks_the_study_and_its_map_until_the_table_is_replaced(tmp_path):
    book = invented(tmp_path, collection(*BUILDINGS, exceededTransferLimit=True)).path
    assert [each.name for each in files.run_file(book, Changes()).notes.blockers] == ["partial_download"]
    assert set(features_of(book)["verdict"].dropna()) == {"cannot be judged"}
    whole = write(tmp_path, collection(*BUILDINGS), "whole.geojson")
    assert not files.run_file(book, Changes(files={"receptors": [whole]})).notes.blockers


def test_the_example_is_in_plain_metres(tmp_path):
    files.new("gas", tmp_path / "gas.xlsx", Changes())
    with pytest.raises(InputError, match="no place on the earth"):
        features_of(tmp_path / "gas.xlsx")


def test_a_route_through_a_real_town_finds_its_schools(agency_data, tmp_path):
    town = agency_data / "gis" / "osm_buildings.geojson"
    line = feature("LineString", [[11.9298, 48.4615], [11.933, 48.47], [11.934, 48.4765]])
    book = study(tmp_path, write(tmp_path, collection(line), "route.geojson"), town).path
    sites = features_of(book).query("layer == 'receptor'")
    assert len(sites) == 6980
    assert not sites.query("type == 'garage'")["average_people"].any()
    schools = sites.query("type == 'school'")
    drawn = read_with_gdal(town).query("building == 'school'")["shape"].to_numpy()
    apart = pd.DataFrame(shapely.distance(drawn[:, None], schools["shape"].to_numpy()))
    assert np.count_nonzero(apart.min(axis=1) < 1e-4) == 14
    assert (schools["verdict"] == "not met").any()
