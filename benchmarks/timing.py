"""Shared by both environments, so that we and the peers are timed alike."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

FS = 173.61
DIM, DELAY = 6, 8
THRESHOLDS = [step / 10 for step in range(1, 11)]
EPOCHS = 50


def best_of(repeats: int, work: Callable[[], Any]) -> tuple[float, Any]:
    """Return the shortest time in seconds, and the result. With several repeats, compiling drops out."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def machine() -> str:
    """Return a sentence on this machine's processor."""
    info = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    processor = info.partition("model name")[2].partition("\n")[0].strip("\t :") or "an unnamed processor"
    vectors = " with AVX-512" if "avx512" in info else " without AVX-512" * ("avx2" in info)
    return f"Measured on {os.cpu_count()} cores of {processor}{vectors}."
