"""After Dillinger, "Subroutine Package for Processing Large, Sparse, Least-Squares Problems" (NOS NGS 29, 1981)."""
