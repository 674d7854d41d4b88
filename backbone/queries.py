"""For where the ORM's own work outweighs the database's: a bid, a round's close, and what every request reads."""

import json
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import Model, QuerySet

import aliases

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")
Saved = TypeVar("Saved", bound=Model)


def prepared(build: Callable[Arguments, QuerySet[Any, Row]]) -> Callable[Arguments, list[Row]]:
    """Turn a function that builds a queryset into one that returns its rows. Kept for programs outside Downtick."""
    return wraps(build)(lambda *arguments, **options: list(build(*arguments, **options)))


def insert(row: Saved) -> Saved:
    """`create`, with its SQL written only once. It sends no signal, and calls no `save` or `pre_save`."""
    database, (sql, fields) = connections[DEFAULT_DB_ALIAS], _insertion(type(row))
    with _cursor() as cursor:
        cursor.execute(sql, [field.get_db_prep_save(getattr(row, field.attname), database) for field in fields])
        row.pk = row._meta.pk.to_python(cursor.fetchone()[0])
    row._state.adding, row._state.db = False, database.alias
    return row


@cache
def _insertion(model: type[Model]) -> tuple[str, list[Any]]:
    meta, quote = model._meta, connection.ops.quote_name
    fields: list[Any] = [field for field in meta.concrete_fields if field is not meta.auto_field]
    columns, places = ", ".join(quote(field.column) for field in fields), ", ".join(["%s"] * len(fields))
    return f"INSERT INTO {meta.db_table} ({columns}) VALUES ({places}) RETURNING {meta.pk.column}", fields


def insert_many(model: type[Model], rows: Sequence[dict[str, Any]]) -> None:
    """`bulk_create` for rows that all give the same columns. PostgreSQL gets them as one JSON text."""
    if connection.vendor != "postgresql" or not rows:
        model._default_manager.bulk_create(model(**row) for row in rows)
        return
    table, columns = model._meta.db_table, ", ".join(map(connection.ops.quote_name, rows[0]))
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {table} ({columns}) SELECT {columns} FROM json_populate_recordset(NULL::{table}, %s)",
            [json.dumps(rows, default=str)],
        )


def select(
    model: type[Saved],
    clauses: str,
    *arguments: object,
    without: tuple[str, ...] = (),
    related: str = "",
    also: Sequence[str] = (),
) -> list[Saved]:
    """The model's rows by plain SQL, such as "WHERE seat_id = %s". The fields `without` are deferred.

    `related` names a foreign key whose row is read too. `also` is more columns, which each row gets as `also`.
    """
    own = _selection(model, without)
    columns, tables, found = own.columns, own.table, []
    if related:
        key: Any = model._meta.get_field(related)
        other = _selection(key.related_model, without)
        columns += f", {other.columns}"
        tables += f" JOIN {other.table} ON {other.table}.id = {own.table}.{key.column}"
    for row in fetch(f"SELECT {', '.join([columns, *also])} FROM {tables} {clauses}", *arguments):
        found.append(own.instance(row))
        if related:
            setattr(found[-1], related, other.instance(row[len(own.names) :]))
        if also:
            found[-1].also = row[-len(also) :]
    return found


def refresh(row: Model) -> None:
    """`refresh_from_db`, by plain SQL. It too forgets the row's relations."""
    [fresh] = select(type(row), "WHERE id = %s", row.pk)
    vars(row).update(vars(fresh), _prefetched_objects_cache={})


def fetch(sql: str, *arguments: Any) -> list[tuple[Any, ...]]:
    """Rows as the driver gives them. Ids go as 32 digits, which is how SQLite stores them and PostgreSQL reads too."""
    with _cursor() as cursor:
        cursor.execute(sql, [each.hex if isinstance(each, uuid.UUID) else each for each in arguments])
        return cursor.fetchall()


def _cursor() -> Any:
    database = connections[DEFAULT_DB_ALIAS]
    return getattr(database, "planned_cursor", database.cursor)()


@dataclass(frozen=True)
class _Selection:
    model: Any
    table: str
    columns: str
    names: list[str]
    conversions: list[tuple[int, Any, Any]]

    def instance(self, row: Sequence[Any]) -> Any:
        values, database = list(row[: len(self.names)]), connections[DEFAULT_DB_ALIAS]
        for place, column, convert in self.conversions:
            values[place] = convert(values[place], column, database)
        return self.model.from_db(DEFAULT_DB_ALIAS, self.names, values)


@cache
def _selection(model: type[Model], without: tuple[str, ...]) -> _Selection:
    table, quote = model._meta.db_table, connection.ops.quote_name
    fields: list[Any] = [field for field in model._meta.concrete_fields if field.name not in without]
    conversions = [
        (place, column, convert)
        for place, column in enumerate(field.get_col(table) for field in fields)
        for convert in connection.ops.get_db_converters(column) + column.get_db_converters(connection)
    ]
    columns = ", ".join(f"{table}.{quote(field.column)}" for field in fields)
    return _Selection(model, table, columns, [field.attname for field in fields], conversions)


aliases.keep(__name__)
