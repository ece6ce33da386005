import math

import pytest
from geographiclib.geodesic import Geodesic

from programs.trut.midlatitude import from_eccentricity, longest_side_m, mid_latitude_side

CC = math.pi / 2e6
ORACLE = Geodesic(6378388, 1 / 297)
ELLIPSOID = from_eccentricity(6378388, (2 - 1 / 297) / 297)


def worst_errors(latitude, length_m, longitude=10.0):
    """In millimetres and cc, over lines in every direction whose middles lie at the latitude."""
    millimetres = seconds = 0.0
    for azimuth in range(0, 360, 5):
        a, b = (ORACLE.Direct(latitude, longitude, azimuth, sign * length_m / 2) for sign in (-1, 1))
        side = mid_latitude_side(ELLIPSOID, *map(math.radians, (a["lat2"], a["lon2"], b["lat2"], b["lon2"])))
        millimetres = max(millimetres, abs(side.length_m - length_m) * 1000)
        for found, true in ((side.azimuth, a["azi2"]), (side.back_azimuth, b["azi2"] + 180)):
            seconds = max(seconds, abs(math.remainder(found - math.radians(true), math.tau)) / CC)
    return millimetres, seconds


def test_the_formula_is_right_to_a_millimetre_over_175_km_at_latitude_47():
    assert worst_errors(47, 175_000)[0] < 1


def test_the_errors_over_100_km_at_latitude_69_and_a_half_are_within_those_of_the_paper():
    millimetres, cc = worst_errors(69.5, 100_000)
    assert millimetres < 1.5
    assert cc < 0.02


def test_the_errors_grow_with_the_fifth_power_of_the_distance():
    assert worst_errors(60, 400_000)[0] / worst_errors(60, 200_000)[0] == pytest.approx(32, rel=0.02)


def test_the_south_and_the_date_line_are_like_anywhere_else():
    assert worst_errors(-47, 175_000, 180) == pytest.approx(worst_errors(47, 175_000), rel=1e-3)


def test_the_longest_side_passes_through_the_two_figures_of_section_11():
    assert [longest_side_m(math.radians(degrees)) for degrees in (10, 47, -69.5)] == pytest.approx(
        [175_000, 175_000, 100_000], rel=1e-3
    )
