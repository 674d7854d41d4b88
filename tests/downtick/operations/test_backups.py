import random
from contextlib import ExitStack
from urllib.parse import urlsplit
from zipfile import ZipFile

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import connection

from backbone import jobs
from backbone.errors import DomainError
from bidding.services import timing
from documents.record.verifier import verify
from downtick.operations import backups, preflight
from harness.services import Postgres, Redis
from reporting.commission.evidence.archive import build_receipt
from reporting.commission.evidence.signing import published_key
from tests.downtick.operations.support import SECRET, run_module
from tests.support.live import Live


@pytest.fixture
def new_server(tmp_path, settings):
    """The environment of an empty installation on the same kind of database as the test's."""
    environment = {"DOWNTICK_DATA": tmp_path / "new"}
    with ExitStack() as services:
        if connection.vendor == "postgresql":
            test_database = urlsplit(settings.DATABASE_URL)._replace(path=connection.settings_dict["NAME"])
            settings.DATABASE_URL = test_database.geturl()
            postgres, redis = services.enter_context(Postgres(durable=False)), services.enter_context(Redis())
            environment |= {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url, "DOWNTICK_SECRET_KEY": SECRET}
        yield environment


def test_an_auction_is_restored_in_mid_round_and_finished(transactional_db, make_world, travel, tmp_path, new_server):
    world = make_world("aep-ohio", eligibility=(14, 14))
    live = Live(world, travel)
    live.bid("A", 14)
    live.bid("B", 14)
    while (live.round.number, live.round.phase) != (2, "bidding"):
        timing.skip_ahead(actor=world.actor, auction=world.auction)
        jobs.run_waiting()
    receipt = build_receipt(live.bid("A", 5, exit_price=75).entry)
    upload = default_storage.save("paper", ContentFile(b"a letter of credit"))

    backup = backups.save(tmp_path)
    assert backup.stat().st_mode & 0o777 == 0o600 and preflight.findings()[-1].level == preflight.GOOD
    with pytest.raises(DomainError, match="exists already"):
        backups.save(backup)
    with pytest.raises(DomainError, match="not empty"):
        backups.restore(backup)

    restored = run_module("downtick", "restore", backup, **new_server)
    assert "time-out in round 2" in restored.stdout, restored.stderr
    finished = run_module("tests.downtick.operations.finish_restored", **new_server)
    assert finished.returncode == 0, finished.stderr
    folder = new_server["DOWNTICK_DATA"]
    verdict = verify((folder / "record.zip").read_bytes(), receipt=receipt, key=published_key()["key"].encode())
    assert verdict.receipt
    with ZipFile(folder / "record.zip") as record:
        assert b"backup-restored" in record.read("entries.jsonl") and b"closed" in record.read("result.json")
    assert (folder / "uploads" / upload).read_bytes() == b"a letter of credit"
    with ZipFile(backup) as archive:
        assert (folder / "secret-key").read_bytes() == archive.read("secret-key")


def test_a_damaged_backup_restores_nothing(db, tmp_path, monkeypatch):
    monkeypatch.setattr(backups.dumps, "dump", lambda path: path.write_bytes(random.Random(1).randbytes(10_000)))
    whole = backups.save(tmp_path).read_bytes()
    monkeypatch.setattr(connection.introspection, "table_names", lambda **options: [])
    middle = len(whole) // 2
    for content in (b"", b"text", whole[:middle], whole[:middle] + bytes(16) + whole[middle + 16 :]):
        (tmp_path / "damaged").write_bytes(content)
        with pytest.raises(DomainError, match="damaged"):
            backups.restore(tmp_path / "damaged")
