"""Writing one comparison to an archive."""

from collections.abc import Iterator
from typing import IO

from kcportal.accounts.models import User
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import require
from kcportal.comparisons.models import Attachment, Event, Invitation
from kcportal.evaluation.inputs import current_inputs
from kcportal.jobs.models import Job
from kcportal.sheets import results_csv, write_csv
from kcportal.submissions.models import Draft

from . import container, tables
from .parts import PEOPLE, comparison_tables, is_counted, references, rows_in
from .tables import Row, Table

Rows = dict[Table, list[Row]]


def export_comparison(actor: Actor, file: IO[bytes]) -> None:
    """The operator gets everything. A coordinator gets no unsigned work."""
    require(actor.may_export)
    container.write(file, "comparison", _entries(actor))


def _entries(actor: Actor) -> Iterator[container.Entry]:
    with tables.one_moment():
        rows = _without_orphans({table: _seen(actor, table) for table in comparison_tables()})
        people = _people(rows)
        inputs = current_inputs(actor.comparison)
    for table, found in rows.items():
        yield tables.name_of(table), tables.as_json(_portable(table, row, people) for row in found)
    yield PEOPLE, tables.as_json({"email": u.email, "name": u.name, "is_active": u.is_active} for u in people.values())
    if inputs.rows:
        yield "results.csv", results_csv(inputs.results, inputs.snapshot.extras)
    yield "history.csv", _csv(rows[Event], "at", "who", "kind", "text")
    yield "files.csv", _csv(rows[Attachment], "name", "sha256", "size", "created_at")
    yield from tables.files(row["sha256"] for row in rows[Attachment])


def _seen(actor: Actor, table: Table) -> list[Row]:
    found = rows_in(actor.comparison, table)
    if actor.user is not None and table in (Attachment, Event):
        found = found.filter(actor.visible())
    return [] if actor.user is not None and table is Draft else tables.rows_of(found)


def _without_orphans(rows: Rows) -> Rows:
    """What refers to a row that is left out, as an unsigned upload does to its file, is left out with it."""
    keys = {table: {None, *(row["id"] for row in found)} for table, found in rows.items()}
    kept = {}
    for table, found in rows.items():
        inner = [(field.name, keys[to]) for field in references(table) for to in keys if field.related_model is to]
        kept[table] = [row for row in found if all(row[name] in known for name, known in inner)]
    return rows if kept == rows else _without_orphans(kept)


def _people(rows: Rows) -> dict[int, User]:
    named = [(table, field.name) for table in rows for field in references(table) if field.related_model is User]
    return User.objects.in_bulk({row[name] for table, name in named for row in rows[table]} - {None})


def _portable(table: Table, row: Row, people: dict[int, User]) -> Row:
    """People go by e-mail address. Jobs and the links of invitations belong to this site, and stay behind."""
    row = {name: value for name, value in row.items() if name != "id" or not is_counted(table)}
    for field in references(table):
        if field.related_model is Job:
            row[field.name] = None
        elif field.related_model is User and row[field.name]:
            row[field.name] = people[row[field.name]].email
    return row | {"digest": ""} if table is Invitation else row


def _csv(rows: list[Row], *columns: str) -> bytes:
    return write_csv([columns, *([row[column] for column in columns] for row in rows)])
