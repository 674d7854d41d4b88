"""Whether the installation is fit for bidding. Each finding says what is so and, if it is bad, what follows."""

import shutil
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db import connection

from auction.access import Viewer
from backbone import clock, mail
from backbone.errors import DomainError
from backbone.formatting import counted, moment, span
from backbone.models import Job
from downtick.commands.health import STALE_SECONDS
from downtick.operations import sightings, undelivered
from downtick.operations.database import redis_answers
from downtick.operations.models import Sighting
from reporting.commission.evidence.signing import published_key

GOOD, WARN, BAD = "good", "warn", "bad"
MOST_DRIFT_SECONDS = 2
OLDEST_BACKUP = timedelta(hours=24)
STUCK_AFTER = timedelta(minutes=5)
LEAST_FREE_BYTES = 2**30
IN_PROCESS = "Not needed: this installation is embedded in one process."


@dataclass(frozen=True)
class Finding:
    name: str
    level: str
    text: str

    @property
    def verdict(self) -> str:
        return {GOOD: "Ready", WARN: "Check", BAD: "Fault"}[self.level]


def findings(viewer: Viewer | None = None) -> list[Finding]:
    seen, now = Sighting.objects.in_bulk(), clock.now()
    results = {
        "Database": _database(),
        "Ticker": _running(seen.get(sightings.TICKER), now, "Rounds start late, and lost jobs are not sent again."),
        "Worker for rounds": _worker(seen.get(sightings.worker("live")), now, "No round can be calculated."),
        "Worker for mail and reports": _worker(seen.get(sightings.worker("background")), now, "No mail goes out."),
        "Redis": _redis(),
        "Jobs": _jobs(now),
        "Mail": _mail(viewer.user.email if viewer else settings.DEFAULT_FROM_EMAIL),
        **({"Undelivered mail": _undelivered(viewer)} if viewer else {}),
        "Clocks": _clocks([each for each in seen.values() if _is_fresh(each, now)]),
        "Signing key": _signing_key(),
        "Disk": _disk(),
        "Last backup": _backup(seen.get(sightings.BACKUP), now),
    }
    return [Finding(name, *result) for name, result in results.items()]


def _database() -> tuple[str, str]:
    if connection.vendor != "postgresql":
        return WARN, "SQLite suits a trial. Run a real auction on PostgreSQL."
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT current_setting('fsync'), current_setting('synchronous_commit'), "
            "current_setting('synchronous_standby_names')"
        )
        fsync, commit, standbys = cursor.fetchone()
    if "off" in (fsync, commit):
        return BAD, "PostgreSQL has fsync or synchronous_commit off, so a crash could lose a confirmed bid."
    if standbys and commit != "local":
        return GOOD, "PostgreSQL confirms a bid only once a standby has it too."
    return GOOD, "PostgreSQL confirms a bid only once it is on disk. There is no synchronous standby."


def _is_fresh(sighting: Sighting, now: datetime) -> bool:
    return now - sighting.at <= timedelta(seconds=STALE_SECONDS)


def _running(sighting: Sighting | None, now: datetime, consequence: str) -> tuple[str, str]:
    if sighting is None:
        return BAD, f"It has never been seen. {consequence}"
    if not _is_fresh(sighting, now):
        return BAD, f"It was last seen on {moment(sighting.at)}. {consequence}"
    return GOOD, f"It worked within the last {span(STALE_SECONDS)}."


def _worker(sighting: Sighting | None, now: datetime, consequence: str) -> tuple[str, str]:
    return (GOOD, IN_PROCESS) if settings.EMBEDDED else _running(sighting, now, consequence)


def _redis() -> tuple[str, str]:
    if settings.EMBEDDED:
        return GOOD, IN_PROCESS
    if not redis_answers(seconds=2):
        return BAD, "It does not answer. Bids are still taken, but no round can be calculated."
    return GOOD, "It answers."


def _jobs(now: datetime) -> tuple[str, str]:
    stuck = list(Job.objects.filter(done_at=None, created_at__lt=now - STUCK_AFTER).values_list("name", flat=True))
    if not stuck:
        return GOOD, "None has waited more than 5 minutes."
    names = ", ".join(sorted(set(stuck)))
    return BAD, f"{counted(len(stuck), 'job')} not done after 5 minutes ({names}). The worker’s log says why."


def _mail(recipient: str) -> tuple[str, str]:
    if not settings.EMAIL_BACKEND.endswith("smtp.EmailBackend"):
        return WARN, "No mail server is set (DOWNTICK_SMTP_URL), so mail is written to a folder and reaches nobody."
    try:
        mail.try_envelope(recipient)
    except (OSError, ValueError) as error:
        refusal = mail.refusal_in(error)
        if refusal is None:
            return BAD, f"The mail server cannot be used ({type(error).__name__}). Mail waits until it can."
        if refusal.is_address_fault:
            return WARN, f"The mail server refuses mail to {recipient}: {refusal.cause}"
        return BAD, f"No mail goes out. Check DOWNTICK_MAIL_FROM and DOWNTICK_SMTP_URL. The answer was: {refusal.cause}"
    return GOOD, "The mail server accepts the sender and your address. A test mail shows whether it delivers."


def _undelivered(viewer: Viewer) -> tuple[str, str]:
    if count := undelivered.report(viewer).given_up:
        return BAD, f"{counted(count, 'mail')} could not be delivered."
    return GOOD, "No mail to this auction’s people has been given up."


def _clocks(running: list[Sighting]) -> tuple[str, str]:
    drifts = {"web": sightings.drift(), **{each.part: each.drift for each in running}}
    part = max(drifts, key=lambda name: abs(drifts[name]))
    if abs(drifts[part]) > MOST_DRIFT_SECONDS:
        return WARN, f"The {part} machine’s clock is {abs(drifts[part]):.1f} s from the database’s. Check NTP on both."
    return GOOD, f"The machines agree with the database’s clock to within {MOST_DRIFT_SECONDS} s."


def _signing_key() -> tuple[str, str]:
    try:
        return GOOD, f"Its fingerprint starts with {published_key()['fingerprint'][:16]}."
    except DomainError as error:
        return BAD, error.sentence


def _disk() -> tuple[str, str]:
    free = shutil.disk_usage(settings.DATA_DIR).free
    return GOOD if free >= LEAST_FREE_BYTES else WARN, f"The data folder has {free / 2**30:,.1f} GB free."


def _backup(sighting: Sighting | None, now: datetime) -> tuple[str, str]:
    if sighting is None:
        return WARN, "None has been made with “downtick backup”."
    if now - sighting.at > OLDEST_BACKUP:
        return WARN, f"It was made on {moment(sighting.at)}, more than a day ago."
    return GOOD, f"It was made on {moment(sighting.at)}."
