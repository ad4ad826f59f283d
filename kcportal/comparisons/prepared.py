"""Queries whose SQL is written once. Django takes several times as long to write a small query as it takes to run."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache, wraps
from typing import Any, ParamSpec, TypeAlias
from uuid import UUID

from django.db import connection, models
from django.db.models.sql.compiler import SQLCompiler

P = ParamSpec("P")
Rows: TypeAlias = "models.QuerySet[Any, Any]"  # a values_list, neither flat nor named
FIELDS: dict[type, "models.Field[Any, Any]"] = {
    UUID: models.UUIDField(),
    bool: models.BooleanField(),
    int: models.IntegerField(),
    date: models.DateField(),
    datetime: models.DateTimeField(),
}
KEYS = {"sqlite": "(SELECT value FROM json_each(%s))", "postgresql": "(SELECT unnest(%s::uuid[]))"}


def prepared(query: Callable[P, Rows]) -> Callable[P, list[tuple[Any, ...]]]:
    """Turn a function that makes a query into one that fetches its rows, afresh at every call.

    The function itself runs once, on stand-ins. So whatever varies, the time included, must be a positional argument,
    and be used only as the value of a lookup. An argument is one of `FIELDS`, or a list of keys for `__in`. If there
    are lists and all are empty, nothing is asked. The compiler is kept with Django's proxy for the connection, so
    threads can share it.
    """

    @cache
    def compiled(*kinds: type) -> tuple[SQLCompiler, str, tuple[Any, ...]]:
        stand_ins = (_StandIn(_Argument(position, kind)) for position, kind in enumerate(kinds))
        compiler = query(*stand_ins).query.get_compiler(connection=connection)  # type: ignore[arg-type, call-arg]
        return compiler, *compiler.as_sql()

    @wraps(query)
    def fetch(*arguments: Any) -> list[tuple[Any, ...]]:
        if (lists := [each for each in arguments if isinstance(each, list)]) and not any(lists):
            return []
        compiler, sql, parameters = compiled(*map(type, arguments))
        with connection.cursor() as cursor:
            cursor.execute(sql, [each.of(arguments) if isinstance(each, _Argument) else each for each in parameters])
            rows = cursor.fetchall()
        if compiler.has_extra_select:  # DISTINCT also selects what it is ordered by
            rows = [row[: compiler.col_count] for row in rows]
        return list(compiler.results_iter([rows], tuple_expected=True))  # type: ignore[arg-type]

    return fetch  # type: ignore[return-value]


@dataclass(frozen=True)
class _Argument:
    position: int
    kind: type

    def of(self, arguments: tuple[Any, ...]) -> Any:
        value = arguments[self.position]
        if self.kind is not list:
            return FIELDS[self.kind].get_db_prep_value(value, connection)
        return json.dumps([key.hex for key in value]) if connection.vendor == "sqlite" else value


class _StandIn(models.Expression):
    def __init__(self, argument: _Argument) -> None:
        super().__init__(FIELDS[UUID if argument.kind is list else argument.kind])
        self.argument = argument

    def as_sql(self, compiler: SQLCompiler, connection: Any) -> tuple[str, list[Any]]:
        return KEYS[connection.vendor] if self.argument.kind is list else "%s", [self.argument]
