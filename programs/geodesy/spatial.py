"""Points and vectors in space (HAVAGO, section 3). Radians, north and east positive; lengths in metres."""

import math
from typing import NamedTuple

from emulator.kernels import kernel
from programs.geodesy.ellipsoid import Ellipsoid, first_eccentricity_squared, radii_m, second_eccentricity_squared

Vector = tuple[float, float, float]


class Horizon(NamedTuple):
    """The plane at right angles to a vertical, geodetic or astronomic: all that the matrix of equation 3.22 needs."""

    sin_latitude: float
    cos_latitude: float
    sin_longitude: float
    cos_longitude: float


@kernel
def horizon_at(latitude: float, longitude: float) -> Horizon:
    """The horizon of the vertical that has this latitude and longitude."""
    return Horizon(math.sin(latitude), math.cos(latitude), math.sin(longitude), math.cos(longitude))


@kernel
def to_cartesian(ellipsoid: Ellipsoid, latitude: float, longitude: float, height_m: float) -> Vector:
    """X, Y and Z in the equatorial system: equations 3.1 to 3.3."""
    _, n = radii_m(ellipsoid, latitude)
    from_axis = (n + height_m) * math.cos(latitude)
    z = (n * (1 - first_eccentricity_squared(ellipsoid)) + height_m) * math.sin(latitude)
    return from_axis * math.cos(longitude), from_axis * math.sin(longitude), z


@kernel
def to_geodetic(ellipsoid: Ellipsoid, point: Vector) -> Vector:
    """Latitude, longitude and height: equations 3.16 to 3.21. Good to a micron within 10 km of the ellipsoid."""
    x, y, z = point
    a, b = ellipsoid.a_m, ellipsoid.a_m * (1 - ellipsoid.f)
    p = math.sqrt(x * x + y * y)
    theta = math.atan2(z * a, p * b)
    sine, cosine = math.sin(theta), math.cos(theta)
    latitude = math.atan2(  # Bowring's formula
        z + second_eccentricity_squared(ellipsoid) * b * sine * sine * sine,
        p - first_eccentricity_squared(ellipsoid) * a * cosine * cosine * cosine,
    )
    sine, cosine = math.sin(latitude), math.cos(latitude)
    u = math.atan2(b * sine, a * cosine)
    # Equation 3.21 takes the length of this vector. Its part along the normal is the same, and has a sign.
    height_m = (p - a * math.cos(u)) * cosine + (z - b * math.sin(u)) * sine
    return latitude, math.atan2(y, x), height_m


@kernel
def to_horizon(horizon: Horizon, vector: Vector) -> Vector:
    """The north, east and up components (P, Q, T) of an equatorial vector: equations 3.4, 3.5, 3.7 and 3.24."""
    x, y, z = vector
    outward = x * horizon.cos_longitude + y * horizon.sin_longitude
    return (
        z * horizon.cos_latitude - outward * horizon.sin_latitude,
        y * horizon.cos_longitude - x * horizon.sin_longitude,
        outward * horizon.cos_latitude + z * horizon.sin_latitude,
    )


@kernel
def from_horizon(horizon: Horizon, vector: Vector) -> Vector:
    """The equatorial components of a vector given as north, east and up: equation 3.23."""
    north, east, up = vector
    outward = up * horizon.cos_latitude - north * horizon.sin_latitude
    return (
        outward * horizon.cos_longitude - east * horizon.sin_longitude,
        outward * horizon.sin_longitude + east * horizon.cos_longitude,
        north * horizon.cos_latitude + up * horizon.sin_latitude,
    )


@kernel
def between(start: Vector, end: Vector) -> Vector:
    """The vector from one point to another."""
    return end[0] - start[0], end[1] - start[1], end[2] - start[2]
