"""Longitude and latitude to a flat plan on which distances near the route are true, and back."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from spillrisk.arrays import Array

if TYPE_CHECKING:
    from pyproj import Proj

MOST_SCALE_ERROR = 0.005
_TERMS = 12
_DAMPINGS = (0.001, 0.003, 0.01, 0.03, 0.1)
_STEEPEST = 0.7
"""A slope that stays under 1 cannot lay the plan over itself."""
_SAMPLE_EVERY_M = 20_000
_MARGIN = 1.02

Complex = NDArray[np.complex128]


@dataclass(frozen=True)
class Projection:
    """An oblique stereographic projection on WGS 84. It keeps angles, so circles stay round.

    Its scale is 0.5% too large 900 km from its centre. For a longer route, a complex polynomial bends the
    plan until the scale is 1 along the route, and angles are still kept. This is the modified stereographic
    projection of Snyder (1987), Map Projections: A Working Manual, fitted to one route.

    >>> plan = Projection.around([np.array([[10.0, 50.0], [10.03, 50.0]])])
    >>> plan.to_metres(np.array([[10.03, 50.0]])).round().tolist()
    [[1075.0, 0.0]]
    """

    longitude: float
    latitude: float
    radius_m: float = 1.0
    """The polynomial is in units of this radius, which holds the whole route."""
    coefficients: tuple[complex, ...] = ()
    scale_error: float = 0.0
    """The largest relative error of a short distance on the route."""

    @classmethod
    def around(cls, lines: list[Array]) -> "Projection":
        """Fit a projection to lines whose rows are longitude and latitude."""
        degrees = np.vstack(lines)
        latitude = (degrees[:, 1].min() + degrees[:, 1].max()) / 2
        plain = cls(_middle_longitude(degrees[:, 0]), float(latitude))
        error = float(plain._stereographic_scale(degrees).max()) - 1
        return replace(plain, scale_error=error) if error <= MOST_SCALE_ERROR else plain._fitted(lines)

    def to_metres(self, degrees: Array) -> Array:
        """Return rows of x and y for rows of longitude and latitude."""
        points = np.column_stack(self._stereographic(*degrees.T.copy()))
        return points + self._correction(points) if self.coefficients else points

    def to_degrees(self, points: Array) -> Array:
        """Return rows of longitude (-180 to 180) and latitude for rows of x and y."""
        plain = points
        for _ in range(100 if self.coefficients else 0):
            plain, before = points - self._correction(plain), plain
            if np.abs(plain - before).max(initial=0) < 1e-4:
                break
        return np.column_stack(self._stereographic(plain[:, 0].copy(), plain[:, 1].copy(), inverse=True))

    def north(self, points: Array) -> Array:
        """Return the unit vector that points to true north at each place on the plan."""
        degrees = self.to_degrees(points)
        step = self.to_metres(degrees) - self.to_metres(degrees - [0, 1e-4])
        return np.asarray(step / np.hypot(*step.T)[:, None])

    @cached_property
    def _stereographic(self) -> "Proj":
        from pyproj import Proj

        return Proj(proj="sterea", lon_0=self.longitude, lat_0=self.latitude, ellps="WGS84")

    def _stereographic_scale(self, degrees: Array) -> Array:
        return np.asarray(self._stereographic.get_factors(*degrees.T.copy()).meridional_scale)

    def _correction(self, points: Array) -> Array:
        """Beyond the radius it is held at the rim's value, so that no far place folds back onto the route."""
        z = (points[:, 0] + 1j * points[:, 1]) / self.radius_m
        shift = polynomial.polyval(z / np.maximum(np.abs(z), 1), self.coefficients) * self.radius_m
        return np.column_stack([shift.real, shift.imag])

    def _fitted(self, lines: list[Array]) -> "Projection":
        samples = _samples([self.to_metres(line) for line in lines])
        scale = self._stereographic_scale(self.to_degrees(samples))
        radius = float(np.hypot(*samples.T).max()) * _MARGIN
        z = np.asarray(samples @ [1, 1j] / radius, dtype=np.complex128)
        rim = np.exp(2j * np.pi * np.arange(360) / 360)
        for damping in _DAMPINGS:
            slope = _slope(z, scale, damping)
            if np.abs(polynomial.polyval(rim, slope)).max() < _STEEPEST:
                error = float(np.abs(np.abs(1 + polynomial.polyval(z, slope)) * scale - 1).max())
                terms = tuple(polynomial.polyint(slope))
                return replace(self, radius_m=radius, coefficients=terms, scale_error=error)
        return replace(self, scale_error=float(scale.max()) - 1)


def _slope(z: Complex, scale: Array, damping: float) -> Complex:
    """Return the polynomial p for which |1 + p(z)| × scale is nearest to 1, with its terms kept small.

    That is not linear in the terms, so least squares is repeated with the last round's imaginary part.
    """
    powers = polynomial.polyvander(z, _TERMS - 1)
    design = np.hstack([powers.real, -powers.imag[:, 1:]])
    penalty = np.eye(design.shape[1]) * damping * np.sqrt(len(z))
    slope: Complex = np.zeros(_TERMS, dtype=np.complex128)
    for _ in range(5):
        wanted = np.sqrt(np.maximum(scale**-2 - (powers @ slope).imag ** 2, 0)) - 1
        terms = np.linalg.lstsq(np.vstack([design, penalty]), np.append(wanted, np.zeros(len(penalty))))[0]
        slope = terms[:_TERMS] + 1j * np.append(0, terms[_TERMS:])
    return slope


def _middle_longitude(longitudes: Array) -> float:
    """The route spans all that its widest gap in longitude leaves, across the antimeridian too."""
    around = np.unique(np.where(longitudes > 180, longitudes - 360, longitudes))
    widest = int(np.diff(around, append=around[0] + 360).argmax())
    west = around[0] if widest == len(around) - 1 else around[widest + 1] - 360
    return float(((west + around[widest]) / 2 + 180) % 360 - 180)


def _samples(lines: list[Array]) -> Array:
    """Return places spread evenly along the lines, however closely their own points lie."""
    found = []
    for line in lines:
        along = np.append(0, np.hypot(*np.diff(line, axis=0).T)).cumsum()
        at = np.linspace(0, along[-1], int(along[-1] // _SAMPLE_EVERY_M) + 2)
        found.append(np.column_stack([np.interp(at, along, each) for each in line.T]))
    samples = np.vstack(found)
    return samples[np.unique(samples // (_SAMPLE_EVERY_M / 2), axis=0, return_index=True)[1]]
