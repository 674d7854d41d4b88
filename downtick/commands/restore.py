import argparse
from pathlib import Path

from downtick.boot import start_service


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("backup", type=Path, metavar="FILE", help="a file that `downtick backup` made")


def run(args: argparse.Namespace) -> int:
    start_service()
    from downtick.operations import backups

    try:
        print(*backups.restore(args.backup), sep="\n")
    except backups.FAULTS as error:
        raise SystemExit(f"downtick restore: {error}") from None
    return 0
