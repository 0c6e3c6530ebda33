"""Timing against a peer in the same run."""

import gc
import os
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    """Our figure beside the peer's. `limit` is the highest ratio that meets the goal, if any."""

    name: str
    ours: float
    peer: float
    unit: str
    limit: float | None = None

    @property
    def ratio(self) -> float:
        return self.ours / self.peer


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of several runs, in processor time, which other programs disturb least."""
    best = float("inf")
    for _ in range(repeats):
        gc.collect()
        start = time.process_time()
        work()
        best = min(best, time.process_time() - start)
    return best


def seconds_as_programs(*runs: Sequence[object], repeats: int = 9) -> list[float]:
    """The same for runs of Python from its start, with its modules compiled, as once installed.

    The runs take turns, so that a busy machine slows them alike.
    """
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}

    def timed(arguments: Sequence[object]) -> float:
        start, started = sum(os.times()[2:4]), time.perf_counter()
        command = [sys.executable, *map(str, arguments)]
        subprocess.run(command, env=environment, check=True, capture_output=True)
        # Windows does not report a child's processor time.
        return sum(os.times()[2:4]) - start or time.perf_counter() - started

    rounds = [list(map(timed, runs)) for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def megabytes(work: Callable[[], object]) -> float:
    """The most memory that Python and numpy hold for the work at any moment."""
    gc.collect()
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def growth(name: str, large: Callable[[], object], tenth: Callable[[], object]) -> list[Result]:
    """Ten times the size may take twelve times the time and memory."""
    return [
        Result(f"{name}: time", seconds(large, 2), seconds(tenth), "s", limit=12),
        Result(f"{name}: memory", megabytes(large), megabytes(tenth), "MB", limit=12),
    ]
