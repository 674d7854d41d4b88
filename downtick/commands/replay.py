"""`downtick replay`: clear scenario files. It needs no database, settings or network."""

import argparse
import json
import sys
from pathlib import Path

from clearing.fields import MAX_FILE_BYTES
from clearing.replay import replay
from clearing.report import printable, report
from clearing.scenario import ScenarioError, parse_scenario


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one line of JSON per file, instead of tables")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a scenario file")


def run(args: argparse.Namespace) -> int:
    status = 0
    for path in args.files:
        name = printable(str(path))
        try:
            with path.open("rb") as file:
                content = file.read(MAX_FILE_BYTES + 1)
            text = json.dumps(replay(content)) if args.json else f"{name}\n{report(parse_scenario(content))}\n"
        except (OSError, ScenarioError) as error:
            print(f"downtick replay: {name}: {getattr(error, 'strerror', None) or error}", file=sys.stderr)
            status = 2
        else:
            # An id may hold characters that the terminal's encoding lacks.
            encoding = sys.stdout.encoding or "utf-8"
            print(text.encode(encoding, "backslashreplace").decode(encoding))
    return status
