"""Shared by both environments, so that we and the peers are timed alike."""

import time
from collections.abc import Callable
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
