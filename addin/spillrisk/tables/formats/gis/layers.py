"""The features of a GIS file, whatever its format."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Shapes = NDArray[np.object_]
"""shapely geometries; None for a feature that has none."""
Positions = NDArray[np.intp]
POINTS, LINES, POLYGONS = range(3)
"""The dimensions of shapes."""
KINDS = ("point", "line", "polygon")
WGS_84 = "OGC:CRS84"


@dataclass(frozen=True)
class Layer:
    name: str
    shapes: Shapes
    properties: Mapping[str, pd.Series]
    """Each is indexed by the positions of the features that have it: most tags are on few features."""
    crs: str | None
    """As the file declares it."""
    degrees_are_usual: bool = False
    """Whether the format means longitude and latitude when it declares nothing."""
    folders: pd.Series | None = None
    """KML's folders, which arrange features but need not hold different things."""


class Properties:
    """Gathers the properties of one feature after another into columns."""

    def __init__(self) -> None:
        self._columns: dict[str, tuple[list[int], list[object]]] = {}

    def add(self, position: int, pairs: Iterable[tuple[str, object]]) -> None:
        for key, value in pairs:
            positions, values = self._columns.get(key) or self._columns.setdefault(key, ([], []))
            if value is not None:
                positions.append(position)
                values.append(value)

    def columns(self) -> dict[str, pd.Series]:
        return {
            key: pd.Series(values, index=np.array(positions, dtype=np.intp), dtype=object)
            for key, (positions, values) in self._columns.items()
        }


def layer_name(file_name: str) -> str:
    return PurePosixPath(file_name).stem


def object_array(items: list[object]) -> Shapes:
    return np.fromiter(items, dtype=object, count=len(items))
