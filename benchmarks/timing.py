"""Timers, and the row that each benchmark module's `measurements()` yields."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

# A child's peak memory starts at its parent's, so a small process in between does the measuring.
_MEASURE_CHILD = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
START = ("-c", "import pandas, scipy.special")
"""Python's start: what every command needs."""


@dataclass(frozen=True)
class Pair:
    seconds: float
    megabytes: float
    peer_seconds: float
    peer_megabytes: float

    @property
    def times(self) -> float:
        return self.seconds / self.peer_seconds

    @property
    def ours(self) -> str:
        return f"{self.seconds:.2f} s ({self.times:.1f} times), {self.megabytes:,.0f} MB"

    def against_start(self, task: str, most_times: float, most_mb: float) -> "Measurement":
        met = self.times <= most_times and self.megabytes <= most_mb
        peer = f"Python's start: {self.peer_seconds:.2f} s"
        return Measurement(task, self.ours, peer, f"{most_times:g} times, {most_mb:,.0f} MB", met)


@dataclass(frozen=True)
class Measurement:
    task: str
    ours: str
    peer: str
    """What the peer is and what it took, in the same run."""
    target: str
    met: bool


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """Return the median time of `work`, after one call to warm up."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def process(*arguments: object, repeats: int = 3) -> tuple[float, float]:
    """Run Python with these arguments. Return the median seconds, start-up included, and the peak MB."""
    command = [sys.executable, "-c", _MEASURE_CHILD, sys.executable, *map(str, arguments)]
    runs = []
    for _ in range(repeats):
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(done.stderr)
        runs.append([float(word) for word in done.stdout.split()])
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return statistics.median(run[0] for run in runs), max(run[1] for run in runs) * bytes_per_unit / 1e6


def in_turn(task: Sequence[object], peer: Sequence[object] = START, repeats: int = 5) -> Pair:
    """Run Python with each list of arguments by turns, so that a swing in the machine's speed slows both."""
    rounds = [(*process(*task, repeats=1), *process(*peer, repeats=1)) for _ in range(repeats)]
    times, peaks, peer_times, peer_peaks = zip(*rounds, strict=True)
    return Pair(statistics.median(times), max(peaks), statistics.median(peer_times), max(peer_peaks))
