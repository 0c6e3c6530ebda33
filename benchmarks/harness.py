"""Timing against a peer in the same run."""

import gc
import os
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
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


def seconds_as_a_program(*arguments: object, repeats: int = 5) -> float:
    """The same for a run of Python from its start, with its modules compiled, as once installed."""
    command = [sys.executable, *map(str, arguments)]
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    best = float("inf")
    for _ in range(repeats):
        start, started = sum(os.times()[2:4]), time.perf_counter()
        subprocess.run(command, env=environment, check=True, capture_output=True)
        # Windows does not report a child's processor time.
        best = min(best, sum(os.times()[2:4]) - start or time.perf_counter() - started)
    return best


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
