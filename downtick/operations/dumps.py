"""Copying the whole database to a file, as of one instant, and back."""

import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.db import connection
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from backbone.errors import DomainError


def dump(path: Path) -> None:
    if connection.vendor == "postgresql":
        _run("pg_dump", "--format=custom", f"--file={path}")
    else:
        _copy_sqlite(connection.settings_dict["NAME"], path)


def load(path: Path) -> None:
    if connection.vendor == "postgresql":
        _run("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", str(path))
    else:
        connection.close()
        _copy_sqlite(path, connection.settings_dict["NAME"])


def _copy_sqlite(source: Path, target: Path) -> None:
    with closing(sqlite3.connect(source)) as original, closing(sqlite3.connect(target)) as copy:
        original.backup(copy)


def _run(program: str, *arguments: str) -> None:
    target, environment = conninfo_to_dict(settings.DATABASE_URL), dict(os.environ)
    if password := target.pop("password", None):
        environment["PGPASSWORD"] = str(password)  # Other users can read a command line.
    command = [program, "--no-password", f"--dbname={make_conninfo('', **target)}", *arguments]
    try:
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
    except FileNotFoundError:
        raise DomainError(f"{program} is not installed. It comes with PostgreSQL's client programs.") from None
    if done.returncode:
        raise DomainError(f"{program} failed: {done.stderr.strip()}")
