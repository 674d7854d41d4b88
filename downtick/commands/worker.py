import argparse
import os
import threading

from django.conf import settings

from downtick.boot import start_service


def add_arguments(parser: argparse.ArgumentParser) -> None:
    choices = ["live", "background", "live,background"]
    parser.add_argument("--queues", choices=choices, default=choices[-1], metavar="NAME", help="live or background")
    parser.add_argument("--concurrency", type=int, default=2)


def run(args: argparse.Namespace) -> int:
    start_service()
    if settings.EMBEDDED:
        raise SystemExit("A worker needs DATABASE_URL and REDIS_URL. Embedded, `downtick serve` runs the jobs itself.")
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # They load every view, which delays a restart by seconds.
    from backbone import ticker
    from downtick.celery import app, probe
    from downtick.operations.sightings import REPORT_SECONDS

    def send_probes() -> None:
        for queue in args.queues.split(","):
            probe.apply_async([queue], queue=queue)

    threading.Thread(target=ticker.repeat, args=(send_probes, REPORT_SECONDS, threading.Event()), daemon=True).start()
    # Threads share one connection pool, which a forked child could not use.
    options = ["--pool=threads", f"--concurrency={args.concurrency}", f"--queues={args.queues}"]
    app.worker_main(["--quiet", "worker", *options, "--without-gossip", "--without-mingle", "--without-heartbeat"])
    return 0
