"""What the benchmarks share. Each reports a ratio, so its result does not depend on the machine's speed."""

import gc
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

Work = Callable[[], object]


def cpu_seconds(work: Work, repeats: int = 3) -> float:
    """The least CPU time of several runs, since other load on the machine only ever adds to it."""
    times = []
    for _ in range(repeats):
        gc.collect()
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def peak_bytes(work: Work) -> int:
    """The most memory that Python had allocated at once for the work."""
    gc.collect()
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def result(name: str, ratio: float, target: float) -> dict[str, Any]:
    """One line of `bin/bench --json`. The target is met when the ratio is at most that."""
    return {"name": name, "ratio": round(ratio, 2), "target": target, "met": ratio <= target}


def growth(name: str, small: Work, large: Work, target: float, repeats: int = 3) -> list[dict[str, Any]]:
    """How many times the CPU time and the memory of `small` that `large` takes."""
    small()  # pays for imports and caches
    return [
        result(f"{name}: CPU time", cpu_seconds(large, repeats) / cpu_seconds(small, repeats), target),
        result(f"{name}: memory", peak_bytes(large) / peak_bytes(small), target),
    ]
