"""TRAV10, after Schwarz, "TRAV10 Horizontal Network Adjustment Program" (NOS NGS-12, 1978)."""
