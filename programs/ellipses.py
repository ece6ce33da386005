"""The standard error ellipse of a point, in the form that the results take."""

import math


def error_ellipse(north_variance: float, east_variance: float, covariance: float) -> dict[str, float]:
    """The semi-axes, and the azimuth of the major one in degrees from the north, from 0 up to 180."""
    mean = (north_variance + east_variance) / 2
    excess = math.hypot((north_variance - east_variance) / 2, covariance)
    return {
        "major": math.sqrt(max(mean + excess, 0)),
        "minor": math.sqrt(max(mean - excess, 0)),
        "azimuth": (math.degrees(math.atan2(2 * covariance, north_variance - east_variance)) / 2 + 180) % 180,
    }
