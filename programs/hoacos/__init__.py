"""HOACOS, after Vincenty, "A Program for Adjusting Horizontal Networks in Three Dimensions" (NOS NGS 19, 1979)."""
