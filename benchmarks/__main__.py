"""`python -m benchmarks` runs them all and prints the ratios."""

import argparse
import importlib
import json
import os
import shutil
import sys
from collections.abc import Iterator
from typing import Any

from benchmarks.live import installation
from harness.services import postgres_bin

OFFLINE = ("engine", "tables", "simulation")
LIVE = ("endurance", "confirm", "rush", "close")  # Memory comes first, before a crowd has swollen the web processes.
JSON_KEYS = ("name", "ratio", "target", "met")


def main() -> int:
    parser = argparse.ArgumentParser(prog="bin/bench", description="Measure Downtick against its speed targets.")
    parser.add_argument("--json", action="store_true", help="print a list of name, ratio, target and met")
    parser.add_argument("--only", action="append", choices=LIVE + OFFLINE, help="run this one; may be repeated")
    parser.add_argument("--tiny", action="store_true", help="a few bidders and rounds: the ratios then mean nothing")
    args = parser.parse_args()
    results = list(measured(args.only or LIVE + OFFLINE, installation.TINY if args.tiny else installation.FULL))
    print(json.dumps([{key: row[key] for key in JSON_KEYS} for row in results]) if args.json else table(results))
    return 0


def measured(chosen: tuple[str, ...], size: installation.Size) -> Iterator[dict[str, Any]]:
    live = [name for name in LIVE if name in chosen]
    needs = {"PostgreSQL": postgres_bin(), "Redis": shutil.which("redis-server")}
    if live and (missing := [name for name, found in needs.items() if not found]):
        print(f"Left out for want of {' and '.join(missing)}: {', '.join(live)}.", file=sys.stderr)
    elif live:
        with installation.running(size) as site:
            for name in live:
                yield from _run(f"live.{name}", site)
    for name in OFFLINE:
        if name in chosen:
            yield from _run(name)


def table(results: list[dict[str, Any]]) -> str:
    width = max((len(row["name"]) for row in results), default=0)
    lines = [f"{'':{width}}  {'Ratio':>6}  {'Target':12}  Met  Figures"]
    for row in results:
        target, met = f"{row['bound']} {row['target']}", "yes" if row["met"] else "NO"
        lines.append(f"{row['name']:{width}}  {row['ratio']:6.2f}  {target:12}  {met:3}  {row['figures']}".rstrip())
    return "\n".join(lines)


def _run(module: str, *arguments: object) -> Any:
    print(f"Measuring {module.removeprefix('live.')}, at a load average of {os.getloadavg()[0]:.1f}", file=sys.stderr)
    return importlib.import_module(f"benchmarks.{module}").run(*arguments)


if __name__ == "__main__":
    sys.exit(main())
