import argparse
from pathlib import Path

from downtick.boot import start_service


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", type=Path, metavar="PATH", help="a new file, or a folder in which to make one")


def run(args: argparse.Namespace) -> int:
    start_service()
    from downtick.operations import backups

    try:
        path = backups.save(args.target)
    except backups.FAULTS as error:
        raise SystemExit(f"downtick backup: {error}") from None
    print(f"Saved {path}. It holds every bid and both keys: encrypt it, and keep it on another machine.")
    return 0
