"""Workers and the ticker record when they were last alive."""

import os
import time
from pathlib import Path

from backbone import clock
from downtick.operations.models import Sighting

REPORT_SECONDS = 5
TICKER, BACKUP = "ticker", "backup"


def worker(queue: str) -> str:
    return f"worker-{queue}"


def report(part: str) -> None:
    note(part)
    if alive := os.environ.get("DOWNTICK_ALIVE_FILE"):  # For `downtick health`.
        Path(alive).touch()


def note(part: str) -> None:
    sighting = Sighting(part=part, at=clock.now(), drift=drift())
    Sighting.objects.bulk_create(
        [sighting], update_conflicts=True, update_fields=["at", "drift"], unique_fields=["part"]
    )


def drift() -> float:
    """How far this machine's clock is ahead of the database's, not counting the time that the query took."""
    before, theirs, after = time.time(), clock.now().timestamp(), time.time()
    return max(before - theirs, 0.0) + min(after - theirs, 0.0)
