"""Making the test database quick to set up and to empty."""

import fcntl
import hashlib
import shutil
import sqlite3
from contextlib import closing, contextmanager
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import psycopg
import pytest
from django.conf import settings
from django.contrib.auth.management import create_permissions
from django.contrib.contenttypes.management import create_contenttypes
from django.db import connection
from django.db.models.signals import post_migrate

from downtick.demo.script import SCRIPT_FILE
from harness.services import ROOT
from tests.downtick.operations.support import run_module
from tests.support.snapshots import tables_of_tests

# Downtick uses neither, and they would be written again after every test that commits.
post_migrate.disconnect(create_permissions, dispatch_uid="django.contrib.auth.management.create_permissions")
post_migrate.disconnect(create_contenttypes)


@pytest.fixture(scope="session")
def django_db_keepdb():
    """Django takes the copy that `django_db_setup` has made, and finds no migration left to apply."""
    return True


@pytest.fixture(scope="session")
def django_db_setup(django_db_copy, django_db_setup):
    pass


@pytest.fixture(scope="session")
def django_db_copy(pytestconfig, django_db_modify_db_settings):
    """Migrating takes seconds, so it is done once for these migrations, and each process tests on a copy."""
    name = connection.settings_dict["TEST"]["NAME"] or f"test_{connection.settings_dict['NAME']}"
    if connection.vendor == "sqlite":
        shutil.copy(migrated_sqlite(pytestconfig), name)
        yield
        return
    template = migrated_postgres(pytestconfig)
    drop = f'DROP DATABASE IF EXISTS "{name}" WITH (FORCE)'
    on_server(drop, f'CREATE DATABASE "{name}" TEMPLATE {template}')
    yield
    connection.close_pool()
    on_server(drop)


@pytest.fixture
def demo_folder(pytestconfig, tmp_path):
    """The folder of a demo that was stopped once it had migrated. The wheel's test starts one from nothing."""
    shutil.copy(migrated_sqlite(pytestconfig), tmp_path / "downtick.sqlite3")
    (tmp_path / SCRIPT_FILE).touch()
    return tmp_path


def migrated_sqlite(pytestconfig):
    kept = pytestconfig.cache.mkdir("schema") / f"{migrations_digest()}.sqlite3"
    with one_at_a_time(kept.with_name("sqlite.lock")), TemporaryDirectory() as folder:
        if not kept.exists():
            migrate("downtick.settings", DOWNTICK_DATA=folder)
            draft = kept.with_suffix(".draft")
            with closing(sqlite3.connect(f"{folder}/downtick.sqlite3")) as new, closing(sqlite3.connect(draft)) as copy:
                new.backup(copy)
            draft.replace(kept)
    return kept


def migrated_postgres(pytestconfig):
    name, draft = f"test_template_{migrations_digest()}", "test_template_draft"
    with one_at_a_time(pytestconfig.cache.mkdir("schema") / "postgres.lock"):
        if not on_server(f"SELECT FROM pg_database WHERE datname = '{name}'"):
            on_server(f"DROP DATABASE IF EXISTS {draft}", f"CREATE DATABASE {draft}")
            migrate("tests.settings", DATABASE_URL=url_of_database(draft))
            on_server(f"ALTER DATABASE {draft} RENAME TO {name}")
    return name


def url_of_database(name):
    return urlsplit(settings.DATABASE_URL)._replace(path=name).geturl()


def on_server(*statements):
    """Gives the number of rows of the last statement."""
    with psycopg.connect(settings.DATABASE_URL, autocommit=True) as server:
        return [server.execute(statement).rowcount for statement in statements][-1]


def migrate(settings_module, **environment):
    done = run_module("downtick", "manage", "migrate", DJANGO_SETTINGS_MODULE=settings_module, **environment)
    assert done.returncode == 0, done.stderr


def migrations_digest():
    files = [*ROOT.glob("*/migrations/*.py"), *ROOT.glob("*/*/migrations/*.py"), *ROOT.glob("*.lock")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()[:16]


@contextmanager
def one_at_a_time(path):
    with path.open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


@pytest.fixture(scope="session", autouse=True)
def flush_past_triggers():
    """A test is cleaned up with DELETE, which the record's triggers refuse. PostgreSQL's TRUNCATE takes a second."""
    operations = type(connection.ops)
    flush = operations.execute_sql_flush

    def on_sqlite(self, statements):
        with self.connection.cursor() as cursor:
            triggers = cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").fetchall()
        flush(self, [f"DROP TRIGGER {name}" for name, _ in triggers] + statements + [sql for _, sql in triggers])

    def on_postgres(self, statements):
        deletions = ";".join(f"DELETE FROM {table}" for table in tables_of_tests())
        flush(self, ["SET LOCAL session_replication_role = replica", deletions])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(operations, "execute_sql_flush", on_sqlite if connection.vendor == "sqlite" else on_postgres)
        yield
