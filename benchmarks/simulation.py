"""Ten times the runs should take ten times the CPU time, and no more memory."""

import gc
import time
from functools import partial
from statistics import mean
from typing import Any

from auction import rulebook
from benchmarks.measure import cpu_seconds, peak_bytes, result
from bidding.simulation import study

FLAT = 1.2
FEW, MANY = 30, 300


def run() -> list[dict[str, Any]]:
    rules = rulebook.builtin("aep-ohio")
    few, many = (partial(study.run_case, study.of_rulebook(rules, runs, seed=1), study.Case()) for runs in (FEW, MANY))
    few()
    name = f"Simulation, {MANY} runs against {FEW}"
    # Collecting after each run leaves what the study holds. Python's own spare objects would outweigh that.
    held_by_few, held_by_many = (peak_bytes(partial(work, lambda done: gc.collect())) for work in (few, many))
    small: list[float] = []

    def interleave(done: int) -> None:
        """Time a small study after each tenth of the large one, so that a machine's changing speed cancels."""
        if done % FEW == 0:
            started = time.process_time()  # Not `cpu_seconds`, whose collecting would be charged to the large one.
            few()
            small.append(time.process_time() - started)

    large = cpu_seconds(partial(many, interleave), repeats=1) - sum(small)
    return [
        result(f"{name}: CPU time", large / mean(small), 12),
        result(f"{name}: memory", held_by_many / held_by_few, FLAT),
    ]
