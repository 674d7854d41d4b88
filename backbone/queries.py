"""For the two paths on which the ORM's own work outweighs the database's: a bid, and a round's close."""

import inspect
import json
import uuid
from collections.abc import Callable, Sequence
from copy import copy
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.db import connection, connections
from django.db.models import Model, QuerySet

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")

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
