"""Bring buildings, as OpenStreetMap's exports and others give them, to one form."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from spillrisk import notes
from spillrisk.tables.formats.gis.layers import Layer, Properties
from spillrisk.tables.formats.gis.selection import Features, Mask

OTHER_USE_TAGS = ("building:use", "healthcare", "tourism", "leisure", "shop", "office", "craft")
"""Where there is no `amenity`, the first of these stands in its place, as in "tourism=hotel"."""
_NESTED = ("tags", "other_tags", "all_tags")
_HSTORE_PAIR = re.compile(r'"([^"]+)"=>"((?:[^"\\]|\\.)*)"')
_LINES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)


def as_buildings(layer: Layer, name: str) -> Layer:
    return _closed_lines_filled(_with_uses(_unnested(layer)), name)


def _unnested(layer: Layer) -> Layer:
    """Overpass and GDAL put the tags together in one property."""
    nested = Properties()
    for key in _NESTED:
        for position, value in layer.properties.get(key, pd.Series()).items():
            nested.add(position, _pairs(value))  # type: ignore[arg-type]
    properties = dict(layer.properties)
    for key, column in nested.columns().items():
        properties[key] = _first_of(properties.get(key), column)
    return replace(layer, properties=properties)


def _pairs(value: object) -> Iterable[tuple[str, object]]:
    return value.items() if isinstance(value, dict) else _HSTORE_PAIR.findall(str(value))


def _first_of(*columns: pd.Series | None) -> pd.Series:
    both: pd.Series = pd.concat([each[each != ""].astype(object) for each in columns if each is not None])
    return both.loc[~both.index.duplicated()]


def _with_uses(layer: Layer) -> Layer:
    tags = {key: _first_of(layer.properties[key]) for key in OTHER_USE_TAGS if key in layer.properties}
    # A column of numbers that is headed "office" is no tag.
    uses = [f"{key}=" + each[each.map(_is_tag).astype(bool)].astype("str") for key, each in tags.items()]
    if not any(map(len, uses)):
        return layer
    amenity = _first_of(layer.properties.get("amenity"), *uses)
    return replace(layer, properties={**layer.properties, "amenity": amenity})


def _is_tag(value: object) -> bool:
    return isinstance(value, str) and value[:1].islower() and value != "no"


def _closed_lines_filled(layer: Layer, name: str) -> Layer:
    """A closed line is an outline if it is tagged as one, or if the layer has no tags and nothing else."""
    lines = np.flatnonzero(np.isin(shapely.get_type_id(layer.shapes), _LINES))
    rings = shapely.get_geometry(layer.shapes[lines], 0)
    closed = shapely.is_closed(rings) & (shapely.get_num_coordinates(layer.shapes[lines]) > 3)
    closed &= shapely.get_num_geometries(layer.shapes[lines]) == 1
    if closed.any():
        tagged = _first_of(pd.Series(), layer.properties.get("building"), layer.properties.get("amenity"))
        if len(tagged) or closed.sum() < np.count_nonzero(shapely.get_num_coordinates(layer.shapes)):
            closed &= np.isin(lines, tagged.index)
    if not closed.any():
        return layer
    notes.note(f"{name}: closed lines ({closed.sum():,} in all) are read as the outlines of buildings.")
    corners, of = shapely.get_coordinates(rings[closed], return_index=True)
    shapes = layer.shapes.copy()
    shapes[lines[closed]] = shapely.polygons(shapely.linearrings(corners, indices=of))
    return replace(layer, shapes=shapes)


def without_second_drawings(features: Features, chosen: Mask, name: str) -> Mask:
    """OpenStreetMap draws a school as its grounds or a point, and again as its buildings. Keep those."""
    names = {each.lower() for each in features.property_names(chosen)}
    if not {"amenity", "building"} <= names:
        return chosen
    amenity, building = (features.values(key)[features.feature_of] for key in ("amenity", "building"))
    of_chosen = chosen[features.feature_of]
    sites = np.flatnonzero(of_chosen & (amenity != "") & (building == ""))
    buildings = np.flatnonzero(of_chosen & (building != "") & ((amenity != "") | (building != "yes")))
    tree = shapely.STRtree(shapely.make_valid(features.members[sites]))
    inner, site = tree.query(features.members[buildings], "intersects")
    inner, site = buildings[inner], sites[site]
    use = np.array([str(each).rpartition("=")[2] for each in amenity[site]], dtype=object)
    again = np.unique(features.feature_of[site[(use == building[inner]) | (amenity[site] == amenity[inner])]])
    notes.leave_out(name, len(again), "amenities whose buildings are drawn too")
    chosen = chosen.copy()
    chosen[again] = False
    return chosen
