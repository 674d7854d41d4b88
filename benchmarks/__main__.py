"""`python -m benchmarks` runs them all and prints the ratios."""

import argparse
import importlib
import json
import multiprocessing
import os
import shutil
import sys
import time
import traceback
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, wait
from dataclasses import replace
from typing import Any

from benchmarks.live import installation
from harness.services import postgres_bin

OFFLINE = ("engine", "tables", "simulation")
# Memory comes first, before a crowd has swollen the web processes. The last three share one room of open pages.
LIVE = ("endurance", "aging", "confirm", "close", "message", "rush")
# Timed by the wall clock, so nothing may run beside it.
ALONE = ("verifier",)
EVERY = LIVE + OFFLINE + ALONE
JSON_KEYS = ("name", "ratio", "target", "met")


def main() -> int:
    parser = argparse.ArgumentParser(prog="bin/bench", description="Measure Downtick against its speed targets.")
    parser.add_argument("--json", action="store_true", help="print a list of name, ratio, target and met")
    parser.add_argument("--only", action="append", choices=EVERY, help="run this one; may be repeated")
    parser.add_argument("--tiny", action="store_true", help="a few bidders and rounds: the ratios then mean nothing")
    parser.add_argument("--bidders", type=int, help="the size of the crowd, in place of 1,000")
    parser.add_argument("--rounds", type=int, help="the length of the long auction, in place of 100")
    args = parser.parse_args()
    size = installation.TINY if args.tiny else installation.FULL
    size = replace(size, crowd=args.bidders or size.crowd, rounds=args.rounds or size.rounds)
    if size.crowd < 4 or size.rounds < size.few:
        parser.error(f"It takes at least 4 bidders and {size.few} rounds.")
    chosen = args.only or EVERY
    results = [*measured(chosen, size), *(row for name in ALONE if name in chosen for row in _run(name))]
    print(json.dumps([{key: row[key] for key in JSON_KEYS} for row in results]) if args.json else table(results))
    return 0


def measured(chosen: tuple[str, ...], size: installation.Size) -> Iterator[dict[str, Any]]:
    live, offline = ([name for name in names if name in chosen] for names in (LIVE, OFFLINE))
    needs = {"PostgreSQL": postgres_bin(), "Redis": shutil.which("redis-server")}
    if live and (missing := [name for name, found in needs.items() if not found]):
        print(f"Left out for want of {' and '.join(missing)}: {', '.join(live)}.", file=sys.stderr)
        live = []
    if not live:
        for name in offline:
            yield from _run(name)
        return
    # Endurance counts queries and bytes, so the offline ones, which count their own CPU time, can run beside it.
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("fork")) as other_core:
        beside = [other_core.submit(_run, name) for name in offline]
        with installation.running(size) as site:
            for name in live:
                if name != "endurance":
                    wait(beside)
                yield from _run(f"live.{name}", site)
    for future in beside:
        yield from future.result()


def table(results: list[dict[str, Any]]) -> str:
    """In Markdown, as docs/performance.md has it."""
    lines = ["| Work | Measured | Ratio | Target | Met |", "|---|---|--:|---|---|"]
    for row in results:
        ratio, target = ("", "") if row["ratio"] is None else (f"{row['ratio']:.2f}", f"{row['bound']} {row['target']}")
        lines.append(f"| {row['name']} | {row['figures']} | {ratio} | {target} | {'yes' if row['met'] else 'NO'} |")
    return "\n".join(lines)


def _run(module: str, *arguments: object) -> list[dict[str, Any]]:
    """A benchmark that cannot finish is a miss, and the others still run."""
    name, started = module.removeprefix("live."), time.monotonic()
    print(f"Measuring {name}, at a load average of {os.getloadavg()[0]:.1f}", file=sys.stderr)
    try:
        rows = importlib.import_module(f"benchmarks.{module}").run(*arguments)
    except Exception as error:
        traceback.print_exc()
        figures = " ".join(f"Did not finish: {error!r}".split())
        rows = [{"name": name, "ratio": None, "target": None, "met": False, "figures": figures}]
    print(f"Measured {name} in {time.monotonic() - started:.0f} s", file=sys.stderr)
    return rows


if __name__ == "__main__":
    sys.exit(main())
