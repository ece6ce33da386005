"""A change of reference system: equation 11.1, derived from the prose of section 11."""

from typing import NamedTuple

from programs.geodesy.spatial import Vector


class Transformation(NamedTuple):
    """The rotations, in radians, are small. They turn the axes, anticlockwise as seen from their positive ends."""

    dx_m: float = 0.0
    dy_m: float = 0.0
    dz_m: float = 0.0
    epsilon: float = 0.0
    psi: float = 0.0
    omega: float = 0.0
    scale: float = 0.0

    def __call__(self, point: Vector) -> Vector:
        """X, Y and Z in the new system."""
        x, y, z = point
        return (
            self.dx_m + (1 + self.scale) * (x + self.omega * y - self.psi * z),
            self.dy_m + (1 + self.scale) * (y + self.epsilon * z - self.omega * x),
            self.dz_m + (1 + self.scale) * (z + self.psi * x - self.epsilon * y),
        )
