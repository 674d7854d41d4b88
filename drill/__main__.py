import argparse
import logging
import os
import secrets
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
    parser.add_argument("--only", action="append", metavar="CASE", help="`kills`, or a freeze's name; may be repeated")
    args = parser.parse_args()
    if postgres_bin() is None or shutil.which("redis-server") is None:
        parser.error("the drill needs PostgreSQL and Redis installed")
    signal.signal(signal.SIGTERM, lambda *arguments: sys.exit(143))  # So that the stack is taken down.
    for name in [name for name in os.environ if name.startswith("DOWNTICK_")]:
        del os.environ[name]  # They may describe a real installation.
    folder = Path(tempfile.mkdtemp(prefix="downtick-drill-"))
    print(f"Seed {args.seed}. The logs are in {folder}, which is removed if the drill passes.", flush=True)
    with Postgres() as postgres, Redis() as redis:
        stack = Stack(
            folder=folder,
            database_url=postgres.url,
            redis_url=redis.url,
            webs=2,
            DOWNTICK_METRICS_TOKEN=secrets.token_hex(),
        )
        stack.migrate()
        os.environ.update(stack.settings)
        start_service()
        logging.disable(logging.WARNING)  # This process loses its connections too, as it should.
        from drill import checks, conductor, freezes, stage

        known = ["kills", *(case.__name__ for case in freezes.ALL)]
        chosen = args.only or (["kills"] if args.short else known)
        if unknown := set(chosen) - set(known):
            parser.error(f"there is no case {unknown.pop()}; choose among {', '.join(known)}")
        manager, failures = stage.create_manager(), []
        if "kills" in chosen:
            evidence = conductor.run(stack, postgres, redis, manager, seed=args.seed, short=args.short)
            for name, count in checks.counts(evidence).items():
                print(f"  {name:<44}{count:>5}")
            failures += checks.failures(evidence)
        if cases := [case for case in freezes.ALL if case.__name__ in chosen]:
            failures += freezes.run(cases, stack, postgres, redis, manager, seed=args.seed)
    for failure in failures:
        print(f"FAILED: {failure}")
    if not failures:
        print(f"Seed {args.seed} passed: nothing was lost.")
        shutil.rmtree(folder)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
