"""Times Advecta beside oneMKL, ducc0 and SciPy on one job: float64, in place, one thread, and a
shift for each line. scripts/bench-peers installs them.

Each peer is used as well as we know how. oneMKL runs from C, on blocks of lines that stay in cache.
ducc0 and scipy.fft work on blocks of the fastest of several sizes. All three get their phases from
a table that is made before the clock starts, while Advecta computes its own in every call.
"""

import ctypes
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import ducc0
import numpy as np
import scipy.fft
import scipy.ndimage
from numpy.typing import NDArray

import advecta

Doubles = NDArray[np.float64]
Step = Callable[[], object]

PERIOD = 128  # lines after which the shifts repeat, as on a velocity grid


class Job:
    def __init__(self, n: int, points: int, strided: bool) -> None:
        self.n, self.lines = n, max(points // n // 16 * 16, 1)
        self.name = f"{n} x {self.lines}, {'strided' if strided else 'contiguous'}"
        memory = np.empty(n * self.lines + 8)
        memory = memory[-memory.ctypes.data % 64 // 8 :][: n * self.lines]
        self.rows = memory.reshape(n, -1).T if strided else memory.reshape(-1, n)
        self.shifts = np.resize(np.linspace(-2.9, 3.1, PERIOD), self.lines)
        turns = np.outer(self.shifts[:PERIOD], np.arange(n // 2 + 1)) / n
        self.phases = np.exp(-2j * np.pi * turns) / n

    def verified(self, step: Step, tolerance: float = 1e-9) -> Step:
        x = 2 * np.pi * np.arange(self.n) / self.n
        self.rows[...] = 2 + np.cos(x)
        step()
        last = 2 + np.cos(x - 2 * np.pi * self.shifts[-1] / self.n)
        if not np.abs(self.rows[-1] - last).max() < tolerance:
            raise ArithmeticError(f"a wrong result for {self.name}")
        return step

    def seconds(self, step: Step) -> float:
        calls = max((1 << 20) // self.rows.size, 1)
        start = time.perf_counter()
        for _ in range(calls):
            step()
        return (time.perf_counter() - start) / calls

    def ours(self, **options: str) -> Step:
        plan = advecta.Plan(self.rows, -1, threads=1, tune="off", **options)
        return lambda: plan.shift(self.rows, self.shifts, out=self.rows)

    def in_blocks(self, shift_block: Callable[[Doubles, NDArray[Any]], None]) -> Step:
        def by(size: int) -> Step:
            phases = np.resize(self.phases, (max(size, PERIOD), self.phases.shape[1]))

            def step() -> None:
                for first in range(0, self.lines, size):
                    block = self.rows[first : first + size]
                    shift_block(block, phases[first % PERIOD :][: len(block)])

            return step

        sizes = [size for size in (32, 128, 512) if size <= self.lines]
        if not sizes:
            return lambda: shift_block(self.rows, self.phases[: self.lines])
        return min(map(by, sizes), key=self.seconds)

    def ducc(self) -> Step:
        def shift_block(block: Doubles, phases: NDArray[Any]) -> None:
            modes = ducc0.fft.r2c(block, axes=(1,))
            modes *= phases
            ducc0.fft.c2r(
                modes, (1,), self.n, forward=False, out=block, allow_overwriting_input=True
            )

        return self.in_blocks(shift_block)

    def scipy_fft(self) -> Step:
        def shift_block(block: Doubles, phases: NDArray[Any]) -> None:
            modes = scipy.fft.rfft(block)
            modes *= phases
            block[...] = scipy.fft.irfft(modes, self.n, norm="forward", overwrite_x=True)

        return self.in_blocks(shift_block)

    def mkl(self, library: ctypes.CDLL) -> Step:
        """Through a buffer, or on the array's own strides: whichever is faster."""
        sizes = self.n, self.lines, *(stride // 8 for stride in self.rows.strides), PERIOD

        def with_buffer(gathers: bool) -> Step:
            plan = library.mkl_shift_create(*map(ctypes.c_long, sizes), gathers)
            addresses = plan, self.rows.ctypes.data, self.phases.ctypes.data
            arguments = [ctypes.c_void_p(address) for address in addresses]
            return self.verified(lambda: library.mkl_shift(*arguments))

        return min(map(with_buffer, (False, True)), key=self.seconds)

    def ndimage(self) -> Step:
        """It has one shift a call, and would filter across the lines if it got several."""

        def step() -> None:
            for line, shift in zip(self.rows, self.shifts, strict=True):
                scipy.ndimage.shift(line, shift, output=line, mode="grid-wrap")

        return step


def build_mkl_shift(folder: str) -> ctypes.CDLL:
    prefix = Path(sys.prefix)
    runtime = max(prefix.glob("lib/libmkl_rt.so*"))
    source, built = Path(__file__).parent / "baselines/mkl_shift.c", f"{folder}/mkl_shift.so"
    flags = ["-O3", "-march=native", "-w", "-shared", "-fPIC", f"-Wl,-rpath,{runtime.parent}"]
    subprocess.run(["cc", *flags, f"-I{prefix}/include", source, runtime, "-o", built], check=True)
    library = ctypes.CDLL(built)
    library.mkl_shift_create.restype = ctypes.c_void_p
    return library


def compare(job: Job, method: str, peers: dict[str, Step], tolerance: float) -> str:
    ours = {mode: job.ours(method=method, accuracy=mode) for mode in ("fast", "compensated")}
    steps = [job.verified(step, tolerance) for step in (ours | peers).values()]
    times = np.array([[job.seconds(step) for step in steps] for _ in range(5)])
    cells = [f"{np.median(times[:, i]) * 1e9 / job.rows.size:.1f}" for i in (0, 1)]
    for peer in times.T[2:]:
        cells.append(" / ".join(f"{np.median(peer / times[:, i]):.2f}" for i in (0, 1)))
    return f"| {job.name} | {' | '.join(cells)} |"


def tables(library: ctypes.CDLL) -> Iterator[str]:
    start = "| length x lines | fast, ns | compensated, ns |"
    yield "A peer's time over Advecta's, fast / compensated. Above 1, Advecta is faster.\n"
    yield f"{start} oneMKL | ducc0 | scipy.fft |\n|{' --- |' * 6}"
    batches = [(64, 1 << 16), (256, 1 << 16), (1024, 1 << 16), (1000, 1 << 16), (256, 1 << 24)]
    cases = [(*batch, strided) for batch in batches for strided in (False, True)]
    for case in [*cases, (127, 1 << 16, False), (4096, 1, False), (1 << 20, 1, False)]:
        job = Job(*case)
        peers = {"mkl": job.mkl(library), "ducc": job.ducc(), "scipy": job.scipy_fft()}
        yield compare(job, "fourier", peers, 1e-9)
    yield f"\n{start} ndimage.shift (cubic spline) |\n|{' --- |' * 4}"
    for case in [(256, 1 << 16, False), (1 << 20, 1, False)]:
        job = Job(*case)
        yield compare(job, "spline", {"ndimage": job.ndimage()}, 1e-6)


def smallest_call() -> str:
    """Its time includes the C call's, and so bounds what Python adds."""
    f, s = np.ones((4, 8)), np.full(4, 0.3)
    plan = advecta.Plan(f, threads=1)
    rounds = []
    for _ in range(9):
        start = time.perf_counter()
        for _ in range(20000):
            plan.shift(f, s, out=f)
        rounds.append((time.perf_counter() - start) / 20000)
    return f"\nA whole call on a plan for 4 lines of 8 takes {min(rounds) * 1e6:.2f} microseconds."


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for row in tables(build_mkl_shift(scratch)):
            print(row, flush=True)
    print(smallest_call())
