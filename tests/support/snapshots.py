"""Hundreds of tests start from the same few states. Each is built through the real services once, and then copied."""

from copy import deepcopy
from datetime import timedelta
from functools import wraps

from django.apps import apps
from django.conf import settings
from django.db import connection

from accounts.models import User
from backbone import clock
from backbone.models import Uptime

_snapshots = {}
is_allowed = False  # A test that has changed settings or code gets what those build. See conftest.py.


def remembered(build):
    """For a fixture, a function or an `__init__` that fills an empty database, and depends only on its arguments."""

    @wraps(build)
    def build_or_copy(*arguments, **options):
        if not _is_at_the_start():
            return build(*arguments, **options)
        is_init = build.__name__ == "__init__"
        key = build, _spelled(arguments[is_init:]), tuple(options), _spelled(options.values())
        if key not in _snapshots:
            files = _files()
            made = build(*arguments, **options)
            _snapshots[key] = Snapshot(vars(arguments[0]) if is_init else made, _files() - files)
            return made
        made = _snapshots[key].restore()
        return vars(arguments[0]).update(made) if is_init else made

    return build_or_copy


class Snapshot:
    def __init__(self, made, new_files):
        self.made, self.files = deepcopy(made), {path: path.read_bytes() for path in new_files}
        self.now = clock.now() if Uptime.objects.exists() else None  # Then deadlines may be running.
        with connection.cursor() as cursor:
            self.insertions = (_of_postgres if connection.vendor == "postgresql" else _of_sqlite)(cursor)

    def restore(self):
        with connection.cursor() as cursor:
            for insertion in self.insertions:
                cursor.execute(insertion)
        for path, content in self.files.items():
            path.write_bytes(content)
        if self.now:
            clock._offset = self.now - clock.now()
        return deepcopy(self.made)


def tables_of_tests():
    """All but those that migrating fills."""
    models = [model._meta for model in apps.get_models(include_auto_created=True)]
    return {meta.db_table for meta in models if meta.app_label not in ("auth", "contenttypes")}


def _of_postgres(cursor):
    dumps = [f"SELECT '{name}', quote_literal(json_agg({name})::text) FROM {name}" for name in tables_of_tests()]
    found = [each for each in cursor.execute(" UNION ALL ".join(dumps)).fetchall() if each[1]]
    return [f"INSERT INTO {name} SELECT * FROM json_populate_recordset(NULL::{name}, {rows})" for name, rows in found]


def _of_sqlite(cursor):
    insertions = []
    for name in tables_of_tests():
        columns = [f'quote("{each[1]}")' for each in cursor.execute(f"PRAGMA table_info({name})").fetchall()]
        values = " || ',' || ".join(columns)
        if rows := cursor.execute(f"SELECT '(' || {values} || ')' FROM {name} ORDER BY rowid").fetchall():
            insertions.append(f"INSERT INTO {name} VALUES {','.join(row for (row,) in rows)}")
    return insertions


def _is_at_the_start():
    """Only inside the test's transaction: other processes would not share the clock's offset."""
    if not is_allowed or not connection.in_atomic_block:
        return False
    return clock._offset == timedelta() and not User.objects.exists() and not Uptime.objects.exists()


def _spelled(arguments):
    return tuple(each.__qualname__ if callable(each) else repr(each) for each in arguments)


def _files():
    return {path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()}
