import argparse
import logging
import os
import shutil
import signal
import sys
import tempfile
from pathlib import Path

from downtick.boot import start_service
from harness.services import Postgres, Redis, postgres_bin
from harness.stack import Stack


def main() -> int:
    parser = argparse.ArgumentParser(prog="bin/drill", description="The fault drill. Exit 0 if nothing was lost.")
    parser.add_argument("--seed", type=int, default=1, help="decides the faults' order and moments, and the bids")
    parser.add_argument("--short", action="store_true", help="only the worker's death, Redis's and the full stop")
    args = parser.parse_args()
    if postgres_bin() is None or shutil.which("redis-server") is None:
        parser.error("the drill needs PostgreSQL and Redis installed")
    signal.signal(signal.SIGTERM, lambda *arguments: sys.exit(143))  # So that the stack is taken down.
    for name in [name for name in os.environ if name.startswith("DOWNTICK_")]:
        del os.environ[name]  # They may describe a real installation.
    folder = Path(tempfile.mkdtemp(prefix="downtick-drill-"))
    print(f"Seed {args.seed}. The logs are in {folder}, which is removed if the drill passes.", flush=True)
    with Postgres() as postgres, Redis() as redis:
        stack = Stack(folder=folder, database_url=postgres.url, redis_url=redis.url, webs=2)
        stack.migrate()
        os.environ.update(stack.settings)
        start_service()
        logging.disable(logging.WARNING)  # This process loses its connections too, as it should.
        from drill import checks, conductor

        evidence = conductor.run(stack, postgres, redis, seed=args.seed, short=args.short)
    for name, count in checks.counts(evidence).items():
        print(f"  {name:<44}{count:>5}")
    failures = checks.failures(evidence)
    for failure in failures:
        print(f"FAILED: {failure}")
    if not failures:
        print(f"Seed {args.seed} passed: nothing was lost.")
        shutil.rmtree(folder)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
