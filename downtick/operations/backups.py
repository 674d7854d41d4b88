"""One zip with the database, the uploads and both keys."""

import json
import os
import shutil
import tempfile
import zlib
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.conf import settings
from django.core.management import call_command
from django.db import Error, connection, transaction

from accounts.actors import SYSTEM
from auction import record
from auction.models import Auction
from auction.services.locking import lock
from auction.services.messaging import send_message
from backbone import clock
from backbone.errors import DomainError
from backbone.formatting import stamp
from bidding import state
from bidding.models import Round
from bidding.services import rounds, timetable
from downtick import secret
from downtick.operations import dumps, sightings
from reporting.commission.evidence.signing import key_path, signing_key

FAULTS = (DomainError, OSError, Error)
FORMAT = "downtick-backup-1"
MANIFEST, DATABASE, SIGNING_KEY, UPLOADS = "manifest.json", "database", "signing-key.pem", "uploads"


def save(target: Path) -> Path:
    """It is safe while an auction runs. The file appears whole or not at all, and only its owner can read it."""
    if not connection.introspection.table_names():
        raise DomainError("The database is empty. Are DATABASE_URL and DOWNTICK_DATA those of the installation?")
    now = clock.now()
    path = target / f"downtick-{now:%Y%m%dT%H%M%SZ}.zip" if target.is_dir() else target
    if path.exists():
        raise DomainError(f"{path} exists already, and a backup replaces nothing.")
    signing_key()
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as folder:
        draft, dump = Path(folder, "draft"), Path(folder, DATABASE)
        dumps.dump(dump)  # Before the uploads, so that every file it names has been written.
        draft.touch(mode=0o600)
        with draft.open("wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
                manifest = {"format": FORMAT, "database": connection.vendor, "made_at": now.isoformat()}
                archive.writestr(MANIFEST, json.dumps(manifest))
                archive.write(dump, DATABASE)
                archive.write(key_path(), SIGNING_KEY)
                archive.writestr(secret.FILE, settings.SECRET_KEY)
                for upload in filter(Path.is_file, Path(settings.MEDIA_ROOT).rglob("*")):
                    with suppress(FileNotFoundError):  # Its owner has just removed it.
                        archive.write(upload, UPLOADS / upload.relative_to(settings.MEDIA_ROOT))
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    sightings.note(sightings.BACKUP)
    return path


def restore(path: Path) -> list[str]:
    """Fill an empty installation, and say what its operator must know."""
    if connection.introspection.table_names():
        raise DomainError("The database is not empty, and a restore replaces nothing. Use a new database.")
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR, prefix=".restore-") as name:
        folder = Path(name)
        made_at = _unpack(path, folder)
        if key_path().exists() and key_path().read_bytes() != (folder / SIGNING_KEY).read_bytes():
            raise DomainError(f"{key_path()} is another signing key than the backup's. Move it away first.")
        if (folder / UPLOADS).is_dir():
            shutil.copytree(folder / UPLOADS, settings.MEDIA_ROOT, dirs_exist_ok=True)
        secret_path = settings.DATA_DIR / secret.FILE
        for source, target in ((SIGNING_KEY, key_path()), (secret.FILE, secret_path)):
            if not target.exists() or target.read_bytes() != (folder / source).read_bytes():
                target.touch(mode=0o600)
                target.write_bytes((folder / source).read_bytes())
        dumps.load(folder / DATABASE)
    call_command("migrate", verbosity=0)
    notes = [f"Restored the installation as it was on {stamp(made_at)}. Whatever came later is not in it."]
    notes += [
        _pause_restored_auction(auction, made_at) for auction in Auction.objects.filter(status=Auction.Status.LIVE)
    ]
    if os.environ.get("DOWNTICK_SECRET_KEY") and secret_path.read_text() != settings.SECRET_KEY:
        notes.append(f"To keep sessions and mailed links working, set DOWNTICK_SECRET_KEY to what is in {secret_path}.")
    return notes


def _unpack(path: Path, folder: Path) -> datetime:
    try:
        with ZipFile(path) as archive:
            manifest = json.loads(archive.read(MANIFEST))
            if manifest["format"] != FORMAT or not {DATABASE, SIGNING_KEY, secret.FILE} <= set(archive.namelist()):
                raise BadZipFile
            if manifest["database"] != connection.vendor:
                raise DomainError(f"The backup is of {manifest['database']}, and this is {connection.vendor}.")
            archive.extractall(folder)  # This checks each file's CRC, and writes nothing outside the folder.
        return datetime.fromisoformat(manifest["made_at"])
    except (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError):
        raise DomainError(f"{path} is damaged, or is not a backup of Downtick. Nothing was restored.") from None


@transaction.atomic
def _pause_restored_auction(auction: Auction, made_at: datetime) -> str:
    """Bidders may have seen later rounds than the backup holds, so no clock runs on until the manager has looked."""
    lock(auction)
    record.append(auction, "backup-restored", {"made_at": made_at}, actor=SYSTEM)
    news = (
        f"Downtick was restored from a backup of {stamp(made_at.astimezone(auction.zone))}. "
        "Nothing confirmed after that time is in it. If you hold a later receipt, tell the manager."
    )
    send_message(actor=SYSTEM, auction=auction, body=news)
    round_ = state.current_round(auction)
    if round_ is None:
        return f"{auction.name} is live, and its participants have been told."
    now = clock.now()
    if round_.phase == Round.Phase.BIDDING:
        rounds.drop_waiting_extensions(round_)
    timetable.begin_pause(round_, Round.Pause.OUTAGE, now)
    timetable.save(round_)
    return f"{auction.name} is in a time-out in {round_} until its manager resumes it."
