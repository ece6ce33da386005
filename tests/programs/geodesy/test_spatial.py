import math

import pytest
from geographiclib.geodesic import Geodesic
from hypothesis import given
from hypothesis import strategies as st

from emulator.kernels import Engine
from programs.geodesy.ellipsoid import CLARKE_1866
from programs.geodesy.spatial import between, from_horizon, horizon_at, to_cartesian, to_geodetic, to_horizon

latitudes = st.floats(-math.pi / 2, math.pi / 2)
longitudes = st.floats(-3.14, 3.14)


def test_cartesian_coordinates_are_those_of_havago_section_7():
    standpoint = to_cartesian(CLARKE_1866, math.radians(30), 0, 500)
    forepoint = to_cartesian(CLARKE_1866, math.radians(30 + 21 / 60), math.radians(43 / 60), 3000)
    assert standpoint == pytest.approx((5528801.2203, 0, 3170450.6373), abs=1e-4)
    assert forepoint == pytest.approx((5511024.4233, 68936.5522, 3205257.0771), abs=1e-4)  # X is misprinted there


@given(latitudes, longitudes, st.floats(-1e4, 1e4))
def test_geodetic_coordinates_come_back_within_a_micron(latitude, longitude, height_m):
    point = to_cartesian(CLARKE_1866, latitude, longitude, height_m)
    found = to_geodetic(CLARKE_1866, point)
    assert found[2] == pytest.approx(height_m, abs=1e-6)
    assert math.dist(point, to_cartesian(CLARKE_1866, *found)) < 1e-6


@pytest.mark.parametrize("azimuth", [0, 70, 160, -100])
def test_a_short_line_lies_in_the_horizon_along_its_geodesic(azimuth):
    end = Geodesic(*CLARKE_1866).Direct(-35, 140, azimuth, 10)
    start = math.radians(-35), math.radians(140)
    top = to_cartesian(CLARKE_1866, math.radians(end["lat2"]), math.radians(end["lon2"]), 2)
    local = to_horizon(horizon_at(*start), between(to_cartesian(CLARKE_1866, *start, 0), top))
    expected = 10 * math.cos(math.radians(azimuth)), 10 * math.sin(math.radians(azimuth)), 2
    assert local == pytest.approx(expected, abs=2e-5)


@given(latitudes, longitudes)
def test_from_horizon_undoes_to_horizon(latitude, longitude):
    horizon = horizon_at(latitude, longitude)
    assert from_horizon(horizon, to_horizon(horizon, (3.0, -4.0, 12.0))) == pytest.approx((3, -4, 12), abs=1e-13)


def test_compiled_conversion_gives_the_same_bits():
    point = (5511024.4233, 68936.5522, 3205257.0771)
    assert Engine("compiled")(to_geodetic)(CLARKE_1866, point) == to_geodetic(CLARKE_1866, point)
