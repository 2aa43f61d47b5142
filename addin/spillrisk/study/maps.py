"""How a study describes its map: the export and the report both draw from this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from spillrisk.arrays import Array

if TYPE_CHECKING:
    from shapely import Geometry


@dataclass(frozen=True)
class MapStyle:
    colour: str
    """As "#rrggbb"."""
    width: float = 2.0
    """Of a line, or the size of a point, in pixels."""
    fill: float = 0.0
    """The opacity of a polygon's inside, from 0 to 1."""


@dataclass(frozen=True)
class MapLayer:
    """Shapes that are drawn alike. Layers that share a name are one layer of a GIS file."""

    name: str
    """What each feature carries as `layer`, such as "route"."""
    title: str
    """For the legend."""
    shapes: Sequence["Geometry"]
    """shapely geometries, in metres on the study's plan."""
    attributes: pd.DataFrame
    """A row for each shape. The column `name`, if there is one, labels it."""
    style: MapStyle


@dataclass(frozen=True)
class Map:
    layers: Sequence[MapLayer]
    """In the order of drawing: the last lies on top."""
    to_degrees: Callable[[Array], Array] | None = None
    """Rows of x and y to rows of longitude and latitude on WGS 84. A plan in plain metres has none."""
