"""Rows of the database as JSON and back, in a form that is the same on SQLite and PostgreSQL."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, connection, transaction
from django.db.models import Field, Model, QuerySet

from kcportal.comparisons import store
from kcportal.comparisons.models import Comparison, Event, Part

from .container import Archive, DamagedArchiveError, ZipEntry

PEOPLE = "people.json"

DatabaseRow = dict[str, Any]  # by the names of the model's fields
ModelClass = type[Model]


def comparison_tables() -> list[ModelClass]:
    """The tables that make up a comparison. They are found from the models, so that a new one cannot be forgotten."""
    parts: list[ModelClass] = [table for table in apps.get_models() if issubclass(table, Part)]
    joining_tables = []
    for table in parts:
        for field in table._meta.many_to_many:
            joining_tables.append(getattr(table, field.name).through)
    return [Comparison, Event, *parts, *joining_tables]


def rows_in(comparison: Comparison, table: ModelClass) -> QuerySet[Any]:
    """The rows of one of `comparison_tables` that belong to this comparison."""
    if table is Comparison:
        return Comparison.objects.filter(pk=comparison.pk)
    if table._meta.auto_created:
        # Django's table for a many-to-many field has its own key, and then the part that declares the field.
        owner = fields_of(table)[1].name
        return table._base_manager.filter(**{f"{owner}__comparison": comparison})
    return table._base_manager.filter(comparison=comparison)


def references(table: ModelClass) -> list["Field[Any, Any]"]:
    return [field for field in fields_of(table) if field.is_relation]


def name_of(table: ModelClass) -> str:
    """Its entry in an archive. It follows the database's table, so a model can be renamed if `db_table` stays."""
    app = table._meta.app_label
    return f"tables/{app}.{table._meta.db_table.removeprefix(f'{app}_')}.json"


def fields_of(table: ModelClass) -> list["Field[Any, Any]"]:
    return list(table._meta.concrete_fields)


def rows_of(found: QuerySet[Any]) -> list[DatabaseRow]:
    names = [field.name for field in fields_of(found.model)]
    return list(found.order_by("pk").values(*names))


def as_json(rows: Iterable[DatabaseRow]) -> bytes:
    """A list with one row a line."""
    lines = (json.dumps(row, default=_plain, ensure_ascii=False, sort_keys=True) for row in rows)
    return ("[\n" + ",\n".join(lines) + "\n]\n").encode()


def files(hashes: Iterable[str]) -> Iterator[ZipEntry]:
    """The stored files with these hashes, read one at a time, since together they may not fit in memory."""
    for sha256 in sorted(set(hashes)):
        yield f"files/{sha256}", store.path(sha256).read_bytes()


@contextmanager
def one_moment() -> Iterator[None]:
    """Read all tables as they stood at one moment, while others go on working."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        # SQLite's transactions do so anyway. PostgreSQL's must be told, before their first query.
        if outermost and connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def read_rows(archive: Archive, name: str) -> list[DatabaseRow]:
    with blaming(name):
        return [dict(row) for row in json.loads(archive.read(name))]


def insert(
    archive: Archive,
    tables: Sequence[ModelClass],
    adapt: Callable[[ModelClass, DatabaseRow], DatabaseRow] = lambda _, row: row,
) -> None:
    """Add an archive's rows, within the caller's transaction. A table or field that is newer than it stays empty."""
    known = {name_of(table): table for table in tables}
    for name in sorted(archive.names):
        if not name.startswith("tables/"):
            continue
        if name not in known:
            raise DamagedArchiveError(f"{name} is no table of this kind of archive")
        table = known[name]
        with blaming(name):
            instances = [_build(table, adapt(table, row)) for row in read_rows(archive, name)]
            table._base_manager.bulk_create(instances)
    # Tables come in the order of their names, so references can be checked only now.
    with blaming("a reference between its tables"):
        connection.check_constraints()


def keep_files(archive: Archive, hashes: Iterable[str]) -> None:
    """Put the archive's files with these hashes into the site's store."""
    names = [f"files/{sha256}" for sha256 in set(hashes)]
    # All are looked for first, because no transaction takes a stored file back.
    for name in names:
        if name not in archive.names:
            raise DamagedArchiveError(f"{name} is missing")
    for name in names:
        sha256 = store.keep(archive.read(name))
        if name != f"files/{sha256}":
            raise DamagedArchiveError(f"{name} is not the file that its name says")


def _build(table: ModelClass, row: DatabaseRow) -> Model:
    fields = {field.name: field for field in fields_of(table)}
    values = {}
    for name, value in row.items():
        field = fields[name]
        values[field.attname] = field.to_python(value)  # `attname` is `visit_id` for the reference `visit`
    return table(**values)


def _plain(value: object) -> str:
    # Django's own encoder would cut times to milliseconds.
    return value.isoformat() if isinstance(value, date) else str(value)


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Report whatever a malformed row raises as damage in this place of the archive."""
    try:
        yield
    except DamagedArchiveError:
        raise
    except (DataError, IntegrityError, KeyError, TypeError, ValidationError, ValueError) as error:
        raise DamagedArchiveError(f"{place} does not fit ({error})") from error
