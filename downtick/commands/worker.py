import argparse

from downtick.boot import start_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--queues", default="live,background", help="live, background or both (the default)")
    parser.add_argument("--concurrency", type=int, default=2)


def run(args: argparse.Namespace) -> int:
    start_django()
    from downtick.celery import app

    # Threads share one connection pool, which a forked child could not use.
    options = ["--pool=threads", f"--concurrency={args.concurrency}", f"--queues={args.queues}"]
    app.worker_main(["--quiet", "worker", *options, "--without-gossip", "--without-mingle", "--without-heartbeat"])
    return 0
