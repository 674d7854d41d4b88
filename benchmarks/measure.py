"""What the benchmarks share. Each reports a ratio, so its result does not depend on the machine's speed."""

import gc
import math
import time
import tracemalloc
from collections.abc import Callable, Collection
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


def result(name: str, ratio: float, target: float, figures: str = "", at_least: bool = False) -> dict[str, Any]:
    """One line of `bin/bench`. `figures` says what the ratio was made of."""
    met = ratio >= target if at_least else ratio <= target
    bound = "at least" if at_least else "at most"
    return {"name": name, "ratio": round(ratio, 3), "target": target, "met": met, "bound": bound, "figures": figures}


def percentile(values: Collection[float], share: float) -> float:
    """By nearest rank."""
    return sorted(values)[math.ceil(share * len(values)) - 1]


def growth(name: str, small: Work, large: Work, target: float, repeats: int = 3) -> list[dict[str, Any]]:
    """How many times the CPU time and the memory of `small` that `large` takes."""
    small()  # pays for imports and caches
    return [
        result(f"{name}: CPU time", cpu_seconds(large, repeats) / cpu_seconds(small, repeats), target),
        result(f"{name}: memory", peak_bytes(large) / peak_bytes(small), target),
    ]
