import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

from gis_aids import box, collection, feature
from reading_aids import read, write
from spillrisk import InputError, notes
from spillrisk.tables.columns import Field, InputTable
from spillrisk.tables.typed import read_frame
from spillrisk_plugins.geometry.profile import AREA_FIELDS, LINE_FIELDS, chainages, stretches_inside

PROFILE = InputTable(
    "profile",
    "Profile",
    "",
    (Field("chainage_m", "number"), Field("elevation_m", "number", required=True), *LINE_FIELDS),
)
AREAS = InputTable("areas", "Areas", "", AREA_FIELDS)
HUNDREDTH_M = Geod(ellps="WGS84").inv(10, 50, 10.01, 50)[2]
LINES = [
    [[10.02, 50, 30], [10.03, 50, 40]],
    [[10, 50, 10], [10.01, 50, 20], [10.02, 50, 30]],
    [[10.03, 50, 40], [10.04, 50, 50]],
]


def table(folder, kind, *features):
    return read(write(folder, collection(*features), "a.geojson"), table=kind)[0]


def test_heights_get_their_distance_along_the_joined_line(tmp_path):
    line = table(tmp_path, PROFILE, feature("MultiLineString", LINES))
    profile = pd.Series(chainages(line), line["elevation_m"]).dropna().sort_values()
    assert profile.index.tolist() == [10, 20, 30, 40, 50]
    assert profile.to_numpy() == pytest.approx(np.arange(5) * HUNDREDTH_M)


def test_a_line_with_no_heights_is_no_profile(tmp_path):
    with pytest.raises(InputError, match="its lines have no heights"):
        table(tmp_path, PROFILE, feature("LineString", [[10, 50], [10.1, 50]], elevation=3))


def test_an_area_takes_its_name_from_a_likely_property(tmp_path):
    assert set(table(tmp_path, AREAS, feature("Polygon", box(10, 50, 1, 1), GNIS_NAME="Lake"))["name"]) == {
        "Lake"
    }


def test_a_branch_is_refused(tmp_path):
    line = table(tmp_path, PROFILE, feature("MultiLineString", [*LINES, [[10.01, 50, 0], [10.01, 50.01, 0]]]))
    with pytest.raises(InputError, match="do not join into one"):
        chainages(line)


def test_polygons_give_named_stretches(tmp_path):
    line = table(tmp_path, PROFILE, feature("MultiLineString", LINES))
    areas = table(
        tmp_path,
        AREAS,
        feature("Polygon", box(10.015, 50, 0.02, 0.01) + box(10.015, 50, 0.002, 0.002), name="Aquifer"),
        feature("MultiPolygon", [box(10.04, 50, 0.01, 0.01), box(11, 50, 0.01, 0.01)]),
        feature("Polygon", box(12, 50, 0.01, 0.01), name="Lake"),
    )
    with notes.collect() as made:
        found = stretches_inside(line, areas)
    assert found["name"].tolist() == ["Aquifer", "Aquifer", "Area 2"]
    expected = np.array([[0.5, 1.4], [1.6, 2.5], [3.5, 4]]) * HUNDREDTH_M
    assert found[["from_m", "to_m"]].to_numpy() == pytest.approx(expected, abs=0.01)
    assert "Lake" in made.warnings[0]


def test_a_surveyed_chainage_is_kept():
    line = pd.DataFrame({"x_m": [1000, 0], "y_m": 0, "chainage_m": [6100, 5000]})
    corners = pd.DataFrame({"name": "River", "x_m": [200, 400, 400, 200], "y_m": [-9, -9, 9, 9]})
    found = stretches_inside(
        read_frame(line.assign(elevation_m=1), PROFILE.fields, "profile"),
        read_frame(corners, AREA_FIELDS, "areas"),
    )
    assert found[["from_m", "to_m"]].to_numpy()[0] == pytest.approx([5220, 5440])
