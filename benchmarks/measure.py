"""Time a public function, and take its peak memory, in a process of its own."""

import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import tirage
from tirage.demo.synthetic import Town, town_register


class Cost(NamedTuple):
    seconds: float
    """By the clock, after imports and compilation."""
    peak_bytes: int
    addresses: int
    """Of the frame, or of the run's group."""


def measure(function: str, *arguments: Any, **keywords: Any) -> Cost:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure_here, function, arguments, keywords).result()


def _measure_here(function: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        tirage.import_frame(town_register(Town("A", 200, 2)), db=Path(folder, "warm.db"))
        tirage.draw(2024, db=Path(folder, "warm.db"))
    call = getattr(tirage, function)
    start = time.perf_counter()
    result = call(*arguments, **keywords)
    seconds = time.perf_counter() - start
    addresses = result.get("addresses", 0) if isinstance(result, dict) else 0
    return Cost(seconds, _peak_bytes(), addresses)


def _peak_bytes() -> int:
    if sys.platform == "linux":  # There, getrusage counts the parent's peak too.
        status = Path("/proc/self/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
