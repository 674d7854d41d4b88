"""For the two paths on which the ORM's own work outweighs the database's: a bid, and a round's close."""

import inspect
import json
import uuid
from collections.abc import Callable, Sequence
from copy import copy
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import Model, QuerySet

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")
Saved = TypeVar("Saved", bound=Model)

# How an id can reach the database: as a UUID, as SQLite's 32 digits, or as text in a text column.
SPELLINGS: tuple[Callable[[object], object], ...] = (
    lambda value: uuid.UUID(str(value)),
    lambda value: uuid.UUID(str(value)).hex,
    str,
)


def prepared(build: Callable[Arguments, QuerySet[Any, Row]]) -> Callable[Arguments, list[Row]]:
    """Turn a function that builds a queryset into one that returns its rows, and writes its SQL only once.

    `build` runs once, on stand-ins, so it may only pass its arguments (ids or text, by position) to exact lookups.
    """

    @cache
    def compiled() -> Any:
        stand_ins: Any = [uuid.uuid4() for _ in inspect.signature(build).parameters]
        queryset = build(*stand_ins)  # type: ignore[call-arg]
        compiler = queryset.query.get_compiler(queryset.db)
        sql, parameters = compiler.as_sql()
        converters = compiler.get_converters([column for column, _, _ in compiler.select[: compiler.col_count]])
        compiler.get_converters = lambda _: converters
        places = [
            (place, argument, spell)
            for place, parameter in enumerate(parameters)
            for argument, stand_in in enumerate(stand_ins)
            for spell in SPELLINGS
            if parameter == spell(stand_in)
        ]
        if len({argument for _, argument, _ in places}) != len(stand_ins):
            raise TypeError(f"{build.__name__} does not pass each of its arguments to an exact lookup.")
        return queryset, compiler, sql, parameters, places

    @wraps(build)
    def rows(*arguments: Any) -> list[Row]:
        template, compiler, sql, parameters, places = compiled()
        queryset, compiler, parameters = template.all(), copy(compiler), list(parameters)
        for place, argument, spell in places:
            parameters[place] = spell(arguments[argument])
        compiler.connection = connections[queryset.db]  # This thread's.
        compiler.as_sql = lambda: (sql, parameters)
        queryset.query.get_compiler = lambda *_, **__: compiler
        return list(queryset)

    return rows  # type: ignore[return-value]


def insert(row: Saved) -> Saved:
    """`create`, with its SQL written only once. It sends no signal, and calls no `save` or `pre_save`."""
    database, (sql, fields) = connections[DEFAULT_DB_ALIAS], _insertion(type(row))
    with database.cursor() as cursor:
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


def select(model: type[Saved], clauses: str, *arguments: object, without: tuple[str, ...] = ()) -> list[Saved]:
    """The model's rows by plain SQL, such as "WHERE seat_id = %s". The fields `without` are deferred."""
    database = connections[DEFAULT_DB_ALIAS]
    sql, names, conversions = _selection(model, without)
    found = []
    for row in fetch(f"{sql} {clauses}", *arguments):
        values = list(row)
        for place, column, convert in conversions:
            values[place] = convert(values[place], column, database)
        found.append(model.from_db(DEFAULT_DB_ALIAS, names, values))
    return found


def fetch(sql: str, *arguments: object) -> list[tuple[Any, ...]]:
    """Rows as the driver gives them. Ids go as 32 digits, which is how SQLite stores them and PostgreSQL reads too."""
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(sql, [each.hex if isinstance(each, uuid.UUID) else each for each in arguments])
        return cursor.fetchall()


@cache
def _selection(model: type[Model], without: tuple[str, ...]) -> tuple[str, list[str], list[tuple[int, Any, Any]]]:
    table, quote = model._meta.db_table, connection.ops.quote_name
    fields: list[Any] = [field for field in model._meta.concrete_fields if field.name not in without]
    conversions = [
        (place, column, convert)
        for place, column in enumerate(field.get_col(table) for field in fields)
        for convert in connection.ops.get_db_converters(column) + column.get_db_converters(connection)
    ]
    columns = ", ".join(f"{table}.{quote(field.column)}" for field in fields)
    return f"SELECT {columns} FROM {table}", [field.attname for field in fields], conversions
