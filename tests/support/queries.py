from contextlib import contextmanager

from django.db import connection


@contextmanager
def statements_sent():
    """Their SQL. Django's own log lacks the text of a statement once the server has prepared it."""
    sent = []
    with connection.execute_wrapper(lambda execute, sql, *rest: sent.append(sql) or execute(sql, *rest)):
        yield sent
