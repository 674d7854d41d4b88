import argparse
import threading

from django.conf import settings

from downtick.boot import start_service


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The ticker has no options."""


def run(args: argparse.Namespace) -> int:
    start_service()
    if settings.EMBEDDED:
        raise SystemExit("A ticker needs DATABASE_URL and REDIS_URL. Embedded, `downtick serve` has its own.")
    from backbone import ticker

    ticker.repeat(ticker.tick, ticker.TICK_SECONDS, threading.Event())
    return 0
