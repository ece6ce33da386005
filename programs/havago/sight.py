"""A line in space, and how its azimuth, length and vertical angle vary with its ends (sections 3 and 4).

P, Q and T are the north, east and up components of the line in the standpoint's astronomic
horizon, R is its horizontal length and S its whole length.
"""

import math
from typing import NamedTuple

from programs.geodesy.ellipsoid import Ellipsoid
from programs.geodesy.spatial import Horizon, Vector, between, from_horizon, horizon_at, to_cartesian, to_horizon
from programs.havago.network import Five, Station

_LEAST_LENGTH_M = 0.0001
_LEAST_TILT = 0.0002  # 40 seconds from the zenith: a deflection of the vertical could account for it


class NoLine(Exception):
    """The ends coincide, or lie in one vertical where an angle is wanted."""


class Linear(NamedTuple):
    """A computed value, and its derivatives by the five coordinates of each end."""

    value: float
    at_origin: Five
    at_target: Five = (0, 0, 0, 0, 0)


class Sight:
    """The line from an instrument to a target, each plumbed over its mark."""

    def __init__(
        self, ellipsoid: Ellipsoid, origin: Station, target: Station, instrument_m: float = 0, signal_m: float = 0
    ) -> None:
        self.horizon, start = _above(ellipsoid, origin, instrument_m)
        self.far_horizon, end = _above(ellipsoid, target, signal_m)
        self.vector = between(start, end)
        self.p, self.q, self.t = to_horizon(self.horizon, self.vector)  # equations 3.4, 3.5 and 3.7
        self.r = math.sqrt(self.p * self.p + self.q * self.q)
        self.s = math.sqrt(self.r * self.r + self.t * self.t)

    def azimuth(self) -> Linear:
        """A, from the north, with the coefficients a1 to a8 of equation 4.1."""
        p, q, t, r2 = self.p, self.q, self.t, self._level_length() ** 2
        a4, a5, _ = self.at_far_end((-q / r2, p / r2, 0))  # the paper sets a6 to zero
        a8 = self.horizon.sin_latitude - self.horizon.cos_latitude * p * t / r2
        return Linear(math.atan2(q, p) % math.tau, (q / r2, -p / r2, 0, q * t / r2, a8), (a4, a5, 0, 0, 0))

    def distance(self) -> Linear:
        """S, with the coefficients b1 to b6 of equation 4.2."""
        p, q, t, s = self.p, self.q, self.t, self.s
        if s < _LEAST_LENGTH_M:
            raise NoLine
        return Linear(s, (-p / s, -q / s, -t / s, 0, 0), (*self.at_far_end((p / s, q / s, t / s)), 0, 0))

    def vertical_angle(self) -> Linear:
        """V, upwards from the horizon, with the coefficients c1 to c8 of equation 4.3."""
        p, q, t, r, s2 = self.p, self.q, self.t, self._level_length(), self.s * self.s
        c1, c2, c3 = p * t / (r * s2), q * t / (r * s2), -r / s2
        at_origin = c1, c2, c3, p / r, self.horizon.cos_latitude * q / r
        return Linear(math.atan2(t, r), at_origin, (*self.at_far_end((-c1, -c2, -c3)), 0, 0))

    def polar(self) -> list[Linear | None]:
        """A, S and V, with None for what a plumb line, or a line of no length, does not have."""
        found: list[Linear | None] = []
        for function in (self.azimuth, self.distance, self.vertical_angle):
            try:
                found.append(function())
            except NoLine:
                found.append(None)
        return found

    def at_far_end(self, vector: Vector) -> Vector:
        """A vector of the standpoint's horizon, in the forepoint's. The paper multiplies these rotations out."""
        return to_horizon(self.far_horizon, from_horizon(self.horizon, vector))

    def _level_length(self) -> float:
        if self.r < max(_LEAST_LENGTH_M, _LEAST_TILT * self.s):
            raise NoLine
        return self.r


def _above(ellipsoid: Ellipsoid, station: Station, height_m: float) -> tuple[Horizon, Vector]:
    """A station's astronomic horizon, and the point so far up its plumb line."""
    horizon = horizon_at(station.astronomic_latitude, station.astronomic_longitude)
    x, y, z = to_cartesian(ellipsoid, station.latitude, station.longitude, station.height_m)
    dx, dy, dz = from_horizon(horizon, (0, 0, height_m))
    return horizon, (x + dx, y + dy, z + dz)
