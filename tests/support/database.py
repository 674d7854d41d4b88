"""Making the test database quick to set up and to empty."""

import hashlib
import shutil
import sqlite3
from contextlib import closing

import pytest
from django.contrib.auth.management import create_permissions
from django.contrib.contenttypes.management import create_contenttypes
from django.db import connection
from django.db.backends.sqlite3.base import DatabaseOperations
from django.db.models.signals import post_migrate

from downtick.demo.script import SCRIPT_FILE
from harness.services import ROOT
from tests.downtick.operations.support import run_module

# Downtick uses neither, and they would be written again after every test that commits.
post_migrate.disconnect(create_permissions, dispatch_uid="django.contrib.auth.management.create_permissions")
post_migrate.disconnect(create_contenttypes)


@pytest.fixture(scope="session")
def kept_schema(pytestconfig, django_db_modify_db_settings):
    """Migrating takes seconds, so SQLite starts from the result of the last run with the same migrations."""
    if connection.vendor != "sqlite":
        return None
    kept = schema_file(pytestconfig, "schema")
    if kept.exists():
        shutil.copy(kept, connection.settings_dict["TEST"]["NAME"])
    return kept


@pytest.fixture
def demo_folder(pytestconfig, tmp_path, worker_id):
    """The folder of a demo that was stopped once it had migrated. The wheel's test starts one from nothing."""
    kept, database = schema_file(pytestconfig, "demo-schema"), tmp_path / "downtick.sqlite3"
    if kept.exists():
        shutil.copy(kept, database)
    else:
        migrated = run_module("downtick", "manage", "migrate", DOWNTICK_DATA=tmp_path)
        assert migrated.returncode == 0, migrated.stderr
        keep(database, kept, worker_id)
    (tmp_path / SCRIPT_FILE).touch()
    return tmp_path


def schema_file(pytestconfig, name):
    files = [*ROOT.glob("*/migrations/*.py"), *ROOT.glob("*/*/migrations/*.py"), *ROOT.glob("*.lock")]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()
    return pytestconfig.cache.mkdir(name) / digest


def keep(database, kept, worker_id):
    draft = kept.with_suffix(f".{worker_id}")
    with closing(sqlite3.connect(database)) as new, closing(sqlite3.connect(draft)) as copy:
        new.backup(copy)
    draft.replace(kept)


@pytest.fixture(scope="session")
def django_db_keepdb(kept_schema):
    return kept_schema is not None


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, kept_schema, worker_id):
    if kept_schema and not kept_schema.exists():
        keep(connection.settings_dict["NAME"], kept_schema, worker_id)


@pytest.fixture(scope="session", autouse=True)
def flush_past_triggers():
    """SQLite empties tables with DELETE, which the record's trigger refuses. Lift it while a test is cleaned up."""
    flush = DatabaseOperations.execute_sql_flush

    def flush_without_triggers(self, statements):
        with self.connection.cursor() as cursor:
            triggers = cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").fetchall()
        flush(self, [f"DROP TRIGGER {name}" for name, _ in triggers] + statements + [sql for _, sql in triggers])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DatabaseOperations, "execute_sql_flush", flush_without_triggers)
        yield
