"""A study's map as figures: the whole, and a close-up where the whole is too large to read."""

import math
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from spillrisk.arrays import Array
from spillrisk.errors import listing
from spillrisk.report.document import TEXT_WIDTH_CM, Figure
from spillrisk.report.figures.charts import label, legend_cm
from spillrisk.study.maps import Map, MapLayer
from spillrisk.study.outline import Outline
from spillrisk.study.wording import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Drawing

_LEAST_CM, _MOST_CM = 6.0, 11.0
_MARGIN = 0.12
_CLOSE_UP_TIMES = 3
"""A close-up is worth its room if it is at least this many times as large."""
_LINES_ONLY_TIMES = 25
_POINTS_PER_PIXEL = 0.6
_MOST_VECTOR_POINTS = 2000
_INK = "#222222"


@dataclass(frozen=True)
class _Layer:
    source: MapLayer
    points: Array
    shapes: "np.ndarray[Any, Any]"
    """Its lines and polygons."""

    @classmethod
    def of(cls, layer: MapLayer) -> "_Layer":
        shapes = np.asarray(layer.shapes, dtype=object)
        is_point = shapely.get_dimensions(shapes) == 0
        return cls(layer, shapely.get_coordinates(shapes[is_point]), shapes[~is_point])

    def lines_only(self) -> "_Layer":
        return _Layer(self.source, self.points[:0], self.shapes[shapely.get_dimensions(self.shapes) == 1])


@dataclass(frozen=True)
class _View:
    low: Array
    high: Array

    @classmethod
    def around(cls, points: Array, margin: float = _MARGIN) -> "_View":
        """Hold the points, in a frame as wide as the text."""
        low, high = points.min(axis=0), points.max(axis=0)
        across, up = np.maximum(high - low, 1) + 2 * margin * max(*(high - low), 100) * np.array([0.7, 1])
        across = max(across, up * TEXT_WIDTH_CM / _MOST_CM)
        half = np.array([across, max(up, across * _LEAST_CM / TEXT_WIDTH_CM)]) / 2
        return cls((low + high) / 2 - half, (low + high) / 2 + half)

    @property
    def across(self) -> float:
        return float(self.high[0] - self.low[0])

    @property
    def height_cm(self) -> float:
        return TEXT_WIDTH_CM * float(self.high[1] - self.low[1]) / self.across

    def holds(self, points: Array) -> "np.ndarray[Any, Any]":
        return np.asarray(((points >= self.low) & (points <= self.high)).all(axis=1))

    def crop(self, layer: _Layer) -> _Layer:
        edge = self.across / 50  # The cut edges of a polygon stay out of sight.
        shapes = shapely.clip_by_rect(layer.shapes, *(self.low - edge), *(self.high + edge))
        shapes = shapely.simplify(
            shapes[~shapely.is_empty(shapes)], self.across / 5000, preserve_topology=False
        )
        return _Layer(layer.source, layer.points[self.holds(layer.points)], shapes)


def map_figures(whole: Map, outline: Outline, is_blocked: bool) -> list[Figure]:
    """Under a blocker the map shows only where things are: no areas of risk, and every stray point."""
    layers, close_up = [_Layer.of(layer) for layer in whole.layers], outline.close_up
    if is_blocked:
        layers = [each for each in layers if not (shapely.get_dimensions(each.shapes) == 2).any()]
        layers = [each for each in layers if each.source.name != close_up]
    corners = np.vstack([np.empty((0, 2)), *(shapely.get_coordinates(each.shapes) for each in layers)])
    points = np.vstack([np.empty((0, 2)), *(each.points for each in layers)])
    if len(corners) and not is_blocked:  # A stray far away would shrink the rest to a dot.
        points = points[_View.around(corners, 2 * _MARGIN).holds(points)]
    if not len(corners) + len(points):
        return []
    view = _View.around(np.vstack([corners, points]))
    caption = "Map of the inputs. The study cannot be judged" if is_blocked else outline.map_caption
    if outside := sum(int((~view.holds(each.points)).sum()) for each in layers):
        caption += f". Beyond its edges: {counted(outside, 'more point')}"
    focus = next((each for each in layers if each.source.name == close_up and len(each.shapes)), None)
    near = _View.around(shapely.get_coordinates(focus.shapes), 0.3) if focus else view
    if focus is None or near.across * _CLOSE_UP_TIMES > view.across:
        return [_figure(caption, whole, layers, view)]
    overview = layers
    if (
        near.across * _LINES_ONLY_TIMES < view.across
    ):  # Whichever layer came last would colour the whole route.
        overview = [each.lines_only() for each in layers]
        caption = "The whole map. At this scale only its lines are drawn"
    return [
        _figure(f"{caption}. The box marks the close-up", whole, overview, view, near),
        _figure(f"Close-up: {focus.source.title.lower()}", whole, layers, near),
    ]


def _figure(caption: str, whole: Map, layers: list[_Layer], view: _View, box: _View | None = None) -> Figure:
    shown = [each for each in map(view.crop, layers) if len(each.points) + len(each.shapes)]
    names = list(dict.fromkeys(label(each.source.title) for each in shown))
    if whole.to_degrees is None:
        caption, north = f"{caption}. The plan is in plain metres, so north is taken as its y axis", 0.0
    else:
        middle = (view.low + view.high) / 2
        (longitude, latitude), above = whole.to_degrees(np.array([middle, middle + np.array([0, 10])]))
        east = ((above[0] - longitude + 180) % 360 - 180) * math.cos(math.radians(latitude))
        north = -math.atan2(east, above[1] - latitude)
        north_or_south, east_or_west = "N" if latitude >= 0 else "S", "E" if longitude >= 0 else "W"
        caption += f". Centre: {abs(latitude):.4f}° {north_or_south}, {abs(longitude):.4f}° {east_or_west}"
    description = f"A map to scale, with a scale bar and a north arrow. It shows {listing(names)}."
    return Figure(
        caption, description, view.height_cm + legend_cm(names) + 0.5, partial(_draw, shown, view, box, north)
    )


def _draw(layers: list[_Layer], view: _View, box: _View | None, north: float, drawing: "Drawing") -> None:
    from matplotlib.patches import Rectangle

    from spillrisk.report.figures.plots import add_legend

    axes = drawing.add_subplot(xticks=[], yticks=[], aspect="equal")
    axes.spines[:].set_visible(True)
    legend = {label(each.source.title): _draw_layer(axes, each, box is not None) for each in layers}
    if box:
        edge = max(box.across, view.across / 50) / box.across * (box.high - box.low)
        x, y = (box.low + box.high - edge) / 2
        axes.add_patch(Rectangle((x, y), *edge, fill=False, edgecolor=_INK, linewidth=1, zorder=4))
    axes.set(xlim=(view.low[0], view.high[0]), ylim=(view.low[1], view.high[1]))
    _scale_bar(axes, view)
    _north_arrow(axes, north)
    add_legend(drawing, dict(reversed(legend.items())))


def _draw_layer(axes: "Axes", layer: _Layer, is_overview: bool) -> object:
    """Return what stands for the layer in the legend."""
    from matplotlib.colors import to_rgba
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    style, drawn = layer.source.style, list[object]()
    width = style.width * _POINTS_PER_PIXEL * (0.6 if is_overview else 1)
    look: dict[str, Any] = {"gid": layer.source.title, "zorder": 2}
    parts = shapely.get_parts(shapely.get_parts(layer.shapes))
    sides = shapely.get_dimensions(parts)
    if len(rings := shapely.get_rings(shapely.orient_polygons(parts[sides == 2]))):
        path = Path.make_compound_path(*(Path(shapely.get_coordinates(each), closed=True) for each in rings))
        patch = PathPatch(path, fc=to_rgba(style.colour, style.fill), ec=style.colour, lw=width, **look)
        drawn.append(axes.add_artist(patch))
    if len(lines := parts[sides == 1]):
        xy, line = shapely.get_coordinates(lines, return_index=True)
        x, y = np.insert(xy, np.flatnonzero(np.diff(line)) + 1, np.nan, axis=0).T
        drawn += axes.plot(x, y, color=style.colour, linewidth=width, solid_capstyle="butt", **look)
    if len(layer.points):
        is_dense = len(layer.points) > _MOST_VECTOR_POINTS
        # On an overview, a crowd of points would hide the lines.
        look |= {"rasterized": is_dense, "zorder": 1.5 if is_overview and is_dense else 2}
        size = width * (0.7 if is_dense else 1)
        drawn += axes.plot(*layer.points.T, "o", color=style.colour, ms=size, markeredgewidth=0, **look)
    return drawn[0] if drawn else axes.plot([], [], color=style.colour)[0]


def _scale_bar(axes: "Axes", view: _View) -> None:
    from matplotlib.patches import Rectangle

    power = 10.0 ** math.floor(math.log10(view.across / 4))
    metres = max(times * power for times in (1, 2, 5) if times * power <= view.across / 4)
    (x, y), thick = view.low + view.across * np.array([0.03, 0.018]), view.across / 170
    backing = (x - 3 * thick, y - thick), metres + 10 * thick, 6.2 * thick
    axes.add_artist(Rectangle(*backing, fc="white", ec="none", alpha=0.85, zorder=5))
    for start, colour in ((x, _INK), (x + metres / 2, "white")):
        half = Rectangle((start, y), metres / 2, thick, fc=colour, ec=_INK, lw=0.6, zorder=5, gid="scale")
        axes.add_artist(half)
    for place, text in (
        (x, "0"),
        (x + metres, f"{metres / 1000:,g} km" if metres >= 1000 else f"{metres:g} m"),
    ):
        axes.text(place, y + 1.5 * thick, text, ha="center", va="bottom", zorder=5)


def _north_arrow(axes: "Axes", north: float) -> None:
    """`north` is in radians, clockwise from up."""
    from matplotlib.transforms import Affine2D, ScaledTranslation

    in_inches = Affine2D().rotate(-north).translate(-0.3, -0.42) + axes.figure.dpi_scale_trans
    place = in_inches + ScaledTranslation(1, 1, axes.transAxes)  # type: ignore[arg-type]
    look: dict[str, Any] = {"transform": place, "zorder": 5, "clip_on": False, "in_layout": False}
    axes.fill([-0.12, 0.12, 0.12, -0.12], [-0.2, -0.2, 0.33, 0.33], color="white", alpha=0.85, lw=0, **look)
    axes.fill([0, 0.065, 0, -0.065], [0.15, -0.15, -0.08, -0.15], color=_INK, lw=0, gid="north", **look)
    axes.text(0, 0.24, "N", ha="center", va="center", fontsize=9, fontweight="bold", **look)
