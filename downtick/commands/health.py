"""A container's health check. It does not load Django, so it can run every few seconds."""

import argparse
import os
import sys
import time
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path

STALE_SECONDS = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It reads DOWNTICK_ALIVE_FILE, which a worker or a ticker touches, or else asks the web process on this host."""


def run(args: argparse.Namespace) -> int:
    try:
        alive = os.environ.get("DOWNTICK_ALIVE_FILE")
        fault = _silence(Path(alive)) if alive else _web_fault(int(os.environ.get("DOWNTICK_PORT") or 8000))
    except (OSError, HTTPException) as error:
        fault = str(error)
    if fault:
        print(f"Not healthy: {fault}", file=sys.stderr)
    return 1 if fault else 0


def _silence(path: Path) -> str:
    seconds = time.time() - path.stat().st_mtime
    return f"no sign of work for {seconds:.0f} s" if seconds > STALE_SECONDS else ""


def _web_fault(port: int) -> str:
    with closing(HTTPConnection("127.0.0.1", port, timeout=5)) as connection:
        connection.request("GET", "/ready/")
        response = connection.getresponse()
        return "" if response.status == 200 else f"{response.status} {response.read(200).decode(errors='replace')}"
