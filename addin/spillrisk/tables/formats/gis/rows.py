"""Features as a table. The table's fields say what it wants.

| A table with | takes | as a row for each |
|---|---|---|
| `part` | lines | vertex |
| `ring` | polygons | vertex |
| `outline` | points and polygons | place, with the shape of a large polygon |
| none of them | whichever the file has | vertex of one line, or place |
"""

import json
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from spillrisk.arrays import Array
from spillrisk.errors import InputError, check_limit
from spillrisk.tables.columns import InputTable
from spillrisk.tables.formats.gis.buildings import as_buildings, without_second_drawings
from spillrisk.tables.formats.gis.crs import transform_of
from spillrisk.tables.formats.gis.layers import KINDS, LINES, POINTS, POLYGONS, Layer, Positions, Shapes
from spillrisk.tables.formats.gis.selection import Features, Mask, choose, conditions_for
from spillrisk.tables.formats.gis.shapes import centres, in_order, outline_texts
from spillrisk.tables.formats.grids import MOST_ROWS, Grid, Row, Run
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.raw import header_key

_PLACE_WORDS = {"longitude", "lon", "long", "lng", "latitude", "lat"}
_NOT_OF_BUILDINGS = {"x", "y", "easting", "northing", "chainage", "offset", "building use"}
"""Numbers with no unit that only repeat the place, and a tag that is read as the amenity."""
_ROWS_AT_ONCE = 50_000

Cells = NDArray[np.object_]


@dataclass
class _Rows:
    feature: Positions
    places: Array
    """Rows of x, y and height."""
    columns: dict[str, Cells] = field(default_factory=dict)


def feature_grid(layers: Sequence[Layer], name: str, options: ReadOptions, table: InputTable | None) -> Grid:
    fields = _field_names(table) if table else set()
    features = Features.of([as_buildings(each, name) for each in layers] if "outline" in fields else layers)
    dimensions = _dimensions(features, options, table, name)
    chosen = choose(features, dimensions, options.where, table.name if table else "", name)
    if "outline" in fields:
        chosen = without_second_drawings(features, chosen, name)
    members = _members(features, chosen, dimensions)
    of = features.feature_of[members]
    shapes, in_degrees = _on_the_earth(features, members, options.crs, name)
    if dimensions == [LINES]:
        rows = _line_rows(shapes, of, table, name)
    elif dimensions == [POLYGONS]:
        rows = _ring_rows(shapes, of)
    else:
        rows = _place_rows(shapes, of, in_degrees, "outline" in fields)
    check_limit(f"{name}: points", len(rows.feature), MOST_ROWS, "Simplify it, or choose with --where.")
    needs_heights = table and any(each.name == "elevation_m" and each.required for each in table.fields)
    if needs_heights and dimensions == [LINES] and not np.nan_to_num(rows.places[:, 2]).any():
        raise InputError(f"{name}: its lines have no heights. Export them with Z values, or give a survey.")
    names = features.property_names(chosen)
    if "outline" in fields and not options.unit:
        asked = set(map(header_key, options.columns.values()))
        names = [each for each in names if header_key(each) not in _NOT_OF_BUILDINGS - asked]
    return _grid(features, names, rows, in_degrees, table, name, whole_shapes=POINTS not in dimensions)


def _dimensions(features: Features, options: ReadOptions, table: InputTable | None, name: str) -> list[int]:
    fields = _field_names(table) if table else set()
    present = set(features.dimensions.tolist())
    if not present:
        raise InputError(f"{name} has no feature with a position. Export it again.")
    if table and "part" in fields:
        asked = [
            value.lower().removesuffix("s")
            for conditions in conditions_for(options.where, table.name)
            for value in conditions.get("geometry", ())
        ]
        surveyed = any(header_key(each).startswith("chainage") for each in features.property_names())
        if POINTS in present and ("point" in asked or (surveyed and LINES not in present)):
            return [POINTS]
        if LINES not in present and POINTS in present:
            raise InputError(
                f"{name} holds points, but no line for {table.name}. Give the pipeline's own file. If "
                f"the points run in order along it, give --where {table.name}/geometry=point."
            )
        wanted = [LINES]
    elif "ring" in fields:
        wanted = [POLYGONS]
    elif "outline" in fields or LINES not in present:
        wanted = [POINTS, POLYGONS]
    elif table and present != {LINES}:
        raise InputError(f"{name} holds both lines and points or polygons. Export each to a file of its own.")
    else:
        wanted = [LINES]
    if table and not present & set(wanted):
        has, needs = (" and ".join(f"{KINDS[each]}s" for each in sorted(some)) for some in (present, wanted))
        raise InputError(f"{name} holds only {has}, but {table.name} takes {needs}. Give another file.")
    return wanted


def _members(features: Features, chosen: Mask, dimensions: list[int]) -> Positions:
    """A point that comes in one feature with a polygon is only the place of its label."""
    wanted = chosen[features.feature_of] & np.isin(features.dimensions, dimensions)
    if POLYGONS in dimensions:
        wanted &= (features.dimensions == POLYGONS) | ~features.holding([POLYGONS])[features.feature_of]
    return np.flatnonzero(wanted)


def _on_the_earth(features: Features, members: Positions, crs: str | None, name: str) -> tuple[Shapes, bool]:
    """Return the shapes in longitude and latitude and True, or else in plain metres and False."""
    shapes, of = features.members[members], features.feature_of[members]
    in_degrees = set()
    for at in np.unique(features.layer_of[of]):
        rows = np.flatnonzero(features.layer_of[of] == at)
        corners, index = shapely.get_coordinates(shapes[rows], include_z=True, return_index=True)
        transform = transform_of(features.layers[at], np.nan_to_num(corners), crs, name)
        in_degrees.add(transform is not None)
        moved = transform(corners) if transform else corners
        sound = (np.abs(moved[:, :2]) <= ([360, 90] if transform else 1e9)).all(axis=1)
        if not sound.all():
            x, y = corners[sound.argmin(), :2]
            raise InputError(
                f"{name}: feature {of[rows[index[sound.argmin()]]] + 1}: ({x:g}, {y:g}) is not a longitude "
                "followed by a latitude, nor a place in a coordinate system that the file names. Give its "
                "system with --crs, or export it in WGS 84."
            )
        if moved is not corners:
            shapes[rows] = shapely.set_coordinates(shapes[rows], moved)
    if len(in_degrees) > 1:
        raise InputError(f"{name}: only some of its layers are in plain metres. Choose with --where layer=.")
    return shapes, True in in_degrees


def _line_rows(lines: Shapes, of: Positions, table: InputTable | None, name: str) -> _Rows:
    places, line = shapely.get_coordinates(lines, include_z=True, return_index=True)
    if not table or all(each.name != "part" for each in table.fields):
        try:
            order = in_order(places, line, of, name)
            return _Rows(of[line[order]], places[order])
        except InputError:
            if table:
                raise
    # The mark keeps the lines of two files apart in one table.
    mark = f"{zlib.crc32(places.tobytes()):08x}"[:5]
    labels = np.array([f"line {number} ({mark})" for number in range(1, len(lines) + 1)], dtype=object)
    return _Rows(of[line], places, {"part": labels[line]})


def _ring_rows(polygons: Shapes, of: Positions) -> _Rows:
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    places, ring = shapely.get_coordinates(rings, include_z=True, return_index=True)
    mark = f"{zlib.crc32(places.tobytes()):08x}"[:5]
    labels = np.array([f"polygon {number} ({mark})" for number in range(1, len(polygons) + 1)], dtype=object)
    within = (np.arange(len(rings)) - np.searchsorted(polygon, polygon)).astype(np.float64)
    places[:, 2] = np.nan
    return _Rows(
        of[polygon[ring]], places, {"polygon": labels[polygon[ring]], "ring": within[ring].astype(object)}
    )


def _place_rows(shapes: Shapes, of: Positions, in_degrees: bool, with_outlines: bool) -> _Rows:
    """Each point is a place. The polygons of one feature are one place together."""
    polygon = shapely.get_dimensions(shapes) == POLYGONS
    further = polygon & np.append(False, np.diff(of) == 0)
    place = np.cumsum(~further) - 1
    grouped = np.isin(place, place[further])
    whole = shapes[~further]
    if grouped.any():
        places, index = np.unique(place[grouped], return_inverse=True)
        whole[places] = shapely.multipolygons(shapes[grouped], indices=index)
    whole, middles = centres(whole, in_degrees)
    columns = {"outline": outline_texts(whole, middles, in_degrees)} if with_outlines else {}
    return _Rows(of[~further], middles, columns)


def _grid(
    features: Features,
    names: list[str],
    rows: _Rows,
    in_degrees: bool,
    table: InputTable | None,
    name: str,
    whole_shapes: bool,
) -> Grid:
    x, y, heights = rows.places.T
    own = {"longitude": np.where(x > 180, x - 360, x), "latitude": y} if in_degrees else {"x_m": x, "y_m": y}
    columns: dict[str, Callable[[], Cells]] = {key: _numbers(values) for key, values in own.items()}
    columns |= {key: values.view for key, values in rows.columns.items()}
    has_heights = np.nan_to_num(heights).any() and (not table or "elevation_m" in _field_names(table))
    if has_heights and (whole_shapes or not any(header_key(each).startswith("elevation") for each in names)):
        columns["elevation_m"] = _numbers(heights)
    # The geometry is what counts where a property repeats it, and one number cannot serve every vertex.
    taken = _PLACE_WORDS | {header_key(key) for key in columns}
    by_vertex = (
        _number_words(table) if table and whole_shapes and _field_names(table) & {"part", "ring"} else ()
    )
    for key in names:
        if header_key(key) not in taken | {"part"} and header_key(key).split()[0] not in by_vertex:
            columns[key] = lambda key=key: _cells(features.values(key))[rows.feature]  # type: ignore[misc]
    makers, numbers = list(columns.values()), (rows.feature + 1).tolist()

    def each_row() -> Iterator[Row]:
        yield 0, list(columns)
        for start, end in ((0, 100), (100, len(numbers))):
            some = [make()[start:end].copy() for make in makers]
            yield from zip(numbers[start:end], zip(*some, strict=True), strict=True)

    def runs(_header_row: int, _width: int, positions: Sequence[int]) -> Iterator[Run]:
        needed = [makers[position]() for position in positions]
        for start in range(0, len(numbers), _ROWS_AT_ONCE):
            some = slice(start, start + _ROWS_AT_ONCE)
            yield Run(numbers[some], [column[some] for column in needed])

    return Grid(name, each_row, row_word="feature", rows_in_runs=runs)


def _field_names(table: InputTable) -> set[str]:
    return {each.name for each in table.fields}


def _number_words(table: InputTable) -> set[str]:
    """Return the words that start the headers of a table's columns of numbers."""
    numbers = [each for each in table.fields if each.kind == "number"]
    return {header_key(name).split()[0] for each in numbers for name in (each.name, *each.aliases)}


def _numbers(values: Array) -> Callable[[], Cells]:
    return lambda: np.where(np.isnan(values), "", values.astype(object))


def _cells(values: Cells) -> Cells:
    """True equals 1 as a key, and lists are no keys at all."""
    if {bool, list, dict, bytes, np.ndarray} & set(map(type, values)):
        values = np.fromiter(map(_cell, values), dtype=object, count=len(values))
    return np.where(pd.isna(values), "", values)


def _cell(value: object) -> object:
    if isinstance(value, list | dict):
        return json.dumps(value)
    if isinstance(value, bool):
        return str(value).upper()
    return str(value) if isinstance(value, bytes | np.ndarray) else value
