import argparse
import threading

from downtick.boot import start_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The ticker has no options."""


def run(args: argparse.Namespace) -> int:
    start_django()
    from backbone import ticker

    ticker.repeat(ticker.tick, ticker.TICK_SECONDS, threading.Event())
    return 0
