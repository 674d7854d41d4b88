"""Reading the fixtures, and loading their rows into a database at the release's migrations."""

import gzip
import json
import zipfile
from functools import cache
from pathlib import Path

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

FOLDER = Path(__file__).parent / "fixtures"
SHOWN = json.loads((FOLDER / "shown.json").read_text())


@cache
def packed(name):
    return json.loads(gzip.decompress((FOLDER / f"{name}.json.gz").read_bytes()))


def uploads():
    with zipfile.ZipFile(FOLDER / "uploads.zip") as archive:
        names = json.loads(archive.read("names.json"))
        contents = {digest: archive.read(digest) for digest in set(names.values())}
    return {name: contents[digest] for name, digest in names.items()}


def load_database():
    """Make the database as the release left it."""
    assert not connection.introspection.table_names(), "These checks need an empty database: run them on their own."
    stored = packed("database")
    apps = MigrationExecutor(connection).migrate([tuple(each) for each in stored["migrations"]]).apps
    models = {model._meta.label_lower: model for model in apps.get_models(include_auto_created=True)}
    with transaction.atomic(), connection.cursor() as cursor:
        for label, table in stored["tables"].items():
            _insert(cursor, models[label]._meta, table)
        for statement in connection.ops.sequence_reset_sql(no_style(), [models[label] for label in stored["tables"]]):
            cursor.execute(statement)


def _insert(cursor, meta, table):
    fields, quote = [meta.get_field(column) for column in table["columns"]], connection.ops.quote_name
    columns, places = ", ".join(quote(field.column) for field in fields), ", ".join(["%s"] * len(fields))
    rows = [
        [field.get_db_prep_save(field.to_python(value), connection) for field, value in zip(fields, row, strict=True)]
        for row in table["rows"]
    ]
    cursor.executemany(f"INSERT INTO {quote(meta.db_table)} ({columns}) VALUES ({places})", rows)
