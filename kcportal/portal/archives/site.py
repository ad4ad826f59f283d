"""Backing up and restoring a whole site, also from one kind of database to the other."""

from collections.abc import Iterator
from typing import IO

from allauth.mfa.models import Authenticator
from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import connection, transaction

from kcportal.accounts import two_factor
from kcportal.accounts.models import User
from kcportal.comparisons.models import Attachment, Comparison

from . import container, tables

# What Django fills in by itself, and who is signed in.
APPS_LEFT_OUT = {"auth", "contenttypes", "sessions"}
TWO_FACTOR_KEY = "two-factor-key"


def back_up(file: IO[bytes], passphrase: str = "") -> None:
    """Two-factor secrets stay encrypted. Their key goes along only where a passphrase protects it."""
    container.write(file, "site", _entries(with_key=bool(passphrase)), passphrase)


def restore(file: IO[bytes], *, without_two_factor: bool = False) -> set[int]:
    """Fill an empty site. Returns the users whose two-factor secrets it has no key for.

    With `without_two_factor`, those secrets are deleted, so that a password alone signs these people in.
    """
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
        with tables.blaming(TWO_FACTOR_KEY):
            keys = archive.read(TWO_FACTOR_KEY).decode().split() if TWO_FACTOR_KEY in archive.names else []
            locked = two_factor.encrypt_anew(Authenticator.objects.all(), keys)
        if without_two_factor:
            Authenticator.objects.filter(user__in=locked).delete()
        tables.keep_files(archive, Attachment.objects.values_list("sha256", flat=True))
    return locked


def _tables() -> list[tables.ModelClass]:
    every_table = apps.get_models(include_auto_created=True)
    return [table for table in every_table if table._meta.app_label not in APPS_LEFT_OUT]


def _entries(*, with_key: bool) -> Iterator[container.ZipEntry]:
    if with_key:
        yield TWO_FACTOR_KEY, "\n".join(settings.TWO_FACTOR_KEYS).encode()
    with tables.one_moment():
        for table in _tables():
            rows = tables.rows_of(table._base_manager.all())
            yield tables.name_of(table), tables.as_json(rows)
        hashes = list(Attachment.objects.values_list("sha256", flat=True))
    # A stored file never changes, so it can be read after the transaction.
    yield from tables.files(hashes)
