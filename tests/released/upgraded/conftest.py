"""These checks need a database of their own, so `test_upgrade.py` runs them in another process."""

import uuid
from contextlib import contextmanager, nullcontext
from datetime import datetime

import psycopg
import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import connection

from backbone import clock
from tests.released import phrase, stored


@contextmanager
def scratch_postgres():
    name = connection.settings_dict["NAME"] = f"test_released_{uuid.uuid4().hex}"
    connection.close_pool()
    with psycopg.connect(settings.DATABASE_URL, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield
        finally:
            connection.close()
            connection.close_pool()
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, django_db_blocker):
    """The release's installation, upgraded as an operator would. SQLite's file is in a throwaway folder already."""
    phrase.write_signing_key(settings.DATA_DIR / "signing-key.pem")
    settings.MEDIA_ROOT.mkdir(exist_ok=True)
    for name, content in stored.uploads().items():
        (settings.MEDIA_ROOT / name).write_bytes(content)
    with django_db_blocker.unblock(), scratch_postgres() if connection.vendor == "postgresql" else nullcontext():
        stored.load_database()
        with clock.shifted(_back_then()):
            call_command("migrate", verbosity=0)
        yield


@pytest.fixture(autouse=True)
def just_after_the_upgrade(clean_process, db, settings, travel):
    settings.SECRET_KEY = phrase.derived("secret")
    clock._offset = _back_then()
    travel(seconds=0)


def _back_then():
    return datetime.fromisoformat(stored.SHOWN["now"]) - clock.now()
