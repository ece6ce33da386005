"""HAVAGO: Vincenty's Horizontal And Vertical Adjustment of Geodetic Observations (NOS NGS 17, 1979)."""
