"""A geodetic computing centre of the late 1970s."""
