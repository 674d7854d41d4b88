"""The `downtick` command. Only the chosen subcommand is imported, so the offline ones never load Django."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence

COMMANDS = {
    "demo": "serve a ready auction with robot rivals",
    "replay": "clear scenario files",
    "verify": "check an auction's record offline",
    "verifier": "write a page that checks a record in a browser",
    "check": "read a table exactly as its upload does",
    "limits": "show the caps that a bidder's ratings give",
    "simulate": "play many auctions on assumed costs",
    "serve": "run a web process",
    "worker": "run a Celery worker",
    "ticker": "run the ticker, which watches deadlines",
    "health": "check that a local process is working",
    "backup": "save the database, the uploads and the keys in one file",
    "restore": "put a backup into an empty installation",
    "manage": "run a Django management command",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:2] == ["manage", "runserver"]:
        words = _instead_of_runserver(words[2:])
    if words[:1] == ["manage"]:
        return _manage(words[1:])
    parser = argparse.ArgumentParser(prog="downtick", description="Electricity procurement auctions.")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if words[:1] == [name]:
            command = importlib.import_module(f"downtick.commands.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(run=command.run)
    args = parser.parse_args(words)
    try:
        return int(args.run(args))
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The pipe was closed, as by `| head`. Without this, Python fails again while flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _instead_of_runserver(words: list[str]) -> list[str]:
    print("Django's runserver has no sockets and no auction clock, so this runs `downtick serve`.", file=sys.stderr)
    host, _, port = next((word for word in words if not word.startswith("-")), "").rpartition(":")
    return ["serve", *(["--host", host] if host else []), *(["--port", port] if port else [])]


def _manage(words: list[str]) -> int:
    from django.core.management import execute_from_command_line

    from downtick.boot import spare_the_collector, start_service

    spare_the_collector()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "downtick.settings")
    if os.environ.get("REDIS_URL"):
        start_service()  # Otherwise a link printed here could be signed with a secret that is not the site's.
    execute_from_command_line(["downtick manage", *words])
    return 0
