"""Rows of the database as JSON and back, in a form that is the same on SQLite and PostgreSQL."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, connection, transaction
from django.db.models import Field, Model, QuerySet

from kcportal.comparisons import store

from .container import Archive, DamagedArchiveError, Entry

Row = dict[str, Any]
Table = type[Model]


def name_of(table: Table) -> str:
    """Its entry in an archive. It follows the database's table, so a model can be renamed if `db_table` stays."""
    app = table._meta.app_label
    return f"tables/{app}.{table._meta.db_table.removeprefix(f'{app}_')}.json"


def fields_of(table: Table) -> list["Field[Any, Any]"]:
    return list(table._meta.concrete_fields)


def rows_of(found: QuerySet[Any]) -> list[Row]:
    return list(found.order_by("pk").values(*(field.name for field in fields_of(found.model))))


def as_json(rows: Iterable[Row]) -> bytes:
    """A list with one row a line."""
    lines = (json.dumps(row, default=_plain, ensure_ascii=False, sort_keys=True) for row in rows)
    return ("[\n" + ",\n".join(lines) + "\n]\n").encode()


def files(hashes: Iterable[str]) -> Iterator[Entry]:
    return ((f"files/{sha256}", store.path(sha256).read_bytes()) for sha256 in sorted(set(hashes)))


@contextmanager
def one_moment() -> Iterator[None]:
    """Read all tables as they stood at one moment, while others go on working."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost and connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def read_rows(archive: Archive, name: str) -> list[Row]:
    with blaming(name):
        return [dict(row) for row in json.loads(archive.read(name))]


def insert(archive: Archive, tables: Sequence[Table], adapt: Callable[[Table, Row], Row] = lambda _, row: row) -> None:
    """Add an archive's rows, within the caller's transaction. A table or field that is newer than it stays empty."""
    known = {name_of(table): table for table in tables}
    for name in sorted(name for name in archive.names if name.startswith("tables/")):
        if name not in known:
            raise DamagedArchiveError(f"{name} is no table of this kind of archive")
        table = known[name]
        with blaming(name):
            table._base_manager.bulk_create(_build(table, adapt(table, row)) for row in read_rows(archive, name))
    with blaming("a reference between its tables"):
        connection.check_constraints()


def keep_files(archive: Archive, hashes: Iterable[str]) -> None:
    names = [f"files/{sha256}" for sha256 in set(hashes)]
    if absent := [name for name in names if name not in archive.names]:
        raise DamagedArchiveError(f"{absent[0]} is missing")
    for name in names:
        if f"files/{store.keep(archive.read(name))}" != name:
            raise DamagedArchiveError(f"{name} is not the file that its name says")


def _build(table: Table, row: Row) -> Model:
    fields = {field.name: field for field in fields_of(table)}
    return table(**{fields[name].attname: fields[name].to_python(value) for name, value in row.items()})


def _plain(value: object) -> str:
    # Django's own encoder would cut times to milliseconds.
    return value.isoformat() if isinstance(value, date) else str(value)


@contextmanager
def blaming(place: str) -> Iterator[None]:
    try:
        yield
    except DamagedArchiveError:
        raise
    except (DataError, IntegrityError, KeyError, TypeError, ValidationError, ValueError) as error:
        raise DamagedArchiveError(f"{place} does not fit ({error})") from error
