"""Times the sparse package on the paper's 6,000 unknowns, paged: ordered, formed, solved and inverted.

python benchmarks/sparse_package.py [--unknowns 6000] [--words 80000] [--matrices FOLDER]

The equations are those of a trilateration, with its stations in random order. The answers are
compared with SciPy's sparse LU. `--matrices` adds the profiles of a folder's dwt_*.mtx files.
"""

import argparse
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy import io, sparse, spatial
from scipy.sparse.linalg import splu

sys.path.insert(0, str(Path(__file__).parents[1]))
from rockville.sparse import least_squares, solve

TARGET_SECONDS = 5.0
RUNS = 3


def trilateration(stations: int) -> Any:
    """The design matrix of a square network: a distance on each side of each triangle, and every 50th station tied."""
    points = np.random.default_rng(1981).random((stations, 2))
    triangles = spatial.Delaunay(points).simplices
    sides = np.unique(np.sort(np.vstack([triangles[:, pair] for pair in ([0, 1], [1, 2], [0, 2])])), axis=0)
    along = points[sides[:, 1]] - points[sides[:, 0]]
    along /= np.linalg.norm(along, axis=1)[:, None]
    columns = (2 * sides[:, :, None] + [0, 1]).ravel()
    lines = sparse.csr_array((np.hstack([-along, along]).ravel(), columns, np.arange(0, len(columns) + 1, 4)))
    tied = np.arange(2 * stations) // 2 % 50 == 0
    return sparse.vstack([lines, sparse.eye_array(2 * stations, format="csr")[tied]], format="csr")


def time_package(unknowns: int, words: int) -> float:
    """Print the figures of one problem, and return its least time in seconds."""
    design = trilateration(unknowns // 2)
    observed = np.random.default_rng(29).normal(size=design.shape[0])
    seconds = []
    for _ in range(1 + RUNS):  # the first loads the compiled kernels, or compiles them
        began = time.perf_counter()
        fit = least_squares(design, observed, words=words)
        seconds.append(time.perf_counter() - began)
    assert fit.variances is not None
    lu = splu((design.T @ design).tocsc())
    x, some = lu.solve(design.T @ observed), np.arange(0, len(fit.x), 97)
    variances = lu.solve(sparse.eye_array(len(x), format="csc")[:, some].toarray())[some, np.arange(len(some))]
    counts = fit.statistics
    print(f"{len(x)} unknowns, {len(observed)} equations, {words} words")
    print(f"profile {counts.profile} in {counts.partitions} partitions")
    print(f"{counts.partition_reads} partitions read, {counts.partition_writes} written")
    print(f"solution within {np.abs(fit.x - x).max() / np.abs(x).max():.0e} of SciPy's", end=", ")
    print(f"variances within {np.abs(fit.variances[some] / variances - 1).max():.0e}")
    print(f"first run {seconds[0]:.2f} s, best of {RUNS} more {min(seconds[1:]):.2f} s (target {TARGET_SECONDS:.0f} s)")
    return min(seconds[1:])


def sum_profiles(folder: Path) -> None:
    """Print each ordering's total over Everstine's matrices."""
    patterns = [sparse.csr_array(io.mmread(path)) != 0 for path in sorted(folder.glob("dwt_*.mtx"))]
    matrices = [sparse.diags_array(each.sum(axis=1) + 1.0) - each for each in patterns]
    for ordering in ("none", "rcm", "king", "banker"):
        total = sum(solve(each, ordering=ordering, invert=False).statistics.profile for each in matrices)
        print(f"{ordering:>6}: the profiles of {len(matrices)} matrices sum to {total}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unknowns", type=int, default=6000)
    parser.add_argument("--words", type=int, default=80_000)
    parser.add_argument("--matrices", type=Path)
    arguments = parser.parse_args()
    seconds = time_package(arguments.unknowns, arguments.words)
    if arguments.matrices:
        sum_profiles(arguments.matrices)
    return int(seconds > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
