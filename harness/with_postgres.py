"""`python -m harness.with_postgres COMMAND...` runs a command with DATABASE_URL set, if PostgreSQL is installed."""

import os
import subprocess
import sys

from harness.services import Postgres, postgres_bin


def main(command: list[str]) -> int:
    if os.environ.get("DATABASE_URL") or postgres_bin() is None:
        return subprocess.call(command)
    with Postgres(durable=False) as postgres:
        return subprocess.call(command, env={**os.environ, "DATABASE_URL": postgres.url})


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
