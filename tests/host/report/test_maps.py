"""A map's scale, north and extent. PROJ gives the expected direction."""

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Proj

from spillrisk.plugin import Map, MapLayer, MapStyle, Outline
from spillrisk.report.figures.images import drawn
from spillrisk.report.figures.maps import map_figures

OUTLINE = Outline((), close_up="worst")


def layer(name, *shapes):
    return MapLayer(
        name, name.capitalize(), shapes, pd.DataFrame(index=range(len(shapes))), MapStyle("#102030")
    )


def layers(length, east=0):
    route = shapely.LineString([(east, 0), (east + length, 0)])
    return [
        layer("contour", route.buffer(100)),
        layer("worst", shapely.LineString([(east, 0), (east + 1000, 0)])),
        layer("route", route),
        layer("houses", shapely.Point(east + 500, 50), shapely.Point(east + 500, 5e6)),
    ]


def legend_of(figure):
    with drawn(figure) as drawing:
        return {each.get_text() for each in drawing.legends[0].get_texts()}


def test_the_scale_bar_is_true_and_a_metre_is_as_long_across_as_up():
    (figure,) = map_figures(Map(layers(2000)), OUTLINE, False)
    with drawn(figure) as drawing:
        axes = drawing.axes[0]
        assert sum(each.get_width() for each in axes.patches if each.get_gid() == "scale") == 500
        assert "500 m" in [each.get_text() for each in axes.texts]
        axes.apply_aspect()  # As saving does.
        across, up = np.diff(axes.transData.transform([[0, 0], [1, 1]]), axis=0)[0]
    assert across == pytest.approx(up)
    assert "Beyond its edges: 1 more point" in figure.caption
    assert "north is taken as its y axis" in figure.caption


def test_the_arrow_points_to_true_north_far_from_the_plans_centre():
    plan = Proj(proj="stere", lon_0=10, lat_0=65, ellps="WGS84")
    whole = Map(layers(2000, 600_000), lambda points: np.column_stack(plan(*points.T, inverse=True)))
    with drawn(map_figures(whole, OUTLINE, False)[0]) as drawing:
        (arrow,) = [each for each in drawing.axes[0].patches if each.get_gid() == "north"]
        tip, _, tail = arrow.get_transform().transform(arrow.get_xy()[:3])
    convergence = plan.get_factors(*plan(601_000, 0, inverse=True)).meridian_convergence
    assert convergence > 10
    assert np.degrees(np.arctan2(*(tip - tail))) == pytest.approx(-convergence, abs=0.05)


def test_a_long_route_gets_an_overview_of_its_lines_and_a_close_up_of_everything():
    overview, close_up = map_figures(Map(layers(500_000)), OUTLINE, False)
    assert legend_of(overview) == {"Worst", "Route"}
    assert legend_of(close_up) == {"Contour", "Worst", "Route", "Houses"}


def test_under_a_blocker_it_shows_the_stray_points_and_no_risk():
    (figure,) = map_figures(Map(layers(2000)), OUTLINE, True)
    assert legend_of(figure) == {"Route", "Houses"}
    assert figure.caption.startswith("Map of the inputs. The study cannot be judged")
    assert "Beyond" not in figure.caption
