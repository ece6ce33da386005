"""TRUT and PLANETRUT, after Ussisoo, Adjustment of Large Geodetic Networks: Methods and Experiences (1977)."""
