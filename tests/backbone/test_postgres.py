import pytest
from django.db import OperationalError, connection

from backbone.postgres import base

pytestmark = [pytest.mark.postgres, pytest.mark.django_db(transaction=True)]


@pytest.mark.parametrize("name", ["lock_timeout", "idle_in_transaction_session_timeout", "tcp_user_timeout"])
def test_the_server_bounds_its_waits(name):
    with connection.cursor() as cursor:
        cursor.execute("SELECT reset_val FROM pg_settings WHERE name = %s", [name])
        assert cursor.fetchone()[0] != "0"


def test_a_server_that_does_not_answer_is_given_up_on(monkeypatch):
    connection.ensure_connection()
    with monkeypatch.context() as patch, pytest.raises(OperationalError), connection.cursor() as cursor:
        patch.setattr(base, "LONGEST_SILENCE_SECONDS", 0.1)
        cursor.execute("SELECT pg_sleep(1)")
    connection.close()
    with connection.cursor() as cursor:
        cursor.execute("SELECT 7")
        assert cursor.fetchone() == (7,)
