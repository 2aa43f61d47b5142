"""What a table keeps of a shape: its centre, the outline of a large one, or its vertices in order."""

import math
from itertools import pairwise

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from spillrisk.arrays import Array
from spillrisk.errors import InputError
from spillrisk.tables.formats.gis.layers import POLYGONS, Positions, Shapes

_JOIN_DEGREES = 1e-5  # About a metre.
_LARGE_M = 25.0
_MOST_CHARACTERS = 8000
_WGS_84_RADIUS_M, _WGS_84_ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669438

Point = tuple[float, float]
Part = tuple[int, list[int]]
"""A feature's number, and the positions of the vertices of one of its lines."""


def centres(shapes: Shapes, in_degrees: bool) -> tuple[Shapes, Array]:
    """Return the shapes, whole where the antimeridian cut them, and each centre's x, y and height."""
    bounds = shapely.bounds(shapes)
    if in_degrees and (cut := bounds[:, 2] - bounds[:, 0] > 180).any():
        shapes[cut] = shapely.transform(shapes[cut], lambda corners: corners + (corners < 0) * [360, 0])
        bounds = shapely.bounds(shapes)
    middles = np.column_stack([bounds[:, :2], shapely.get_z(shapes)])
    polygons = np.flatnonzero(shapely.get_dimensions(shapes) == POLYGONS)
    found = shapely.get_coordinates(shapely.centroid(shapes[polygons]))
    # The areas of an outline that crosses itself cancel, and can put its centroid anywhere.
    low, high = bounds[polygons, :2], bounds[polygons, 2:]
    inside = ((found >= low) & (found <= high)).all(axis=1, keepdims=True)
    middles[polygons, :2] = np.where(inside, found, (low + high) / 2)
    return shapes, middles


def repaired(shapes: Shapes) -> Shapes:
    """Return valid shapes. Checking is much quicker than repairing, and comes first."""
    shapes, faulty = shapes.copy(), ~shapely.is_valid(shapes)
    shapes[faulty] = shapely.make_valid(shapes[faulty], method="structure", keep_collapsed=False)
    return shapes


def outline_texts(shapes: Shapes, middles: Array, in_degrees: bool) -> NDArray[np.object_]:
    """Return WKT, in metres east and north of the centre, for the shapes over 25 m across; else ""."""
    scales = _metres_in_a_degree(middles[:, 1]) if in_degrees else np.ones((len(shapes), 2))
    bounds = shapely.bounds(shapes)
    large = np.flatnonzero(((bounds[:, 2:] - bounds[:, :2]) * scales).max(axis=1) > _LARGE_M)
    corners, of = shapely.get_coordinates(shapes[large], return_index=True)
    outlines = shapely.set_coordinates(shapes[large], (corners - middles[large[of], :2]) * scales[large[of]])
    outlines = repaired(outlines)
    texts, tolerance = np.full(len(shapes), "", dtype=object), 0.5
    has_area = shapely.area(outlines) > 25
    large, outlines = large[has_area], outlines[has_area]
    while len(large):
        simple = shapely.simplify(outlines, tolerance)
        texts[large] = shapely.to_wkt(simple, rounding_precision=1, output_dimension=2)
        long = pd.Series(texts[large]).str.len().to_numpy() > _MOST_CHARACTERS
        large, tolerance = large[long], tolerance * 2
        outlines = outlines[long] if tolerance < 10 else shapely.convex_hull(outlines[long])
    return texts


def _metres_in_a_degree(latitude: Array) -> Array:
    """Return those of longitude and of latitude, from the ellipsoid's two radii of curvature."""
    w = 1 - _WGS_84_ECCENTRICITY_SQUARED * np.sin(np.radians(latitude)) ** 2
    radii = [np.cos(np.radians(latitude)) / np.sqrt(w), (1 - _WGS_84_ECCENTRICITY_SQUARED) / w**1.5]
    return np.asarray(np.radians(np.column_stack(radii)) * _WGS_84_RADIUS_M)


def in_order(vertices: Array, line_of: Positions, feature_of: Positions, name: str) -> list[int]:
    """Run the lines end to end, for a table that holds one line. Return the positions of the vertices.

    A shared vertex goes with the line that leaves it.
    """

    def meets(vertex: int, others: list[int]) -> bool:
        point: Point = tuple(vertices[vertex, :2])
        return any(math.dist(point, vertices[other, :2]) <= _JOIN_DEGREES for other in others)

    runs = np.split(np.arange(len(vertices)), np.flatnonzero(np.diff(line_of)) + 1)
    lines: list[Part] = [
        (int(feature) + 1, run.tolist()) for feature, run in zip(feature_of, runs, strict=True)
    ]
    if len(lines) > 1 and not meets(lines[0][1][-1], [lines[1][1][0], lines[1][1][-1]]):
        lines[0][1].reverse()
    for (_, before), (number, line) in pairwise(lines):
        joint = before.pop()
        if not meets(joint, [line[0], line[-1]]):
            raise InputError(
                f"{name}: a line of feature {number} does not start where the one before it ends. "
                "Merge the parts into one line, or give each a file of its own."
            )
        if not meets(joint, line[:1]):
            line.reverse()
    return [vertex for _, line in lines for vertex in line]
