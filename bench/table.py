"""Runs the benchmarks behind docs/performance.md in random order, and prints its table.

Arguments: the benchmark program, and the family that is timed: shift (the best target), or avx2.
"""

import json
import statistics
import subprocess
import sys
from collections.abc import Iterable

CACHE, MEMORY = 1 << 16, 1 << 25  # points
STREAM = f"stream/points:{MEMORY}"
MODES = ("fast", "compensated", "extended")
STENCILS = (("Lagrange 5", "lagrange"), ("cubic spline", "spline"), ("dG 3", "dg"))


def batches(lengths: Iterable[int], *sizes: int, layout: str = "") -> list[str]:
    return [
        f"{side}/n:{n}/lines:{points // n // 16 * 16}"
        for n in lengths
        for points in sizes
        for side in ([layout] if layout else ["contiguous", "strided"])
    ]


def single(*lengths: int) -> list[str]:
    return [f"contiguous/n:{n}/lines:1" for n in lengths]


ROWS = [
    ("Fourier, n = 64 to 1024, in cache", "fourier", batches((64, 256, 1024), CACHE)),
    ("Fourier, n = 256, 256 MiB", "fourier", batches((256,), MEMORY)),
    ("Fourier, n = 96, 100, 384, 1000", "fourier", batches((96, 100, 384, 1000), CACHE)),
    ("Fourier, n = 127, 257", "fourier", batches((127, 257), CACHE)),
    ("Fourier, one line of 256", "fourier", single(256)),
    ("Fourier, one line of 2^12 to 2^20", "fourier", single(1 << 12, 1 << 16, 1 << 20)),
    *(
        (f"{name}, 256 MiB, {layout}", method, batches((128, 1024), MEMORY, layout=layout))
        for name, method in STENCILS
        for layout in ("contiguous", "strided")
    ),
    (
        "Lagrange 5, 256 MiB, scattered shifts",
        "lagrange",
        [f"{shape}/scattered" for shape in batches((256,), MEMORY)],
    ),
    *((f"{name}, one line of 256 MiB", method, single(MEMORY)) for name, method in STENCILS),
]


def baseline(method: str, shape: str) -> str:
    return f"fftw/double/{shape}" if method == "fourier" else STREAM


def nanoseconds(program: str, names: set[str]) -> dict[str, float]:
    """For a point: the median of three runs."""
    flags = ["repetitions=3", "min_time=0.05", "enable_random_interleaving=true", "format=json"]
    flags.append(f"filter=^({'|'.join(sorted(names))})/real_time")
    words = [program, *(f"--benchmark_{flag}" for flag in flags)]
    runs = json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)
    return {
        run["run_name"].removesuffix("/real_time"): 1e9 * run["point"]
        for run in runs["benchmarks"]
        if run.get("aggregate_name") == "median"
    }


def main(program: str, family: str = "shift") -> None:
    cases = [(method, shape) for _, method, shapes in ROWS for shape in shapes]
    ours = {f"{family}/{method}/{mode}/{shape}" for method, shape in cases for mode in MODES}
    ns = nanoseconds(program, ours | {baseline(*case) for case in cases})
    print("| work | against | its ns |", *(f"`{mode}`: ns, speed |" for mode in MODES))
    print("|" + " --- |" * (3 + len(MODES)))
    for title, method, shapes in ROWS:
        theirs = statistics.geometric_mean(ns[baseline(method, shape)] for shape in shapes)
        cells = [title, "FFTW" if method == "fourier" else "a pass over memory", f"{theirs:.2f}"]
        for mode in MODES:
            own = statistics.geometric_mean(ns[f"{family}/{method}/{mode}/{s}"] for s in shapes)
            cells.append(f"{own:.2f}, {theirs / own:.2f}x")
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
