"""Choose the features that a table wants: by their kind, by `--where`, and by layer."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from spillrisk import notes
from spillrisk.errors import InputError, listing, not_a_choice
from spillrisk.tables.formats.gis.layers import KINDS, LINES, Layer, Positions, Shapes
from spillrisk.tables.raw import header_key

_LAYER, _GEOMETRY = "layer", "geometry"
_IDENTIFIERS = {"name", "id", "fid", "gid", "objectid", "ref", "placemark"}

Mask = NDArray[np.bool_]
Conditions = dict[str, list[str]]
"""The values that each property may have."""


@dataclass(frozen=True)
class Features:
    """The features of all layers, numbered on from one layer to the next."""

    layers: Sequence[Layer]
    layer_of: Positions
    members: Shapes
    """The single points, lines and polygons that are not empty."""
    feature_of: Positions
    """By member, as is `dimensions`."""
    dimensions: Positions

    @classmethod
    def of(cls, layers: Sequence[Layer]) -> "Features":
        members = np.concatenate([np.empty(0, dtype=object), *(layer.shapes for layer in layers)])
        feature_of = np.arange(len(members))
        while (many := shapely.get_type_id(members) >= shapely.GeometryType.MULTIPOINT).any():
            parts, of = shapely.get_parts(members[many], return_index=True)
            members, feature_of = (
                np.append(members[~many], parts),
                np.append(feature_of[~many], feature_of[many][of]),
            )
        kept = np.flatnonzero(shapely.get_num_coordinates(members))
        kept = kept[np.argsort(feature_of[kept], kind="stable")]
        layer_of = np.repeat(np.arange(len(layers)), [len(layer.shapes) for layer in layers])
        dimensions = shapely.get_dimensions(members[kept]).astype(np.intp)
        return cls(layers, layer_of, members[kept], feature_of[kept], dimensions)

    def __len__(self) -> int:
        return len(self.layer_of)

    def holding(self, dimensions: Collection[int]) -> Mask:
        found = np.full(len(self), False)
        found[self.feature_of[np.isin(self.dimensions, list(dimensions))]] = True
        return found

    def property_names(self, among: Mask | None = None) -> list[str]:
        """Return one spelling of each name."""
        layers = self.layers if among is None else [self.layers[at] for at in np.unique(self.layer_of[among])]
        names: dict[str, str] = {}
        for name in (name for layer in layers for name in layer.properties):
            names.setdefault(header_key(name), name)
        return [name for key, name in names.items() if key]

    def values(self, name: str) -> NDArray[np.object_]:
        """Return a property of every feature, under any of its spellings; "" where it has none."""
        found, first = np.full(len(self), "", dtype=object), 0
        for layer in self.layers:
            for column in (
                each for key, each in layer.properties.items() if header_key(key) == header_key(name)
            ):
                found[first + column.index.to_numpy(dtype=np.intp)] = column.to_numpy(dtype=object)
            first += len(layer.shapes)
        return found

    def layer_names(self) -> NDArray[np.object_]:
        """Return each feature's layer, or in KML its folder."""
        return np.concatenate(
            [
                np.full(len(each.shapes), each.name, object)
                if each.folders is None
                else each.folders.to_numpy(object)
                for each in self.layers
            ]
        )


def conditions_for(where: Sequence[tuple[str, str]], table: str) -> tuple[Conditions, Conditions]:
    """Return the conditions for this table, as in `receptors/building=school`, then those for any."""
    own: Conditions = {}
    shared: Conditions = {}
    for text, value in where:
        scope, _, name = text.partition("/")
        if not name:
            shared.setdefault(header_key(text), []).append(value)
        elif header_key(scope) == header_key(table):
            own.setdefault(header_key(name), []).append(value)
    return own, shared


def choose(
    features: Features, dimensions: Collection[int], where: Sequence[tuple[str, str]], table: str, name: str
) -> Mask:
    """Return the features to read, and record what became of the others."""
    chosen = features.holding(dimensions)
    own, shared = conditions_for(where, table)
    for key, values in shared.items():
        if _is_meant(features, chosen, key, values, LINES in dimensions, table, name):
            own.setdefault(key, []).extend(_values_for(features, chosen, key, values))
    wanted = np.full(len(features), True)
    for key, values in own.items():
        wanted &= _matching_or_refused(features, chosen, key, values, name)
    if chosen.any() and not (chosen & wanted).any():
        raise InputError(f"{name}: no feature meets every --where. Give fewer.")
    notes.leave_out(name, int((~wanted).sum()), "features that --where does not choose")
    if _LAYER not in own:
        wanted &= _one_layer(features, chosen & wanted, table, name)
    _record_others(features, wanted & ~chosen, name)
    return np.asarray(chosen & wanted)


def _texts(values: NDArray[np.object_]) -> pd.Series:
    texts = (f"{each:.15g}" if isinstance(each, float) else str(each).strip() for each in values)
    return pd.Series(list(texts), dtype=object)


def _matching(features: Features, key: str, value: str) -> Mask:
    wanted = value.strip().casefold()
    if key == _GEOMETRY and wanted.removesuffix("s") in KINDS:
        return features.holding([KINDS.index(wanted.removesuffix("s"))])
    found = (_texts(features.values(key)).str.casefold() == wanted).to_numpy()
    if key == _LAYER:
        layers = np.array([layer.name.casefold() == wanted for layer in features.layers])
        found = found | layers[features.layer_of] | (_texts(features.layer_names()).str.casefold() == wanted)
    return np.asarray(found)


def _is_meant(
    features: Features, chosen: Mask, key: str, values: list[str], lines: bool, table: str, name: str
) -> bool:
    """Tell whether a condition is for this file. The options are shared by all the files of a command."""
    matches = [value for value in values if (_matching(features, key, value) & chosen).any()]
    known = [header_key(each) for each in features.property_names(chosen)]
    if key in (_LAYER, _GEOMETRY):
        elsewhere = any(_matching(features, key, value).any() for value in values)
        meant = bool(matches) or (key == _LAYER and not elsewhere and len(features.layers) > 1)
    elif lines:
        # A property that is blank on every line belongs to other features of the file.
        filled = (features.values(key)[chosen] != "").any()
        meant = bool(filled if key in known else get_close_matches(key, known, 1, 0.75))
    else:
        # A building may well share its name or number with the pipeline that is being chosen.
        meant = bool(matches) and key not in _IDENTIFIERS
    said = f"--where {key}={values[0]}"
    if meant and not lines and key not in (_LAYER, _GEOMETRY) and table:
        notes.warn(
            f"{said} also chooses among the {table} of {name}. For the route alone, give route/{key}=.", 2
        )
    elif not meant and lines and chosen.sum() > 1 and key != _GEOMETRY:
        notes.warn(f"{said} fits no line of {name}, so all of its {chosen.sum():,} lines are read.", rank=3)
    elif not meant and matches:
        notes.note(f"{said} is not used for {name}. If it should be, give --where {table}/{key}={values[0]}.")
    return meant


def _values_for(features: Features, chosen: Mask, key: str, values: list[str]) -> list[str]:
    """Pass over the layers that are named for another table."""
    if key not in (_LAYER, _GEOMETRY):
        return values
    return [value for value in values if (_matching(features, key, value) & chosen).any()] or values


def _matching_or_refused(features: Features, chosen: Mask, key: str, values: list[str], name: str) -> Mask:
    names = features.property_names(chosen)
    if key not in (_LAYER, _GEOMETRY, *map(header_key, names)):
        raise not_a_choice(f"{name}: the property of --where", key, [*names, _LAYER])
    found = np.full(len(features), False)
    for value in values:
        if not ((matching := _matching(features, key, value)) & chosen).any():
            present = features.layer_names() if key == _LAYER else features.values(key)
            choices = KINDS if key == _GEOMETRY else filter(None, _texts(present[chosen]).unique())
            raise not_a_choice(f"{name}: --where {key}", value, choices)
        found |= matching
    return found


def _one_layer(features: Features, chosen: Mask, table: str, name: str) -> Mask:
    """Roads must not become pipe, nor valves houses, because they came in the same file."""
    names = features.layer_names()
    found = list(pd.unique(names[chosen]))
    if len(found) < 2:
        return np.full(len(features), True)
    if named := [each for each in found if header_key(each).rstrip("s") == header_key(table).rstrip("s")]:
        notes.note(f"{name}: the layer {named[0]!r} is read as {table}, and its other layers are not.")
        notes.leave_out(name, int((names != named[0]).sum()), "features of other layers")
        return np.asarray(names == named[0])
    shown = listing(map(repr, found), 12)
    if all(features.layers[at].folders is not None for at in np.unique(features.layer_of[chosen])):
        notes.warn(f"{name}: the folders {shown} are all read. To choose, give --where layer=NAME.", rank=2)
        return np.full(len(features), True)
    raise InputError(
        f"{name}: the layers {shown} could each be the {table or 'table'}. Choose with "
        f'--where layer="{found[0]}", and repeat it for more.'
    )


def _record_others(features: Features, others: Mask, name: str) -> None:
    counts = {}
    for dimension, kind in reversed(list(enumerate(KINDS))):
        of_kind = others & features.holding([dimension])
        counts[kind], others = int(of_kind.sum()), others & ~of_kind
    counts["empty feature"] = int(others.sum())
    for kind, count in counts.items():
        notes.leave_out(name, count, f"{kind}s" if count > 1 else kind)
        if count:
            notes.note(f"{name}: {count:,} {kind}{'s are' if count > 1 else ' is'} left out.")
