"""Times `rockville run trut` on the two samples of 750 new stations in 8 Helmert blocks.

python benchmarks/blocking.py

Each is run several times, so that the best time is one with compiled kernels in the cache.
"""

import resource
import subprocess
import sys
from pathlib import Path

TARGET_SECONDS = 10.0
RUNS = 3


def host_seconds(sample: str) -> float:
    """The CPU time of the whole command."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "rockville", "run", "trut", sample]
    subprocess.run(command, cwd=Path(__file__).parents[1], stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> int:
    """Print the times, and fail if one misses the target."""
    best = {sample: min(host_seconds(sample) for _ in range(RUNS)) for sample in ("chain750", "square750")}
    for sample, seconds in best.items():
        print(f"{sample:<10}{seconds:6.1f} s   (target {TARGET_SECONDS:.0f} s)")
    return int(max(best.values()) > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
