"""A toy study's map is exported, and GDAL reads it back. PROJ gives the expected places."""

import json
import os
import stat
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import shapely
from click.testing import CliRunner
from lxml import etree
from pyproj import Proj

import toy_study
from editing import edited
from gis_aids import read_with_gdal
from spillrisk import InputError, hookimpl, notes
from spillrisk.actions import files
from spillrisk.cli.main import spillrisk as command
from spillrisk.registry import Registry
from spillrisk.report.export import ENDINGS, export_map
from spillrisk.study.maps import Map, MapLayer, MapStyle
from spillrisk.workbook.changes import Changes

NAMES = ["=1+1", '<img src="a"> & ]]> </name>', "Süd 学校 'q' \\", "007"]
LINE = shapely.LineString([(-3000, 0), (0, 0), (2000, 500)])
RING = shapely.box(-400, -300, 400, 300) - shapely.box(-100, -100, 100, 100)
POINTS = shapely.points([10, 20, 30, 40], 50)
STYLE = MapStyle("#102030", 3, 0.2)


def plan(longitude):
    return Proj(proj="aeqd", lon_0=longitude, lat_0=60, ellps="WGS84")


def map_layers(inputs, _results):
    """The setting `length` is the longitude of the plan's centre; 0 means plain metres."""
    sites = pd.DataFrame({"name": NAMES, "risk": [1.5e-7, np.nan, 0, np.inf], "verdict": "met"})
    layers = [
        MapLayer("contour", "Outer", [LINE.buffer(500)], pd.DataFrame({"level": [1e-7]}), STYLE),
        MapLayer("contour", "Inner", [RING], pd.DataFrame({"level": [1e-6]}), STYLE),
        MapLayer("route", "Route", [LINE], pd.DataFrame({"part": [1]}), STYLE),
        MapLayer("receptor", "Receptors that are safe", list(POINTS), sites, STYLE),
        MapLayer("nothing", "Nothing", [], pd.DataFrame(), STYLE),
    ]
    if not inputs["length"]:
        return Map(layers)
    return Map(layers, lambda points: np.column_stack(plan(inputs["length"])(*points.T, inverse=True)))


def compute(inputs):
    if inputs["factor"] == 13:
        notes.block("unlucky", "The factor is unlucky.", "Change it.")
    return toy_study.compute(inputs)


@pytest.fixture
def book(plugins, tmp_path):
    study = replace(toy_study.STUDY, compute=compute, map_layers=map_layers)
    plugins.register(SimpleNamespace(spillrisk_studies=hookimpl(lambda: [study])), "toy")

    def make(accepted=None, **settings):
        files.new("toy", tmp_path / "toy.xlsx", Changes(settings, accepted=accepted or {}))
        return tmp_path / "toy.xlsx"

    return make


def exported(book, ending):
    with notes.collect() as made:
        export_map(book, book.with_suffix(ending))
    return read_with_gdal(book.with_suffix(ending)), made


@pytest.mark.parametrize("longitude", [5, 179.999])
@pytest.mark.parametrize("ending", ENDINGS)
def test_shapes_come_back_valid_and_in_their_places(book, ending, longitude):
    features = exported(book(length=longitude), ending)[0]
    assert features["layer"].tolist() == ["contour", "contour", "route", *["receptor"] * 4]
    assert features["level"].dropna().tolist() == [1e-7, 1e-6]
    assert shapely.is_valid(features["shape"]).all()
    assert np.abs(shapely.bounds(features["shape"])).max() <= 180
    assert shapely.area(features["shape"]).max() < 0.01, "nothing is drawn round the globe"
    back = shapely.transform(features["shape"], plan(longitude), interleaved=False)
    assert shapely.area(back[:2]) == pytest.approx([LINE.buffer(500).area, RING.area], rel=1e-4)
    assert back[2].length == pytest.approx(LINE.length, abs=0.05)
    assert shapely.distance(back[3:], POINTS).max() < 0.02


@pytest.mark.parametrize("ending", ENDINGS)
def test_names_stay_text_and_a_blank_is_not_zero(book, ending):
    sites = exported(book(), ending)[0].query("layer == 'receptor'")
    assert sites["name"].tolist() == NAMES
    assert sites["risk"][:3].tolist() == pytest.approx([1.5e-7, np.nan, 0], nan_ok=True, abs=0)


def test_geojson_is_strict_json_with_outer_rings_anticlockwise(book):
    export_map(path := book(), path.with_suffix(".geojson"))
    document = json.loads(path.with_suffix(".geojson").read_bytes(), parse_constant=pytest.fail)
    ring = shapely.geometry.shape(document["features"][1]["geometry"])
    assert ring.exterior.is_ccw
    assert not ring.interiors[0].is_ccw
    assert document["description"].startswith("The total is 23.")


def test_kml_is_styled_and_a_name_is_no_html_in_its_balloon(book):
    export_map(path := book(), path.with_suffix(".kml"))
    root = etree.parse(path.with_suffix(".kml"))
    styles = {f"#{style.get('id')}": style for style in root.iter("{*}Style")}
    marks = list(root.iter("{*}Placemark"))
    for style in (styles[mark.findtext("{*}styleUrl")] for mark in marks):
        assert style.findtext("{*}LineStyle/{*}color") == "ff302010"
        assert style.findtext("{*}PolyStyle/{*}color") == "33302010"
        assert "$[name]" not in style.findtext("{*}BalloonStyle/{*}text")
    balloon = etree.HTML(f"<div>{marks[4].findtext('{*}description')}</div>").find(".//div")
    assert len(balloon) == 0
    assert balloon.text.startswith(NAMES[1])


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_blocked_study_says_so_and_gives_no_verdict(book, ending):
    features, made = exported(path := book(factor=13), ending)
    assert features["blocker"].str.startswith("This cannot be judged").all()
    assert set(features["verdict"].dropna()) == {"cannot be judged"}
    assert [finding.name for finding in made.blockers] == ["unlucky"]
    content = path.with_suffix(ending).read_bytes()
    assert b"The factor is unlucky" in content
    assert b"that are safe" not in content


def test_an_accepted_blocker_goes_with_the_map(book):
    features = exported(path := book({"unlucky": "We checked"}, factor=13), ".geojson")[0]
    assert set(features["verdict"].dropna()) == {"met"}
    assert b"We checked" in path.with_suffix(".geojson").read_bytes()


def refused(path, message, output="map.kml"):
    with pytest.raises(InputError, match=message):
        export_map(path, path.with_name(output))
    assert [each.name for each in path.parent.iterdir()] == [path.name]


def test_a_stale_workbook_is_refused(book):
    with edited(path := book()) as changed:
        changed["Scenario"]["B4"] = 3
    refused(path, "toy.xlsx.*inputs have changed")


def test_the_results_of_another_version_are_refused(book, monkeypatch):
    path = book()
    monkeypatch.setattr(Registry, "versions", {"toy": "spillrisk 99"})
    refused(path, "another version")


def test_plain_metres_have_no_place_on_the_earth(book):
    refused(book(length=0), "no place on the earth")


def test_a_study_with_no_map_and_an_unknown_format_are_refused(toy):
    refused(toy, "the toy study has no map")
    refused(toy, r"must end in one of \.geojson", "map.shp")


def test_the_command_keeps_a_file_that_exists(book):
    path = book()
    (output := path.with_name("map.GPKG")).write_text("mine")
    words = ["export", str(path), "-o", str(output)]
    assert "--overwrite" in CliRunner().invoke(command, words).stderr
    assert output.read_text() == "mine"
    assert CliRunner().invoke(command, [*words, "--overwrite"]).stdout == f"Saved {output}\n"
    assert len(read_with_gdal(output)) == 7


@pytest.mark.skipif(os.name != "posix", reason="modes are POSIX's")
def test_the_map_of_a_private_workbook_is_private(book):
    (path := book()).chmod(0o600)
    export_map(path, path.with_suffix(".kml"))
    assert stat.S_IMODE(path.with_suffix(".kml").stat().st_mode) == 0o600
