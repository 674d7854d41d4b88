"""Ten times the runs should take ten times the CPU time, and no more memory."""

import gc
from functools import partial
from typing import Any

from auction import rulebook
from benchmarks.measure import cpu_seconds, peak_bytes, result
from bidding.simulation import study

FLAT = 1.2


def run() -> list[dict[str, Any]]:
    rules = rulebook.builtin("aep-ohio")
    few, many = (partial(study.run_case, study.of_rulebook(rules, runs, seed=1), study.Case()) for runs in (30, 300))
    few()
    name = "Simulation, 300 runs against 30"
    # Collecting after each run leaves what the study holds. Python's own spare objects would outweigh that.
    held_by_few, held_by_many = (peak_bytes(partial(work, lambda done: gc.collect())) for work in (few, many))
    return [
        result(f"{name}: CPU time", cpu_seconds(many) / cpu_seconds(few), 12),
        result(f"{name}: memory", held_by_many / held_by_few, FLAT),
    ]
