"""Database triggers that refuse any change to the rows of a model marked `append_only`.

They are set after every migration instead of by one, because SQLite alters a table by rebuilding it and would
silently lose them.
"""

from collections.abc import Callable, Iterator
from typing import Any

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connections, transaction

REFUSE = """
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'integrity_constraint_violation'; END $$
"""


def install(using: str = DEFAULT_DB_ALIAS, **signal: Any) -> None:
    _run(using, _create_on_sqlite if connections[using].vendor == "sqlite" else _create_on_postgresql)


def drop(using: str = DEFAULT_DB_ALIAS, **signal: Any) -> None:
    _run(using, _drop_on_sqlite if connections[using].vendor == "sqlite" else _drop_on_postgresql)


def _run(using: str, statements: Callable[[str], Iterator[str]]) -> None:
    connection = connections[using]
    guarded = {model._meta.db_table for model in apps.get_models() if getattr(model, "append_only", False)}
    with transaction.atomic(using), connection.cursor() as cursor:
        for table in sorted(guarded.intersection(connection.introspection.table_names(cursor))):
            for statement in statements(table):
                cursor.execute(statement)


def _create_on_sqlite(table: str) -> Iterator[str]:
    refuse = f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
    yield f"CREATE TRIGGER IF NOT EXISTS {table}_no_update BEFORE UPDATE ON {table} {refuse}"
    yield f"CREATE TRIGGER IF NOT EXISTS {table}_no_delete BEFORE DELETE ON {table} {refuse}"
    # INSERT OR REPLACE removes the old row without firing the delete trigger.
    yield (
        f"CREATE TRIGGER IF NOT EXISTS {table}_no_replace BEFORE INSERT ON {table} "
        f"WHEN EXISTS (SELECT 1 FROM {table} WHERE id = NEW.id) {refuse}"
    )


def _drop_on_sqlite(table: str) -> Iterator[str]:
    for change in ("update", "delete", "replace"):
        yield f"DROP TRIGGER IF EXISTS {table}_no_{change}"


def _create_on_postgresql(table: str) -> Iterator[str]:
    yield REFUSE
    yield from _drop_on_postgresql(table)
    yield (
        f"CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
    )


def _drop_on_postgresql(table: str) -> Iterator[str]:
    yield f"DROP TRIGGER IF EXISTS append_only ON {table}"
