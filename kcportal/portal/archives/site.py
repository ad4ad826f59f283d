"""Backing up and restoring a whole site, also from one kind of database to the other."""

from collections.abc import Iterator
from typing import IO

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import connection, transaction

from kcportal.accounts.models import User
from kcportal.comparisons.models import Attachment, Comparison

from . import container, tables

# What Django fills in by itself, and who is signed in.
APPS_LEFT_OUT = {"auth", "contenttypes", "sessions"}


def back_up(file: IO[bytes]) -> None:
    container.write(file, "site", _entries())


def restore(file: IO[bytes]) -> None:
    with container.read(file, "site") as archive, transaction.atomic():
        if Comparison.objects.exists() or User.objects.exists():
            raise ValidationError(
                "This site has accounts or comparisons already, and a backup never overwrites them. "
                "Restore into an empty data folder, or an empty database."
            )
        # A site that has only been started holds no more than its own timers.
        for table in _tables():
            if table._base_manager.exists():
                table._base_manager.all().delete()
        tables.insert(archive, _tables())
        # The rows brought their own keys, so PostgreSQL's counters must be moved past them.
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), _tables()):
                cursor.execute(statement)
        tables.keep_files(archive, Attachment.objects.values_list("sha256", flat=True))


def _tables() -> list[tables.ModelClass]:
    every_table = apps.get_models(include_auto_created=True)
    return [table for table in every_table if table._meta.app_label not in APPS_LEFT_OUT]


def _entries() -> Iterator[container.ZipEntry]:
    with tables.one_moment():
        for table in _tables():
            rows = tables.rows_of(table._base_manager.all())
            yield tables.name_of(table), tables.as_json(rows)
        hashes = list(Attachment.objects.values_list("sha256", flat=True))
    # A stored file never changes, so it can be read after the transaction.
    yield from tables.files(hashes)
