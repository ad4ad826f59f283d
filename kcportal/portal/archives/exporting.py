"""Writing one comparison to an archive."""

from collections.abc import Iterator, Sequence
from typing import IO, Any

from kcportal.accounts.models import User
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import require
from kcportal.comparisons.models import Attachment, Comparison, Event, Invitation, Part
from kcportal.evaluation.inputs import Inputs, current_inputs
from kcportal.jobs.models import Job
from kcportal.sheets import assigned_csv, correlations_csv, links_csv, results_csv, write_csv
from kcportal.submissions.models import Draft

from . import container, tables
from .tables import PEOPLE, DatabaseRow, ModelClass, comparison_tables, references, rows_in

RowsByTable = dict[ModelClass, list[DatabaseRow]]


def export_comparison(actor: Actor, file: IO[bytes], passphrase: str = "") -> None:
    """The operator gets everything. A coordinator gets no unsigned work."""
    require(actor.may_export)
    container.write(file, "comparison", _entries(actor), passphrase)


def _entries(actor: Actor) -> Iterator[container.ZipEntry]:
    with tables.one_moment():
        visible = {table: _visible_rows(actor, table) for table in comparison_tables()}
        rows = _without_orphans(visible)
        people = _people(rows)
        inputs = current_inputs(actor.comparison)
    for table, found in rows.items():
        yield tables.name_of(table), tables.as_json(_portable(table, row, people) for row in found)
    accounts = [{"email": user.email, "name": user.name, "is_active": user.is_active} for user in people.values()]
    yield PEOPLE, tables.as_json(accounts)
    # The CSV files are for people. An import does not read them.
    if inputs.rows:
        yield from _input_tables(inputs)
    yield "history.csv", _csv(rows[Event], "at", "who", "kind", "text")
    yield "files.csv", _csv(rows[Attachment], "name", "sha256", "size", "created_at")
    yield from tables.files(row["sha256"] for row in rows[Attachment])


def _input_tables(inputs: Inputs) -> Iterator[container.ZipEntry]:
    """What `kcportal analyse` needs to evaluate the results as the portal would now."""
    yield "results.csv", results_csv(inputs.results, inputs.snapshot.extras)
    # A comparison is exported at any stage, so also before its link table or its assigned values are entered.
    links = inputs.links() if inputs.link_rows else None
    if links:
        yield "links.csv", links_csv(links)
    assigned = inputs.assigned(inputs.method) if inputs.snapshot.assigned_values else None
    if assigned:
        yield "assigned.csv", assigned_csv(assigned)
    correlations = inputs.correlations()
    if correlations:
        yield "correlations.csv", correlations_csv(correlations)


def _visible_rows(actor: Actor, table: ModelClass) -> list[DatabaseRow]:
    found = rows_in(actor.comparison, table)
    is_operator = actor.user is None
    if not is_operator:
        # Unsigned work is its laboratory's alone, and so are the files and events that belong to it.
        if table is Draft:
            return []
        if table in (Attachment, Event):
            found = found.filter(actor.visible())
    return tables.rows_of(found)


def _without_orphans(rows: RowsByTable) -> RowsByTable:
    """What refers to a row that is left out, as an unsigned upload does to its file, is left out with it."""
    keys: dict[object, set[object]] = {}
    for table, found in rows.items():
        keys[table] = {row["id"] for row in found}
    kept = {}
    for table, found in rows.items():
        for field in references(table):
            # People and jobs are no tables of the archive, and `_portable` sees to them.
            if field.related_model in keys:
                present = keys[field.related_model]
                found = [row for row in found if row[field.name] is None or row[field.name] in present]
        kept[table] = found
    if kept == rows:
        return rows
    # Leaving a row out may have made orphans of others.
    return _without_orphans(kept)


def _people(rows: RowsByTable) -> dict[int, User]:
    """Everyone to whom a row refers, by their key on this site."""
    keys: set[int | None] = set()
    for table, found in rows.items():
        for field in references(table):
            if field.related_model is User:
                keys.update(row[field.name] for row in found)
    keys.discard(None)
    return User.objects.in_bulk(keys)


def _portable(table: ModelClass, row: DatabaseRow, people: dict[int, User]) -> DatabaseRow:
    """The row without what holds on this site alone."""
    row = dict(row)
    if table is not Comparison and not issubclass(table, Part):
        del row["id"]  # It is no UUID but a count of this site's rows, which another site has used already.
    for field in references(table):
        if field.related_model is Job:
            row[field.name] = None
        elif field.related_model is User and row[field.name]:
            row[field.name] = people[row[field.name]].email
    if table is Invitation:
        row["digest"] = ""  # Its link leads to this site.
    return row


def _csv(rows: list[DatabaseRow], *columns: str) -> bytes:
    lines: list[Sequence[Any]] = [columns]
    for row in rows:
        lines.append([row[column] for column in columns])
    return write_csv(lines)
