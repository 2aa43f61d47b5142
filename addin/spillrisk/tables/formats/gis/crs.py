"""From a file's own coordinate system to longitude and latitude on WGS 84, and heights in metres."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from spillrisk import notes
from spillrisk.arrays import Array
from spillrisk.errors import InputError
from spillrisk.tables.formats.gis.layers import WGS_84, Layer

if TYPE_CHECKING:
    from pyproj import CRS

LOCAL = "local"
"""`--crs local` means plain metres, with no place on the earth."""
# These lie within about two metres of WGS 84.
_AS_WGS_84 = (WGS_84, *(f"EPSG:{code}" for code in (4326, 4979, 4269, 4258, 4283, 4617)))
_ASK = "Give its code with --crs, such as --crs EPSG:26914, or --crs local for plain metres."
_DEGREES_BEYOND_AREA = 10

Transform = Callable[[Array], Array]
"""Rows of x, y and height to rows of longitude, latitude and metres."""


def transform_of(layer: Layer, corners: Array, given: str | None, name: str) -> Transform | None:
    """Return None for plain metres. `given` serves only a file that does not say what it is in."""
    in_range = bool((np.abs(corners[:, :2]) <= [360, 90]).all())
    declared = layer.crs or (WGS_84 if layer.degrees_are_usual and (in_range or not given) else None)
    if declared in _AS_WGS_84:
        return _unchanged
    if declared is None and given is None:
        guess = " Its numbers look like longitude and latitude, which is --crs EPSG:4326." if in_range else ""
        raise InputError(f"{name} does not say which coordinate system it is in. {_ASK}{guess}")
    system = _system(declared) if declared else None
    if system is None or (system.is_engineering and given):
        if given is None:
            raise InputError(f"{name}: its coordinate system is not known ({layer.crs!s:.100}). {_ASK}")
        if given.strip().lower() == LOCAL:
            return None
        if (system := _system(given)) is None:
            raise InputError(f"--crs: {given!r} is not a known coordinate system. {_ASK}")
        notes.note(f"{name} is read as {system.name}, as --crs says.")
    elif given and _system(given) != system:
        notes.note(f"--crs is not used for {name}, which says that it is in {system.name}.")
    if not (system.is_geographic or system.is_projected):
        raise InputError(f"{name} is in {system.name}, which is no map of the earth. {_ASK}")
    if system.is_projected and in_range and np.ptp(corners[:, :2], axis=0).max() < 50:
        raise InputError(
            f"{name}: its numbers look like longitude and latitude, not like {system.name}. Correct its "
            "coordinate system."
        )
    return _transform(system, name)


def _unchanged(corners: Array) -> Array:
    return corners


def _system(text: str) -> "CRS | None":
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        return None if text.startswith("not a code") else CRS.from_user_input(text.strip())
    except CRSError:
        return None


def _transform(system: "CRS", name: str) -> Transform:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(system.to_2d(), WGS_84, always_xy=True)
    except ProjError:
        raise InputError(
            f"{name}: {system.name} cannot be turned into WGS 84. Export it in WGS 84."
        ) from None
    if "ballpark" in transformer.description.lower() and not _is_earth_centred(system):
        notes.warn(
            f"{name}: the shift from its datum to WGS 84 is not known, so its places may be out by 100 m or "
            "more against other files. Export it in WGS 84.",
            rank=3,
        )

    def transform(corners: Array) -> Array:
        longitude, latitude = transformer.transform(corners[:, 0], corners[:, 1])
        _warn_if_outside(system, longitude, latitude, name)
        heights = corners[:, 2]
        if np.nan_to_num(heights).any():
            heights = heights * _metres_in_height_unit(system, name)
        return np.column_stack([longitude, latitude, heights])

    return transform


def _is_earth_centred(system: "CRS") -> bool:
    """Datums on the GRS 80 or WGS 84 ellipsoid differ by a metre or two."""
    return system.ellipsoid is not None and abs(system.ellipsoid.semi_major_metre - 6_378_137) < 0.5


def _warn_if_outside(system: "CRS", longitude: Array, latitude: Array, name: str) -> None:
    if (area := system.area_of_use) is None or not len(longitude):
        return
    width = (area.east - area.west) % 360 or 360
    east_of_edge = (np.median(longitude) - area.west + _DEGREES_BEYOND_AREA) % 360
    if east_of_edge > width + 2 * _DEGREES_BEYOND_AREA or not (
        area.south - _DEGREES_BEYOND_AREA <= np.median(latitude) <= area.north + _DEGREES_BEYOND_AREA
    ):
        notes.warn(
            f"{name} lies far outside the area that {system.name} is for. Check its coordinate system.", 3
        )


def _metres_in_height_unit(system: "CRS", name: str) -> float:
    if upward := [axis for axis in system.axis_info if axis.direction in ("up", "down")]:
        return upward[0].unit_conversion_factor * (1 if upward[0].direction == "up" else -1)
    across = system.axis_info[0]
    if not system.is_projected or across.unit_conversion_factor == 1:
        return 1.0
    notes.warn(
        f"{name} does not give the unit of its heights. They are taken to be in the unit of its map, the "
        f"{across.unit_name}. Check elevation_m if you use it.",
        rank=1,
    )
    return across.unit_conversion_factor
